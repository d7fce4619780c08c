"""A workbook's cells as text, in the same way for every format."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from mixchoice.tables.reading.sheet import Numeral

# The pieces of a number format: quoted or escaped text, a currency, what only colours or pads, and single characters.
_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|'
    r"(?P<code>(?i:general)|[eE][-+]|[0#?.,%;@/])|(?P<plain>.)",
    re.DOTALL,
)


class StoredRow(NamedTuple):
    """A row by the number that the spreadsheet shows beside it. Empty rows may be passed over."""

    number: int
    cells: list[str]
    hidden: bool


class StoredSheet(NamedTuple):
    """A sheet in a workbook. Its `rows` are read one at a time, and must be used before the next sheet is."""

    name: str
    visible: bool
    rows: Iterator[StoredRow]


class NumberFormat(NamedTuple):
    """What a format does to a number's meaning: it is shown times `scale`, perhaps as per cent, beside `words`."""

    scale: float = 1
    per_cent: bool = False
    words: str = ""


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat:
    """Excel's format code, by its section for positive numbers. A per cent sign that is quoted is only a word."""
    codes, words = "", ""
    for piece in _PIECE.finditer(code):
        if piece["code"] == ";":
            break
        if piece["code"]:
            codes += piece["code"]
        elif piece.lastgroup:
            words += piece[piece.lastgroup]
    # Each comma after the last digit divides by a thousand.
    thousands = re.search(r"[0#?](,+)[^0#?]*$", codes)
    scale = 100 ** codes.count("%") / 1000 ** (len(thousands[1]) if thousands else 0)
    return NumberFormat(scale, "%" in codes, words)


def cell_text(value: object, shown: NumberFormat | None = None) -> str:
    """The text of a stored value, with all its digits. A number formatted as per cent has its sign: 0.013 is "1.3%"."""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    scale, per_cent, words = shown or NumberFormat()
    # Excel keeps 15 digits, so any beyond are the residue of its arithmetic.
    return Numeral(f"{scale * value:.15g}{'%' * per_cent}", words.strip(" \xa0+-()"))
