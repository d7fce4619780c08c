"""The checks that a list of ingredients, and a whole recipe of them, must pass."""

from collections.abc import Sequence

import numpy as np

from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_VARYING_INGREDIENTS
from mixchoice.study.factors import Factors, Ingredient, ProcessVariable, categories_text
from mixchoice.study.value import Recipe
from mixchoice.text import listing, percent


def check_bounds(ingredients: Sequence[Ingredient]) -> None:
    """Raises `InputError` unless the bounds leave at least two ingredients room to vary."""
    if (total := sum(each.least for each in ingredients)) >= 1 - 1e-9:
        index = max(range(len(ingredients)), key=lambda index: ingredients[index].least)
        raise InputError(
            f"The lower bounds add up to {percent(total)}, which leaves nothing to vary. "
            "Reduce them until they add up to less than 100 %.",
            ("ingredients", index, "lower"),
        )
    if sum(not each.fixed for each in ingredients) < 2:
        raise InputError(
            "Fewer than two ingredients are free to vary. Give at least two a lower bound below the upper.",
            ("ingredients", next(index for index, each in enumerate(ingredients) if each.fixed), "upper"),
        )


def check_varying(ingredients: Sequence[Ingredient]) -> None:
    """Raises `InputError` if more ingredients vary than a study can handle."""
    varying = [index for index, each in enumerate(ingredients) if not each.fixed]
    if len(varying) > MAX_VARYING_INGREDIENTS:
        raise InputError(
            f"{len(varying)} ingredients vary, and the limit is {MAX_VARYING_INGREDIENTS}. Fix those that matter "
            "least at one amount: fixed ingredients do not count.",
            ("ingredients", varying[MAX_VARYING_INGREDIENTS], "upper"),
        )


def check_recipe(
    recipe: Recipe,
    ingredients: Sequence[Ingredient],
    variables: Sequence[ProcessVariable],
    words: str,
    field: FieldPath,
) -> None:
    """Raises `InputError` unless the recipe is whole and adds up. `words` name it in the message."""
    names = [each.name for each in ingredients]
    columns = names + [each.name for each in variables]
    if missing := [name for name in columns if name not in recipe or (name in names and recipe[name] is None)]:
        raise InputError(f"{words} has no value for {listing(missing)}. Add it, or remove the product.", field)
    if unknown := [name for name in recipe if name not in columns]:
        raise InputError(f"{words} has {listing(unknown)}, which the study does not. Remove it.", field)
    if text := [name for name in names if isinstance(recipe[name], str)]:
        raise InputError(f"{words} has text for {listing(text)}. Give a number, with no quotes.", field)
    amounts = np.array([recipe[name] for name in names], float)
    if field[0] == "reference" and amounts.min() < 0:
        raise InputError(f"{words} has a negative amount of an ingredient. Give 0 or more.", field)
    try:
        real = np.array([*amounts, *(each.to_setting(recipe[each.name]) for each in variables)])
    except InputError as error:
        raise InputError(f"{words}: {error}", field) from None
    factors = Factors.of(ingredients, variables)
    for each in variables:
        if each.only_with and recipe[each.name] is None and factors.matches(real, each.only_with):
            raise InputError(
                f"{words} has no value for {each.name}, which goes with {categories_text(each.only_with)}. Add it.",
                field,
            )
    if abs(amounts.sum() - 1) > 1e-6:
        raise InputError(f"{words} adds up to {percent(amounts.sum())}. Make its ingredients add up to 100 %.", field)
