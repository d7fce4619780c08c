"""The mixtures that a lab can weigh."""

from functools import cached_property
from math import floor, log10

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.model.piece_grid import PieceGrid, smallest_trades
from mixchoice.model.region import Region
from mixchoice.model.steps import Steps, is_multiple
from mixchoice.study.design import PRODUCT_DECIMALS

PRINTED_STEPS = 1000
"""A range without a step is printed finely enough to have at least this many values."""


class MixtureGrid:
    """The mixtures of a region in which each ingredient keeps to its step. It works in pseudocomponents.

    `pieces` has a grid for each of the region's. `step` is the finest step as a true proportion, and `spacing` the same
    in pseudocomponents.
    """

    def __init__(self, region: Region, steps: Steps) -> None:
        self._region, self._steps = region, steps
        self.stepped = steps.stepped
        self._balance = None if steps.balance is None else region.free.tolist().index(steps.balance)
        weighed = [place for place in range(region.q) if place != self._balance]
        printed = _printed_step(region)
        own = np.array([steps.each[index] or printed for index in region.free])
        self.step = float(own[weighed].min())
        self._strides = own / self.step
        self.pieces = tuple(PieceGrid(region, piece, own, self._balance, self.step) for piece in region.pieces)
        self.spacing = self.pieces[0].spacing
        self.trade_sizes = self.spacing * smallest_trades(tuple(self._strides), self._balance)
        if steps.balance is None:
            self._adds_up = fits(region, self.step) or not self.stepped
        else:
            kept = steps.each[steps.balance]
            amounts = (region.scale + region.lower[region.free].sum(), *own[weighed])
            self._adds_up = kept is None or all(is_multiple(amount, kept) for amount in amounts)

    @cached_property
    def tradable(self) -> Bools:
        """Which pairs of ingredients (q, q) have room for a trade in some piece."""
        return np.any([grid.tradable for grid in self.pieces], axis=0)

    @cached_property
    def kept_steps(self) -> Steps:
        """The steps that every grid mixture keeps. An exact rule or a fixed dose takes an ingredient off its own."""
        free, each = self._region.free, list(self._steps.each)
        for grid in self.pieces:
            true = self._region.to_true(grid.piece.centre)
            held = [index for index in self._steps.missed(true) if index in free[~grid.piece.moving]]
            for index in (*free[grid.released], *held):
                each[index] = None
        return Steps(tuple(each), self._steps.balance)

    @property
    def fewest_steps(self) -> float:
        """How many steps span the range of the ingredient that has the fewest."""
        counts = []
        for grid in self.pieces:
            weighed = np.setdiff1d(np.flatnonzero(grid.piece.moving), grid.settled)
            counts += list(grid.piece.widths[weighed] / (self.spacing * self._strides[weighed]))
        return float(min(counts, default=0))

    def least_change(self, weights: Floats) -> float:
        """The most by which one trade changes a sum of true proportions with these `weights` (ingredients,).

        With a balance, only trades with it count, and a sum that only the balance is in changes by the finest step.
        """
        weights = weights[self._region.free]
        if self._balance is None:
            return self.step * float(np.ptp(weights))
        changes = np.delete(self._strides * np.abs(weights - weights[self._balance]), self._balance)
        return self.step * float(changes.min() if weights[self._balance] else changes.max())

    @cached_property
    def pool(self) -> Floats:
        """Different grid mixtures (mixtures, q) from all over the region. There are none if the steps do not fit."""
        if not self._adds_up:
            return np.empty((0, self._region.q))
        return np.unique(np.vstack([grid.pool for grid in self.pieces]), axis=0)

    def snap(self, mixtures: Floats) -> Floats:
        """For each mixture (mixtures, q), a grid mixture close by: in the same piece, if that has any."""
        snapped, own = np.empty(mixtures.shape), self._region.piece_of(mixtures)
        for index in np.unique(own):
            places = np.flatnonzero(own == index)
            snapped[places], found = self.pieces[index].snap(mixtures[places])
            for place in places[~found]:
                pool = self.pieces[index].pool if len(self.pieces[index].pool) else self.pool
                snapped[place] = pool[np.square(pool - mixtures[place]).sum(axis=1).argmin()]
        return snapped

    def around(self, mixture: Floats) -> PieceGrid:
        """The grid of the piece that a mixture (q,) is in."""
        return self.pieces[int(self._region.piece_of(mixture))]

    def neighbours(self, mixture: Floats) -> Floats:
        """The mixtures (mixtures, q) in the same piece that are one trade away."""
        return self.around(mixture).neighbours(mixture)

    def elsewhere(self, mixture: Floats, most: int, rng: np.random.Generator) -> Floats:
        """Grid mixtures (mixtures, q) near this one, in up to `most` pieces that add, drop or swap an ingredient."""
        present = self._region.present
        changes = present.astype(int) - present[self._region.piece_of(mixture)]
        distances = np.maximum((changes > 0).sum(axis=1), (changes < 0).sum(axis=1))
        found: list[Floats] = [np.empty((0, len(mixture)))]
        if distances.any():
            for index in rng.permutation(np.flatnonzero(distances == distances[distances > 0].min()))[:most]:
                snapped, inside = self.pieces[index].snap(mixture[None])
                found.append(snapped[inside])
        return np.vstack(found)


def _printed_step(region: Region) -> float:
    coarsest = floor(log10(min(_narrowest(region) / PRINTED_STEPS, 1e-4)))
    steps = (10.0**power for power in range(coarsest, -PRODUCT_DECIMALS, -1))
    held = np.concatenate([region.to_true(piece.centre)[region.free][~piece.moving] for piece in region.pieces])
    fitting = (step for step in steps if fits(region, step) and all(is_multiple(each, step) for each in set(held)))
    return next(fitting, 10.0**-PRODUCT_DECIMALS)


def _narrowest(region: Region) -> float:
    """The shortest range of a free ingredient in any piece, or a piece's width across a constraint if that is less."""
    widths = [np.ptp(piece.vertices @ piece.normals.T, axis=0).min(initial=1) for piece in region.pieces]
    return region.scale * float(min(widths))


def fits(region: Region, step: float) -> bool:
    """Whether 100 % and each fixed ingredient are whole numbers of steps."""
    return all(is_multiple(amount, step) for amount in (1, *np.delete(region.lower, region.free)))
