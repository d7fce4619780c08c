"""From what the kitchen really weighed and set to a recipe, and whether that recipe should be believed.

The app's dialog and the imported table both come here, so that they agree.
"""

from collections.abc import Sequence

from mixchoice.errors import InputError
from mixchoice.study.factors import Ingredient, ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.text import listing, number, percent
from mixchoice.units import convert

TOTAL_SLACK = 0.03
"""How far percentages may miss 100 % before one of them is suspected of being a weight."""

_FAR_SHARE = 0.05
"""An ingredient that is further than this from its plan is in doubt, however wide its bounds are."""
_FAR_OUTSIDE = 0.5
"""A setting is in doubt when it lies outside its range by this share of the range."""
_IMPOSSIBLE_RANGES = 3


def present_variables(then: Spec, now: Spec) -> list[ProcessVariable]:
    """A design's process variables, in the units that the study has now. Those are what the user thinks in."""
    units = {each.name: each.unit for each in now.process_variables}
    variables = []
    for each in then.process_variables:
        unit = units.get(each.name, each.unit)
        if not each.categories and convert(1, each.unit, unit) is not None:
            each = each.in_unit(unit).replace(unit=unit)
        variables.append(each)
    return variables


def proportions(amounts: Sequence[float]) -> list[float]:
    """Every ingredient's amount, in any one unit, as its share of the whole. Raises `InputError`."""
    total = sum(amounts)
    if min(amounts) < 0 or total == 0:
        raise InputError("An amount is negative, or all are 0. Give what was weighed.")
    return [amount / total for amount in amounts]


def checked_setting(variable: ProcessVariable, value: float, unit: str, planned: float) -> float:
    """A value in `unit`, as a setting of the design's `variable`. Raises `InputError` if it cannot be meant."""
    setting = convert(value, unit, variable.unit)
    if setting is None:
        raise InputError(f"The unit {unit} does not measure {variable.name}. Give it in {variable.unit}.")
    if abs(setting - planned) > _IMPOSSIBLE_RANGES * (variable.high - variable.low):
        shown = f"{number(variable.converted(planned, unit))} {unit}".strip()
        raise InputError(f"{number(value)} is far from the planned {shown}. Check its unit, or leave the product out.")
    return round(setting, 10)


def total_doubt(shares: Sequence[float]) -> str:
    """Why proportions that were typed as percentages may hold a weight, or nothing."""
    total = sum(shares)
    if abs(total - 1) <= TOTAL_SLACK + 1e-9:
        return ""
    return f"the percentages add up to {percent(total, 2)}"


def mixture_doubt(spec: Spec, planned: Sequence[float], made: Sequence[float]) -> str:
    """The ingredient that is furthest from its plan, in words, or nothing if none is far."""
    gaps = [abs(made[place] - planned[place]) for place in range(len(spec.ingredients))]
    far = [place for place, each in enumerate(spec.ingredients) if gaps[place] > _tolerance(each) + 1e-9]
    if not far:
        return ""
    place = max(far, key=lambda each: gaps[each])
    return f"{spec.columns[place]} comes to {percent(made[place], 2)} where {percent(planned[place], 2)} was planned"


def settings_doubt(variables: Sequence[ProcessVariable], settings: Sequence[float]) -> str:
    """Which settings are well outside their ranges, in words, or nothing."""
    return listing(
        f"{each.name} is {each.show(setting)}, well outside its range"
        for each, setting in zip(variables, settings, strict=True)
        if max(each.low - setting, setting - each.high) > _FAR_OUTSIDE * (each.high - each.low)
    )


def _tolerance(ingredient: Ingredient) -> float:
    """Salt has narrow bounds, so a slip of one point is a large one. A fixed ingredient goes by its amount."""
    scale = ingredient.lower if ingredient.fixed else ingredient.upper - ingredient.lower
    return min(_FAR_SHARE, scale / 2)
