"""The sheet that a developer keeps of a recipe: a row for each ingredient, with its amount, range, price and contents.

A cell that cannot be read is handed on as it stands, and whatever is passed over is told in the notes.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from mixchoice.errors import InputError
from mixchoice.tables.reading.amount_units import AmountUnit
from mixchoice.tables.reading.headings import fold
from mixchoice.tables.reading.numbers import DecimalMark, decimal_mark, is_number, parse_number, quoted, split_number
from mixchoice.tables.reading.sheet import Numeral, Sheet, column_letter
from mixchoice.tables.shapes.costing_headings import CURRENCY, Heading, Holds, grams_priced, heading_of, unit_of
from mixchoice.tables.shapes.costing_layout import MOST_COLUMNS, MOST_ROWS, Layout, bare_number, has_number, layout_of
from mixchoice.text import counted, listing

AmountsIn = Literal["percent", "grams", "flour"]
Cell = float | str
"""A number, or else the cell's text, which is "" for a blank."""

_BLANK = re.compile(r"[-–—]*|n/?a|none")
_TOTAL = re.compile(r"(?:sub[- ]?|grand )?(?:totals?|sum|summe|gesamt|totaal|totale)\b.*|.*\btotal:?")
_GRAND_TOTAL = re.compile(r"(?:grand |batch |recipe )?\w+(?: (?:batch|weight|dough|mix|recipe|cost))*\W*")
_FLOUR = re.compile(r"flour|mehl|farine|harina|semolina|wholemeal", re.IGNORECASE)
_RANGE = re.compile(r"\s*(?:[-–—]|\bto\b|\.\.+|…)\s*")


@dataclass
class Costing:
    """Each list has an entry for each ingredient, and is empty if the sheet has no such column.

    Amounts are in the `unit`, if that is known, and prices are for a kilogram.
    """

    names: list[str] = field(default_factory=list)
    today: list[Cell] = field(default_factory=list)
    least: list[Cell] = field(default_factory=list)
    most: list[Cell] = field(default_factory=list)
    prices: list[Cell] = field(default_factory=list)
    contents: dict[str, list[Cell]] = field(default_factory=dict)
    unit: AmountsIn | None = None
    currency: str = ""
    notes: list[str] = field(default_factory=list)


def is_flour(name: str) -> bool:
    return _FLOUR.search(name) is not None


def read_costing(sheets: Sequence[Sheet], decimal: DecimalMark | None = None) -> Costing | None:
    """The recipe in the sheet that looks most like one, or None if none has known headings. Raises `InputError`.

    `decimal` settles a number such as 1,250 where no other cell does.
    """
    best = max(map(layout_of, sheets), key=lambda each: each.score)
    if not best.score:
        return None
    costing = _Reader(best, decimal).read()
    if others := [quoted(each.name) for each in sheets if each.name != best.sheet.name]:
        costing.notes.append(f"The sheet {quoted(best.sheet.name)} was read, and not {listing(others, 'or')}.")
    return costing


