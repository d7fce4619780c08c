"""What the lab can weigh and cook."""

from typing import Annotated

from pydantic import Field

from mixchoice import limits
from mixchoice.study.marks import Label, Names, Products
from mixchoice.study.value import Name, Number, Recipe, Value, Whole

Count = Annotated[Whole, Field(ge=1)]
Cap = Count | None


def share_evenly(tasters: int, parts: int) -> list[int]:
    """How many of the tasters come on each day, or to each cooking, in sheet order. The first take any odd ones."""
    each, odd = divmod(tasters, parts)
    return [each + (part < odd) for part in range(parts)]


class Lab(Value):
    """What the lab can weigh, and how many different things it can make. A design uses only `candidates`, if any.

    One round takes `days`, with at most `products_per_day` recipes cooked for each. The lab expects to run `rounds`.
    """

    proportion_step: Annotated[Number, Field(ge=1e-9, le=1)] | None = None
    balance: Annotated[Name | None, Names()] = None
    days: Count = 1
    products_per_day: Cap = None
    rounds: Annotated[Count | None, Label()] = None
    max_mixtures: Cap = None
    max_settings: Cap = None
    max_products: Cap = None
    max_sets: Cap = None
    candidates: Annotated[
        tuple[Recipe, ...], Field(max_length=limits.MAX_CANDIDATES), Products("Existing product {}")
    ] = ()
