"""A round after the first: its aim, and how it differs from the usual panel and kitchen."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mixchoice.errors import InputError
from mixchoice.study.lab import Cap, Lab
from mixchoice.study.marks import BenchmarkNames, Products
from mixchoice.study.panel import Panel
from mixchoice.study.prior import Prior
from mixchoice.study.tastes import Tastes
from mixchoice.study.value import Index, Line, Name, Number, Recipe, Value

Aim = Literal["narrow", "confirm", "learn"]

MAX_CONTENDERS = 3
MAX_BATCHES = 10


class Focus(Value):
    """Where a round narrows in. Format 1 designed such a round on the region shrunk by `scale` towards `centre`."""

    centre: Annotated[Recipe, Products("The recipe to narrow in on")]
    scale: Annotated[Number, Field(gt=0, le=1)]


class Opponent(Value):
    """What contenders are set against: a `recipe`, with its `against_name`, or a `benchmark`."""

    recipe: Annotated[Recipe | None, Products("The recipe that the head-to-head is against")] = None
    benchmark: Annotated[Name | None, BenchmarkNames()] = None
    against_name: Line = ""

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if (self.recipe is None) == (self.benchmark is None):
            raise InputError('A head-to-head is against either a "recipe" or a "benchmark". Give exactly one.')
        return self


class HeadToHead(Opponent):
    """A round that confirms: each of `products` is compared with one opponent, and with any in `also_against`.

    Each recipe is cooked in so many separate `batches`. A contender must show that its share is above one half less
    the `margin`, so any margin makes the goal "no worse than".
    """

    products: Annotated[
        tuple[Recipe, ...], Field(min_length=1, max_length=MAX_CONTENDERS), Products("Contender {} of the head-to-head")
    ]
    names: tuple[Line, ...] = ()
    also_against: tuple[Opponent, ...] = ()
    batches: Annotated[Index, Field(ge=1, le=MAX_BATCHES)] = 1
    margin: Annotated[Number, Field(ge=0, lt=0.5)] = 0.0

    @property
    def opponents(self) -> tuple[Opponent, ...]:
        return self, *self.also_against

    @property
    def contender_names(self) -> list[str]:
        usual = ["the favourite", *(f"rival {number}" for number in range(1, len(self.products)))]
        return [*self.names, *usual[len(self.names) :]][: len(self.products)]


class Round(Value):
    """`respondents`, `sets_each` and `products` are the round's own. Where one is None, the description's holds.

    The round builds on the answers of the rounds before it, and on the first `imports` of the imported tables.
    It serves its own `recipes` as well as the description's must-haves.
    A `prior`, with any `tastes`, was given for this round alone, and takes the place of what those answers say.
    """

    aim: Aim = "learn"
    respondents: Cap = None
    sets_each: Cap = None
    products: Cap = None
    recipes: Annotated[tuple[Recipe, ...], Products("Recipe {} of the round")] = ()
    imports: Index = 0
    confirm: HeadToHead | None = None
    focus: Focus | None = None
    prior: Prior | None = None
    tastes: Tastes | None = None

    def panel(self, usual: Panel) -> Panel:
        """Who tastes in this round. Raises `InputError`."""
        respondents = self.respondents or usual.respondents
        if self.confirm is None:
            return usual.replace(respondents=respondents, sets_each=self.sets_each or usual.sets_each)
        pairs = self.sets_each or len(self.confirm.products) * len(self.confirm.opponents)
        return usual.replace(respondents=respondents, sets_each=pairs, alternatives=2, task="pick")

    def lab(self, usual: Lab) -> Lab:
        """What the kitchen can make in this round. A round of one day makes all its products on that day."""
        if self.products is None:
            return usual
        one_day = usual.days == 1 and usual.products_per_day is not None
        per_day = self.products if one_day else usual.products_per_day
        return usual.replace(max_products=self.products, products_per_day=per_day)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.aim == "confirm") != (self.confirm is not None):
            raise InputError('The aim "confirm" and the key "confirm" go together. Give both or neither.', ("aim",))
        return self
