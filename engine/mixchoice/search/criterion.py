"""The criterion on a fixed set of draws, with its gradient.

Everything is in the whitened basis, and draws lie along the last axis, so that each step is one long vector operation.
Symmetric matrices are packed: only the m(m + 1)/2 entries on and above the diagonal are kept.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.model import logit
from mixchoice.search.problem import Problem

_SINGLE_PRECISION_CONDITION = 3e3
_CHUNK = 2**18
_BLOCK = 2**23


class Packing:
    """Index arrays between symmetric (m, m) matrices and their packed form."""

    def __init__(self, m: int) -> None:
        self.rows, self.columns = np.triu_indices(m)
        self.flat = self.rows * m + self.columns
        self.unpack = np.zeros((m, m), int)
        self.unpack[self.rows, self.columns] = self.unpack[self.columns, self.rows] = np.arange(len(self.rows))
        self.multiplicity = np.where(self.rows == self.columns, 1, 2).astype(np.float32)

    def outer(self, vectors: Floats) -> Floats:
        """v vᵀ (vectors, packed) for each of `vectors` (vectors, m)."""
        return vectors.take(self.rows, axis=1) * vectors.take(self.columns, axis=1)

    def pack(self, matrices: Floats) -> Floats:
        """Matrices (draws, m, m) as (draws, packed)."""
        return matrices.reshape(len(matrices), -1).take(self.flat, axis=1)


packing = cache(Packing)


class Objective:
    """The problem's criterion on whitened draws (draws, m).

    Values are on the scale of the average prediction variance for I, and on the paper's for D. A singular design has
    a huge or infinite value. If `counted` (sets, draws) is given, each draw sees only the sets that it marks. That puts
    several small designs through one calculation, which costs little more than one of them would.
    """

    def __init__(self, problem: Problem, draws: Floats, counted: Bools | None = None) -> None:
        self.problem, self.draws, self.m, self._counted = problem, draws, problem.m, counted
        self.shares = np.full(len(draws), 1 / len(draws))
        self.is_d = problem.criterion == "D"
        self.geometric = problem.average == "geometric"
        self.offset = problem.moments.whitened_mean * (problem.criterion == "I")
        self.weighting = np.eye(self.m) + np.outer(self.offset, self.offset)
        self.dtype: type[np.floating] = np.float64
        self.packing = packing(self.m)
        # The ridge keeps a hopeless design finite, so that a move can still be told to be better.
        self._base = 1e-10 * problem.total_sets / (1 + problem.utility_sd**2) * np.eye(self.m)[None]
        for expansions, counts in problem.earlier:
            self._base = self._base + logit.information(expansions, draws, counts)
        self._base = np.broadcast_to(self.packing.pack(self._base).T, (len(self.packing.flat), len(draws)))

    def choose_precision(self, expansions: Floats, counts: Ints) -> None:
        """Work in single precision, which is twice as fast, if this design's information is well conditioned."""
        self.dtype = np.float32
        worst = [
            (np.einsum("iir->r", information) * np.einsum("ijr,ijr->r", factor, factor)).max()
            for _, information, factor, _ in self._factors(_Sets(self, expansions, counts))
        ]
        if not np.max(worst) < _SINGLE_PRECISION_CONDITION * self.m**2:
            self.dtype = np.float64

    def average(self, values: Floats) -> Floats:
        """The average over the last axis, which holds the draws. Anything undefined counts as infinite."""
        with np.errstate(all="ignore"):
            mean = np.exp(np.log(values) @ self.shares) if self.geometric else values @ self.shares
        return np.where(mean > 0, mean, np.inf)

    def values(self, expansions: Floats, counts: Ints) -> Floats:
        """The criterion for each draw (draws,) of sets (sets, alternatives, m) used `counts` times."""
        sets = _Sets(self, expansions, counts)
        return np.concatenate([self._values(factor) for _, _, factor, _ in self._factors(sets)])

    def value(self, expansions: Floats, counts: Ints) -> float:
        return float(self.average(self.values(expansions, counts)))

    def inverses(self, expansions: Floats, counts: Ints) -> tuple[Floats, Floats]:
        """M⁻¹ (draws, m, m) and the criterion (draws,)."""
        factors = [factor for _, _, factor, _ in self._factors(_Sets(self, expansions, counts))]
        return np.concatenate([*map(logit.gram, factors)]), np.concatenate([*map(self._values, factors)])

    def sensitivity(self, inverses: Floats) -> Floats:
        """M⁻¹ W M⁻¹ (draws, m, m), with which I falls as information is added."""
        weighted = (
            inverses.reshape(-1, self.m) @ self.weighting.astype(inverses.dtype)
            if self.offset.any()
            else inverses.copy()
        )
        return weighted.reshape(inverses.shape) @ inverses

    def log_value_and_gradient(self, expansions: Floats, counts: Ints) -> tuple[float, Floats]:
        """The criterion's logarithm, and its gradient by the expansions (sets, alternatives, m).

        With S the derivative of the criterion by −M, a pair with contrast d and weight w adds −2 w S d through its
        contrast, and −dᵀ S d times the derivative of w through the utilities.
        """
        sets = _Sets(self, expansions, counts)
        first, second = logit.pairs(expansions.shape[1])
        identity = np.eye(expansions.shape[1], dtype=self.dtype)
        signs, members = (identity[first] - identity[second]).T, (identity[first] + identity[second]).T
        gradient = np.zeros(expansions.shape)
        values = np.empty(len(self.draws))
        with np.errstate(all="ignore"):
            for chunk, _, factor, (probabilities, weights) in self._factors(sets):
                values[chunk] = self._values(factor)
                inverses = logit.gram(factor)
                scale = self.shares[chunk] / (values[chunk] if self.geometric else 1)
                if self.is_d:
                    scale = scale * values[chunk] / self.m
                slope = self.packing.pack(inverses if self.is_d else self.sensitivity(inverses))
                slope *= scale.astype(self.dtype)[:, None]
                doubled = (slope * self.packing.multiplicity).T
                draws = self.draws[chunk].astype(self.dtype)
                for block, contrasts, outer in sets.blocks():
                    weight = weights[block]
                    summed = (weight.reshape(len(outer), -1) @ slope).take(self.packing.unpack, axis=1)
                    by_contrast = (summed @ contrasts[:, :, None]).reshape(*weight.shape[:2], self.m)
                    gain = weight * (outer @ doubled).reshape(weight.shape)
                    if len(first) == 1:
                        by_utility = (gain[:, 0] * (probabilities[block, 1] - probabilities[block, 0])) @ draws
                        gradient[block] -= signs * (2 * by_contrast + by_utility[:, None])
                    else:
                        gain = members @ gain - 2 * probabilities[block] * gain.sum(axis=1, keepdims=True)
                        by_utility = (gain.reshape(-1, len(draws)) @ draws).reshape(len(gain), -1, self.m)
                        gradient[block] -= 2 * signs @ by_contrast + by_utility
        value = float(self.average(values))
        if not (np.isfinite(value) and np.isfinite(gradient).all()):
            return np.inf, np.zeros(expansions.shape)
        return float(np.log(value)), gradient if self.geometric else gradient / value

    def _factors(self, sets: "_Sets") -> Iterator[tuple[slice, Floats, Floats, tuple[Floats, Floats]]]:
        """For each chunk of draws, small enough to stay in cache: M, L⁻¹, and the probabilities and pair weights."""
        size = int(np.clip(_CHUNK // max(self.m**2, sets.pairs), 64, 1024))
        for start in range(0, len(self.draws), size):
            chunk = slice(start, start + size)
            probabilities, weights = sets.weights(self.draws[chunk])
            if self._counted is not None:
                weights *= self._counted[:, None, chunk]
            packed = self._base[:, chunk].astype(self.dtype)
            for block, _, outer in sets.blocks():
                packed += outer.T @ weights[block].reshape(len(outer), -1)
            information = packed.take(self.packing.unpack, axis=0)
            with np.errstate(all="ignore"):
                factor = logit.inverse_factor(information)
            yield chunk, information, factor, (probabilities, weights)

    def _values(self, factor: Floats) -> Floats:
        with np.errstate(all="ignore"):
            if self.is_d:
                log_determinant = 2 * np.log(np.einsum("iir->ir", factor)).sum(axis=0, dtype=float)
                return np.asarray(np.exp((log_determinant - self.problem.moments.log_determinant) / self.m))
            values = np.einsum("ijr,ijr->ir", factor, factor).sum(axis=0, dtype=float)
            if self.offset.any():
                values += np.square(self.offset.astype(factor.dtype) @ factor).sum(axis=0)
            return np.asarray(values)


class _Sets:
    """A design's contrasts, in blocks whose outer products fit in memory."""

    def __init__(self, criterion: Objective, expansions: Floats, counts: Ints) -> None:
        self._packing, self._dtype = criterion.packing, criterion.dtype
        self._relative = (expansions[:, 1:] - expansions[:, :1]).astype(self._dtype)
        self._contrasts = logit.differences(expansions).astype(self._dtype)
        self._counts = counts.astype(self._dtype)[:, None, None]
        self.pairs = self._contrasts.shape[0] * self._contrasts.shape[1]
        self._size = max(1, _BLOCK // (self._contrasts.shape[1] * criterion.m**2))
        self._only = [self._block(0)] if len(counts) <= self._size else None

    def blocks(self) -> Iterator[tuple[slice, Floats, Floats]]:
        """Each block's sets, contrasts (pairs, m) and their outer products (pairs, packed)."""
        return iter(self._only or map(self._block, range(0, len(self._counts), self._size)))

    def weights(self, draws: Floats) -> tuple[Floats, Floats]:
        """Probabilities (sets, alternatives, draws), and count · pₐ p_b (sets, pairs, draws)."""
        probabilities = relative_chances(self._relative, draws.astype(self._dtype))
        if probabilities.shape[1] == 2:
            return probabilities, probabilities[:, :1] * probabilities[:, 1:] * self._counts
        first, second = logit.pairs(probabilities.shape[1])
        return probabilities, probabilities[:, first] * probabilities[:, second] * self._counts

    def _block(self, start: int) -> tuple[slice, Floats, Floats]:
        block = slice(start, start + self._size)
        contrasts = self._contrasts[block].reshape(-1, self._contrasts.shape[-1])
        return block, contrasts, self._packing.outer(contrasts)


def relative_chances(relative: Floats, draws: Floats) -> Floats:
    """Probabilities (sets, alternatives, draws), from expansions less each set's first (sets, alternatives − 1, m).

    They are in single precision, where the exponential is several times faster, and are kept clear of underflow.
    """
    sets, others, m = relative.shape
    utilities = (relative.reshape(-1, m) @ draws.T).astype(np.float32, copy=False).reshape(sets, others, -1)
    odds = np.empty((sets, others + 1, len(draws)), np.float32)
    odds[:, 0] = 1
    if others > 1 and utilities.max() > 30:
        top = np.maximum(utilities.max(axis=1, keepdims=True), 0)
        utilities -= top
        odds[:, :1] = np.exp(-np.minimum(top, 30))
    odds[:, 1:] = np.exp(np.minimum(np.maximum(utilities, -30, out=utilities), 30, out=utilities), out=utilities)
    odds /= odds[:, :1] + (utilities if others == 1 else utilities.sum(axis=1, keepdims=True))
    return odds
