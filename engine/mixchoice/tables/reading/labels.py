"""Cells that name things, or say that there is nothing."""

import re
import unicodedata
from collections.abc import Iterable

DASHES = ("-", "–", "—")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", ".", *DASHES}
_SUMMARY = re.compile(
    r"(grand |sub|overall )?(totals?|sum|summe|mean|means|average|averages|avg|mittelwert|moyenne|median|overall|all|"
    r"s\.?d|std|st\.? ?dev|std\.? dev|standard deviation|variance|minimum|maximum|min|max|count)[ .:]*(\(.*\))?",
    re.IGNORECASE,
)


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_summary(text: str) -> bool:
    """Whether the text heads a total, a mean or the like."""
    return _SUMMARY.fullmatch(text) is not None


def as_label(text: str) -> str:
    """The text as the name of something, such that "7", "07" and "7.0" are the same. Empty if missing."""
    if text.isdecimal() and text.isascii() and text[0] != "0":
        return text
    if is_missing(text):
        return ""
    whole, _, decimals = text.removeprefix("'").replace(",", ".").partition(".")
    if whole.isdecimal() and len(whole) < 16 and decimals in ("", "0", "00"):
        return str(int(whole))
    return unicodedata.normalize("NFC", " ".join(text.split()))


def filled_down(cells: Iterable[str]) -> list[str]:
    """A column in which each empty cell repeats the one above, as under a merged cell."""
    above = ""
    return [above := cell or above for cell in cells]
