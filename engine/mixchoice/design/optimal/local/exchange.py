"""Coordinate exchange: visit each set in turn, and put a better one in its place."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.design.optimal.arrays.layout import WHOLE, Layout, first_of_each, keys
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.criterion.updates import Inverses
from mixchoice.design.optimal.local.gauge import unseen
from mixchoice.design.optimal.local.jumps import other_mixtures, other_settings
from mixchoice.design.optimal.local.moves import Moves
from mixchoice.design.optimal.rules.ledger import Ledger, offending

_LEAST_GAIN = 3e-6
"""A smaller relative gain may be no more than rounding."""
_UPDATES_BETWEEN_REFRESHES = 40
"""After so many updates M⁻¹ is worked out afresh, before their errors add up."""
_SMALL_SHARE = 16
"""The smallest move takes one in so many of a set's uses."""
_HOPELESS = 1e300
"""Stands for an infinite criterion, so that gains can still be worked out."""


class _Stock(NamedTuple):
    """What a new set can be made from without going over a cap.

    `donors` has, for each cap, one product with each value in use, and the columns that hold the value.
    """

    products: Floats
    donors: list[tuple[Floats, slice]]


class Exchange:
    """A design under exchange. Columns that `on_grid` (q + r,) marks stay on their grid."""

    def __init__(self, objective: Objective, layout: Layout, on_grid: Bools, rng: np.random.Generator) -> None:
        self._objective = objective
        self._problem = objective.problem
        self._rng = rng
        self._moves = Moves(self._problem, on_grid, rng)
        self._layout = layout.merged()
        self._ledger = Ledger(self._problem, self._layout)
        self._stocks: dict[int, _Stock] = {}
        self._updates = 0
        self._refresh()

    @property
    def layout(self) -> Layout:
        return self._layout.merged()

    @property
    def value(self) -> float:
        return self._inverses.value

    def sweep(self, most: int | None = None, show: Callable[[Layout], None] = unseen) -> None:
        """Visit every set, or `most` of them, in random order."""
        self._layout = self.layout
        for index in self._rng.permutation(len(self._layout.counts))[:most]:
            for amount in self._amounts(int(self._layout.counts[index])):
                if amount <= self._layout.counts[index]:
                    self.visit(index, amount)
            show(self._layout)

    def repair(self) -> None:
        """Replace each set that breaks a rule on repeats, even by a worse one."""
        self._layout = self.layout
        for index in np.flatnonzero(offending(self._problem, self._layout)):
            for _ in range(self._layout.counts[index]):
                if not self.visit(int(index), 1, only_if_barred=True):
                    break

    def visit(self, index: int, amount: int, only_if_barred: bool = False) -> bool:
        """Look for a better set in place of `amount` uses of one, on the same day. Returns whether one was found.

        A set is *barred* if the rules would not let it back in. Then any set that they allow is better.
        """
        old = self._layout.points[index]
        day = int(self._layout.days[index])
        self._ledger.enter(old[None], [-amount], day)
        barred = not self._ledger.allows(old[None], amount, day)[0]
        kept = old
        if barred or not only_if_barred:
            contest = _Contest(self._without(old, amount), self._ledger, old, amount, day, barred)
            self._propose(contest)
            if contest.best is not old and self._replace(index, contest, barred):
                kept = contest.best
        self._ledger.enter(kept[None], [amount], day)
        return kept is not old

    def _without(self, choice_set: Floats, amount: int) -> Inverses:
        """The inverses less some uses of a set, in double precision if single proves too coarse for that."""
        expansions = self._problem.offered(choice_set)
        without = self._inverses.plus(expansions, -amount)
        if without.exact or self._objective.dtype is not np.float32:
            return without
        self._refresh(single=False)
        return self._inverses.plus(expansions, -amount)

    def _propose(self, contest: "_Contest") -> None:
        """Offer whole sets, and then for each place in turn other products in the best set so far."""
        problem, moves = self._problem, self._moves
        stock = self._stock(contest.day) if problem.caps else None
        whole_sets = [moves.copies(self._layout.points[self._within_reach(contest.day)])]
        if stock:
            whole_sets.append(moves.regrouped(contest.best, stock.products))
        for place in moves.movable:
            origin = moves.with_recipe(contest.best, place)
            offers, whole_sets = whole_sets, []
            if stock:
                offers += [moves.borrowed(origin, place, *each) for each in stock.donors]
            if len(problem.benchmarks) or len(problem.candidates):
                offers.append(moves.ready_made(origin, place))
            if len(problem.candidates) or not self._ledger.has_room_for_product(contest.day):
                contest.offer(np.concatenate(offers))
                continue
            if problem.linked.any():
                offers.append(moves.borrowed(origin, place, other_settings(problem, origin[place], self._rng), WHOLE))
            self._scan(contest, origin, place, offers)
            if len(problem.region.pieces) > 1:
                self._try_another_piece(contest, moves.with_recipe(contest.best, place), place)

    def _scan(self, contest: "_Contest", origin: Floats, place: int, offers: list[Floats]) -> None:
        """Offer the sets along the lines through one alternative, with other `offers`, and then look more closely."""
        scan = self._moves.scan(origin, place)
        gains = contest.offer(np.concatenate([scan.sets, *offers]))[: len(scan.sets)]
        if gains.max(initial=0) > 0:
            contest.offer(self._moves.refine(scan, gains))

    def _try_another_piece(self, contest: "_Contest", origin: Floats, place: int) -> None:
        """The best jump gets a scan even if it loses, since the set that it must beat has had many."""
        jumps = self._moves.borrowed(origin, place, other_mixtures(self._problem, origin[place], self._rng), WHOLE)
        if len(jumps):
            self._scan(contest, jumps[contest.offer(jumps).argmax()], place, [])

    def _replace(self, index: int, contest: "_Contest", forced: bool) -> bool:
        """Put the contest's winner into the design, if that is `forced` or the criterion really falls."""
        layout = Layout.joined([self._layout, contest.winner])
        layout.counts[index] -= contest.amount
        if contest.without.exact and self._updates < _UPDATES_BETWEEN_REFRESHES:
            inverses = contest.without.plus(self._problem.offered(contest.best), contest.amount)
            updates = self._updates + 1
        else:
            inverses = self._invert(layout)
            updates = 0
        if not (forced or inverses.value < self.value):
            return False
        self._layout, self._inverses, self._updates = layout, inverses, updates
        self._stocks.clear()
        return True

    def _amounts(self, count: int) -> list[int]:
        """How many uses of a set to move at a time. Moving all of them is what frees a place under a cap on sets."""
        few = max(1, count // _SMALL_SHARE)
        some = int(count ** (self._rng.random() ** 0.5))
        amounts = {few, some}
        if len(self._layout.counts) >= self._problem.max_sets or self._rng.random() < 0.5:
            amounts.add(count)
        return sorted(amounts, reverse=True)

    def _within_reach(self, day: int) -> Bools:
        """The sets whose products a day can count on: its own under a daily cap, and otherwise all."""
        return (self._layout.days == day) | (self._problem.daily_cap is None)

    def _stock(self, day: int) -> _Stock:
        if day not in self._stocks:
            problem, used = self._problem, self._layout.counts > 0
            everywhere = _different(self._layout.only(used).slots, WHOLE)
            today = everywhere
            if problem.daily_cap:
                today = _different(self._layout.only(used & self._within_reach(day)).slots, WHOLE)
            sources = [(today if cap.daily else everywhere, cap.columns) for cap in problem.caps]
            if len(problem.candidates):
                # A product that exists can only be had whole.
                sources = [(today, WHOLE)]
            donors = [
                (_different(each[~problem.benchmarks.among(each)], columns), columns) for each, columns in sources
            ]
            self._stocks[day] = _Stock(today, donors)
        return self._stocks[day]

    def _refresh(self, single: bool = True) -> None:
        """Work out the inverses afresh, in single precision if that is allowed and safe."""
        self._objective.dtype = np.float64
        if single:
            self._objective.choose_precision(self._problem.offered(self._layout.points), self._layout.counts)
        self._inverses = self._invert(self._layout)
        self._updates = 0

    def _invert(self, layout: Layout) -> Inverses:
        used = layout.only(layout.counts > 0)
        return Inverses.of(self._objective, self._problem.offered(used.points), used.counts)


def _different(products: Floats, columns: slice) -> Floats:
    """One of the products for each value that they have in `columns`."""
    return products[first_of_each(keys(products, columns))]


class _Contest:
    """The best set so far to add `amount` times, on a `day`, to a design that is `without` the old one."""

    def __init__(self, without: Inverses, ledger: Ledger, old: Floats, amount: int, day: int, barred: bool) -> None:
        self.without = without
        self.best = old
        self.amount = amount
        self.day = day
        self._ledger = ledger
        self._barred = barred

    @property
    def winner(self) -> Layout:
        return Layout(self.best[None], np.array([self.amount]), np.array([self.day]))

    def offer(self, candidates: Floats) -> Floats:
        """Take the best candidate (candidates, alternatives, q + r) if it wins. Returns each one's relative gain."""
        problem = self.without.objective.problem
        # Where hardly any candidate breaks a rule, it is quicker to score all and ask about the winner.
        many_break_rules = bool(problem.caps) or problem.linked.any()
        scored = self._allows(candidates) if many_break_rules else slice(None)
        rivals = np.concatenate([candidates[scored], self.best[None]])
        scores = np.log(np.minimum(self.without.scores(problem.offered(rivals), self.amount), _HOPELESS))
        to_beat = scores.max() + 1 if self._barred else scores[-1]
        gains = np.full(len(candidates), -np.inf)
        gains[scored] = to_beat - scores[:-1]
        if gains.max(initial=0) <= _LEAST_GAIN:
            return gains
        if not many_break_rules and not self._allows(candidates[gains.argmax(), None])[0]:
            gains[~self._allows(candidates)] = -np.inf
        if gains.max() > _LEAST_GAIN:
            self.best = candidates[gains.argmax()]
            self._barred = False
        return gains

    def _allows(self, candidates: Floats) -> Bools:
        return self._ledger.allows(candidates, self.amount, self.day)
