"""OpenDocument spreadsheets, as LibreOffice saves them.

The format writes a run of equal rows or cells once, with a count. So a small file can stand for a vast sheet, whose
size is checked here before any run is written out.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from mixchoice.errors import InputError
from mixchoice.tables.reading.formats.cells import NumberFormat, StoredRow, StoredSheet, cell_text
from mixchoice.tables.reading.numbers import is_number, parse_number
from mixchoice.tables.reading.sheet import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, BareFormula, column_letter, too_wide

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_ERROR = re.compile(r"#[A-Z]|Err:\d")
_DIGITS = re.compile(r"[.,]?\d(?:[\d.,'/\s]*\d)?(?:[eE][-+]\d+)?")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}

_Events = Iterator[tuple[str, Element]]


def ods_sheets(content: bytes) -> Iterator[StoredSheet]:
    hidden_styles = set()
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as stream:
        events = iterparse(stream, ("start", "end"))
        for event, element in events:
            if event == "end" and element.tag == f"{_STYLE}style":
                if any(each.get(f"{_TABLE}display") == "false" for each in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif event == "start" and element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                yield StoredSheet(name, visible, _rows(events, element, name))
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                # A row of a sheet that nobody read.
                element.clear()


def _rows(events: _Events, sheet: Element, name: str) -> Iterator[StoredRow]:
    """The rows that hold something."""
    passed = width = 0
    for event, element in events:
        if element is sheet:
            return
        if event != "end" or element.tag != f"{_TABLE}table-row":
            continue
        cells = _cells(element, passed + 1)
        count = _count(element, "rows")
        hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        element.clear()
        passed += count
        if not cells:
            continue
        width = max(width, len(cells))
        if passed > MAX_ROWS or passed * width > MAX_CELLS:
            raise InputError(
                f'The sheet "{name}" has too many cells: it reaches to {column_letter(width - 1)}{passed}, and the '
                f"limit is {MAX_CELLS:,} cells, empty ones included. Copy the part that you need into a new file."
            )
        for number in range(passed - count + 1, passed + 1):
            yield StoredRow(number, cells, hidden)


def _cells(row: Element, number: int) -> list[str]:
    """The row's cells up to the last that holds something."""
    cells: list[str] = []
    passed = 0
    for cell in row:
        count = _count(cell, "columns")
        text = _text(cell)
        if text and passed + count > MAX_COLUMNS:
            raise too_wide(number)
        if text:
            cells += [""] * (passed - len(cells)) + [text] * count
        passed += count
    return cells


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _text(cell: Element) -> str:
    # A comment's paragraphs lie deeper, and are passed over.
    shown = "\n".join(_words(paragraph) for paragraph in cell.iterfind(f"{_TEXT}p"))
    value_type = cell.get(f"{_OFFICE}value-type")
    if _ERROR.match(shown):
        # A formula that failed may be stored with the value 0.
        return shown
    if value_type is None and cell.find(f"{_TEXT}p") is None and (formula := cell.get(f"{_TABLE}formula")):
        return BareFormula(formula.removeprefix("of:"))
    if value_type in ("float", "currency", "percentage"):
        return _number(float(cell.attrib[f"{_OFFICE}value"]), shown, value_type == "percentage")
    if value_type == "boolean":
        return cell_text(cell.get(f"{_OFFICE}boolean-value") == "true")
    if value_type == "date":
        return cell.get(f"{_OFFICE}date-value", shown).replace("T", " ")
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _number(value: float, shown: str, is_percentage: bool) -> str:
    """The file has the text that is shown, which tells what the format did: the stored type alone does not."""
    digits = _DIGITS.search(shown)
    if digits is None:
        return cell_text(value, NumberFormat(100, True) if is_percentage else None)
    words = shown[: digits.start()] + shown[digits.end() :]
    readings = [parse_number(digits[0], mark) for mark in (".", ",") if is_number(digits[0])]

    def miss(scale: float) -> float:
        return min((abs(abs(value) * scale - each) for each in readings), default=0)

    if is_percentage or ("%" in words and miss(100) < miss(1)):
        return cell_text(value, NumberFormat(100, True, words.replace("%", "", 1)))
    in_thousands = abs(value) > 10 and miss(0.001) < miss(1)
    return cell_text(value, NumberFormat(0.001 if in_thousands else 1, False, words.replace("−", "")))


def _words(element: Element) -> str:
    inner = (_SPACES.get(child.tag, "") + _words(child) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)
