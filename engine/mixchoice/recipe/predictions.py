"""What the posterior predicts of given recipes: their liking, and the share of tasters who would pick each."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.inference.assumptions import SPREAD_OVER_CONSTANTS
from mixchoice.inference.likelihood.interface import class_directions, spread_points, taste_directions
from mixchoice.inference.posterior.basis import Sample
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.model.logit import probabilities
from mixchoice.model.properties import Estimates

NEARLY_AS_GOOD = 0.45
"""A recipe is nearly as good as another if at least this share of the tasters would pick it over that."""
SURE_ENOUGH = 0.85
"""It is called so once that is this probable. The cheapest such recipe is then truly so four times in five or more."""
_ENDS = 0.025, 0.975
_SPREAD_POINTS = 32


class Share(NamedTuple):
    """A share of all tasters, such as those who would pick one thing over another, with its 95 % interval."""

    share: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Floats) -> Self:
        low, high = np.quantile(draws, _ENDS)
        return cls(float(draws.mean()), float(low), float(high))


def summarised(draws: Floats) -> Estimates:
    """The means and 95 % intervals (...) of draws (..., draws)."""
    return Estimates(draws.mean(axis=-1), *np.quantile(draws, _ENDS, axis=-1))


def liking(posterior: Posterior, real: Floats) -> Estimates:
    """The liking of real products (products, columns) against the region's average product."""
    return summarised(posterior.unit * posterior.draws(real).T)


def win_rate(utility: Floats) -> Floats:
    """The chance that a product is picked over one whose utility is 0."""
    return np.exp(-np.logaddexp(0, -utility))


def shares(posterior: Posterior, real: Floats, constants: Sequence[str] = ()) -> Estimates:
    """The share of all tasters who would pick each real product (products, columns) or constant among them."""
    if len(real) + len(constants) < 2:
        raise InputError("Shares need at least two recipes. Type another.")
    values = posterior.basis.of(real, constants)
    return summarised(_share_draws(posterior, values[None], stride=1 + len(real) // 4)[0])


def share_over(posterior: Posterior, real: Floats, rival: Sample) -> Share:
    """The share who would pick a real product (columns,) over a rival."""
    return Share.of(share_draws_over(posterior, real[None], rival)[0])


def share_draws_over(posterior: Posterior, real: Floats, rival: Sample, stride: int = 1) -> Floats:
    """The same (products, draws) for each of some real products, in one of every `stride` of the posterior's draws."""
    basis = posterior.basis
    other = basis.of_sample(rival)
    own = basis.of(real)
    return _share_draws(posterior, np.stack([own, np.broadcast_to(other, own.shape)], axis=1), stride)[:, 0]


def _share_draws(posterior: Posterior, values: Floats, stride: int) -> Floats:
    """Each alternative's share (sets, alternatives, draws), from the basis's values (sets, alternatives, size)."""
    model, m = posterior.basis.model, posterior.basis.m
    straight, departures = taste_directions(model), values[..., :m] @ class_directions(model)
    within_a_class = values[..., :m] @ straight @ spread_points(straight.shape[1], _SPREAD_POINTS)
    has_constants = values[..., model.terms.polynomial : m].any()
    rng = np.random.default_rng(0)
    parts = []
    for tasters in posterior.tasters:
        offsets, sizes, spreads = (each[::stride] for each in tasters.classes)
        if has_constants:
            spreads = spreads * rng.uniform(*SPREAD_OVER_CONSTANTS, len(spreads))
        means = values @ posterior.coefficients[tasters.draws][::stride].T
        # The axes are sets, alternatives, draws, classes, and the points of the spread within a class.
        by_class = means[..., None] + np.einsum("sak,dck->sadc", departures[..., : offsets.shape[-1]], offsets)
        points = within_a_class if spreads.any() else within_a_class[..., :1]
        utilities = by_class[..., None] + spreads[:, None, None] * points[:, :, None, None]
        parts.append((probabilities(utilities, axis=1).mean(axis=-1) * sizes).sum(axis=-1))
    return np.concatenate(parts, axis=-1)
