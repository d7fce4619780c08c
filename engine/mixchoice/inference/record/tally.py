"""The answered sets as arrays of picks. A ranking is its successive picks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.inference.record.cups import NONE_OF_THESE, ONE_TASTING, Cup, MadeBatch, TastedSet, Taster
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.questions.liking import Liking
from mixchoice.study.spec import Benchmark, Spec

MAX_BATCHES = 150
"""With more batches than this, each is served so seldom that its noise is only more noise in each answer."""
_SORTED = 0.85
"""If this share of a table's picks are in the first place, the table lists the winner first, whatever was served."""


class _Entry(NamedTuple):
    """One row of a tally, with the fields that `Tally` describes."""

    offered: tuple[int, ...]
    chosen: tuple[float, ...]
    later: bool = False
    tied: bool = False
    may_tie: bool = False
    in_order: bool = False


@dataclass(frozen=True)
class Tally:
    """`sets` (picks, places) index the alternatives: `products` (batches, columns), and then the spec's constants.

    A recipe that was cooked several times is among the products several times. `opt_out` is its alternative, or −1.
    `chosen` (picks, places) has the weights. A set smaller than the largest is filled up with its own first
    alternative, in places that are not `offered`.

    `tasters` (picks,) rise from 0, and each stands for `copies` (tasters,) people. The first are the `people` whose
    answers are known to belong together.

    Four flags (picks,) mark the picks of a ranking that are `later` than its first, those that are `tied` by "no
    preference", those that `may_tie` since their table has such answers, and those whose places are `in_order` of
    tasting, for all that can be told.

    `titles` are those of the products. `scores` (cups, 4) has each scored cup's alternative, score, taster and day.
    The days are numbered through all rounds.
    """

    products: Floats
    sets: Ints
    chosen: Floats
    offered: Bools
    tasters: Ints
    copies: Floats
    people: tuple[Taster, ...]
    later: Bools
    tied: Bools
    may_tie: Bools
    in_order: Bools
    opt_out: int = -1
    titles: tuple[str, ...] = ()
    scores: Ints = field(default_factory=lambda: np.empty((0, 4), int))

    @classmethod
    def of(cls, spec: Spec, answers: Sequence[TastedSet], scored: Sequence[Cup] = ()) -> Self:
        """These answered sets. A score among the `scored` cups counts if its taster and its batch are in some set."""
        served = dict.fromkeys(cup.served for each in answers for cup in each.cups)
        batches = [each for each in served if isinstance(each, MadeBatch)]
        products, rows = _batches(spec.rows([each.counts_as for each in batches if each.counts_as is not None]))
        places: dict[MadeBatch | Benchmark, int] = dict(zip(batches, rows.tolist(), strict=True))
        places |= {
            each: len(products) + spec.constants.index(each.name) for each in served if isinstance(each, Benchmark)
        }
        titles = {places[each]: each.title for each in reversed(batches)}

        people: dict[Taster, list[_Entry]] = defaultdict(list)
        strangers: dict[tuple[_Entry, ...], float] = defaultdict(float)
        for _, of_source in groupby(answers, lambda each: each.source):
            for answer, entries in _entries(list(of_source), places):
                if answer.taster.name and answer.weight < ONE_TASTING:
                    people[answer.taster] += entries
                elif answer.ranked or entries[0].tied:
                    strangers[tuple(entries)] += 1
                else:
                    for place, cup in enumerate(answer.cups):
                        ticks = tuple(float(each == place) for each in range(len(answer.cups)))
                        strangers[(entries[0]._replace(chosen=ticks),)] += cup.chosen
        strangers = {entries: copies for entries, copies in strangers.items() if copies}
        by_taster = [*people.values(), *strangers]
        entries = [each for own in by_taster for each in own]

        width = max((len(each.offered) for each in entries), default=2)
        sizes = np.array([len(each.offered) for each in entries], int)
        sets = np.array([each.offered + each.offered[:1] * (width - len(each.offered)) for each in entries], int)
        chosen = np.array([each.chosen + (0.0,) * (width - len(each.offered)) for each in entries])
        numbers = {person: number for number, person in enumerate(people)}
        days = {day: number for number, day in enumerate(dict.fromkeys((cup.source, cup.day) for cup in scored))}
        scores = [
            (places[cup.served], cup.said[Liking()], numbers[cup.taster], days[cup.source, cup.day])
            for cup in scored
            if cup.served in places and cup.taster in numbers
        ]
        return cls(
            products=products,
            sets=sets.reshape(-1, width),
            chosen=chosen.reshape(-1, width),
            offered=np.arange(width) < sizes[:, None],
            tasters=np.repeat(np.arange(len(by_taster)), [len(own) for own in by_taster]),
            copies=np.array([*[1.0] * len(people), *strangers.values()]),
            people=tuple(people),
            later=np.array([each.later for each in entries], bool),
            tied=np.array([each.tied for each in entries], bool),
            may_tie=np.array([each.may_tie for each in entries], bool),
            in_order=np.array([each.in_order for each in entries], bool),
            opt_out=len(products) + spec.constants.index(OPT_OUT) if OPT_OUT in spec.constants else -1,
            titles=tuple(titles[place] for place in range(len(products))),
            scores=np.array(scores, int).reshape(-1, 4),
        )

    @property
    def known(self) -> int:
        """How many tasters are known."""
        return len(self.people)

    @property
    def weights(self) -> Floats:
        """`chosen` for all copies (picks, places)."""
        return self.chosen * self.copies[self.tasters, None]

    def by_set(self, picks: Bools | slice = slice(None)) -> tuple[Ints, Floats, Bools]:
        """`sets`, `weights` and `offered` of these picks, with equal sets added up."""
        marked = np.where(self.offered, self.sets, -1)[picks]
        order = np.argsort(-marked, axis=1, kind="stable")
        sets, groups = np.unique(np.take_along_axis(marked, order, 1), axis=0, return_inverse=True)
        totals = np.zeros(sets.shape)
        np.add.at(totals, groups.ravel(), np.take_along_axis(self.weights[picks], order, 1))
        return np.where(sets < 0, sets[:, :1], sets), totals, sets >= 0

    def of_tasters(self, chosen: Ints) -> "Tally":
        """The picks of some tasters, given in rising order, without their scores."""
        rows = np.isin(self.tasters, chosen)
        by_pick = ("sets", "chosen", "offered", "later", "tied", "may_tie", "in_order")
        return replace(
            self,
            tasters=np.searchsorted(chosen, self.tasters[rows]),
            copies=self.copies[chosen],
            scores=self.scores[:0],
            people=tuple(self.people[each] for each in chosen[chosen < self.known]),
            **{key: getattr(self, key)[rows] for key in by_pick},
        )

    def cookings_of_tasters(self) -> Ints:
        """A number (tasters,) that is the same for tasters who are linked by the batches that they shared."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        picks, places = np.nonzero(self.sets < len(self.products))
        people, size = len(self.copies), len(self.copies) + len(self.products)
        links = coo_array((np.ones(len(picks)), (self.tasters[picks], people + self.sets[picks, places])), (size, size))
        return np.asarray(connected_components(links, directed=False)[1][:people])

    def served_and_picked(self, alternatives: int) -> tuple[Floats, Floats]:
        """How often each alternative was in an answered set, and how often it came first (alternatives,)."""
        sets, weights, offered = self.by_set(~self.later)
        served = offered * weights.sum(axis=1, keepdims=True)
        totals = np.array([np.bincount(sets.ravel(), each.ravel(), alternatives) for each in (served, weights)], float)
        return totals[0], totals[1]


def _batches(rows: Floats) -> tuple[Floats, Ints]:
    """The batches' real products, and each row's batch. Each row is its own, unless that makes too many."""
    rows = np.round(rows, PRODUCT_DECIMALS) + 0.0
    if len(rows) <= MAX_BATCHES:
        return rows, np.arange(len(rows))
    recipes, recipe_of_row = np.unique(rows, axis=0, return_inverse=True)
    return recipes, recipe_of_row.ravel()


def _entries(
    answers: list[TastedSet], places: Mapping[MadeBatch | Benchmark, int]
) -> Iterator[tuple[TastedSet, list[_Entry]]]:
    """Each of one source's answers with its picks. `places` are those of the alternatives in the tally."""
    opt_out = places.get(NONE_OF_THESE, -1)
    has_ties = any(each.is_tie for each in answers)
    in_order = sum(each.cups[0].chosen == 1 for each in answers) < _SORTED * len(answers)
    for answer in answers:
        entries = []
        for offered, chosen in answer.as_choice(places).picks():
            later = len(offered) < len(answer.cups)
            may_tie = has_ties and not later and sum(each != opt_out for each in offered) > 1
            entries.append(_Entry(offered, chosen, later, answer.is_tie, may_tie, in_order))
        yield answer, entries
