"""How sure the best recipe is: which others cannot be told apart from it, and which bounds hold it back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.model.allowed import Allowed
from mixchoice.model.climb import Smooth, climb, coded_ranges
from mixchoice.model.model import build_model
from mixchoice.model.space import Space
from mixchoice.recipe.best import outer_settings
from mixchoice.study.bounds import setting_bounds, stated_bounds
from mixchoice.study.spec import Spec
from mixchoice.text import number

UNNOTICEABLE = 0.04
"""In logits. A recipe that would lose by no more than 49 : 51 is as good."""
_POINTS = 4000
_RAYS = 300
_STARTS = 3
_STRIDE = 4
_FRACTIONS = np.geomspace(0.01, 1, 14)
_RETREATS = np.append(0, np.geomspace(1e-4, 0.5, 12))


@dataclass(frozen=True)
class Area:
    """The products as good as the best, for all the data can tell.

    They take up `share` of the region, and each column's values among them run from `low` to `high` (columns,).
    `categories` has, by column, those that are among them. A setting counts only in the products that use it, and
    one that none of them uses is `unused`.
    """

    share: float
    low: Floats
    high: Floats
    categories: dict[int, list[int]] = field(default_factory=dict)
    unused: tuple[int, ...] = ()


def as_good(posterior: Posterior, best: Floats, real: Floats) -> Bools:
    """Which real products (products, columns) may fall short of the best by nothing that matters, at the 95 % level."""
    return np.asarray(_room(posterior, posterior.basis.of(best), posterior.basis.of(real)) >= -1e-12)


def expected_shortfall(posterior: Posterior, best: Floats, allowed: Allowed) -> float:
    """By how many logits the truly best of the allowed products is expected to beat this real one (columns,)."""
    space = posterior.basis.model.space
    rivals = allowed.listed
    if not allowed.has_list:
        rng = np.random.default_rng(0)
        far = np.vstack([space.decode(space.sample(_RAYS, rng)), _outermost(space, rng)])
        rivals = _towards(space, best, far, (1 / 8, 1 / 4, 1 / 2, 1))
        rivals = rivals[allowed.holds(rivals)]
    draws = posterior.coefficients[::_STRIDE] @ posterior.basis.of(np.vstack([best, rivals])).T
    return float((draws.max(axis=1) - draws[:, 0]).mean())


def _room(posterior: Posterior, top: Floats, values: Floats) -> Floats:
    return posterior.margin(top - values) + UNNOTICEABLE - (top - values) @ posterior.mean


def area_around(posterior: Posterior, best: Floats, allowed: Allowed) -> Area:
    """The allowed products that cannot be told apart from the best one (columns,)."""
    space, rng = posterior.basis.model.space, np.random.default_rng(0)
    count = len(space.region.lower)

    def within(real: Floats) -> Floats:
        real = real[allowed.shortfall(real) == 0]
        return real[as_good(posterior, best, real)]

    if allowed.has_list:
        possible = allowed.listed
        found = np.vstack([best, within(possible)])
    else:
        uniform = space.decode(space.sample(_POINTS, rng))
        possible = uniform[allowed.shortfall(uniform) == 0]
        # A small area, or one along an edge, holds few uniform points. Rays from the best reach into it at every scale.
        far = np.vstack([uniform[:_RAYS], _outermost(space, rng)])
        # The area is thin across a setting that is at its bound, so some rays leave settings where they are.
        held = far.copy()
        held[:, count:] = np.where(rng.integers(2, size=(len(far), space.r)), far[:, count:], best[count:])
        found = np.vstack([best, within(_towards(space, best, np.vstack([far, held[::2]]), _FRACTIONS))])
        found = np.vstack([found, within(_furthest(posterior, best, found))])
    used = np.pad(space.settings.used(space.encode(found)[:, space.q :]), ((0, 0), (count, 0)), constant_values=True)
    unused = ~used.any(axis=0)
    used |= unused
    categories = {
        int(column): np.unique(found[used[:, column], column].round().astype(int)).tolist()
        for column in count + np.flatnonzero(space.categories)
    }
    low, high = found.min(axis=0, where=used, initial=np.inf), found.max(axis=0, where=used, initial=-np.inf)
    share = len(within(possible)) / max(len(possible), 1)
    return Area(share, low, high, categories, tuple(np.flatnonzero(unused).tolist()))


def _outermost(space: Space, rng: np.random.Generator) -> Floats:
    """Real products (rays, columns) on the region's edges and corners."""
    ends = space.region.edge_ends(_RAYS, rng)
    on_edges = ends[0] + rng.uniform(-0.5, 1.5, (_RAYS, 1)).clip(0, 1) * (ends[1] - ends[0])
    return space.decode(np.hstack([on_edges, outer_settings(space, _RAYS, rng)]))


