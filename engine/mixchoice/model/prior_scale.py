"""How much, and how fast, the prior expects liking to change. Steps and caps must be in proportion to that."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model

LOGITS_IN_A_STEP = 1.0
"""A design learns most from products that differ by a logit or two, and cannot set them so on any coarser steps."""

_PRODUCTS = 256
_NUDGE = 1e-5


def liking_spread(model: Model) -> float:
    """The typical sd of liking over the region, in logits. It is 1 for the weak prior."""
    size = model.terms.polynomial
    return float(np.linalg.norm(model.moments.root[:size, :size] @ _coefficients(model)[:size]))


def coarsest_steps(model: Model) -> Floats:
    """The change (columns,) of each ingredient and setting that typically moves liking by `LOGITS_IN_A_STEP`.

    The ingredient with the widest range gives way. It is infinite for a fixed ingredient, and for categories.
    """
    space, region = model.space, model.space.region
    ingredients = len(region.lower)
    axes, moves = np.eye(space.q + space.r), {}
    widest, runner_up, *_ = np.argsort(-np.ptp(region.reach[:, region.free], axis=0), kind="stable")
    for place, column in enumerate(region.free):
        giving_way = runner_up if place == widest else widest
        moves[int(column)] = (axes[place] - axes[giving_way]) / region.scale
    for place in np.flatnonzero(space.categories == 0).tolist():
        width = space.high[place] - space.low[place]
        moves[ingredients + place] = axes[space.q + place] * 2 / width

    coded, coefficients = space.sample(_PRODUCTS, np.random.default_rng(0)), _coefficients(model)
    steps = np.full(ingredients + space.r, np.inf)
    for column, move in moves.items():
        nudge = _NUDGE / np.linalg.norm(move)
        slopes = (model.terms.expand(coded + nudge * move) - model.terms.expand(coded)) @ coefficients / nudge
        if steepness := np.linalg.norm(slopes) / np.sqrt(_PRODUCTS):
            steps[column] = LOGITS_IN_A_STEP / steepness
    return steps


def _coefficients(model: Model) -> Floats:
    """A matrix (m, 1 + m) whose product with its transpose is the prior's second moment."""
    return np.column_stack([model.prior.mean, model.prior.root])
