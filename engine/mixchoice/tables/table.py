"""A sheet seen through a layout: rows of named cells, with errors that say where they are."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Generic, TypeVar

from mixchoice.errors import InputError
from mixchoice.files import PathLike, read_bytes
from mixchoice.progress import Progress
from mixchoice.tables.headings import Column, fold, known_unit
from mixchoice.tables.layout import NO_HEADER, TableLayout, find_layout
from mixchoice.tables.numbers import DecimalMark, ambiguity, decimal_mark, is_ambiguous, is_number, parse_number, quoted
from mixchoice.tables.reader import parse_sheets
from mixchoice.tables.sheet import Numeral, Sheet, column_letter
from mixchoice.text import counted, listing

T = TypeVar("T")
OnNote = Callable[[str], None]

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "-", "–", "—", "."}
_COMMENT = re.compile(r"# \D|```")
_SUMMARIES = {"total", "totals", "grand total", "subtotal", "sum", "mean", "average"}


class Table:
    """A `row` is an index into the sheet's rows, and a `name` is that of a `Column`."""

    def __init__(self, layout: TableLayout, progress: Progress, on_note: OnNote | None) -> None:
        self.layout = layout
        self.note: OnNote = on_note or (lambda text: None)
        self._sheet = layout.sheet
        self._progress = progress

    def __contains__(self, name: str) -> bool:
        return name in self.layout.places

    def rows(self) -> Iterator[int]:
        """The rows of data. Raises `InputError` if there are none."""
        sheet, header = self._sheet, self.layout.header
        rows = range(header + 1, len(sheet.rows))
        remarks = []
        for row in rows:
            if row % 1024 == 0:
                self._progress.report(row / len(sheet.rows), f"Checking row {sheet.numbers[row]:,}")
            if self._is_remark(row):
                remarks.append(row)
                continue
            if header != NO_HEADER and sheet.delimiter and any(sheet.rows[row][len(sheet.rows[header]) :]):
                raise self.error(
                    row,
                    None,
                    f"it has {len(sheet.rows[row])} cells under {len(sheet.rows[header])} headings. Give every "
                    "column a heading. If the numbers have decimal commas, put semicolons between the columns.",
                )
            yield row
        if len(remarks) == len(rows):
            raise InputError("The table has headings but no rows under them. Fill it in, or choose another file.")
        if remarks:
            self.note(f"Left out, as headings, totals or remarks: {self.describe(remarks)}.")

    def text(self, row: int, name: str) -> str:
        """The cell's text, which is empty if the table has no such column."""
        place = self.layout.places.get(name)
        return "" if place is None else self._sheet.cell(row, place)

    def missing(self, row: int, name: str) -> bool:
        """Whether the cell is empty, or holds a mark such as "NA"."""
        return self.text(row, name).lower() in _MISSING

    def number(self, row: int, name: str, unit: str = "", usual: tuple[float, float] | None = None) -> float:
        """The cell's number, which `unit` may follow. Its `usual` range can settle "1,250". Raises `InputError`."""
        text = self.text(row, name)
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

    def whole(self, row: int, name: str) -> int:
        """The cell's whole number. Raises `InputError`."""
        text = self.text(row, name)
        if text.isdecimal() and len(text) < 16:
            return int(text)
        if (text and not is_number(text)) or (value := self.number(row, name)) % 1:
            raise self.error(row, name, f"{quoted(text)} is not a whole number. Type one such as 12.")
        return int(value)

    def label(self, row: int, name: str) -> str:
        """The cell as the name of something, such that "7", "07" and "7.0" are the same. Empty if missing."""
        text = self.text(row, name)
        if self.missing(row, name):
            return ""
        whole, _, decimals = text.removeprefix("'").replace(",", ".").partition(".")
        if whole.isdecimal() and len(whole) < 16 and decimals in ("", "0", "00"):
            return str(int(whole))
        return unicodedata.normalize("NFC", " ".join(text.split()))

    def error(self, row: int, name: str | None, message: str) -> InputError:
        """An error that names the row and column. Its field is the row's index and the column's place."""
        where = f"Row {self._sheet.numbers[row]}"
        if self._sheet.name:
            where = f"Sheet {quoted(self._sheet.name)}, {where.lower()}"
        if name is None or name not in self:
            return InputError(f"{where}: {message}", ("cells", row))
        place = self.layout.places[name]
        message = message[0].lower() + message[1:]
        return InputError(f"{where}, column {column_letter(place)} ({name}): {message}", ("cells", row, place))

    def describe(self, rows: Sequence[int]) -> str:
        """The rows in words, such as "rows 4, 9 and 12"."""
        shown = [str(self._sheet.numbers[row]) for row in rows[:5]]
        more = [counted(len(rows) - 5, "other")] if len(rows) > 5 else []
        return f"row{'s' if len(rows) > 1 else ''} {listing(shown + more)}"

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

    def _is_remark(self, row: int) -> bool:
        """Whether the row is a comment, a total, a repeat of the headings, the units, or a note under the table."""
        sheet, header = self._sheet, self.layout.header
        filled = [cell for cell in sheet.rows[row] if cell]
        first = filled[0]
        if first[0].isdigit() and len(filled) > 1:
            return False
        if _COMMENT.match(first) or first.lower().rstrip(" :") in _SUMMARIES:
            return True
        if any(is_number(cell, "%") for cell in filled):
            return False
        if header != NO_HEADER and list(map(fold, filled)) == [fold(cell) for cell in sheet.rows[header] if cell]:
            return True
        if row == header + 1 and any(known_unit(cell) or cell[0] + cell[-1] in ("()", "[]", "--") for cell in filled):
            return True
        # A line of words after the last row of data, even if its commas have split it.
        return " " in first and all(
            sum(map(bool, cells)) < len(self.layout.places) and not any(map(is_number, cells))
            for cells in sheet.rows[row : row + 20]
        )


