"""The grid of priors, updated by a log-likelihood that is quadratic in the reduced likings. All of it is exact."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.posterior.prior import HEIGHT_SD, LikingPrior


class Quadratic(NamedTuple):
    """The log-likelihood `level + pull · u − uᵀ information u / 2` of reduced likings u (rank,)."""

    level: float
    pull: Floats
    information: Floats


class HillFit(NamedTuple):
    """For some priors and hills (priors, hills): the log evidence, and the mean and sd of the hill's height."""

    evidence: Floats
    height: Floats
    height_sd: Floats


class Update:
    """With a prior's covariance K and the information H, `_gains` are (I + H K)⁻¹ and `precisions` (K + H⁻¹)⁻¹.

    `residuals` (priors, rank) are the slopes of the log evidence by a prior's mean, at a mean of 0.
    """

    def __init__(self, prior: LikingPrior, likelihood: Quadratic) -> None:
        self._prior, self._likelihood = prior, likelihood
        matrices = np.eye(len(likelihood.pull)) + likelihood.information @ prior.covariances
        self._gains = np.linalg.inv(matrices)
        self.precisions = self._gains @ likelihood.information
        self.residuals = self._gains @ likelihood.pull
        fit = ((prior.covariances @ likelihood.pull) * self.residuals).sum(axis=1)
        occam = np.linalg.slogdet(matrices).logabsdet
        self._without_hill = prior.grid.log_weights + likelihood.level + (fit - occam) / 2

    def with_hills(self, reduced: Floats, priors: Ints | slice = slice(None)) -> HillFit:
        """The fit of hills with these reduced likings (hills, rank). Their normal heights are integrated out."""
        expected = self._prior.grid.hill[priors, None]
        variance = np.square(HEIGHT_SD * expected)
        # At a height of α, a hill adds α · agreement − α² · weight / 2 to the log evidence.
        agreement = self.residuals[priors] @ reduced.T
        weight = np.einsum("phr,hr->ph", reduced @ self.precisions[priors], reduced)
        slope = agreement - expected * weight
        shrunk = variance / (1 + variance * weight)
        gain = expected * (agreement + slope) / 2 + (shrunk * slope**2 - np.log1p(variance * weight)) / 2
        return HillFit(self._without_hill[priors, None] + gain, expected + shrunk * slope, np.sqrt(shrunk))

    def sources(self, priors: Ints, hills: Floats, rng: np.random.Generator) -> Floats:
        """Two mirrored draws (2, draws, sources) for each of `priors` (draws,), under the given hills.

        `hills` (2, draws, rank) are reduced likings, height and all. By Matheron's rule, a draw from the prior that is
        moved as noisy answers would move it is a draw from the posterior.
        """
        information, to_reduced = self._likelihood.information, self._prior.to_reduced
        values, vectors = np.linalg.eigh(information)
        sds = self._prior.sds[priors]
        mirror = np.array([1.0, -1.0])[:, None, None]
        own = mirror * (sds * rng.standard_normal(sds.shape))
        noise = mirror * (rng.standard_normal(hills.shape[1:]) * np.sqrt(values.clip(min=0)) @ vectors.T)
        pulls = self._likelihood.pull + noise - (hills + own @ to_reduced.T) @ information
        for index in np.unique(priors):
            rows = priors == index
            pulls[:, rows] = pulls[:, rows] @ self._gains[index].T
        return np.asarray(own + np.square(sds) * (pulls @ to_reduced))
