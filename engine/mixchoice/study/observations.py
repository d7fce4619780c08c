"""Choices that tasters have made, and ratings that they have given."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations
from math import comb, inf
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from mixchoice.errors import InputError
from mixchoice.limits import MAX_TIED
from mixchoice.study.cup_answers import CupAnswers
from mixchoice.study.marks import BenchmarkNames, Names, Products
from mixchoice.study.value import Index, Name, Number, Recipe, Value

OPT_OUT = "opt-out"
"""The answer "I would buy none of these", and its name as an alternative."""


def without_gaps(ranks: Sequence[float]) -> tuple[int, ...]:
    """Ranks as 1, 2, … once some samples are gone. 0 stays unranked."""
    tiers = sorted({0, *ranks})
    return tuple(map(tiers.index, ranks))


class Pick(NamedTuple):
    """One choice of the best among `offered`, with a weight in `chosen` for each."""

    offered: tuple[int, ...]
    chosen: tuple[float, ...]


class Choice(CupAnswers):
    """A set that was tasted. `products` index the enclosing table's alternatives, in tasting order if that is known.

    The answer is `chosen` or `ranks`, and both are empty if it is not known. `chosen` has a weight for each
    alternative: a tick, a count, or a share of a tie. In `ranks` 1 is best, equal ranks are a tie, and 0 comes after
    all that were ranked. `carried` marks a copy of the study's own answers, as format 1 and a script's view of a
    later round have them.
    """

    products: Annotated[tuple[Index, ...], Field(min_length=2)]
    chosen: tuple[Annotated[Number, Field(ge=0)], ...] = ()
    ranks: tuple[Index, ...] = ()
    respondent: str | None = None
    carried: bool = False

    @property
    def answered(self) -> bool:
        return any(self.chosen) or any(self.ranks)

    @property
    def weight(self) -> float:
        """How many tastings of the set this stands for."""
        return sum(self.chosen) if self.chosen else 1.0

    def without(self, gone: Collection[int]) -> "Choice | None":
        """What the answer says of the alternatives that are left, or None if fewer than two are."""
        kept = [place for place, product in enumerate(self.products) if product not in gone]
        if len(kept) == len(self.products):
            return self
        if len(kept) < 2:
            return None
        by_place = self.products, self.chosen, self.ranks
        products, chosen, ranks = (each and tuple(each[place] for place in kept) for each in by_place)
        # If all that were named are gone, nothing is known of the others.
        answer = {"chosen": chosen if any(chosen) else (), "ranks": without_gaps(ranks) if any(ranks) else ()}
        return self.model_copy(update={"products": products, **self.of_cups(kept), **answer})

    def picks(self) -> list[Pick]:
        """The answer as picks, whose logit likelihoods multiply. A ranking is its best, the best of the rest, etc.

        Each order of tied alternatives gets an equal share. A tie for last place says nothing, as a partial ranking.
        """
        if not any(self.ranks):
            return [Pick(self.products, self.chosen)] if any(self.chosen) else []
        tiers = [
            [place for place, rank in enumerate(self.ranks) if rank == tier]
            for tier in sorted(set(self.ranks), key=lambda rank: rank or inf)
        ]
        if len(tiers) == 1:
            return [Pick(self.products, (1 / len(self.products),) * len(self.products))]
        picks, left = [], list(range(len(self.products)))
        for tied in tiers[:-1]:
            for gone in (gone for count in range(len(tied)) for gone in combinations(tied, count)):
                share = 1 / (comb(len(tied), len(gone)) * (len(tied) - len(gone)))
                places = [place for place in left if place not in gone]
                chosen = tuple(share if place in tied else 0.0 for place in places)
                picks.append(Pick(tuple(self.products[place] for place in places), chosen))
            left = [place for place in left if place not in tied]
        return picks

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_cups()
        if self.chosen and self.ranks:
            raise InputError('A choice has both "chosen" and "ranks". Keep one of them.', ("ranks",))
        for key, noun, values in (("chosen", '"chosen" weight', self.chosen), ("ranks", "rank", self.ranks)):
            if values and len(values) != len(self.products):
                raise InputError(f"A choice needs one {noun} for each of its products. Correct it.", (key,))
        if self.ranks and max(Counter(filter(None, self.ranks)).values(), default=0) > MAX_TIED:
            raise InputError(f"A ranking has over {MAX_TIED} products in one place. Leave them unranked.", ("ranks",))
        return self


class Choices(Value):
    """Distinct alternatives, and the choices made among them.

    The alternatives are the `products`, and after them the `constants`: benchmarks' names, and `OPT_OUT`.
    """

    products: Annotated[tuple[Recipe, ...], Products("Product {} of the earlier rounds")] = ()
    constants: Annotated[tuple[Name, ...], BenchmarkNames()] = ()
    choices: tuple[Choice, ...] = ()

    def without(self, gone: Collection[int]) -> "Choices":
        """The table without some of its products. Their sets still count for the rest."""
        if not gone:
            return self
        kept = [index for index in range(len(self.products) + len(self.constants)) if index not in gone]
        places = {index: place for place, index in enumerate(kept)}
        choices = tuple(
            each.model_copy(update={"products": tuple(places[index] for index in each.products)})
            for each in filter(None, (choice.without(gone) for choice in self.choices))
        )
        products = tuple(recipe for index, recipe in enumerate(self.products) if index not in gone)
        return self.model_copy(update={"products": products, "choices": choices})

    def without_carried(self) -> "Choices":
        """The table without the copies of the study's own answers. Their products come last, and go too."""
        given = [each for each in self.choices if not each.carried]
        if len(given) == len(self.choices):
            return self
        if not given:
            return Choices()
        used = [index for each in given for index in each.products if index < len(self.products)]
        unused = range(max(used, default=-1) + 1, len(self.products))
        return self.model_copy(update={"choices": tuple(given)}).without(unused)

    def joined(self, *others: "Choices") -> "Choices":
        """One table with the choices of all of these."""
        tables = self, *others
        products = tuple(recipe for table in tables for recipe in table.products)
        constants = tuple(dict.fromkeys(name for table in tables for name in table.constants))
        choices, start = list[Choice](), 0
        for table in tables:
            places = [
                *range(start, start := start + len(table.products)),
                *(len(products) + constants.index(name) for name in table.constants),
            ]
            choices += [
                each.model_copy(update={"products": tuple(places[index] for index in each.products)})
                for each in table.choices
            ]
        return Choices(products=products, constants=constants, choices=tuple(choices))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(max(choice.products) >= len(self.products) + len(self.constants) for choice in self.choices):
            raise InputError("A choice refers to a product that is not listed. Add the product.", ("choices",))
        return self


