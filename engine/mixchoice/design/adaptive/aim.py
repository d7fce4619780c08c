"""The criterion: the posterior variance of liking, averaged over where the best may be."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.adaptive.current_belief import CurrentBelief
from mixchoice.model.logit import probabilities

_TEMPERATURE = 0.15
"""In logits. A recipe that a draw likes this much less than another gets 1/e of its weight."""
_RIVALS_SHARE = 0.1
"""The part of the weight that goes to what the best is told against: the reference, the control and the benchmarks."""
_AXES = 48
_AXIS_POINTS = 200


class Aim:
    """The belief as a normal distribution: a liking is the expected one plus `features` · z, with z ~ N(0, I).

    `weights` (products,) say where among the `repertoire` (products, columns) the best may be, and `features`
    (products, axes) are the repertoire's. The criterion is tr(`weighting` · cov z): the variance of a product's liking
    against the weighted average product's, averaged by the same weights.
    """

    def __init__(self, current_belief: CurrentBelief, repertoire: Floats) -> None:
        self.current_belief, self.repertoire = current_belief, repertoire
        self.likings = current_belief.likings(repertoire)
        chances = probabilities(self.likings / _TEMPERATURE, axis=0)
        self.weights: Floats = chances.mean(axis=1, dtype=float)
        self.weights /= self.weights.sum()
        self._level = self.weights @ self.likings
        rivals = current_belief.rivals()
        self._axes = self._principal_axes(rivals)
        self.features = self.features_of(self.likings)
        self.weighting: Floats = self.features.T * self.weights @ self.features
        if len(rivals):
            own = self.features_of(rivals)
            self.weighting += _RIVALS_SHARE * (own.T @ own / len(own) - self.weighting)

    def features_of(self, likings: Floats) -> Floats:
        """The features (samples, axes) of samples whose drawn `likings` (samples, draws) are given."""
        return self.project(likings - self._level)

    def project(self, contrasts: Floats) -> Floats:
        """The covariances (contrasts, axes) with z of anything that has a value in each draw (contrasts, draws)."""
        return np.asarray(contrasts @ self._axes, float)

    def _principal_axes(self, rivals: Floats) -> Floats:
        """The few directions (draws, axes) in which the draws differ most, near the best and everywhere."""
        middles = (np.arange(_AXIS_POINTS) + 0.5) / _AXIS_POINTS
        near = np.searchsorted(np.cumsum(self.weights), middles)
        anywhere = (middles[::2] * len(self.repertoire)).astype(int)
        samples = (
            np.vstack([self.likings[np.union1d(near, anywhere)], rivals, self.current_belief.constants]) - self._level
        )
        samples -= samples.mean(axis=1, keepdims=True)
        values, vectors = np.linalg.eigh(samples @ samples.T)
        values, vectors = values[-_AXES:], vectors[:, -_AXES:]
        kept = values > 1e-9 * values[-1]
        return np.asarray(samples.T @ vectors[:, kept] / np.sqrt(values[kept] * samples.shape[1]))
