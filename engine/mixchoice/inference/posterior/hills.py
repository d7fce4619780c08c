"""Hills: likings with one top, which fall away from it as a parabola, a cone, a bell or anything in between."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model.model import Model

_NEAR, _FAR = 0.7, 1.3
"""The sd of each standard coordinate of a top. One top in three is of the far kind."""
_FAR_FROM = 0.43
"""A standard normal value exceeds this one time in three."""
_STRETCH_SD = 0.35
_WIDTH_SD = 0.5
"""The sds of the logarithms of a hill's stretch along each of its own axes, and of its overall width."""
_FLANKS = {-1.4: -4.0, -0.7: -1.0, -0.2: 0.0, 0.2: 0.5, 0.5: 1.0}
"""The power λ of the flank, at some values of a standard normal. It is 1 for a parabola and ½ for a cone."""
_REGION_POINTS = 256
_STOCK = 4000


@dataclass(frozen=True, eq=False)
class Hills:
    """Hills with mean 0 and sd 1 over the region. Each is a function of a row of `normals`, whose prior is N(0, I).

    A hill is −((1 + r²/k)^λ − 1) / λ with k = max(−λ, ½), less its `level` and over its `size`. The mean squared
    distance r² from its top is a quadratic in the standard coordinates, and `quadratics` (hills, terms) give r²/k.
    """

    normals: Floats
    quadratics: Floats
    powers: Floats
    levels: Floats
    sizes: Floats

    @classmethod
    def of(cls, model: Model, normals: Floats) -> Self:
        """The hills that standard normal values (hills, d² + d + 3) stand for, in d standard coordinates."""
        region = _region(model)
        d = region.shape[1]
        reach, width, flank = normals[:, :3].T
        tops = np.where(reach > _FAR_FROM, _FAR, _NEAR)[:, None] * normals[:, 3 : 3 + d]
        powers = np.interp(flank, list(_FLANKS), list(_FLANKS.values()))
        powers[powers == 0] = 1e-9

        # A symmetric normal matrix S has random axes. I + S + S²/2 is close to its exponential, and always positive.
        square = normals[:, 3 + d :].reshape(-1, d, d)
        logarithm = _STRETCH_SD * (square + square.swapaxes(1, 2)) / np.sqrt(2 * (d + 1))
        stretch = np.eye(d) + logarithm + logarithm @ logarithm / 2
        scale = np.exp(2 * _WIDTH_SD * width) / (d * np.maximum(-powers, 0.5))
        metric = scale[:, None, None] * (stretch @ stretch)

        pull = (metric @ tops[..., None])[..., 0]
        quadratics = np.column_stack([(pull * tops).sum(axis=1), -2 * pull, metric.reshape(len(tops), -1)])
        heights = _heights(region, quadratics, powers)
        return cls(normals, quadratics, powers, heights.mean(axis=0), heights.std(axis=0))

    def __len__(self) -> int:
        return len(self.powers)

    def at(self, standard: Floats) -> Floats:
        """The hills' values (..., hills) at standard coordinates (..., d)."""
        return (_heights(standard, self.quadratics, self.powers) - self.levels) / self.sizes

    def take(self, indices: Ints) -> "Hills":
        return Hills(*(each[indices] for each in vars(self).values()))

    def joined(self, others: "Hills") -> "Hills":
        return Hills(*map(np.concatenate, zip(vars(self).values(), vars(others).values(), strict=True)))

    def with_quadratics(self, region: Floats, quadratics: Floats) -> "Hills":
        """The same flanks over other distances, which `normals` no longer give. `region` is in standard coordinates."""
        heights = _heights(region, quadratics, self.powers)
        return Hills(self.normals, quadratics, self.powers, heights.mean(axis=0), heights.std(axis=0))


@lru_cache(maxsize=4)
def stock_of_hills(model: Model) -> Hills:
    """Thousands of draws from the prior, the same each time."""
    d = _region(model).shape[1]
    return Hills.of(model, np.random.default_rng(0).standard_normal((_STOCK, d * d + d + 3)))


def region_points(model: Model) -> Floats:
    """The coded products over which a hill has mean 0 and sd 1."""
    return model.space.sample(_REGION_POINTS, np.random.default_rng(0))


@lru_cache(maxsize=4)
def _region(model: Model) -> Floats:
    return model.standard_coordinates(region_points(model))


def quadratic_terms(standard: Floats) -> Floats:
    """1, the standard coordinates (..., d), and all their products (..., terms)."""
    leading, d = standard.shape[:-1], standard.shape[-1]
    products = (standard[..., None] * standard[..., None, :]).reshape(*leading, d * d)
    return np.concatenate([np.ones((*leading, 1)), standard, products], axis=-1)


def _heights(standard: Floats, quadratics: Floats, powers: Floats) -> Floats:
    return np.asarray(-np.expm1(powers * np.log1p(quadratic_terms(standard) @ quadratics.T)) / powers)
