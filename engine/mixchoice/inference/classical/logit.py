"""The multinomial logit fit, on plain arrays.

`features` is (sets, alternatives, m), best given in a whitened basis. `chosen` (sets, alternatives) holds any weights
from 0 up. Where sets differ in size, `offered` (sets, alternatives) marks the places that are filled.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.model.logit import log_probabilities

Obstacle = Literal["separated", "singular"]

_MAX_STEPS = 200
_SETTLED = 1e-8
"""A Newton step that moves no utility by more than this is the last."""
_FLAT = 1e-11
"""Information below this fraction of what toss-ups would give counts as none."""


@dataclass(frozen=True)
class LogitFit:
    """`estimate` (m,) has covariance `root @ root.T`.

    With an `obstacle`, the likelihood has no single finite maximum, and this is the posterior's mode and curvature.
    """

    estimate: Floats
    root: Floats
    log_likelihood: float
    obstacle: Obstacle | None


def fit_logit(
    features: Floats, chosen: Floats, prior_mean: Floats, prior_root: Floats, offered: Bools | None = None
) -> LogitFit:
    """The maximum likelihood fit, or where there is none the posterior mode under N(mean, root @ root.T)."""
    likelihood = _Likelihood(features, chosen, offered)
    outcome = _maximise(likelihood)
    if isinstance(outcome, LogitFit):
        return outcome
    # In the prior's own standard coordinates its precision is the identity, so it is never inverted.
    standard = _Likelihood(features @ prior_root, chosen, offered, features @ prior_mean)
    mode, root = _posterior_mode(standard)
    return LogitFit(prior_mean + prior_root @ mode, prior_root @ root, standard.value(mode), outcome)


class _Likelihood:
    """Σ chosen · ln p, for utilities `offset + features @ coefficients`."""

    def __init__(self, features: Floats, chosen: Floats, offered: Bools | None, offset: Floats | float = 0.0) -> None:
        self.size = features.shape[-1]
        self._features, self._chosen, self._offered, self._offset = features, chosen, offered, offset
        self._totals = chosen.sum(axis=1, keepdims=True)
        self._picked = chosen > 0

    def _log_probabilities(self, coefficients: Floats) -> Floats:
        utilities = self._offset + self._features @ coefficients
        return log_probabilities(utilities if self._offered is None else np.where(self._offered, utilities, -np.inf))

    def value(self, coefficients: Floats) -> float:
        return float(self._chosen[self._picked] @ self._log_probabilities(coefficients)[self._picked])

    def derivatives(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """The score (m,) and the information (m, m)."""
        chances = np.exp(self._log_probabilities(coefficients))
        centred = (self._features - chances[:, None] @ self._features).reshape(-1, self.size)
        weighted = centred * np.sqrt(self._totals * chances).reshape(-1, 1)
        return self._chosen.ravel() @ centred, weighted.T @ weighted

    def reach(self, step: Floats) -> float:
        """The most that a step changes any difference of utilities."""
        return float(np.ptp(self._features @ step, axis=1).max())


def _maximise(likelihood: _Likelihood) -> LogitFit | Obstacle:
    """Newton's method. Under separation its steps never shrink, while the information along them dies away."""
    coefficients: Floats = np.zeros(likelihood.size)
    floor = 0.0
    for count in range(_MAX_STEPS):
        score, information = likelihood.derivatives(coefficients)
        values, vectors = np.linalg.eigh(information)
        if count == 0:
            floor = _FLAT * values[-1]
        if values[0] <= floor:
            return "separated" if count else "singular"
        root = vectors / np.sqrt(values)
        step = root @ (score @ root)
        if likelihood.reach(step) < _SETTLED:
            return LogitFit(coefficients + step, root, likelihood.value(coefficients + step), None)
        coefficients = _ascend(likelihood, coefficients, step, 0.0)
    return "separated"


def _posterior_mode(likelihood: _Likelihood) -> tuple[Floats, Floats]:
    """The mode under a standard normal prior, and a root of the inverse curvature there."""
    coefficients: Floats = np.zeros(likelihood.size)
    for _ in range(_MAX_STEPS):
        score, information = likelihood.derivatives(coefficients)
        values, vectors = np.linalg.eigh(information)
        root = vectors / np.sqrt(values.clip(min=0) + 1)
        step = root @ ((score - coefficients) @ root)
        if likelihood.reach(step) < _SETTLED:
            return coefficients + step, root
        coefficients = _ascend(likelihood, coefficients, step, 1.0)
    return coefficients, root


def _ascend(likelihood: _Likelihood, start: Floats, step: Floats, precision: float) -> Floats:
    """The end of the step, which is halved until it loses no height."""

    def height(coefficients: Floats) -> float:
        return likelihood.value(coefficients) - precision * float(coefficients @ coefficients) / 2

    # A step this short cannot overshoot, and near the top the heights would differ only by rounding.
    if likelihood.reach(step) < 0.5:
        return start + step
    before = height(start)
    while height(start + step) < before and likelihood.reach(step) >= 0.5:
        step = step / 2
    return start + step
