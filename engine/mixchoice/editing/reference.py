"""Correcting today's recipe after it has been served: the cups were the edited recipe all along."""

from typing import TypeVar

import numpy as np

from mixchoice.editing.priors import carry_prior, carry_tastes
from mixchoice.errors import InputError
from mixchoice.study.design import PRODUCT_DECIMALS, Design
from mixchoice.study.marks import Products, with_marked
from mixchoice.study.restate import Unreadable, restated, units_of
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe, Value
from mixchoice.units import convert

_Value = TypeVar("_Value", bound=Value)


def with_corrected_reference(study: Study, wrong: Spec) -> Study:
    """The study with today's recipe wherever that of `wrong`, under the same names, was planned or served as such.

    A design that lacks an ingredient or a category which the correction is about stays as it was.
    """
    if study.reference is None or wrong.reference is None:
        return study
    right = study.description
    designs = list(study.designs)
    for index in with_former_reference(study, wrong):
        designs[index] = _corrected_design(designs[index], study)
    before, after = _reference_for(right, wrong), study.reference.recipe
    if before is None:
        return study.replace(designs=designs)
    return study.replace(
        designs=designs,
        later_rounds=[_swapped(each, before, after) for each in study.later_rounds],
        imported=[_swapped(each, before, after) for each in study.imported],
        earlier=_swapped(study.earlier, before, after),
    )


def with_former_reference(study: Study, former: Spec) -> list[int]:
    """The places of the designs that were made for today's recipe as it was in `former`, and no longer is."""
    if study.reference is None or former.reference is None:
        return []
    found = []
    for index, design in enumerate(study.designs):
        own, before = design.spec.reference, _reference_for(design.spec, former)
        if own and before and _same(own.recipe, before) and not _reads_as_reference(before, design.spec, study):
            found.append(index)
    return found


def was_tasted_otherwise(study: Study, former: Spec) -> bool:
    """Whether there are answers on today's recipe as it was in `former`, and no longer is."""
    return any(study.designs[index].has_answers for index in with_former_reference(study, former))


def _reads_as_reference(recipe: Recipe, spec: Spec, study: Study) -> bool:
    """Whether a recipe in the terms of `spec` is the study's reference."""
    assert study.reference is not None
    try:
        (now,) = restated(study.description.unfixed(), [recipe], units_of(spec), study.formerly or {})
    except Unreadable:
        return False
    return _same(now, study.reference.recipe)


def _corrected_design(design: Design, study: Study) -> Design:
    spec, after = design.spec, _reference_for(design.spec, study.description)
    if spec.reference is None or after is None or not _reads_as_reference(after, spec, study):
        return design
    before, products = spec.reference.recipe, list(design.products)
    if design.reference is not None:
        products[design.reference] = tuple(np.round(spec.rows([after])[0], PRODUCT_DECIMALS).tolist())
    corrected = spec.model_copy(
        update={
            "reference": spec.reference.replace(recipe=after),
            "confirm": spec.confirm and _swapped(spec.confirm, before, after),
            "earlier": _swapped(spec.earlier, before, after),
        }
    )
    if corrected.constants != spec.constants:
        # Today's recipe has a term of its own only while it lies outside the region.
        stated = {"prior": carry_prior(spec, corrected), "tastes": carry_tastes(spec, corrected)}
        corrected = corrected.model_copy(update=stated)
    return design.model_copy(update={"spec": corrected, "products": tuple(products)})


def _reference_for(spec: Spec, holder: Spec) -> Recipe | None:
    """The holder's reference in the columns and units of `spec`, or None if they cannot say it."""
    assert holder.reference is not None
    recipe, units = holder.reference.recipe, units_of(holder)
    amounts = {each.name: float(recipe.get(each.name, 0)) for each in spec.ingredients}
    if not (total := sum(amounts.values())):
        return None
    found: Recipe = {name: amount if abs(total - 1) < 1e-6 else amount / total for name, amount in amounts.items()}
    for variable in spec.process_variables:
        setting = recipe.get(variable.name)
        if isinstance(setting, int | float):
            setting = convert(setting, units[variable.name], variable.unit)
        try:
            variable.to_setting(setting)
        except InputError:
            return None
        found[variable.name] = setting
    return found


def _swapped(value: _Value, before: Recipe, after: Recipe) -> _Value:
    return with_marked(value, Products, lambda recipe: after if _same(recipe, before) else recipe)


def _same(one: Recipe, other: Recipe) -> bool:
    def agree(first: object, second: object) -> bool:
        if isinstance(first, int | float) and isinstance(second, int | float):
            return abs(first - second) < 1e-7
        return first == second

    return one.keys() == other.keys() and all(agree(one[name], other[name]) for name in one)
