"""The rows of the record: who tasted which batch, and what they said of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from types import MappingProxyType
from typing import NamedTuple, TypeVar

from mixchoice.study.answers import PrintRun
from mixchoice.study.cup_answers import CupAnswers
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT, Choice, without_gaps
from mixchoice.study.questions.question import CupQuestion, Reply
from mixchoice.study.questions.table import saved_keys
from mixchoice.study.spec import Benchmark
from mixchoice.study.value import Recipe

NONE_OF_THESE = Benchmark(name=OPT_OUT)
"""Where tasters may refuse all the cups, each set ends with a row for this."""
ONE_TASTING = 1.02
"""An answer with more weight than this is a count of several tasters' answers."""

_Holder = TypeVar("_Holder", bound=CupAnswers)


@dataclass(frozen=True, eq=False)
class AnswerSource:
    """Where some answers come from: a table, or a print `run` of the study's own sheets for a `design`."""

    name: str
    run: PrintRun | None = None
    design: Design | None = None
    of_ratings: bool = False

    @property
    def plain_name(self) -> str:
        """For a reader who has not seen the app, and so knows no design by its name."""
        return self.name if self.design is None else f"round {self.design.round}"


class Taster(NamedTuple):
    """One person, by their number or `name` in a source, which is empty if it is not known who answered.

    Tasters who return have one source for all rounds. `facts` are what they ticked about themselves, as pairs of a
    fact and an option.
    """

    source: AnswerSource
    name: str
    facts: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False)
class MadeBatch:
    """One batch. A recipe that was cooked twice has two, and so they compare by identity.

    `recipe` is all of it as it was made, `planned` as it was meant, and `counts_as` what the model takes it for. They
    are in today's names and units, or None if the study can no longer describe them, and `problem` then says why.
    `to_plan` is whether it came out near enough to stand for the planned recipe. A batch of the study's own has a
    `title`, and is of one `cooking` of the design's `product` with that index.
    """

    recipe: Recipe | None
    planned: Recipe | None
    counts_as: Recipe | None
    problem: str = ""
    to_plan: bool = True
    title: str = ""
    product: int | None = None
    cooking: int | None = None


class LeftOut(Enum):
    """Why a cup does not count. Where several reasons hold, the first of these is given."""

    SHEET = auto()
    """The user left the whole sheet out."""
    SEGMENT = auto()
    """The brief aims at other tasters."""
    BATCH = auto()
    """The user left the batch out, because it went wrong."""
    UNDESCRIBED = auto()
    """The study has changed, and can no longer describe the recipe."""


class Cup(NamedTuple):
    """One cup of one taster. Those that were compared share a `set`, and follow each other in tasting order.

    `day` and `sheet` count from 0 within the source, if that is a print run.
    `chosen` is the cup's share of the first place: a tick, a count, or part of a tie.
    `rank` is its place in a ranking, from 1, or else 0. A cup from a table of ratings has its `rating` instead.
    `said` has the replies to all other questions on this cup, such as its liking, its attributes and a comment.
    """

    source: AnswerSource
    set: int
    taster: Taster
    day: int | None
    served: MadeBatch | Benchmark
    chosen: float = 0.0
    rank: int = 0
    rating: float | None = None
    said: Mapping[CupQuestion, Reply] = MappingProxyType({})
    left_out: LeftOut | None = None
    sheet: int | None = None


class TastedSet(NamedTuple):
    """The cups that one taster compared."""

    cups: tuple[Cup, ...]

    @property
    def source(self) -> AnswerSource:
        return self.cups[0].source

    @property
    def taster(self) -> Taster:
        return self.cups[0].taster

    @property
    def answered(self) -> bool:
        return any(cup.chosen for cup in self.cups)

    @property
    def ranked(self) -> bool:
        return any(cup.rank for cup in self.cups)

    @property
    def weight(self) -> float:
        """How many tastings of the set this stands for."""
        return sum(cup.chosen for cup in self.cups) if self.answered else 1.0

    @property
    def is_tie(self) -> bool:
        """Whether one taster had no preference, and so shared their pick equally among all the samples."""
        shares = [cup.chosen for cup in self.cups if cup.served is not NONE_OF_THESE]
        return len(shares) > 1 and len(set(shares)) == 1 and abs(sum(shares) - 1) < ONE_TASTING - 1

    def among(self, kept: list[Cup]) -> "TastedSet":
        """What the answer says of some of its cups. If all that it named are gone, that is nothing."""
        if len(kept) == len(self.cups):
            return self
        if self.ranked:
            ranks = without_gaps([cup.rank for cup in kept])
            places = zip(kept, ranks, first_place_shares(ranks), strict=True)
            return TastedSet(tuple(cup._replace(rank=rank, chosen=share) for cup, rank, share in places))
        if self.is_tie:
            tied = sum(cup.chosen > 0 for cup in kept)
            return TastedSet(tuple(cup._replace(chosen=1 / tied) if cup.chosen else cup for cup in kept))
        return TastedSet(tuple(kept))

    def as_choice(self, places: Mapping[MadeBatch | Benchmark, int], respondent: str | None = None) -> Choice:
        """The set as an entry of a table whose alternatives have these places."""
        products = tuple(places[cup.served] for cup in self.cups)
        ranks = tuple(cup.rank for cup in self.cups) if self.ranked else ()
        chosen = tuple(cup.chosen for cup in self.cups) if self.answered and not ranks else ()
        return Choice(products=products, chosen=chosen, ranks=ranks, respondent=respondent)


def with_said(holder: _Holder, cups: Sequence[Cup]) -> _Holder:
    """A choice among these cups, or a table of their ratings, with all else that was said of them."""
    keys = saved_keys([cup.said for cup in cups])
    return holder.model_copy(update=keys) if keys else holder


def first_place_shares(ranks: tuple[int, ...]) -> tuple[float, ...]:
    """Each alternative's share of a ranking's first place."""
    best = min(filter(None, ranks), default=None)
    return tuple(1 / ranks.count(rank) if rank == best else 0.0 for rank in ranks)
