"""One change at a time: moving one ingredient or setting of a recipe, while the rest changes as little as it can."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model
from mixchoice.model.region import Region

_POINTS = 31
_LEAST_WEIGHT = 1e-3
"""An ingredient that is absent counts as this share of the recipe, so that it can be brought in if nothing else can."""


@dataclass(frozen=True)
class Path:
    """Real `products` (points, columns) along which one `column` rises over its whole range."""

    column: int
    products: Floats


def paths(model: Model, through: Floats) -> list[Path]:
    """A path through a real product (columns,) for each ingredient that varies, and for each process variable."""
    space, count = model.space, len(model.space.region.lower)
    lows = np.concatenate([space.region.reach[0], space.low])
    highs = np.concatenate([space.region.reach[1], space.high])
    found = []
    for column in (*space.region.free.tolist(), *range(count, len(through))):
        categories = space.categories[column - count] if column >= count else 0
        values = np.linspace(lows[column], highs[column], categories or _POINTS)
        values = values if categories else np.union1d(values, through[column].clip(lows[column], highs[column]))
        found.append(Path(column, np.array([moved(model, through, column, value) for value in values])))
    return found


def moved(model: Model, real: Floats, column: int, value: float) -> Floats:
    """The real product (columns,) with one column at this value, which lies within that column's reach."""
    region, changed = model.space.region, real.copy()
    count = len(region.lower)
    if column < count:
        changed[:count] = _nearest_mixture(region, real[:count], column, value)
    else:
        changed[column] = value
    return changed


def _nearest_mixture(region: Region, true: Floats, column: int, value: float) -> Floats:
    """The others keep their ratios (the Cox direction). Those that meet a bound stay on it, and the rest carry on.

    Both follow from the least Σ change² / amount, which Lawson and Hanson's method finds by non-negative least squares.
    """
    from scipy.optimize import nnls

    start = region.to_pseudo(true)
    scales = np.sqrt(true[region.free].clip(min=_LEAST_WEIGHT))
    own = (region.free == column).astype(float)
    change = (value - true[column]) / region.scale
    # Each row says: row · (changes / scales) ≥ its floor. The two equalities each take two rows.
    rows = np.vstack([-region.normals, own, -own, np.ones(region.q), -np.ones(region.q)]) * scales
    floors = np.concatenate([region.normals @ start - region.offsets, [change, -change, 0, 0]]) - 1e-10
    system, target = np.vstack([rows.T, floors]), np.append(np.zeros(region.q), 1)
    residual = system @ nnls(system, target, maxiter=50 * len(floors))[0] - target
    return region.to_true(start - scales * residual[:-1] / residual[-1])
