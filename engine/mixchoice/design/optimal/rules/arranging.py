"""Putting given products into sets, day by day, so that every rule is kept and the model can be estimated.

A product is known here by its place in the table of products, which begins with the required ones.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations
from math import ceil, comb

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.optimal.arrays.layout import WHOLE, Layout, keys
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.rules.span import INDEPENDENT, Span, pick_long
from mixchoice.model import logit

Members = tuple[int, ...]
"""A set, as its products' places in rising order."""

_CONTROL = 0
"""A control has the first place."""


def arrange(problem: Problem, products: Floats, rng: np.random.Generator, varied: bool) -> Layout | None:
    """First the required sets, then sets that raise the rank using few products, and then sets at random.

    It is None if these products, in the order that chance takes them, lead to no design.
    """
    try:
        arrangement = _Arrangement(problem, products, rng)
        arrangement.place_required_sets()
        arrangement.reach_full_rank()
        arrangement.fill(varied)
        return arrangement.layout()
    except _DeadEnd:
        return None


class _DeadEnd(Exception):
    """The arrangement so far cannot be completed."""


@dataclass
class _Day:
    """One day's sets so far. `waiting` lists the products that it still has to serve."""

    tasters: int
    total_sets: int
    waiting: list[int]
    uses: Counter[Members] = field(default_factory=Counter)
    products: set[int] = field(default_factory=set)

    @property
    def free_sets(self) -> int:
        return self.total_sets - self.uses.total()


