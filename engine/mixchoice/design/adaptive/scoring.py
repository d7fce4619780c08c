"""Any design's figures from the posterior's variance, which a few products leave finite."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.adaptive.aim import Aim
from mixchoice.design.adaptive.current_belief import CurrentBelief
from mixchoice.design.adaptive.repertoire import Repertoire
from mixchoice.design.adaptive.sets import Batches
from mixchoice.design.evaluation.evaluate import CriterionValue, Evaluation, check_readable
from mixchoice.design.evaluation.fds import fds_points
from mixchoice.model.model import build_model
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Average, Criterion, Spec

_AVERAGES: tuple[Average, ...] = ("mean", "geometric")
_POINTS = 4096


def evaluate_on_posterior(spec: Spec, design: Design, progress: Progress | None = None) -> Evaluation:
    """The variances that are expected once the design has been tasted, after all earlier answers. Raises `InputError`.

    D is that of the polynomial which comes nearest to the liking. Information is averaged over the draws before it is
    inverted, so there is one figure for both averages.
    """
    check_readable(spec, design)
    progress = progress or Progress()
    model = build_model(spec)
    progress.report(0, "Scoring the design")
    current_belief = CurrentBelief.of(spec)
    aim = Aim(current_belief, Repertoire(spec).products)
    progress.report(0.5, "Scoring the design")
    left = _covariance_after(spec, aim, design)
    removed = np.eye(len(left)) - left

    coded = fds_points(model)[:_POINTS]
    region = current_belief.likings(model.space.decode(coded)).astype(float)
    average = region.mean(axis=0)
    coefficients = model.nearest_polynomial(coded, region)
    coefficients[model.terms.polynomial :] = current_belief.of_constants(spec.constants) - average
    # The paper measures liking from the point at which every term is 0.
    origin = average - model.moments.whitened_mean @ coefficients

    def variance_of(likings: Floats, centred: bool) -> Floats:
        contrasts = likings - (average if centred else origin)
        features = aim.project(contrasts)
        return np.asarray(contrasts.var(axis=1) - np.einsum("pa,pa->p", features @ removed, features)).clip(min=1e-12)

    def variance(real: Floats, centred: bool) -> Floats:
        rows = real.reshape(-1, real.shape[-1])
        return variance_of(current_belief.likings(rows), centred).reshape(real.shape[:-1])

    plain, centred = np.sort(variance_of(region, False)), np.sort(variance_of(region, True))
    features = aim.project(coefficients)
    covariance = np.cov(coefficients, bias=True) - features @ removed @ features.T
    log_determinant = np.linalg.slogdet(covariance).logabsdet - model.moments.log_determinant
    volume = model.moments.volume
    values: dict[Criterion, float] = {
        "best": volume * float(np.vdot(aim.weighting, left)),
        "D": float(np.exp(log_determinant / model.terms.m)),
        "I": volume * float(plain.mean()),
        "I-centred": volume * float(centred.mean()),
    }
    return Evaluation(
        terms=model.terms.names,
        figures={
            (criterion, each): CriterionValue(values[criterion], 0.0) for criterion in values for each in _AVERAGES
        },
        tail_shares=dict.fromkeys(values, 0.0),
        draws=region.shape[1],
        volume=volume,
        variance=variance,
        fds=plain,
        fds_centred=centred,
        doubt_before=float(np.trace(aim.weighting)),
    )


def _covariance_after(spec: Spec, aim: Aim, design: Design) -> Floats:
    """The covariance (axes, axes) of the aim's z, once every cooking of the design has been tasted."""
    products, all_sets = np.array(design.products), np.array(design.sets)
    benchmarks = np.array([spec.benchmarks.index(each) for each in design.spec.benchmarks], int)
    menu, served = [], []
    for cooking in range(len(design.cooking_days)):
        sets, counts = np.unique(np.sort(all_sets[design.set_cookings == cooking]), axis=0, return_counts=True)
        cooked = np.unique(sets[sets < len(products)])
        places = np.concatenate([np.searchsorted(cooked, np.arange(len(products))), len(cooked) + benchmarks])
        menu.append(products[cooked])
        served.append((places[sets], counts))
    batches = Batches(spec, aim, menu)
    information = np.zeros((batches.count, batches.count))
    for cooking, (sets, counts) in enumerate(served):
        first, second, weights = batches.pairs(cooking, sets)
        information += batches.information(first, second, weights * counts[:, None])
    return batches.covariance(information)
