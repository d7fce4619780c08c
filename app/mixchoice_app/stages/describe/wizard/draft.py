"""A description as it is being typed: plain data that may be unfinished or wrong, and that survives as JSON.

Ingredients and process variables have keys that never change, so whatever refers to one follows it when it is renamed.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from mixchoice.errors import InputError
from mixchoice.study.factors import Constraint, ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe
from mixchoice_app.wording.parts import KEYS

Typed = int | float | str
"""Text as typed, or a number from the study, which stays exact until it is typed over. "" is an empty field."""

Proposable = Typed | None
"""An entry that is None until it is touched, and follows the app's proposal until then."""

Restatable = Literal["drop", "prior", "sets", "earlier"]
RuleKind = Literal["total", "weighted", "ratio"]


class _Data(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class IngredientRow(_Data):
    """A `fixed` ingredient has `lower` as its one value."""

    key: int
    name: str = ""
    lower: Typed = ""
    upper: Typed = ""
    fixed: bool = False


class Rule(_Data):
    """A total, weighted or not, has `weights` and bounds. A ratio has `first` at least or at most `times` `second`."""

    kind: RuleKind
    weights: dict[int, Typed] = {}
    lower: Typed = ""
    upper: Typed = ""
    first: int | None = None
    second: int | None = None
    at_least: bool = True
    times: Typed = ""


class VariableRow(_Data):
    key: int
    name: str = ""
    unit: str = ""
    low: Typed = ""
    high: Typed = ""
    spacing: Literal["step", "levels", "any"] = "step"
    step: Proposable = None
    levels: str | list[float] = ""
    max_levels: Typed = ""

    @property
    def blank(self) -> bool:
        return self.low == self.high == self.levels == self.name.strip() == ""


class ProductRow(_Data):
    values: dict[int, Typed] = {}
    control: bool = False


class Stated(_Data):
    """A specification in which something was stated, with the key of each of its columns."""

    spec: Spec
    keys: list[int]


class Draft(_Data):
    """`part` is the page that is open, and `base` the study that is being edited, if any.

    Dropped terms, the prior and imported sets are too large to hold cell by cell. Each stays in the specification
    that it was stated in (`base`, or later `restated`), and is carried over from there whenever the draft is read.
    """

    part: str = "ingredients"
    title: str = ""
    ingredients: list[IngredientRow] = []
    rules: list[Rule] = []
    variables: list[VariableRow] = []
    mixture_model: str | None = None
    process_model: str | None = None
    prior_typing: dict[str, Any] | None = None
    prior_fault: str = ""
    panel: dict[str, Proposable] = {}
    lab: dict[str, Proposable] = {}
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

        def product(recipe: Recipe, control: bool = False) -> ProductRow:
            return ProductRow(values={keys[name]: value for name, value in recipe.items()}, control=control)

        required = spec.required
        return cls(
            title=spec.title,
            ingredients=[
                IngredientRow(
                    key=keys[each.name],
                    name=each.name,
                    lower=each.lower if each.lower > 0 or each.fixed else "",
                    upper=each.upper if each.upper < 1 and not each.fixed else "",
                    fixed=each.fixed,
                )
                for each in spec.ingredients
            ],
            rules=[_rule(constraint, keys) for constraint in spec.constraints],
            variables=[_variable(variable, keys[variable.name]) for variable in spec.process_variables],
            mixture_model=spec.model.mixture,
            process_model=spec.model.process,
            panel=spec.panel.model_dump(exclude={"task", "opt_out"}),
            lab={key: _entry(value) for key, value in spec.lab if key != "candidates"},
            products=[
                *map(product, required.products),
                *([product(required.control, True)] if required.control else []),
            ],
            search=spec.search.model_dump(exclude={"seed"}),
            seed=spec.search.seed,
            base=Stated(spec=spec, keys=list(keys.values())),
            next_key=len(keys),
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
    def same_columns(self) -> bool:
        """Whether the study being edited has had no ingredient or variable added or removed. Names may differ."""
        return self.base is not None and list(self.names) == self.base.keys

    def new_key(self) -> int:
        self.next_key += 1
        return self.next_key - 1

    def remove_ingredient(self, key: int) -> None:
        """Take it out of the rules too. A rule that cannot do without it goes with it."""
        self.ingredients = [row for row in self.ingredients if row.key != key]
        self.rules = [
            rule.model_copy(update={"weights": {each: weight for each, weight in rule.weights.items() if each != key}})
            for rule in self.rules
            if key not in (rule.first, rule.second) and set(rule.weights) != {key}
        ]

    def source(self, what: Restatable) -> tuple[Spec, dict[str, str]] | None:
        """Where something was last stated, and the present names of that specification's surviving columns."""
        if (stated := self.restated.get(what, self.base)) is None:
            return None
        names = self.names
        columns = zip(stated.spec.columns, stated.keys, strict=True)
        return stated.spec, {old: names[key] for old, key in columns if key in names}

    def restate(self, what: Restatable, spec: Spec) -> None:
        """Take something from `spec`, which has the draft's present columns."""
        self.restated[what] = Stated(spec=spec, keys=list(self.names))


def _entry(value: float | None) -> Typed:
    return "" if value is None else value


def _rule(constraint: Constraint, keys: Mapping[str, int]) -> Rule:
    if (ratio := constraint.ratio) is not None:
        first, second = keys[ratio.first], keys[ratio.second]
        return Rule(kind="ratio", first=first, second=second, at_least=ratio.at_least, times=ratio.times)
    weights = {keys[name]: weight for name, weight in constraint.weights.items()}
    return Rule(
        kind="total" if set(weights.values()) == {1} else "weighted",
        weights={**weights},
        lower=_entry(constraint.lower),
        upper=_entry(constraint.upper),
    )


def _variable(variable: ProcessVariable, key: int) -> VariableRow:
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
