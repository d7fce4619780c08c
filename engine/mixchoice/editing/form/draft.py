"""A description as it is being typed: plain data that may be unfinished or wrong, and that survives as JSON.

Ingredients and process variables have keys that never change, so whatever refers to one follows it when it is renamed.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, Self

from pydantic import BaseModel, ValidationError

from mixchoice.editing.form.parts import KEYS
from mixchoice.editing.form.rows import (
    COST_KEY,
    ContentColumn,
    Data,
    FactRow,
    GroupRow,
    IngredientRow,
    ProductRow,
    Proposable,
    Rule,
    Typed,
    VariableRow,
)
from mixchoice.errors import InputError
from mixchoice.study.brief import Measurement
from mixchoice.study.factors import Constraint, ProcessVariable
from mixchoice.study.panel import TaskName
from mixchoice.study.properties import COST, content_names
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe, folded
from mixchoice.units import convert

Restatable = Literal["drop", "prior", "sets", "earlier", "candidates", "tastes", "brief"]
TastesAnswer = Literal["alike", "somewhat", "a_lot", "groups", "stated"]


class Stated(BaseModel):
    """A specification in which something was stated, with the key of each of its columns and contents."""

    model_config = Data.model_config

    spec: Spec
    keys: list[int]
    contents: dict[int, str] = {}


class Draft(BaseModel):
    """`part` is the page that is open, and `base` the study that is being edited, if any.

    If it `has_answers`, `formerly` says what each added ingredient and variable was in them.

    Dropped terms, the prior and imported sets are too large to hold cell by cell. Each stays in the specification
    that it was stated in (`base`, or later `restated`), and is carried over from there whenever the draft is read.
    """

    model_config = Data.model_config

    part: str = "ingredients"
    way_in: Literal["study", "recipe"] = "recipe"
    title: str = ""
    currency: str = ""
    ingredients: list[IngredientRow] = []
    contents: list[ContentColumn] = []
    rules: list[Rule] = []
    variables: list[VariableRow] = []
    mixture_model: str | None = None
    process_model: str | None = None
    prior_typing: dict[str, Any] | None = None
    prior_fault: str = ""
    panel: dict[str, Proposable] = {}
    task: TaskName = "pick"
    opt_out: bool = False
    liking: bool = False
    facts: list[FactRow] = []
    tastes: TastesAnswer = "alike"
    groups: list[GroupRow] = []
    benchmarks: str | list[str] = ""
    measurements: str | list[Measurement] = ""
    brief_fault: str = ""
    has_answers: bool = False
    formerly: dict[int, Typed] = {}
    lab: dict[str, Proposable] = {}
    balance: int | Literal[""] | None = None
    """The key of the ingredient that makes up the balance, "" for none, or None to follow the proposal."""
    products: list[ProductRow] = []
    search: dict[str, str] = {}
    seed: Typed = 0
    base: Stated | None = None
    restated: dict[Restatable, Stated] = {}
    next_key: int = 0

    @classmethod
    def blank(cls) -> Self:
        return cls(ingredients=[IngredientRow(key=key) for key in range(3)], next_key=3)

    @classmethod
    def from_spec(cls, spec: Spec) -> Self:
        """The draft that reads back as exactly this specification. Nothing in it follows a proposal."""
        keys = {name: key for key, name in enumerate(spec.columns)}
        contents = dict(enumerate(content_names(spec.ingredients), len(keys)))
        properties = {folded(name): key for key, name in contents.items()} | {COST: COST_KEY}

        def values(recipe: Recipe) -> dict[int, Typed]:
            return {keys[name]: value for name, value in recipe.items() if name in keys}

        def product(recipe: Recipe, name: str, **role: bool) -> ProductRow:
            own = values(recipe)
            return ProductRow(values=own, stated=own, followed=own, name=name, **role)

        required, spread, groups = spec.required, spec.tastes and spec.tastes.spread, spec.tastes and spec.tastes.groups
        return cls(
            title=spec.title,
            currency=spec.currency,
            ingredients=[
                IngredientRow(
                    key=keys[each.name],
                    name=each.name,
                    lower=each.lower if each.lower > 0 or each.fixed else "",
                    upper=each.upper if each.upper < 1 and not each.fixed else "",
                    fixed=each.fixed,
                    cost=_entry(each.cost),
                    step=_entry(each.step),
                )
                for each in spec.ingredients
            ],
            contents=[_content(key, name, spec) for key, name in contents.items()],
            rules=[_rule(constraint, keys, properties) for constraint in spec.constraints],
            variables=[_variable(variable, keys[variable.name]) for variable in spec.process_variables],
            mixture_model=spec.model.mixture,
            process_model=spec.model.process,
            panel=spec.panel.model_dump(include={"respondents", "sets_each", "alternatives"}),
            task=spec.panel.task,
            opt_out=spec.panel.opt_out,
            liking=spec.panel.liking,
            facts=[FactRow(name=each.name, options=list(each.options)) for each in spec.panel.facts],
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
            benchmarks=[each.name for each in spec.benchmarks],
            measurements=list(spec.measurements),
            lab={key: _entry(value) for key, value in spec.lab if key not in ("candidates", "balance")},
            balance=_balance(spec, keys),
            products=[
                *([product(spec.reference.recipe, spec.reference.name, reference=True)] if spec.reference else []),
                *map(product, required.products, (*required.product_names, *[""] * len(required.products))),
                *([product(required.control, required.control_name, control=True)] if required.control else []),
            ],
            search=spec.search.model_dump(exclude={"seed"}),
            seed=spec.search.seed,
            base=Stated(spec=spec, keys=list(keys.values()), contents=contents),
            next_key=len(keys) + len(contents),
        )

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        """The draft that `to_json` gave. Raises `InputError`."""
        with suppress(ValidationError):
            if (draft := cls.model_validate(data)).part in KEYS:
                return draft
        raise InputError("The unfinished description cannot be read. Type it again.")

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    def snapshot(self) -> Self:
        """A copy that later typing does not reach. Specifications are immutable, so they are shared."""
        shell = self.model_copy(update={"base": None, "restated": {}}).model_copy(deep=True)
        return shell.model_copy(update={"base": self.base, "restated": dict(self.restated)})

    @property
    def used_ingredients(self) -> list[IngredientRow]:
        """The rows that count. An empty row does not, unless the study has that ingredient already."""
        known = self.base.keys if self.base else ()
        return [row for row in self.ingredients if row.name.strip() or row.key in known]

    @property
    def used_variables(self) -> list[VariableRow]:
        return [row for row in self.variables if not row.blank]

    @property
    def names(self) -> dict[int, str]:
        """The name of each key, in the order of the specification's columns."""
        rows: list[IngredientRow | VariableRow] = [*self.used_ingredients, *self.used_variables]
        return {row.key: row.name.strip() for row in rows}

    @property
    def content_names(self) -> dict[int, str]:
        return {each.key: each.name.strip() for each in self.contents if each.name.strip()}

    @property
    def property_names(self) -> dict[int, str]:
        """What a rule can be on: the cost if there are prices, and the contents."""
        priced = any(row.cost != "" for row in self.used_ingredients)
        return ({COST_KEY: COST} if priced else {}) | self.content_names

    @property
    def measurement_headings(self) -> str | list[str]:
        typed = self.measurements
        return typed if isinstance(typed, str) else [each.heading for each in typed]

    def is_new(self, key: int) -> bool:
        """Whether an ingredient or a variable was added to a study that has answers without it."""
        return self.has_answers and self.base is not None and key not in self.base.keys

    def former_unit(self, row: VariableRow) -> str | None:
        """The unit that the study has for this variable, if another has been typed."""
        former = self.former_variable(row)
        return None if former is None or convert(1, former.unit, row.unit.strip()) == 1 else former.unit

    def follow_unit(self, row: VariableRow) -> None:
        """Put the study's numbers for a tasted variable into the unit that is typed. Those typed over stay."""
        if (former := self.former_variable(row)) is None or former.categories:
            return
        variable = former.in_unit(self.unit_of_settings(row, former))
        if not isinstance(row.low, str):
            row.low = variable.low
        if not isinstance(row.high, str):
            row.high = variable.high
        if variable.step and not isinstance(row.step, str):
            row.step = variable.step
        if variable.levels and not isinstance(row.levels, str):
            row.levels = list(variable.levels)

    def unit_of_settings(self, row: VariableRow, former: ProcessVariable) -> str:
        """The unit to which the study's settings are converted. Before any tasting, a unit is only a label."""
        return former.unit if row.relabelled or not self.has_answers else row.unit.strip()

    def former_variable(self, row: VariableRow) -> ProcessVariable | None:
        base = self.base
        if base is None or row.key not in base.keys:
            return None
        return base.spec.process_variables[base.keys.index(row.key) - len(base.spec.ingredients)]

    def new_key(self) -> int:
        self.next_key += 1
        return self.next_key - 1

    def remove_ingredient(self, key: int) -> None:
        """Take it out of the rules too. A rule that cannot do without it goes with it."""
        self.ingredients = [row for row in self.ingredients if row.key != key]
        self._leave_rules(key)

    def remove_content(self, key: int) -> None:
        self.contents = [each for each in self.contents if each.key != key]
        self._leave_rules(key)

    def _leave_rules(self, key: int) -> None:
        self.rules = [
            rule.model_copy(update={"weights": {each: weight for each, weight in rule.weights.items() if each != key}})
            for rule in self.rules
            if key not in (rule.first, rule.second) and set(rule.weights) != {key}
        ]

    def restate(self, what: Restatable, spec: Spec) -> None:
        """Take something from `spec`, which has the draft's present columns."""
        self.restated[what] = Stated(spec=spec, keys=list(self.names), contents=self.content_names)


