"""The products in a table's rows: proportions however they are written, and settings in real units."""

import re
from contextlib import suppress

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.study.factors import Ingredient, ProcessVariable
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.properties import rule_weights
from mixchoice.study.rules import broken_settings
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import quoted, split_number
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.amounts import Amounts, accept_blank, amount_at, sampled_rows
from mixchoice.tables.shapes.columns import BENCHMARK, own
from mixchoice.tables.shapes.spare_columns import check_for_other_ingredients
from mixchoice.text import listing, number, percent

_EXACT = 1e-8
# A total may miss 100 % by what rounding to the digits shown explains, within these limits.
_ALWAYS_ROUNDING = 0.002
_NEVER_ROUNDING = 0.03


def product_columns(spec: Spec) -> list[Column]:
    """A column for each ingredient and process variable. That of a fixed ingredient may be left out.

    So may one other ingredient, which is then the remainder.
    """
    return [
        *(Column(each.name, required=not each.fixed, measures="amount") for each in spec.ingredients),
        *(
            Column(each.name, unit=each.unit, measures="" if each.categories else "setting")
            for each in spec.process_variables
        ),
    ]


def example_recipe(spec: Spec) -> str:
    """The cells of a recipe, for an example of a table."""
    spare = (1 - sum(each.lower for each in spec.ingredients)) / sum(
        each.upper - each.lower for each in spec.ingredients
    )
    shares = [percent(each.lower + spare * (each.upper - each.lower), 2) for each in spec.ingredients]
    settings = [each.categories[0] if each.categories else number(each.low) for each in spec.process_variables]
    return ", ".join([*shares, *settings])


