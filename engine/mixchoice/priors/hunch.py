"""From a guess at the best product to a liking that peaks there."""

from collections.abc import Mapping

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe

_POINTS = 4000
_LEAST_SPREAD = 0.75
"""Below the spread of any whole hill. A model that can follow little of one is not scaled up to make amends."""


def complete_hunch(spec: Spec, hunch: Mapping[str, float | str]) -> Recipe:
    """A whole product from a guess that may leave things out, or that was made for other ingredients.

    Ingredients that are left out share what remains in proportion to their ranges, and settings take their middle.
    If that cannot make 100 %, the free ingredients are scaled to it.
    """
    lower = np.array([each.lower for each in spec.ingredients])
    free = np.array([not each.fixed for each in spec.ingredients])
    ranges = np.array([each.upper - each.lower for each in spec.ingredients]).clip(max=1 - lower.sum())
    given = free & [each.name in hunch for each in spec.ingredients]
    amounts = np.where(given, [float(hunch.get(each.name, 0.0)) for each in spec.ingredients], lower).clip(min=0)
    sharing = free & ~given
    if not sharing.any() and not amounts[free].any():
        sharing = free
    if sharing.any():
        amounts[sharing] += max(1 - amounts.sum(), 0) * ranges[sharing] / ranges[sharing].sum()
    amounts[free] *= (1 - lower[~free].sum()) / amounts[free].sum()
    settings = [
        each.to_setting(hunch[each.name]) if each.name in hunch else (each.low + each.high) / 2
        for each in spec.process_variables
    ]
    return spec.recipe([*amounts, *settings])


def hill(model: Model, peak: Floats) -> tuple[Floats, Floats]:
    """Coefficients (m,) of a liking with spread 1 that is highest at the coded product `peak` (q + r,).

    Liking falls with the squared distance from the peak, in coordinates in which the region has the same spread in
    every direction. So no ingredient is special, and a narrow range counts as much as a wide one. Where the model
    cannot curve, liking rises towards the corner or the end that is nearest to the peak.

    Also returns the coefficients (m, q − 1 + r) of a unit slope along each of those coordinates.
    """
    q, r = model.space.q, model.space.r
    coded = model.space.sample(_POINTS, np.random.default_rng(0))
    points, top = _round_coordinates(model, coded), _round_coordinates(model, peak)
    factors = model.terms.factors
    blends = any(len(term) == 2 and term[1] < q for term in factors)
    curved = np.array([blends] * (q - 1) + [(column, column) in factors for column in range(q, q + r)])
    if not blends:
        corners = np.pad(model.space.region.vertices, ((0, 0), (0, r)))
        top[: q - 1] = _towards_nearest_corner(model, _round_coordinates(model, corners)[:, : q - 1], top[: q - 1])
    liking = 2 * points @ top - np.square(points) @ curved

    # Exact if the model has all the terms that this takes, and otherwise the nearest that it can come.
    features = np.column_stack([model.whitened(coded), np.ones(_POINTS)])
    whitened = np.linalg.lstsq(features, np.column_stack([liking, points]))[0][:-1]
    whitened[:, 0] /= max(float(np.linalg.norm(whitened[:, 0])), _LEAST_SPREAD)
    coefficients = model.moments.inverse_root @ whitened
    # Rounding leaves dust on the terms that play no part, and a reader of the prior would wonder at it.
    coefficients[np.abs(coefficients) * np.linalg.norm(model.moments.root, axis=0)[:, None] < 1e-11] = 0
    return coefficients[:, 0], coefficients[:, 1:]


def _round_coordinates(model: Model, coded: Floats) -> Floats:
    """Linear coordinates (..., q − 1 + r) with mean 0 and unit covariance over the region."""
    q = model.space.q
    # Whitening is triangular and the linear terms come first, so those mix only with each other.
    return np.concatenate([model.whitened(coded)[..., : q - 1], np.sqrt(3) * coded[..., q:]], axis=-1)


def _towards_nearest_corner(model: Model, corners: Floats, peak: Floats) -> Floats:
    """The direction of the peak (q − 1,), turned if need be until it favours the nearest of the corners."""
    region = model.space.region
    distances = np.square(corners - peak).sum(axis=1)
    nearest = distances < distances.min() + 1e-6
    slack = region.offsets - region.vertices @ region.normals.T
    walls = slack[:, (slack[nearest] < 1e-9).all(axis=0)]
    # Distance from the walls that meet in that corner is linear, and is zero nowhere else. Corners that are
    # equally near count as one, so that none is favoured for its place in the list.
    away = (walls / walls.max(axis=0)).sum(axis=1)
    gaps = corners - corners[nearest].mean(axis=0)
    inward = np.linalg.lstsq(gaps, away)[0]
    others = away > 1e-9
    turn = (gaps[others] @ peak / away[others]).max(initial=0)
    return peak - 1.5 * turn * inward
