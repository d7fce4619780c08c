"""The rules that a design must keep: caps, repeats, and what is required."""

from collections import Counter

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.search.arrays.layout import Layout, keys, set_keys
from mixchoice.search.arrays.problem import Problem


class Ledger:
    """Counts what a design uses, to say which sets could be added to it."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._problem = problem
        self._least_uses = dict(zip(keys(problem.required_products).tolist(), problem.least_uses.tolist(), strict=True))
        self._required_sets = Counter(set_keys(keys(problem.required_sets)).tolist())
        self._sets: Counter[int] = Counter()
        self._products: Counter[int] = Counter()
        self._capped: list[Counter[int]] = [Counter() for _ in problem.caps]
        self.enter(layout.points, layout.counts)

    def enter(self, sets: Floats, counts: Ints | list[int]) -> None:
        """Record sets (sets, alternatives, q + r). A negative count takes them out."""
        products = keys(sets)
        tallies = [(self._sets, set_keys(products)[:, None]), (self._products, products)]
        tallies += [(used, keys(sets, cap.columns)) for used, cap in zip(self._capped, self._problem.caps, strict=True)]
        for used, found in tallies:
            for row, count in zip(found.tolist(), counts, strict=True):
                for key in row:
                    used[key] += int(count)
                    if not used[key]:
                        del used[key]

    @property
    def has_room_for_product(self) -> bool:
        """Whether the cap on products would allow one that is not in use."""
        return len(self._products) < (self._problem.cap_on(slice(None)) or np.inf)

    @property
    def missing_uses(self) -> int:
        """How many more times the required products should be served."""
        return sum(max(least - self._products[key], 0) for key, least in self._least_uses.items())

    @property
    def in_order(self) -> bool:
        """Whether what is recorded keeps every cap, and holds all that is required."""
        return (
            len(self._sets) <= self._problem.max_sets
            and all(len(used) <= cap.most for used, cap in zip(self._capped, self._problem.caps, strict=True))
            and all(key in self._products for key in self._least_uses)
            and self._required_sets <= self._sets
        )

    def allows(self, candidates: Floats, count: int) -> Bools:
        """Which candidate sets (candidates, alternatives, q + r), added `count` times, leave every rule kept."""
        problem = self._problem
        products = keys(candidates)
        sets = set_keys(products)
        uses = np.array([self._sets.get(key, 0) for key in sets.tolist()], int)
        allowed = firsts(products).all(axis=1) & (uses + count <= problem.respondents)
        if len(self._sets) >= problem.max_sets:
            allowed &= uses > 0
        for used, cap in zip(self._capped, problem.caps, strict=True):
            if (room := cap.most - len(used)) < problem.alternatives:
                found = keys(candidates, cap.columns)
                new = np.array([key not in used for key in found.ravel().tolist()], bool).reshape(found.shape)
                allowed &= (new & firsts(found)).sum(axis=1) <= room
        for key, least in self._least_uses.items():
            if self._products[key] < least:
                allowed &= (products == key).any(axis=1)
        for key, needed in self._required_sets.items():
            if self._sets.get(key, 0) < needed:
                allowed &= sets == key
        return np.asarray(allowed)


def offending(problem: Problem, layout: Layout) -> Bools:
    """Which sets of a merged layout hold a product twice, or are used more often than there are respondents."""
    return np.asarray(~firsts(keys(layout.points)).all(axis=1) | (layout.counts > problem.respondents))


def keeps_rules(problem: Problem, layout: Layout) -> bool:
    """Whether a merged layout keeps the rules on repeats, and every cap on its products."""
    # Only an existing product, which moves whole, can take a mixture or a setting over its cap.
    within = not len(problem.candidates) or Ledger(problem, layout).in_order
    return within and not offending(problem, layout).any()


def firsts(found: Ints) -> Bools:
    """Which keys (sets, alternatives) differ from all those before them in their set."""
    first = np.ones(found.shape, bool)
    for place in range(1, found.shape[1]):
        first[:, place] = (found[:, :place] != found[:, place, None]).all(axis=1)
    return first
