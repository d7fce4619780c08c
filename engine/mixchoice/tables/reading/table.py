"""A sheet seen through a layout: rows of named cells, with errors that say where they are."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import islice, pairwise

from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.tables.reading.asking import Interview, TableQuestion
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.labels import as_label, filled_down, is_missing
from mixchoice.tables.reading.layout import NO_HEADER, TableLayout
from mixchoice.tables.reading.numbers import (
    DecimalMark,
    ambiguity,
    decimal_mark,
    is_ambiguous,
    is_number,
    parse_number,
    quoted,
    split_number,
)
from mixchoice.tables.reading.remarks import Remark, Remarks
from mixchoice.tables.reading.rows import RowSorter
from mixchoice.tables.reading.sheet import BareFormula, Numeral, column_letter, row_listing
from mixchoice.units import convert, known_unit

OnNote = Callable[[str], None]
Places = int | Mapping[str, int] | None
"""Where a derived row's cells came from: one column of the source, or one for each name."""

_Range = tuple[float, float]
_UNIT_HEADING = re.compile(r"(.*[\s_.-])?(units?|uom)([\s_.-].*)?")
_ERROR_VALUE = re.compile(r"#[A-Z/0]+[!?]")
_BARE_FORMULA = (
    "this formula was saved without its value. Open the file in Excel or LibreOffice, let it calculate, and save it."
)