class Ratings(CupAnswers):
    """One rating for each of `products`, which may repeat. `respondents` says who gave each, if that is known."""

    products: Annotated[tuple[Recipe, ...], Products("Rated product {}")] = ()
    ratings: tuple[Number, ...] = ()
    respondents: tuple[str, ...] = ()

    def without(self, gone: Collection[int]) -> "Ratings":
        """The table without some of its rows."""
        kept = [row for row in range(len(self.products)) if row not in gone]
        lists = {
            key: values and tuple(values[row] for row in kept) for key, values in self if isinstance(values, tuple)
        }
        return self.model_copy(update=lists | self.of_cups(kept))

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_cups()
        if len(self.products) != len(self.ratings):
            raise InputError("Each rated product needs exactly one rating. Correct the list.", ("ratings",))
        if self.respondents and len(self.respondents) != len(self.ratings):
            raise InputError("Each rating needs exactly one taster. Correct the list.", ("respondents",))
        return self


class Imported(Value):
    """A table of choices or of ratings that came from another tool. `name` says where from.

    `units` are those of its process variables, where they are not the study's present ones.
    """

    name: Name
    choices: Choices | None = None
    ratings: Ratings | None = None
    units: Annotated[dict[str, str], Names()] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.choices is None) == (self.ratings is None):
            raise InputError('An imported table holds either "choices" or "ratings". Give exactly one.', ("choices",))
        return self
