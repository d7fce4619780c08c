"""The one test of which recipes may be named as the best, or served in a later round."""

from collections.abc import Callable, Iterable
from copy import copy
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.model.model import build_model
from mixchoice.model.properties import Property, properties_of
from mixchoice.study.brief import Limit
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.text import listing, number, percent

SURE = 0.9
"""A recipe keeps a limit on a measurement if it does so with this probability."""
_TOLERANCE = 1e-9
_SAME = 1e-8


class Condition(NamedTuple):
    """One limit, in `words`. `room` is how far (products,) real products (products, columns) are within it.

    Room is negative beyond the limit, and 1 is about the whole range of what is limited. A limit on a
    measurement is not `exact`.
    """

    words: str
    room: Callable[[Floats], Floats]
    exact: bool = True


class Allowed:
    """A recipe is allowed if it keeps to the bounds, the rules and the brief, as they are now.

    `conditions` are the brief's `limits` on the recipe. Those on a measurement that too few batches have are `waiting`
    instead, and rule nothing out. Where a study lists existing products, only those can be served.
    """

    def __init__(self, spec: Spec, sure: float = SURE) -> None:
        self._spec, self._space, self._sure = spec, build_model(spec).space, sure
        self._existing = spec.rows(spec.lab.candidates)
        self.properties = properties_of(spec)
        unknown = {folded(each.name) for each in self.properties if not each.known}
        self.waiting = [limit for limit in spec.brief if folded(limit.name) in unknown]
        self.limits = [limit for limit in spec.brief if limit not in (*self.waiting, *spec.segment)]
        self.conditions = list(map(self._stated, self.limits))

    @property
    def has_list(self) -> bool:
        return bool(len(self._existing))

    @property
    def listed(self) -> Floats:
        """The existing products (products, columns) that are allowed."""
        return self._existing[self.holds(self._existing)]

    @property
    def existing(self) -> Floats:
        """The existing products (products, columns) within the bounds and rules, whatever the brief says."""
        return self._existing[self.in_region(self._existing)]

    def holds(self, real: Floats) -> Bools:
        """Which real products (products, columns) keep to the bounds, the rules and the brief."""
        return self.in_region(real) & (self.shortfall(real) == 0)

    def servable(self, real: Floats) -> Bools:
        """Which real products (products, columns) are allowed, and are on the list if there is one."""
        if not self.has_list:
            return self.holds(real)
        on_list = np.abs(real[:, None] - self._existing).max(axis=2).min(axis=1) < _SAME
        return np.asarray(self.holds(real) & on_list)

    def in_region(self, real: Floats) -> Bools:
        """Which real products (products, columns) keep to the bounds and the rules."""
        space = self._space
        fixed = np.delete(real[:, : len(space.region.lower)] - space.region.lower, space.region.free, axis=1)
        return np.asarray(space.contains(space.encode(real), _SAME) & (np.abs(fixed) < _SAME).all(axis=1))

    def room(self, real: Floats) -> Floats:
        """How far (products, conditions) real products (products, columns) are within each condition."""
        return np.array([each.room(real) for each in self.conditions]).reshape(len(self.conditions), len(real)).T

    def shortfall(self, real: Floats) -> Floats:
        """How far (products,) real products (products, columns) are from meeting the brief. It is 0 if they do."""
        return np.linalg.norm(np.minimum(self.room(real) + _TOLERANCE, 0), axis=1)

    def beyond_region(self, real: Floats) -> list[str]:
        """The bounds and rules, in words, that one real product (columns,) breaks."""
        return self._spec.broken_by(real)

    def beyond_brief(self, real: Floats) -> list[str]:
        """The limits of the brief, in words, that one real product (columns,) breaks."""
        return [each.words for each in self.conditions if each.room(real[None])[0] < -_TOLERANCE]

    def under(self, conditions: Iterable[Condition]) -> Self:
        """A copy with these conditions in place of the brief's."""
        other = copy(self)
        other.conditions = list(conditions)
        return other

    def anywhere(self) -> Self:
        """A copy that ignores the list of existing products."""
        other = copy(self)
        other._existing = self._existing[:0]
        return other

    def absolute(self, limit: Limit) -> Limit:
        """The limit in the units of what it limits, and not as a multiple of today's value."""
        if not limit.relative or self._spec.reference is None:
            return limit
        today = self._spec.rows([self._spec.reference.recipe])[0]
        columns = list(map(folded, self._spec.columns))
        if folded(limit.name) in columns:
            return limit.times(today[columns.index(folded(limit.name))])
        return limit.times(self._property(limit).value_of(today))

    def _property(self, limit: Limit) -> Property:
        return next(each for each in self.properties if folded(each.name) == folded(limit.name))

    def _stated(self, limit: Limit) -> Condition:
        """The condition in the words that it was stated in, which for a relative limit are about today's value."""
        condition = self._condition(self.absolute(limit))
        if not limit.relative:
            return condition
        lower = -np.inf if limit.lower is None else limit.lower
        upper = np.inf if limit.upper is None else limit.upper
        if (lower, upper) == (-np.inf, 1):
            return condition._replace(words=f"{limit.name} no higher than today's")
        return condition._replace(words=f"{_words(limit.name, lower, upper, percent)} of today's")

    def _condition(self, limit: Limit) -> Condition:
        lower = -np.inf if limit.lower is None else limit.lower
        upper = np.inf if limit.upper is None else limit.upper
        columns = list(map(folded, self._spec.columns))
        if folded(limit.name) in columns:
            return self._on_column(limit, columns.index(folded(limit.name)), lower, upper)
        return on_property(self._property(limit), lower, upper, self._sure)

    def _on_column(self, limit: Limit, column: int, lower: float, upper: float) -> Condition:
        name = self._spec.columns[column]
        if self._spec.factors.is_ingredient(column):
            span = float(np.ptp(self._space.region.reach[:, column])) or 1.0
            return Condition(_words(name, lower, upper, percent), partial(_between, column, lower, upper, span))
        variable = self._spec.factors.variables[column]
        if limit.categories:
            settings = [variable.to_setting(each) for each in limit.categories]
            words = f"{name} {listing(map(variable.show, settings), 'or')}"

            def is_listed(real: Floats) -> Floats:
                unused = ~self._spec.factors.used(real)[:, column]
                return np.where(np.isin(real[:, column].round(), settings) | unused, 1.0, -1.0)

            return Condition(words, is_listed)
        span = variable.high - variable.low

        def room(real: Floats) -> Floats:
            return np.where(self._spec.factors.used(real)[:, column], _between(column, lower, upper, span, real), 1.0)

        return Condition(_words(name, lower, upper, variable.show), room)


def on_property(limited: Property, lower: float, upper: float, sure: float = SURE) -> Condition:
    """The condition that a known property lies within a range, whose ends may be infinite."""
    words = _words(limited.name, lower, upper, lambda value: f"{number(value)} {limited.unit}".rstrip())
    return Condition(words, partial(limited.room, lower=lower, upper=upper, sure=sure), limited.exact)


def _between(column: int, lower: float, upper: float, span: float, real: Floats) -> Floats:
    return np.minimum(real[:, column] - lower, upper - real[:, column]) / span


def _words(name: str, lower: float, upper: float, show: Callable[[float], str]) -> str:
    if lower == upper:
        return f"{name} at {show(lower)}"
    if np.isinf(lower):
        return f"{name} at most {show(upper)}"
    if np.isinf(upper):
        return f"{name} at least {show(lower)}"
    return f"{name} from {show(lower)} to {show(upper)}"
