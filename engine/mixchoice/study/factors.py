"""What can be varied: ingredients and process variables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import SerializerFunctionWrapHandler, model_serializer, model_validator

from mixchoice.arrays import Bools, Floats
from mixchoice.errors import InputError
from mixchoice.limits import MAX_CATEGORIES
from mixchoice.study.marks import Label, Names
from mixchoice.study.value import Flag, Line, Name, Number, Value, Whole, folded
from mixchoice.text import counted, listing, number, percent
from mixchoice.units import convert

Categories = dict[Name, tuple[Name, ...]]
"""Some process variables, each with some of its categories. A recipe matches if it has one of each variable's."""


class Parts(Value):
    """An ingredient's row in a table per 100 of the flour, in hundredths of what was typed."""

    today: Number
    lower: Number
    upper: Number
    fixed: Flag = False
    flour: Flag = False


class Ingredient(Value):
    """One part of the mixture, with bounds on its true proportion. Equal bounds fix it.

    An `optional` one is either absent or within its bounds.
    `cost` is its price for one unit of amount, and `step` its own weighing step, in place of the lab's.
    `parts` are only for showing: the bounds and the study's constraints hold all that follows from them.
    """

    name: Annotated[Name, Names()]
    lower: Number = 0.0
    upper: Number = 1.0
    optional: Flag = False
    step: Number | None = None
    cost: Annotated[Number | None, Label()] = None
    contents: Annotated[dict[Name, Number] | None, Label(), Names()] = None
    parts: Annotated[Parts | None, Label()] = None

    @property
    def fixed(self) -> bool:
        return self.least == self.upper

    @property
    def least(self) -> float:
        """The least that any recipe has of it."""
        return 0.0 if self.optional else self.lower

    def is_absent(self, share: float) -> bool:
        """Whether a recipe with this share leaves an optional ingredient out."""
        return self.optional and abs(share) < 1e-9

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, bound in (("lower", self.lower), ("upper", self.upper)):
            if not 0 <= bound <= 1:
                raise InputError(
                    f"The {key} bound of {self.name} is {percent(bound)}. Give one from 0 to 100 % "
                    "(in a study file, a proportion from 0 to 1).",
                    (key,),
                )
        if self.lower > self.upper:
            raise InputError(
                f"The lower bound of {self.name}, {percent(self.lower)}, is above its upper bound, "
                f"{percent(self.upper)}. Swap them, or correct one.",
                ("lower",),
            )
        if self.step is not None and not 1e-9 <= self.step <= 1:
            raise InputError(
                f"The step of {self.name} cannot be {percent(self.step, 12)}. Give one above 0 and up to 100 % "
                "(in a study file, a proportion), or leave it out.",
                ("step",),
            )
        if self.cost is not None and self.cost < 0:
            raise InputError(f"The price of {self.name} is negative. Give 0 or more, or leave it out.", ("cost",))
        return self


def flour_in(ingredients: Sequence[Ingredient], real: Floats) -> float:
    """The flours' share of a real product (columns,). It is 0 unless the recipe was given per 100 of the flour."""
    return sum(float(real[index]) for index, each in enumerate(ingredients) if each.parts and each.parts.flour)