def _entry(value: float | None) -> Typed:
    return "" if value is None else value


def _balance(spec: Spec, keys: Mapping[str, int]) -> int | Literal[""] | None:
    """A study with one step for all has had no say on its balance, so it is proposed once steps come to differ."""
    if spec.lab.balance and spec.lab.balance in keys:
        return keys[spec.lab.balance]
    return "" if any(each.step for each in spec.ingredients) else None


def _content(key: int, name: str, spec: Spec) -> ContentColumn:
    values: dict[int, Typed] = {
        index: value
        for index, each in enumerate(spec.ingredients)
        for own, value in (each.contents or {}).items()
        if folded(own) == folded(name)
    }
    return ContentColumn(key=key, name=name, values=values)


def _rule(constraint: Constraint, keys: Mapping[str, int], properties: Mapping[str, int]) -> Rule:
    on_properties = {
        properties[folded(name)]: weight for name, weight in constraint.weights.items() if name not in keys
    }
    lower, upper = _entry(constraint.lower), _entry(constraint.upper)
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


def _variable(variable: ProcessVariable, key: int) -> VariableRow:
    if variable.categories:
        return VariableRow(
            key=key,
            name=variable.name,
            unit=variable.unit,
            spacing="names",
            levels=list(variable.categories),
            max_levels=_entry(variable.max_levels),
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
        max_levels=_entry(variable.max_levels),
    )