class _Arrangement:
    def __init__(self, problem: Problem, products: Floats, rng: np.random.Generator) -> None:
        self._problem = problem
        self._products = products
        self._rng = rng
        self._most_products = min(problem.cap_on(WHOLE) or len(products), len(products))
        self._most_in_a_day = min(problem.daily_cap or len(products), self._most_products)
        if self._most_in_a_day < problem.alternatives or self._most_products < len(problem.required_products):
            raise _DeadEnd
        self._place_of = {key: place for place, key in enumerate(keys(problem.required_products).tolist())}
        self._benchmarks = set(self._places(problem.benchmarks.points))
        control = [_CONTROL] if problem.has_control else []
        daily = [place for place in self._places(problem.daily_products) if place not in control]
        self._days = [
            _Day(tasters, total, daily.copy())
            for tasters, total in zip(problem.tasters_by_day.tolist(), problem.sets_by_day.tolist(), strict=True)
        ]
        self._on_every_day = {*control, *daily, *self._benchmarks}
        """What has a place under each day's cap, whether or not the day serves it yet."""
        if len(self._on_every_day) > self._most_in_a_day:
            raise _DeadEnd
        self._waiting = [place for place in self._place_of.values() if place not in (*control, *daily)]
        """The required products that any day may serve, and none does yet."""
        self._used: set[int] = set()
        self._sets: set[Members] = set()
        self._span = Span(problem.whitened(products))

    def place_required_sets(self) -> None:
        """Each goes to the day that needs the fewest new products for it."""
        for required in self._problem.required_sets:
            members = tuple(sorted(self._places(required)))
            days = [day for day in self._days if self._can_take(day, members)]
            if not days:
                raise _DeadEnd
            day = min(days, key=lambda each: len(set(members) - each.products))
            for place in members:
                self._serve(day, place)
            self._add(day, members)

    def reach_full_rank(self) -> None:
        """Fill one day after another with sets that each show something new, and that serve what is required."""
        span = self._span
        self._include_what_is_known()
        if span.rank + np.linalg.matrix_rank(span.rest - span.rest[0], tol=INDEPENDENT) < self._problem.m:
            raise _DeadEnd
        for day in self._days:
            while day.waiting or self._has_work_for(day):
                if not day.free_sets or len(self._sets) >= self._problem.max_sets:
                    raise _DeadEnd
                members = self._next_set(day)
                if members in day.uses:
                    raise _DeadEnd
                self._add(day, members)

    def fill(self, varied: bool) -> None:
        """Add random sets until each day has enough different ones for a taster, or if `varied` as many as it may."""
        problem = self._problem
        own, repeating = list(self._days), []

        def spare_sets() -> int:
            return problem.max_sets - sum(max(len(day.uses), problem.sets_each) for day in own)

        # Under a tight cap on sets, the last days repeat the first.
        while spare_sets() < 0 and len(own) > 1 and not own[-1].uses:
            repeating.append(own.pop())
        extra = max(spare_sets(), 0) // len(own)
        for index, day in enumerate(own):
            most = min(len(day.uses) + day.free_sets, max(len(day.uses), problem.sets_each) + extra)
            table = self._table(day, days_left=len(own) - index)
            self._add_random_sets(day, table, most if varied else problem.sets_each)
        for day in repeating:
            day.uses = Counter(list(own[0].uses)[: day.total_sets])

    def layout(self) -> Layout:
        if len(self._sets) > self._problem.max_sets:
            raise _DeadEnd
        sets = np.array([members for day in self._days for members in day.uses])
        counts = np.concatenate([_share_out(day) for day in self._days])
        days = np.repeat(np.arange(len(self._days)), [len(day.uses) for day in self._days])
        return Layout(self._products[sets], counts, days)

    def _places(self, required: Floats) -> list[int]:
        return [self._place_of[key] for key in keys(required).tolist()]

    def _can_take(self, day: _Day, members: Members) -> bool:
        has_room = len(day.products | self._on_every_day | set(members)) <= self._most_in_a_day
        return has_room and day.free_sets > 0 and day.uses[members] < day.tasters

    def _serve(self, day: _Day, place: int) -> None:
        day.products.add(place)
        self._used.add(place)
        for waiting in (day.waiting, self._waiting):
            if place in waiting:
                waiting.remove(place)

    def _add(self, day: _Day, members: Members) -> None:
        day.uses[members] += 1
        self._sets.add(members)

    def _include_what_is_known(self) -> None:
        """Start the span from the contrasts of the earlier rounds and the required sets, and from the opt-out's."""
        problem, expansions = self._problem, self._span.rest
        known = [logit.differences(sheets.expansions).reshape(-1, problem.m) for sheets in problem.earlier]
        # Any set shows the opt-out's own term, which is the last. That adds a dimension only the first time.
        if problem.opt_out and not any(contrasts[:, -1].any() for contrasts in known):
            known.append(np.eye(problem.m)[-1:])
        for day in self._days:
            known += [expansions[list(members[1:])] - expansions[members[0]] for members in day.uses]
        if not known:
            return
        _, sizes, axes = np.linalg.svd(np.vstack(known), full_matrices=False)
        for axis in axes[sizes > INDEPENDENT]:
            self._span.include(axis)

    def _open_to(self, day: _Day) -> Bools:
        """Which products (products,) the caps allow in the day's next set."""
        allowed = np.ones(len(self._products), bool)
        places = np.arange(len(allowed))
        if len(self._used.union(self._place_of.values())) >= self._most_products:
            allowed &= np.isin(places, [*self._used, *self._place_of.values()])
        counted = day.products | self._on_every_day
        if len(counted) >= self._most_in_a_day:
            allowed &= np.isin(places, list(counted))
        return allowed

    def _has_work_for(self, day: _Day) -> bool:
        """Whether another set on this day would help. The last day has to do whatever is left."""
        span = self._span
        if span.rank == self._problem.m and not self._waiting:
            return False
        if day is self._days[-1]:
            return True
        if not day.free_sets:
            return False
        allowed = self._open_to(day)
        rest = span.rest[allowed]
        return bool(allowed[self._waiting].any() or np.linalg.norm(rest - rest[0], axis=1).max() > INDEPENDENT)

    def _next_waiting(self, day: _Day) -> int | None:
        """A required product that the day has room for."""
        if not (day.waiting or self._waiting):
            return None
        allowed = self._open_to(day)
        return next((place for place in reversed(self._waiting + day.waiting) if allowed[place]), None)

    def _first_member(self, day: _Day) -> int:
        """Mostly a product in use, since n products that are linked by their sets give n − 1 contrasts."""
        if self._problem.has_control:
            return _CONTROL
        waiting = self._next_waiting(day)
        still_needed = len(self._waiting) + len(day.waiting) + self._problem.m - self._span.rank
        has_products_to_spare = len(self._used) + still_needed <= self._most_products
        if waiting is not None and (not self._used or has_products_to_spare):
            return waiting
        if day.products:
            return int(self._rng.choice(sorted(day.products)))
        if self._used:
            return day.waiting[-1] if day.waiting else int(self._rng.choice(sorted(self._used)))
        return int(self._rng.integers(len(self._products)))

    def _next_set(self, day: _Day) -> Members:
        """A set that takes required products, and then those that add most to the rank."""
        span = self._span
        members = [self._first_member(day)]
        self._serve(day, members[0])
        while len(members) < self._problem.alternatives:
            remainders = span.rest - span.rest[members[0]]
            place = self._next_waiting(day)
            if place is None:
                lengths = np.where(self._open_to(day), np.linalg.norm(remainders, axis=1), -1)
                lengths[members] = -1
                place = pick_long(lengths, self._rng)
            members.append(place)
            self._serve(day, place)
            span.include(remainders[place])
        return tuple(sorted(members))

    def _table(self, day: _Day, days_left: int) -> Ints:
        """The products for the day's random sets: its own, its share of the unused ones, and then other days'."""
        own = sorted(day.products | self._on_every_day)
        self._used.update(own)
        room = self._most_in_a_day - len(own)
        share = ceil((self._most_products - len(self._used)) / days_left)
        unused = self._rng.permutation(np.setdiff1d(np.arange(len(self._products)), list(self._used)))
        borrowed = self._rng.permutation(np.setdiff1d(list(self._used), own))
        added = np.concatenate([unused[:share], borrowed])[:room].astype(int).tolist()
        self._used.update(added)
        return np.array(own + added)

    def _add_random_sets(self, day: _Day, table: Ints, wanted: int) -> None:
        """Add different sets of the products in `table` until the day has `wanted`, or no more can be made."""
        control = (_CONTROL,) if self._problem.has_control else ()
        others = table[len(control) :]
        size = self._problem.alternatives - len(control)
        # Where there are few possible sets, all are listed. Among many, random ones seldom repeat.
        if comb(len(others), size) <= 4 * wanted + 50:
            options = self._rng.permutation(np.array(list(combinations(others, size))))
        else:
            options = np.array([self._rng.choice(others, size, replace=False) for _ in range(2 * wanted + 8)])
        for option in np.sort(options, axis=1).tolist():
            members = (*control, *option)
            if len(day.uses) < wanted and members not in day.uses:
                self._add(day, members)


def _share_out(day: _Day) -> Ints:
    """The day's counts, with the smallest raised until they add up to what its tasters taste."""
    counts = np.array(list(day.uses.values()))
    if not counts.sum() <= day.total_sets <= len(counts) * day.tasters:
        raise _DeadEnd
    while counts.sum() < day.total_sets:
        smallest = np.flatnonzero(counts == counts.min())
        counts[smallest[: day.total_sets - counts.sum()]] += 1
    return counts
