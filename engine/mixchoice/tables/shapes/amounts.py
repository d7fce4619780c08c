"""Recipes that are written as weights, volumes, parts or per cent of an ingredient, brought to one scale."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from statistics import median
from typing import NamedTuple

from mixchoice.errors import InputError
from mixchoice.tables.reading.amount_units import AmountUnit, amount_unit
from mixchoice.tables.reading.asking import TableQuestion, Unanswered
from mixchoice.tables.reading.headings import fold
from mixchoice.tables.reading.labels import DASHES
from mixchoice.tables.reading.numbers import quoted, typed_number
from mixchoice.tables.reading.table import Table
from mixchoice.text import listing, number

_SAMPLE = 400
_UNSTATED = AmountUnit("unstated")
_SPOON_WORDS = re.compile(r"cup|spoon|tbs|tsp|fl")


class Amount(NamedTuple):
    value: float
    unit: AmountUnit


def amount_at(table: Table, row: int, name: str, usual: tuple[float, float] | None = None) -> Amount:
    """An ingredient's cell, with its unit. Raises `InputError`."""
    value, words = table.quantity(row, name, usual)
    return Amount(value, amount_unit(fold(words)) or _UNSTATED)


def sampled_rows(table: Table) -> list[int]:
    return list(islice(table.rows(), 0, None, len(table.layout.sheet.rows) // _SAMPLE + 1))


def accept_blank(table: Table, row: int, name: str) -> None:
    """A blank that no total confirms may be none of the ingredient, or a gap in the record. A dash is none."""
    if (text := table.text(row, name)) not in DASHES:
        question = TableQuestion(
            "A blank amount",
            {"zero": "Blanks are zero"},
            f"the amount is {quoted(text) if text else 'blank'}. Was none of it used?",
            "Fill it in, with 0 for none, or delete the row.",
        )
        table.ask(question, row, name)


class Amounts:
    """Reads the columns with these `names`. Every method raises `InputError`."""

    def __init__(self, table: Table, names: Sequence[str]) -> None:
        self._table, self._names = table, names
        self._densities: dict[str, float] = {}

    @property
    def are_shares(self) -> bool:
        """Whether the recipes are proportions or percentages of the whole, which need no scaling."""
        if not all(unit.may_be_of_the_whole for unit in self.units):
            return False
        if self.units - {_UNSTATED} or not (totals := self._bare_totals):
            return True
        # A total a little off 1 or 100 is a slip, unless every recipe has it.
        margin = 0.03 if _usual_total(totals) else 0.25
        return sum(min(abs(each - 1), abs(each / 100 - 1)) < margin for each in totals) >= len(totals) / 2

    @cached_property
    def units(self) -> set[AmountUnit]:
        """The units that occur."""
        return {each.unit for recipe in self._sample.values() for each in recipe.values()}

    @cached_property
    def base(self) -> list[str]:
        """The ingredients that others are a share of, such as the flours. They need not all have a column."""
        bases = {tuple(self._table.remarks.members(unit.of)) for unit in self.units if unit.is_relative}
        if len(bases) > 1:
            wholes = listing(" + ".join(each) for each in sorted(bases))
            raise InputError(
                f"The amounts are shares of different things: {wholes}. Give them all of one, or in grams."
            )
        return list(next(iter(bases), ()))

    @cached_property
    def usual_total(self) -> float | None:
        """The total of a recipe, if nearly all have the same."""
        totals = set()
        for row in () if self.base else self._sample:
            with suppress(InputError):
                totals.add(tuple(self.of(row).values()))
        return _usual_total([sum(each) for each in totals if any(each)])

    def settle(self) -> None:
        """Ask what is needed to put the columns on one scale, and say what is done."""
        self._settle_units()
        kinds, table = {unit.kind for unit in self.units}, self._table
        if "volume" in kinds and ("weight" in kinds or any(unit.density for unit in self.units)):
            for name in self._names:
                self._settle_density(name)
        elif "volume" in kinds:
            table.note("The ingredients are volumes, so their proportions are by volume.")
        sizes = {unit.size for unit in self.units if unit.kind == "volume"}
        if (len(sizes) > 1 or self._densities) and any(_SPOON_WORDS.search(table.remarks.unit(n)) for n in self._names):
            table.note("Cups and spoons are the US ones: a cup is 236.6 ml, 16 tablespoons or 48 teaspoons.")
        if self.base:
            table.note(f"Shares of {' + '.join(self.base)} were turned into shares of the whole recipe.")

    def of(self, row: int, blanks_are_zero: bool = False) -> dict[str, float]:
        """The row's amounts on one scale, with that of any part of the `base` that has no column."""
        table, cells = self._table, self._cells(row)
        amounts = dict.fromkeys(self._names, 0.0)
        for name in self._names:
            if name not in cells and not blanks_are_zero:
                accept_blank(table, row, name)
            elif name in cells and cells[name].value < 0:
                raise table.error(row, name, "an amount cannot be negative. Correct it.")
        of_base: dict[str, float] = {}
        of_whole: dict[str, float] = {}
        for name, (value, unit) in cells.items():
            if unit.kind == "share":
                (of_base if unit.is_relative else of_whole)[name] = value * unit.size
            else:
                amounts[name] = value * unit.size * self._density(name, unit)
        if any(name in of_whole for name in self.base):
            # The base's own share ties all the rest to the whole.
            amounts |= of_whole
            return self._checked_whole(row, amounts | self._from_base(row, amounts, of_base))
        amounts |= self._from_base(row, amounts, of_base)
        if (left := 1 - sum(of_whole.values())) <= 0:
            raise table.error(row, None, "the shares of the whole leave nothing for the other ingredients. Check them.")
        total = sum(amounts.values()) / left
        return amounts | {name: share * total for name, share in of_whole.items()}

    def _from_base(self, row: int, amounts: dict[str, float], shares: dict[str, float]) -> dict[str, float]:
        """The amounts of what is given as a share of the base."""
        if not shares:
            return {name: 100.0 for name in self.base if name not in amounts}
        left = 1 - sum(shares.get(name, 0) for name in self.base)
        weighed = sum(amounts.get(name, 0) for name in self.base)
        absent = [name for name in self.base if name not in amounts]
        if weighed and left > 0 and not absent:
            return {name: share * weighed / left for name, share in shares.items()}
        base = " + ".join(self.base)
        if any(amounts.values()) or len(absent) > 1:
            raise self._table.error(row, None, f"the table does not say how much {base} there is. Give its amount.")
        if left < -0.005 or (left > 0.005 and not absent):
            total = number(100 * (1 - left), 2)
            raise self._table.error(row, None, f"{base} comes to {total} % of itself. Make that 100.")
        return {name: 100 * share for name, share in shares.items()} | dict.fromkeys(absent, 100 * max(left, 0))

    def _checked_whole(self, row: int, amounts: dict[str, float]) -> dict[str, float]:
        """Either the whole comes to 100 %, or the base does, as bakers write it."""
        totals = sum(amounts.values()), sum(amounts.get(name, 0) for name in self.base)
        if min(abs(each - 1) for each in totals) > 0.03:
            raise self._table.error(
                row, None, f"the ingredients come to {number(100 * totals[0], 2)} % of the whole. Check them."
            )
        return amounts

    def _cells(self, row: int) -> dict[str, Amount]:
        return {name: amount_at(self._table, row, name) for name in self._names if not self._table.missing(row, name)}

    @cached_property
    def _sample(self) -> dict[int, dict[str, Amount]]:
        """A row for each different recipe. Faults are left for the reading of each row, which a benchmark's escapes."""
        table = self._table
        rows = {tuple([table.written(row, name) for name in self._names]): row for row in reversed(list(table.rows()))}
        sample = {}
        for row in sorted(rows.values()):
            try:
                sample[row] = {name: each for name, each in self._cells(row).items() if each.value}
            except Unanswered:
                raise
            except InputError:
                continue
        return sample

    @property
    def _bare_totals(self) -> list[float]:
        return [sum(each.value for each in recipe.values()) for recipe in self._sample.values() if recipe]

    def _settle_units(self) -> None:
        """A bare number beside grams may count eggs, and "%" beside them may be of the whole or of the flour."""
        measured = {unit for unit in self.units if unit.kind in ("weight", "volume")}
        totals = self._bare_totals
        confirmed = len(measured) == 1 and not self.base and len(totals) > 2 and max(totals) - min(totals) < 1e-6
        for name in self._names:
            for row, recipe in self._sample.items():
                if name in recipe and (why := self._lack(name, recipe[name].unit, bool(measured))):
                    if confirmed and recipe[name].unit == _UNSTATED and next(iter(measured)).size == 1:
                        break
                    self._table.remarks.demand_unit(name, row, why)
                    break
        for cached in ("_sample", "units", "base"):
            self.__dict__.pop(cached, None)

    def _lack(self, name: str, unit: AmountUnit, beside_measures: bool) -> str:
        """Why a unit is not enough beside the others, if it is not."""
        if unit.kind in ("unstated", "parts") and (beside_measures or (self.base and name not in self.base)):
            return "this amount has no unit that compares with the other ingredients'."
        if unit.per and any(each.per != unit.per for each in self.units if each.kind in ("weight", "volume")):
            return f"this amount is for each {unit.per}, and those of other ingredients are not."
        if unit.kind == "share" and not unit.of and unit.size == 0.01:
            others = [recipe[each].unit for recipe in self._sample.values() for each in self.base if each in recipe]
            base_is_a_share = bool(others) and all(each.kind == "share" and not each.is_relative for each in others)
            if not base_is_a_share:
                return "beside the other ingredients' units, it is not clear what this is a share of."
        return ""

    def _settle_density(self, name: str) -> None:
        for row, recipe in self._sample.items():
            if name in recipe and recipe[name].unit.kind == "volume" and not recipe[name].unit.density:
                question = TableQuestion(
                    f"Density of {name}, in g/ml",
                    {"1": "1"},
                    "this is a volume, and other ingredients are weights. How many grams does a millilitre weigh?",
                    f'Give it in grams, or put its density in the heading, as in "{name} (ml, 1.03 g/ml)".',
                    accepts=lambda reply: 0 < (typed_number(reply) or 0) < 5,
                    example="1.03",
                )
                self._densities[name] = typed_number(self._table.ask(question, row, name)) or 1
                return

    def _density(self, name: str, unit: AmountUnit) -> float:
        return (unit.density or self._densities.get(name, 1)) if unit.kind == "volume" else 1


def _usual_total(totals: list[float]) -> float | None:
    if len(totals) < 3:
        return None
    usual = median(totals)
    return usual if usual and sum(abs(each / usual - 1) < 0.02 for each in totals) >= 0.8 * len(totals) else None
