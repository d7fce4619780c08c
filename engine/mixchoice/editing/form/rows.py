"""The rows of a draft: each ingredient, rule, variable, product and group as it is being typed."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from mixchoice.tables.shapes.costing import is_flour

Typed = int | float | str
"""Text as typed, or a number from the study, which stays exact until it is typed over. "" is an empty field."""


Proposable = Typed | None
"""An entry that is None until it is touched, and follows the app's proposal until then."""


RuleKind = Literal["choice", "total", "share", "weighted", "property", "ratio", "only_with", "forbidden", "settings"]


Role = Literal["product", "control", "reference"]


COST_KEY = -1
"""Stands for the cost wherever a content's key may stand."""

TODAY_KEY = -2
"""Stands for today's recipe wherever a benchmark's key may stand."""


class Data(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class IngredientRow(Data):
    """A `fixed` ingredient has `lower` as its one value, or else today's amount. `flour` is None to go by the name."""

    key: int
    name: str = ""
    lower: Typed = ""
    upper: Typed = ""
    fixed: bool = False
    optional: bool = False
    cost: Typed = ""
    step: Proposable = None
    flour: bool | None = None

    @property
    def is_flour(self) -> bool:
        return is_flour(self.name) if self.flour is None else self.flour


class NameRow(Data):
    """A benchmark, a category, an option, or a measurement with any unit in brackets."""

    key: int
    name: str = ""


class ContentColumn(NameRow):
    """One content, with its value in each ingredient by that one's key."""

    values: dict[int, Typed] = {}


class FactRow(Data):
    key: int
    name: str = ""
    options: list[NameRow] = []


class AttributeRow(Data):
    key: int
    name: str = ""
    low: str = ""
    high: str = ""


class Rule(Data):
    """What a rule uses depends on its kind. Everything that it names goes by its key.

    total, weighted, settings: `weights`, and the bounds on their sum.
    choice: the keys of `weights`, and the bounds on how many of them are present.
    property: the bounds on `first`.
    ratio: `first` is, by `relation`, so many `times` `second`.
    share: the same, of the keys of `weights` together.
    forbidden: some `categories` of each of some variables.
    only_with: the same, with which alone `first` is used.

    Until it is typed over, a rule on settings follows the study's constraint at `origin` into new units.
    """

    kind: RuleKind
    weights: dict[int, Typed] = {}
    lower: Typed = ""
    upper: Typed = ""
    first: int | None = None
    second: int | None = None
    relation: Literal["at least", "at most", "exactly"] = "at least"
    times: Typed = ""
    categories: dict[int, list[int]] = {}
    origin: int | None = None


class GoalRow(Data):
    """The keys of what the new recipe is set `against`. Until the `margin` is chosen, it follows the limits."""

    against: list[int] = []
    margin: float | None = None


class VariableRow(Data):
    key: int
    name: str = ""
    unit: str = ""
    low: Typed = ""
    high: Typed = ""
    spacing: Literal["step", "levels", "any", "names"] = "step"
    step: Proposable = None
    levels: str | list[float] = ""
    categories: list[NameRow] = []
    max_levels: Typed = ""
    relabelled: bool = False
    """Whether a changed unit only corrects the label, so that the numbers tasted so far stay as they are."""

    @property
    def blank(self) -> bool:
        return self.low == self.high == self.levels == self.name.strip() == "" and not filled(self.categories)


class ProductRow(Data):
    """A product of the study has its `stated` values. It follows other edits for as long as it shows `followed`."""

    values: dict[int, Typed] = {}
    stated: dict[int, Typed] = {}
    followed: dict[int, Typed] = {}
    control: bool = False
    reference: bool = False
    name: str = ""

    @property
    def role(self) -> Role:
        return "control" if self.control else "reference" if self.reference else "product"


class GroupRow(Data):
    """`values` are its hunch. Until that is typed over, a group of the study keeps its prior, found by `origin`."""

    name: str = ""
    share: Typed = ""
    values: dict[int, Typed] = {}
    origin: int | None = None


def filled(rows: list[NameRow]) -> dict[int, str]:
    """The name in each row that has one, by key."""
    return {row.key: row.name.strip() for row in rows if row.name.strip()}