def _towards(space: Space, start: Floats, far: Floats, fractions: Iterable[float]) -> Floats:
    """Real products that lie these fractions of the way from one to each `far` one (rays, columns).

    A category changes at once, and so does an ingredient that comes or goes: each ray lies within its far end's piece.
    """
    q, ends = space.q, space.encode(far)
    origins = np.where(np.pad(space.categories > 0, (q, 0)), ends, space.encode(start))
    origins[:, :q] = space.region.pulled_in(origins[:, :q], space.region.piece_of(ends[:, :q]))
    points = np.vstack([origins + fraction * (ends - origins) for fraction in fractions])
    points[:, q:] = space.settings.pulled_in(points[:, q:])
    return space.decode(points)


def _furthest(posterior: Posterior, best: Floats, found: Floats) -> Floats:
    """Real products that push each column further each way than those `found`, up to the edge of the area.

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
    return space.decode(np.vstack(paths))


def _slant(direction: Floats) -> Smooth:
    return Smooth(lambda point: point @ direction, lambda _: direction)


def settable(spec: Spec, area: Area) -> tuple[Floats, Floats]:
    """The area's ranges (columns,), narrowed to the steps and levels that the study allows."""
    low, high = area.low.copy(), area.high.copy()
    scales = [(0.0, step, None) for step in build_model(spec).grid.mixtures.kept_steps.each]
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
    true = best[spec.factors.mixture]
    region, met = model.space.region, []
    trades = region.scale * model.grid.mixtures.around(region.to_pseudo(true)).trades
    for bound in stated_bounds(spec.ingredients, spec.constraints):
        # An ingredient that follows an exact rule moves by far less than its step.
        most_in_a_trade = np.abs(trades @ bound.weights[region.free]).max(initial=0).round(14)
        one_step = min(model.grid.mixtures.least_change(bound.weights), most_in_a_trade)
        if bound.exact or (bound.if_present and bound.weights @ true < 1e-9):
            continue
        if one_step and bound.sign * (bound.limit - bound.weights @ true) < 0.999 * one_step:
            met.append(str(bound))
    return met + _setting_bounds_met(spec, best)


def _setting_bounds_met(spec: Spec, best: Floats) -> list[str]:
    model = build_model(spec)
    region, real = model.space.settings, best[spec.factors.settings]
    coded, met = region.encode(real), []
    used = region.used(coded)
    for index, (variable, grid) in enumerate(zip(spec.process_variables, model.grid.settings, strict=True)):
        for word, end in zip(("least", "most"), grid.snap(np.array([-1.0, 1.0])), strict=True):
            if used[index] and abs(coded[index] - end) < 1e-9 and not variable.categories:
                met.append(f"{variable.name} at {word} {number(real[index])} {variable.unit}".rstrip())
    steps = (region.high - region.low) / [max(grid.count - 1, 1) for grid in model.grid.settings]
    for bound in setting_bounds(spec.process_variables, spec.constraints):
        named = bound.weights != 0
        if bound.field[0] != "constraints" or bound.exact or not used[named].all():
            continue
        if bound.sign * (bound.limit - bound.weights @ real) < 0.999 * np.abs(bound.weights * steps)[named].min():
            met.append(str(bound))
    return met
