"""The moments of the model expansion over the experimental region."""

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.errors import InputError
from mixchoice.model.polynomials import coordinates_of
from mixchoice.model.space import Space
from mixchoice.model.terms import Terms
from mixchoice.study.observations import OPT_OUT


class Moments:
    """The region's mean of f, and a square root of its covariance: rootᵀ root = mean of (f − mean)(f − mean)ᵀ.

    On a thin region the terms are nearly collinear, and W itself loses every digit. So all numerical work is done on
    whitened expansions, (f − mean) root⁻¹, which are orthonormal over the region. Their coefficients are root θ.
    A named constant's whitened expansion is a unit vector, so its coefficient is a liking against the average product.

    `weights` (m,) is each whitened coefficient's weight in I: 1 for the polynomial, equal shares of 1 for the
    benchmarks, and 0 for the opt-out. `coordinates` (polynomial, basis) gives f − mean in orthonormal polynomials,
    which have `degrees` (basis,).
    """

    def __init__(self, space: Space, terms: Terms) -> None:
        self.volume = space.volume
        every = coordinates_of(space, [term.monomial for term in terms.full if term.regressors])
        coordinates = every.values[terms.kept[: terms.polynomial]]
        self.coordinates: Floats = coordinates[:, 1:]
        self.degrees: Ints = every.degrees[1:]
        self.mean: Floats = np.pad(coordinates[:, 0], (0, len(terms.constants)))
        root = np.asarray(np.linalg.qr(self.coordinates.T, mode="r"))
        if (np.abs(np.diag(root)) < 1e-13 * np.linalg.norm(coordinates, axis=1)).any():
            raise InputError(
                "The region is too thin to tell this model's terms apart. Choose a simpler model, widen the narrowest "
                "range, or fix that ingredient at one value.",
                ("model", "mixture"),
            )
        self.root: Floats = np.eye(terms.m)
        self.root[: len(root), : len(root)] = root
        self.inverse_root: Floats = np.linalg.inv(self.root)
        benchmarks = sum(name != OPT_OUT for name in terms.constants)
        shares = [0.0 if name == OPT_OUT else 1 / benchmarks for name in terms.constants]
        self.weights: Floats = np.concatenate([np.ones(terms.polynomial), shares])

    @property
    def matrix(self) -> Floats:
        """The paper's W (m, m): the volume times the region's mean of f fᵀ."""
        return self.volume * (self.root.T * self.weights @ self.root + np.outer(self.mean, self.mean))

    @property
    def whitened_mean(self) -> Floats:
        """The vector μ (m,) with which W is the volume times (diag(weights) + μ μᵀ) in the whitened basis."""
        return self.mean @ self.inverse_root

    @property
    def log_determinant(self) -> float:
        """log det M − log det of the whitened M."""
        return 2 * float(np.log(np.abs(np.diag(self.root))).sum())

    def whiten(self, expansions: Floats) -> Floats:
        """Whitened expansions (..., m). Their utilities are measured against the region's average product."""
        return (expansions - self.mean) @ self.inverse_root
