"""Tolerances that a plant can keep, and that hold together: with everything at an end at once, the recipe is good.

Each side of each amount and setting widens in stages, up to twice what a scale or an oven usually holds. A side stops
when it would break a limit or cost too much liking, and the others go on without it.
"""

from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.model.allowed import Allowed, Condition
from mixchoice.recipe.predictions import NEARLY_AS_GOOD, SURE_ENOUGH, share_draws_over
from mixchoice.study.bounds import Bound, is_range_in_parts, setting_bounds, stated_bounds
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.properties import COST
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.units import convert

SCALE_HOLDS = 0.02
"""A plant's scales hold an ingredient to this share of its own weight, either way."""
_OVEN_HOLDS, _BATH_HOLDS, _OVEN_FROM = 5.0, 1.0, 100.0
"""In degrees Celsius."""
_TIMER_HOLDS = 0.05
"""A share of the time."""
_DIAL_HOLDS = 0.05
"""For any other setting, a share of the range that the study covered."""
LIKING = "liking"
_STAGES = (0.1, 0.25, 0.5, 1.0, 1.5, 2.0)
_CORNERS = 256
_HARDEST_CORNERS = 8
_SLACK = 1e-9
_ROUNDING, _ROUNDING_IN_EXACT_RULES = 2.5e-3, 1e-4
"""By how much of itself an amount may be rounded."""


@dataclass(frozen=True)
class Tolerances:
    """The rounded `target` of a real product (columns,), and its least and most as `ends` (2, columns).

    `usual` (columns,) is what a plant can hold either way: 0 for a category, a level, or what the recipe does not have.
    The `balance` ingredient makes up to 100 %, so it has no tolerance of its own. `stopped_by` has, for the sides
    (0 or 1, column) that could not widen in full, the limit in words, or else `LIKING`.
    """

    target: Floats
    ends: Floats
    usual: Floats
    balance: int
    stopped_by: dict[tuple[int, int], str]

    @classmethod
    def of(cls, spec: Spec, posterior: Posterior, allowed: Allowed, real: Floats, size: float) -> Self:
        """With amounts that are round in a batch of this `size`. A product that breaks a limit gets no room at all."""
        box = _Box(spec, posterior, real)
        usual = _usual(spec, real)
        usual[box.balance] = 0
        units = np.ones(len(real))
        units[spec.factors.mixture] = size
        ends = np.array([real, real])
        stopped_by: dict[tuple[int, int], str] = {}
        if not allowed.holds(real[None])[0]:
            return cls(real, ends, np.zeros(len(real)), box.balance, stopped_by)

        for stage in _STAGES:
            # Nobody has tasted another amount of a fixed ingredient, so it gets no more than the usual.
            reach = usual * np.where(box.fixed, min(stage, 1), stage)
            wanted = _rounded_outwards(real * units, reach * units) / units
            for side, column in stopped_by:
                wanted[side, column] = ends[side, column]
            if not box.objection(wanted):
                ends = wanted
                continue
            for column, side in product(np.flatnonzero(usual).tolist(), (0, 1)):
                if wanted[side, column] == ends[side, column]:
                    continue
                wider = ends.copy()
                wider[side, column] = wanted[side, column]
                if objection := box.objection(wider):
                    stopped_by[side, column] = objection
                else:
                    ends = wider

        target = _rounded_within(spec, real, ends, size, box.balance)
        # A limit that binds only the target may still be broken by the rounding. Then all is rounded away from it.
        safe = ends
        for limit in (*allowed.conditions, *_bounds_on(spec, real, each_batch=False)):
            if limit.room(target[None])[0] < -_SLACK:
                safe = box.without_pressure_on(limit, safe)
                target = _rounded_within(spec, real, safe, size, box.balance)
        return cls(target, np.where(ends == real, target, ends), usual, box.balance, stopped_by)

    @property
    def too_tight(self) -> list[int]:
        """The columns that have less room than a plant usually needs."""
        return np.flatnonzero(self.ends[1] - self.ends[0] < 2 * self.usual * (1 - _SLACK)).tolist()


def limits_on_each_batch(spec: Spec) -> list[Condition]:
    """The brief, with each end of a range as a limit of its own, since each has its own worst case.

    A limit on cost is for the target alone to keep, because errors in weighing even out.
    """
    ends = []
    for limit in spec.brief:
        if folded(limit.name) == COST:
            continue
        if limit.lower is None or limit.upper is None:
            ends.append(limit)
        else:
            ends += [limit.replace(upper=None), limit.replace(lower=None)]
    return Allowed(spec.model_copy(update={"brief": tuple(ends)})).conditions


