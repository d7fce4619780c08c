"""Is it good enough? The mean score on the 9-point scale that a recipe or a benchmark would get."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.assumptions import DAY_SDS
from mixchoice.inference.likelihood.interface import taste_departures
from mixchoice.inference.likelihood.ratings import RatingLikelihood
from mixchoice.inference.posterior.basis import Sample
from mixchoice.inference.posterior.inference import FULL, infer
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.record.tally import Tally
from mixchoice.model.logit import probabilities
from mixchoice.study.cup_answers import SCORES

_FEWEST_TASTERS = 5
_FEWEST_SCORES = 20


@dataclass(frozen=True, eq=False)
class Scores:
    """A posterior of the scores alone. They are not independent of the choices, so they do not sway the recipe.

    `levels` (draws,) is the score of the region's average product, on an average day.
    """

    posterior: Posterior
    levels: Floats

    @classmethod
    def of(cls, prior: LikingPrior, tally: Tally) -> Self | None:
        """None if there are too few scores. `prior` is for the tally's products."""
        cups, values, tasters, days = tally.scores.T
        tasters, days = _renumbered(tasters), _renumbered(days)
        if len(values) < _FEWEST_SCORES or tasters.max() < _FEWEST_TASTERS - 1 or not np.ptp(values):
            return None
        model = prior.basis.model
        departures = taste_departures(model, tally.products, model.terms.constants)
        sittings = _renumbered(tasters * (days.max() + 1) + days)
        likelihood = RatingLikelihood(departures, cups, values.astype(float), tasters, float(values.std()), sittings)
        posterior = infer(prior, likelihood, FULL._replace(patterns=False))

        # Tasters use the scale differently, and a sitting's level is its mean score less the liking of its cups.
        counts = np.bincount(sittings)
        served = np.zeros((len(counts), len(departures)))
        np.add.at(served, (sittings, cups), 1 / counts[sittings])
        levels = np.bincount(sittings, values) / counts - posterior.unit * posterior.tasted @ served.T
        first_cups = np.unique(sittings, return_index=True)[1]
        rng, draws = np.random.default_rng(0), len(posterior.coefficients)
        means = np.repeat(levels.mean(axis=1), -(-draws // len(levels)))[:draws]
        of_tasters = _taster_errors(levels.mean(axis=0), tasters[first_cups], days[first_cups], draws, rng)
        return cls(posterior, means + of_tasters + _day_errors(levels, days[first_cups], draws, rng))

    def draws(self, sample: Sample) -> Floats:
        """Draws (draws,) of a sample's mean score."""
        posterior = self.posterior
        scores = self.levels + posterior.unit * posterior.coefficients @ posterior.basis.of_sample(sample)
        return scores.clip(SCORES[0], SCORES[-1])


def _renumbered(numbers: Ints) -> Ints:
    return np.unique(numbers, return_inverse=True)[1]


def _within_days(levels: Floats, days: Ints) -> Floats:
    """The sittings' levels (sittings,) less their day's mean, scaled up for the means that this has used."""
    residuals = levels - (np.bincount(days, levels) / np.bincount(days))[days]
    return np.asarray(residuals * np.sqrt(len(levels) / max(len(levels) - days.max() - 1, 1)))


def _taster_errors(levels: Floats, tasters: Ints, days: Ints, draws: int, rng: np.random.Generator) -> Floats:
    """Draws (draws,) of what the choice of tasters adds to the mean of the sittings' levels."""
    by_taster = np.bincount(tasters, _within_days(levels, days)) / len(levels)
    return np.asarray(np.linalg.norm(by_taster) * rng.standard_t(len(by_taster) - 1, draws))


def _day_errors(levels: Floats, days: Ints, draws: int, rng: np.random.Generator) -> Floats:
    """The same for the days, from draws of the levels (any, sittings). One day alone cannot show how days differ."""
    sizes = np.bincount(days)
    by_day = levels @ (np.eye(len(sizes))[days] / sizes)
    errors = np.cov(by_day.T) + np.diag(_within_days(levels.mean(axis=0), days).var() / sizes)
    contrasts = np.diff(np.eye(len(sizes)), axis=0)
    gaps = contrasts @ by_day.mean(axis=0)
    log_weights = []
    for sd, probability in DAY_SDS.items():
        covariance = contrasts @ (errors + sd**2 * np.eye(len(sizes))) @ contrasts.T
        misfit = gaps @ np.linalg.solve(covariance, gaps) + np.linalg.slogdet(covariance).logabsdet
        log_weights.append(np.log(probability) - misfit / 2)
    sds = rng.choice(list(DAY_SDS), draws, p=probabilities(np.array(log_weights)))
    return np.asarray(sds * np.linalg.norm(sizes / sizes.sum()) * rng.standard_normal(draws))
