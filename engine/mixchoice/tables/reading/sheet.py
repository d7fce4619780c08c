"""A grid of text cells, before anything is known of what they mean."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.text import counted, listing

# The first two are Excel's own.
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELLS = 10_000_000

FORMULA_START = re.compile(r"'*[=+\-@]")
"""Text that a spreadsheet would run. In CSV it gets one more apostrophe in front, which the reader takes off."""


class Numeral(str):
    """A cell that a workbook stores as a number, so that its point is certainly a decimal point.

    `words` are those that its format shows beside it, such as "g" or "w/w".
    """

    __slots__ = ("words",)
    words: str

    def __new__(cls, text: str, words: str = "") -> Self:
        numeral = super().__new__(cls, text)
        numeral.words = words
        return numeral


class BareFormula(str):
    """A formula that was saved without its value. It is no blank, and cannot be read."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, which may differ in length, and the number that a spreadsheet shows beside each.

    A workbook's sheet has a `name`, and text has the `delimiter` that it was split at. One that was stacked from
    several `parts` has each row's sheet in `names`. `notes` tell of what was joined or passed over on the way here.
    """

    rows: Sequence[Sequence[str]]
    numbers: Sequence[int]
    name: str = ""
    delimiter: str = ""
    names: Sequence[str] = ()
    notes: tuple[str, ...] = ()
    parts: Sequence["Sheet"] = ()

    @classmethod
    def from_rows(
        cls, rows: Iterable[tuple[int, Sequence[str]]], progress: Progress, name: str = "", delimiter: str = ""
    ) -> Self:
        """From numbered rows, trimmed and without the empty ones. Raises `InputError` if there are too many."""
        kept, numbers, cells = [], [], 0
        for number, row in rows:
            cells += len(row)
            if number > MAX_ROWS or cells > MAX_CELLS:
                raise InputError(
                    f"The table is too large at row {number:,}: the limits are {MAX_ROWS:,} rows and "
                    f"{MAX_CELLS:,} cells, empty ones included. Copy the part that you need into a new file."
                )
            if number % 1024 == 0:
                progress.report(0, f"Reading row {number:,}")
            trimmed = tuple([cell.strip() if type(cell) is str else cell for cell in row])
            if any(trimmed):
                kept.append(trimmed)
                numbers.append(number)
        return cls(kept, numbers, name, delimiter)

    def cell(self, row: int, column: int) -> str:
        """The text at an index into `rows` and a column. It is empty past the row's end, or the last row."""
        cells = self.rows[row] if row < len(self.rows) else ()
        return cells[column] if column < len(cells) else ""


def column_letter(column: int) -> str:
    """A column's name in a spreadsheet: A for 0, AA for 26."""
    higher, last = divmod(column, 26)
    return (column_letter(higher - 1) if higher else "") + chr(ord("A") + last)


def row_listing(numbers: Sequence[object]) -> str:
    """Rows in words, such as "rows 4, 9 and 12"."""
    more = [counted(len(numbers) - 5, "other")] if len(numbers) > 5 else []
    return f"row{'s' if len(numbers) > 1 else ''} {listing([*map(str, numbers[:5]), *more])}"


def too_wide(row_number: int) -> InputError:
    """The error for a row beyond `MAX_COLUMNS`."""
    return InputError(f"Row {row_number} has over {MAX_COLUMNS:,} columns. Check that the file holds a table.")
