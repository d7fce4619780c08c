"""Candidates to stand in place of one choice set."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.limits import MAX_BENCHMARKS
from mixchoice.model.piece_grid import PieceGrid

_INNER = np.arange(4) / 4
"""Where a line is tried between its walls, as shares of its length. All are shifted by one random amount."""
_REFINED = (np.arange(8) + 0.5) / 8
"""Where it is tried again, between the neighbours of the best of those."""
_NEAREST, _NEAR_RANGE = 0.02, 4
"""A line is also tried close to the origin, at between 2 and 8 % of its length."""
_NO_ROOM, _PARALLEL = 1e9, 1e-9
_EITHER_SIDE = np.array([-1.0, 1.0])
_MOST_TRADES = 10
_MOST_BORROWED = 40


@dataclass(frozen=True, eq=False)
class Scan:
    """Sets along straight lines through one: origin + step · direction.

    `directions` is (segments, alternatives, q + r), `parts` (segments,) is 0 for a line of mixtures and otherwise the
    column of a setting, `steps` is (segments, points) and `sets` is (segments · points, alternatives, q + r).
    """

    origin: Floats
    directions: Floats
    parts: Ints
    steps: Floats
    sets: Floats


class _PieceLines:
    """The lines that keep a product within one piece of the region, and the walls that end them.

    `trades` (trades, q + r) move from one ingredient to another, and on the grid each is the least such move.
    `projector` (q, q) takes out of a move whatever would leave the piece, such as some of an absent ingredient.
    """

    def __init__(self, problem: Problem, grid: PieceGrid, on_grid: bool) -> None:
        q, piece, axes = problem.q, grid.piece, np.eye(problem.q + problem.r)
        self.projector = piece.directions.T @ piece.directions
        if on_grid:
            gains, loses = np.nonzero(np.triu(grid.tradable, 1))
            trades = grid.trade_sizes[gains, loses, None] * (grid.axes[gains] - grid.axes[loses])
        else:
            gains, loses = np.nonzero(np.triu(np.outer(piece.moving, piece.moving), 1))
            trades = self.projector[gains] - self.projector[loses]
        self.trades = trades @ axes[:q]
        self.normals = np.vstack([piece.normals @ axes[:q], axes[q:], -axes[q:]]).T
        self.offsets = np.concatenate([piece.offsets, np.ones(2 * problem.r)])

    def room(self, origin: Floats, directions: Floats) -> tuple[Bools, Floats, Floats]:
        """Which lines have any room, and for those the lowest and highest steps (lines, 1) that stay in the piece."""
        approach = directions @ self.normals
        approach[np.abs(approach) < _PARALLEL * np.abs(directions).max(axis=2, keepdims=True)] = 0
        gaps = np.maximum(self.offsets - origin @ self.normals, 1e-14)
        # A wall is met after a step of 1 / nearness, so the nearest walls have the most extreme values.
        nearness = approach / gaps
        back = nearness.min(axis=(1, 2), initial=0)[:, None]
        ahead = nearness.max(axis=(1, 2), initial=0)[:, None]
        # A line may be walled in on both sides, and the Cox direction of a pure ingredient has no length.
        lengths = np.abs(directions).max(axis=(1, 2))[:, None]
        useful = ((np.minimum(-back, ahead) < _NO_ROOM * lengths) & (back < 0) & (ahead > 0) & (lengths > 1e-12))[:, 0]
        return useful, 1 / back[useful], 1 / ahead[useful]


class Moves:
    """Makes candidate sets. Those columns that `on_grid` (q + r,) marks stay on their grid."""

    def __init__(self, problem: Problem, on_grid: Bools, rng: np.random.Generator) -> None:
        self._problem, self._rng, self._q = problem, rng, problem.q
        q = problem.q
        self._mixtures_on_grid = bool(on_grid[0])
        self._gridded = [(column, grid) for column, grid in enumerate(problem.grid.settings, q) if on_grid[column]]
        self._axes = np.eye(q + problem.r)
        self._trade_count = _MOST_TRADES if on_grid[0] else q if problem.region.is_cut else q // 2
        self._lines: dict[int, _PieceLines] = {}
        self.movable = range(problem.has_control, problem.alternatives)

    def scan(self, origin: Floats, place: int) -> Scan:
        """Sets along every line that moves the alternative at `place`, from wall to wall and close to where it is.

        The lines are Cox directions, trades of two ingredients, and each setting, all within the alternative's piece.
        A grid of mixtures allows only trades. With the last place come the lines that move the alternatives together.
        """
        pieces = self._problem.region.piece_of(origin[:, : self._q])
        lines = self._lines_in(int(pieces[place]))
        directions = self._directions(lines, origin, place)
        directions[:, pieces != pieces[place], : self._q] = 0
        useful, low, high = lines.room(origin, directions)
        directions = directions[useful]
        parts = np.abs(directions[:, place]).argmax(axis=1)
        parts[parts < self._q] = 0

        chance = self._rng.random((len(low), 2))
        near = _NEAREST * _NEAR_RANGE ** chance[:, :1] * (high - low)
        if self._mixtures_on_grid:
            near[parts == 0] = 1
        inner = low + (_INNER + chance[:, 1:] / len(_INNER)) * (high - low)
        steps = np.concatenate([low, high, inner, np.minimum(np.maximum(near * _EITHER_SIDE, low), high)], axis=1)
        return Scan(origin, directions, parts, steps, self._along(origin, directions, parts, steps))

    def refine(self, scan: Scan, gains: Floats) -> Floats:
        """Sets close to the best of a scan, and sets that add to it the best move of each other part.

        `gains` (segments · points,) is what each scanned set takes off the criterion.
        """
        segment, point = divmod(int(gains.argmax()), scan.steps.shape[1])
        known, step = [0.0, *scan.steps[segment].tolist()], scan.steps[segment, point]
        low = max((each for each in known if each < step), default=step)
        high = min((each for each in known if each > step), default=step)
        line = slice(segment, segment + 1)
        sets = self._along(scan.origin, scan.directions[line], scan.parts[line], low + (high - low) * _REFINED[None])

        combined, done = [scan.sets[gains.argmax()]], {scan.parts[segment]}
        by_segment = gains.reshape(scan.steps.shape)
        for other in np.argsort(-by_segment.max(axis=1)):
            if scan.parts[other] not in done and by_segment[other].max() > 0:
                done.add(scan.parts[other])
                moved = scan.sets[other * scan.steps.shape[1] + by_segment[other].argmax()]
                combined.append(np.where(moved != scan.origin, moved, combined[-1]))
        return np.concatenate([sets, combined])

    def borrowed(self, origin: Floats, place: int, products: Floats, columns: slice) -> Floats:
        """Sets in which the alternative at `place` takes `columns` from one of `products` (products, q + r)."""
        products = self._some(products, _MOST_BORROWED)
        candidates = np.repeat(origin[None], len(products), axis=0)
        candidates[:, place, columns] = products[:, columns]
        return candidates

    def ready_made(self, origin: Floats, place: int) -> Floats:
        """Sets with a benchmark at `place`, or with one of the products that exist."""
        options = np.vstack(
            [self._problem.benchmarks.points, self._some(self._problem.candidates, _MOST_BORROWED - MAX_BENCHMARKS)]
        )
        return self.borrowed(origin, place, options, slice(None))

    def with_recipe(self, origin: Floats, place: int) -> Floats:
        """The set, with a random product in place of a benchmark at `place`: there is no line through a benchmark."""
        if not self._problem.benchmarks.among(origin[place]):
            return origin
        return self.borrowed(origin, place, self._problem.random_products(1, self._rng), slice(None))[0]

    def copies(self, sets: Floats) -> Floats:
        """Some of the design's other sets."""
        return self._some(sets, _MOST_BORROWED // 2)

    def regrouped(self, origin: Floats, products: Floats) -> Floats:
        """Sets drawn at random from `products` (products, q + r)."""
        drawn = np.repeat(origin[None], _MOST_BORROWED, axis=0)
        drawn[:, self.movable] = products[self._rng.integers(len(products), size=(len(drawn), len(self.movable)))]
        return drawn

    def _lines_in(self, piece: int) -> _PieceLines:
        if piece not in self._lines:
            grid = self._problem.grid.mixtures.pieces[piece]
            self._lines[piece] = _PieceLines(self._problem, grid, self._mixtures_on_grid)
        return self._lines[piece]

    def _some(self, rows: Floats, most: int) -> Floats:
        return rows if len(rows) <= most else rows[self._rng.permutation(len(rows))[:most]]

    def _directions(self, lines: _PieceLines, origin: Floats, place: int) -> Floats:
        q = self._q
        alone = together = np.concatenate([self._some(lines.trades, self._trade_count), self._axes[q:]])
        if not self._mixtures_on_grid:
            cox = (np.eye(q) - origin[place, :q]) @ lines.projector @ self._axes[:q]
            alone, together = np.concatenate([cox, alone]), self._axes[q:]
        if place != self.movable[-1] or len(self.movable) == 1:
            together = together[:0]
        directions = np.zeros((len(alone) + len(together), *origin.shape))
        directions[: len(alone), place] = alone
        directions[len(alone) :, self.movable.start :] = together[:, None]
        directions[:, self._problem.benchmarks.among(origin)] = 0
        return directions

    def _along(self, origin: Floats, directions: Floats, parts: Ints, steps: Floats) -> Floats:
        if self._mixtures_on_grid:
            # Rounding towards the origin keeps a trade inside the region.
            steps = np.where(parts[:, None], steps, np.trunc(steps * (1 + 1e-11)))
        sets = origin + steps[:, :, None, None] * directions[:, None]
        for column, grid in self._gridded:
            if (lines := parts == column).any():
                moved = directions[lines, None, :, column] != 0
                sets[lines, :, :, column] = np.where(moved, grid.snap(sets[lines, :, :, column]), origin[:, column])
        return sets.reshape(-1, *origin.shape)
