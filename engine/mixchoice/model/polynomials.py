"""The model's terms in polynomials that are orthonormal over the region, and which terms it cannot tell apart."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model.region import Region
from mixchoice.model.setting_region import SettingRegion
from mixchoice.model.space import Space

_LEGENDRE = np.array([[1, 0, 0], [0, 1 / np.sqrt(3), 0], [1 / 3, 0, 2 / np.sqrt(45)]])
"""1, z and z² in terms of the orthonormal polynomials on [−1, 1]."""
_ALIASED = 1e-9
_ROUNDING = 1e-14


class Linear(NamedTuple):
    """A linear function of a product: a coded column, or the effects code of one `category` in such a column."""

    column: int
    category: int | None = None


Monomial = tuple[Linear, ...]


class Coordinates(NamedTuple):
    """Some functions' `values` (functions, basis) in an orthonormal basis, which rises in `degrees` from 1 itself."""

    values: Floats
    degrees: Ints

    def times(self, other: "Coordinates") -> "Coordinates":
        """Each function times its like among others, which are of independent variables."""
        values = (self.values[:, :, None] * other.values[:, None, :]).reshape(len(self.values), -1)
        needed = np.asarray(values.any(axis=0))
        needed[0] = True
        return Coordinates(values[:, needed], np.add.outer(self.degrees, other.degrees).ravel()[needed])


def coordinates_of(space: Space, monomials: Sequence[Monomial]) -> Coordinates:
    """Each piece of the region weighs the same, and so does each allowed combination of categories."""
    blends = tuple(tuple(each.column for each in monomial if each.column < space.q) for monomial in monomials)
    found = _of_blends(space.region, blends)
    settings = [
        tuple(Linear(each.column - space.q, each.category) for each in monomial if each.column >= space.q)
        for monomial in monomials
    ]
    for column in np.flatnonzero(~space.settings.linked):
        own = [tuple(each for each in monomial if each.column == column) for monomial in settings]
        found = found.times(_of_one_variable(own, space.categories[column]))
    if space.settings.linked.any():
        linked = [tuple(each for each in monomial if space.settings.linked[each.column]) for monomial in settings]
        found = found.times(_of_linked(space.settings, linked))
    return found


def independent(rows: Floats) -> list[int]:
    """The places of those rows (rows, n) that are no combination of the rows before them."""
    basis, found = np.empty((0, rows.shape[1])), []
    for place, row in enumerate(rows):
        rest = row
        # The second pass takes out what rounding left of the first.
        for _ in range(2):
            rest = rest - (basis @ rest) @ basis
        if (length := np.linalg.norm(rest)) > max(_ALIASED * float(np.linalg.norm(row)), _ROUNDING):
            basis = np.vstack([basis, rest / length])
            found.append(place)
    return found


def effects_code(settings: Floats, categories: int, category: int) -> Floats:
    """For coded settings of one variable: 1 for this category, −1 for the last, and 0 for the others."""
    index = np.rint((settings + 1) / 2 * (categories - 1))
    return np.asarray((index == category).astype(float) - (index == categories - 1))


def linked_regressors(settings: SettingRegion) -> list[Linear]:
    """The linear regressors of the linked variables. Their columns count from the first setting."""
    found = []
    for column in np.flatnonzero(settings.linked).tolist():
        codes = [Linear(column, category) for category in range(settings.categories[column] - 1)]
        found += codes or [Linear(column)]
    return found


def setting_values(settings: SettingRegion, coded: Floats, regressors: Sequence[Linear]) -> Floats:
    """The regressors' values (..., regressors) at coded settings (..., r). One that is not used is 0."""
    used, values = settings.used(coded), np.empty((*coded.shape[:-1], len(regressors)))
    for place, (column, category) in enumerate(regressors):
        own = coded[..., column]
        if category is not None:
            own = effects_code(own, settings.categories[column], category)
        values[..., place] = own * used[..., column]
    return values


@lru_cache(maxsize=4)
def _of_blends(region: Region, blends: tuple[tuple[int, ...], ...]) -> Coordinates:
    last = (region.q - 1,)
    linear = [(column,) for column in range(region.q - 1)]
    basis = list(dict.fromkeys([(), *linear, *sorted((blend for blend in blends if blend != last), key=len)]))
    nodes, weights = region.quadrature(max(map(len, basis)))
    values = np.column_stack([nodes[:, list(blend)].prod(axis=1) for blend in basis])
    found = _orthonormal(values, weights, np.array([*map(len, basis)]), may_alias=not region.is_solid)
    rows = dict(zip(basis, found.values, strict=True))
    rows[last] = found.values[0] - found.values[1 : region.q].sum(axis=0)
    return Coordinates(np.array([rows[blend] for blend in blends]), found.degrees)


def _of_linked(settings: SettingRegion, monomials: list[Monomial]) -> Coordinates:
    regressors = linked_regressors(settings)
    basis = list(dict.fromkeys([(), *((each,) for each in regressors), *sorted(monomials, key=len)]))
    nodes, weights = settings.quadrature()
    linear = setting_values(settings, nodes, regressors)
    values = np.column_stack([linear[:, [*map(regressors.index, monomial)]].prod(axis=1) for monomial in basis])
    found = _orthonormal(values, weights, np.array([*map(len, basis)]), may_alias=True)
    return Coordinates(found.values[[*map(basis.index, monomials)]], found.degrees)


def _of_one_variable(monomials: list[Monomial], categories: int) -> Coordinates:
    if not categories:
        return Coordinates(_LEGENDRE[[*map(len, monomials)]], np.arange(3))
    table = np.eye(categories)
    table[1:, 1:] = np.linalg.cholesky((np.eye(categories - 1) + 1) / categories)
    rows = [1 + (monomial[0].category or 0) if monomial else 0 for monomial in monomials]
    return Coordinates(table[rows], np.minimum(np.arange(categories), 1))


def _orthonormal(values: Floats, weights: Floats, degrees: Ints, may_alias: bool) -> Coordinates:
    """Functions that have these `values` (nodes, functions), of which the first is 1, made orthonormal in turn."""
    weighted = np.sqrt(np.abs(weights))[:, None] * values
    # QR keeps the digits that forming valuesᵀ values would square away.
    orthogonal, triangle = np.linalg.qr(weighted)
    if may_alias:
        kept = independent(triangle.T)
        turn = np.linalg.qr(triangle[:, kept])[0]
        orthogonal, triangle, degrees = orthogonal @ turn, turn.T @ triangle, degrees[kept]
    # The middle factor puts back negative weights.
    found = triangle.T @ np.linalg.cholesky((orthogonal.T * np.sign(weights)) @ orthogonal)
    return Coordinates(found * np.sign(found[0, 0]), degrees)
