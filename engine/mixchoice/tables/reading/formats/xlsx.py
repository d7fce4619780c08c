"""Excel's present format, through openpyxl."""

import io
from collections.abc import Iterator
from typing import Any

import openpyxl

from mixchoice.tables.reading.formats.cells import StoredSheet, cell_text


def xlsx_sheets(content: bytes) -> Iterator[StoredSheet]:
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        yield StoredSheet(sheet.title, sheet.sheet_state == "visible", _rows(sheet))


def _rows(sheet: Any) -> Iterator[list[str]]:
    # Some programs state a sheet's size wrongly, and openpyxl would stop there.
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        yield ["" if cell.value is None else cell_text(cell.value, cell.number_format) for cell in row]