@dataclass(frozen=True)
class TableKind(Generic[T]):
    """One kind of table: what it is called, its columns, and how its rows become a value.

    `summarise` puts that value into a few words. `complete` adds to a layout the columns that are known by
    their content. Reading raises `InputError`, and `on_note` hears of anything left out or adjusted.
    """

    noun: str
    columns: Sequence[Column]
    convert: Callable[[Table], T]
    summarise: Callable[[T], str]
    complete: Callable[[TableLayout], TableLayout] | None = None

    def read(self, path: PathLike, on_note: OnNote | None = None, progress: Progress | None = None) -> T:
        """The value in a CSV, TSV or xlsx file."""
        content = read_bytes(path)
        try:
            return self.parse(content, on_note, progress)
        except InputError as error:
            raise InputError(f"{Path(path).name}: {error}", error.field) from None

    def parse(self, content: bytes | str, on_note: OnNote | None = None, progress: Progress | None = None) -> T:
        """The value in a file's content or in pasted text."""
        return self.from_layout(self.layout(self.sheets(content, progress)), on_note, progress)

    def sheets(self, content: bytes | str, progress: Progress | None = None) -> list[Sheet]:
        """The content's sheets, decoded so that the columns' names come out right."""
        words = [word for column in self.columns for word in (column.name, column.unit, *column.aliases)]
        return parse_sheets(content, words, progress)

    def layout(self, sheets: Sequence[Sheet]) -> TableLayout:
        """The likeliest place of this table among the sheets. It may lack columns."""
        layout = find_layout(sheets, self.columns, self.noun)
        return self.complete(layout) if self.complete else layout

    def from_layout(self, layout: TableLayout, on_note: OnNote | None = None, progress: Progress | None = None) -> T:
        """The value in a layout, which may have been made by hand."""
        if missing := [column.name for column in self.columns if column.required and column.name not in layout.places]:
            raise InputError(_lacking(layout, missing), ("columns", *missing))
        owners: dict[int, str] = {}
        for name, place in layout.places.items():
            if (other := owners.setdefault(place, name)) != name:
                raise InputError(
                    f"Column {column_letter(place)} is chosen for both {quoted(other)} and {quoted(name)}. Change one.",
                    ("places",),
                )
        if layout.doubt:
            raise InputError(layout.doubt)
        return self.convert(Table(layout, progress or Progress(), on_note))


def _lacking(layout: TableLayout, missing: list[str]) -> str:
    def few(names: list[str], conjunction: str = "and") -> str:
        more = [counted(len(names) - 8, "other")] if len(names) > 8 else []
        return listing([*map(quoted, names[:8]), *more], conjunction)

    lacks = f"No column is headed {few(missing, 'or')}."
    if layout.header == NO_HEADER:
        return f"{lacks} Put a row of headings above the table, or match the columns by hand in the app."
    if not (spare := layout.unused_headings()):
        return f"{lacks} Add what is missing to the table."
    return (
        f"{lacks} Row {layout.sheet.numbers[layout.header]} has {few(spare)}, not recognised. "
        "Correct the headings, or match the columns by hand in the app."
    )
