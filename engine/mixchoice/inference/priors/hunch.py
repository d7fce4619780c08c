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
    If that cannot make 100 %, the free ingredients are scaled to it. A category that is left out is the middle one.
    """
    lower = np.array([each.least for each in spec.ingredients])
    free = np.array([not each.fixed for each in spec.ingredients])
    ranges = np.array([each.upper - each.least for each in spec.ingredients]).clip(max=1 - lower.sum())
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


def hill(spec: Spec, model: Model, hunch: Recipe) -> Floats:
    """Whitened coefficients (m,) of a liking with spread 1 that is highest at the hunch.

    Liking falls with the squared distance from the peak, in standard coordinates. So no ingredient is special, and a
    narrow range counts as much as a wide one. Where the model cannot curve, liking rises towards the corner or the end
    that is nearest to the peak. Categories of which the hunch names none are liked equally.
    """
    q, r = model.space.q, model.space.r
    coded = model.space.sample(_POINTS, np.random.default_rng(0))
    points = model.standard_coordinates(coded)
    top = model.standard_coordinates(model.space.encode(spec.rows([complete_hunch(spec, hunch)])[0]))
    factors = model.terms.factors
    blends = any(len(term) == 2 and term[1] < q for term in factors)
    linear, owners = model.terms.linear, model.standard_variables
    curved = [blends] * linear + [(q + owner, q + owner) in factors for owner in owners]
    for index, variable in enumerate(spec.process_variables):
        own = linear + np.flatnonzero(owners == index)
        if variable.categories and len(own):
            # A category is a whole region away from the others, and would otherwise outweigh everything else.
            top[own] *= 0.5 / len(own) if variable.name in hunch else 0
    if not blends:
        corners = model.standard_coordinates(np.pad(model.space.region.vertices, ((0, 0), (0, r))))
        top[:linear] = _towards_nearest_corner(model, corners[:, :linear], top[:linear])
    whitened = model.nearest_polynomial(coded, 2 * points @ top - np.square(points) @ np.array(curved))
    return whitened / max(float(np.linalg.norm(whitened)), _LEAST_SPREAD)


def _towards_nearest_corner(model: Model, corners: Floats, peak: Floats) -> Floats:
    """The direction of the peak (linear,), turned if need be until it favours the nearest of the corners."""
    region = model.space.region
    distances = np.square(corners - peak).sum(axis=1)
    nearest = distances < distances.min() + 1e-6
    slack = region.offsets - region.vertices @ region.normals.T
    walls = slack[:, (slack[nearest] < 1e-9).all(axis=0) & (slack.max(axis=0) > 1e-9)]
    # Distance from the walls that meet in that corner is linear, and is zero nowhere else. Corners that are
    # equally near count as one, so that none is favoured for its place in the list.
    away = (walls / walls.max(axis=0)).sum(axis=1)
    gaps = corners - corners[nearest].mean(axis=0)
    inward = np.linalg.lstsq(gaps, away)[0]
    others = away > 1e-9
    turn = (gaps[others] @ peak / away[others]).max(initial=0)
    return peak - 1.5 * turn * inward
