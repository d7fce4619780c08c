"""From a likelihood to the posterior: the average over populations of tasters, priors of liking and hills."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.cache import cached_by_value
from mixchoice.inference.assumptions import USUAL_SPREAD
from mixchoice.inference.attributes.model import AttributeModel, attribute_models
from mixchoice.inference.likelihood.choices import ChoiceLikelihood
from mixchoice.inference.likelihood.interface import Likelihood
from mixchoice.inference.posterior.guided import with_guided_hills
from mixchoice.inference.posterior.kinds import UntastedPairs
from mixchoice.inference.posterior.laplace import accounts_of
from mixchoice.inference.posterior.posterior import Posterior, TasterDraws, even_tasters
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.posterior.restricted import restricted
from mixchoice.inference.posterior.sifting import Sifted, sift_hills, systematic_sample, weighted_evidence
from mixchoice.inference.posterior.update import HillFit, Quadratic, Update
from mixchoice.inference.record.record import record_before
from mixchoice.inference.record.tally import Tally
from mixchoice.model.logit import probabilities
from mixchoice.model.model import build_model
from mixchoice.progress import Progress
from mixchoice.study.spec import Spec

_TRUST_IN_THE_STUDY = 0.5
"""Before any answers, this share of the draws follows the study's own prior, if it has one."""
_BEYOND_THE_POLYNOMIAL = 0.25
"""The sd of the process that is added to those draws."""
_MOST_TASTED_VALUES = 1_000_000


class Care(NamedTuple):
    """How much work goes into a posterior: its `draws`, its `hills`, the `stages` that may be spent on sifting them,
    and whether `patterns` among the tasters, such as groups, are looked for.
    """

    draws: int
    hills: int
    stages: int
    patterns: bool


FULL = Care(draws=3000, hills=192, stages=8, patterns=True)
QUICK = Care(draws=400, hills=64, stages=0, patterns=False)
"""For simulations, which need many posteriors and average their errors away."""


class _Draws(NamedTuple):
    """The basis's coefficients (draws, size), the batches' noise (draws, alternatives) and the reduced likings."""

    coefficients: Floats
    batches: Floats
    reduced: Floats


