"""The products that a study allows: a mixture from its region, with process settings from a box."""

from math import factorial

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.region import Region
from mixchoice.study.spec import Spec


class Space:
    """Converts between two forms of a product.

    Real: every ingredient's true proportion, then the settings in their units, as in `Spec.columns`.
    Coded: the pseudocomponents of the q free ingredients, then the r settings scaled to [−1, 1].
    A category's setting is its index, and `categories` (r,) counts each variable's, or is 0 for a number.
    """

    def __init__(self, spec: Spec) -> None:
        self.region = Region(spec.ingredients, spec.constraints)
        self.q, self.r = self.region.q, len(spec.process_variables)
        self.low = np.array([each.low for each in spec.process_variables])
        self.high = np.array([each.high for each in spec.process_variables])
        self.categories = np.array([len(each.categories or ()) for each in spec.process_variables], int)

    @property
    def volume(self) -> float:
        """The volume of the whole simplex and cube, which sets the scale of the paper's I on any region."""
        return 2**self.r / factorial(self.q - 1)

    def encode(self, real: Floats) -> Floats:
        """Real products (..., columns) as coded ones (..., q + r)."""
        true, settings = np.split(real, [len(self.region.lower)], axis=-1)
        return np.concatenate([self.region.to_pseudo(true), 2 * (settings - self.low) / (self.high - self.low) - 1], -1)

    def decode(self, coded: Floats) -> Floats:
        """Coded products (..., q + r) as real ones (..., columns)."""
        mixtures, settings = np.split(coded, [self.q], axis=-1)
        return np.concatenate(
            [self.region.to_true(mixtures), self.low + (settings + 1) / 2 * (self.high - self.low)], -1
        )

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Uniform coded products (count, q + r)."""
        return np.hstack([self.region.sample(count, rng), self.place_settings(rng.random((count, self.r)))])

    def place_settings(self, cube: Floats) -> Floats:
        """Uniform coded settings (..., r) made from uniform points of the unit cube (..., r)."""
        last = np.maximum(self.categories - 1, 1)
        return 2 * np.where(self.categories > 0, np.floor(cube * self.categories).clip(max=last) / last, cube) - 1
