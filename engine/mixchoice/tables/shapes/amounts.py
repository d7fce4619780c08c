"""Telling recipes in grams or parts from recipes in proportions."""

from contextlib import suppress
from itertools import islice
from statistics import median
from typing import NamedTuple

from mixchoice.errors import InputError
from mixchoice.study.factors import Ingredient
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.units import known_unit

_SIZES = {"mg": 0.001, "g": 1.0, "kg": 1000.0, "ml": 1.0, "cl": 10.0, "l": 1000.0, "parts": 1.0}
_SAMPLE = 400


class Amounts(NamedTuple):
    """Each ingredient's unit and that unit's size, and the `total` of a recipe if nearly all have the same."""

    units: dict[str, str]
    total: float | None

    def of(self, table: Table, row: int) -> dict[str, float]:
        return {
            name: 0.0
            if table.missing(row, name)
            else table.number(row, name, unit) * _SIZES.get(known_unit(unit) or "", 1)
            for name, unit in self.units.items()
        }


def find_amounts(table: Table, names: list[str]) -> Amounts | None:
    """How the ingredients' columns hold amounts, or None if they hold proportions or percentages."""
    layout = table.layout
    units = {name: table.unit(name) for name in names}
    if any(known_unit(unit) == "%" for unit in units.values()):
        return None
    amounts = Amounts({name: unit if known_unit(unit) in _SIZES else "" for name, unit in units.items()}, None)
    recipes = set()
    for row in islice(table.rows(), 0, None, len(layout.sheet.rows) // _SAMPLE + 1):
        with suppress(InputError):
            recipes.add(tuple(amounts.of(table, row).values()))
    if not (totals := [sum(each) for each in recipes if any(each)]):
        return None
    usual = median(totals)
    constant = sum(abs(each / usual - 1) < 0.02 for each in totals) >= 0.8 * len(totals) and len(totals) > 2
    if not any(amounts.units.values()):
        # A total a little off 1 or 100 is a slip, unless every recipe has it.
        margin = 0.03 if constant else 0.25
        if sum(min(abs(each - 1), abs(each / 100 - 1)) < margin for each in totals) >= len(totals) / 2:
            return None
    return amounts._replace(total=usual if constant else None)


def whole_of(table: Table, spec: Spec, remainder: Ingredient) -> int:
    """What the recipes add up to, 1 or 100, when one ingredient has no column. Raises `InputError` for amounts."""
    given = [each for each in spec.ingredients if each.name in table]
    units = {known_unit(table.unit(each.name)) for each in given}
    if not units.isdisjoint(_SIZES):
        raise InputError(
            f"No column is headed {quoted(remainder.name)}, and amounts do not show what the rest is. Add its column.",
            ("columns", remainder.name),
        )
    inside = {1: 0, 100: 0}
    for row in islice(table.rows(), _SAMPLE):
        with suppress(InputError):
            values = [table.number(row, each.name, "%") for each in given]
            for whole in inside:
                shares = zip([*given, remainder], [*values, whole - sum(values)], strict=True)
                inside[whole] += sum(each.lower - 1e-6 <= value / whole <= each.upper + 1e-6 for each, value in shares)
    # Proportions read as percentages are often within the bounds too, so those must fit clearly better.
    return 100 if "%" in units or inside[100] > 1.25 * inside[1] else 1