class ProductReader:
    """Reads the product of each row, and keeps the distinct ones in `products`.

    One outside the study's ranges is refused if `inside`. Otherwise it is noted, because earlier data may come
    from a wider region, unless it lies so far out that it must be in other units.
    """

    def __init__(self, table: Table, spec: Spec, inside: bool) -> None:
        self.products: list[tuple[float, ...]] = []
        self._table, self._spec, self._inside = table, spec, inside
        self._columns = spec.columns
        self._by_text: dict[tuple[str, ...], int] = {}
        self._by_value: dict[tuple[float, ...], int] = {}
        self._rescaled: list[int] = []
        self._outside: list[int] = []
        self._against_rules: list[int] = []
        self._conditional = {each.name for each in spec.process_variables if each.only_with}
        self._benchmark = own(spec, BENCHMARK).name
        self._remainder = next((each for each in spec.ingredients if each.name not in table and not each.fixed), None)
        given = [each.name for each in spec.ingredients if each.name in table]
        amounts = Amounts(table, given)
        self._share_sizes = {unit.size for unit in amounts.units if unit.kind == "share"}
        self._amounts = self._settled(amounts)
        self._whole = self._whole_of(self._remainder) if self._remainder and not self._amounts else None
        if self._amounts or self._remainder:
            check_for_other_ingredients(table, given, has_remainder=not self._amounts)

    def _settled(self, amounts: Amounts) -> Amounts | None:
        """The amounts, ready to be read, or None if the table holds shares of the whole."""
        if self._remainder is None and amounts.are_shares:
            return None
        if self._remainder and self._remainder.name not in amounts.base:
            if all(unit.may_be_of_the_whole for unit in amounts.units):
                return None
            raise InputError(
                f"No column is headed {quoted(self._remainder.name)}, and amounts do not show what the rest is. Add "
                "its column.",
                ("columns", self._remainder.name),
            )
        amounts.settle()
        return amounts

    def _whole_of(self, remainder: Ingredient) -> int:
        """What the recipes add up to, 1 or 100, when one ingredient has no column."""
        table = self._table
        given = [each for each in self._spec.ingredients if each.name in table]
        inside = {1: 0, 100: 0}
        for row in sampled_rows(table):
            with suppress(InputError):
                values = [amount_at(table, row, each.name).value for each in given]
                for whole in inside:
                    shares = zip([*given, remainder], [*values, whole - sum(values)], strict=True)
                    inside[whole] += sum(each.lower - 1e-6 <= x / whole <= each.upper + 1e-6 for each, x in shares)
        # Proportions read as percentages are often within the bounds too, so those must fit clearly better.
        return 100 if 0.01 in self._share_sizes or inside[100] > 1.25 * inside[1] else 1

    @property
    def has_remainder(self) -> bool:
        return self._remainder is not None

    def constant(self, row: int) -> str | None:
        """The name of the row's benchmark or `OPT_OUT`, or None if it has a recipe. Raises `InputError`."""
        table = self._table
        text = table.text(row, self._benchmark)
        name = constant_named(self._spec, text) if text else None
        if table.missing(row, self._benchmark):
            # R writes NA beside a recipe, and a benchmark may be called that.
            return name if name and all(table.missing(row, each) for each in self._columns) else None
        if name:
            return name
        names = [quoted(each.name) for each in self._spec.benchmarks]
        cure = f"Use {listing(names, 'or')}, or add it" if names else "Add it"
        raise table.error(
            row, self._benchmark, f"{quoted(text)} is not a benchmark of this study. {cure} to the study's benchmarks."
        )

    def read(self, row: int) -> int:
        """The index of the row's product. Raises `InputError`."""
        texts = tuple([self._table.written(row, name) for name in self._columns])
        if texts not in self._by_text:
            values = self._with_unused(row, [*self._proportions(row), *self._settings(row)])
            product = tuple([round(value, PRODUCT_DECIMALS) + 0.0 for value in values])
            self._by_text[texts] = self._by_value.setdefault(product, len(self.products))
            if len(self._by_value) > len(self.products):
                self.products.append(product)
        return self._by_text[texts]

    def finish(self) -> Floats:
        """Note what was adjusted, and return the products (products, columns)."""
        table, products = self._table, np.array(self.products).reshape(-1, len(self._columns))
        for each, values in zip(self._spec.process_variables, products.T[self._spec.factors.settings], strict=True):
            if self._outside and abs(values).max() <= 1 and values.min() == -1 < each.low:
                raise table.error(
                    self._outside[0], each.name, "the settings seem to be coded, from −1 to 1. Give them in real units."
                )
        if self._remainder and not self._amounts:
            table.note(
                f"No column is headed {quoted(self._remainder.name)}, so it is taken to be the rest of each recipe."
            )
        if self._amounts:
            table.note("The ingredients are amounts, and each recipe was scaled to add up to 100 %.")
        if self._rescaled:
            table.note(f"Rounded proportions were adjusted to add up to 100 %: {table.describe(self._rescaled)}.")
        if self._outside:
            rows = sorted(set(self._outside))
            table.note(f"Outside the study's bounds or ranges, and used all the same: {table.describe(rows)}.")
        if self._against_rules:
            table.note(f"Against a rule, and used all the same: {table.describe(sorted(set(self._against_rules)))}.")
        return products

    def _proportions(self, row: int) -> list[float]:
        values, slack = self._scaled(row, self._amounts) if self._amounts else self._fractions(row)
        if self._breaks_a_rule(values, slack):
            self._against_rules.append(row)
        rounded = abs(sum(values) - 1) > _EXACT
        for index, (each, value) in enumerate(zip(self._spec.ingredients, values, strict=True)):
            nearest = 0.0 if each.optional and value < each.lower / 2 else min(max(value, each.lower), each.upper)
            if abs(nearest - value) <= slack + _EXACT:
                values[index] = nearest if self._inside or rounded else max(value, 0)
            elif self._inside or value < 0:
                raise self._table.error(
                    row,
                    each.name,
                    f"{percent(value)} is outside the study's bounds, {percent(each.lower)} to {percent(each.upper)}. "
                    "Give true proportions, not pseudocomponents, or widen the bounds.",
                )
            else:
                self._outside.append(row)
        if abs(sum(values) - 1) <= _EXACT:
            return values
        self._rescaled.append(row)
        return self._rescale(values)

    def _breaks_a_rule(self, values: list[float], slack: float) -> bool:
        present = {each.name for each, value in zip(self._spec.ingredients, values, strict=True) if value > 0}
        if not all(choice.allows(present) for choice in self._spec.choose):
            return True
        for rule in self._spec.mixture_rules.values():
            weights = rule_weights(rule, self._spec.ingredients)
            total, margin = weights @ values, (slack + _EXACT) * abs(weights).sum()
            if (rule.lower is not None and total < rule.lower - margin) or (
                rule.upper is not None and total > rule.upper + margin
            ):
                return True
        return False

    def _scaled(self, row: int, amounts: Amounts) -> tuple[list[float], float]:
        """The row's amounts as proportions. Fixed ingredients that have no column keep their share."""
        given = amounts.of(row)
        total, usual_total = sum(given.values()), amounts.usual_total
        if total <= 0 or (usual_total and abs(total / usual_total - 1) > 0.05):
            usual = f", where other recipes have {number(usual_total, 3)}" if usual_total else ""
            raise self._table.error(
                row,
                None,
                f"the ingredients add up to {number(total, 3)}{usual}. Check the amounts, and scale a batch of "
                "another size.",
            )
        share = 1 - sum(each.lower for each in self._spec.ingredients if each.name not in given)
        return [
            share * given[each.name] / total if each.name in given else each.lower for each in self._spec.ingredients
        ], 1e-4

    def _fractions(self, row: int) -> tuple[list[float], float]:
        """The row's proportions, on whichever scale makes them add up, and how far rounding may have moved each."""
        table, ingredients = self._table, self._spec.ingredients
        texts = [table.text(row, each.name) for each in ingredients]
        # An empty cell is none of that ingredient, which the total then confirms or refutes.
        empty = [each.name for each in ingredients if table.missing(row, each.name)]
        for name in empty:
            if self._remainder and name in table:
                accept_blank(table, row, name)
        cells = [(0.0, None) if each.name in empty else self._share(row, each.name) for each in ingredients]
        given = [value for value, _ in cells]
        readings = []
        for scale in [self._whole] if self._whole else [1, 100]:
            divisors = [whole or scale for _, whole in cells]
            values = [
                value / divisor if each.name in table else each.lower * each.fixed
                for each, value, divisor in zip(ingredients, given, divisors, strict=True)
            ]
            if self._remainder:
                values[ingredients.index(self._remainder)] += max(1 - sum(values), 0)
            readings.append((abs(sum(values) - 1), values, divisors))
        miss, values, divisors = min(readings)
        slack = min(0.01, *(_last_digit(text) / divisor for text, divisor in zip(texts, divisors, strict=True))) / 2
        if miss > min(max(slack * len(values), _ALWAYS_ROUNDING), _NEVER_ROUNDING) + _EXACT:
            blank = next((name for name in empty if name in table), None)
            cure = "Give proportions that add up to 1, or percentages that add up to 100"
            if self._remainder:
                cure = f"That leaves nothing for {quoted(self._remainder.name)}, which has no column. Add its column"
            if blank:
                cure += ", and fill in this cell"
            raise table.error(row, blank, f"the ingredients add up to {number(sum(given), 6)}. {cure}.")
        return values, slack

    def _share(self, row: int, name: str) -> tuple[float, float | None]:
        """The cell's number, and what it is out of if that is certain. Proportions often stand under a "%"."""
        value, unit = amount_at(self._table, row, name, (0, 100))
        in_the_cell = bool(split_number(self._table.text(row, name))[1])
        is_certain = in_the_cell or len(self._share_sizes) > 1 or unit.size < 0.01
        return value, 1 / unit.size if unit.kind == "share" and is_certain else None

    def _rescale(self, values: list[float]) -> list[float]:
        """Share out what rounding lost or added, leaving an ingredient that is on a bound where it is."""
        gap = 1 - sum(values)
        bounds = [(each.lower, each.upper) for each in self._spec.ingredients]
        movable = [
            value if low < value < high and low <= value + gap <= high else 0.0
            for value, (low, high) in zip(values, bounds, strict=True)
        ]
        shares = movable if any(movable) else values
        return [value + gap * share / sum(shares) for value, share in zip(values, shares, strict=True)]

    def _settings(self, row: int) -> list[float]:
        settings = []
        for each in self._spec.process_variables:
            if each.only_with and self._table.missing(row, each.name):
                settings.append(each.idle)
                continue
            if each.categories:
                settings.append(self._category(row, each))
                continue
            value = self._table.setting(row, each.name, (each.low, each.high))
            span = each.high - each.low
            beyond = max(each.low - value, value - each.high) / span
            if beyond > (1e-3 if self._inside else 2):
                raise self._table.error(
                    row,
                    each.name,
                    f"{number(value)} is outside the study's range, {number(each.low)} to "
                    f"{f'{number(each.high)} {each.unit}'.strip()}. Give real settings, not coded ones, "
                    "or widen the range.",
                )
            if beyond > 1e-3:
                self._outside.append(row)
            settings.append(min(max(value, each.low), each.high) if self._inside else value)
        return settings

    def _with_unused(self, row: int, values: list[float]) -> list[float]:
        """A setting may be blank only where the product does not use it, and any value there is passed over."""
        factors, real = self._spec.factors, np.array(values)
        for name, used in zip(self._columns, factors.used(real), strict=True):
            if used and name in self._conditional and self._table.missing(row, name):
                raise self._table.error(row, name, "this product uses the setting, and it is blank. Fill it in.")
        spec = self._spec
        broken = broken_settings(real[factors.settings], spec.process_variables, spec.constraints, spec.forbidden)
        if broken and row not in self._outside:
            self._against_rules.append(row)
        return list(map(float, factors.with_idle(real)))

    def _category(self, row: int, variable: ProcessVariable) -> float:
        text = self._table.text(row, variable.name)
        try:
            return variable.to_setting(
                text
                if folded(text) in map(folded, variable.categories or ())
                else self._table.label(row, variable.name)
            )
        except InputError as error:
            question = TableQuestion(
                f"{quoted(text)} under {variable.name}",
                {each: each for each in variable.categories or ()},
                f"{quoted(text)} is not a category of {variable.name}. Which does it stand for?",
                f"Use {listing(map(quoted, variable.categories or ()), 'or')}.",
            )
            if self._table.missing(row, variable.name):
                raise self._table.error(row, variable.name, str(error)) from None
            return variable.to_setting(self._table.ask(question, row, variable.name))


def constant_named(spec: Spec, text: str) -> str | None:
    """The benchmark of that name, or `OPT_OUT`."""
    names = dict.fromkeys((OPT_OUT, "opt out", "optout", "opt_out", "none", "none of these", "no choice"), OPT_OUT)
    return (names | {fold(each.name): each.name for each in spec.benchmarks}).get(fold(text))


def _last_digit(text: str) -> float:
    """The worth of the last digit shown: 0.01 for "0.25"."""
    decimals = re.search(r"[.,](\d+)", text)
    return 10.0 ** -len(decimals[1]) if decimals else 1.0
