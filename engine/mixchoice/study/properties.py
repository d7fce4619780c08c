"""The properties of a recipe that add up over its ingredients: its cost and its contents."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Ingredient
from mixchoice.study.value import folded

COST = "cost"


@dataclass(frozen=True, eq=False)
class Total:
    """A property that adds up over the ingredients: the cost, or a content.

    `weights` (ingredients,) are what each ingredient has of it. Those named in `lacking` state nothing, and count as 0.
    """

    name: str
    weights: Floats
    lacking: tuple[str, ...]


def content_names(ingredients: Sequence[Ingredient]) -> list[str]:
    """Every content that some ingredient states, as it is first spelt."""
    names: dict[str, str] = {}
    for ingredient in ingredients:
        for name in ingredient.contents or ():
            names.setdefault(folded(name), name)
    return list(names.values())


def totals(ingredients: Sequence[Ingredient]) -> list[Total]:
    """The cost, if any ingredient has a price, and then each content."""
    stated = {COST: [each.cost for each in ingredients]} if any(each.cost for each in ingredients) else {}
    contents = [{folded(name): value for name, value in (each.contents or {}).items()} for each in ingredients]
    for name in content_names(ingredients):
        stated[name] = [each.get(folded(name)) for each in contents]
    return [
        Total(
            name,
            np.array([value or 0.0 for value in values]),
            tuple(each.name for each, value in zip(ingredients, values, strict=True) if value is None),
        )
        for name, values in stated.items()
    ]


def rule_weights(rule: Constraint, ingredients: Sequence[Ingredient]) -> Floats:
    """The weight (ingredients,) of each ingredient in a rule, which may name the cost and contents as well.

    All are 0 in a rule on settings.
    """
    names = [each.name for each in ingredients]
    weights = np.array([rule.weights.get(name, 0.0) for name in names])
    others = {name: weight for name, weight in rule.weights.items() if name not in names}
    if others:
        known = {folded(each.name): each.weights for each in totals(ingredients)}
        weights += sum(weight * known.get(folded(name), 0.0) for name, weight in others.items())
    return weights
