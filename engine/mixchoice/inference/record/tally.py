"""Tables of choices as arrays of picks. A ranking is its successive picks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.observations import OPT_OUT, Choice, Choices, Pick
from mixchoice.study.spec import Spec

MAX_BATCHES = 150
"""With more batches than this, each is served so seldom that its noise is only more noise in each answer."""
_ONE_TASTING = 1.02
"""An answer with more weight than this is a count of several tasters' answers."""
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

    `tasters` (picks,) rise from 0, and each stands for `copies` (tasters,) people. The first are people whose answers
    are known to belong together, and `names` has the place of each one's table, and their name in it.

    Four flags (picks,) mark the picks of a ranking that are `later` than its first, those that are `tied` by "no
    preference", those that `may_tie` since their table has such answers, and those whose places are `in_order` of
    tasting, for all that can be told.

    `facts` are what the known tasters ticked. `scores` (cups, 3) has each scored cup's alternative, score and taster.
    """

    products: Floats
    sets: Ints
    chosen: Floats
    offered: Bools
    tasters: Ints
    copies: Floats
    names: tuple[tuple[int, str], ...]
    later: Bools
    tied: Bools
    may_tie: Bools
    in_order: Bools
    opt_out: int = -1
    facts: tuple[dict[str, str], ...] = ()
    scores: Ints = field(default_factory=lambda: np.empty((0, 3), int))

    @classmethod
    def of(cls, spec: Spec, tables: Iterable[Choices]) -> Self:
        """The answered choices in the tables. Each table's tasters and batches are others than the next one's."""
        tables = list(tables)
        products, batch_of_row = _batches(spec.rows([recipe for table in tables for recipe in table.products]))
        people: dict[tuple[int, str], list[_Entry]] = defaultdict(list)
        strangers: dict[tuple[_Entry, ...], float] = defaultdict(float)
        facts: dict[tuple[int, str], dict[str, str]] = {}
        scored: list[tuple[int, int, tuple[int, str]]] = []
        start = 0
        for number, table in enumerate(tables):
            places = batch_of_row[start : start + len(table.products)].tolist()
            places += [len(products) + spec.constants.index(name) for name in table.constants]
            start += len(table.products)
            for choice, entries in _entries(table, places):
                if choice.respondent and choice.weight < _ONE_TASTING:
                    person = number, choice.respondent
                    people[person] += entries
                    facts[person] = dict(choice.facts)
                    cups = zip(choice.products, choice.likings or (), strict=False)
                    scored += [(places[cup], score, person) for cup, score in cups if score]
                elif choice.ranks or entries[0].tied:
                    strangers[tuple(entries)] += 1
                else:
                    for place, weight in enumerate(choice.chosen):
                        ticks = tuple(float(each == place) for each in range(len(choice.chosen)))
                        strangers[(entries[0]._replace(chosen=ticks),)] += weight
        strangers = {entries: copies for entries, copies in strangers.items() if copies}
        by_taster = [*people.values(), *strangers]
        entries = [each for own in by_taster for each in own]

        width = max((len(each.offered) for each in entries), default=2)
        sizes = np.array([len(each.offered) for each in entries], int)
        sets = np.array([each.offered + each.offered[:1] * (width - len(each.offered)) for each in entries], int)
        chosen = np.array([each.chosen + (0.0,) * (width - len(each.offered)) for each in entries])
        used = np.union1d(sets, len(products) + np.arange(len(spec.constants)))
        products = products[used[used < len(products)]]
        numbers = {person: number for number, person in enumerate(people)}
        scores = np.array([(cup, score, numbers[person]) for cup, score, person in scored], int).reshape(-1, 3)
        scores[:, 0] = np.searchsorted(used, scores[:, 0])
        return cls(
            products=products,
            sets=np.searchsorted(used, sets.reshape(-1, width)),
            chosen=chosen.reshape(-1, width),
            offered=np.arange(width) < sizes[:, None],
            tasters=np.repeat(np.arange(len(by_taster)), [len(own) for own in by_taster]),
            copies=np.array([*[1.0] * len(people), *strangers.values()]),
            names=tuple(people),
            later=np.array([each.later for each in entries], bool),
            tied=np.array([each.tied for each in entries], bool),
            may_tie=np.array([each.may_tie for each in entries], bool),
            in_order=np.array([each.in_order for each in entries], bool),
            opt_out=len(products) + spec.constants.index(OPT_OUT) if OPT_OUT in spec.constants else -1,
            facts=tuple(facts.values()),
            scores=scores,
        )

    @property
    def known(self) -> int:
        """How many tasters are known."""
        return len(self.names)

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
        """The picks of some tasters, given in rising order, without their facts and scores."""
        rows = np.isin(self.tasters, chosen)
        by_pick = ("sets", "chosen", "offered", "later", "tied", "may_tie", "in_order")
        return replace(
            self,
            tasters=np.searchsorted(chosen, self.tasters[rows]),
            copies=self.copies[chosen],
            facts=(),
            scores=self.scores[:0],
            names=tuple(self.names[each] for each in chosen[chosen < self.known]),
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


def _entries(table: Choices, places: list[int]) -> Iterator[tuple[Choice, list[_Entry]]]:
    """Each answered choice with its picks. `places` are those of the table's alternatives in the tally."""
    answered = [(choice, choice.picks()) for choice in table.choices if choice.answered]
    opt_out = len(table.products) + table.constants.index(OPT_OUT) if OPT_OUT in table.constants else -1
    tied = [len(picks) == 1 and _is_tie(picks[0], opt_out) for _, picks in answered]
    has_ties = any(tied)
    in_order = sum(picks[0].chosen[0] == 1 for _, picks in answered) < _SORTED * len(answered)
    for (choice, picks), is_tie in zip(answered, tied, strict=True):
        entries = []
        for pick in picks:
            later = len(pick.offered) < len(choice.products)
            offered = tuple(places[each] for each in pick.offered)
            may_tie = has_ties and not later and sum(each != opt_out for each in pick.offered) > 1
            entries.append(_Entry(offered, pick.chosen, later, is_tie, may_tie, in_order))
        yield choice, entries


def _is_tie(pick: Pick, opt_out: int) -> bool:
    """Whether one taster shared their pick equally among all the samples."""
    if max(pick.chosen) >= 1:
        return False
    shares = [share for each, share in zip(pick.offered, pick.chosen, strict=True) if each != opt_out]
    return len(shares) > 1 and len(set(shares)) == 1 and abs(sum(shares) - 1) < _ONE_TASTING - 1
