"""M⁻¹ for every draw, kept up to date as sets come and go, and the score of many candidate sets at once."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.search.criterion import Objective, relative_chances

_LEAST_REMAINDER = 1e-6
"""A set that M cannot do without is taken out all but for this share, which keeps M⁻¹ finite."""
_SAFE_REMAINDER = 1e-2


@dataclass(frozen=True, eq=False)
class Inverses:
    """M⁻¹ (draws, m, m) and the criterion (draws,) of a design.

    `exact` is False once a set has been taken out that left M nearly singular. Scores are then still good to about
    six digits, but the inverses must not be built upon.
    """

    criterion: Objective
    matrices: Floats
    values: Floats
    exact: bool = True

    @classmethod
    def of(cls, criterion: Objective, expansions: Floats, counts: Ints) -> "Inverses":
        return cls(criterion, *criterion.inverses(expansions, counts))

    @property
    def value(self) -> float:
        return float(self.criterion.average(self.values))

    def plus(self, expansions: Floats, count: int) -> "Inverses":
        """With one set (alternatives, m) used `count` more times, or fewer if that is negative.

        A set's information is a sum of J − 1 terms of rank one: each alternative against the weighted mean of those
        before it. Each term is one Sherman–Morrison update.
        """
        criterion, matrices, values, exact = self.criterion, self.matrices, self.values, self.exact
        relative = (expansions[1:] - expansions[0]).astype(matrices.dtype)
        probabilities = relative_chances(relative[None], criterion.draws.astype(matrices.dtype))[0]
        mass, centre = probabilities[0].astype(matrices.dtype), np.zeros_like(matrices[:, 0])
        with np.errstate(all="ignore"):
            for expansion, probability in zip(relative, probabilities[1:], strict=True):
                contrast, share = expansion - centre, probability / (mass + probability)
                weight = count * mass * share
                centre, mass = centre + share[:, None] * contrast, mass + probability
                image = np.einsum("rij,rj->ri", matrices, contrast)
                ratio = 1 + weight * np.einsum("ri,ri->r", image, contrast)
                exact = exact and bool(ratio.min() > _SAFE_REMAINDER)
                ratio = np.maximum(ratio, _LEAST_REMAINDER)
                change = np.einsum("ri,rj->rij", image * (weight / ratio)[:, None], image)
                matrices = np.subtract(matrices, change, out=change)
                if criterion.is_d:
                    values = values * ratio ** (-1 / criterion.m)
                else:
                    size = np.einsum("ri,ri->r", image, image) + np.square(image @ criterion.offset)
                    values = values - weight / ratio * size
        return Inverses(criterion, matrices, values, exact)

    def scores(self, candidates: Floats, count: int) -> Floats:
        """The criterion (candidates,) after adding each candidate set (candidates, alternatives, m) `count` times."""
        criterion, dtype = self.criterion, self.matrices.dtype
        relative = (candidates[:, 1:] - candidates[:, :1]).astype(dtype)
        probabilities = relative_chances(relative, self._draws)
        with np.errstate(all="ignore"):
            ratio, gain = (self._pair if relative.shape[1] == 1 else self._larger_set)(relative, probabilities, count)
            if criterion.is_d:
                shrinkage = np.exp(np.log(ratio.astype(np.float32, copy=False)) * np.float32(-1 / criterion.m))
                return criterion.average(shrinkage * self.values)
            # Rounding can carry a gain past the whole value when M is nearly singular.
            return criterion.average(np.maximum(self.values - gain, _LEAST_REMAINDER**2 * self.values))

    @cached_property
    def _draws(self) -> Floats:
        return self.criterion.draws.astype(self.matrices.dtype)

    @cached_property
    def _packed(self) -> list[Floats]:
        """M⁻¹, and for I also M⁻¹ W M⁻¹, each (packed, draws): one matrix product gives all their quadratic forms."""
        criterion = self.criterion
        with np.errstate(all="ignore"):
            matrices = [self.matrices] if criterion.is_d else [self.matrices, criterion.sensitivity(self.matrices)]
        return [criterion.packing.pack(each).T for each in matrices]

    def _forms(self, vectors: Floats) -> list[Floats]:
        outer = self.criterion.packing.outer(vectors) * self.criterion.packing.multiplicity
        return [outer @ packed for packed in self._packed]

    def _pair(self, relative: Floats, probabilities: Floats, count: int) -> tuple[Floats, Floats]:
        """The factor by which det M grows, and the fall in I, each (candidates, draws). The fall is left out for D."""
        weight = probabilities[:, 0] * probabilities[:, 1] * count
        forms = self._forms(relative[:, 0])
        ratio = 1 + weight * forms[0]
        return ratio, ratio if self.criterion.is_d else weight * forms[1] / ratio

    def _larger_set(self, relative: Floats, probabilities: Floats, count: int) -> tuple[Floats, Floats]:
        """The same for three or more alternatives, by the updates of `plus` on the forms among the alternatives."""
        size = relative.shape[1]
        grams = [np.empty((size, size, len(relative), len(self.values)), relative.dtype) for _ in self._packed]
        for a, b in sorted(combinations_with_replacement(range(size), 2), key=lambda pair: pair[0] != pair[1]):
            forms = self._forms(relative[:, a] if a == b else relative[:, a] - relative[:, b])
            for gram, form in zip(grams, forms, strict=True):
                gram[a, b] = gram[b, a] = form if a == b else (gram[a, a] + gram[b, b] - form) / 2

        ratio, gain = np.ones_like(grams[0][0, 0]), np.zeros_like(grams[0][0, 0])
        mass = probabilities[:, 0]
        for probability in probabilities[:, 1:].swapaxes(0, 1):
            share = probability / (mass + probability)
            weight, mass = count * mass * share, mass + probability
            growth = 1 + weight * grams[0][0, 0]
            ratio *= growth
            # Measuring the remaining alternatives from the new mean, and updating M⁻¹, each subtract a multiple of
            # this alternative from them.
            variance = grams[0]
            pull = (weight * variance[0, 1:] + share) / growth
            if not self.criterion.is_d:
                slope = grams[1]
                gain += weight * slope[0, 0] / growth
                half = slope[0, 1:] - pull * (slope[0, 0] / 2)
                cross = pull[:, None] * half
                grams[1] = slope[1:, 1:] - cross - cross.swapaxes(0, 1)
            moved = variance[0, 1:] - share * variance[0, 0]
            shift = share * (variance[0, 1:] + moved) / 2
            grams[0] = variance[1:, 1:] - shift[:, None] - shift - (weight / growth * moved)[:, None] * moved
        return ratio, gain
