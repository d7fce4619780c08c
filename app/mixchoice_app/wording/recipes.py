"""A product in words."""

from collections.abc import Iterable
from math import floor, log10

from mixchoice.arrays import Floats
from mixchoice.study.spec import Spec
from mixchoice.text import percent
from mixchoice.wording.tables import ABSENT


def amount_text(spec: Spec, column: int, value: float, decimals: int = 2) -> str:
    """One ingredient's percentage or one process variable's setting or category, with its unit."""
    if spec.factors.is_ingredient(column):
        ingredient = spec.ingredients[column]
        if ingredient.is_absent(value):
            return ABSENT
        # A trace needs more decimals than the others, or all its amounts would look alike.
        size = ingredient.upper - ingredient.lower or ingredient.upper or 1
        return percent(value, max(decimals + (0 < value < 0.01), 1 - floor(log10(100 * size))))
    variable = spec.factors.variables[column]
    narrow = max(0, -int(f"{variable.high - variable.low:e}".partition("e")[2]))
    return variable.show(value, decimals + narrow)


def recipe_lines(spec: Spec, real: Floats, columns: Iterable[int] | None = None, decimals: int = 2) -> list[str]:
    """A line such as "Sugar 12.5 %" for each of the product's `columns`, or for them all, unless it is absent."""
    columns = range(len(real)) if columns is None else columns
    used = spec.factors.used(real)
    for column, ingredient in enumerate(spec.ingredients):
        used[column] = not ingredient.is_absent(real[column])
    return [
        f"{spec.columns[column]} {amount_text(spec, column, real[column], decimals)}"
        for column in columns
        if used[column]
    ]


def favourite_lines(spec: Spec, favourites: Iterable[Floats | None]) -> list[str]:
    """What each of the study's groups is expected to like best."""
    groups = (spec.tastes and spec.tastes.groups) or ()
    return [
        f"{group.name}: {'no favourite' if best is None else ', '.join(recipe_lines(spec, best, decimals=0))}"
        for group, best in zip(groups, favourites, strict=True)
    ]
