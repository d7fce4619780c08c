"""The posterior of choices and of ratings. Each gives the grid of priors its own likelihood."""

import numpy as np

from mixchoice.analysis.classical.fit import within_tasters
from mixchoice.analysis.classical.latent_classes import MixtureLikelihood, taste_directions
from mixchoice.analysis.data.tally import Tally
from mixchoice.analysis.posterior.basis import Basis
from mixchoice.analysis.posterior.posterior import TASTER_SDS, LikingPrior, Posterior, Quadratic, average_over
from mixchoice.arrays import Floats, Ints
from mixchoice.model.model import build_model
from mixchoice.model.prior import normal_points
from mixchoice.progress import Progress
from mixchoice.study.observations import Ratings
from mixchoice.study.spec import Spec

_TASTER_POINTS = 64
_NEWTON_STEPS, _SETTLED = 30, 0.02
_LOGIT_NOISE = np.pi / np.sqrt(6)
"""The sd of the noise in one tasting, on the logit's scale."""
_WIDEST_RATINGS = 2.0
"""The sd of ratings counts as at most so many logits, or the prior would take precise ones for uneven batches."""


def posterior_of_choices(prior: LikingPrior, tally: Tally, progress: Progress | None = None) -> Posterior:
    """`prior` is for the tally's products."""
    directions = taste_directions(prior.basis.model)
    departures = prior.values[:, : prior.basis.m] @ directions @ normal_points(_TASTER_POINTS, directions.shape[1]).T
    mixture = MixtureLikelihood(tally, len(prior.values))

    def quadratic_at(sd: float, centre: Floats) -> Quadratic:
        utilities = (prior.axes @ centre)[:, None] + sd * departures[:, : None if sd else 1]
        found = mixture.at(utilities, np.full(utilities.shape[1], 1 / utilities.shape[1]), curvature=True)
        # Away from the mode a mixture's likelihood need not be concave.
        values, vectors = np.linalg.eigh(prior.axes.T @ (found.information @ prior.axes))
        return Quadratic(
            centre, found.value, found.gradient.sum(axis=1) @ prior.axes, vectors * values.clip(min=0) @ vectors.T
        )

    def near_the_mode(sd: float, index: int, centre: Floats) -> Quadratic:
        mean, covariance = prior.reduced @ prior.means[index], prior.covariance(index)
        for _ in range(_NEWTON_STEPS):
            likelihood = quadratic_at(sd, centre)
            pull = likelihood.gradient + likelihood.information @ (centre - mean)
            step = (
                mean
                + covariance @ np.linalg.solve(np.eye(len(mean)) + likelihood.information @ covariance, pull)
                - centre
            )
            if (longest := np.ptp(prior.axes @ step)) < _SETTLED:
                break
            centre = centre + step * min(1, 3 / longest)
        return likelihood

    return average_over(prior, near_the_mode, TASTER_SDS, progress=progress)


def posterior_of_ratings(
    spec: Spec, table: Ratings, noise: float, progress: Progress | None = None
) -> tuple[Posterior, Floats, Ints]:
    """The posterior, the distinct products (products, columns), and each rating's. `noise` is a rating's sd."""
    model, noise = build_model(spec), max(noise, 1e-4 * np.ptp(table.ratings), 1e-12)
    unit = max(noise / _LOGIT_NOISE, float(np.std(table.ratings)) / _WIDEST_RATINGS)
    products, rated = np.unique(spec.rows(table.products), axis=0, return_inverse=True)
    prior, rated = LikingPrior(Basis(model, products), products), rated.ravel()
    rows = within_tasters(np.column_stack([unit * prior.axes[rated], table.ratings]), table) / noise
    slopes = within_tasters(unit * (prior.values[:, : model.terms.m] @ taste_directions(model))[rated], table) / noise
    tasters = np.unique(table.respondents or [""] * len(rated), return_inverse=True)[1]
    own = np.split(np.argsort(tasters, kind="stable"), np.cumsum(np.bincount(tasters))[:-1])
    grams, crosses = (np.array([slopes[each].T @ other[each] for each in own]) for other in (slopes, rows))

    def exact(sd: float, _index: int, _guess: Floats) -> Quadratic:
        matrices = np.eye(slopes.shape[1]) + sd**2 * grams
        explained = sd**2 * np.tensordot(crosses, np.linalg.solve(matrices, crosses), ([0, 1], [0, 1]))
        moments = rows.T @ rows - explained
        value = -(moments[-1, -1] + np.linalg.slogdet(matrices).logabsdet.sum()) / 2
        return Quadratic(np.zeros(len(moments) - 1), float(value), moments[-1, :-1], moments[:-1, :-1])

    return average_over(prior, exact, TASTER_SDS if table.respondents else {0.0: 1.0}, unit, progress), products, rated
