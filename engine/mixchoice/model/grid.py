"""The products that a lab can weigh and set.

A study without steps still has a grid: the digits that are printed. So what is printed is always what was scored.
"""

from functools import cached_property
from math import floor, log10

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.errors import InputError
from mixchoice.model.mixture_grid import PRINTED_STEPS, MixtureGrid
from mixchoice.model.piece import Piece
from mixchoice.model.space import Space
from mixchoice.model.steps import Steps
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.text import listing

_POOL_SAMPLES = 2000
_INWARD = np.geomspace(1e-3, 1, 11)


class SettingGrid:
    """The settings that one process variable can take. It works in coded values."""

    def __init__(self, variable: ProcessVariable) -> None:
        low, span = variable.low, variable.high - variable.low
        self.stepped = variable.step is not None or variable.settings is not None
        self._levels = None if variable.settings is None else 2 * (np.unique(variable.settings) - low) / span - 1
        self.categorical = variable.categories is not None
        step = variable.step or _power_of_ten(span / PRINTED_STEPS)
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


class _LinkedGrid:
    """The settings on their `grids` within one piece of the linked numbers.

    An exact rule settles one of them. If that has no step, it may then have more digits than are otherwise printed.
    """

    def __init__(self, piece: Piece, grids: list[SettingGrid]) -> None:
        self._piece, self._grids = piece, grids
        self._set: list[int] = []
        for place in sorted(range(len(grids)), key=lambda place: (not grids[place].stepped, grids[place].count)):
            if np.linalg.matrix_rank(piece.directions[:, [*self._set, place]], tol=1e-9) > len(self._set):
                self._set.append(place)
        self._responses = np.linalg.solve(piece.directions[:, self._set], piece.directions)

    @cached_property
    def pool(self) -> Floats:
        """Different settings (rows, numbers) from all over the piece."""
        cube = np.random.default_rng(0).random((_POOL_SAMPLES, len(self._grids)))
        settings, inside = self._round(np.vstack([self._piece.vertices, self._piece.place(cube)]))
        return np.unique(settings[inside], axis=0)

    def snap(self, settings: Floats) -> Floats:
        """For each row of settings in the piece (rows, numbers), one on the grid close by."""
        snapped, found = self._round(settings)
        for inward in () if all(grid.stepped for grid in self._grids) else _INWARD:
            lost = ~found
            snapped[lost], found[lost] = self._round(settings[lost] + inward * (self._piece.centre - settings[lost]))
        for place in np.flatnonzero(~found):
            snapped[place] = self.pool[np.square(self.pool - settings[place]).sum(axis=1).argmin()]
        return snapped

    def _round(self, settings: Floats) -> tuple[Floats, Bools]:
        centre = self._piece.centre
        exact = centre + (self._on_steps(settings) - centre)[:, self._set] @ self._responses
        rounded = self._on_steps(exact)
        unstepped = np.array([not grid.stepped for grid in self._grids])
        rounded = np.where(unstepped & (np.abs(rounded - exact) > 1e-11), exact, rounded)
        return rounded, self._piece.contains(rounded, 1e-10)

    def _on_steps(self, settings: Floats) -> Floats:
        return np.column_stack([grid.snap(column) for grid, column in zip(self._grids, settings.T, strict=True)])


class Grid:
    """The grid of whole products. Raises `InputError` if no settings on their steps keep to the rules."""

    def __init__(self, spec: Spec, space: Space) -> None:
        self._space = space
        self.mixtures = MixtureGrid(space.region, Steps.of(spec))
        self.settings = tuple(map(SettingGrid, spec.process_variables))
        linked = np.flatnonzero(space.settings.numbers)
        grids = [self.settings[column] for column in linked]
        self._linked = [_LinkedGrid(piece, grids) for piece in space.settings.pieces if grids]
        if not all(len(grid.pool) for grid in self._linked):
            names = listing(spec.process_variables[column].name for column in linked)
            raise InputError(
                f"On their steps and levels, no settings of {names} keep to the rules. "
                "Use a finer step, or relax a rule.",
                ("process_variables", int(linked[0]), "step"),
            )

    @property
    def stepped(self) -> bool:
        """Whether the study gives any step or levels."""
        return self.mixtures.stepped or any(each.stepped for each in self.settings)

    def snap(self, coded: Floats) -> Floats:
        """For each coded product (products, q + r), a feasible one on the grid close by."""
        mixtures, settings = np.split(coded, [self._space.q], axis=-1)
        return np.hstack([self.mixtures.snap(mixtures), self.snap_settings(settings)])

    def snap_settings(self, settings: Floats) -> Floats:
        """For each row of coded settings (rows, r), an allowed one on the grid close by."""
        region = self._space.settings
        settings = region.pulled_in(settings)
        snapped, own = settings.copy(), region.piece_of(settings)
        for column, grid in enumerate(self.settings):
            snapped[:, column] = grid.snap(settings[:, column])
        for index, linked in enumerate(self._linked):
            places = np.ix_(own == index, region.numbers)
            snapped[places] = linked.snap(settings[places])
        return region.with_idle(snapped)

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Coded products (count, q + r) on the grid, from all the pieces."""
        region = self._space.settings
        settings = np.array([grid.sample(count, rng) for grid in self.settings]).reshape(region.r, count).T
        if region.linked.any():
            settings = self.snap_settings(np.where(region.linked, region.place(rng.random(settings.shape)), settings))
        return np.hstack([rng.choice(self.mixtures.pool, count), settings])

    def real(self, coded: Floats) -> Floats:
        """Coded products on the grid (..., q + r) as real ones, without the dust that decoding leaves."""
        mixtures, settings = np.split(coded, [self._space.q], axis=-1)
        real = self._space.decode(np.concatenate([mixtures, self._space.settings.with_idle(settings)], axis=-1))
        sizes = np.concatenate([self._space.region.lower, np.maximum(-self._space.low, self._space.high)])
        for column, size in enumerate(sizes):
            real[..., column] = real[..., column].round(min(PRODUCT_DECIMALS, 12 - floor(log10(max(size, 1)))))
        return real + 0.0


def _power_of_ten(largest: float) -> float:
    return 10.0 ** floor(log10(largest) + 1e-9)
