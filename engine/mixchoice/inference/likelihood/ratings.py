"""The likelihood of ratings: normal noise, and a level for each taster. A spread of tastes is integrated exactly."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.assumptions import TASTING_NOISE
from mixchoice.inference.likelihood.interface import Crowd, LogLikelihood, split_by_class

_WIDEST_RATINGS = 2.0
"""The sd of ratings counts as at most so many logits, or the prior would take precise ones for uneven batches."""
_ENOUGH_DF = 20
_MOST_PRODUCT_MEANS = 300
_NO_LIMIT = 1e3
"""A spread so wide that each taster's slopes are as good as free."""


class _State(NamedTuple):
    """What a crowd implies. `residuals` (ratings, classes) are weighted by the inverse of their covariance."""

    value: float
    residuals: Floats
    membership: Floats


class RatingLikelihood:
    """A `Likelihood` for `values` (ratings,), each of one of the alternatives that `rated` (ratings,) indexes.

    `departures` are the alternatives' `taste_departures`. `tasters` (ratings,) count from 0, and are all 0 if they are
    not known. `rough_noise` is a rough sd of a rating, and serves where the ratings are too few to show their own.
    A taster who came on several days has a level for each of those `sittings` (ratings,), which count from 0 too.
    """

    habits = 0

    def __init__(
        self,
        departures: Floats,
        rated: Ints,
        values: Floats,
        tasters: Ints,
        rough_noise: float,
        sittings: Ints | None = None,
    ) -> None:
        from scipy.sparse import csr_array

        self._rated, self._tasters, count = rated, tasters, len(rated)
        self._by_taster = csr_array((np.ones(count), (tasters, np.arange(count))))
        self._by_product = csr_array((np.ones(count), (rated, np.arange(count))), (len(departures), count))
        self._sittings = tasters if sittings is None else sittings
        self._by_sitting = csr_array((np.ones(count), (self._sittings, np.arange(count))))
        self._counts = np.bincount(self._sittings)
        self.regulars = int((np.bincount(tasters) > 1).sum()) if tasters.any() else 0

        ratings = self._centred(values[:, None])
        self._slopes = self._centred(departures[rated])
        grams = self._slope_sums(self._slopes)
        sizes, self._own_axes = np.linalg.eigh(grams)
        self._own_sizes = sizes.clip(min=0)

        noise = max(self._pure_noise(ratings) or rough_noise, 1e-4 * float(np.ptp(values)), 1e-12)
        self.unit = max(noise / TASTING_NOISE, float(np.std(values)) / _WIDEST_RATINGS)
        # From here on, ratings are in units of their noise, and one logit is `_gain` of those.
        self._ratings = ratings / noise
        self._gain = self.unit / noise

    def score(self, crowd: Crowd) -> LogLikelihood:
        state = self._state(crowd)
        weighted = state.residuals * state.membership[self._tasters]
        spread = self._gain * crowd.spread
        # With V = I + s² Z Zᵀ, the derivative by s is s (|Zᵀ V⁻¹ r|² − trace Zᵀ V⁻¹ Z).
        seen = (np.square(self._slope_sums(state.residuals)).sum(axis=1) * state.membership).sum()
        due = (self._own_sizes / (1 + spread**2 * self._own_sizes)).sum()
        return LogLikelihood(
            value=state.value,
            by_likings=self._gain * (self._by_product @ weighted),
            sizes=state.membership.sum(axis=0),
            by_spread=float(self._gain * spread * (seen - due)),
            by_habits=np.empty(0),
        )

    def information(self, crowd: Crowd, axes: Floats) -> Floats:
        # Louis's formula: the information if the classes were known, less the variance of their scores.
        state = self._state(crowd)
        features = self._gain * self._centred(axes[self._rated])
        within = features.T @ self._weighted(features, self._gain * crowd.spread)
        scores = np.array([self._by_taster @ (features * own[:, None]) for own in state.residuals.T])
        weights = state.membership.T[..., None]
        departures = (scores - (weights * scores).sum(axis=0)) * np.sqrt(weights)
        return np.asarray(within - np.tensordot(departures, departures, ([0, 1], [0, 1])))

    def attentive(self) -> "RatingLikelihood":
        return self

    def carelessness(self, crowd: Crowd) -> Floats:
        """Nobody is suspected: a taster who uses little of the scale looks the same as one who does not care."""
        return np.empty(0)

    def _state(self, crowd: Crowd) -> _State:
        spread = self._gain * crowd.spread
        raw = self._ratings - self._gain * self._centred(crowd.likings[self._rated])
        residuals = self._weighted(raw, spread)
        by_taster, membership = split_by_class(np.log(crowd.shares) - self._by_taster @ (raw * residuals) / 2)
        value = by_taster.sum() - np.log1p(spread**2 * self._own_sizes).sum() / 2
        return _State(float(value), residuals, membership)

    def _centred(self, values: Floats) -> Floats:
        """Values (ratings, any) less their sitting's mean."""
        return np.asarray(values - (self._by_sitting @ values / self._counts[:, None])[self._sittings])

    def _slope_sums(self, values: Floats) -> Floats:
        """Zᵀ values (tasters, directions, any), for each taster's own slopes Z and values (ratings, any)."""
        return np.stack([self._by_taster @ (slope[:, None] * values) for slope in self._slopes.T], axis=1)

    def _weighted(self, values: Floats, spread: float) -> Floats:
        """V⁻¹ values (ratings, any), where V = I + spread² Z Zᵀ for each taster. This is Woodbury's identity."""
        if not spread:
            return values
        shrinkage = spread**2 / (1 + spread**2 * self._own_sizes)
        rotated = self._own_axes.swapaxes(1, 2) @ self._slope_sums(values)
        own_slopes = self._own_axes @ (shrinkage[..., None] * rotated)
        explained = np.zeros(values.shape)
        for direction, slope in enumerate(self._slopes.T):
            explained += slope[:, None] * own_slopes[self._tasters, direction]
        return values - explained

    def _pure_noise(self, ratings: Floats) -> float | None:
        """The sd left by the products' means and the tasters' levels, and by their slopes if enough is left then."""
        products, places = np.unique(self._rated, return_inverse=True)
        if len(products) > _MOST_PRODUCT_MEANS:
            return None
        columns = np.hstack([self._centred(np.eye(len(products))[places]), ratings])
        slopes = int((self._own_sizes > 1e-4).sum())
        for spread, spent in ((_NO_LIMIT, slopes), (0.0, 0)):
            df = len(ratings) - len(self._counts) - spent - (len(products) - 1)
            if df >= _ENOUGH_DF:
                moments = columns.T @ self._weighted(columns, spread)
                means = np.linalg.lstsq(moments[:-1, :-1], moments[:-1, -1], rcond=1e-12)[0]
                return float(np.sqrt(max(moments[-1, -1] - moments[-1, :-1] @ means, 0) / df))
        return None
