"""Predicting a measurement from the few batches that have one. docs/method-analysis.md has the model.

A measurement is a level, plus slopes, plus curvature, plus a smooth remainder, plus the noise of a batch. The level and
the overall scale are integrated out, which gives Student's t. The relative sizes of the parts are averaged over a grid.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.logit import probabilities

# Each size is an sd against that of the slopes, with its prior probability.
_CURVATURES = {0.05: 0.3, 0.2: 0.35, 0.5: 0.25, 1.5: 0.1}
_REMAINDERS = {0.02: 0.55, 0.15: 0.3, 0.5: 0.15}
_NOISES = {0.02: 0.15, 0.06: 0.25, 0.15: 0.25, 0.35: 0.2, 0.8: 0.1, 2.5: 0.05}
_LEVEL_SD = 100.0
"""So wide that the level is as good as unknown."""
_WAVES = 40
"""The remainder is a sum of this many waves, whose directions and lengths are those of a Gaussian kernel."""


class _Fit(NamedTuple):
    """The log evidence, and the centre (features,) and scale matrix (features, features) of the coefficients."""

    evidence: float
    mean: Floats
    scale: Floats


@dataclass(frozen=True, eq=False)
class Regression:
    """The true value at any point follows Student's t with `df` degrees of freedom, in its `working` scale.

    That is the logarithm if `logarithmic`: a viscosity tends to be multiplied by what a pH has added to it. `spread` is
    the sd of the data in that scale.
    """

    mean: Floats
    scale: Floats
    df: int
    logarithmic: bool
    spread: float

    @classmethod
    def of(cls, points: Floats, values: Floats) -> Self:
        """Fit `values` (batches,) at `points` (batches, dimensions), which are in standard coordinates."""
        fit, logarithmic = _averaged(points, values), False
        if values.min() > 0:
            of_logs = _averaged(points, np.log(values))
            # The Jacobian makes the two evidences comparable. One degree of freedom went on the level.
            if of_logs.evidence - (len(values) - 1) * np.log(values).mean() > fit.evidence:
                fit, logarithmic = of_logs, True
        spread = float(np.std(np.log(values) if logarithmic else values))
        return cls(fit.mean, fit.scale, len(values) - 1, logarithmic, spread or 1.0)

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """The centre and the scale (points,) of the true value at points (points, dimensions), in the working scale."""
        features = np.hstack(_features(points))
        squares = np.einsum("pf,pf->p", features @ self.scale, features)
        return features @ self.mean, np.sqrt(squares.clip(min=(1e-6 * self.spread) ** 2))

    def working(self, value: float) -> float:
        """A real value in the working scale."""
        if not self.logarithmic:
            return value
        return float(np.log(value)) if value > 0 else -np.inf

    def real(self, working: Floats) -> Floats:
        """Values in the working scale as real ones."""
        return np.exp(working.clip(max=100)) if self.logarithmic else working


def _features(points: Floats) -> list[Floats]:
    """The columns of the level, the slopes, the curvature and the remainder. Each part has a variance of about 1."""
    dimensions = points.shape[1]
    first, second = np.triu_indices(dimensions)
    pairs = points[:, first] * points[:, second] - (first == second)
    frequencies = np.random.default_rng(0).standard_normal((dimensions, _WAVES))
    phases = points @ frequencies * (1.5 / np.sqrt(dimensions))
    waves = np.hstack([np.cos(phases), np.sin(phases)])
    return [np.ones((len(points), 1)), points / np.sqrt(dimensions), pairs / np.sqrt(len(first)), waves / _WAVES**0.5]


def _averaged(points: Floats, values: Floats) -> _Fit:
    """One t distribution with the centre and the spread of the mixture over all the sizes."""
    parts = _features(points)
    features, widths = np.hstack(parts), [each.shape[1] for each in parts]
    fits, priors = [], []
    for curvature, remainder, noise in product(_CURVATURES, _REMAINDERS, _NOISES):
        sds = np.repeat([_LEVEL_SD, 1, curvature, remainder], widths)
        fits.append(_given_sizes(features, values - values.mean(), np.square(sds), noise))
        priors.append(_CURVATURES[curvature] * _REMAINDERS[remainder] * _NOISES[noise])
    evidences = np.log(priors) + [each.evidence for each in fits]
    weights = probabilities(evidences)
    means = np.array([each.mean for each in fits])
    mean = weights @ means
    between = (means - mean).T * weights @ (means - mean)
    within = sum(weight * each.scale for weight, each in zip(weights, fits, strict=True))
    mean[0] += values.mean()
    return _Fit(float(np.logaddexp.reduce(evidences)), mean, within + between)


def _given_sizes(features: Floats, values: Floats, variances: Floats, noise: float) -> _Fit:
    """Bayesian linear regression, with Jeffreys' prior on a scale that multiplies all the variances."""
    df = len(values) - 1
    crossed = features * variances
    covariance = crossed @ features.T + noise**2 * np.eye(len(values))
    gain = np.linalg.solve(covariance, crossed)
    squares = max(float(values @ np.linalg.solve(covariance, values)), 1e-300)
    evidence = -(np.linalg.slogdet(covariance).logabsdet + df * np.log(squares)) / 2
    return _Fit(float(evidence), values @ gain, squares / df * (np.diag(variances) - crossed.T @ gain))
