"""Writing tables as CSV and as Excel workbooks. Users' text stays text in both."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any, Literal

from mixchoice.errors import WriteError
from mixchoice.progress import Progress
from mixchoice.study.design import PRODUCT_DECIMALS
from mixchoice.tables.reading.sheet import FORMULA_START
from mixchoice.text import number

Cell = str | int | float | None

_LONGEST_ADVICE = 255
_LINE_POINTS = 15


@dataclass(frozen=True)
class EntryColumn:
    """A column that people fill in. A workbook tints it, and shows its `advice` beside the cursor.

    A cell must pass any formula `rule`, which is written for the first cell below the header. A column that `is_text`
    keeps a leading 0, and turns nothing into a date. Without a `width` in letters, its heading decides.
    """

    column: int
    rule: str
    advice: str
    is_text: bool = False
    width: int | None = None
    align: Literal["left", "right"] = "right"


@dataclass(frozen=True)
class OutputTable:
    """Rows under a header. `name` names its sheet in a workbook."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    entries: Sequence[EntryColumn] = ()


def csv_bytes(table: OutputTable, decimal_comma: bool = False) -> bytes:
    """The table as UTF-8 CSV. With `decimal_comma`, as Excel expects it in such countries: split by semicolons."""

    @lru_cache(maxsize=100_000, typed=True)
    def shown(cell: Cell) -> str:
        if isinstance(cell, str):
            return f"'{cell}" if FORMULA_START.match(cell) else cell
        if isinstance(cell, float):
            return number(cell, PRODUCT_DECIMALS).replace(".", "," if decimal_comma else ".")
        return "" if cell is None else str(cell)

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=";" if decimal_comma else ",")
    writer.writerows(map(shown, row) for row in (table.header, *table.rows))
    text = buffer.getvalue()
    # Excel needs the byte order mark to show accents, and it trips up plain readers, so it comes only when needed.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def workbook_bytes(tables: Sequence[OutputTable], progress: Progress | None = None) -> bytes:
    """The tables as the sheets of an .xlsx workbook. Raises `WriteError` if there is no room for temporary files."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    progress = progress or Progress()
    buffer = io.BytesIO()
    total = sum(len(table.rows) for table in tables)
    try:
        # Streaming the rows to disk keeps a large study's memory small, and lets Cancel act at once.
        with (
            TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            Workbook(buffer, {"constant_memory": True, "tmpdir": folder, "nan_inf_to_errors": True}) as workbook,
        ):
            # With a fixed date, the same tables give the same bytes.
            workbook.set_properties({"created": datetime(2000, 1, 1)})
            for done, _ in enumerate(row for table in tables for row in _write_sheet(workbook, table)):
                if done % 500 == 0:
                    progress.report(done / total, "Writing the workbook")
    except (OSError, FileCreateError) as error:
        raise WriteError(
            "The workbook could not be made: the disk for temporary files is full or read-only. Free some space on it."
        ) from error
    return buffer.getvalue()


def _write_sheet(workbook: Any, table: OutputTable) -> Iterator[int]:
    """Add the table as a sheet, yielding each row's number as it goes."""
    # With the quote prefix, Excel keeps "=cost" as text even when someone edits the cell.
    text = workbook.add_format({"quote_prefix": True})
    heading = workbook.add_format({"quote_prefix": True, "bold": True, "bottom": 1})
    tint = {"bg_color": "#FFF2CC", "border": 1, "border_color": "#BFBFBF"}
    styles = {
        each.column: workbook.add_format(tint | {"align": each.align} | ({"num_format": "@"} if each.is_text else {}))
        for each in table.entries
    }
    sheet = workbook.add_worksheet(table.name)
    sheet.freeze_panes(1, 0)
    widths = {each.column: each.width or min(max(len(table.header[each.column]) + 3, 12), 20) for each in table.entries}
    lines = max((len(wrap(table.header[column], width - 3)) for column, width in widths.items()), default=1)
    if lines > 1:
        # Narrow columns under wrapped headings keep a row's code in sight of its last answer.
        heading.set_text_wrap()
        sheet.set_row(0, _LINE_POINTS * lines)
    for column, name in enumerate(table.header):
        sheet.set_column(column, column, widths.get(column) or min(max(len(name) + 3, 12), 40))
        sheet.write_string(0, column, name, heading)
    for entry in table.entries:
        advice = entry.advice[:_LONGEST_ADVICE]
        rule = (
            {"validate": "custom", "value": f"={entry.rule}", "error_message": advice}
            if entry.rule
            else {"validate": "any"}
        )
        sheet.data_validation(1, entry.column, len(table.rows), entry.column, rule | {"input_message": advice})
    for row, cells in enumerate(table.rows, 1):
        for column, cell in enumerate(cells):
            style = styles.get(column)
            if isinstance(cell, str):
                sheet.write_string(row, column, cell, style or text)
            elif cell is None:
                sheet.write_blank(row, column, None, style)
            else:
                sheet.write_number(row, column, cell, style)
        yield row
