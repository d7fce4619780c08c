"""The recipe with the highest utility, inside the region, on the lab's grid and within the brief."""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.basis import Basis
from mixchoice.model.allowed import Allowed
from mixchoice.model.climb import climb, coded_ranges, differenced
from mixchoice.model.piece_grid import PieceGrid
from mixchoice.model.space import Space

_CANDIDATES = 3000
_SHORTLIST = 300
_APART = 0.3
"""Starts differ by at least this share of some variable's range, so that they may climb different hills."""
_PIECES = 6
"""So many of the most promising pieces each get a start, however few starts are asked for."""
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
    to their peak in their own piece of the region, and from there to the best grid point nearby.
    """

    def __init__(self, basis: Basis) -> None:
        self._basis, self._model = basis, basis.model
        model = basis.model
        region, q, r = model.space.region, model.space.q, model.space.r
        rng = np.random.default_rng(0)
        ends = region.edge_ends(_CANDIDATES // 3, rng)
        mixtures = np.vstack([ends[0], ends.mean(axis=0), region.sample(_CANDIDATES // 3, rng)])
        settings = outer_settings(model.space, len(mixtures), rng)
        corners = np.array(list(product((-1.0, 1.0), repeat=r))).reshape(2**r, r)
        vertices = region.vertices[:: len(region.vertices) * len(corners) // _CANDIDATES + 1]
        corner_products = _combine(vertices, model.space.settings.pulled_in(corners))
        self._candidates = np.unique(np.vstack([np.hstack([mixtures, settings]), corner_products]), axis=0)
        self._expansions = basis.at(self._candidates)
        self._pieces = model.space.piece_of(self._candidates)
        self._ranges = coded_ranges(model.space)

        pool = model.grid.mixtures.pool
        self._on_grid = model.grid.snap(
            np.hstack([np.resize(pool[:: len(pool) // len(settings) + 1], (len(settings), q)), settings])
        )
        self._grid_expansions = basis.at(self._on_grid)
        self._moves = cache(_mixture_moves)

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
        ranked = np.argsort(-utilities, kind="stable")
        left = ranked[:_SHORTLIST]
        starts: list[int] = []
        while len(left) and len(starts) < count:
            starts.append(left[0])
            gaps = np.abs(self._candidates[left] - self._candidates[left[0]])
            left = left[(gaps > _APART * self._ranges).any(axis=1)]
        # No climb leaves its piece, so the best of each piece starts one.
        leaders = ranked[np.sort(np.unique(self._pieces[ranked], return_index=True)[1])]
        return list(self._candidates[list(dict.fromkeys([*starts, *leaders[: max(count, _PIECES)]]))])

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

        own = self._model.grid.mixtures.around(mixture)

        def mixtures(moves: Floats) -> Floats:
            return (mixture + moves)[own.piece.within_walls(mixture + moves, 1e-10)]

        def changed_settings(reach: int) -> Floats:
            rows = [settings[None]]
            for index, grid in enumerate(self._model.grid.settings):
                values = grid.around(settings[index], reach)
                rows.append(np.where(np.arange(space.r) == index, values[:, None], settings))
            changed = np.vstack(rows)
            return self._model.grid.snap_settings(changed) if space.settings.linked.any() else changed

        return np.vstack(
            [
                _combine(mixtures(self._moves(own)), settings[None]),
                _combine(mixture[None], changed_settings(_SETTING_REACH)),
                _combine(mixtures(np.vstack([np.zeros(space.q), own.trades])), changed_settings(1)),
            ]
        )


def _mixture_moves(grid: PieceGrid) -> Floats:
    """The moves (moves, q) that a walk tries within one piece: none, one trade, two trades, and long strides."""
    q = len(grid.axes)
    trades = np.vstack([np.zeros(q), grid.trades])
    # Two trades at once can follow a constraint that blocks either of them alone.
    doubles = np.unique((trades[:, None] + trades).reshape(-1, q), axis=0)
    strides = 2.0 ** np.arange(2, max(np.log2(1 / grid.spacing), 2))
    return np.vstack([doubles, (strides[:, None, None] * grid.trades).reshape(-1, q)])


def outer_settings(space: Space, count: int, rng: np.random.Generator) -> Floats:
    """Coded settings (count, r), of which half are at an end of their range. Every category is as likely."""
    cube = rng.random((count, space.r))
    return space.settings.pulled_in(np.where(space.categories > 0, space.settings.place(cube), 4 * cube - 2))


def _combine(mixtures: Floats, settings: Floats) -> Floats:
    """Every mixture with every row of settings."""
    return np.hstack([np.repeat(mixtures, len(settings), axis=0), np.tile(settings, (len(mixtures), 1))])