class ProcessVariable(Value):
    """A setting in real units, on a `step` or at `levels` if given. `max_levels` caps how many a design uses.

    With `categories`, it is one of those names. Arrays then hold the name's index, so `low` is 0 and `high` the last.
    With `only_with`, it has a value only in recipes that match. In the others, arrays hold its `idle` setting.
    """

    name: Annotated[Name, Names()]
    unit: Line = ""
    low: Number
    high: Number
    step: Number | None = None
    levels: tuple[Number, ...] | None = None
    max_levels: Whole | None = None
    categories: tuple[Name, ...] | None = None
    only_with: Annotated[Categories | None, Names()] = None

    @property
    def heading(self) -> str:
        """The name with its unit, such as "Temperature (°C)"."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def settings(self) -> tuple[float, ...] | None:
        """The only settings that it can take, if they are listed as levels or as categories."""
        return tuple(map(float, range(len(self.categories)))) if self.categories else self.levels

    @property
    def idle(self) -> float:
        """What arrays hold where it has no value: its first setting."""
        return min(self.levels) if self.levels else self.low

    @property
    def has_two_settings(self) -> bool:
        """Whether a design can use no more than two settings, and so cannot see a curve."""
        one_step = self.step is not None and 2 * self.step > (self.high - self.low) * (1 + 1e-9)
        return one_step or self.max_levels == 2 or len(set(self.settings or ())) == 2

    def to_setting(self, value: float | str | None) -> float:
        """A recipe's value as arrays hold it. Raises `InputError` if this variable cannot take it."""
        if value is None:
            if self.only_with is None:
                raise InputError(f"{self.name} has no value. Give it one.")
            return self.idle
        if not self.categories:
            if isinstance(value, str):
                raise InputError(f'{self.name} is a number, and "{value}" is not. Give a number, with no quotes.')
            return value
        name = value if isinstance(value, str) else number(value)
        for index, category in enumerate(self.categories):
            if folded(category) == folded(name):
                return float(index)
        raise InputError(f'"{name}" is not a category of {self.name}. Use {listing(self.categories, "or")}.')

    def to_value(self, setting: float) -> float | str:
        """An array's setting as recipes and tables hold it: the number, or the category's name."""
        return self.categories[round(setting)] if self.categories else float(setting)

    def show(self, setting: float, decimals: int = 8, unit: bool = True) -> str:
        """An array's setting as people read it, such as "180 °C" or "Stevia"."""
        value = self.to_value(setting)
        if isinstance(value, str):
            return value
        return f"{number(value, decimals)} {self.unit}" if unit and self.unit else number(value, decimals)

    def converted(self, setting: float, unit: str) -> float:
        """A setting in another unit. One that is unknown, or measures something else, changes nothing."""
        found = None if self.categories else convert(setting, self.unit, unit)
        return setting if found is None or found == setting else round(found, 10)

    def in_unit(self, unit: str) -> Self:
        """The same range and settings in another unit, or the variable as it is if they cannot be converted."""
        converted = partial(self.converted, unit=unit)
        if converted(1) == 1:
            return self
        return self.replace(
            unit=unit,
            low=converted(self.low),
            high=converted(self.high),
            step=self.step and converted(self.step) - converted(0),
            levels=self.levels and list(map(converted, self.levels)),
        )

    def replace(self, **changes: Any) -> Self:
        return self.from_dict({**self.model_dump(), **changes})

    @model_serializer(mode="wrap")
    def _without_index_range(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in handler(self).items() if not (self.categories and key in ("low", "high"))}

    @model_validator(mode="before")
    @classmethod
    def _with_index_range(cls, data: Any) -> Any:
        if not isinstance(data, Mapping) or data.get("categories") is None:
            return data
        name, categories = data.get("name", "A process variable"), data["categories"]
        for key in ("low", "high", "step", "levels"):
            if data.get(key) is not None:
                raise InputError(f'{name} has both categories and "{key}". Keep the names or the numbers.', (key,))
        count = len(categories) if isinstance(categories, list | tuple) else 2
        if not 2 <= count <= MAX_CATEGORIES:
            raise InputError(
                f"{name} has {counted(count, 'category', 'categories')}. Give it from 2 to {MAX_CATEGORIES}.",
                ("categories",),
            )
        return {**data, "low": 0, "high": count - 1}

    def _check_categories(self, categories: tuple[str, ...]) -> None:
        names = [folded(each) for each in categories]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise InputError(
                    f'{self.name} has the category "{categories[index]}" twice. Remove one.', ("categories", index)
                )
        if self.max_levels is not None and self.max_levels < len(categories):
            raise InputError(
                f"{self.name} may take only {self.max_levels} of its {len(categories)} categories, so the others could "
                "not be judged. Remove that cap, or some categories.",
                ("max_levels",),
            )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.categories:
            self._check_categories(self.categories)
        span = self.high - self.low
        if span <= 1e-9 * max(abs(self.low), abs(self.high), 1):
            raise InputError(
                f"{self.name} runs from {number(self.low)} to {number(self.high)}. Make the high setting greater "
                "than the low one, or remove the variable if it does not vary.",
                ("high",),
            )
        if self.step is not None and self.levels is not None:
            raise InputError(f"{self.name} has both a step and a list of levels. Keep one of them.", ("levels",))
        if self.step is not None and not span * 1e-9 < self.step <= span * (1 + 1e-9):
            raise InputError(
                f"The step of {self.name}, {number(self.step)}, does not fit its range. "
                f"Use one above 0 and at most {number(span)}, such as {number(span / 4)}.",
                ("step",),
            )
        if self.levels is not None:
            if len(set(self.levels)) < 2:
                raise InputError(f"{self.name} has fewer than two different levels. Add another.", ("levels",))
            for level in self.levels:
                if not self.low <= level <= self.high:
                    raise InputError(
                        f"The level {number(level)} of {self.name} lies outside its range, {number(self.low)} to "
                        f"{number(self.high)}. Remove the level, or widen the range.",
                        ("levels",),
                    )
        if self.max_levels is not None and self.max_levels < 1:
            raise InputError(f"{self.name} is allowed no settings at all. Allow three or more.", ("max_levels",))
        return self


@dataclass(frozen=True)
class Factors:
    """Which columns of a real product are ingredients, and which are process variables.

    `mixture` and `settings` slice the columns, and `variables` has each process variable by its column.
    """

    mixture: slice
    settings: slice
    variables: dict[int, ProcessVariable]

    @classmethod
    def of(cls, ingredients: Sequence[Ingredient], variables: Sequence[ProcessVariable]) -> Self:
        count = len(ingredients)
        return cls(slice(count), slice(count, None), dict(enumerate(variables, count)))

    def is_ingredient(self, column: int) -> bool:
        return column not in self.variables

    def column_of(self, variable: int) -> int:
        """The column of the process variable with this index."""
        return list(self.variables)[variable]

    def matches(self, real: Floats, named: Categories) -> Bools:
        """Which real products (..., columns) have one of the named categories of each of these variables."""
        found = np.ones(real.shape[:-1], bool)
        for column, variable in self.variables.items():
            if variable.name in named:
                wanted = [variable.to_setting(each) for each in named[variable.name]]
                found &= np.isin(np.rint(real[..., column]), wanted) & self.matches(real, variable.only_with or {})
        return found

    def used(self, real: Floats) -> Bools:
        """Which entries of real products (..., columns) have a value: all but the settings that they do not use."""
        found = np.ones(real.shape, bool)
        for column, variable in self.variables.items():
            if variable.only_with:
                found[..., column] = self.matches(real, variable.only_with)
        return found

    def with_idle(self, real: Floats) -> Floats:
        """Real products (..., columns) with each setting that they do not use at its idle value."""
        if not any(each.only_with for each in self.variables.values()):
            return real
        idle = np.zeros(real.shape[-1])
        idle[self.settings] = [each.idle for each in self.variables.values()]
        return np.where(self.used(real), real, idle)


def categories_text(named: Categories) -> str:
    """Such as "Topping Oats or Seeds with Shape Tin"."""
    return " with ".join(f"{name} {listing(categories, 'or')}" for name, categories in named.items())