class Table:
    """A `row` is an index into the sheet's rows, and a `name` is that of one of the `columns`.

    Whoever reads a column or a sheet that the layout does not list adds it to `read_places` or `read_sheets`. One that
    is understood and then left aside, as it answers another question, is also `passed_over`. Columns that are filled in
    from the products' names are `taken_from_study`.
    """

    def __init__(
        self,
        layout: TableLayout,
        columns: Sequence[Column],
        interview: Interview | None = None,
        on_note: OnNote | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.layout = layout
        self.interview = interview or Interview(layout.replies)
        self.note: OnNote = on_note or (lambda text: None)
        self.read_places: set[int] = set()
        self.passed_over: set[int] = set()
        self.read_sheets: set[str] = set()
        self.taken_from_study: Sequence[Column] = ()
        self.remarks = Remarks(self, columns)
        self._sheet = layout.sheet
        self._progress = progress or Progress()
        self._source: tuple[Table, Sequence[tuple[int, Places]]] | None = None
        quantities = [each.name for each in columns if each.measures in ("amount", "setting") and each.name in self]
        self._quantities = {layout.places[name]: name for name in quantities}
        self.sorter = RowSorter(layout, self._quantities)

    def derived(self, layout: TableLayout, origins: Sequence[tuple[int, Places]]) -> "Table":
        """A table made from this one, whose errors point here. Each of its rows has an origin: a row and a place."""
        table = Table(layout, (), self.interview, self.note, self._progress)
        table._source, table.remarks = (self, origins), self.remarks
        return table

    def __contains__(self, name: str) -> bool:
        return name in self.layout.places

    @property
    def used_places(self) -> set[int]:
        """The columns whose cells count, once the table has been read."""
        return {*self.layout.places.values(), *(self.read_places - self.passed_over)}

    def check(self) -> None:
        """Stop at whatever the columns that are read have that is not understood. Raises `InputError`."""
        self.remarks.check()
        self.check_formulas([*self.layout.places.values()])

    def check_formulas(self, places: Sequence[int]) -> None:
        """Raises `InputError` for a formula without a value in these columns."""
        for row in self._rows if self._sheet.name else ():
            for place in places:
                if type(self._sheet.cell(row, place)) is BareFormula:
                    raise self.error(row, self.name_of(place), _BARE_FORMULA, place)

    def rows(self) -> Iterator[int]:
        """The rows of data. Raises `InputError` if there are none."""
        return iter(self._rows)

    def keep_rows(self, rows: Sequence[int]) -> None:
        """From here on, only these are the rows of data."""
        self._rows = list(rows)

    @cached_property
    def _rows(self) -> list[int]:
        sheet = self._sheet
        if self._source:
            return list(range(1, len(sheet.rows)))
        data, others, width = [], [], self.layout.width
        for row in range(self.layout.header + 1, len(sheet.rows)):
            if row % 1024 == 0:
                self._progress.report(row / len(sheet.rows), f"Checking row {sheet.numbers[row]:,}")
            self._check_units_stay(row)
            if self.sorter.is_data(row):
                self._check_width(row, width)
                data.append(row)
            else:
                others.append(row)
        if not data:
            raise InputError("The table has headings but no rows under them. Fill it in, or choose another file.")
        if others := [row for row in others if row != self.sorter.subheading]:
            self.note(f"Left out, as headings, totals or remarks: {self.describe(others)}.")
        return data

    def _check_width(self, row: int, width: int) -> None:
        sheet, header = self._sheet, self.layout.header
        if header != NO_HEADER and sheet.delimiter and any(sheet.rows[row][width:]):
            raise self.error(
                row,
                None,
                f"it has {len(sheet.rows[row])} cells under {len(sheet.rows[header])} headings. Give every "
                "column a heading. If the numbers have decimal commas, put semicolons between the columns.",
            )

    def _check_units_stay(self, row: int) -> None:
        """Tables that were pasted one under the other may each have their own row of units."""
        first = self.sorter.subheading
        for place, name in self._quantities.items():
            cell = self._sheet.cell(row, place)
            if cell and not cell[0].isdigit() and known_unit(cell) and row != first:
                before = self.remarks.unit(name) or self.remarks.columns[name].own_unit
                if known_unit(cell) != known_unit(before):
                    raise self.error(row, name, f"the unit changes here, to {quoted(cell)}. Keep to one in a column.")

    @cached_property
    def captions(self) -> list[Remark]:
        """The titles above the headings, and the lines of words at the foot."""
        rows, header = self._sheet.rows, self.layout.header
        foot = [row for row in range(max(header + 1, len(rows) - 10), len(rows)) if not self.sorter.is_data(row)]
        return [Remark(fold(" ".join(rows[row])[:500]), row, 0) for row in (*range(header), *foot)]

    def text(self, row: int, name: str) -> str:
        """The cell's text, which is empty if the table has no such column."""
        place = self.layout.places.get(name)
        return "" if place is None else self._sheet.cell(row, place)

    def written(self, row: int, name: str) -> str:
        """The cell with any unit of its own, so that cells which are written alike mean the same."""
        text = self.text(row, name)
        return f"{text} {text.words if isinstance(text, Numeral) else ''} {self._unit_beside(row, name)}"

    def cells(self, row: int) -> dict[str, str]:
        """The row's cells by column name."""
        return {name: self._sheet.cell(row, place) for name, place in self.layout.places.items()}

    def name_of(self, place: int) -> str:
        """What messages call a column of the sheet."""
        names = (name for name, each in self.layout.places.items() if each == place)
        return next(names, self.layout.heading(place) or "no heading")

    def missing(self, row: int, name: str) -> bool:
        """Whether the cell is empty, or holds a mark such as "NA"."""
        return is_missing(self.text(row, name))

    def number(self, row: int, name: str, unit: str = "", usual: _Range | None = None) -> float:
        """The cell's number, which `unit` may follow. Its `usual` range can settle "1,250". Raises `InputError`."""
        text = self.text(row, name)
        if isinstance(text, Numeral) and text.words and name in self.remarks.columns:
            self.remarks.check_words(name, self._remark(row, name, text.words))
        return self._parse(row, name, text, unit, usual)

    def number_within(self, row: int, name: str, part: str) -> float:
        """The number that is this `part` of the cell. Raises `InputError`."""
        return self._parse(row, name, part, "", None)

    def quantity(self, row: int, name: str, usual: _Range | None = None) -> tuple[float, str]:
        """An amount or a setting as it is written, and its unit: the cell's own, or else its column's.

        The unit is one that `Remarks` has understood, and is empty if none is stated. Raises `InputError`.
        """
        digits, words = split_number(self.text(row, name))
        words = words or self._unit_beside(row, name)
        unit = self.remarks.unit_in_cell(name, self._remark(row, name, words)) if words else self.remarks.unit(name)
        if usual and unit and (own := self.remarks.columns[name].own_unit):
            usual = (convert(usual[0], own, unit) or 0.0, convert(usual[1], own, unit) or 0.0)
        return self._parse(row, name, digits, "", usual), unit

    def setting(self, row: int, name: str, usual: _Range | None = None) -> float:
        """A setting or a measurement, in the unit of its `Column`. Raises `InputError`."""
        value, unit = self.quantity(row, name, usual)
        converted = convert(value, unit, self.remarks.columns[name].own_unit)
        assert converted is not None
        return converted

    def whole(self, row: int, name: str) -> int:
        """The cell's whole number, which may follow a word, as in "R01" or "Set 3". Raises `InputError`."""
        text = self.text(row, name)
        if text.isdecimal() and len(text) < 16:
            return int(text)
        if numbered := re.fullmatch(r"(?:[^\W\d]+[\s.#_-]*|#)(\d{1,9})", text):
            return int(numbered[1])
        if (text and not is_number(text)) or (value := self.number(row, name)) % 1:
            raise self.error(row, name, f"{quoted(text)} is not a whole number. Type one such as 12.")
        return int(value)

    def label(self, row: int, name: str) -> str:
        return as_label(self.text(row, name))

    def labels_down(self, name: str) -> dict[int, str]:
        """Each row's label, where an empty cell repeats the one above, as under a merged cell.

        In a column that is otherwise written out, such a cell is asked about, unless the same stands above and below.
        """
        labels = {row: self.label(row, name) for row in self._rows}
        for row, label in labels.items():
            if _ERROR_VALUE.fullmatch(label):
                raise self.error(row, name, f"{quoted(label)} is a spreadsheet's error. Correct the formula.")
        above = dict(zip(labels, filled_down(labels.values()), strict=True))
        below = dict(zip(reversed(labels), filled_down(reversed(labels.values())), strict=True))
        written = list({self._origin(row, name)[0]: label for row, label in labels.items()}.values())
        repeats = sum(bool(one) and one == other for one, other in pairwise(written))
        if written.count("") >= max(repeats, len(written) / 5):
            return above
        if unclear := [row for row in labels if above[row] and above[row] != below[row]]:
            question = TableQuestion(
                f"An empty {name}",
                {"above": "The same as in the row above"},
                f"this is empty, where the other rows say which {name} they belong to. Is it the same as above?",
                "Fill it in.",
            )
            self.ask(question, unclear[0], name)
        return above

    def ask(self, question: TableQuestion, row: int, name: str | None, place: int | None = None) -> str:
        """The reply to a question about a cell. Raises `Unanswered`, which names the row and column."""
        return self.interview.ask(question, partial(self.error, row, name, place=place))

    def error(self, row: int, name: str | None, message: str, place: int | None = None) -> InputError:
        """An error that names the row and column. Its field is the row's index, the column's place and the sheet."""
        if self._source:
            row, place = self._origin(row, name)
            return self._source[0].error(row, name, message, place)
        sheet, where = self._sheet, f"Row {self._sheet.numbers[row]}"
        if sheet.name:
            where = f"Sheet {quoted(sheet.names[row] if sheet.names else sheet.name)}, {where.lower()}"
        if name is None or (place := self.layout.places.get(name, place)) is None:
            return InputError(f"{where}: {message}", ("cells", sheet.name, row))
        if type(sheet.cell(row, place)) is BareFormula:
            message = _BARE_FORMULA
        elif not message.startswith("MixChoice"):
            message = message[0].lower() + message[1:]
        return InputError(
            f"{where}, column {column_letter(place)} ({name}): {message}", ("cells", sheet.name, row, place)
        )

    def describe(self, rows: Sequence[int]) -> str:
        """The rows in words, such as "rows 4, 9 and 12"."""
        if self._source:
            return self._source[0].describe(list(dict.fromkeys(self._source[1][row][0] for row in rows)))
        numbers, names = self._sheet.numbers, self._sheet.names
        return row_listing([f"{numbers[row]} of {quoted(names[row])}" if names else numbers[row] for row in rows])

    def _origin(self, row: int, name: str | None) -> tuple[int, int | None]:
        """The row and place in the file's own table."""
        if not self._source:
            return row, self.layout.places.get(name or "")
        row, places = self._source[1][row]
        return row, places.get(name or "") if isinstance(places, Mapping) else places

    def _remark(self, row: int, name: str, words: str) -> Remark:
        row, place = self._origin(row, name)
        return Remark(fold(words), row, place or 0)

    def _unit_beside(self, row: int, name: str) -> str:
        """A number's unit may have a column of its own, on its right."""
        place = self._unit_places.get(name)
        return "" if place is None or is_missing(text := self._sheet.cell(row, place)) else text

    @cached_property
    def _unit_places(self) -> dict[str, int]:
        layout, found = self.layout, {}
        for place in layout.unused:
            if place - 1 in self._quantities and _UNIT_HEADING.fullmatch(heading := fold(layout.heading(place))):
                found[place] = heading
        self.read_places.update(found)
        places = {self._quantities[place - 1]: place for place in found}
        amounts = [name for name in self._quantities.values() if self.remarks.columns[name].measures == "amount"]
        own = [name for name in amounts if name in places]
        if len(own) == 1 and fold(own[0]) not in found[places[own[0]]]:
            # One column of units, which names no ingredient, is for them all.
            places |= dict.fromkeys(amounts, places[own[0]])
        return places

    def _parse(self, row: int, name: str, text: str, unit: str, usual: _Range | None) -> float:
        try:
            if type(text) is Numeral or not is_ambiguous(text, unit):
                return parse_number(text, ".", unit)
            readings = (parse_number(text, ".", unit), parse_number(text, ",", unit))
            fitting = [value for value in readings if usual and usual[0] <= value <= usual[1]]
            if len(fitting) == 1 and (abs(fitting[0]) < 1000 or not self._marks):
                return fitting[0]
            return parse_number(text, self._decimal(text), unit)
        except InputError as error:
            raise self.error(row, name, str(error)) from None

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        """The decimal marks of the numbers that leave no doubt of theirs."""
        cells = (cell for row in self._sheet.rows[self.layout.header + 1 :] for cell in row if type(cell) is str)
        return {mark for cell in islice(cells, 50_000) if (mark := decimal_mark(cell))}

    def _decimal(self, text: str) -> DecimalMark:
        """The decimal mark for an ambiguous number: that of the others, or else the one that suits the delimiter."""
        delimiter = self._sheet.delimiter
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if not self._marks and delimiter == ";" and "," in text:
            return ","
        if (not self._marks and delimiter == ",") or ("," not in text and delimiter in ("\t", "")):
            return "."
        raise ambiguity(text)
