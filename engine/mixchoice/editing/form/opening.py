"""The rows that a study's description opens as."""

from collections.abc import Mapping
from typing import Literal

from mixchoice.editing.form.rows import ContentColumn, NameRow, Rule, Typed, VariableRow
from mixchoice.study.factors import Constraint, ProcessVariable
from mixchoice.study.renaming import Thing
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
        return Rule(kind="ratio", first=first, second=second, at_least=ratio.at_least, times=ratio.times)
    weights = {keys[name]: weight for name, weight in constraint.weights.items() if name in keys}
    is_total = set(weights.values()) == {1} and not on_properties
    return Rule(
        kind="total" if is_total else "weighted", weights={**weights, **on_properties}, lower=lower, upper=upper
    )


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
