"""The moments of the model expansion over the experimental region."""

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.errors import InputError
from mixchoice.model.region import Region
from mixchoice.model.space import Space
from mixchoice.model.terms import Term, Terms
from mixchoice.study.observations import OPT_OUT

_LEGENDRE = np.array([[1, 0, 0], [0, 1 / np.sqrt(3), 0], [1 / 3, 0, 2 / np.sqrt(45)]])
"""1, z and z² in terms of the orthonormal polynomials on [−1, 1]."""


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
        polynomial = terms.identified[: terms.polynomial]
        blends = [tuple(column for column in term.columns if column < space.q) for term in polynomial]
        mixture, mixture_degrees = _mixture_coordinates(space.region, blends)
        process, process_degrees = _process_coordinates(polynomial, terms)
        coordinates = (mixture[:, :, None] * process[:, None, :]).reshape(len(polynomial), -1)
        self.coordinates: Floats = coordinates[:, 1:]
        self.degrees: Ints = np.add.outer(mixture_degrees, process_degrees).ravel()[1:]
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


def _mixture_coordinates(region: Region, blends: list[tuple[int, ...]]) -> tuple[Floats, Ints]:
    """Each monomial's coordinates (monomials, basis), and the degrees (basis,) of that basis.

    The basis is orthonormal on the region, and rises in degree from the constant 1.
    """
    last = (region.q - 1,)
    linear = [(column,) for column in range(region.q - 1)]
    basis = list(dict.fromkeys([(), *linear, *sorted((blend for blend in blends if blend != last), key=len)]))
    nodes, weights = region.quadrature(max(map(len, basis)))
    values = np.column_stack([nodes[:, list(blend)].prod(axis=1) for blend in basis])
    # QR keeps the digits that forming valuesᵀ values would square away. The middle factor puts back negative weights.
    orthogonal, triangle = np.linalg.qr(np.sqrt(np.abs(weights))[:, None] * values)
    coordinates = triangle.T @ np.linalg.cholesky((orthogonal.T * np.sign(weights)) @ orthogonal)
    coordinates *= np.sign(coordinates[0, 0])
    rows = dict(zip(basis, coordinates, strict=True))
    rows[last] = coordinates[0] - coordinates[1 : region.q].sum(axis=0)
    return np.array([rows[blend] for blend in blends]), np.array([*map(len, basis)])


def _process_coordinates(polynomial: tuple[Term, ...], terms: Terms) -> tuple[Floats, Ints]:
    """The same for each term's part in the settings, on the cube and with all categories weighed equally."""
    coordinates, degrees = np.ones((len(polynomial), 1)), np.zeros(1, int)
    for column, categories in enumerate(terms.categories, terms.q):
        own = [[each for each in term.regressors if each.column == column] for term in polynomial]
        if categories:
            table, rises = _effects_coordinates(categories), np.minimum(np.arange(categories), 1)
            rows = table[[1 + (each[0].category or 0) if each else 0 for each in own]]
        else:
            rows, rises = _LEGENDRE[[*map(len, own)]], np.arange(3)
        coordinates = (coordinates[:, :, None] * rows[:, None, :]).reshape(len(polynomial), -1)
        used = coordinates.any(axis=0)
        coordinates, degrees = coordinates[:, used], np.add.outer(degrees, rises).ravel()[used]
    return coordinates, degrees


def _effects_coordinates(categories: int) -> Floats:
    """1 and each effects code, in terms of functions that are orthonormal over the categories."""
    table = np.eye(categories)
    table[1:, 1:] = np.linalg.cholesky((np.eye(categories - 1) + 1) / categories)
    return table
