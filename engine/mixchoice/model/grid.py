"""The products that a lab can weigh and set.

A study without steps still has a grid: the digits that are printed. So what is printed is always what was scored.
"""

from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import floor, log10

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.model.region import Region
from mixchoice.model.space import Space
from mixchoice.model.steps import Steps, is_multiple
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec

_PRINTED_STEPS = 1000
"""A range without a step is printed finely enough to have at least this many values."""
_MOST_STEPS_IN_A_TRADE = 10**4


class MixtureGrid:
    """The mixtures of a region in which each ingredient keeps to its step. It works in pseudocomponents.

    `step` is the finest step as a true proportion, and `spacing` the same in pseudocomponents. `trade_sizes` (q, q) has
    the least, in pseudocomponents, that each ingredient can gain while one other loses as much.
    """

    def __init__(self, region: Region, steps: Steps) -> None:
        self._region = region
        self.stepped = steps.stepped
        self._balance = None if steps.balance is None else region.free.tolist().index(steps.balance)
        weighed = [place for place in range(region.q) if place != self._balance]
        printed = _printed_step(region)
        own = np.array([steps.each[index] or printed for index in region.free])
        self.step = float(own[weighed].min())
        # Amounts are counted in parts, each of which is the finest step. An ingredient's stride is its step in parts.
        self._strides = own / self.step
        parts = round(1 / self.step) if self._balance is None else 1 / self.step
        self._origin = region.lower[region.free] * parts
        self._free_parts = region.scale * parts + self._origin.sum()
        self.spacing = 1 / (parts * region.scale)
        if steps.balance is None:
            self._free_parts = round(self._free_parts)
            self._adds_up = fits(region, self.step)
        else:
            kept = steps.each[steps.balance]
            amounts = (self._free_parts / parts, *own[weighed])
            self._adds_up = kept is None or all(is_multiple(amount, kept) for amount in amounts)
        self._trade_parts = _smallest_trades(self._strides, self._balance)
        self.trade_sizes = self.spacing * self._trade_parts

    @cached_property
    def trades(self) -> Floats:
        """The smallest moves (moves, q) in which one ingredient gains what another loses, if the region has room."""
        up, down = self._pairs
        axes = np.eye(self._region.q)
        return np.asarray(self.trade_sizes[up, down, None] * (axes[up] - axes[down]))

    @cached_property
    def tradable(self) -> Bools:
        """Which pairs of ingredients (q, q) have room for a trade. A trace has none for one with a coarse step."""
        widths = np.ptp(self._region.vertices, axis=0)
        room = np.minimum.outer(widths, widths) + 1e-11
        fitting = (self.trade_sizes <= room) | (self._balance is None)
        return np.asarray(fitting & ~np.eye(self._region.q, dtype=bool))

    @property
    def fewest_steps(self) -> float:
        """How many steps span the range of the ingredient that has the fewest."""
        counts = np.ptp(self._region.vertices, axis=0) / (self.spacing * self._strides)
        return float(np.delete(counts, [] if self._balance is None else self._balance).min())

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
        vertices = self._region.vertices[:: len(self._region.vertices) // 200 + 1]
        mixtures, inside = self._round(np.vstack([vertices, self._region.sample(1000, np.random.default_rng(0))]))
        return np.unique(mixtures[inside], axis=0)

    def snap(self, mixtures: Floats) -> Floats:
        """For each mixture (mixtures, q), a grid mixture close by and inside the region."""
        snapped, inside = self._round(mixtures)
        lost = np.flatnonzero(~inside)
        centre = self._region.vertices.mean(axis=0)
        inward = self.spacing
        while len(lost) and inward < 1:
            snapped[lost], inside = self._round(mixtures[lost] + inward * (centre - mixtures[lost]))
            lost, inward = lost[~inside], 2 * inward
        for index in lost:
            snapped[index] = self.pool[np.square(self.pool - mixtures[index]).sum(axis=1).argmin()]
        return snapped

    def neighbours(self, mixture: Floats) -> Floats:
        """The mixtures (mixtures, q) in the region that are one trade away."""
        up, down = self._pairs
        axes, sizes = np.eye(len(mixture)), self.trade_sizes[up, down, None]
        around = mixture + sizes * axes[up] - sizes * axes[down]
        return np.asarray(around[self._region.contains(around, 1e-11)])

    @cached_property
    def _pairs(self) -> tuple[Ints, ...]:
        """Who gains and who loses in each trade."""
        return np.nonzero(self.tradable)

    def _round(self, mixtures: Floats) -> tuple[Floats, Bools]:
        """Round to the steps, then trade while that brings a mixture nearer to the region."""
        region = self._region
        parts = self._nearest(mixtures / self.spacing + self._origin)
        up, down = self._pairs
        effects = self.trade_sizes[up, down, None] * (region.normals[:, up] - region.normals[:, down]).T
        for index in np.flatnonzero(~region.contains((parts - self._origin) * self.spacing, 1e-11)):
            excess = region.normals @ (parts[index] - self._origin) * self.spacing - region.offsets
            for _ in range(2 * region.q if len(up) else 0):
                outside = np.maximum(excess + effects - 1e-11, 0).sum(axis=1)
                best = outside.argmin()
                if outside[best] >= np.maximum(excess - 1e-11, 0).sum():
                    break
                parts[index, up[best]] += self._trade_parts[up[best], down[best]]
                parts[index, down[best]] -= self._trade_parts[up[best], down[best]]
                excess = excess + effects[best]
        if self._balance is not None:
            parts = self._nearest(parts)
        rounded = (parts - self._origin) * self.spacing
        whole = np.abs(parts.sum(axis=1) - self._free_parts) < 0.5
        return rounded, region.contains(rounded, 1e-11) & whole

    def _nearest(self, exact: Floats) -> Floats:
        """Amounts in parts (mixtures, q) on the steps: by largest remainder, or else the balance takes the rest."""
        if self._balance is None:
            return largest_remainder(exact, self._free_parts)
        parts = np.round(exact / self._strides) * self._strides
        parts[:, self._balance] = 0
        parts[:, self._balance] = self._free_parts - parts.sum(axis=1)
        return parts


def _smallest_trades(strides: Floats, balance: int | None) -> Floats:
    """For each pair (q, q), the least amount that is whole steps of both. The balance fits any step."""
    sizes = np.outer(strides, np.ones(len(strides)))
    for first, second in combinations(range(len(strides)), 2):
        if first == balance:
            size = strides[second]
        elif second == balance:
            size = strides[first]
        else:
            fine, coarse = sorted(strides[[first, second]])
            size = coarse * Fraction(coarse / fine).limit_denominator(_MOST_STEPS_IN_A_TRADE).denominator
        sizes[first, second] = sizes[second, first] = size
    return sizes


class SettingGrid:
    """The settings that one process variable can take. It works in coded values."""

    def __init__(self, variable: ProcessVariable) -> None:
        low, span = variable.low, variable.high - variable.low
        self.stepped = variable.step is not None or variable.settings is not None
        self._levels = None if variable.settings is None else 2 * (np.unique(variable.settings) - low) / span - 1
        self.categorical = variable.categories is not None
        step = variable.step or _power_of_ten(span / _PRINTED_STEPS)
        self._spacing = 2 * step / span
        # Printed digits count from zero, not from the low setting, and the two ends can always be had.
        self._first = -1 if self.stepped else -1 - 2 * (low % step) / span
        self._last = floor(span / step + 1e-9)

    @property
    def count(self) -> int:
        """How many settings there are, or about how many if the variable has no step."""
        return self._last + 1 if self._levels is None else len(self._levels)

    def snap(self, settings: Floats) -> Floats:
        """The nearest settings."""
        if self._levels is not None:
            return self._levels[np.searchsorted((self._levels[1:] + self._levels[:-1]) / 2, settings)]
        steps = np.round((settings - self._first) / self._spacing)
        if self.stepped:
            return self._first + steps.clip(0, self._last) * self._spacing
        snapped = self._first + steps * self._spacing
        return np.where(np.abs(settings) > 1 - self._spacing / 2, np.sign(settings), snapped)

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Settings at random, with the same chance for each."""
        if self._levels is not None:
            return rng.choice(self._levels, count)
        return self.snap(self._first + self._spacing * rng.integers(self._last + 1, size=count))

    def around(self, setting: float, reach: int) -> Floats:
        """The settings up to `reach` places either side of one."""
        if self._levels is None:
            return np.unique(self.snap(setting + self._spacing * np.arange(-reach, reach + 1.0)))
        place = int(np.abs(self._levels - setting).argmin())
        return self._levels[max(place - reach, 0) : place + reach + 1]

    def neighbours(self, setting: Floats) -> Floats:
        """The settings (settings, 1) within one place of one (1,). Categories have no order, so all are neighbours."""
        return self.around(setting[0], self.count if self.categorical else 1)[:, None]


class Grid:
    """The grid of whole products."""

    def __init__(self, spec: Spec, space: Space) -> None:
        self._space = space
        self.mixtures = MixtureGrid(space.region, Steps.of(spec))
        self.settings = tuple(map(SettingGrid, spec.process_variables))

    @property
    def stepped(self) -> bool:
        """Whether the study gives any step or levels."""
        return self.mixtures.stepped or any(each.stepped for each in self.settings)

    def snap(self, coded: Floats) -> Floats:
        """For each coded product (products, q + r), a feasible one on the grid close by."""
        q = self._space.q
        settings = [grid.snap(column) for grid, column in zip(self.settings, coded[:, q:].T, strict=True)]
        return np.column_stack([self.mixtures.snap(coded[:, :q]), *settings])

    def real(self, coded: Floats) -> Floats:
        """Coded products on the grid (..., q + r) as real ones, without the dust that decoding leaves."""
        real = self._space.decode(coded)
        sizes = np.concatenate([self._space.region.lower, np.maximum(-self._space.low, self._space.high)])
        for column, size in enumerate(sizes):
            real[..., column] = real[..., column].round(min(PRODUCT_DECIMALS, 12 - floor(log10(max(size, 1)))))
        return real + 0.0


def _printed_step(region: Region) -> float:
    coarsest = floor(log10(min(_narrowest(region) / _PRINTED_STEPS, 1e-4)))
    steps = (10.0**power for power in range(coarsest, -PRODUCT_DECIMALS, -1))
    return next((step for step in steps if fits(region, step)), 10.0**-PRODUCT_DECIMALS)


def _narrowest(region: Region) -> float:
    """The shortest range of a free ingredient, or the region's width across a constraint if that is less."""
    return region.scale * float(np.ptp(region.vertices @ region.normals.T, axis=0).min())


def fits(region: Region, step: float) -> bool:
    """Whether 100 % and each fixed ingredient are whole numbers of steps."""
    return all(is_multiple(amount, step) for amount in (1, *np.delete(region.lower, region.free)))


def _power_of_ten(largest: float) -> float:
    return 10.0 ** floor(log10(largest) + 1e-9)
