"""D and I as functions of the information matrix M, in the whitened basis. docs/search.md derives the formulas."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.moments import Moments
from mixchoice.study.spec import Criterion


class DMeasure:
    """det(M⁻¹)^(1/m), on the paper's scale."""

    def __init__(self, moments: Moments) -> None:
        self._m, self._log_determinant = len(moments.mean), moments.log_determinant

    def values(self, factor: Floats) -> Floats:
        """The criterion (draws,) from L⁻¹ (m, m, draws), where L Lᵀ = M."""
        log_determinant = 2 * np.log(np.einsum("iir->ir", factor)).sum(axis=0, dtype=float)
        return np.asarray(np.exp((log_determinant - self._log_determinant) / self._m))

    def sensitivity(self, inverses: Floats, values: Floats) -> tuple[Floats, Floats]:
        """−∂value/∂M, as matrices (draws, m, m) and the factors (draws,) that multiply them."""
        return inverses, values / self._m

    def forms(self, inverses: Floats) -> list[Floats]:
        """The matrices (draws, m, m) whose quadratic forms give the effect of an update."""
        return [inverses]

    def weigh(self, vectors: Floats) -> Floats:
        """vᵀ W v (draws,), which plays no part in D."""
        return np.zeros(len(vectors))

    def updated(self, values: Floats, growth: Floats, fall: Floats) -> Floats:
        """The criterion after an update that multiplies det M by `growth`, and takes `fall` off tr(M⁻¹ W)."""
        return np.exp(np.log(growth.astype(np.float32, copy=False)) * np.float32(-1 / self._m)) * values

    def of_groups(
        self, shares: Floats, block: Floats, pooled: Floats, log_determinants: Floats
    ) -> tuple[Floats, Floats]:
        """The criterion (draws,) from `Tasters.covariances`, and its derivative by the coefficients' `block` of M⁻¹."""
        values = np.exp(-(log_determinants + self._log_determinant) / self._m)
        return values, np.linalg.inv(block) * (values / block.shape[1])[:, None, None]


class IMeasure:
    """tr(M⁻¹ W), the average prediction variance. The methods are those of `DMeasure`."""

    def __init__(self, moments: Moments, centred: bool) -> None:
        self._weights = moments.weights
        self._offset = np.zeros_like(moments.mean) if centred else moments.whitened_mean
        self.weighting = np.diag(self._weights) + np.outer(self._offset, self._offset)
        self._is_identity = centred and bool((self._weights == 1).all())

    def values(self, factor: Floats) -> Floats:
        values = self._weights @ np.einsum("ijr,ijr->jr", factor, factor)
        if self._offset.any():
            values += np.square(self._offset.astype(factor.dtype) @ factor).sum(axis=0)
        return np.asarray(values)

    def sensitivity(self, inverses: Floats, values: Floats) -> tuple[Floats, Floats]:
        return self.forms(inverses)[1], np.ones_like(values)

    def forms(self, inverses: Floats) -> list[Floats]:
        rows = inverses.reshape(-1, len(self._weights))
        weighted = rows.copy() if self._is_identity else rows @ self.weighting.astype(rows.dtype)
        return [inverses, weighted.reshape(inverses.shape) @ inverses]

    def weigh(self, vectors: Floats) -> Floats:
        return np.asarray(np.einsum("ri,ri->r", vectors @ self.weighting.astype(vectors.dtype), vectors))

    def updated(self, values: Floats, growth: Floats, fall: Floats) -> Floats:
        # Rounding can carry a fall past the whole value when M is nearly singular.
        return np.maximum(values - fall, 1e-12 * values)

    def of_groups(
        self, shares: Floats, block: Floats, pooled: Floats, log_determinants: Floats
    ) -> tuple[Floats, Floats]:
        return np.einsum("dij,ij->d", pooled, self.weighting), np.kron(np.diag(shares), self.weighting)


def measure_of(criterion: Criterion, moments: Moments) -> DMeasure | IMeasure:
    if criterion == "D":
        return DMeasure(moments)
    return IMeasure(moments, centred=criterion != "I")
