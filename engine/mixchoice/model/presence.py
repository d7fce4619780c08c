"""Which optional ingredients can be present together. Each combination is one piece of the region."""

from collections.abc import Sequence

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.errors import InputError
from mixchoice.limits import MAX_PIECES
from mixchoice.study.factors import Ingredient
from mixchoice.study.rules import Choose
from mixchoice.text import listing

_TRACE = 1e-3
"""An ingredient that must be present, and has no least amount, has at least this share of its most."""


def least_if_present(ingredients: Sequence[Ingredient], choices: Sequence[Choose]) -> Floats:
    """The least true proportion (ingredients,) of each ingredient in a recipe that has it."""
    needed = {name for choice in choices if choice.at_least for name in choice.among}
    return np.array([each.lower or (_TRACE * each.upper if each.name in needed else 0.0) for each in ingredients])


def switching(ingredients: Sequence[Ingredient], choices: Sequence[Choose]) -> Ints:
    """The ingredients whose absence is a piece of its own. One that may simply run down to 0 needs none."""
    chosen = {name for choice in choices for name in choice.among}
    splits = [each.optional and not each.fixed and (each.lower > 0 or each.name in chosen) for each in ingredients]
    return np.flatnonzero(splits)


def combinations_present(ingredients: Sequence[Ingredient], choices: Sequence[Choose]) -> Bools:
    """Which ingredients are present (combinations, ingredients) in each way that the choices and the total allow.

    Raises `InputError` if there are too many.
    """
    switches = switching(ingredients, choices)
    present = np.tile([each.upper > 0 for each in ingredients], (2 ** len(switches), 1))
    present[:, switches] = np.arange(len(present))[:, None] >> np.arange(len(switches)) & 1
    allowed = present @ least_if_present(ingredients, choices) <= 1 + 1e-9
    allowed &= present @ np.array([each.upper for each in ingredients]) >= 1 - 1e-9
    for choice in choices:
        counts = present[:, [each.name in choice.among for each in ingredients]].sum(axis=1)
        allowed &= (choice.at_least <= counts) & (counts <= choice.most)
    if allowed.sum() > MAX_PIECES:
        raise _too_many([ingredients[index].name for index in switches], present[allowed][:, switches], switches)
    return np.asarray(present[allowed])


def _too_many(names: Sequence[str], present: Bools, switches: Ints) -> InputError:
    counts = present.sum(axis=1)
    workable = [most for most in range(len(names)) if 0 < (counts <= most).sum() <= MAX_PIECES]
    fewer = f"Allow at most {workable[-1]} of them in one recipe" if workable else "Allow fewer of them in one recipe"
    return InputError(
        f"{listing(names)} can be present or absent in {len(present):,} ways, and the limit is {MAX_PIECES}. {fewer}, "
        "decide on some of them now, or let some run down to 0 % in place of being optional.",
        ("ingredients", int(switches[-1]), "lower"),
    )
