"""A design as the search holds it when it matters who gets which sets."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.model.dealing import deal_all
from mixchoice.search.arrays.layout import Layout, keys, set_keys
from mixchoice.search.arrays.problem import Problem
from mixchoice.search.rules.ledger import firsts
from mixchoice.study.design import Design, Origin
from mixchoice.study.spec import Spec

_MOST_SHEETS = 64


@dataclass(frozen=True, eq=False)
class Deal:
    """Hands of coded sets (sheets, sets each, alternatives, q + r), and how many tasters get each (sheets,)."""

    points: Floats
    copies: Ints

    @classmethod
    def of(cls, problem: Problem, layout: Layout) -> "Deal":
        """The layout's sets dealt to every taster, with no regard to information."""
        products = np.unique(keys(layout.points), return_inverse=True)[1].reshape(layout.points.shape[:2])
        hands = deal_all(products, layout.counts, problem.total_sets // problem.respondents)
        return cls(layout.points[hands], np.ones(len(hands), int))

    @property
    def layout(self) -> Layout:
        """Each sheet's sets in turn."""
        return Layout(self.points.reshape(-1, *self.points.shape[2:]), np.repeat(self.copies, self.points.shape[1]))

    def indexed(self, problem: Problem) -> tuple[Layout, Ints]:
        """The sets, and the hands (sheets, sets each) that index them. Under a cap on sets, equal sets are one."""
        layout = self.layout
        if problem.max_sets >= len(layout.counts):
            return layout, np.arange(len(layout.counts)).reshape(self.points.shape[:2])
        return layout.merged(), np.unique(set_keys(keys(self.points)), return_inverse=True)[1].reshape(
            self.points.shape[:2]
        )

    def thinned(self, problem: Problem) -> "Deal":
        """For a large panel, fewer different sheets with more copies. Those that hold what is required stay."""
        count = sheet_count(problem)
        if count >= len(self.copies):
            return self
        products, needed = keys(self.points), []
        for key in keys(problem.required_products):
            needed.append((products == key).any(axis=(1, 2)).argmax())
        for key, uses in Counter(set_keys(keys(problem.required_sets)).tolist()).items():
            needed += list(np.flatnonzero((set_keys(products) == key).any(axis=1))[:uses])
        spaced = np.linspace(0, len(self.copies) - 1, count).round().astype(int)
        kept = np.union1d(spaced, np.array(needed, int))
        copies = largest_remainder(np.full(len(kept), problem.respondents / len(kept)), problem.respondents)
        return Deal(self.points[kept], copies.astype(int))

    def faults(self) -> Bools:
        """Which sets (sheets, sets each) hold a product twice, or repeat an earlier set of their sheet."""
        products = keys(self.points)
        twins = ~firsts(products.reshape(-1, products.shape[2])).all(axis=1)
        return twins.reshape(products.shape[:2]) | ~firsts(set_keys(products))

    def design(self, problem: Problem, spec: Spec, name: str, origin: Origin) -> Design:
        """The deal as a design in real units. The copies of a sheet are spread through the panel."""
        turns = np.concatenate([np.flatnonzero(self.copies > turn) for turn in range(self.copies.max())])
        points = self.points[turns].reshape(-1, *self.points.shape[2:])
        tasters = np.repeat(np.arange(len(turns)), self.points.shape[1])
        return Design.from_points(
            spec, problem.grid.real(points), name, origin, problem.benchmark_numbers(points), tasters
        )


def sheet_count(problem: Problem) -> int:
    """How many different sheets the search works on."""
    sets_each = problem.total_sets // problem.respondents
    return min(problem.respondents, max(_MOST_SHEETS, -(-12 * problem.m // sets_each)))
