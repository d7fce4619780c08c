"""The user's bounds and constraints one by one, and why some of them conflict or cannot be reached."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.factors import Constraint, Ingredient, Ratio
from mixchoice.study.properties import rule_weights
from mixchoice.text import listing, number, percent


@dataclass(frozen=True, eq=False)
class Bound:
    """sign · (weights · true proportions) ≤ sign · limit. `sign` is 1 for an upper bound and −1 for a lower.

    `words` replaces the usual wording, for a fixed ingredient or a `ratio`.
    """

    subject: str
    weights: Floats
    limit: float
    sign: int
    field: FieldPath
    words: str = ""
    ratio: Ratio | None = None

    def amount(self, value: float) -> str:
        """A value of the weighted sum as text: a percentage if it is a plain total of ingredients."""
        return percent(value, 4 if value < 0.01 else 2) if set(self.weights) <= {0, 1} else number(value, 6)

    def __str__(self) -> str:
        return self.words or f"{self.subject} at {'most' if self.sign > 0 else 'least'} {self.amount(self.limit)}"


def stated_bounds(ingredients: Sequence[Ingredient], constraints: Sequence[Constraint]) -> list[Bound]:
    """Every bound, bar those that any proportion meets."""
    bounds = []
    for index, (each, unit) in enumerate(zip(ingredients, np.eye(len(ingredients)), strict=True)):
        words = f"{each.name} fixed at {percent(each.lower, 4)}" if each.fixed else ""
        if each.lower > 0:
            bounds.append(Bound(each.name, unit, each.lower, -1, ("ingredients", index, "lower"), words))
        if each.upper < 1:
            bounds.append(Bound(each.name, unit, each.upper, 1, ("ingredients", index, "upper"), words))
    for index, rule in enumerate(constraints):
        weights = rule_weights(rule, ingredients)
        for key, limit, sign in (("lower", rule.lower, -1), ("upper", rule.upper, 1)):
            if limit is not None:
                field = ("constraints", index, key)
                bounds.append(Bound(rule.formula, weights, limit, sign, field, str(rule.ratio or ""), rule.ratio))
    return bounds


def conflict(bounds: list[Bound]) -> InputError:
    """The error for an empty region. It names a set of bounds that conflict, none of which could be left out."""
    culprits = list(bounds)
    for bound in bounds:
        others = [each for each in culprits if each is not bound]
        if not _push(bound, 1, others).success:
            culprits = others
    *others, last = culprits
    nearest = last.weights @ _push(last, -last.sign, others).x
    cure = f"{'Raise' if last.sign > 0 else 'Reduce'} the limit on {last.subject} past {last.amount(nearest)}"
    if last.ratio:
        cure = f"{'Raise' if last.sign > 0 else 'Reduce'} the ratio of {last.ratio.first} to {last.ratio.second}"
    return InputError(
        f"No recipe adds up to 100 % with {listing(map(str, culprits))}. "
        f"{cure}{', or relax one of the others' if others else ''}.",
        last.field,
    )


def out_of_reach(bound: Bound, reach: float, bounds: list[Bound]) -> str:
    """Why a bound is never met: the weighted sum gets no further than `reach`."""
    others = [each for each in bounds if each is not bound]
    prices = _push(bound, bound.sign, others).ineqlin.marginals
    causes = [str(each) for each, price in zip(others, prices, strict=True) if abs(price) > 1e-9]
    claim = f"{bound.subject} can {'reach only' if bound.sign > 0 else 'go no lower than'} {bound.amount(reach)}"
    if bound.ratio:
        claim = f"There is always {bound}"
    return f"{claim}, because a recipe must add up to 100 %{f' with {listing(causes)}' if causes else ''}."


def _push(target: Bound, direction: int, bounds: list[Bound]) -> Any:
    """The linear programme that drives the target's weighted sum up (1) or down (−1) within `bounds`."""
    from scipy.optimize import linprog

    scales = [each.sign / np.abs(each.weights).max() for each in bounds]
    return linprog(
        -direction * target.weights / np.abs(target.weights).max(),
        A_ub=[scale * each.weights for scale, each in zip(scales, bounds, strict=True)] or None,
        b_ub=[scale * each.limit for scale, each in zip(scales, bounds, strict=True)] or None,
        A_eq=np.ones((1, len(target.weights))),
        b_eq=[1],
        options={"primal_feasibility_tolerance": 1e-10},
    )
