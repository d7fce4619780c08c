"""Excel's format up to 2003, through xlrd."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from mixchoice.tables.reading.formats.cells import StoredRow, StoredSheet, cell_text, number_format


def xls_sheets(content: bytes) -> Iterator[StoredSheet]:
    # One sheet at a time, and with no row padded to the widest, a far cell costs next to no memory.
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        yield StoredSheet(sheet.name, sheet.visibility == 0, _rows(book, sheet))
        book.unload_sheet(index)


def _rows(book: Any, sheet: Any) -> Iterator[StoredRow]:
    for index, row in enumerate(sheet.get_rows()):
        hidden = index in sheet.rowinfo_map and bool(sheet.rowinfo_map[index].hidden)
        yield StoredRow(index + 1, [_text(book, cell) for cell in row], hidden)


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return _date(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        stored = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cell_text(cell.value, number_format(getattr(stored, "format_str", None) or ""))
    return str(cell.value)


def _date(days: float, mode: int) -> str:
    try:
        return cell_text(xlrd.xldate_as_datetime(days, mode))
    except OverflowError:
        return "#VALUE!"
