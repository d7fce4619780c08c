"""M⁻¹ for every draw, kept up to date as sets come and go, and the score of many candidate sets at once.

A set's information is a sum of J − 1 terms of rank one, and each term is one Sherman–Morrison update.
docs/search.md derives them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.design.optimal.criterion.objective import Objective

_LEAST_REMAINDER = 1e-6
"""A set that M cannot do without is taken out all but for this share, which keeps M⁻¹ finite."""
_SAFE_REMAINDER = 1e-2


@dataclass(frozen=True, eq=False)
class Inverses:
    """M⁻¹ (draws, m, m) and the criterion (draws,) of a design.

    `exact` is False once a set has been taken out that left M nearly singular. Scores are then still good to about
    six digits, but the inverses must not be built upon.
    """

    objective: Objective
    matrices: Floats
    values: Floats
    exact: bool = True

    @classmethod
    def of(cls, objective: Objective, expansions: Floats, counts: Ints) -> "Inverses":
        return cls(objective, *objective.inverses(expansions, counts))

    @property
    def value(self) -> float:
        return float(self.objective.problem.averaged(self.values))

    def plus(self, expansions: Floats, count: int) -> "Inverses":
        """With one set (alternatives, m) used `count` more times, or fewer if that is negative."""
        measure, matrices, values, exact = self.objective.measure, self.matrices, self.values, self.exact
        relative = (expansions[1:] - expansions[0]).astype(matrices.dtype)
        with np.errstate(all="ignore"):
            for weight, shares in self._terms(expansions[None], count):
                contrast = relative[len(shares)] - shares[:, 0].T @ relative[: len(shares)]
                image = np.einsum("rij,rj->ri", matrices, contrast)
                growth = 1 + weight[0] * np.einsum("ri,ri->r", image, contrast)
                exact = exact and bool(growth.min() > _SAFE_REMAINDER)
                growth = np.maximum(growth, _LEAST_REMAINDER)
                change = np.einsum("ri,rj->rij", image * (weight[0] / growth)[:, None], image)
                matrices = np.subtract(matrices, change, out=change)
                values = measure.updated(values, growth, weight[0] / growth * measure.weigh(image))
        return Inverses(self.objective, matrices, values, exact)

    def scores(self, candidates: Floats, count: int) -> Floats:
        """The criterion (candidates,) after adding each candidate set (candidates, alternatives, m) `count` times.

        These are the updates of `plus`, made on the quadratic forms among the alternatives and never on M⁻¹ itself.
        """
        growth: Any = 1
        fall: Any = 0
        with np.errstate(all="ignore"):
            grams = self._grams((candidates[:, 1:] - candidates[:, :1]).astype(self.matrices.dtype))
            for weight, shares in self._terms(candidates, count):
                last = len(shares)
                images = [_along(gram, shares) for gram in grams]
                forms = [_along(image, shares) for image in images]
                factor = 1 + weight * forms[0]
                growth, scale = growth * factor, weight / factor
                if len(grams) > 1:
                    fall = fall + scale * forms[1]
                if last:
                    pulled = scale * images[0][:last]
                    grams[0] = grams[0][:last, :last] - pulled[:, None] * images[0][:last]
                    if len(grams) > 1:
                        cross = pulled[:, None] * (images[1][:last] - pulled * (forms[1] / 2))
                        grams[1] = grams[1][:last, :last] - cross - cross.swapaxes(0, 1)
            values = self.objective.measure.updated(self.values.astype(self.matrices.dtype), growth, fall)
            return self.objective.problem.averaged(values.astype(float, copy=False))

    def _terms(self, sets: Floats, count: int) -> Iterator[tuple[Floats, Floats]]:
        """Each term's weight (sets, draws), and the shares (alternatives, sets, draws) of its weighted mean.

        From the last alternative down, each is contrasted with a weighted mean of those before it. The first has no
        share listed, as all are measured from it. This is Gaussian elimination on the graph of the pair weights.
        """
        size = sets.shape[1]
        weights = self.objective.problem.task.pair_weights(sets, self._draws).swapaxes(0, 1)
        edges = dict(zip(combinations(range(size), 2), weights, strict=True))
        for last in range(size - 1, 1, -1):
            own = np.array([edges[other, last] for other in range(last)])
            total = own.sum(axis=0)
            shares = own / np.maximum(total, 1e-35)
            yield count * total, shares[1:]
            for a, b in combinations(range(last), 2):
                edges[a, b] = edges[a, b] + own[a] * shares[b]
        yield count * edges[0, 1], weights[:0]

    @cached_property
    def _draws(self) -> Floats:
        return self.objective.draws.astype(self.matrices.dtype)

    @cached_property
    def _packed(self) -> list[Floats]:
        """The measure's matrices, each (packed, draws): one matrix product gives all their quadratic forms."""
        return [self.objective.packing.pack(each).T for each in self.objective.measure.forms(self.matrices)]

    def _forms(self, vectors: Floats) -> list[Floats]:
        outer = self.objective.packing.outer(vectors) * self.objective.packing.multiplicity
        return [outer @ packed for packed in self._packed]

    def _grams(self, relative: Floats) -> list[Floats]:
        """For each of the measure's matrices, the forms (others, others, sets, draws) among a set's alternatives."""
        size = relative.shape[1]
        if size == 1:
            return [form[None, None] for form in self._forms(relative[:, 0])]
        grams = [np.empty((size, size, len(relative), len(self.values)), relative.dtype) for _ in self._packed]
        for a in range(size):
            for gram, form in zip(grams, self._forms(relative[:, a]), strict=True):
                gram[a, a] = form
        for a, b in combinations(range(size), 2):
            for gram, form in zip(grams, self._forms(relative[:, a] - relative[:, b]), strict=True):
                gram[a, b] = gram[b, a] = (gram[a, a] + gram[b, b] - form) / 2
        return grams


def _along(forms: Floats, shares: Floats) -> Floats:
    """Forms (others, ...) with their first axis turned into the last alternative less the weighted mean."""
    result = forms[len(shares)]
    for form, share in zip(forms, shares, strict=False):
        result = result - share * form
    return np.asarray(result)
