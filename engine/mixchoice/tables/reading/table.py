"""A sheet seen through a layout: rows of named cells, with errors that say where they are."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.tables.reading.headings import fold, split_unit
from mixchoice.tables.reading.layout import NO_HEADER, TableLayout
from mixchoice.tables.reading.numbers import (
    DecimalMark,
    ambiguity,
    decimal_mark,
    is_ambiguous,
    is_number,
    parse_number,
    quoted,
)
from mixchoice.tables.reading.sheet import Numeral, column_letter
from mixchoice.text import counted, listing
from mixchoice.units import known_unit

OnNote = Callable[[str], None]
Places = int | Mapping[str, int] | None
"""Where a derived row's cells came from: one column of the source, or one for each name."""

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "-", "–", "—", "."}
_COMMENT = re.compile(r"# \D|```")
_LIKE_A_QUESTION = re.compile(r"[?{]|.{26}|(?i:response)$")
_SUMMARY = re.compile(
    r"(grand |sub|overall )?(totals?|sum|summe|mean|means|average|averages|avg|mittelwert|moyenne|median|overall|all|"
    r"s\.?d|std|st\.? ?dev|std\.? dev|standard deviation|variance|minimum|maximum|min|max|count)[ .:]*(\(.*\))?",
    re.IGNORECASE,
)


