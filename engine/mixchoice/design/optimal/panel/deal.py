"""A design as the search holds it when it matters who gets which sets."""

from collections import Counter
from dataclasses import dataclass
from math import ceil

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.optimal.arrays.layout import Layout, keys, set_keys
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.rules.ledger import firsts
from mixchoice.model.dealing import deal_by_day
from mixchoice.study.design import Design, Origin
from mixchoice.study.spec import Spec

_MOST_SHEETS = 64
_SETS_PER_PARAMETER = 12
"""A large model gets more sheets than that, so that they hold this many sets for each parameter."""


@dataclass(frozen=True, eq=False)
class Deal:
    """Sheets of coded sets (sheets, sets each, alternatives, q + r). A sheet is all that one taster gets.

    `copies` (sheets,) says how many tasters get each sheet, and `days` (sheets,) when.
    """

    points: Floats
    copies: Ints
    days: Ints

    @classmethod
    def of(cls, problem: Problem, layout: Layout) -> "Deal":
        """The layout's sets dealt to every taster, with no regard to information."""
        products = np.unique(keys(layout.points), return_inverse=True)[1].reshape(layout.points.shape[:2])
        hands = deal_by_day(products, layout.counts, layout.days, problem.sets_each)
        return cls(layout.points[hands], np.ones(len(hands), int), layout.days[hands[:, 0]])

    @property
    def layout(self) -> Layout:
        """Each sheet's sets in turn."""
        sets_each = self.points.shape[1]
        sets = self.points.reshape(-1, *self.points.shape[2:])
        return Layout(sets, np.repeat(self.copies, sets_each), np.repeat(self.days, sets_each))

    def moved(self, points: Floats) -> "Deal":
        """The same copies and days with other sets."""
        return Deal(points, self.copies, self.days)

    def indexed(self, problem: Problem) -> tuple[Layout, Ints]:
        """The sets, and the hands (sheets, sets each) that index them. Under a cap on sets, equal sets are one."""
        layout, shape = self.layout, self.points.shape[:2]
        if problem.max_sets >= len(layout.counts):
            return layout, np.arange(len(layout.counts)).reshape(shape)
        return layout.merged(), np.unique(layout.labels, return_inverse=True)[1].reshape(shape)

    def thinned(self, problem: Problem) -> "Deal":
        """For a large panel, fewer different sheets with more copies. Those that hold what is required stay."""
        count = sheet_count(problem)
        if count >= len(self.copies):
            return self
        spaced = np.linspace(0, len(self.copies) - 1, count).round().astype(int)
        kept = np.union1d(spaced, self._needed_sheets(problem))
        copies = np.empty(len(kept), int)
        for day, tasters in enumerate(problem.tasters_by_day):
            today = self.days[kept] == day
            copies[today] = largest_remainder(np.full(today.sum(), tasters / today.sum()), tasters)
        return Deal(self.points[kept], copies, self.days[kept])

    def _needed_sheets(self, problem: Problem) -> Ints:
        """Some sheets that between them hold all that is required, and one of each day."""
        products = keys(self.points)

        def holding(product: int) -> Bools:
            return np.asarray((products == product).any(axis=(1, 2)))

        needed = [holding(key).argmax() for key in keys(problem.required_products)]
        for key, uses in Counter(set_keys(keys(problem.required_sets)).tolist()).items():
            needed += list(np.flatnonzero((set_keys(products) == key).any(axis=1))[:uses])
        for day in range(problem.days):
            today = self.days == day
            needed.append(today.argmax())
            needed += [(today & holding(key)).argmax() for key in keys(problem.daily_products)]
        return np.array(needed, int)

    def faults(self) -> Bools:
        """Which sets (sheets, sets each) hold a product twice, or repeat an earlier set of their sheet."""
        products = keys(self.points)
        twins = ~firsts(products.reshape(-1, products.shape[2])).all(axis=1)
        return twins.reshape(products.shape[:2]) | ~firsts(set_keys(products))

    def design(self, problem: Problem, spec: Spec, name: str, origin: Origin) -> Design:
        """The deal as a design in real units. The copies of a sheet are spread through its day's tasters."""
        sheets = np.concatenate([np.flatnonzero(self.copies > turn) for turn in range(self.copies.max())])
        sheets = sheets[np.argsort(self.days[sheets], kind="stable")]
        layout = Deal(self.points[sheets], np.ones(len(sheets), int), self.days[sheets]).layout
        tasters = np.repeat(np.arange(len(sheets)), self.points.shape[1])
        return problem.design(spec, layout, name, origin, tasters)


def sheet_count(problem: Problem) -> int:
    """How many different sheets the search works on."""
    enough = max(_MOST_SHEETS, ceil(_SETS_PER_PARAMETER * problem.m / problem.sets_each))
    return min(problem.respondents, enough)
