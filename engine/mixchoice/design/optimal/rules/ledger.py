"""The rules that a design must keep: caps, repeats, and what is required."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.optimal.arrays.layout import WHOLE, Layout, keys, set_keys
from mixchoice.design.optimal.arrays.problem import Problem

Tally = Counter[int]
"""How often each hash is used. One that is not used is not listed, so the length counts the different ones."""


class Ledger:
    """Counts what a design uses, to say which sets could be added to it."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._problem = problem
        self._tasters = problem.tasters_by_day
        self._required_products = keys(problem.required_products).tolist()
        self._daily_products = keys(problem.daily_products).tolist()
        self._required_sets = Counter(set_keys(keys(problem.required_sets)).tolist())
        self._sets = Tally()
        self._products = Tally()
        self._sets_by_day = [Tally() for _ in range(problem.days)]
        self._products_by_day = [Tally() for _ in range(problem.days)]
        self._capped = [self._cap_tallies(cap.daily) for cap in problem.caps]
        for day in range(problem.days):
            today = layout.days == day
            self.enter(layout.points[today], layout.counts[today], day)

    def _cap_tallies(self, daily: bool) -> list[Tally]:
        """For each day, the tally that a cap counts in. A cap on the whole design has the same one on all days."""
        if not daily:
            return [Tally()] * self._problem.days
        # The cap has a place for each benchmark, which a product may not take even on a day that leaves it empty.
        return [Tally(keys(self._problem.benchmarks.points).tolist()) for _ in range(self._problem.days)]

    def enter(self, sets: Floats, counts: Ints | list[int], day: int) -> None:
        """Record sets (sets, alternatives, q + r) on a day. A negative count takes them out."""
        products = keys(sets)
        product_rows = products.tolist()
        set_rows = set_keys(products)[:, None].tolist()
        _count(self._sets, set_rows, counts)
        _count(self._sets_by_day[day], set_rows, counts)
        _count(self._products, product_rows, counts)
        _count(self._products_by_day[day], product_rows, counts)
        for tallies, cap in zip(self._capped, self._problem.caps, strict=True):
            _count(tallies[day], keys(sets, cap.columns).tolist(), counts)

    def has_room_for_product(self, day: int) -> bool:
        """Whether the caps on products would allow, on this day, one that is not in use."""
        caps = zip(self._capped, self._problem.caps, strict=True)
        return all(len(tallies[day]) < cap.most for tallies, cap in caps if cap.columns == WHOLE)

    @property
    def in_order(self) -> bool:
        """Whether what is recorded keeps every cap, and holds all that is required."""
        caps = zip(self._capped, self._problem.caps, strict=True)
        return (
            len(self._sets) <= self._problem.max_sets
            and all(max(map(len, tallies)) <= cap.most for tallies, cap in caps)
            and all(key in self._products for key in self._required_products)
            and all(key in served for key in self._daily_products for served in self._products_by_day)
            and self._required_sets <= self._sets
        )

    def allows(self, candidates: Floats, count: int, day: int) -> Bools:
        """Which candidate sets (candidates, alternatives, q + r), added `count` times on a day, keep every rule."""
        problem = self._problem
        products = keys(candidates)
        sets = set_keys(products)
        allowed = (firsts(products) & problem.admits(candidates)).all(axis=1)
        # No taster gets a set twice.
        allowed &= _uses(self._sets_by_day[day], sets) + count <= self._tasters[day]
        if len(self._sets) >= problem.max_sets:
            allowed &= _uses(self._sets, sets) > 0
        for tallies, cap in zip(self._capped, problem.caps, strict=True):
            room = cap.most - len(tallies[day])
            if room < problem.alternatives:
                values = keys(candidates, cap.columns)
                is_new = (_uses(tallies[day], values) == 0) & firsts(values)
                allowed &= is_new.sum(axis=1) <= room
        for key in self._wanted_products(day):
            allowed &= (products == key).any(axis=1)
        for key, needed in self._required_sets.items():
            if self._sets[key] < needed:
                allowed &= sets == key
        return np.asarray(allowed)

    def _wanted_products(self, day: int) -> list[int]:
        """The required products that are not served, in all or on this day."""
        in_all = [key for key in self._required_products if key not in self._products]
        return in_all + [key for key in self._daily_products if key not in self._products_by_day[day]]


def _count(tally: Tally, rows: list[list[int]], counts: Iterable[int]) -> None:
    for row, count in zip(rows, map(int, counts), strict=True):
        for key in row:
            tally[key] += count
            if not tally[key]:
                del tally[key]


def _uses(tally: Tally, hashes: Ints) -> Ints:
    return np.array([tally.get(key, 0) for key in hashes.ravel().tolist()], int).reshape(hashes.shape)


def offending(problem: Problem, layout: Layout) -> Bools:
    """Which sets of a merged layout hold a product twice, or are used more often than their day has tasters."""
    has_twins = ~firsts(keys(layout.points)).all(axis=1)
    return np.asarray(has_twins | (layout.counts > problem.tasters_by_day[layout.days]))


def keeps_rules(problem: Problem, layout: Layout) -> bool:
    """Whether a merged layout, made by moving tied groups or by pairing anew, keeps every rule."""
    # Such a change can break a cap only by moving an existing product whole, or by passing one to another day.
    may_break_caps = len(problem.candidates) or problem.days > 1
    if may_break_caps and not Ledger(problem, layout).in_order:
        return False
    return bool(problem.admits(layout.points).all()) and not offending(problem, layout).any()


def firsts(hashes: Ints) -> Bools:
    """Which hashes (rows, places) differ from all those before them in their row."""
    first = np.ones(hashes.shape, bool)
    for place in range(1, hashes.shape[1]):
        first[:, place] = (hashes[:, :place] != hashes[:, place, None]).all(axis=1)
    return first
