"""The functions of a recipe that liking is a weighted sum of."""

from collections.abc import Callable, Sequence
from copy import copy

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.hills import Hills
from mixchoice.inference.posterior.kinds import Jumps, UntastedPairs
from mixchoice.model.climb import Smooth, differenced
from mixchoice.model.model import Model
from mixchoice.study.spec import Benchmark

Sample = Floats | Benchmark
"""What a taster may be offered: a real product (columns,), or something without a recipe, such as the opt-out."""

_ANCHORS = 96
_LENGTH = 0.75
"""The Gaussian process's length scale, in standard coordinates and for each square root of a dimension."""


class Basis:
    """The model's m whitened terms, and with `tasted` products (products, columns) those of a Gaussian process.

    The process is smooth, has variance 1, and is what the polynomial misses. It is spanned by its values at anchors
    (the Nyström method): tasted products, and others from all over the region. So many `jumps` follow it. A
    posterior's basis ends with the hills that suit its answers, and any untasted pairs. All but those have mean 0.
    """

    def __init__(self, model: Model, tasted: Floats | None = None) -> None:
        self.model, self.m = model, model.terms.m
        self._anchors: Floats = np.empty((0, 0))
        self._weights: Floats = np.empty((0, 0))
        self._means: Floats = np.empty(0)
        self._jumps: Jumps | None = None
        self._hills: Hills | None = None
        self._pairs: UntastedPairs | None = None
        if tasted is not None:
            rng = np.random.default_rng(0)
            own = rng.permutation(model.space.encode(np.unique(tasted, axis=0)))[: _ANCHORS // 2]
            region = model.space.sample(1000, rng)
            self._anchors = model.standard_coordinates(np.vstack([own, region[: _ANCHORS - len(own)]]))
            values, vectors = np.linalg.eigh(self._kernel(self._anchors))
            kept = values > 1e-4 * values[-1]
            self._weights = vectors[:, kept] / np.sqrt(values[kept])
            self._means = self._kernel(model.standard_coordinates(region)).mean(axis=0)
            if len(model.space.region.pieces) > 1:
                self._jumps = Jumps(model)
        self.jumps = 0 if self._jumps is None else self._jumps.size
        self.size = self.m + self._weights.shape[1] + self.jumps

    def with_hills(self, hills: Hills) -> "Basis":
        """A copy of a basis that has a process, with these hills after its other functions."""
        longer = copy(self)
        longer._hills = hills
        longer.size = self.size + len(hills)
        return longer

    def with_pairs(self, pairs: UntastedPairs) -> "Basis":
        """A copy of a basis that has hills, with these pairs after them."""
        longer = copy(self)
        longer._pairs = pairs
        longer.size = self.size + pairs.size
        return longer

    def at(self, coded: Floats) -> Floats:
        """The functions' values (..., size) at coded products (..., q + r)."""
        polynomial = self.model.whitened(coded)
        if self.size == self.m:
            return polynomial
        standard = self.model.standard_coordinates(coded)
        parts = [polynomial, (self._kernel(standard) - self._means) @ self._weights]
        if self._jumps is not None:
            parts.append(self._jumps.at(coded))
        if self._hills is not None:
            parts.append(self._hills.at(standard))
        if self._pairs is not None:
            parts.append(self._pairs.at(coded))
        return np.concatenate(parts, axis=-1)

    def at_real(self, real: Floats) -> Floats:
        """The same at real products (..., columns)."""
        return self.at(self.model.space.encode(real))

    def of(self, real: Floats, constants: Sequence[str] = ()) -> Floats:
        """The same (products + constants, size) for real products (products, columns), and for named constants."""
        places = [self.model.terms.polynomial + self.model.terms.constants.index(name) for name in constants]
        named = np.zeros((len(places), self.size))
        named[np.arange(len(places)), places] = 1
        return np.vstack([self.at_real(real), named])

    def of_sample(self, sample: Sample) -> Floats:
        """The same (size,) for one sample."""
        if not isinstance(sample, Benchmark):
            return self.at_real(sample[None])[0]
        terms = self.model.terms
        values = np.zeros(self.size)
        values[terms.polynomial + terms.constants.index(sample.name)] = 1
        return values

    def smooth(self, function: Callable[[Floats], Floats]) -> Smooth:
        """A function of the values (points, size) as one of a coded product, with its gradient by differences."""
        return differenced(self.model.space, lambda coded: function(self.at(coded)))

    def _kernel(self, points: Floats) -> Floats:
        squares = (
            np.square(points).sum(axis=-1)[..., None]
            - 2 * points @ self._anchors.T
            + np.square(self._anchors).sum(axis=1)
        )
        return np.asarray(np.exp(-squares / (2 * _LENGTH**2 * points.shape[-1])))
