"""The rows that a study's description opens as."""

from collections.abc import Mapping
from typing import Literal

from mixchoice.editing.form.rows import TODAY_KEY, ContentColumn, GoalRow, NameRow, Rule, Typed, VariableRow
from mixchoice.study.factors import Categories, Constraint, ProcessVariable, share_weights
from mixchoice.study.renaming import Thing
from mixchoice.study.rules import Choose
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded


def entry_of(value: float | None) -> Typed:
    return "" if value is None else value


def balance_key(spec: Spec, keys: Mapping[str, int]) -> int | Literal[""] | None:
    """A study with one step for all has had no say on its balance, so it is proposed once steps come to differ."""
    if spec.lab.balance and spec.lab.balance in keys:
        return keys[spec.lab.balance]
    return "" if any(each.step for each in spec.ingredients) else None


def content_column(key: int, name: str, spec: Spec) -> ContentColumn:
    values: dict[int, Typed] = {
        index: value
        for index, each in enumerate(spec.ingredients)
        for own, value in (each.contents or {}).items()
        if folded(own) == folded(name)
    }
    return ContentColumn(key=key, name=name, values=values)


def rule_row(constraint: Constraint, keys: Mapping[str, int], properties: Mapping[str, int]) -> Rule:
    on_properties = {
        properties[folded(name)]: weight for name, weight in constraint.weights.items() if name not in keys
    }
    lower, upper = entry_of(constraint.lower), entry_of(constraint.upper)
    if list(constraint.weights.values()) == [1] and on_properties:
        return Rule(kind="property", first=next(iter(on_properties)), lower=lower, upper=upper)
    if not on_properties and (ratio := constraint.ratio) is not None:
        first, second = keys[ratio.first], keys[ratio.second]
        return Rule(kind="ratio", first=first, second=second, relation=_relation(constraint), times=ratio.times)
    if not on_properties and (share := _share_row(constraint, keys)) is not None:
        return share
    weights = {keys[name]: weight for name, weight in constraint.weights.items() if name in keys}
    is_total = set(weights.values()) == {1} and not on_properties
    return Rule(
        kind="total" if is_total else "weighted", weights={**weights, **on_properties}, lower=lower, upper=upper
    )


def _relation(constraint: Constraint) -> Literal["at least", "at most", "exactly"]:
    if constraint.exact:
        return "exactly"
    return "at most" if constraint.lower is None else "at least"


def _share_row(constraint: Constraint, keys: Mapping[str, int]) -> Rule | None:
    """The rule as one ingredient's share of others, if that gives back exactly its weights."""
    weights = constraint.weights
    part, share = max(weights, key=weights.__getitem__), -min(weights.values())
    if share <= 0 or len(weights) < 2 or {constraint.lower, constraint.upper} - {0, None}:
        return None
    for whole in ([name for name in weights if name != part], list(weights)):
        if share_weights(part, whole, share) == weights:
            ticks: dict[int, Typed] = {keys[name]: 1 for name in whole}
            return Rule(kind="share", first=keys[part], weights=ticks, relation=_relation(constraint), times=share)
    return None


def choice_row(choice: Choose, keys: Mapping[str, int]) -> Rule:
    ticks: dict[int, Typed] = {keys[name]: 1 for name in choice.among}
    return Rule(kind="choice", weights=ticks, lower=choice.at_least or "", upper=entry_of(choice.at_most))


def settings_row(constraint: Constraint, keys: Mapping[str, int], origin: int) -> Rule:
    weights: dict[int, Typed] = {keys[name]: weight for name, weight in constraint.weights.items() if name in keys}
    lower, upper = entry_of(constraint.lower), entry_of(constraint.upper)
    return Rule(kind="settings", weights=weights, lower=lower, upper=upper, origin=origin)


def category_rows(spec: Spec, keys: Mapping[Thing, int]) -> list[Rule]:
    """The rules that name categories: "only with", and "never with"."""
    by_folded = {thing.folded(): key for thing, key in keys.items()}

    def ticks(named: Categories) -> dict[int, list[int]]:
        return {
            keys[Thing("column", name)]: [by_folded[Thing("column", name, each).folded()] for each in categories]
            for name, categories in named.items()
        }

    conditions = [
        Rule(kind="only_with", first=keys[Thing("column", each.name)], categories=ticks(each.only_with))
        for each in spec.process_variables
        if each.only_with
    ]
    return [*conditions, *(Rule(kind="forbidden", categories=ticks(each)) for each in spec.forbidden)]


def goal_row(spec: Spec, keys: Mapping[Thing, int]) -> GoalRow | None:
    if spec.goal is None:
        return None
    against = [keys.get(Thing("benchmark", name), TODAY_KEY) for name in spec.goal.against]
    return GoalRow(against=against, margin=spec.goal.margin)


def variable_row(variable: ProcessVariable, keys: Mapping[Thing, int]) -> VariableRow:
    key = keys[Thing("column", variable.name)]
    if variable.categories:
        return VariableRow(
            key=key,
            name=variable.name,
            unit=variable.unit,
            spacing="names",
            categories=name_rows(Thing("column", variable.name), keys),
            max_levels=entry_of(variable.max_levels),
        )
    return VariableRow(
        key=key,
        name=variable.name,
        unit=variable.unit,
        low=variable.low,
        high=variable.high,
        spacing="levels" if variable.levels else "step" if variable.step else "any",
        step=variable.step,
        levels=list(variable.levels) if variable.levels else "",
        max_levels=entry_of(variable.max_levels),
    )


def name_rows(owner: Thing, keys: Mapping[Thing, int]) -> list[NameRow]:
    """A row for each category of a variable, or each option of a fact."""
    return [
        NameRow(key=key, name=each.option)
        for each, key in keys.items()
        if each.option and each._replace(option="") == owner
    ]
