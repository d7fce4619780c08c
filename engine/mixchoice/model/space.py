"""The products that a study allows: a mixture from its region, with any of the allowed settings."""

from math import factorial
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.cache import cached_by_value
from mixchoice.model.region import Region
from mixchoice.model.setting_region import SettingRegion
from mixchoice.study.spec import Description


class Walls(NamedTuple):
    """The limits on a product that moves without a jump, in coded units.

    A move along `directions` (dimension, q + r) stays inside for as long as normals · product ≤ offsets.
    """

    normals: Floats
    offsets: Floats
    directions: Floats


class Space:
    """Converts between two forms of a product, and knows which products there are. Get one from `space_of`.

    Real: every ingredient's true proportion, then the settings in their units, as in `Spec.columns`.
    Coded: the pseudocomponents of the q free ingredients, then the r settings scaled to [−1, 1].
    A category's setting is its index, and `categories` (r,) counts each variable's, or is 0 for a number.
    """

    def __init__(self, region: Region, settings: SettingRegion) -> None:
        self.region, self.settings = region, settings
        self.q, self.r = region.q, settings.r
        self.low, self.high, self.categories = settings.low, settings.high, settings.categories

    @property
    def volume(self) -> float:
        """The volume of the whole simplex and cube, which sets the scale of the paper's I on any region."""
        return 2**self.r / factorial(self.q - 1)

    @property
    def is_solid(self) -> bool:
        """Whether the mixtures are one piece with room in every direction, and the settings a whole cube."""
        return self.region.is_solid and not self.settings.linked.any()

    def encode(self, real: Floats) -> Floats:
        """Real products (..., columns) as coded ones (..., q + r)."""
        true, settings = np.split(real, [len(self.region.lower)], axis=-1)
        return np.concatenate([self.region.to_pseudo(true), self.settings.encode(settings)], -1)

    def decode(self, coded: Floats) -> Floats:
        """Coded products (..., q + r) as real ones (..., columns)."""
        mixtures, settings = np.split(coded, [self.q], axis=-1)
        return np.concatenate([self.region.to_true(mixtures), self.settings.decode(settings)], -1)

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Uniform coded products (count, q + r)."""
        return np.hstack([self.region.sample(count, rng), self.settings.place(rng.random((count, self.r)))])

    def contains(self, coded: Floats, tolerance: float = 1e-9) -> Bools:
        """Which coded products (..., q + r) keep to all the bounds and rules."""
        mixtures, settings = np.split(coded, [self.q], axis=-1)
        return np.asarray(self.region.contains(mixtures, tolerance) & self.settings.contains(settings, tolerance))

    def piece_of(self, coded: Floats) -> Ints:
        """The piece (...) that each coded product (..., q + r) is in, or is nearest to.

        It is one of the region's pieces together with one of the settings'. Categories may differ within it.
        """
        mixtures, settings = np.split(coded, [self.q], axis=-1)
        return np.asarray(self.region.piece_of(mixtures) * len(self.settings.pieces) + self.settings.piece_of(settings))

    def walls(self, piece: int) -> Walls:
        """The walls of a piece that `piece_of` gave. No direction changes a category, or a setting that is not used."""
        of_mixtures, of_settings = divmod(piece, len(self.settings.pieces))
        mixtures, settings = self.region.pieces[of_mixtures], self.settings.pieces[of_settings]
        axes = np.eye(self.q + self.r)
        mixed, linked = axes[: self.q], axes[self.q :][self.settings.numbers]
        free = axes[self.q :][~self.settings.linked & (self.categories == 0)]
        return Walls(
            np.vstack([mixtures.normals @ mixed, settings.normals @ linked, free, -free]),
            np.concatenate([mixtures.offsets, settings.offsets, np.ones(2 * len(free))]),
            np.vstack([mixtures.directions @ mixed, settings.directions @ linked, free]),
        )


_region = cached_by_value(Region)
_settings = cached_by_value(SettingRegion)


def space_of(spec: Description) -> Space:
    """The last few regions are remembered, as a large one is slow to work out. Raises `InputError`."""
    return Space(
        _region(spec.ingredients, spec.constraints, spec.choose),
        _settings(spec.process_variables, spec.constraints, spec.forbidden),
    )
