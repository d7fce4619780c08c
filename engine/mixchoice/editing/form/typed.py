"""Numbers as this PC's user types them."""

from mixchoice.errors import FieldPath, InputError
from mixchoice.tables.reading.numbers import DecimalMark, parse_number
from mixchoice.text import number

_decimal_mark: DecimalMark | None = None


def use_decimal_comma(comma: bool) -> None:
    """Say whether this PC writes 1,5 for one and a half. It decides only how a number such as "1,234" is read."""
    global _decimal_mark
    _decimal_mark = "," if comma else None


def pc_decimal_mark() -> DecimalMark | None:
    return _decimal_mark


def typed_text(value: float) -> str:
    """The text that `typed_number` reads as this value."""
    return number(value, 10).replace(".", _decimal_mark or ".")


def typed_number(text: str, name: str, unit: str = "", field: FieldPath = ()) -> float | None:
    """The number that the user means, or None for no text. Raises `InputError`, which begins with `name`."""
    if not text.strip():
        return None
    try:
        return parse_number(text, _decimal_mark, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}", field) from None