class Table:
    """A `row` is an index into the sheet's rows, and a `name` is that of a `Column`.

    Whoever reads a column or a sheet that the layout does not list adds it to `read_places` or `read_sheets`.
    """

    def __init__(self, layout: TableLayout, progress: Progress, on_note: OnNote | None) -> None:
        self.layout = layout
        self.note: OnNote = on_note or (lambda text: None)
        self._sheet = layout.sheet
        self._progress = progress
        self.read_places: set[int] = set()
        self.read_sheets: set[str] = set()
        self._source: tuple[Table, Sequence[tuple[int, Places]]] | None = None

    def derived(self, layout: TableLayout, origins: Sequence[tuple[int, Places]]) -> "Table":
        """A table made from this one, whose errors point here. Each of its rows has an origin: a row and a place."""
        table = Table(layout, self._progress, self.note)
        table._source = self, origins
        return table

    def __contains__(self, name: str) -> bool:
        return name in self.layout.places

    def rows(self) -> Iterator[int]:
        """The rows of data. Raises `InputError` if there are none."""
        return iter(self._rows)

    @cached_property
    def _rows(self) -> list[int]:
        return list(range(1, len(self._sheet.rows)) if self._source else self._data_rows())

    def _data_rows(self) -> Iterator[int]:
        sheet, header = self._sheet, self.layout.header
        rows = range(header + 1, len(sheet.rows))
        remarks, width = [], self.layout.width
        for row in rows:
            if row % 1024 == 0:
                self._progress.report(row / len(sheet.rows), f"Checking row {sheet.numbers[row]:,}")
            if self._is_remark(row):
                remarks.append(row)
                continue
            if header != NO_HEADER and sheet.delimiter and any(sheet.rows[row][width:]):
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

    def cells(self, row: int) -> dict[str, str]:
        """The row's cells by column name."""
        return {name: self._sheet.cell(row, place) for name, place in self.layout.places.items()}

    def name_of(self, place: int) -> str:
        """What messages call a column of the sheet."""
        names = (name for name, each in self.layout.places.items() if each == place)
        return next(names, self.layout.heading(place) or "no heading")

    def unit(self, name: str) -> str:
        """The unit in a column's heading, or else in the row under it."""
        if self._source:
            return self._source[0].unit(name)
        if (place := self.layout.places.get(name)) is None:
            return ""
        heading, below = self.layout.heading(place), self._sheet.cell(self.layout.header + 1, place)
        return ("" if fold(heading) == fold(name) else split_unit(heading)[1]) or (below if known_unit(below) else "")

    def missing(self, row: int, name: str) -> bool:
        """Whether the cell is empty, or holds a mark such as "NA"."""
        return is_missing(self.text(row, name))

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

    def error(self, row: int, name: str | None, message: str, place: int | None = None) -> InputError:
        """An error that names the row and column. Its field is the row's index and the column's place."""
        if self._source:
            source, (row, places) = self._source[0], self._source[1][row]
            return source.error(row, name, message, places.get(name or "") if isinstance(places, Mapping) else places)
        sheet, where = self._sheet, f"Row {self._sheet.numbers[row]}"
        if sheet.name:
            where = f"Sheet {quoted(sheet.names[row] if sheet.names else sheet.name)}, {where.lower()}"
        if name is None or (place := self.layout.places.get(name, place)) is None:
            return InputError(f"{where}: {message}", ("cells", row))
        message = message[0].lower() + message[1:]
        return InputError(f"{where}, column {column_letter(place)} ({name}): {message}", ("cells", row, place))

    def describe(self, rows: Sequence[int]) -> str:
        """The rows in words, such as "rows 4, 9 and 12"."""
        if self._source:
            return self._source[0].describe(list(dict.fromkeys(self._source[1][row][0] for row in rows)))
        names = self._sheet.names
        shown = [f"{self._sheet.numbers[row]}{f' of {quoted(names[row])}' if names else ''}" for row in rows[:5]]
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
        filled = [cell for cell in sheet.rows[row][: -1 if sheet.names else None] if cell] or ["```"]
        first = filled[0]
        if first[0].isdigit() and len(filled) > 1:
            return False
        if _COMMENT.match(first) or (is_summary(first) and not self._is_a_name(row, first)):
            return True
        if any(is_number(cell, "%") for cell in filled):
            return False
        if header != NO_HEADER and list(map(fold, filled)) == [fold(cell) for cell in sheet.rows[header] if cell]:
            return True
        if row == header + 1 and any(known_unit(cell) or cell[0] + cell[-1] in ("()", "[]", "--") for cell in filled):
            return True
        if header != NO_HEADER and row <= header + 2 and self._is_further_heading(row):
            return True
        # A line of words after the last row of data, even if its commas have split it.
        return (" " in first or len(filled) == 1) and all(
            sum(map(bool, cells)) - bool(sheet.names) < max(len(self.layout.places), 2)
            and not any(map(is_number, cells))
            for index, cells in enumerate(sheet.rows[row : row + 20], row)
            if not sheet.names or sheet.names[index] == sheet.names[row]
        )

    def _is_a_name(self, row: int, text: str) -> bool:
        """A taster may be called Max. A summary's label stands once, or on rows that lack what the others have."""
        cells, nearby = self._sheet.rows[row], self._sheet.rows[max(row - 1, 0) : row + 2]
        place = cells.index(text)
        whole = all(self._sheet.cell(row, each) for each in self.layout.places.values() if each < 3)
        return whole and (
            text.title() in ("Max", "Min") or sum(each[place : place + 1] == (text,) for each in nearby) > 1
        )

    def _is_further_heading(self, row: int) -> bool:
        """Online forms repeat the question under each heading: words, in a column that is all numbers further down."""
        below = range(self.layout.header + 3, min(self.layout.header + 8, len(self._sheet.rows)))
        cells = self._sheet.rows[row]
        numeric = [
            place
            for place in range(len(cells))
            if below and all(is_number(self._sheet.cell(each, place)) for each in below)
        ]
        return (
            any(cells[place] for place in numeric)
            and all(len(cells[place]) > 2 for place in numeric if cells[place])
            and any(_LIKE_A_QUESTION.search(each) for each in cells)
        )


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_summary(text: str) -> bool:
    """Whether the text heads a total, a mean or the like."""
    return _SUMMARY.fullmatch(text) is not None


def as_label(text: str) -> str:
    """The text as the name of something, such that "7", "07" and "7.0" are the same. Empty if missing."""
    if text.isdecimal() and text.isascii() and text[0] != "0":
        return text
    if is_missing(text):
        return ""
    whole, _, decimals = text.removeprefix("'").replace(",", ".").partition(".")
    if whole.isdecimal() and len(whole) < 16 and decimals in ("", "0", "00"):
        return str(int(whole))
    return unicodedata.normalize("NFC", " ".join(text.split()))


def filled_down(cells: Iterable[str]) -> list[str]:
    """A column in which each empty cell repeats the one above, as under a merged cell."""
    above = ""
    return [above := cell or above for cell in cells]
