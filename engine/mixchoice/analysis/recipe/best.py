"""The recipe with the highest utility, inside the region and on the lab's grid."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from mixchoice.analysis.posterior.basis import Basis
from mixchoice.arrays import Bools, Floats
from mixchoice.model.climb import Smooth, climb, coded_ranges
from mixchoice.model.space import Space

_CANDIDATES = 3000
_SHORTLIST = 300
_APART = 0.3
"""Starts differ by at least this share of some variable's range, so that they may climb different hills."""
_SETTING_REACH = 40


class Optimiser:
    """Finds the best product for any coefficients of one basis. Build it once for a whole simulation.

    A utility can have several peaks, most of them in corners. So the best few of many fixed candidates are each taken
    to their peak in the continuous region, and from there to the best grid point nearby.
    """

    def __init__(self, basis: Basis) -> None:
        self._basis, self._model = basis, basis.model
        model = basis.model
        region, q, r = model.space.region, model.space.q, model.space.r
        rng = np.random.default_rng(0)
        vertices = region.vertices
        ends = vertices[rng.integers(len(vertices), size=(2, _CANDIDATES // 3))]
        mixtures = np.vstack([ends[0], ends.mean(axis=0), region.sample(_CANDIDATES // 3, rng)])
        settings = outer_settings(model.space, len(mixtures), rng)
        corners = np.array(list(product((-1.0, 1.0), repeat=r))).reshape(2**r, r)
        corner_products = _combine(vertices[: _CANDIDATES // len(corners)], corners)
        self._candidates = np.unique(np.vstack([np.hstack([mixtures, settings]), corner_products]), axis=0)
        self._expansions = basis.at(self._candidates)
        self._ranges = coded_ranges(model.space)

        pool = model.grid.mixtures.pool
        self._on_grid = model.grid.snap(np.hstack([np.resize(pool, (len(settings), q)), settings]))
        self._grid_expansions = basis.at(self._on_grid)

        spacing, trades = model.grid.mixtures.spacing, model.grid.mixtures.trades
        self._trades = np.vstack([np.zeros(q), trades])
        # Two trades at once can follow a constraint that blocks either of them alone.
        doubles = np.unique((self._trades[:, None] + self._trades).reshape(-1, q), axis=0)
        strides = 2.0 ** np.arange(2, max(np.log2(1 / spacing), 2))
        self._mixture_moves = np.vstack([doubles, (strides[:, None, None] * trades).reshape(-1, q)])

    def best(self, coefficients: Floats, starts: int = 8) -> Floats:
        """The best real product (columns,) for coefficients (size,). Fewer `starts` are quicker."""
        grid = self._model.grid
        utilities = self._expansions @ coefficients
        if spread := float(np.ptp(utilities)):
            coefficients = coefficients / spread
        utility = self._basis.smooth(lambda values: values @ coefficients)
        peaks = np.array([climb(self._model.space, start, utility) for start in self._starts(utilities, starts)])
        points = np.vstack([grid.snap(peaks), self._on_grid[(self._grid_expansions @ coefficients).argmax()]])
        if not grid.stepped:
            points = points[[self._utility(points, coefficients).argmax()]]
        tops = np.array([self._walk(point, coefficients) for point in np.unique(points, axis=0)])
        return grid.real(tops[self._utility(tops, coefficients).argmax()])

    def within(self, coefficients: Floats, prices: Floats, budgets: Floats, known: Floats) -> Floats:
        """The best real product (budgets, columns) that costs no more than each budget, by `prices` (ingredients,).

        `known` real products (products, columns) are tried too, and the first must be within every budget.
        """
        space, found = self._model.space, []
        utility = self._basis.smooth(lambda values: values @ coefficients)
        points = np.vstack([space.encode(known), self._on_grid])
        utilities = np.concatenate([self._basis.of(known), self._grid_expansions]) @ coefficients

        def cost(coded: Floats) -> Floats:
            return space.region.to_true(coded[..., : space.q]) @ prices

        slope = np.pad(space.region.scale * prices[space.region.free], (0, space.r)) / prices.max()
        for budget in budgets + 1e-9 * prices.max():
            start = points[np.where(cost(points) <= budget, utilities, -np.inf).argmax()]
            room = Smooth(partial(lambda most, point: (most - cost(point)) / prices.max(), budget), lambda _: -slope)
            peak = climb(space, start, utility, room, 1e-8)
            options = self._model.grid.snap(peak + np.linspace(0, 1, 12)[:, None] ** 2 * (start - peak))
            options = np.vstack([start, options[cost(options) <= budget]])
            top = options[self._utility(options, coefficients).argmax()]
            found.append(self._walk(top, coefficients, partial(lambda most, each: cost(each) <= most, budget)))
        return self._model.grid.real(np.array(found))

    def _utility(self, coded: Floats, coefficients: Floats) -> Floats:
        return self._basis.at(coded) @ coefficients

    def _starts(self, utilities: Floats, count: int) -> list[Floats]:
        left = self._candidates[np.argsort(-utilities, kind="stable")[:_SHORTLIST]]
        starts: list[Floats] = []
        while len(left) and len(starts) < count:
            starts.append(left[0])
            left = left[(np.abs(left - left[0]) > _APART * self._ranges).any(axis=1)]
        return starts

    def _walk(self, point: Floats, coefficients: Floats, allowed: Callable[[Floats], Bools] | None = None) -> Floats:
        """Move to the best neighbour on the grid until none is better."""
        while True:
            neighbours = self._neighbours(point)
            gains = self._utility(neighbours, coefficients) - self._utility(point, coefficients)
            if allowed:
                gains[~allowed(neighbours)] = 0
            if gains.max() < (1e-6 if allowed else 1e-9):
                return point
            point = neighbours[gains.argmax()]

    def _neighbours(self, point: Floats) -> Floats:
        space = self._model.space
        mixture, settings = point[: space.q], point[space.q :]

        def mixtures(moves: Floats) -> Floats:
            return (mixture + moves)[space.region.contains(mixture + moves, 1e-10)]

        def changed_settings(reach: int) -> Floats:
            rows = [settings[None]]
            for index, grid in enumerate(self._model.grid.settings):
                values = grid.around(settings[index], reach)
                rows.append(np.where(np.arange(space.r) == index, values[:, None], settings))
            return np.vstack(rows)

        return np.vstack(
            [
                _combine(mixtures(self._mixture_moves), settings[None]),
                _combine(mixture[None], changed_settings(_SETTING_REACH)),
                _combine(mixtures(self._trades), changed_settings(1)),
            ]
        )


def outer_settings(space: Space, count: int, rng: np.random.Generator) -> Floats:
    """Coded settings (count, r), of which half are at an end of their range. Every category is as likely."""
    cube = rng.random((count, space.r))
    return np.where(space.categories > 0, space.place_settings(cube), (4 * cube - 2).clip(-1, 1))


def _combine(mixtures: Floats, settings: Floats) -> Floats:
    """Every mixture with every row of settings."""
    return np.hstack([np.repeat(mixtures, len(settings), axis=0), np.tile(settings, (len(mixtures), 1))])
