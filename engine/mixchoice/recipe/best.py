"""The recipe with the highest utility, inside the region, on the lab's grid and within the brief."""

from collections.abc import Callable
from itertools import product

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.basis import Basis
from mixchoice.model.allowed import Allowed
from mixchoice.model.climb import climb, coded_ranges, differenced
from mixchoice.model.space import Space

_CANDIDATES = 3000
_SHORTLIST = 300
_APART = 0.3
"""Starts differ by at least this share of some variable's range, so that they may climb different hills."""
_SETTING_REACH = 40
_PENALTY = 1e3
"""Against this, no gain in height makes up for missing the brief."""
_NEARLY_MET = 1e-4

Height = Callable[[Floats], Floats]
"""What is to be made as high as possible (points,), at coded products (points, q + r)."""


class _Goal:
    """A height in units of its `spread`, and the brief that comes before it."""

    def __init__(self, space: Space, height: Height, spread: float, allowed: Allowed | None) -> None:
        self._space, self._height, self._spread = space, height, spread
        self._allowed = allowed if allowed is not None and allowed.conditions else None
        self.limited = self._allowed is not None

    def merit(self, coded: Floats, heights: Floats | None = None) -> Floats:
        """Ranks coded products: first those within the brief by height, and then the others by how near they are."""
        merits = (self._height(coded) if heights is None else heights) / self._spread
        if self._allowed is None:
            return merits
        shortfall = self._allowed.shortfall(self._space.decode(coded))
        return merits - _PENALTY * (shortfall + (shortfall > 0))

    def peak(self, start: Floats) -> Floats:
        """The top of the start's hill within the brief, or else the point that comes nearest to the brief."""
        space, allowed = self._space, self._allowed
        height = differenced(space, lambda coded: self._height(coded) / self._spread)
        if allowed is None:
            return climb(space, start, height)
        nearness = differenced(space, lambda coded: -np.square(allowed.shortfall(space.decode(coded))))
        if nearness.value(start) < 0:
            start = climb(space, start, nearness)
        if nearness.value(start) < -(_NEARLY_MET**2):
            return start
        return climb(space, start, height, differenced(space, lambda coded: allowed.room(space.decode(coded))), 1e-9)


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

    def best(self, coefficients: Floats, starts: int = 8, allowed: Allowed | None = None) -> Floats:
        """The best real product (columns,) for coefficients (size,). Fewer `starts` are quicker.

        It is `allowed`, and an existing product if there is a list. If nothing meets the brief, it is the nearest.
        """
        known = self._expansions @ coefficients, self._grid_expansions @ coefficients
        return self._highest(lambda coded: self._basis.at(coded) @ coefficients, known, starts, allowed)

    def highest(self, height: Height, starts: int = 8, allowed: Allowed | None = None) -> Floats:
        """The same for any other function of coded products."""
        return self._highest(height, (height(self._candidates), height(self._on_grid)), starts, allowed)

    def _highest(self, height: Height, known: tuple[Floats, Floats], starts: int, allowed: Allowed | None) -> Floats:
        """`known` are the heights of the candidates, and of those on the grid."""
        space, grid = self._model.space, self._model.grid
        goal = _Goal(space, height, float(np.ptp(known[0])) or 1.0, allowed)
        if allowed is not None and len(existing := allowed.existing):
            return np.asarray(existing[goal.merit(space.encode(existing)).argmax()])
        peaks = np.array([goal.peak(each) for each in self._starts(goal.merit(self._candidates, known[0]), starts)])
        points = np.vstack([grid.snap(peaks), self._on_grid[goal.merit(self._on_grid, known[1]).argmax()]])
        if not grid.stepped and not goal.limited:
            points = points[[goal.merit(points).argmax()]]
        tops = np.array([self._walk(point, goal) for point in np.unique(points, axis=0)])
        return grid.real(tops[goal.merit(tops).argmax()])

    def _starts(self, utilities: Floats, count: int) -> list[Floats]:
        left = self._candidates[np.argsort(-utilities, kind="stable")[:_SHORTLIST]]
        starts: list[Floats] = []
        while len(left) and len(starts) < count:
            starts.append(left[0])
            left = left[(np.abs(left - left[0]) > _APART * self._ranges).any(axis=1)]
        return starts

    def _walk(self, point: Floats, goal: _Goal) -> Floats:
        """Move to the best neighbour on the grid until none is better."""
        # Along a slanting limit, a fine grid has no end of tiny gains.
        least_gain = 1e-6 if goal.limited else 1e-9
        while True:
            neighbours = self._neighbours(point)
            gains = goal.merit(neighbours) - goal.merit(point[None])
            if gains.max() < least_gain:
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