def infer(
    prior: LikingPrior,
    likelihood: Likelihood,
    care: Care = FULL,
    progress: Progress | None = None,
    attributes: Collection[AttributeModel] = (),
) -> Posterior:
    """The posterior of any kind of answers. The same answers always give the same draws."""
    progress = progress or Progress()
    rng = np.random.default_rng(0)
    accounts = accounts_of(prior, likelihood, care.patterns, progress.part(0, 0.7))
    progress.report(0.7, "Fitting the model")
    updates = [Update(prior, each.quadratic) for each in accounts]
    sifted = sift_hills(prior, updates[0], care.hills, care.stages, rng)
    guided = with_guided_hills(prior, updates[0], sifted, attributes, care.hills)
    sifted = guided or sifted
    fits = [each.with_hills(sifted.reduced) for each in updates]
    evidence = np.array([weighted_evidence(prior, sifted, each) for each in fits])
    weights = probabilities(evidence.ravel()).reshape(evidence.shape)
    chosen, priors, hills = np.unravel_index(systematic_sample(weights.ravel(), care.draws // 2, rng), weights.shape)

    parts: list[_Draws] = []
    tasters: list[TasterDraws] = []
    carelessness = []
    for index in np.unique(chosen):
        own, account = chosen == index, accounts[index]
        draws = _draw(prior, sifted, updates[index], fits[index], priors[own], hills[own], rng)
        start = sum(each.size for each in tasters)
        rows = slice(start, start + len(draws.reduced))
        parts.append(draws)
        tasters.append(TasterDraws(account.population.name, rows, account.classes(draws.reduced, rng)))
        carelessness.append(own.mean() * likelihood.carelessness(account.crowd))

    basis = prior.basis.with_hills(sifted.hills)
    coefficients = np.vstack([each.coefficients for each in parts])
    stride = 1 + len(coefficients) * len(prior.values) // _MOST_TASTED_VALUES
    values = basis.of(prior.products, basis.model.terms.constants)
    posterior = Posterior(
        basis=basis,
        coefficients=coefficients,
        tasters=tuple(tasters),
        batch_sd=float(np.sqrt(weights.sum(axis=(0, 2)) @ np.square(prior.grid.batch))),
        tasted=coefficients[::stride] @ values.T
        + np.vstack([each.batches for each in parts])[::stride] @ prior.batches.T,
        surprises=_surprises(prior, sifted, updates[0], fits[0], evidence[0]),
        carelessness=np.sum(carelessness, axis=0),
        unit=likelihood.unit,
        guided=guided is not None,
    )
    posterior = _with_untasted_pairs(posterior, prior.products, rng)
    return posterior if prior.study is None else restricted(posterior, prior.study)


def _with_untasted_pairs(posterior: Posterior, tasted: Floats, rng: np.random.Generator) -> Posterior:
    """The answers say nothing of such pairs, so their coefficients keep their prior."""
    basis, coefficients = posterior.basis, posterior.coefficients
    pairs = UntastedPairs(basis.model, tasted)
    if not pairs.size:
        return posterior
    own = pairs.draws(lambda coded: coefficients @ basis.at(coded).T, rng)
    return replace(posterior, basis=basis.with_pairs(pairs), coefficients=np.hstack([coefficients, own]))


def posterior_of_choices(
    prior: LikingPrior, tally: Tally, care: Care = FULL, progress: Progress | None = None
) -> Posterior:
    """`prior` is for the tally's products, and can serve any number of tallies."""
    return infer(prior, ChoiceLikelihood(prior.basis.model, tally), care, progress)


@cached_by_value
def posterior_of_spec(spec: Spec, care: Care = FULL) -> Posterior:
    """What is known when a round is planned: what the answers before it say, if there are any."""
    record = record_before(spec)
    if not record.answers:
        return expected_posterior(spec, care)
    prior = LikingPrior.of(record.spec, record.fitted_spec, record.tally.products)
    likelihood = ChoiceLikelihood(prior.basis.model, record.tally)
    return infer(prior, likelihood, care, attributes=attribute_models(record).values())


def expected_posterior(spec: Spec, care: Care = FULL) -> Posterior:
    """The analysis's own prior, blended with the study's if that gives one."""
    model = build_model(spec)
    rng = np.random.default_rng(0)
    prior = LikingPrior(model, model.space.decode(model.space.sample(1, rng)))
    posterior = _unanswered(prior, care, rng)
    if spec.prior is None and not model.groups:
        return posterior
    trusting = rng.permutation(care.draws)[: round(_TRUST_IN_THE_STUDY * care.draws)]
    m, smooth = prior.basis.m, prior.basis.size
    coefficients = posterior.coefficients.copy()
    coefficients[trusting] = 0
    coefficients[trusting, :m] = model.prior.draws(len(trusting), 0) @ model.moments.root.T
    coefficients[trusting, m:smooth] = _BEYOND_THE_POLYNOMIAL * rng.standard_normal((len(trusting), smooth - m))
    return replace(posterior, coefficients=coefficients)


def _unanswered(prior: LikingPrior, care: Care, rng: np.random.Generator) -> Posterior:
    rank = prior.axes.shape[1]
    update = Update(prior, Quadratic(0.0, np.zeros(rank), np.zeros((rank, rank))))
    sifted = sift_hills(prior, update, 2 * care.hills, 0, rng)
    weights = np.exp(prior.grid.log_weights)
    priors = systematic_sample(weights, care.draws // 2, rng)
    hills = rng.integers(len(sifted.hills), size=len(priors))
    draws = _draw(prior, sifted, update, update.with_hills(sifted.reduced), priors, hills, rng)
    basis = prior.basis.with_hills(sifted.hills)
    batch_sd = float(np.sqrt(weights @ np.square(prior.grid.batch)))
    return Posterior(basis, draws.coefficients, even_tasters(basis, np.full(care.draws, USUAL_SPREAD)), batch_sd)


def _draw(
    prior: LikingPrior,
    sifted: Sifted,
    update: Update,
    fit: HillFit,
    priors: Ints,
    hills: Ints,
    rng: np.random.Generator,
) -> _Draws:
    """Two mirrored draws for each of these priors and hills (pairs,), so that their mean has little noise."""
    noise = fit.height_sd[priors, hills] * rng.standard_normal(len(priors))
    heights = fit.height[priors, hills] + np.array([noise, -noise])
    of_hills = heights[..., None] * sifted.reduced[hills]
    sources = np.vstack(list(update.sources(priors, of_hills, rng)))
    hill_coefficients = np.zeros((len(sources), len(sifted.hills)))
    hill_coefficients[np.arange(len(sources)), np.tile(hills, 2)] = heights.ravel()
    return _Draws(
        coefficients=np.hstack([sources @ prior.to_basis.T, hill_coefficients]),
        batches=sources[:, sources.shape[1] - prior.batches.shape[1] :],
        reduced=np.vstack(list(of_hills)) + sources @ prior.to_reduced.T,
    )


def _surprises(prior: LikingPrior, sifted: Sifted, update: Update, fit: HillFit, evidence: Floats) -> Floats:
    """Each alternative's residual against all the others, in standard errors, if the batches were even."""
    even = prior.grid.batch == prior.grid.batch.min()
    weights = probabilities(np.where(even[:, None], evidence, -np.inf).ravel()).reshape(evidence.shape)
    index = int(weights.sum(axis=1).argmax())
    own = weights[index] / weights[index].sum()
    precision = update.precisions[index]
    pulls = sifted.reduced @ precision @ prior.axes.T
    residuals = prior.axes @ update.residuals[index] - fit.height[index, :, None] * pulls
    # A hill whose height is free explains some of any residual, and so makes it less telling.
    information = ((prior.axes @ precision) * prior.axes).sum(axis=1) - np.square(fit.height_sd[index, :, None] * pulls)
    return np.asarray(own @ (residuals / np.sqrt(information.clip(min=1e-9))))
