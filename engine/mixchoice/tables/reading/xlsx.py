"""Sheets from a workbook: .xlsx through openpyxl, which knows the cells' formats, and the others through calamine."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import openpyxl

from mixchoice.errors import InputError
from mixchoice.limits import MAX_FILE_BYTES
from mixchoice.progress import Cancelled, Progress
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.sheet import MAX_CELLS, MAX_ROWS, Numeral, Sheet
from mixchoice.text import listing


def workbook_sheets(content: bytes, progress: Progress) -> list[Sheet]:
    """The visible sheets, with the values that formulas last gave. Raises `InputError`."""
    try:
        if not _is_xlsx(content):
            return _other_sheets(content, progress)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would drop on saving, which we never do.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            budget = _Budget()
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            sheets = [Sheet.from_rows(budget.rows(sheet), progress, name=sheet.title) for sheet in shown]
            return _noting(sheets, [sheet.title for sheet in book.worksheets if sheet not in shown])
    except (InputError, Cancelled):
        raise
    except Exception as error:
        # A damaged workbook can fail anywhere in zipfile, zlib, the XML parser or openpyxl, each in its own way.
        raise InputError(
            "The workbook is damaged, is cut off, or has a password. Open it in its own program, and save it again as "
            ".xlsx or CSV with no password."
        ) from error


def _other_sheets(content: bytes, progress: Progress) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    hidden = [each.name for each in book.sheets_metadata if each.visible != SheetVisibleEnum.Visible]
    for name in book.sheet_names:
        if name not in hidden:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            sheets.append(Sheet.from_rows(([_text(value) for value in row] for row in rows), progress, name=name))
    return _noting(sheets, hidden)


def _noting(sheets: list[Sheet], hidden: list[str]) -> list[Sheet]:
    notes = (f"Hidden in the workbook, and not read: {listing(map(quoted, hidden))}.",) if hidden else ()
    return [replace(sheet, notes=notes) for sheet in sheets]


def _is_xlsx(content: bytes) -> bool:
    """Raises `InputError` for an archive that is too large, or is no workbook."""
    if not content.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        raise InputError(
            f"Unpacked, the workbook is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. "
            "Save the sheet that you need as CSV."
        )
    names = [member.filename for member in members]
    if any(name.startswith("xl/") and name.endswith("book.xml") for name in names):
        return True
    if "content.xml" in names or "xl/workbook.bin" in names:
        return False
    raise InputError("This is not a workbook. Open it in its own program and save it as .xlsx or CSV.")


class _Budget:
    """Counts over all sheets, because a few bytes can put a cell in the far corner of each."""

    def __init__(self) -> None:
        self._rows = 0
        self._cells = 0

    def rows(self, sheet: Any) -> Iterator[list[str]]:
        # Some programs state a sheet's size wrongly, and openpyxl would stop there.
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            self._rows += 1
            self._cells += len(row)
            if self._rows > 3 * MAX_ROWS or self._cells > MAX_CELLS:
                raise InputError("The workbook has too many cells. Save the sheet that you need as CSV.")
            yield ["" if cell.value is None else _text(cell.value, cell.number_format) for cell in row]


def _text(value: object, number_format: str = "") -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    # Excel keeps 15 digits, so any beyond are the residue of its arithmetic.
    if "%" in number_format and not any(literal in number_format for literal in ('%"', "\\%")):
        return Numeral(f"{100 * value:.15g}%")
    return Numeral(f"{value:.15g}")
