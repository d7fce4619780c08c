"""A description as it is being typed: plain data that may be unfinished or wrong, and that survives as JSON.

Each row that names something has a key that never changes, so it knows what it was however it is typed over.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, Self

from pydantic import BaseModel, ValidationError

from mixchoice.editing.form.parts import KEYS
from mixchoice.editing.form.rows import (
    COST_KEY,
    TODAY_KEY,
    AttributeRow,
    ContentColumn,
    Data,
    FactRow,
    GoalRow,
    GroupRow,
    IngredientRow,
    NameRow,
    ProductRow,
    Proposable,
    Rule,
    Typed,
    VariableRow,
    filled,
)
from mixchoice.errors import InputError
from mixchoice.study.brief import Measurement
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.panel import TaskName
from mixchoice.study.properties import COST
from mixchoice.study.renaming import Thing
from mixchoice.study.spec import Spec
from mixchoice.tables.shapes.costing import AmountsIn
from mixchoice.units import convert

Restatable = Literal["drop", "prior", "sets", "earlier", "candidates", "tastes", "brief", "prior_typing"]
Query = Literal["name", "unit", "reference"]
WayKey = Literal["study", "recipe"]
TastesAnswer = Literal["alike", "somewhat", "a_lot", "groups", "stated"]


class Stated(BaseModel):
    """A specification in which something was stated, with all that it names by the key of its row."""

    model_config = Data.model_config

    spec: Spec
    things: dict[int, Thing]


class Draft(BaseModel):
    """`part` is the page that is open, and `base` the study that is being edited, if any.

    If it `has_answers`, `formerly` says what each added ingredient and variable was in them.

    Dropped terms, the prior and imported sets are too large to hold cell by cell. Each stays in the specification
    that it was stated in (`base`, or later `restated`), and is carried over from there whenever the draft is read.
    """

    model_config = Data.model_config

    part: str = "ingredients"
    way_in: WayKey = "study"
    title: str = ""
    currency: str = ""
    amounts_in: AmountsIn = "percent"
    ingredients: list[IngredientRow] = []
    contents: list[ContentColumn] = []
    rules: list[Rule] = []
    variables: list[VariableRow] = []
    setting_rules: list[Rule] = []
    goal: GoalRow | None = None
    mixture_model: str | None = None
    process_model: str | None = None
    prior_typing: dict[str, Any] | None = None
    prior_fault: str = ""
    panel: dict[str, Proposable] = {}
    task: TaskName = "pick"
    opt_out: bool = False
    liking: bool = False
    facts: list[FactRow] = []
    attributes: list[AttributeRow] = []
    returning: bool = False
    tastes: TastesAnswer = "alike"
    groups: list[GroupRow] = []
    benchmarks: list[NameRow] = []
    measurements: list[NameRow] = []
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
    corrections: dict[str, bool] = {}
    """The user's answers on what is a correction and what is new. See `is_correction`."""
    next_key: int = 0

    @classmethod
    def blank(cls, way_in: WayKey = "study") -> Self:
        """Whoever improves a recipe starts from the aim of beating it, within a usual week."""
        draft = cls(way_in=way_in, ingredients=[IngredientRow(key=key) for key in range(3)], next_key=3)
        if way_in == "recipe":
            draft.goal, draft.lab = GoalRow(against=[TODAY_KEY]), {"products_per_day": 8, "rounds": 4}
        return draft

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
        known = self.base.things if self.base else ()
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
    def category_names(self) -> dict[int, dict[int, str]]:
        """For each variable that has categories, their names. Both go by key."""
        return {row.key: filled(row.categories) for row in self.used_variables if row.spacing == "names"}

    @property
    def today(self) -> ProductRow:
        """The row of today's recipe, which is added if there is none."""
        if not any(row.reference for row in self.products):
            self.products.insert(0, ProductRow(reference=True))
        return next(row for row in self.products if row.reference)

    @property
    def has_today(self) -> bool:
        """Whether the recipe's table has any of today's amounts."""
        rows = [row for row in self.products if row.reference and self.way_in == "recipe"]
        return any(row.values.get(each.key, "") != "" for row in rows for each in self.used_ingredients)

    @property
    def content_names(self) -> dict[int, str]:
        return {each.key: each.name.strip() for each in self.contents if each.name.strip()}

    @property
    def property_names(self) -> dict[int, str]:
        """What a rule can be on: the cost if there are prices, and the contents."""
        priced = any(row.cost != "" for row in self.used_ingredients)
        return ({COST_KEY: COST} if priced else {}) | self.content_names

    @property
    def typed_measurements(self) -> dict[int, Measurement]:
        """By key, and unchecked. One of the study's stays exact until it is typed over, whatever brackets it has."""
        stated = {each.heading: each for each in self.base.spec.measurements} if self.base else {}
        found = {}
        for key, heading in filled(self.measurements).items():
            parts = re.fullmatch(r"(.+?)\s*(?:\((.*)\))?", heading, re.DOTALL)
            assert parts is not None
            found[key] = stated.get(heading) or Measurement.model_construct(name=parts[1], unit=parts[2] or "")
        return found

    @property
    def things(self) -> dict[int, Thing]:
        """All that the rows name so far, by key."""
        columns = self.names | self.content_names | {key: each.name for key, each in self.typed_measurements.items()}
        things = {key: Thing("column", name) for key, name in columns.items()}
        things |= {key: Thing("benchmark", name) for key, name in filled(self.benchmarks).items()}
        things |= {row.key: Thing("fact", row.name.strip()) for row in self.facts}
        things |= {row.key: Thing("attribute", row.name.strip()) for row in self.attributes}
        lists = [(row.key, row.categories) for row in self.used_variables if row.spacing == "names"]
        for owner, rows in (*lists, *((row.key, row.options) for row in self.facts)):
            things |= {key: things[owner]._replace(option=name) for key, name in filled(rows).items()}
        return {key: each for key, each in things.items() if each.name}

    def former_thing(self, key: int) -> Thing | None:
        """What a row was in the study. None if it was added, or if the user says that it is something new."""
        if self.base is None or (was := self.base.things.get(key)) is None:
            return None
        owners = [own for own, each in self.base.things.items() if each in (was, was._replace(option=""))]
        return None if any(self.is_correction("name", each) is False for each in owners) else was

    def is_correction(self, about: Query, key: int = 0) -> bool | None:
        """What the user has said of a row's new name or unit, or of today's recipe. None if they have not."""
        return self.corrections.get(self._query_key(about, key)) if self.corrections else None

    def say_correction(self, about: Query, key: int, is_one: bool) -> None:
        self.corrections[self._query_key(about, key)] = is_one

    def _query_key(self, about: Query, key: int) -> str:
        """An answer holds only for the text that it was about."""
        return (
            about
            if about == "reference"
            else repr((about, key, self.things.get(key), self.typed_measurements.get(key)))
        )

    def is_new(self, key: int) -> bool:
        """Whether an ingredient or a variable was added to a study that has answers without it."""
        return self.has_answers and self.base is not None and self.former_thing(key) is None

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
        if self.base is None or (was := self.former_thing(row.key)) is None:
            return None
        return next(each for each in self.base.spec.process_variables if each.name == was.name)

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

    def remove_variable(self, key: int) -> None:
        """The rules that name it go with it."""
        self.variables = [row for row in self.variables if row.key != key]
        self.setting_rules = [
            rule
            for rule in self.setting_rules
            if key not in (rule.first, *rule.categories) and not rule.weights.get(key)
        ]

    def _leave_rules(self, key: int) -> None:
        self.rules = [
            rule.model_copy(update={"weights": {each: weight for each, weight in rule.weights.items() if each != key}})
            for rule in self.rules
            if key not in (rule.first, rule.second) and set(rule.weights) != {key}
        ]

    def restate(self, what: Restatable, spec: Spec) -> None:
        """Take something from `spec`, which has the draft's present columns."""
        self.restated[what] = Stated(spec=spec, things=self.things)
