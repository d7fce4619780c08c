"""How sure the best recipe is: which others cannot be told apart from it, and which bounds hold it back."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mixchoice.analysis.posterior.posterior import Posterior
from mixchoice.analysis.recipe.best import outer_settings
from mixchoice.arrays import Bools, Floats
from mixchoice.model.bounds import stated_bounds
from mixchoice.model.climb import Smooth, climb, coded_ranges
from mixchoice.model.model import build_model
from mixchoice.model.steps import Steps
from mixchoice.study.spec import Spec
from mixchoice.text import number

_POINTS = 4000
_RAYS, _STARTS = 300, 6
_FRACTIONS = np.geomspace(0.01, 1, 14)
_RETREATS = np.append(0, np.geomspace(1e-4, 0.5, 12))


@dataclass(frozen=True)
class Area:
    """The products as good as the best, for all the data can tell.

    They take up `share` of the region, and each column's values among them run from `low` to `high` (columns,).
    `categories` has, by column, those that are among them.
    """

    share: float
    low: Floats
    high: Floats
    categories: dict[int, list[int]] = field(default_factory=dict)


def as_good(posterior: Posterior, best: Floats, real: Floats) -> Bools:
    """Which real products (products, columns) fall short of the best by no more than the 95 % margin of the gap."""
    return np.asarray(_room(posterior, posterior.basis.of(best), posterior.basis.of(real)) >= -1e-12)


def limits_broken(spec: Spec, real: Floats) -> list[str]:
    """The study's limits, in words, that a real product (columns,) lies beyond."""
    count = len(spec.ingredients)
    return build_model(spec).space.region.broken_bounds(real[:count]) + [
        f"{each.name} from {number(each.low)} to {each.show(each.high)}"
        for each, setting in zip(spec.process_variables, real[count:], strict=True)
        if not each.low <= setting <= each.high
    ]


def _room(posterior: Posterior, top: Floats, values: Floats) -> Floats:
    return posterior.margin(top - values) - (top - values) @ posterior.mean


def area_around(posterior: Posterior, best: Floats) -> Area:
    """The area that cannot be told apart from the best product (columns,)."""
    space, rng = posterior.basis.model.space, np.random.default_rng(0)
    count, vertices = len(space.region.lower), space.region.vertices
    uniform = space.decode(space.sample(_POINTS, rng))
    ends = vertices[rng.integers(len(vertices), size=(2, _RAYS))]
    on_edges = ends[0] + rng.uniform(-0.5, 1.5, (_RAYS, 1)).clip(0, 1) * (ends[1] - ends[0])
    outermost = space.decode(np.hstack([on_edges, outer_settings(space, _RAYS, rng)]))
    # A small area, or one along an edge, holds few uniform points. Rays from the best reach into it at every scale.
    rays = np.vstack([uniform[:_RAYS], outermost]) - best
    # The area is thin across a setting that is at its bound, so some rays leave settings where they are.
    held = rays.copy()
    held[:, count:] *= rng.integers(2, size=(len(rays), space.r))
    rays, named = np.vstack([rays, held[::2]]), np.pad(space.categories > 0, (count, 0))
    points = np.vstack([best + np.where(named, 1, fraction) * rays for fraction in _FRACTIONS])
    found = np.vstack([best, points[as_good(posterior, best, points)]])
    found = np.vstack([found, _furthest(posterior, best, found)])
    categories = {
        int(column): np.unique(found[:, column].round().astype(int)).tolist() for column in np.flatnonzero(named)
    }
    return Area(float(as_good(posterior, best, uniform).mean()), found.min(axis=0), found.max(axis=0), categories)


def _furthest(posterior: Posterior, best: Floats, found: Floats) -> Floats:
    """Real products that push each column further each way than those `found`, and are still as good as the best.

    Among many variables, random rays miss the area's far corners, and its ranges would look too narrow.
    """
    space = posterior.basis.model.space
    coded, ranges = space.encode(found), coded_ranges(space)
    room = posterior.basis.smooth(partial(_room, posterior, posterior.basis.of(best)))
    # The margin has a kink at the best product itself, so each search starts away from it.
    away = np.abs((coded - space.encode(best)) / ranges).sum(axis=1)
    paths = []
    for direction in (*np.diag(1 / ranges), *np.diag(-1 / ranges)):
        front = coded[np.argsort(-(coded @ direction + 1e-3 * away))[: len(coded) // 20 + 1]]
        # The area is not convex, so several searches start, each as far as can be from those before it.
        gaps = np.full(len(front), np.inf)
        for _ in range(_STARTS):
            start = front[gaps.argmax()]
            gaps = np.minimum(gaps, np.abs((front - start) / ranges).sum(axis=1))
            end = climb(space, start, _slant(direction), room, 1e-4)
            paths.append(end + _RETREATS[:, None] * (start - end))
    real = space.decode(np.vstack(paths))
    return real[as_good(posterior, best, real)]


def _slant(direction: Floats) -> Smooth:
    return Smooth(lambda point: point @ direction, lambda _: direction)


def settable(spec: Spec, area: Area) -> tuple[Floats, Floats]:
    """The area's ranges (columns,), narrowed to the steps and levels that the study allows."""
    low, high = area.low.copy(), area.high.copy()
    scales = [(0.0, step, None) for step in Steps.of(spec).each]
    for column, (first, step, levels) in enumerate(
        [*scales, *((each.low, each.step, each.levels) for each in spec.process_variables)]
    ):
        slack = 1e-3 * (high[column] - low[column]) + 1e-9
        if levels:
            within = [each for each in levels if low[column] - slack <= each <= high[column] + slack]
            low[column], high[column] = min(within), max(within)
        elif step:
            low[column] = first + step * np.ceil((low[column] - first) / step - 1e-3)
            high[column] = first + step * np.floor((high[column] - first) / step + 1e-3)
    return low, high


def bounds_met(spec: Spec, best: Floats) -> list[str]:
    """The user's limits, in words, that the product (columns,) is on, or as near to as the grid allows."""
    model = build_model(spec)
    true = best[: len(spec.ingredients)]
    met = []
    for bound in stated_bounds(spec.ingredients, spec.constraints):
        one_step = model.grid.mixtures.least_change(bound.weights)
        if one_step and bound.sign * (bound.limit - bound.weights @ true) < 0.999 * one_step:
            met.append(str(bound))
    settings = model.space.encode(best)[model.space.q :]
    for variable, grid, coded, real in zip(
        spec.process_variables, model.grid.settings, settings, best[len(true) :], strict=True
    ):
        for word, end in zip(("least", "most"), grid.snap(np.array([-1.0, 1.0])), strict=True):
            if abs(coded - end) < 1e-9 and not variable.categories:
                met.append(f"{variable.name} at {word} {number(real)} {variable.unit}".rstrip())
    return met
