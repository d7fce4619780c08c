"""Why some of the user's bounds and rules conflict, or cannot be reached."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from mixchoice.errors import FieldPath, InputError
from mixchoice.model.presence import least_if_present
from mixchoice.study.bounds import Bound, in_words
from mixchoice.study.factors import Ingredient
from mixchoice.study.rules import Choose

_Rule = TypeVar("_Rule")


def culprits(rules: Sequence[_Rule], hold: Callable[[list[_Rule]], bool]) -> list[_Rule]:
    """Of rules that cannot all `hold`, some that cannot either, and of which none could be left out."""
    found = list(rules)
    for rule in rules:
        others = [each for each in found if each is not rule]
        if not hold(others):
            found = others
    return found


def mixture_conflict(ingredients: Sequence[Ingredient], bounds: list[Bound], choices: Sequence[Choose]) -> InputError:
    """The error for an empty region. It names the bounds and choices that conflict."""
    always = [each for each in bounds if not each.if_present]
    if always and not _push(always[0], 1, always).success:
        return bound_conflict(always)
    rules: list[Bound | Choose] = [*bounds, *choices]
    found = culprits(rules, lambda these: _can_be_mixed(ingredients, these))
    last = found[-1]
    field: FieldPath = last.field if isinstance(last, Bound) else ("choose", choices.index(last))
    return InputError(f"No recipe adds up to 100 % with {in_words(found)}. Relax one of these.", field)


def bound_conflict(bounds: list[Bound]) -> InputError:
    """The error for bounds, on the mixture or on the settings, that cannot all hold."""
    found = culprits(bounds, lambda these: _push(bounds[0], 0, these).success)
    *others, last = found
    nearest = last.weights @ _push(last, -last.sign, others).x
    change = "Raise" if last.sign > 0 else "Reduce"
    cure = f"{change} the limit on {last.subject} past {last.amount(nearest)}"
    if last.ratio:
        cure = f"{change} the ratio of {last.ratio.first} to {last.ratio.second}"
    elif last.words and last.field[0] == "constraints":
        cure = "Change that last share"
    opening = "No recipe adds up to 100 % with" if last.unit is None else "No settings have"
    return InputError(
        f"{opening} {in_words(found)}. {cure}{', or relax one of the others' if others else ''}.", last.field
    )


def out_of_reach(bound: Bound, reach: float, bounds: list[Bound], choices: Sequence[Choose]) -> str:
    """Why a bound is never met: the weighted sum gets no further than `reach`."""
    others = [each for each in bounds if each is not bound and not each.if_present]
    pushed = _push(bound, bound.sign, others)
    priced = zip(others, pushed.ineqlin.marginals, strict=True)
    causes: list[Bound | Choose] = [each for each, price in priced if abs(price) > 1e-9]
    claim = f"{bound.subject} can {'reach only' if bound.sign > 0 else 'go no lower than'} {bound.amount(reach)}"
    if bound.ratio:
        claim = f"There is always {bound}"
    if abs(bound.weights @ pushed.x - reach) > 1e-7 * np.abs(bound.weights).max():
        return f"{claim}, given {in_words(choices) or 'the least amounts of the optional ingredients'}."
    return f"{claim}, because a recipe must add up to 100 %{f' with {in_words(causes)}' if causes else ''}."


def _push(target: Bound, direction: int, bounds: list[Bound]) -> Any:
    """The linear programme that drives the target's weighted sum up (1) or down (−1) within `bounds`."""
    from scipy.optimize import linprog

    scales = [each.sign / np.abs(each.weights).max() for each in bounds]
    is_mixture = target.unit is None
    return linprog(
        -direction * target.weights / np.abs(target.weights).max(),
        A_ub=[scale * each.weights for scale, each in zip(scales, bounds, strict=True)] or None,
        b_ub=[scale * each.limit for scale, each in zip(scales, bounds, strict=True)] or None,
        A_eq=np.ones((1, len(target.weights))) if is_mixture else None,
        b_eq=[1] if is_mixture else None,
        bounds=(0 if is_mixture else None, None),
        options={"primal_feasibility_tolerance": 1e-10},
    )


def _can_be_mixed(ingredients: Sequence[Ingredient], rules: list[Bound | Choose]) -> bool:
    """Whether any recipe keeps to these rules. The unknowns are each proportion, and then whether it is present."""
    from scipy.optimize import LinearConstraint, milp

    count, choices = len(ingredients), [each for each in rules if isinstance(each, Choose)]
    least = least_if_present([each.replace(lower=0) for each in ingredients], choices)
    limits = [LinearConstraint(np.repeat([1, 0], count), 1, 1)]
    for rule in rules:
        if isinstance(rule, Choose):
            among = [float(each.name in rule.among) for each in ingredients]
            limits.append(LinearConstraint(np.pad(among, (count, 0)), rule.at_least, rule.most))
        elif rule.if_present:
            least[rule.weights > 0] = rule.limit
        else:
            limits.append(LinearConstraint(rule.sign * np.pad(rule.weights, (0, count)), ub=rule.sign * rule.limit))
    limits.append(LinearConstraint(np.hstack([np.eye(count), -np.eye(count)]), ub=0))
    limits.append(LinearConstraint(np.hstack([np.eye(count), -np.diag(least)]), lb=0))
    whole = np.repeat([0, 1], count)
    return bool(milp(np.zeros(2 * count), constraints=limits, integrality=whole, bounds=(0, 1)).success)
