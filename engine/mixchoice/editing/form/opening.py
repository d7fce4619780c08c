"""The draft that a study's description opens as, row by row."""

from collections.abc import Mapping
from typing import Literal

from mixchoice.editing.form.draft import Draft, Stated
from mixchoice.editing.form.rows import (
    COST_KEY,
    TODAY_KEY,
    AttributeRow,
    ContentColumn,
    FactRow,
    GoalRow,
    GroupRow,
    IngredientRow,
    NameRow,
    ProductRow,
    Rule,
    Typed,
    VariableRow,
)
from mixchoice.study.constraint import Constraint, share_weights
from mixchoice.study.factors import Categories, ProcessVariable
from mixchoice.study.properties import COST, content_names
from mixchoice.study.renaming import Thing, things_of
from mixchoice.study.rules import Choose
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe, folded


def draft_of(spec: Spec) -> Draft:
    """The draft that reads back as exactly this specification. Nothing in it follows a proposal."""
    things = dict(enumerate(things_of(spec)))
    key_of = {thing: key for key, thing in things.items()}
    keys = {name: key_of[Thing("column", name)] for name in spec.columns}
    contents = {key_of[Thing("column", name)]: name for name in content_names(spec.ingredients)}
    properties = {folded(name): key for key, name in contents.items()} | {COST: COST_KEY}

    def values(recipe: Recipe) -> dict[int, Typed]:
        return {keys[name]: "" if value is None else value for name, value in recipe.items() if name in keys}

    def product(recipe: Recipe, name: str, **role: bool) -> ProductRow:
        own = values(recipe)
        return ProductRow(values=own, stated=own, followed=own, name=name, **role)

    required, spread, groups = spec.required, spec.tastes and spec.tastes.spread, spec.tastes and spec.tastes.groups
    return Draft(
        title=spec.title,
        currency=spec.currency,
        ingredients=[
            IngredientRow(
                key=keys[each.name],
                name=each.name,
                lower=each.lower if each.lower > 0 or each.fixed else "",
                upper=each.upper if each.upper < 1 and not each.fixed else "",
                fixed=each.fixed,
                optional=each.optional,
                cost=_entry_of(each.cost),
                step=_entry_of(each.step),
            )
            for each in spec.ingredients
        ],
        contents=[_content_column(key, name, spec) for key, name in contents.items()],
        rules=[
            *(_choice_row(choice, keys) for choice in spec.choose),
            *(_rule_row(constraint, keys, properties) for constraint in spec.mixture_rules.values()),
        ],
        setting_rules=[
            *_category_rows(spec, key_of),
            *(settings_row(constraint, keys, index) for index, constraint in spec.setting_rules.items()),
        ],
        goal=_goal_row(spec, key_of),
        variables=[_variable_row(variable, key_of) for variable in spec.process_variables],
        mixture_model=spec.model.mixture,
        process_model=spec.model.process,
        panel=spec.panel.model_dump(include={"respondents", "sets_each", "alternatives"}),
        task=spec.panel.task,
        opt_out=spec.panel.opt_out,
        liking=spec.panel.liking,
        facts=[
            FactRow(key=key, name=each.name, options=_name_rows(each, key_of))
            for key, each in things.items()
            if each.kind == "fact" and not each.option
        ],
        attributes=[
            AttributeRow(key=key_of[Thing("attribute", each.name)], **each.model_dump(exclude_none=True))
            for each in spec.panel.attributes
        ],
        returning=spec.panel.returning,
        tastes="groups" if groups else (spread.disagreement or "stated") if spread else "alike",
        groups=[
            GroupRow(
                name=each.name,
                share=each.share,
                values=values((each.belief and each.belief.hunch) or {}),
                origin=index,
            )
            for index, each in enumerate(groups or ())
        ],
        benchmarks=[NameRow(key=key, name=each.name) for key, each in things.items() if each.kind == "benchmark"],
        measurements=[NameRow(key=key_of[Thing("column", each.name)], name=each.heading) for each in spec.measurements],
        lab={key: _entry_of(value) for key, value in spec.lab if key not in ("candidates", "balance")},
        balance=_balance_key(spec, keys),
        products=[
            *([product(spec.reference.recipe, spec.reference.name, reference=True)] if spec.reference else []),
            *map(product, required.products, (*required.product_names, *[""] * len(required.products))),
            *([product(required.control, required.control_name, control=True)] if required.control else []),
        ],
        search=spec.search.model_dump(exclude={"seed"}),
        seed=spec.search.seed,
        base=Stated(spec=spec, things=things),
        next_key=len(things),
    )


def _entry_of(value: float | None) -> Typed:
    return "" if value is None else value


def _balance_key(spec: Spec, keys: Mapping[str, int]) -> int | Literal[""] | None:
    """A study with one step for all has had no say on its balance, so it is proposed once steps come to differ."""
    if spec.lab.balance and spec.lab.balance in keys:
        return keys[spec.lab.balance]
    return "" if any(each.step for each in spec.ingredients) else None


def _content_column(key: int, name: str, spec: Spec) -> ContentColumn:
    values: dict[int, Typed] = {
        index: value
        for index, each in enumerate(spec.ingredients)
        for own, value in (each.contents or {}).items()
        if folded(own) == folded(name)
    }
    return ContentColumn(key=key, name=name, values=values)


def _rule_row(constraint: Constraint, keys: Mapping[str, int], properties: Mapping[str, int]) -> Rule:
    on_properties = {
        properties[folded(name)]: weight for name, weight in constraint.weights.items() if name not in keys
    }
    lower, upper = _entry_of(constraint.lower), _entry_of(constraint.upper)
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


def _choice_row(choice: Choose, keys: Mapping[str, int]) -> Rule:
    ticks: dict[int, Typed] = {keys[name]: 1 for name in choice.among}
    return Rule(kind="choice", weights=ticks, lower=choice.at_least or "", upper=_entry_of(choice.at_most))


def settings_row(constraint: Constraint, keys: Mapping[str, int], origin: int) -> Rule:
    weights: dict[int, Typed] = {keys[name]: weight for name, weight in constraint.weights.items() if name in keys}
    lower, upper = _entry_of(constraint.lower), _entry_of(constraint.upper)
    return Rule(kind="settings", weights=weights, lower=lower, upper=upper, origin=origin)


def _category_rows(spec: Spec, keys: Mapping[Thing, int]) -> list[Rule]:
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


def _goal_row(spec: Spec, keys: Mapping[Thing, int]) -> GoalRow | None:
    if spec.goal is None:
        return None
    against = [keys.get(Thing("benchmark", name), TODAY_KEY) for name in spec.goal.against]
    return GoalRow(against=against, margin=spec.goal.margin)


def _variable_row(variable: ProcessVariable, keys: Mapping[Thing, int]) -> VariableRow:
    key = keys[Thing("column", variable.name)]
    if variable.categories:
        return VariableRow(
            key=key,
            name=variable.name,
            unit=variable.unit,
            spacing="names",
            categories=_name_rows(Thing("column", variable.name), keys),
            max_levels=_entry_of(variable.max_levels),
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
        max_levels=_entry_of(variable.max_levels),
    )


def _name_rows(owner: Thing, keys: Mapping[Thing, int]) -> list[NameRow]:
    """A row for each category of a variable, or each option of a fact."""
    return [
        NameRow(key=key, name=each.option)
        for each, key in keys.items()
        if each.option and each._replace(option="") == owner
    ]