class _Box:
    """Judges the recipes that lie between given ends, around one real product."""

    def __init__(self, spec: Spec, posterior: Posterior, real: Floats) -> None:
        self._posterior, self._real = posterior, real
        self._limits = [*_bounds_on(spec, real, each_batch=True), *limits_on_each_batch(spec)]
        self.fixed = np.zeros(len(real), bool)
        self.fixed[spec.factors.mixture] = [each.fixed for each in spec.ingredients]
        self.balance = _balance(spec, real)
        self._moves = np.eye(len(real))
        self._moves[spec.factors.mixture, self.balance] -= 1
        self._corners = np.unique(np.random.default_rng(0).integers(2, size=(_CORNERS, len(real))), axis=0)

    def objection(self, ends: Floats) -> str:
        """What some recipe between the ends (2, columns) would break. It is empty if all are sound."""
        changes = ends - self._real
        for limit in self._limits:
            low, high = self._rooms(limit, ends)
            worst = np.where(low < high, changes[0], changes[1])
            if limit.room(self._real + worst[None] @ self._moves)[0] < -_SLACK:
                return limit.words
        return "" if self._is_liked(changes * ~self.fixed) else LIKING

    def without_pressure_on(self, limit: Condition, ends: Floats) -> Floats:
        """The ends (2, columns), with those that lean towards the limit drawn back to the product."""
        return np.where(self._rooms(limit, ends) < limit.room(self._real[None])[0], self._real, ends)

    def _rooms(self, limit: Condition, ends: Floats) -> Floats:
        """The room (2, columns) that is left as each column alone goes to each of its ends."""
        return np.array([limit.room(self._real + side[:, None] * self._moves) for side in ends - self._real])

    def _is_liked(self, changes: Floats) -> bool:
        posterior, real = self._posterior, self._real
        products = real + changes[self._corners, np.arange(len(real))] @ self._moves
        # Those that may lose most are enough to test, and a share is slow to work out.
        losses = posterior.basis.of(real[None]) - posterior.basis.of(products)
        hardest = np.argsort(-(losses @ posterior.mean + posterior.margin(losses) / 2))[:_HARDEST_CORNERS]
        shares = share_draws_over(posterior, products[hardest], real, stride=4)
        return bool(((shares >= NEARLY_AS_GOOD).mean(axis=1) >= SURE_ENOUGH).all())


def _bounds_on(spec: Spec, real: Floats, each_batch: bool) -> list[Condition]:
    """The bounds and rules that hem the product in. No scale can keep an equality, so only the target keeps those.

    Nor need `each_batch` keep the ranges per 100 of the flour: at the ends of two, the flour would have no room.
    """
    factors, used = spec.factors, spec.factors.used(real)
    conditions = []
    for bound in stated_bounds(spec.ingredients, spec.constraints):
        key, index, *_ = bound.field
        is_fixed = key == "ingredients" and spec.ingredients[int(index)].fixed
        is_absent = bound.if_present and not bound.weights @ real[factors.mixture]
        in_parts = key == "constraints" and is_range_in_parts(spec.ingredients, spec.constraints[int(index)])
        if not (bound.exact or is_fixed or is_absent or (in_parts and each_batch)):
            conditions.append(Condition(str(bound), partial(_room, bound, factors.mixture)))
    for bound in setting_bounds(spec.process_variables, spec.constraints):
        if not bound.exact and used[factors.settings][bound.weights != 0].all():
            conditions.append(Condition(str(bound), partial(_room, bound, factors.settings)))
    return conditions


def _room(bound: Bound, columns: slice, real: Floats) -> Floats:
    return np.asarray(bound.sign * (bound.limit - real[:, columns] @ bound.weights) / np.abs(bound.weights).max())


def _balance(spec: Spec, real: Floats) -> int:
    """The lab's own balance, or else the largest ingredient, unless it is too near a bound to make up for the rest."""

    def merit(index: int) -> tuple[float, bool, float]:
        each, amount = spec.ingredients[index], float(real[index])
        room = min(amount - each.lower, each.upper - amount) / (2 * SCALE_HOLDS * (1 - amount) + _SLACK)
        return min(round(room, 6), 1), each.name == spec.lab.balance, amount

    return max((index for index, each in enumerate(spec.ingredients) if not each.fixed and real[index] > 0), key=merit)


def _usual(spec: Spec, real: Floats) -> Floats:
    usual = SCALE_HOLDS * real
    for column, variable in spec.factors.variables.items():
        usual[column] = _usual_for_setting(variable, real[column])
    return np.asarray(usual * spec.factors.used(real))


def _usual_for_setting(variable: ProcessVariable, setting: float) -> float:
    if variable.settings:
        return 0.0
    celsius = convert(setting, variable.unit, "°C") if variable.unit else None
    if celsius is not None:
        further = celsius + (_OVEN_HOLDS if celsius >= _OVEN_FROM else _BATH_HOLDS)
        return (convert(further, "°C", variable.unit) or 0) - setting
    if variable.unit and convert(setting, variable.unit, "s"):
        return _TIMER_HOLDS * abs(setting)
    return _DIAL_HOLDS * (variable.high - variable.low)


def _rounded_outwards(middle: Floats, reach: Floats) -> Floats:
    """Round numbers (2, columns) that lie at least `reach` below and above."""
    steps = 10 ** np.floor(np.log10(np.where(reach > 0, reach, 1) / 3))
    low, high = np.floor((middle - reach) / steps + _SLACK), np.ceil((middle + reach) / steps - _SLACK)
    return np.where(reach > 0, np.array([low, high]) * steps, middle)


def _rounded_within(spec: Spec, real: Floats, ends: Floats, size: float, balance: int) -> Floats:
    """The product with the roundest amounts that lie close to it and between the ends, and so keep every limit."""
    leeway = _ROUNDING_IN_EXACT_RULES if any(each.exact for each in spec.constraints) else _ROUNDING
    target = real.copy()
    for column in np.flatnonzero(real[spec.factors.mixture]):
        amount = real[column] * size
        low, high = np.clip(ends[:, column] * size, amount * (1 - leeway), amount * (1 + leeway))
        for digits in range(3, 8):
            step = 10 ** (np.floor(np.log10(amount)) + 1 - digits)
            fitting = [step * count for count in (np.floor(amount / step), np.ceil(amount / step))]
            fitting = [each for each in fitting if low * (1 - 1e-12) <= each <= high * (1 + 1e-12)]
            if fitting:
                target[column] = min(fitting, key=lambda each: abs(each - amount)) / size
                break
    target[balance] += 1 - target[spec.factors.mixture].sum()
    return target
