"""Hills whose tops lie about where the tasters call the attributes just right.

With some products, what is called just right is not what is liked best. So these hills must earn their say: they join
the others only if they foretell this study's choices clearly better.
"""

from collections.abc import Collection

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.attributes.model import AttributeModel
from mixchoice.inference.likelihood.interface import split_by_class
from mixchoice.inference.posterior.hills import Hills, quadratic_terms, region_points, stock_of_hills
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.posterior.sifting import Sifted, systematic_sample, weighted_evidence
from mixchoice.inference.posterior.update import Update
from mixchoice.model.model import Model

_EARNED = 2.0
"""They have a say once they are this many times as probable as all the other likings together."""
_BIAS_SD = 0.2
"""How far just right may be from what is liked best, in points of the scale."""
_SHARES = 0.4, 0.95
"""The range of the attributes' part in a hill. The rest is what nobody was asked about."""
_IMPORTANCE_SHAPE = 2.0
"""The shape of the gamma distribution of each attribute's weight. One is often three times as important as another."""


def with_guided_hills(
    prior: LikingPrior,
    update: Update,
    sifted: Sifted,
    attributes: Collection[AttributeModel],
    count: int,
) -> Sifted | None:
    """The `sifted` hills and up to `count` guided ones, with half the prior for each kind. None if not earned."""
    moved = [each for each in attributes if each.moved]
    if not moved:
        return None
    rng = np.random.default_rng(1)
    hills = _guided_hills(prior.basis.model, moved, rng)
    reduced, with_hill = prior.reduced(hills), np.flatnonzero(prior.grid.hill)
    fits = split_by_class(update.with_hills(reduced, with_hill).evidence.T)[0]
    log_total, weights = split_by_class(fits[None])
    log_mean_fit = log_total[0] - np.log(len(fits))
    unguided = split_by_class(weighted_evidence(prior, sifted, update.with_hills(sifted.reduced)).reshape(1, -1))[0][0]
    if log_mean_fit - unguided < np.log(_EARNED):
        return None
    kept, copies = np.unique(systematic_sample(weights[0], count, rng), return_counts=True)
    log_weights = np.concatenate([sifted.log_weights, np.log(copies / count) + log_mean_fit - fits[kept]])
    joined = sifted.hills.joined(hills.take(kept))
    return Sifted(joined, np.vstack([sifted.reduced, reduced[kept]]), log_weights - np.log(2))


def _guided_hills(model: Model, attributes: Collection[AttributeModel], rng: np.random.Generator) -> Hills:
    """The stock of hills, with part of each one's distance replaced by a weighted sum of squared attributes."""
    stock, coded = stock_of_hills(model), region_points(model)
    standard, count = model.standard_coordinates(coded), len(stock)
    linear = np.column_stack([np.ones(len(standard)), standard])
    squares = np.zeros((count, linear.shape[1], linear.shape[1]))
    for attribute in attributes:
        lines = rng.choice(np.linalg.lstsq(linear, attribute.trend(model.space.decode(coded)).T)[0].T, count)
        lines[:, 0] += rng.normal(0, _BIAS_SD, count)
        squares += rng.gamma(_IMPORTANCE_SHAPE, size=(count, 1, 1)) * lines[:, :, None] * lines[:, None]
    own: Floats = np.column_stack([squares[:, 0, 0], 2 * squares[:, 0, 1:], squares[:, 1:, 1:].reshape(count, -1)])
    terms = quadratic_terms(standard)
    own *= ((stock.quadratics @ terms.T).std(axis=1) / (own @ terms.T).std(axis=1))[:, None]
    shares = rng.uniform(*_SHARES, (count, 1))
    return stock.with_quadratics(standard, shares * own + (1 - shares) * stock.quadratics)
