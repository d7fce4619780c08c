"""Numbers and lists as people read them."""

from collections.abc import Iterable


def number(value: float, decimals: int = 8) -> str:
    """The value with at most `decimals` decimals: no trailing zeros, no exponent and no negative zero."""
    text = f"{value:.{decimals}f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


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
