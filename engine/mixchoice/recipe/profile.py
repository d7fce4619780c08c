"""One change at a time: moving one ingredient or setting of a recipe, while the rest changes as little as it can."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model
from mixchoice.model.piece import Piece
from mixchoice.model.region import Region
from mixchoice.model.setting_region import SettingRegion

_POINTS = 31
_LEAST_WEIGHT = 1e-3
"""An ingredient that is absent counts as this share of the recipe, so that it can be brought in if nothing else can."""


@dataclass(frozen=True)
class Path:
    """Real `products` (points, columns) along which one `column` rises over all the values that it can take.

    They jump where an ingredient comes or goes. `jumps` has the place of each product that follows a jump.
    """

    column: int
    products: Floats
    jumps: tuple[int, ...] = ()


def paths(model: Model, through: Floats) -> list[Path]:
    """A path through a real product (columns,) for each ingredient that varies, and for each setting that it uses."""
    region, settings = model.space.region, model.space.settings
    count = len(region.lower)
    varying = region.free[np.ptp(region.reach, axis=0)[region.free] > 0]
    used = count + np.flatnonzero(settings.used(settings.encode(through[count:])))
    found = []
    for column in (*varying.tolist(), *used.tolist()):
        products = np.array([moved(model, through, column, value) for value in _values(model, through, column)])
        pieces = region.piece_of(region.to_pseudo(products[:, :count]))
        found.append(Path(column, products, tuple((1 + np.flatnonzero(np.diff(pieces))).tolist())))
    return found


def moved(model: Model, real: Floats, column: int, value: float) -> Floats:
    """The real product (columns,) with one column at this value, or at the nearest that it can take."""
    region, settings = model.space.region, model.space.settings
    true, own = np.split(real, [len(region.lower)])
    ranges = _ranges(model, real, column)
    nearest = np.clip(value, *ranges.T)
    value = float(nearest[np.abs(nearest - value).argmin()])
    if column < len(true):
        return np.concatenate([_nearest_mixture(region, true, column, value), own])
    return np.concatenate([true, _nearest_settings(settings, own, column - len(true), value)])


def _values(model: Model, through: Floats, column: int) -> Floats:
    """The values of a column at which a path has its points."""
    ranges, count = _ranges(model, through, column), len(model.space.region.lower)
    if column >= count and model.space.categories[column - count]:
        return np.unique(ranges)
    even = np.append(np.linspace(ranges.min(), ranges.max(), _POINTS), through[column])
    # Those in a gap give way to its two ends.
    nearest = np.clip(even[:, None], *ranges.T)
    return np.unique(nearest[np.arange(len(even)), np.abs(nearest - even[:, None]).argmin(axis=1)])


def _ranges(model: Model, real: Floats, column: int) -> Floats:
    """The ranges (ranges, 2) within which a column can lie. An ingredient has one for each piece of the region."""
    region, settings = model.space.region, model.space.settings
    variable = column - len(region.lower)
    if variable < 0:
        return region.piece_reach[:, :, column]
    if settings.categories[variable]:
        coded = settings.combinations
        indices = np.unique(np.rint(settings.decode(coded)[settings.used(coded)[:, variable], variable]))
        indices = indices if settings.linked[variable] else np.arange(float(settings.categories[variable]))
        return np.column_stack([indices, indices])
    ends = np.outer([-1.0, 1.0], np.ones(settings.r))
    if settings.linked[variable]:
        vertices = settings.pieces[int(settings.piece_of(settings.encode(real[len(region.lower) :])))].vertices
        ends[:, settings.numbers] = vertices.min(axis=0), vertices.max(axis=0)
    return settings.decode(ends)[None, :, variable]


def _nearest_mixture(region: Region, true: Floats, column: int, value: float) -> Floats:
    """The others keep their ratios (the Cox direction). Those that meet a bound stay on it, and the rest carry on.

    Both follow from the least Σ change² / amount. An ingredient comes or goes only if the value needs it to.
    """
    start = region.to_pseudo(true)
    lows, highs = region.piece_reach[:, :, column].T
    changes = (region.present != region.present[region.piece_of(start)]).sum(axis=1)
    piece = region.pieces[np.where((lows - 1e-10 <= value) & (value <= highs + 1e-10), changes, np.inf).argmin()]
    scales = np.sqrt(true[region.free].clip(min=_LEAST_WEIGHT))
    place, target = region.free.tolist().index(column), (value - region.lower[column]) / region.scale
    return region.to_true(_least_change(piece, start, scales, place, target))


def _nearest_settings(region: SettingRegion, real: Floats, variable: int, value: float) -> Floats:
    """The other settings (r,) stay as they are, unless a rule needs them to change."""
    changed = np.where(np.arange(region.r) == variable, value, real)
    if not region.linked[variable]:
        return changed
    coded = region.encode(changed)
    if region.categories[variable]:
        options = np.where(region.linked & ~region.numbers, region.combinations, coded)
        options = options[region.used(options)[:, variable] & (np.abs(options[:, variable] - coded[variable]) < 1e-9)]
        coded = region.pulled_in(options[[(np.abs(options - coded) > 1e-9).sum(axis=1).argmin()]])[0]
    else:
        piece, start = region.pieces[int(region.piece_of(coded))], region.encode(real)[region.numbers]
        place = int(region.numbers[:variable].sum())
        coded[region.numbers] = _least_change(piece, start, np.ones(len(start)), place, coded[variable])
    return region.decode(coded)


def _least_change(piece: Piece, start: Floats, scales: Floats, place: int, value: float) -> Floats:
    """The point of the piece with one coordinate at this value, and the least Σ (change / scale)² from the start.

    Lawson and Hanson's method finds it by non-negative least squares.
    """
    from scipy.optimize import nnls

    equalities = np.vstack([piece.equalities, np.eye(len(start))[place]])
    gaps = np.append(piece.equalities @ (piece.centre - start), value - start[place])
    # Each row says: row · (changes / scales) ≥ its floor. Each equality takes two rows.
    rows = np.vstack([-piece.normals, equalities, -equalities]) * scales
    floors = np.concatenate([piece.normals @ start - piece.offsets, gaps, -gaps]) - 1e-10
    system, target = np.vstack([rows.T, floors]), np.append(np.zeros(len(start)), 1)
    residual = system @ nnls(system, target, maxiter=50 * len(floors))[0] - target
    return np.where(piece.moving, start - scales * residual[:-1] / residual[-1], piece.centre)
