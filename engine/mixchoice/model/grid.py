"""The products that a lab can weigh and set.

A study without steps still has a grid: the digits that are printed. So what is printed is always what was scored.
"""

from collections.abc import Iterator
from functools import cached_property
from math import floor, log10

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Bools, Floats
from mixchoice.model.region import Region
from mixchoice.model.space import Space
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec

_PRINTED_STEPS = 1000
"""A range without a step is printed finely enough to have at least this many values."""


class MixtureGrid:
    """The mixtures of a region whose true proportions are multiples of `step`. It works in pseudocomponents."""

    def __init__(self, region: Region, step: float | None) -> None:
        self._region = region
        self.stepped = step is not None
        self.step = step or _printed_step(region)
        self._parts = round(1 / self.step)
        self._origin = region.lower[region.free] * self._parts
        self._free_parts = round(region.scale * self._parts + self._origin.sum())
        self.spacing = 1 / (self._parts * region.scale)
        self._possible = _fits(region, self.step)

    @cached_property
    def pool(self) -> Floats:
        """Different grid mixtures (mixtures, q) from all over the region. There are none if the step does not fit."""
        if not self._possible:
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
        """The mixtures (mixtures, q) in the region that trade one step of one ingredient for another."""
        steps = self.spacing * np.eye(len(mixture))
        around = (mixture + steps[:, None] - steps)[~np.eye(len(mixture), dtype=bool)]
        return around[self._region.contains(around, 1e-11)]

    def _round(self, mixtures: Floats) -> tuple[Floats, Bools]:
        """Round by largest remainder, then trade single steps while that brings a mixture nearer to the region."""
        region = self._region
        parts = largest_remainder(mixtures / self.spacing + self._origin, self._free_parts)
        up, down = np.nonzero(~np.eye(region.q, dtype=bool))
        effects = self.spacing * (region.normals[:, up] - region.normals[:, down]).T
        for index in np.flatnonzero(~region.contains((parts - self._origin) * self.spacing, 1e-11)):
            excess = region.normals @ (parts[index] - self._origin) * self.spacing - region.offsets
            for _ in range(2 * region.q):
                outside = np.maximum(excess + effects - 1e-11, 0).sum(axis=1)
                best = outside.argmin()
                if outside[best] >= np.maximum(excess - 1e-11, 0).sum():
                    break
                parts[index, [up[best], down[best]]] += 1, -1
                excess = excess + effects[best]
        rounded = (parts - self._origin) * self.spacing
        return rounded, region.contains(rounded, 1e-11) & (parts.sum(axis=1) == self._free_parts)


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
        self.mixtures = MixtureGrid(space.region, spec.lab.proportion_step)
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


def round_steps(largest: float) -> Iterator[float]:
    """The steps 5, 2 and 1 times a power of ten, falling from the first that is at most `largest` to a billionth."""
    for power in range(floor(log10(largest)), floor(log10(largest)) - 10, -1):
        yield from (step for digit in (5, 2, 1) if (step := float(f"{digit}e{power}")) <= largest * (1 + 1e-9))


def suggest_steps(spec: Spec) -> tuple[float, tuple[float, ...]]:
    """A proportion step, and a step for each process variable, that are round and cost little efficiency."""
    region = Region(spec.ingredients, spec.constraints)
    steps = round_steps(min(_narrowest(region) / 8, 0.01))
    proportion = next((step for step in steps if _fits(region, step)), _printed_step(region))
    settings = []
    for variable in spec.process_variables:
        span = variable.high - variable.low
        options = list(round_steps(span / 6))[:4]
        # A step should reach the top of the range, and its middle too unless it is fine enough to come close.
        fitting = (step for step in options if _is_multiple(span if span > 8 * step else span / 2, step))
        settings.append(next(fitting, options[1]))
    return proportion, tuple(settings)


def _printed_step(region: Region) -> float:
    coarsest = floor(log10(min(_narrowest(region) / _PRINTED_STEPS, 1e-4)))
    steps = (10.0**power for power in range(coarsest, -PRODUCT_DECIMALS, -1))
    return next((step for step in steps if _fits(region, step)), 10.0**-PRODUCT_DECIMALS)


def _narrowest(region: Region) -> float:
    """The shortest range of a free ingredient, or the region's width across a constraint if that is less."""
    return region.scale * float(np.ptp(region.vertices @ region.normals.T, axis=0).min())


def _fits(region: Region, step: float) -> bool:
    """Whether 100 % and each fixed ingredient are whole numbers of steps."""
    return all(_is_multiple(amount, step) for amount in (1, *np.delete(region.lower, region.free)))


def _is_multiple(amount: float, step: float) -> bool:
    return abs(amount - round(amount / step) * step) < 1e-9 * max(amount, 0.06)


def _power_of_ten(largest: float) -> float:
    return 10.0 ** floor(log10(largest) + 1e-9)
