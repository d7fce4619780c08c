"""Numbers and lists as people read them."""

import re
from collections.abc import Iterable
from math import floor, log10

_RIGHT_TO_LEFT = r"\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
"""Hebrew, Arabic and their kin, without the Arabic digits."""
_RIGHT_TO_LEFT_WORDS = re.compile(rf"[{_RIGHT_TO_LEFT}](?:[^\w\n%]*[{_RIGHT_TO_LEFT}])*")
_MARK = "\N{LEFT-TO-RIGHT MARK}"


def number(value: float, decimals: int = 8) -> str:
    """The value with at most `decimals` decimals: no trailing zeros, no exponent and no negative zero."""
    text = f"{value:.{decimals}f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def significant(value: float, digits: int = 2) -> str:
    """The value with that many significant digits, or as a whole number if that has more."""
    decimals = digits - 1 - floor(log10(abs(value))) if value else 0
    return number(value, min(max(decimals, 0), 8))


def percent(proportion: float, decimals: int = 6) -> str:
    """A proportion as a percentage, such as "12.5 %"."""
    return f"{number(100 * proportion, decimals)} %"


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    """The items as "a, b and c"."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun, such as "1 set" or "1,200 sets". Only an irregular `plural` need be given."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def left_to_right(sentence: str) -> str:
    """One of our sentences, ready to be drawn, whatever names it holds.

    An Arabic or Hebrew name would pull the numbers beside it, or the whole line, into its own direction. Invisible
    marks on both sides of it prevent that.
    """
    marked, count = _RIGHT_TO_LEFT_WORDS.subn(rf"{_MARK}\g<0>{_MARK}", sentence.replace(_MARK, ""))
    return marked if count else sentence


def capitalised(text: str) -> str:
    """With a capital at the start, and the rest as it is."""
    return text[:1].upper() + text[1:]
