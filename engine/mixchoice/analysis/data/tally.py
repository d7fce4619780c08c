"""Tables of choices as arrays of picks. A ranking is its successive picks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.observations import Choices, Pick
from mixchoice.study.spec import Spec


@dataclass(frozen=True)
class Tally:
    """`sets` (picks, places) index the alternatives: `products` (products, columns), and then the spec's constants.

    `chosen` (picks, places) has their weights. A set smaller than the largest is filled up with its own first
    alternative, in places that are not `offered`. `tasters` (picks,) rise from 0, and each stands for `copies`
    (tasters,) people. `known` of them are people whose answers are known to belong together. `later` (picks,) marks
    the picks of a ranking that follow its first.
    """

    products: Floats
    sets: Ints
    chosen: Floats
    offered: Bools
    tasters: Ints
    copies: Floats
    known: int
    later: Bools

    @classmethod
    def of(cls, spec: Spec, tables: Iterable[Choices]) -> Self:
        """The answered choices in the tables. Each table's tasters are other people than the next one's."""
        tables = list(tables)
        rows = spec.rows([recipe for table in tables for recipe in table.products])
        products, indices = np.unique(np.round(rows, PRODUCT_DECIMALS) + 0.0, axis=0, return_inverse=True)
        people: dict[tuple[int, str], list[tuple[Pick, bool]]] = defaultdict(list)
        strangers: dict[tuple[tuple[Pick, bool], ...], float] = defaultdict(float)
        start = 0
        for number, table in enumerate(tables):
            index = indices.ravel()[start : start + len(table.products)].tolist()
            index += [len(products) + spec.constants.index(name) for name in table.constants]
            start += len(table.products)
            for choice in table.choices:
                picks = [
                    (
                        Pick(tuple(index[each] for each in pick.offered), pick.chosen),
                        len(pick.offered) < len(choice.products),
                    )
                    for pick in choice.picks()
                ]
                if picks and choice.respondent and choice.weight < 1.02:
                    people[number, choice.respondent] += picks
                elif picks and choice.ranks:
                    strangers[tuple(picks)] += 1
                elif picks:
                    for place, weight in enumerate(choice.chosen):
                        ticks = tuple(float(each == place) for each in range(len(choice.chosen)))
                        strangers[((Pick(picks[0][0].offered, ticks), False),)] += weight
        hands = [
            *((own, 1.0) for own in people.values()),
            *((own, copies) for own, copies in strangers.items() if copies),
        ]
        picks = [each for own, _ in hands for each in own]
        width = max((len(pick.offered) for pick, _ in picks), default=2)
        sizes = np.array([len(pick.offered) for pick, _ in picks], int)
        sets = np.array(
            [pick.offered + pick.offered[:1] * (width - len(pick.offered)) for pick, _ in picks], int
        ).reshape(-1, width)
        chosen = np.array([pick.chosen + (0.0,) * (width - len(pick.offered)) for pick, _ in picks]).reshape(-1, width)
        used = np.union1d(sets, len(products) + np.arange(len(spec.constants)))
        return cls(
            products[used[used < len(products)]],
            np.searchsorted(used, sets),
            chosen,
            np.arange(width) < sizes[:, None],
            np.repeat(np.arange(len(hands)), [len(own) for own, _ in hands]),
            np.array([copies for _, copies in hands]),
            len(people),
            np.array([later for _, later in picks], bool),
        )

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
        """The picks of some tasters, given in rising order."""
        rows = np.isin(self.tasters, chosen)
        tasters, known = np.searchsorted(chosen, self.tasters[rows]), int((chosen < self.known).sum())
        return Tally(
            self.products,
            self.sets[rows],
            self.chosen[rows],
            self.offered[rows],
            tasters,
            self.copies[chosen],
            known,
            self.later[rows],
        )

    def served_and_picked(self, alternatives: int) -> tuple[Floats, Floats]:
        """How often each alternative was in an answered set, and how often it came first (alternatives,)."""
        sets, weights, offered = self.by_set(~self.later)
        served = offered * weights.sum(axis=1, keepdims=True)
        totals = np.array([np.bincount(sets.ravel(), each.ravel(), alternatives) for each in (served, weights)], float)
        return totals[0], totals[1]
