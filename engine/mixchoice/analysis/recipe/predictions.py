"""What a fit predicts: shares among given recipes, and liking along each ingredient and process variable."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mixchoice.analysis.classical.latent_classes import taste_directions
from mixchoice.analysis.posterior.posterior import Posterior
from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.model.logit import probabilities
from mixchoice.model.prior import normal_points
from mixchoice.model.region import Region

_CURVE_POINTS = 81
_TASTERS = 64

_SPREAD_OVER_CONSTANTS = 0.3, 1.7
"""The fitted spread is mostly that over recipes. Over a named constant, it is known only within these factors."""


@dataclass(frozen=True)
class Estimates:
    """Values with the ends of their 95 % intervals, all of one shape."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Curve:
    """Liking at real `products` (points, columns), which differ in `column` and pass through a given product."""

    column: int
    products: Floats
    liking: Estimates


def liking(posterior: Posterior, real: Floats) -> Estimates:
    """The liking of real products (products, columns) against the region's average product."""
    values = posterior.basis.of(real)
    value, margin = posterior.unit * values @ posterior.mean, posterior.unit * posterior.margin(values)
    return Estimates(value, value - margin, value + margin)


def win_rate(utility: Floats) -> Floats:
    """The chance that a product is picked over one whose utility is 0."""
    return np.exp(-np.logaddexp(0, -utility))


def shares(posterior: Posterior, real: Floats, constants: Sequence[str] = ()) -> Estimates:
    """The share of all tasters who would pick each real product (products, columns) or constant among them."""
    if len(real) + len(constants) < 2:
        raise InputError("Shares need at least two recipes. Type another.")
    basis, stride = posterior.basis, 1 + len(real) // 4
    values, directions = basis.of(real, constants), taste_directions(basis.model)
    departures = values[:, : basis.m] @ directions @ normal_points(_TASTERS, directions.shape[1]).T
    means, spreads = values @ posterior.coefficients[::stride].T, posterior.spreads[::stride]
    if constants:
        spreads = spreads * np.random.default_rng(0).uniform(*_SPREAD_OVER_CONSTANTS, len(spreads))
    draws = probabilities(means[:, :, None] + spreads[:, None] * departures[:, None], axis=0).mean(axis=2)
    return Estimates(draws.mean(axis=1), *np.quantile(draws, [0.025, 0.975], axis=1))


def curves(posterior: Posterior, through: Floats) -> list[Curve]:
    """A curve through a real product (columns,) for each ingredient that varies, and for each process variable."""
    space = posterior.basis.model.space
    centre = space.encode(through)
    found = []
    for index in range(space.q + space.r):
        coded = np.tile(centre, (_CURVE_POINTS, 1))
        if index < space.q:
            coded[:, : space.q] = _mixture_path(space.region, centre[: space.q], index)
            column = int(space.region.free[index])
        else:
            coded = coded[: space.categories[index - space.q] or None]
            coded[:, index] = np.linspace(-1, 1, len(coded))
            column = len(space.region.lower) + index - space.q
        products = space.decode(coded)
        found.append(Curve(column, products, liking(posterior, products)))
    return found


def _mixture_path(region: Region, centre: Floats, index: int) -> Floats:
    """Mixtures (points, q) in which one pseudocomponent rises over its whole range.

    The others keep their ratios (the Cox direction). Where a bound stops that, the path turns to the nearest vertex
    at the end of the range.
    """
    unit = np.eye(region.q)[index]
    rest = centre * (1 - unit) if centre[index] < 1 - 1e-9 else 1 - unit
    knots = [centre]
    for sign in (-1, 1):
        direction = sign * (unit - rest / rest.sum())
        rates = region.normals @ direction
        room = (region.offsets - region.normals @ centre)[rates > 1e-12] / rates[rates > 1e-12]
        turn = centre + max(room.min(), 0) * direction
        heights = sign * region.vertices[:, index]
        extremes = region.vertices[heights > heights.max() - 1e-9]
        knots.append(turn)
        if sign * turn[index] < heights.max() - 1e-9:
            knots.append(extremes[np.square(extremes - turn).sum(axis=1).argmin()])
    path = np.array(sorted(knots, key=lambda knot: knot[index]))
    values = np.linspace(path[0, index], path[-1, index], _CURVE_POINTS)
    return np.column_stack([np.interp(values, path[:, index], column) for column in path.T])
