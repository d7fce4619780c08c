"""Is it good enough? The mean score on the 9-point scale that a recipe or a benchmark would get."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.likelihood.interface import taste_departures
from mixchoice.inference.likelihood.ratings import RatingLikelihood
from mixchoice.inference.posterior.inference import FULL, infer
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.record.tally import Tally
from mixchoice.study.cup_answers import SCORES

_FEWEST_TASTERS = 5
_FEWEST_SCORES = 20


@dataclass(frozen=True, eq=False)
class Scores:
    """A posterior of the scores alone. They are not independent of the choices, so they do not sway the recipe.

    `levels` (draws,) is the score of the region's average product.
    """

    posterior: Posterior
    levels: Floats

    @classmethod
    def of(cls, prior: LikingPrior, tally: Tally) -> Self | None:
        """None if there are too few scores. `prior` is for the tally's products."""
        cups, values, tasters = tally.scores.T
        tasters = np.unique(tasters, return_inverse=True)[1]
        if len(values) < _FEWEST_SCORES or tasters.max() < _FEWEST_TASTERS - 1 or not np.ptp(values):
            return None
        model = prior.basis.model
        departures = taste_departures(model, tally.products, model.terms.constants)
        likelihood = RatingLikelihood(departures, cups, values.astype(float), tasters, float(values.std()))
        posterior = infer(prior, likelihood, FULL._replace(patterns=False))
        # Tasters use the scale differently, and each one's level is their mean score less the liking of their cups.
        counts = np.bincount(tasters)
        weights = np.bincount(cups, 1 / counts[tasters], len(departures)) / len(counts)
        own_levels = np.bincount(tasters, values - posterior.unit * posterior.tasted.mean(axis=0)[cups]) / counts
        rng, draws = np.random.default_rng(0), len(posterior.coefficients)
        sampling = own_levels.std(ddof=1) / np.sqrt(len(counts)) * rng.standard_t(len(counts) - 1, draws)
        cups_liking = np.repeat(posterior.tasted @ weights, -(-draws // len(posterior.tasted)))[:draws]
        mean_score = np.mean(np.bincount(tasters, values) / counts)
        return cls(posterior, mean_score + sampling - posterior.unit * cups_liking)

    def draws(self, product: Floats | str) -> Floats:
        """Draws (draws,) of the mean score of a real product (columns,), or of a benchmark by name."""
        basis = self.posterior.basis
        columns = len(basis.model.space.region.lower) + basis.model.space.r
        values = basis.of(np.empty((0, columns)), [product]) if isinstance(product, str) else basis.of(product[None])
        scores = self.levels + self.posterior.unit * self.posterior.coefficients @ values[0]
        return scores.clip(SCORES[0], SCORES[-1])
