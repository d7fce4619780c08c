"""The rules on a recipe, checked against what it can vary: on sums, on what is present, and on categories."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from mixchoice.arrays import Floats
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.bounds import setting_bounds, stated_bounds
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Categories, Factors, Ingredient, ProcessVariable, categories_text
from mixchoice.study.marks import Names
from mixchoice.study.properties import COST, rule_weights, totals
from mixchoice.study.value import Index, Name, Value, folded
from mixchoice.text import counted, listing

_TOLERANCE = 1e-9


class Choose(Value):
    """How many of some ingredients a recipe has. Each of them is either absent or within its bounds."""

    among: Annotated[tuple[Name, ...], Names()]
    at_most: Index | None = None
    at_least: Index = 0

    @property
    def most(self) -> int:
        """How many may be present."""
        return len(self.among) if self.at_most is None else min(self.at_most, len(self.among))

    def allows(self, present: set[str]) -> bool:
        """Whether a recipe that has these ingredients keeps to it."""
        return self.at_least <= len(present.intersection(self.among)) <= self.most

    def __str__(self) -> str:
        least, most, count = self.at_least, self.most, len(self.among)
        either, every = listing(self.among, "or"), listing(self.among)
        if least == count:
            return f"all of {every}" if count > 1 else every
        if most == 0:
            return f"no {either}"
        if count == 2 and most == 1:
            return f"either {either}, never both" if least else f"either {either} or neither, never both"
        if least == most:
            return f"exactly {least} of {every}"
        if most == count:
            return f"at least {least} of {every}" if least else f"any of {every}, or none"
        return f"from {least} to {most} of {every}" if least else f"at most {most} of {every}"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.among:
            raise InputError("A choice has no ingredient in it. Add some, or remove the choice.", ("among",))
        if twice := [name for index, name in enumerate(self.among) if name in self.among[:index]]:
            raise InputError(f"A choice lists {twice[0]} twice. Remove one.", ("among",))
        if self.at_least > self.most:
            raise InputError(
                f"A recipe cannot have at least {self.at_least} and at most {self.most} of {listing(self.among)}. "
                "Ask for fewer, or allow more.",
                ("at_least",),
            )
        return self


def setting_weights(rule: Constraint, variables: Sequence[ProcessVariable]) -> Floats:
    """The weight (variables,) of each process variable in a rule. All are 0 in a rule on ingredients."""
    return np.array([rule.weights.get(each.name, 0.0) for each in variables])


def is_on_settings(rule: Constraint, variables: Sequence[ProcessVariable]) -> bool:
    return any(each.name in rule.weights for each in variables)


def broken_rules(
    real: Floats,
    ingredients: Sequence[Ingredient],
    variables: Sequence[ProcessVariable],
    constraints: Sequence[Constraint],
    choices: Sequence[Choose],
    forbidden: Sequence[Categories],
) -> list[str]:
    """The bounds, ranges and rules, in words, that a real product (columns,) does not keep. Steps do not count."""
    factors = Factors.of(ingredients, variables)
    amounts = real[factors.mixture]
    names = np.array([each.name for each in ingredients])
    broken = [f"{name} at least 0 %" for name in names[amounts < -_TOLERANCE]]
    broken += [str(each) for each in stated_bounds(ingredients, constraints) if each.is_broken_by(amounts)]
    present = set(names[amounts > _TOLERANCE])
    broken += [str(each) for each in choices if not each.allows(present)]
    return [*dict.fromkeys(broken), *broken_settings(real[factors.settings], variables, constraints, forbidden)]


def broken_settings(
    settings: Floats,
    variables: Sequence[ProcessVariable],
    constraints: Sequence[Constraint],
    forbidden: Sequence[Categories],
) -> list[str]:
    """The same for the settings (variables,) alone. A rule binds only if all its settings are used."""
    factors = Factors.of((), variables)
    used, broken = factors.used(settings), []
    for bound in setting_bounds(variables, constraints):
        if used[bound.weights != 0].all() and bound.is_broken_by(settings):
            broken.append(str(bound))
    broken += [f"never {categories_text(each)}" for each in forbidden if factors.matches(settings, each)]
    return list(dict.fromkeys(broken))


def check_constraints(
    rules: Sequence[Constraint], ingredients: Sequence[Ingredient], variables: Sequence[ProcessVariable]
) -> None:
    """Raises `InputError` unless each rule is on ingredients, contents and the cost, or else on numeric settings."""
    for index, rule in enumerate(rules):
        field = ("constraints", index, "weights")
        _check_names(rule, index + 1, ingredients, variables, field)
        if is_on_settings(rule, variables):
            _check_settings(rule, index + 1, variables, field)
        elif not rule_weights(rule, ingredients).any():
            raise InputError(f"{rule.formula} is 0 in every recipe. Correct rule {index + 1}, or remove it.", field)


def _check_names(
    rule: Constraint,
    number: int,
    ingredients: Sequence[Ingredient],
    variables: Sequence[ProcessVariable],
    field: FieldPath,
) -> None:
    names = [each.name for each in ingredients] + [each.name for each in variables]
    summed = [each.name for each in totals(ingredients)]
    for name in rule.weights:
        if name in names or folded(name) in map(folded, summed):
            continue
        if folded(name) == COST:
            raise InputError(f"Rule {number} uses the cost, but no ingredient has a price. Add prices.", field)
        kinds = ["an ingredient", *["a content"] * bool(summed), *["a process variable"] * bool(variables)]
        raise InputError(
            f'Rule {number} uses "{name}", which is not {listing(kinds, "or")}. '
            f"Use {listing([*names, *summed], 'or')}.",
            field,
        )


def _check_settings(rule: Constraint, number: int, variables: Sequence[ProcessVariable], field: FieldPath) -> None:
    by_name = {each.name: each for each in variables}
    settings = [name for name in rule.weights if name in by_name]
    if others := [name for name in rule.weights if name not in by_name]:
        raise InputError(
            f"Rule {number} adds {listing(settings)} to {listing(others)}. A rule is on ingredients or on settings, "
            "not on both. Make it two rules.",
            field,
        )
    if named := [name for name in settings if by_name[name].categories]:
        raise InputError(
            f"Rule {number} uses {named[0]}, which is not a number. Forbid some of its categories instead.", field
        )


def with_choices(ingredients: Sequence[Ingredient], choices: Sequence[Choose]) -> tuple[Ingredient, ...]:
    """The ingredients, with those in a choice made optional. Raises `InputError` if a choice names anything else."""
    names = [each.name for each in ingredients]
    for index, choice in enumerate(choices):
        if unknown := [name for name in choice.among if name not in names]:
            raise InputError(
                f'Choice {index + 1} lists "{unknown[0]}", which is not an ingredient. Use {listing(names, "or")}.',
                ("choose", index, "among"),
            )
    chosen = {name for choice in choices for name in choice.among}
    return tuple(each.replace(optional=True) if each.name in chosen else each for each in ingredients)


def check_categories(variables: Sequence[ProcessVariable], forbidden: Sequence[Categories]) -> None:
    """Raises `InputError` unless `only_with` and `forbidden` name categories that the variables have."""
    by_name = {each.name: each for each in variables}
    for index, variable in enumerate(variables):
        if variable.only_with is None:
            continue
        field = ("process_variables", index, "only_with")
        _check_named(variable.only_with, variables, f'The "only with" of {variable.name}', field)
        if variable.name in _depended_on(variable, by_name):
            raise InputError(
                f'{variable.name} is only used with a variable that depends on it in turn. Remove one "only with".',
                field,
            )
    for index, combination in enumerate(forbidden):
        _check_named(combination, variables, f"Forbidden combination {index + 1}", ("forbidden", index))


def _depended_on(variable: ProcessVariable, by_name: dict[str, ProcessVariable]) -> set[str]:
    """The variables on which it depends whether this one has a value, directly or through others."""
    found: set[str] = set()
    waiting = list(variable.only_with or ())
    while waiting:
        name = waiting.pop()
        if name in by_name and name not in found:
            found.add(name)
            waiting += by_name[name].only_with or ()
    return found


def _check_named(named: Categories, variables: Sequence[ProcessVariable], words: str, field: FieldPath) -> None:
    with_categories = {each.name: each for each in variables if each.categories}
    if not named:
        raise InputError(f"{words} names no variable. Name one with some of its categories, or remove it.", field)
    for name, categories in named.items():
        if name not in with_categories:
            cure = f"Use {listing(with_categories, 'or')}" if with_categories else "Add one, or remove this"
            raise InputError(f'{words} names "{name}", which is not a variable with categories. {cure}.', field)
        if not categories:
            known = with_categories[name].categories or ()
            raise InputError(f"{words} lists none of the {counted(len(known), 'kind')} of {name}. Add some.", field)
        for category in categories:
            try:
                with_categories[name].to_setting(category)
            except InputError as error:
                raise InputError(f"{words}: {error}", field) from None
