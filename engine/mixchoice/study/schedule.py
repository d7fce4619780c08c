"""Who tastes what, under which codes, and what they answered."""

import zlib
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from mixchoice.arrays import Ints
from mixchoice.errors import InputError
from mixchoice.study.cup_answers import CupAnswers
from mixchoice.study.kit import Serving
from mixchoice.study.marks import FactNames
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.value import Index, Value

NO_PREFERENCE = "none"


class Tray(CupAnswers):
    """One choice set as one respondent gets it.

    `set` indexes the design's sets and `products` its samples, in tasting order, with a blinding code for each.
    `answer` is None while it is missing, `NO_PREFERENCE`, `OPT_OUT`, the code picked, or a ranking: codes with the best
    first, a space between them and "=" between those that tie. A ranking may stop early.
    `asked` is the place of the cup that the sheet's attributes are about, if it has any.
    """

    set: Index
    products: tuple[Index, ...]
    codes: tuple[str, ...]
    answer: str | None = None
    asked: Index | None = None

    @property
    def ranks(self) -> tuple[int, ...]:
        """Each code's place in the answer, from 1. A code that the answer does not name has 0."""
        tiers = [[self.answer]] if self.answer in self.codes else self._tiers()
        places = {code: place for place, tier in enumerate(tiers, 1) for code in tier}
        return tuple(places.get(code, 0) for code in self.codes)

    def _tiers(self) -> list[list[str]]:
        return [tier.split("=") for tier in (self.answer or "").split(" ")]

    def _is_ranking(self) -> bool:
        named = [code for tier in self._tiers() for code in tier]
        return len(set(named)) == len(named) and set(named) <= set(self.codes)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.products) == len(self.codes) == len(set(self.codes)):
            raise InputError("A tray needs a different code for each of its products. Correct it.", ("codes",))
        self._check_cups()
        if self.asked is not None and self.asked >= len(self.codes):
            raise InputError("A tray asks about a cup that it does not have. Count its cups from 0.", ("asked",))
        if self.answer not in (None, NO_PREFERENCE, OPT_OUT, *self.codes) and not self._is_ranking():
            raise InputError(
                f'The answer "{self.answer}" is not on its tray. Use one of {", ".join(self.codes)}.', ("answer",)
            )
        return self


class Respondent(Value):
    """One taster's trays, in serving order. Respondents are numbered from 1 by their place in the schedule.

    A `spare` comes after the panel and repeats sets that the panel also tastes. Their answers count like any other.
    One who is `absent` did not come, so their blanks are not missing answers. The answers on a sheet that is `left_out`
    are kept, and do not count. All their cups come from one `cooking`, on one `day`. Both count from 0.
    A sheet that `skips_facts` is for a returning taster, who was asked them on an earlier day.
    """

    trays: Annotated[tuple[Tray, ...], Field(min_length=1)]
    spare: bool = False
    absent: bool = False
    left_out: bool = False
    cooking: Index = 0
    day: Index = 0
    facts: Annotated[dict[str, str] | None, FactNames()] = None
    skips_facts: bool = False

    def with_tray(self, place: int, **changes: object) -> Self:
        trays = list(self.trays)
        trays[place] = trays[place].replace(**changes)
        return self.replace(trays=trays)

    def with_fact(self, name: str, option: str | None) -> Self:
        facts = {key: value for key, value in {**(self.facts or {}), name: option}.items() if value}
        return self.replace(facts=facts or None)


class Schedule(Value):
    """The serving plan of a design, with the settings that it was made by and the answers given so far."""

    respondents: Annotated[tuple[Respondent, ...], Field(min_length=1)]
    serving: Serving = Serving()
    printed: bool = False
    letters: Annotated[str, Field(max_length=4)] | None = None
    """The `mark` from before sheets were added."""
    returning: bool = False
    """Whether the tasters' numbers start again on each day."""

    @property
    def has_answers(self) -> bool:
        return any(tray.answer is not None for respondent in self.respondents for tray in respondent.trays)

    @property
    def in_use(self) -> bool:
        """Whether paper or answers depend on its codes, so that it must never be dropped."""
        has_more = any(each.facts or any(tray.says_more for tray in each.trays) for each in self.respondents)
        return self.printed or self.has_answers or has_more

    @property
    def panel_size(self) -> int:
        """The number of respondents, not counting spares."""
        return sum(not respondent.spare for respondent in self.respondents)

    @property
    def mark(self) -> str:
        """Four letters, printed on every page, that tell this schedule's paper from another's."""
        if self.letters:
            return self.letters
        codes = "".join(code for each in self.respondents[:20] for tray in each.trays for code in tray.codes)
        # Consonants cannot spell a word, and letters cannot be taken for a blinding code.
        return "".join("BCDFGHJKLMNRSTVZ"[byte % 16] for byte in zlib.crc32(codes.encode()).to_bytes(4))

    @property
    def numbers(self) -> list[int]:
        """The taster's number on each sheet, from 1. Where they start again, spares come after the fullest day's."""
        if not self.returning:
            return list(range(1, len(self.respondents) + 1))
        fullest = max(Counter(each.day for each in self.respondents if not each.spare).values(), default=0)
        so_far: Counter[tuple[int, bool]] = Counter()
        numbers = []
        for each in self.respondents:
            so_far[each.day, each.spare] += 1
            numbers.append(so_far[each.day, each.spare] + (fullest if each.spare else 0))
        return numbers

    @property
    def day_count(self) -> int:
        return max(each.day for each in self.respondents) + 1

    def check_day(self, day: int) -> None:
        """Raises `InputError` unless the schedule has this day, counted from 0."""
        if day not in range(self.day_count):
            raise InputError(f"This round has no day {day + 1}. Choose one from 1 to {self.day_count}.")

    def of_day(self, day: int) -> list[int]:
        """The respondents of one day, with its spares last. All count from 0."""
        return [index for index, each in enumerate(self.respondents) if each.day == day]

    def seats(self) -> list[tuple[int, int]]:
        """Each respondent's sitting within their day, and their booth. Both count from 0."""
        booths = self.serving.booths or len(self.respondents)
        seated: Counter[int] = Counter()
        seats = []
        for each in self.respondents:
            seats.append(divmod(seated[each.day], booths))
            seated[each.day] += 1
        return seats

    def seat(self, respondent: int) -> tuple[int, int]:
        """The sitting and the booth of a respondent. All three count from 0."""
        return self.seats()[respondent]

    def servings(self, products: int, respondents: Iterable[int] | None = None) -> Ints:
        """How often each of the design's products is served (products,), to everybody or to those `respondents`."""
        chosen = self.respondents if respondents is None else [self.respondents[index] for index in respondents]
        served = [product for each in chosen for tray in each.trays for product in tray.products]
        return np.bincount(served, minlength=products)

    @model_validator(mode="after")
    def _check_days(self) -> Self:
        cookings = {(each.cooking, each.day) for each in self.respondents}
        days = {day for _, day in cookings}
        if len(dict(cookings)) < len(cookings) or max(days) >= len(days):
            raise InputError(
                "The tasters' days do not match their cookings. Go back to an unedited copy of the file.",
                ("respondents",),
            )
        return self
