"""Coordinate exchange: visit each set in turn, and put a better one in its place."""

from collections.abc import Iterable

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.search.arrays.layout import Layout, keys
from mixchoice.search.criterion.objective import Objective
from mixchoice.search.criterion.updates import Inverses
from mixchoice.search.local.moves import Moves
from mixchoice.search.rules.ledger import Ledger, offending

_LEAST_GAIN = 3e-6
_UPDATES_BETWEEN_REFRESHES = 40


class Exchange:
    """A design under exchange. Columns that `on_grid` (q + r,) marks stay on their grid."""

    def __init__(self, objective: Objective, layout: Layout, on_grid: Bools, rng: np.random.Generator) -> None:
        self._objective, self._problem, self._rng = objective, objective.problem, rng
        self._moves = Moves(self._problem, on_grid, rng)
        self._layout = layout = layout.merged()
        self._ledger = Ledger(self._problem, layout)
        self._updates = 0
        self._take_stock()
        self._refresh()

    @property
    def layout(self) -> Layout:
        return self._layout.merged()

    @property
    def value(self) -> float:
        return self._inverses.value

    def sweep(self, most: int | None = None) -> None:
        """Visit every set, or `most` of them, in random order."""
        self._layout = self.layout
        for index in self._rng.permutation(len(self._layout.counts))[:most]:
            for amount in self._amounts(int(self._layout.counts[index])):
                if amount <= self._layout.counts[index]:
                    self.visit(index, amount)

    def repair(self) -> None:
        """Replace each set that breaks a rule on repeats, even by a worse one."""
        self._layout = self.layout
        for index in np.flatnonzero(offending(self._problem, self._layout)):
            for _ in range(self._layout.counts[index]):
                if not self.visit(int(index), 1, only_if_barred=True):
                    break

    def visit(self, index: int, amount: int, only_if_barred: bool = False) -> bool:
        """Look for a better set in place of `amount` uses of one. Returns whether the design changed."""
        old = self._layout.points[index]
        self._ledger.enter(old[None], [-amount])
        barred = not self._ledger.allows(old[None], amount)[0]
        changed = False
        if barred or not only_if_barred:
            without = self._inverses.plus(self._problem.offered(old), -amount)
            if not without.exact and self._objective.dtype is np.float32:
                self._refresh(single=False)
                without = self._inverses.plus(self._problem.offered(old), -amount)
            contest = _Contest(without, self._ledger, old, amount, barred)
            self._propose(contest)
            changed = contest.best is not old and self._replace(index, contest, barred)
        self._ledger.enter((contest.best if changed else old)[None], [amount])
        return changed

    def _propose(self, contest: "_Contest") -> None:
        problem, moves = self._problem, self._moves
        whole = [moves.copies(self._layout.points)]
        if self._stock:
            whole.append(moves.regrouped(contest.best, self._products))
        for place in moves.movable:
            origin = moves.with_recipe(contest.best, place)
            others = [*whole, *(moves.borrowed(origin, place, *each) for each in self._stock)]
            whole = []
            if len(problem.benchmarks) or len(problem.candidates):
                others.append(moves.ready_made(origin, place))
            if len(problem.candidates) or not self._ledger.has_room_for_product:
                contest.offer(np.concatenate(others))
                continue
            scan = moves.scan(origin, place)
            gains = contest.offer(np.concatenate([scan.sets, *others]))[: len(scan.sets)]
            if gains.max(initial=0) > 0:
                contest.offer(moves.refine(scan, gains))

    def _replace(self, index: int, contest: "_Contest", forced: bool) -> bool:
        counts = np.append(self._layout.counts, contest.amount)
        counts[index] -= contest.amount
        layout = Layout(np.concatenate([self._layout.points, contest.best[None]]), counts)
        if contest.without.exact and self._updates < _UPDATES_BETWEEN_REFRESHES:
            inverses, updates = (
                contest.without.plus(self._problem.offered(contest.best), contest.amount),
                self._updates + 1,
            )
        else:
            inverses, updates = self._invert(layout), 0
        if not (forced or inverses.value < self.value):
            return False
        self._layout, self._inverses, self._updates = layout, inverses, updates
        self._take_stock()
        return True

    def _amounts(self, count: int) -> Iterable[int]:
        """How many uses of a set to move at a time. Moving all of them is what frees a place under a cap on sets."""
        amounts = {max(1, count // 16), int(count ** self._rng.random() ** 0.5)}
        if len(self._layout.counts) >= self._problem.max_sets or self._rng.random() < 0.5:
            amounts.add(count)
        return sorted(amounts, reverse=True)

    def _take_stock(self) -> None:
        """List the products in use, and for each cap one product with each value in use."""
        if not self._problem.caps:
            self._stock: list[tuple[Floats, slice]] = []
            return
        slots = self._layout.points[self._layout.counts > 0].reshape(-1, self._layout.points.shape[-1])
        self._products = slots[np.unique(keys(slots), return_index=True)[1]]
        recipes = self._products[self._problem.benchmark_numbers(self._products) < 0]
        # A product that exists can only be had whole.
        parts = [slice(None)] if len(self._problem.candidates) else [cap.columns for cap in self._problem.caps]
        self._stock = [(recipes[np.unique(keys(recipes, part), return_index=True)[1]], part) for part in parts]

    def _refresh(self, single: bool = True) -> None:
        self._objective.dtype = np.float64
        if single:
            self._objective.choose_precision(self._problem.offered(self._layout.points), self._layout.counts)
        self._inverses, self._updates = self._invert(self._layout), 0

    def _invert(self, layout: Layout) -> Inverses:
        used = layout.counts > 0
        return Inverses.of(self._objective, self._problem.offered(layout.points[used]), layout.counts[used])


class _Contest:
    """The best set so far to add `amount` times to a design that is `without` the old one."""

    def __init__(self, without: Inverses, ledger: Ledger, old: Floats, amount: int, barred: bool) -> None:
        self.without, self.best, self.amount = without, old, amount
        self._ledger, self._barred = ledger, barred

    def offer(self, candidates: Floats) -> Floats:
        """Take the best candidate (candidates, alternatives, q + r) if it wins. Returns each one's relative gain."""
        problem, gains = self.without.objective.problem, np.full(len(candidates), -np.inf)
        # Without caps hardly any candidate breaks a rule, so it is quicker to ask about the winner first.
        allowed = self._ledger.allows(candidates, self.amount) if problem.caps else slice(None)
        field = np.concatenate([candidates[allowed], self.best[None]])
        scores = np.log(np.minimum(self.without.scores(problem.offered(field), self.amount), 1e300))
        gains[allowed] = (scores.max() + 1 if self._barred else scores[-1]) - scores[:-1]
        if gains.max(initial=0) <= _LEAST_GAIN:
            return gains
        if not problem.caps and not self._ledger.allows(candidates[gains.argmax(), None], self.amount)[0]:
            gains[~self._ledger.allows(candidates, self.amount)] = -np.inf
        if gains.max() > _LEAST_GAIN:
            self.best, self._barred = candidates[gains.argmax()], False
        return gains
