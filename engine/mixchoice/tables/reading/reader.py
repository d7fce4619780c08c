"""The one reader of tables: a file's bytes or pasted text become sheets of text cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from mixchoice.decoding import decode
from mixchoice.errors import InputError
from mixchoice.limits import MAX_FILE_BYTES
from mixchoice.progress import Progress
from mixchoice.tables.reading.headings import split_unit
from mixchoice.tables.reading.layout import HEADER_ROWS
from mixchoice.tables.reading.sheet import FORMULA_START, MAX_COLUMNS, Sheet, too_wide

# In order of trust: a table with tabs or semicolons may be full of decimal commas, but seldom the other way round.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_SAMPLE_LINES = 200


def parse_sheets(content: bytes | str, expected: Sequence[str] = (), progress: Progress | None = None) -> list[Sheet]:
    """The sheets in a text file's or a workbook's content, or in pasted text. None is empty. Raises `InputError`.

    `expected` are words that the file is likely to hold, which settle its delimiter.
    """
    progress = progress or Progress()
    if isinstance(content, str):
        sheets = [_text_sheet(content, expected, progress)]
    elif content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from mixchoice.tables.reading.workbook import workbook_sheets

        sheets = workbook_sheets(content, progress)
    else:
        sheets = [_text_sheet(decode(content), expected, progress)]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError("The table is empty. Check that it was saved or copied with its rows.")
    return sheets


def pasted_cells(text: str) -> list[list[str]]:
    """A block of cells copied from a spreadsheet, as a rectangle with its blanks in place. Raises `InputError`."""
    _check_size(text)
    try:
        rows = list(_split(text, "\t"))
    except InputError:
        # Text from outside a spreadsheet may open a quote that it never closes.
        rows = [line.split("\t") for line in text.splitlines()]
    width = max(1, max(map(len, rows), default=0))
    if width * len(rows) > 1_000_000:
        raise InputError("That is over a million cells, too many to paste. Copy only the cells that you need.")
    return [[cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows]


def _text_sheet(text: str, expected: Sequence[str], progress: Progress) -> Sheet:
    _check_size(text)
    if declared := _DECLARED.match(text):
        # A blank line in its place keeps the rows' numbers.
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text, expected)
    if delimiter not in _DELIMITERS + " :":
        raise InputError(f'The first line asks for "{delimiter}" between the columns. Use commas, semicolons or tabs.')
    rows = _split(text, delimiter)
    if "'" in text:
        rows = ([cell[1:] if cell[:1] == "'" and FORMULA_START.match(cell) else cell for cell in row] for row in rows)
    return Sheet.from_rows(enumerate(rows, 1), progress, delimiter=delimiter)


def _check_size(text: str) -> None:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"The text is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. Use a smaller table.")


def _delimiter(text: str, expected: Sequence[str]) -> str:
    lines = list(islice(filter(str.strip, io.StringIO(text[: 2**20], newline=None)), _SAMPLE_LINES))
    # Titles and comments may hold any punctuation, so a row of known headings is the best witness.
    names = {split_unit(word)[0] for word in expected if word}
    found = {each: max((_known(line, each, names) for line in lines[:HEADER_ROWS]), default=0) for each in _DELIMITERS}
    if max(found.values()) > 1:
        return max(found, key=found.__getitem__)
    if lines and "," not in lines[0] and all(re.fullmatch(r"\s*[-+]?\d+(,\d+)?\s*", line) for line in lines[1:]):
        return next((each for each in _DELIMITERS if each in lines[0]), ";")
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    counts = {each: sum(each in line for line in unquoted) for each in _DELIMITERS}
    if not (most := max(counts.values())):
        return " "
    return next(each for each, count in counts.items() if count > 0.6 * most)


def _known(line: str, delimiter: str, names: set[str]) -> int:
    return len(names & {split_unit(cell.strip('" \n'))[0] for cell in line[:1000].split(delimiter)})


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        for number, line in enumerate(io.StringIO(text, newline=None), 1):
            if len(line) > MAX_COLUMNS and line.count(delimiter) >= MAX_COLUMNS:
                raise too_wide(number)
            yield line
        ended = True

    number = 0
    try:
        for number, row in enumerate(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1):
            # A row is finished by the end of the text, and not by its own last line, only inside an open quote.
            if ended:
                raise InputError(f'Row {number} opens a quote (") that is never closed. Close it, or remove it.')
            yield row
    except csv.Error:
        raise InputError(
            f'Row {number + 1} has a cell of over 100,000 characters, or a quote (") that is never closed. Correct it.'
        ) from None
