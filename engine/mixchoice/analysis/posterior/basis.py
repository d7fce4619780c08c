"""The functions of a recipe that liking is a weighted sum of."""

from collections.abc import Callable, Sequence

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.climb import Smooth, coded_ranges
from mixchoice.model.model import Model

_ANCHORS = 96
_LENGTH = 0.75
"""The Gaussian process's length scale, in standard coordinates and for each square root of a dimension."""


class Basis:
    """The model's m whitened terms, and with `tasted` products (products, columns) those of a Gaussian process.

    The process is smooth, has variance 1, and is what the polynomial misses. It is spanned by its values at anchors
    (the Nyström method): tasted products, and others from all over the region. Every function has mean 0 there.
    """

    def __init__(self, model: Model, tasted: Floats | None = None) -> None:
        self.model, self.m = model, model.terms.m
        self._anchors: Floats = np.empty((0, 0))
        self._weights: Floats = np.empty((0, 0))
        self._means: Floats = np.empty(0)
        if tasted is not None:
            rng = np.random.default_rng(0)
            own, region = rng.permutation(model.space.encode(tasted))[: _ANCHORS // 2], model.space.sample(1000, rng)
            self._anchors = model.standard_coordinates(np.vstack([own, region[: _ANCHORS - len(own)]]))
            values, vectors = np.linalg.eigh(self._kernel(self._anchors))
            kept = values > 1e-4 * values[-1]
            self._weights = vectors[:, kept] / np.sqrt(values[kept])
            self._means = self._kernel(model.standard_coordinates(region)).mean(axis=0)
        self.size = self.m + self._weights.shape[1]

    def at(self, coded: Floats) -> Floats:
        """The functions' values (..., size) at coded products (..., q + r)."""
        polynomial = self.model.whitened(coded)
        if self.size == self.m:
            return polynomial
        process = (self._kernel(self.model.standard_coordinates(coded)) - self._means) @ self._weights
        return np.concatenate([polynomial, process], axis=-1)

    def of(self, real: Floats, constants: Sequence[str] = ()) -> Floats:
        """The same (products + constants, size) for real products (products, columns), and for named constants."""
        places = [self.model.terms.polynomial + self.model.terms.constants.index(name) for name in constants]
        return np.vstack([self.at(self.model.space.encode(real)), np.eye(self.size)[places]])

    def smooth(self, function: Callable[[Floats], Floats]) -> Smooth:
        """A function of the values (points, size) as one of a coded product, with its gradient by differences."""
        space = self.model.space
        steps = 1e-6 * np.diag(coded_ranges(space))

        def gradient(point: Floats) -> Floats:
            ahead, behind = function(self.at(np.vstack([point + steps, point - steps]))).reshape(2, -1)
            return (ahead - behind) / (2 * np.diag(steps))

        return Smooth(lambda point: function(self.at(point[None]))[0], gradient)

    def _kernel(self, points: Floats) -> Floats:
        squares = (
            np.square(points).sum(axis=-1)[..., None]
            - 2 * points @ self._anchors.T
            + np.square(self._anchors).sum(axis=1)
        )
        return np.asarray(np.exp(-squares / (2 * _LENGTH**2 * points.shape[-1])))
