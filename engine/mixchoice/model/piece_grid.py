"""The mixtures of one convex piece that can be weighed."""

from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations
from math import ceil

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.model.piece import Piece
from mixchoice.model.region import Region
from mixchoice.model.steps import is_multiple

_MOST_STEPS_IN_A_TRADE = 10**4
_POOL_SAMPLES = 1000
_POOL_VERTICES = 200
_LEAST_POOL = 20


class PieceGrid:
    """The mixtures of a piece in which each ingredient keeps to its step, of `steps` (q,) in true proportions.

    Each equality settles one ingredient, which takes whatever amount the others leave it: the total settles the
    `balance`, and an exact rule settles another. With one step for all and no exact rule, none need be `settled`.

    In a trade, one ingredient gains `trade_sizes` (q, q) in pseudocomponents while one other loses as much. That moves
    the mixture by that size times the difference of their `axes` (q, q), whose other entries keep the exact rules.
    """

    def __init__(self, region: Region, piece: Piece, steps: Floats, balance: int | None, finest: float) -> None:
        self._region, self.piece = region, piece
        # Amounts are counted in parts, each of which is the finest step. An ingredient's stride is its step in parts.
        self._strides = steps / finest
        parts = round(1 / finest) if balance is None and is_multiple(1, finest) else 1 / finest
        self._origin = region.lower[region.free] * parts
        self.spacing = 1 / (parts * region.scale)
        self._centre = piece.centre / self.spacing + self._origin
        self._total = region.scale * parts + self._origin.sum() - self._centre[~piece.moving].sum()

        self.balance = self._choose_balance(balance)
        self.settled: Ints = self._choose_settled()
        self._weighed = piece.moving & ~np.isin(np.arange(region.q), self.settled)
        self._responses = self._responses_of(self.settled)
        self.axes: Floats = np.eye(region.q)
        if len(self.settled) > 1:
            self.axes[np.ix_(self._weighed, self.settled)] = self._responses
            self.axes[self._weighed, self.balance] += 1
        self._trade_parts = smallest_trades(tuple(self._strides), self.balance)
        self.trade_sizes = self.spacing * self._trade_parts

    def _choose_balance(self, named: int | None) -> int | None:
        """The study's own if it varies here. If another is needed, it is the one with the most steps."""
        piece = self.piece
        if named is not None and piece.moving[named]:
            return named
        if not piece.dimension or (named is None and piece.dimension == piece.moving.sum() - 1):
            return None
        return int((piece.widths / self._strides).round(9).argmax())

    def _choose_settled(self) -> Ints:
        """The balance, and those for the exact rules: they leave the others room to step, and the fewest off steps."""
        if self.balance is None:
            return np.empty(0, int)
        others = [place for place in np.flatnonzero(self.piece.moving) if place != self.balance]
        cramped = self.piece.widths < 2 * self.spacing * self._strides

        def drawbacks(settled: Ints) -> tuple[bool, int, int, float]:
            weighed = np.setdiff1d(others, settled)
            volume = abs(np.linalg.det(self.piece.directions[:, weighed]))
            if volume < 1e-9:
                return True, 0, 0, 0
            # Of choices that are otherwise alike, the ingredients whose steps would upset the rules most give way.
            upset = float(f"{volume * self._strides[settled].prod():.6g}")
            return False, cramped[weighed].sum(), self._off_steps(settled).sum(), -upset

        choices = [np.array([self.balance, *more]) for more in combinations(others, len(others) - self.piece.dimension)]
        return choices[0] if len(choices) == 1 else min(choices, key=drawbacks)

    def _responses_of(self, settled: Ints) -> Floats:
        """How much (weighed, settled) each settled ingredient changes as each of the others gains one part."""
        if not len(settled):
            return np.empty((self.piece.moving.sum(), 0))
        weighed, directions = np.setdiff1d(np.flatnonzero(self.piece.moving), settled), self.piece.directions
        return np.asarray(np.linalg.solve(directions[:, weighed], directions[:, settled]))

    def _off_steps(self, settled: Ints) -> Bools:
        """Which of these ingredients (settled,) would leave their steps if they were the settled ones."""
        weighed, responses = np.setdiff1d(np.flatnonzero(self.piece.moving), settled), self._responses_of(settled)
        without_others = self._centre[settled] - self._centre[weighed] @ responses
        counts = np.vstack([without_others, self._strides[weighed, None] * responses]) / self._strides[settled]
        return np.asarray((np.abs(counts - counts.round()) > 1e-6).any(axis=0))

    @cached_property
    def released(self) -> Ints:
        """The ingredients that cannot keep to their steps here."""
        return self.settled[self._off_steps(self.settled)] if len(self.settled) else self.settled

    @cached_property
    def tradable(self) -> Bools:
        """Which pairs of ingredients (q, q) have room for a trade. A trace has none for one with a coarse step."""
        widths, trading = self.piece.widths, self._weighed | (np.arange(self._region.q) == self.balance)
        fitting = (self.trade_sizes <= np.minimum.outer(widths, widths) + 1e-11) | (self.balance is None)
        if len(self.settled) > 1:
            moves = self.trade_sizes[:, :, None] * (self.axes[:, None] - self.axes)
            fitting = np.asarray((np.abs(moves) <= widths + 1e-11).all(axis=2))
        return np.asarray(fitting & np.outer(trading, trading) & ~np.eye(len(widths), dtype=bool))

    @cached_property
    def trades(self) -> Floats:
        """The smallest moves (moves, q) from one grid mixture to another, if the piece has room for them."""
        return np.asarray(self.spacing * self._moves)

    @cached_property
    def _moves(self) -> Floats:
        up, down = np.nonzero(self.tradable)
        return np.asarray(self._trade_parts[up, down, None] * (self.axes[up] - self.axes[down]))

    @cached_property
    def pool(self) -> Floats:
        """Different grid mixtures (mixtures, q) from all over the piece. There are none if the steps do not fit."""
        pieces, vertices = len(self._region.pieces), self.piece.vertices
        vertices = vertices[:: len(vertices) // ceil(_POOL_VERTICES / pieces) + 1]
        cube = np.random.default_rng(0).random((max(_POOL_SAMPLES // pieces, _LEAST_POOL), self._region.q))
        mixtures, inside = self._round(np.vstack([vertices, self.piece.place(cube)]))
        return np.unique(mixtures[inside], axis=0)

    def snap(self, mixtures: Floats) -> tuple[Floats, Bools]:
        """For each mixture (mixtures, q), a grid mixture close by, and whether one was found in the piece."""
        mixtures = self.piece.pulled_in(mixtures)
        snapped, found = self._round(mixtures)
        inward = self.spacing
        while not found.all() and inward < 1:
            lost = ~found
            snapped[lost], found[lost] = self._round(mixtures[lost] + inward * (self.piece.centre - mixtures[lost]))
            inward *= 2
        return snapped, found

    def neighbours(self, mixture: Floats) -> Floats:
        """The mixtures (mixtures, q) in the piece that are one trade away."""
        around = mixture + self.trades
        return np.asarray(around[self.piece.within_walls(around, 1e-11)])

    def _round(self, mixtures: Floats) -> tuple[Floats, Bools]:
        """Round to the steps, then trade while that brings a mixture nearer to the piece."""
        piece = self.piece
        parts = self._nearest(mixtures / self.spacing + self._origin)
        effects = self.trades @ piece.normals.T
        trading = np.flatnonzero(~piece.within_walls((parts - self._origin) * self.spacing, 1e-11))
        for _ in range(2 * self._region.q if len(effects) else 0):
            if not len(trading):
                break
            excess = (parts[trading] - self._origin) * self.spacing @ piece.normals.T - piece.offsets - 1e-11
            outside = np.array([np.maximum(excess + effect, 0).sum(axis=1) for effect in effects])
            nearer = outside.min(axis=0) < np.maximum(excess, 0).sum(axis=1) - 1e-13
            trading = trading[nearer]
            parts[trading] += self._moves[outside.argmin(axis=0)[nearer]]
        if self.balance is not None:
            parts = self._nearest(parts)
        rounded = np.where(piece.moving, (parts - self._origin) * self.spacing, piece.centre)
        whole = np.abs(parts[:, piece.moving].sum(axis=1) - self._total) < 1e-3
        return rounded, piece.within_walls(rounded, 1e-11) & whole

    def _nearest(self, exact: Floats) -> Floats:
        """Amounts in parts (mixtures, q) on the steps: by largest remainder, or else the settled ones take the rest."""
        moving, weighed = self.piece.moving, self._weighed
        parts = np.tile(self._centre, (len(exact), 1))
        if self.balance is None:
            parts[:, moving] = largest_remainder(exact[:, moving], round(self._total))
            return parts
        parts[:, weighed] = np.round(exact[:, weighed] / self._strides[weighed]) * self._strides[weighed]
        parts[:, self.settled] += ((parts - self._centre)[:, weighed, None] * self._responses).sum(axis=1)
        parts[:, self.balance] = 0
        parts[:, self.balance] = self._total - parts[:, moving].sum(axis=1)
        return parts


@lru_cache(maxsize=32)
def smallest_trades(strides: tuple[float, ...], balance: int | None) -> Floats:
    """For each pair (q, q), the least amount that is whole steps of both. The balance fits any step."""
    sizes = np.outer(strides, np.ones(len(strides)))
    for first, second in combinations(range(len(strides)), 2):
        if first == balance:
            size = strides[second]
        elif second == balance:
            size = strides[first]
        else:
            fine, coarse = sorted((strides[first], strides[second]))
            size = coarse * Fraction(coarse / fine).limit_denominator(_MOST_STEPS_IN_A_TRADE).denominator
        sizes[first, second] = sizes[second, first] = size
    return sizes
