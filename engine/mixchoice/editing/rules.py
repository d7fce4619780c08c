"""Carrying the rules over an edit that removes what they name. `old` has already followed any renaming."""

from collections.abc import Sequence
from typing import Any

from mixchoice.errors import InputError
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Categories, ProcessVariable, categories_text
from mixchoice.study.rules import Choose
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded


def carry_rules(old: Spec, new: Spec) -> dict[str, Any]:
    """The keys that hold rules, as they are after the edit."""
    return {
        "constraints": list(filter(None, (carry_constraint(each, old, new) for each in old.constraints))),
        "choose": carry_choices(old, new),
        "forbidden": carry_forbidden(old, new),
    }


def carry_constraint(rule: Constraint, old: Spec, new: Spec) -> Constraint | None:
    """A removed ingredient is 0, and leaves a total. A ratio or a rule on settings cannot do without any part."""
    if rule in old.setting_rules.values():
        numeric = {each.name for each in new.process_variables if not each.categories}
        return rule if rule.weights.keys() <= numeric else None
    gone = set(map(folded, old.limit_names)) - set(map(folded, new.limit_names))
    weights = {name: weight for name, weight in rule.weights.items() if folded(name) not in gone}
    if weights == rule.weights:
        return rule
    return rule.replace(weights=weights) if any(weights.values()) and rule.ratio is None else None


def carry_choices(old: Spec, new: Spec) -> list[Choose]:
    names = [each.name for each in new.ingredients]
    choices = []
    for choice in old.choose:
        if among := [name for name in choice.among if name in names]:
            choices.append(choice.replace(among=among, at_least=min(choice.at_least, len(among))))
    return choices


def carry_forbidden(old: Spec, new: Spec) -> list[Categories]:
    """A combination that no recipe can have any more needs no rule."""
    remaining = [_remaining(each, new.process_variables) for each in old.forbidden]
    return [
        each for each, was in zip(remaining, old.forbidden, strict=True) if len(each) == len(was) and all(each.values())
    ]


def carry_conditions(old: Spec, variables: Sequence[ProcessVariable]) -> list[ProcessVariable]:
    """The variables, with what was removed taken out of each `only_with` that is as it was. Raises `InputError`."""
    before = {each.name: each.only_with for each in old.process_variables}
    carried = list(variables)
    for index, variable in enumerate(variables):
        if variable.only_with is None or variable.only_with != before.get(variable.name):
            continue
        remaining = _remaining(variable.only_with, variables)
        if not all(remaining.values()):
            raise InputError(
                f"{variable.name} is only used with {categories_text(variable.only_with)}, which the study no longer "
                f"has. Remove {variable.name} too, or put that back.",
                ("process_variables", index),
            )
        carried[index] = variable.replace(only_with=remaining or None)
    return carried


def _remaining(named: Categories, variables: Sequence[ProcessVariable]) -> Categories:
    """Those of the named variables that still have categories, each with the named ones that are left."""
    known = {each.name: set(map(folded, each.categories)) for each in variables if each.categories}
    return {
        name: tuple(each for each in categories if folded(each) in known[name])
        for name, categories in named.items()
        if name in known
    }
