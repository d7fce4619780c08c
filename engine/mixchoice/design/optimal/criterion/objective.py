"""The criterion on a fixed set of draws, with its gradient.

Everything is in the whitened basis, and draws lie along the last axis, so that each step is one long vector operation.
Symmetric matrices are packed: only the m(m + 1)/2 entries on and above the diagonal are kept.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.model import logit
from mixchoice.model.task import PairWeights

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
    a huge or infinite value.
    """

    def __init__(self, problem: Problem, draws: Floats) -> None:
        self.problem, self.draws, self.m = problem, draws, problem.m
        self.measure = problem.measure
        self.dtype: type[np.floating] = np.float64
        self.packing = packing(self.m)
        # The ridge keeps a hopeless design finite, so that a move can still be told to be better.
        self._base = 1e-10 * problem.total_sets / (1 + problem.utility_sd**2) * np.eye(self.m)[None]
        for sheets in problem.earlier:
            self._base = self._base + sheets.information(draws)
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

    def values(self, expansions: Floats, counts: Ints) -> Floats:
        """The criterion for each draw (draws,) of sets (sets, alternatives, m) used `counts` times."""
        sets = _Sets(self, expansions, counts)
        return np.concatenate([self._values(factor) for _, _, factor, _ in self._factors(sets)])

    def value(self, expansions: Floats, counts: Ints) -> float:
        return float(self.problem.averaged(self.values(expansions, counts)))

    def inverses(self, expansions: Floats, counts: Ints) -> tuple[Floats, Floats]:
        """M⁻¹ (draws, m, m) and the criterion (draws,)."""
        factors = [factor for _, _, factor, _ in self._factors(_Sets(self, expansions, counts))]
        return np.concatenate([*map(logit.gram, factors)]), np.concatenate([*map(self._values, factors)])

    def log_value_and_gradient(self, expansions: Floats, counts: Ints) -> tuple[float, Floats]:
        """The criterion's logarithm, and its gradient by the expansions (sets, alternatives, m).

        With S the derivative of the criterion by −M, a pair with contrast d and weight w adds −2 w S d through its
        contrast, and −dᵀ S d times the derivative of w through the utilities.
        """
        sets = _Sets(self, expansions, counts)
        first, second = logit.pairs(expansions.shape[1])
        identity = np.eye(expansions.shape[1], dtype=self.dtype)
        signs, power = (identity[first] - identity[second]).T, self.problem.power
        gradient = np.zeros(expansions.shape)
        values = np.empty(len(self.draws))
        with np.errstate(all="ignore"):
            for chunk, _, factor, weights in self._factors(sets):
                values[chunk] = self._values(factor)
                matrices, scale = self.measure.sensitivity(logit.gram(factor), values[chunk])
                scale = scale / len(values) / values[chunk] ** (1 - power)
                sensitivity = self.packing.pack(matrices)
                sensitivity *= scale.astype(self.dtype)[:, None]
                doubled = (sensitivity * self.packing.multiplicity).T
                by_weight = np.empty_like(weights.values)
                for block, contrasts, outer in sets.blocks():
                    weight = weights.values[block] * sets.counts[block]
                    summed = (weight.reshape(len(outer), -1) @ sensitivity).take(self.packing.unpack, axis=1)
                    gradient[block] -= 2 * signs @ (summed @ contrasts[:, :, None]).reshape(*weight.shape[:2], self.m)
                    by_weight[block] = sets.counts[block] * (outer @ doubled).reshape(weight.shape)
                by_lead = weights.gradient(by_weight).reshape(-1, len(scale)) @ self.draws[chunk].astype(self.dtype)
                by_lead = by_lead.reshape(len(gradient), -1, self.m)
                gradient[:, 1:] -= by_lead
                gradient[:, 0] += by_lead.sum(axis=1)
        value = float(self.problem.averaged(values))
        if not (np.isfinite(value) and np.isfinite(gradient).all()):
            return np.inf, np.zeros(expansions.shape)
        return float(np.log(value)), gradient / value**power

    def _factors(self, sets: "_Sets") -> Iterator[tuple[slice, Floats, Floats, PairWeights]]:
        """For each chunk of draws, small enough to stay in cache: M, L⁻¹ and the pair weights.

        This is `Task.information` in packed form and in single precision, which is about four times as fast.
        """
        size = int(np.clip(_CHUNK // max(self.m**2, sets.pairs), 64, 1024))
        for start in range(0, len(self.draws), size):
            chunk = slice(start, start + size)
            weights = self.problem.task.weigh(logit.leads(sets.expansions, self.draws[chunk].astype(self.dtype)))
            packed = self._base[:, chunk].astype(self.dtype)
            for block, _, outer in sets.blocks():
                packed += outer.T @ (weights.values[block] * sets.counts[block]).reshape(len(outer), -1)
            information = packed.take(self.packing.unpack, axis=0)
            with np.errstate(all="ignore"):
                factor = logit.inverse_factor(information)
            yield chunk, information, factor, weights

    def _values(self, factor: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.measure.values(factor)


class _Sets:
    """A design's contrasts, in blocks whose outer products fit in memory."""

    def __init__(self, objective: Objective, expansions: Floats, counts: Ints) -> None:
        self._packing, self.expansions = objective.packing, expansions
        self._contrasts = logit.differences(expansions).astype(objective.dtype)
        self.counts = counts.astype(objective.dtype)[:, None, None]
        self.pairs = self._contrasts.shape[0] * self._contrasts.shape[1]
        self._size = max(1, _BLOCK // (self._contrasts.shape[1] * objective.m**2))
        self._only = [self._block(0)] if len(counts) <= self._size else None

    def blocks(self) -> Iterator[tuple[slice, Floats, Floats]]:
        """Each block's sets, contrasts (pairs, m) and their outer products (pairs, packed)."""
        return iter(self._only or map(self._block, range(0, len(self.counts), self._size)))

    def _block(self, start: int) -> tuple[slice, Floats, Floats]:
        block = slice(start, start + self._size)
        contrasts = self._contrasts[block].reshape(-1, self._contrasts.shape[-1])
        return block, contrasts, self._packing.outer(contrasts)
