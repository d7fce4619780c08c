"""A grid of text cells, before anything is known of what they mean."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from mixchoice.errors import InputError
from mixchoice.progress import Progress

# The first two are Excel's own.
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELLS = 10_000_000

FORMULA_START = re.compile(r"'*[=+\-@]")
"""Text that a spreadsheet would run. In CSV it gets one more apostrophe in front, which the reader takes off."""


class Numeral(str):
    """A cell that a workbook stores as a number, so that its point is certainly a decimal point."""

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
    def from_rows(cls, rows: Iterable[Sequence[str]], progress: Progress, name: str = "", delimiter: str = "") -> Self:
        """Trim the cells and leave out empty rows. Raises `InputError` as soon as there are too many."""
        kept, numbers, cells = [], [], 0
        for number, row in enumerate(rows, 1):
            cells += len(row)
            if number > MAX_ROWS or cells > MAX_CELLS:
                raise InputError(
                    f"The table is too large at row {number:,}: the limits are {MAX_ROWS:,} rows and "
                    f"{MAX_CELLS:,} cells, empty ones included. Copy the part that you need into a new file."
                )
            if number % 1024 == 0:
                progress.report(0, f"Reading row {number:,}")
            trimmed = tuple([cell if type(cell) is Numeral else cell.strip() for cell in row])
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


def too_wide(row_number: int) -> InputError:
    """The error for a row beyond `MAX_COLUMNS`."""
    return InputError(f"Row {row_number} has over {MAX_COLUMNS:,} columns. Check that the file holds a table.")
