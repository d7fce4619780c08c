"""Excel's present format, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from mixchoice.tables.reading.formats.cells import StoredRow, StoredSheet, cell_text, number_format
from mixchoice.tables.reading.sheet import MAX_COLUMNS, BareFormula, too_wide

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"


def xlsx_sheets(content: bytes) -> Iterator[StoredSheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        index = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("book.xml"))
        source = _transitional(archive) if _STRICT.search(index) else io.BytesIO(content)
    # A program that writes formulas and cannot work them out stores 0, and asks Excel to calculate on opening.
    never_calculated = re.search(rb'fullCalcOnLoad="(1|true)"', index) is not None
    book = openpyxl.load_workbook(source, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        yield StoredSheet(sheet.title, sheet.sheet_state == "visible", _rows(sheet, never_calculated))


def _transitional(strict: zipfile.ZipFile) -> io.BytesIO:
    """A strict workbook has the same cells under other namespaces, which openpyxl does not know."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in strict.namelist():
            archive.writestr(name, _STRICT.sub(_TRANSITIONAL, strict.read(name)))
    return buffer


class _Parser(WorkSheetParser):
    """openpyxl's own rows tell neither which are hidden nor which formulas lack a value. Its parser sees both."""

    never_calculated = False

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            stored = element.findtext(VALUE_TAG)
            is_empty_text = element.get("t") == "str" and stored is not None
            if not (stored or is_empty_text) or (stored == "0" and self.never_calculated):
                cell["value"] = BareFormula(f"={formula.text or '…'}")
        return cell


def _rows(sheet: Any, never_calculated: bool) -> Iterator[StoredRow]:
    book = sheet.parent
    with sheet._get_source() as source:
        parser = _Parser(source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        parser.never_calculated = never_calculated
        for number, stored in parser.parse():
            texts = {each["column"]: _text(ReadOnlyCell(sheet, **each)) for each in stored if each["value"] is not None}
            if (width := max(texts, default=0)) > MAX_COLUMNS:
                raise too_wide(number)
            hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true")
            yield StoredRow(number, [texts.get(column, "") for column in range(1, width + 1)], hidden)


def _text(cell: Any) -> str:
    if isinstance(cell.value, BareFormula):
        return cell.value
    if isinstance(cell.value, str):
        # Excel writes a carriage return as _x000D_.
        return unescape(cell.value)
    return cell_text(cell.value, number_format(cell.number_format))
