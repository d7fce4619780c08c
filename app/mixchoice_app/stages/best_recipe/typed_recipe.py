"""A recipe as the user types it: a text for each ingredient's percentage and each setting."""

from collections.abc import Sequence

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.numbers import parse_number
from mixchoice.text import number
from mixchoice_app.widgets.number_field import local_number

_ROUNDING = 0.11
"""How far a typed total may be from 100 %, so that 33.3 three times will do."""


def recipe_texts(spec: Spec, real: Floats) -> list[str]:
    """A real product (columns,). An absent ingredient and a setting with no value are empty."""
    texts = []
    for ingredient, share in zip(spec.ingredients, real, strict=False):
        texts.append("" if ingredient.is_absent(share) else local_number(100 * share))
    used = spec.factors.used(real)
    for column, variable in spec.factors.variables.items():
        if not used[column]:
            texts.append("")
        elif variable.categories:
            texts.append(variable.show(real[column]))
        else:
            texts.append(local_number(real[column]))
    return texts


def read_recipe(spec: Spec, texts: Sequence[str]) -> Floats:
    """The real product (columns,). An empty ingredient is none of it, unless it is fixed. Raises `InputError`."""
    real = np.concatenate([_shares(spec, texts), [each.idle for each in spec.process_variables]])
    for column, variable in spec.factors.variables.items():
        if texts[column] and variable.categories:
            real[column] = variable.to_setting(texts[column])
        elif texts[column]:
            real[column] = parse_number(texts[column], unit=variable.unit)
    used = spec.factors.used(real)
    for column, variable in spec.factors.variables.items():
        if used[column] and not texts[column]:
            raise InputError(f"It has no {variable.name}. Type one.")
    return spec.factors.with_idle(real)


def _shares(spec: Spec, texts: Sequence[str]) -> Floats:
    amounts = np.zeros(len(spec.ingredients))
    for column, each in enumerate(spec.ingredients):
        amounts[column] = parse_number(texts[column], unit="%") if texts[column] else 100 * each.lower * each.fixed
    if amounts.min() < 0:
        raise InputError("One of its amounts is negative. Give 0 or more.")
    if abs(amounts.sum() - 100) > _ROUNDING:
        raise InputError(f"Its ingredients add up to {number(amounts.sum(), 4)} %. Make them add up to 100 %.")
    for each, amount in zip(spec.ingredients, amounts, strict=True):
        if each.fixed and abs(amount - 100 * each.lower) > _ROUNDING:
            raise InputError(f"The study never varied {each.name}. Give it {number(100 * each.lower)} %.")
    return amounts / amounts.sum()
