"""From the thousands of hills in the prior to a few that suit the answers, by sequential Monte Carlo."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.likelihood.interface import split_by_class
from mixchoice.inference.posterior.hills import Hills, stock_of_hills
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.posterior.update import HillFit, Update
from mixchoice.model.logit import probabilities
from mixchoice.model.model import Model

_PILOT_HILLS = 200
_GUIDING_PRIORS = 5
_FIRST_STRIDE = 0.4
_GOOD_ACCEPTANCE = 0.3
_MOVES = 4
_SHORTER = 0.7
"""A step in temperature that leaves too few hills is shortened by this factor."""


class Sifted(NamedTuple):
    """A weighted sample of the prior: the mean of anything over all hills is near its sum over these, so weighted.

    `reduced` (hills, rank) are their reduced likings.
    """

    hills: Hills
    reduced: Floats
    log_weights: Floats


def sift_hills(prior: LikingPrior, update: Update, count: int, stages: int, rng: np.random.Generator) -> Sifted:
    """At most `count` hills. Where few of the stock fit, up to so many `stages` move them nearer to the answers."""
    model = prior.basis.model
    # The few priors that fit best guide the search. Dividing by their evidence afterwards serves all the others.
    with_hill = np.flatnonzero(prior.grid.hill)
    pilot = split_by_class(update.with_hills(prior.reduced_stock[:_PILOT_HILLS], with_hill).evidence)[0]
    guides = with_hill[np.argsort(-pilot)[:_GUIDING_PRIORS]]

    def fit_of(reduced: Floats) -> Floats:
        return split_by_class(update.with_hills(reduced, guides).evidence.T)[0]

    hills, fits = stock_of_hills(model), fit_of(prior.reduced_stock)
    temperature, log_mean_fit, stride = 0.0, 0.0, _FIRST_STRIDE
    for stage in range(stages + 1):
        left = 1 - temperature
        step = left if stage == stages else _bearable_step(fits, left, count / 2)
        temperature += step
        log_total, weights = split_by_class(step * fits[None])
        log_mean_fit += float(log_total[0]) - np.log(len(fits))
        kept = systematic_sample(weights[0], count, rng)
        hills, fits = hills.take(kept), fits[kept]
        if stage == stages or (stage == 0 and step == left):
            break
        hills, fits, stride = _moved(
            model, hills, fits, lambda each: fit_of(prior.reduced(each)), temperature, stride, rng
        )
        if step == left:
            break
    _, distinct, copies = np.unique(hills.normals[:, 0], return_index=True, return_counts=True)
    hills = hills.take(distinct)
    return Sifted(hills, prior.reduced(hills), np.log(copies / count) + log_mean_fit - fits[distinct])


def weighted_evidence(prior: LikingPrior, sifted: Sifted, fit: HillFit) -> Floats:
    """The log posterior weights (priors, hills), but for a constant. A prior with no hill is shared among them all."""
    return fit.evidence + np.where(prior.grid.hill[:, None] > 0, sifted.log_weights, -np.log(len(sifted.hills)))


def systematic_sample(weights: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Rising indices (count,), each as often as its weight says, to within one."""
    marks = (rng.random() + np.arange(count)) / count
    return np.searchsorted(np.cumsum(weights), marks * weights.sum()).clip(max=len(weights) - 1)


def _bearable_step(fits: Floats, step: float, least: float) -> float:
    """The longest step in temperature, up to `step`, that leaves an effective sample of `least` hills."""
    while 1 / np.square(probabilities(step * fits)).sum() < least:
        step *= _SHORTER
    return step


def _moved(
    model: Model,
    hills: Hills,
    fits: Floats,
    fit_of: Callable[[Hills], Floats],
    temperature: float,
    stride: float,
    rng: np.random.Generator,
) -> tuple[Hills, Floats, float]:
    """The hills and their fits after some Metropolis steps, and a stride that suits the next steps."""
    normals = hills.normals
    for _ in range(_MOVES):
        # This proposal (preconditioned Crank–Nicolson) keeps the prior, so only the fit decides.
        proposed = np.sqrt(1 - stride**2) * normals + stride * rng.standard_normal(normals.shape)
        new_fits = fit_of(Hills.of(model, proposed))
        accepted = np.log(rng.random(len(fits))) < temperature * (new_fits - fits)
        normals = np.where(accepted[:, None], proposed, normals)
        fits = np.where(accepted, new_fits, fits)
        stride = min(stride * float(np.exp(accepted.mean() - _GOOD_ACCEPTANCE)), 1.0)
    return Hills.of(model, normals), fits, stride