class _Reader:
    def __init__(self, layout: Layout, decimal: DecimalMark | None) -> None:
        self._layout, self._found = layout, Costing(notes=list(layout.sheet.notes))
        width = min(max(map(len, (layout.headings, *layout.rows))), MOST_COLUMNS)
        self._texts = [*layout.headings, *[""] * width][:width]
        self._headings: list[Heading] = [heading_of(each) for each in self._texts]
        self._rows = [[*row, *[""] * width][:width] for row in layout.rows]
        self._totals: list[list[str]] = []
        self._used: set[int] = set()
        marks = Counter(decimal_mark(bare_number(cell)[0]) for row in self._rows for cell in row if type(cell) is str)
        self._decimal = max((mark for mark in marks if mark), key=marks.__getitem__, default=decimal)

    def read(self) -> Costing:
        if len(self._layout.rows) >= MOST_ROWS:
            raise InputError(f"The table has over {MOST_ROWS} rows, too many for one recipe. Copy only its rows.")
        self._read_names()
        self._read_amounts()
        self._read_prices()
        for column in self._columns("content"):
            if self._headings[column].words not in self._found.contents:
                self._found.contents[self._headings[column].words] = [
                    self._content(each) for each in self._take(column)
                ]
        unused = [
            quoted(text) if text else f"column {column_letter(column)}"
            for column, text in enumerate(self._texts)
            if column not in self._used and any(self._cells(column))
        ]
        if unused:
            self._found.notes.append(f"Columns not used: {listing(unused)}.")
        return self._found

    def _columns(self, holds: Holds) -> list[int]:
        return [column for column, each in enumerate(self._headings) if each.holds == holds]

    def _cells(self, column: int) -> list[str]:
        return ["" if _BLANK.fullmatch(row[column].casefold()) else row[column] for row in self._rows]

    def _take(self, column: int) -> list[str]:
        self._used.add(column)
        return self._cells(column)

    def _number(self, text: str) -> float | None:
        try:
            return parse_number(text, "." if isinstance(text, Numeral) else self._decimal)
        except InputError:
            return None

    def _read_names(self) -> None:
        def words_in(column: int) -> int:
            """Codes have digits, and count for little."""
            return len({each for each in self._cells(column) if each and not re.search(r"\d\d\d|^\d+$", each)})

        worded = [each for each in self._columns("other") if not any(map(has_number, self._cells(each)))]
        options = [each for each in self._columns("name") or worded if words_in(each)]
        if options:
            column = max(options, key=words_in)
            self._keep_ingredients(column)
            self._found.names = self._take(column)

    def _keep_ingredients(self, column: int) -> None:
        """Pass over totals, the titles of sections, and whatever follows the grand total."""
        totals = [index for index, row in enumerate(self._rows) if _TOTAL.fullmatch(fold(row[column]))]
        grand = [index for index in totals if _GRAND_TOTAL.fullmatch(fold(self._rows[index][column]))]
        grand = [index for index in grand if not fold(self._rows[index][column]).startswith("sub")]
        has_numbers = [any(map(has_number, row[:column] + row[column + 1 :])) for row in self._rows]
        kept, passed = [], []
        for index, row in enumerate(self._rows):
            is_title = any(has_numbers) and not has_numbers[index] and sum(map(bool, row)) == 1
            if index in totals or not row[column] or is_title or (grand and index > grand[-1]):
                passed.append(quoted(row[column]) if row[column] else "a row with no name")
                self._totals += [row] if index in totals or not row[column] else []
            else:
                kept.append(row)
        self._rows = kept
        if self._layout.top:
            passed.insert(0, f"{counted(self._layout.top, 'row')} above the headings")
        if passed:
            self._found.notes.append(f"Not taken as ingredients: {listing(passed)}.")

    def _amounts(self, column: int, cells: Sequence[str]) -> tuple[list[Cell], AmountUnit]:
        """Weights in grams and shares in per cent, with their kind. A volume is no amount, and stays text."""
        beside = self._take(units[0]) if (units := self._columns("unit")) else [""] * len(cells)
        of_column = unit_of(self._headings[column].words) or AmountUnit("unstated")
        kind, amounts = of_column, list[Cell]()
        for cell, unit_cell in zip(cells, beside, strict=True):
            text, words = split_number(cell)
            words = words or (unit_cell if of_column.kind == "unstated" else "")
            unit, value = unit_of(words) if words else of_column, self._number(text)
            if unit is not None and kind.kind == "unstated" and unit.kind != "volume":
                kind = unit
            if value is not None and unit is not None and unit.kind == "volume" and unit.density:
                amounts.append(value * unit.size * unit.density)
            elif value is None or unit is None or unit.kind == "volume" or unit.kind not in (kind.kind, "unstated"):
                amounts.append(cell if value is None else f"{text} {words or self._headings[column].words}")
            else:
                amounts.append(value * unit.size * (100 if unit.kind == "share" else 1))
        return amounts, kind

    def _read_amounts(self) -> None:
        found, of_bounds = self._found, self._read_bounds()
        options = {column: self._amounts(column, self._cells(column)) for column in self._columns("today")}
        if not options:
            return

        def fit(column: int) -> tuple[bool, int, bool]:
            """Of today's amounts in several units, the bounds go with one. Failing that, weights are the most exact."""
            amounts, unit = options[column]
            rows = zip(found.least, amounts, found.most, strict=False)
            within = sum(low <= own <= high for low, own, high in (map(_or_zero, row) for row in rows))
            return _total(amounts) > 0, within, unit.kind == "weight"

        column = max(options, key=fit)
        self._used.add(column)
        found.today, unit = options[column]
        if "unstated" not in (unit.kind, of_bounds.kind) and of_bounds.kind != unit.kind:
            unit = self._match_units(unit, of_bounds)
        elif unit.kind == "unstated" or of_bounds.is_relative:
            unit = of_bounds
        found.unit = self._unit(unit)

    def _read_bounds(self) -> AmountUnit:
        found, unit = self._found, AmountUnit("unstated")
        for column in self._columns("range")[:1]:
            ends = [[*_RANGE.split(cell, 1), cell][:2] for cell in self._take(column)]
            found.most, unit = self._amounts(column, [high for _, high in ends])
            lows = [f"{low} {split_number(high)[1]}".strip() if is_number(low) else low for low, high in ends]
            found.least = self._amounts(column, lows)[0]
        for column in self._columns("least")[:1]:
            found.least, unit = self._amounts(column, self._take(column))
        for column in self._columns("most")[:1]:
            found.most, unit = self._amounts(column, self._take(column))
        return unit

    def _match_units(self, of_today: AmountUnit, of_bounds: AmountUnit) -> AmountUnit:
        """Put today's amounts into the unit of bounds that are shares, as those are the round numbers."""
        found = self._found
        base = self._flour() if of_bounds.is_relative else _total(found.today)
        if of_bounds.kind != "share" or not base or any(isinstance(each, str) and each for each in found.today):
            found.notes.append("Today's amounts and the ranges are in different units. Check the ranges.")
            return of_today
        found.today = [each and 100 * float(each) / base for each in found.today]
        return of_bounds

    def _flour(self) -> float:
        pairs = zip(self._found.names, self._found.today, strict=False)
        return _total([amount for name, amount in pairs if is_flour(name)])

    def _unit(self, unit: AmountUnit) -> AmountsIn:
        total = _total(self._found.today)
        if unit.is_relative or (unit.kind != "weight" and total > 102 and abs(self._flour() - 100) < 0.1):
            return "flour"
        if unit.kind == "share":
            return "grams" if abs(total - 1) < 0.01 else "percent"
        return "percent" if unit.kind == "unstated" and abs(total - 100) < 1e-6 else "grams"

    def _read_prices(self) -> None:
        columns = [each for each in self._columns("price") if not self._is_added_up(each)]
        if not columns:
            return
        column = max(
            columns, key=lambda each: (bool(grams_priced(self._texts[each])), "price" in fold(self._texts[each]))
        )
        heading, cells = self._texts[column], self._cells(column)
        sizes: Sequence[Cell] = [grams_priced(heading) or 1000.0] * len(cells)
        if not grams_priced(heading) and (packs := self._columns("pack")):
            sizes, unit = self._amounts(packs[0], self._cells(packs[0]))
            if unit.kind != "weight":
                return
            self._used.add(packs[0])
        elif not grams_priced(heading) and not any(map(grams_priced, cells)):
            self._found.notes.append(f"{quoted(heading)} was taken as the price of a kilogram.")
        self._used.add(column)
        self._found.prices = [self._price(cell, size) for cell, size in zip(cells, sizes, strict=True)]
        shown = " ".join([heading, *cells, *(each.words for each in cells if isinstance(each, Numeral))])
        if currency := CURRENCY.search(shown):
            self._found.currency = currency[0]

    def _is_added_up(self, column: int) -> bool:
        """Whether a column has what each ingredient costs in the batch. Nobody adds up prices."""
        return not grams_priced(self._texts[column]) and any(has_number(row[column]) for row in self._totals)

    def _price(self, cell: str, grams: Cell) -> Cell:
        text, per = re.split(r"(?=/|\bper\b)|$", cell, maxsplit=1) if type(cell) is str else (cell, "")
        text, words = bare_number(text)
        value, size = self._number(text), grams_priced(per) if per else grams
        if value is None or not size or isinstance(size, str) or (words and not isinstance(cell, Numeral)):
            return cell if value is None or per or words else f"{cell} a pack"
        return value * 1000 / size

    def _content(self, cell: str) -> Cell:
        text, words = split_number(cell)
        value = self._number(text)
        return value if value is not None and words in ("", "%", "g") else cell


def _or_zero(cell: Cell) -> float:
    return 0.0 if isinstance(cell, str) else cell


def _total(cells: Sequence[Cell]) -> float:
    return sum(map(_or_zero, cells))
