"""Sheets from a workbook, whichever program saved it."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace

from mixchoice.errors import InputError
from mixchoice.limits import MAX_FILE_BYTES
from mixchoice.progress import Cancelled, Progress
from mixchoice.tables.reading.formats.cells import StoredRow, StoredSheet
from mixchoice.tables.reading.formats.ods import ods_sheets
from mixchoice.tables.reading.formats.xls import xls_sheets
from mixchoice.tables.reading.formats.xlsx import xlsx_sheets
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.sheet import MAX_CELLS, MAX_ROWS, Sheet, row_listing
from mixchoice.text import listing

_MAX_ROWS_IN_ALL = 3 * MAX_ROWS


def workbook_sheets(content: bytes, progress: Progress) -> list[Sheet]:
    """The visible sheets, with the values that formulas last gave. Raises `InputError`."""
    sheets, hidden = [], []
    budget = _Budget()
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would drop on saving, which we never do.
            warnings.filterwarnings("ignore", module="openpyxl")
            read = _reader(content)
            for stored in read(content):
                if stored.visible:
                    sheets.append(_sheet(stored, budget, progress))
                else:
                    hidden.append(stored.name)
    except (InputError, Cancelled):
        raise
    except Exception as error:
        # A damaged workbook can fail anywhere in zipfile, zlib, the XML parser, openpyxl or xlrd, each in its own way.
        raise InputError(
            "The workbook is damaged, is cut off, or has a password. Open it in its own program, and save it again as "
            ".xlsx or CSV with no password."
        ) from error
    notes = (f"Hidden in the workbook, and not read: {listing(map(quoted, hidden))}.",) if hidden else ()
    return [replace(sheet, notes=(*sheet.notes, *notes)) for sheet in sheets]


def _sheet(stored: StoredSheet, budget: "_Budget", progress: Progress) -> Sheet:
    rows = list(budget.spend(stored.rows, progress))
    sheet = Sheet.from_rows(((row.number, row.cells) for row in rows), progress, name=stored.name)
    if hidden := [row.number for row in rows if row.hidden]:
        note = (
            f"Hidden or filtered out on the sheet {quoted(stored.name)}, and read all the same: {row_listing(hidden)}."
        )
        return replace(sheet, notes=(note,))
    return sheet


def _reader(content: bytes) -> Callable[[bytes], Iterator[StoredSheet]]:
    """The reader of this format. Raises `InputError` for an archive that is too large, or is no workbook."""
    if not content.startswith(b"PK"):
        return xls_sheets
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        raise InputError(
            f"Unpacked, the workbook is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. "
            "Save the sheet that you need as CSV."
        )
    names = [member.filename for member in members]
    if any(name.startswith("xl/") and name.endswith("book.xml") for name in names):
        return xlsx_sheets
    if "content.xml" in names:
        return ods_sheets
    if "xl/workbook.bin" in names:
        raise InputError("A binary workbook (.xlsb) cannot be checked for errors and percentages. Save it as .xlsx.")
    raise InputError("This is not a workbook. Open it in its own program and save it as .xlsx or CSV.")


class _Budget:
    """Counts over all sheets, because a few bytes can put a cell in the far corner of each."""

    def __init__(self) -> None:
        self._rows = 0
        self._cells = 0

    def spend(self, rows: Iterator[StoredRow], progress: Progress) -> Iterator[StoredRow]:
        """The rows that hold something."""
        for row in rows:
            self._rows += 1
            self._cells += len(row.cells)
            if self._rows > _MAX_ROWS_IN_ALL or self._cells > MAX_CELLS:
                raise InputError("The workbook has too many cells. Save the sheet that you need as CSV.")
            if self._rows % 1024 == 0:
                progress.report(0, f"Reading row {row.number:,}")
            if any(row.cells):
                yield row
