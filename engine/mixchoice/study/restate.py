"""Recipes that were tasted under an earlier description of the study, in its present terms."""

from collections.abc import Mapping, Sequence

from mixchoice.errors import InputError
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Description, Spec
from mixchoice.study.value import Recipe
from mixchoice.text import listing
from mixchoice.units import convert


class Unreadable(Exception):
    """The present study cannot describe a tasted recipe. The message says why."""


def restated(spec: Spec, recipes: Sequence[Recipe], units: Mapping[str, str], formerly: Recipe) -> tuple[Recipe, ...]:
    """The same products in the specification's columns and units. They may lie outside its bounds.

    `units` are those that the recipes are in. `formerly` fills in what they lack. Raises `Unreadable`.
    """
    if not recipes:
        return ()
    names = set(spec.columns)
    for name in recipes[0].keys() - names:
        if len({recipe[name] for recipe in recipes}) > 1:
            raise Unreadable(f"{name} varied then, and is no longer in the study")
    if lacking := [name for name in spec.columns if name not in recipes[0] and name not in formerly]:
        raise Unreadable(f"it is not known what {listing(lacking)} was then")
    added = sum(float(formerly[each.name]) for each in spec.ingredients if each.name not in recipes[0])
    return tuple(_mixture(spec, each, formerly, added) | _settings(spec, each, units, formerly) for each in recipes)


def _mixture(spec: Spec, recipe: Recipe, formerly: Recipe, added: float) -> Recipe:
    kept = {each.name: float(recipe[each.name]) for each in spec.ingredients if each.name in recipe}
    if abs(sum(kept.values()) - 1) > 1e-3:
        raise Unreadable("they had an ingredient that is no longer in the study")
    mixture = {
        each.name: kept[each.name] * (1 - added) if each.name in kept else float(formerly[each.name])
        for each in spec.ingredients
    }
    for each in spec.ingredients:
        # A batch may be misweighed, and that includes an ingredient that was not meant to vary.
        if each.fixed and abs(mixture[each.name] - each.lower) > max(0.25 * each.lower, 1e-3):
            raise Unreadable(f"they had other amounts of {each.name}, which is now fixed")
    if any(each.fixed and abs(mixture[each.name] - each.lower) > 1e-9 for each in spec.ingredients):
        share = (1 - sum(each.lower for each in spec.ingredients if each.fixed)) / sum(
            mixture[each.name] for each in spec.ingredients if not each.fixed
        )
        return {each.name: each.lower if each.fixed else share * mixture[each.name] for each in spec.ingredients}
    return dict(mixture)


def _settings(spec: Spec, recipe: Recipe, units: Mapping[str, str], formerly: Recipe) -> Recipe:
    """A setting that the recipe does not use has no value."""
    given = {each.name: recipe.get(each.name, formerly.get(each.name, "")) for each in spec.process_variables}
    row = [0.0] * len(spec.ingredients)
    for variable in spec.process_variables:
        unit = units.get(variable.name, variable.unit) if variable.name in recipe else variable.unit
        row.append(_setting(variable, given[variable.name], unit))
    settings = {name: value for name, value in spec.recipe(row).items() if name in given}
    if unknown := [name for name, value in settings.items() if value is not None and given[name] is None]:
        raise Unreadable(f"they had no {listing(unknown)}, which such a recipe now has")
    return settings


def _setting(variable: ProcessVariable, value: float | str | None, unit: str) -> float:
    if value is None:
        return variable.idle
    try:
        setting = variable.to_setting(value)
    except InputError:
        raise Unreadable(f'they had {variable.name} "{value}", which the study no longer has') from None
    if (converted := setting if variable.categories else convert(setting, unit, variable.unit)) is None:
        raise Unreadable(f"{variable.name} was in {unit} then, and is in {variable.unit} now")
    return round(converted, 10)


def units_of(spec: Description) -> dict[str, str]:
    return {each.name: each.unit for each in spec.process_variables}
