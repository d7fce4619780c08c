"""A workbook's cells as text, in the same way for every format."""

from collections.abc import Iterator
from typing import NamedTuple

from mixchoice.tables.reading.sheet import Numeral


class StoredSheet(NamedTuple):
    """A sheet in a workbook. Its `rows` are read one at a time, and must be used before the next sheet is."""

    name: str
    visible: bool
    rows: Iterator[list[str]]


def cell_text(value: object, number_format: str = "") -> str:
    """The text of a stored value. A number that is formatted as per cent gets its sign: 0.013 is "1.3%"."""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    # A sign that is quoted or escaped in the format is only a label, and does not multiply by 100.
    is_percentage = "%" in number_format and not any(literal in number_format for literal in ('%"', "\\%"))
    # Excel keeps 15 digits, so any beyond are the residue of its arithmetic.
    return Numeral(f"{100 * value:.15g}%" if is_percentage else f"{value:.15g}")
