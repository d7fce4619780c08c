"""The one parser of numbers as people type them. It imports nothing heavy, because input fields use it too."""

import re
import unicodedata
from typing import Literal

from mixchoice.errors import InputError
from mixchoice.tables.reading.sheet import Numeral

DecimalMark = Literal[".", ","]

_LARGEST = 1e30
_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "’": "'", "⁄": "/", "\u200b": None})
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CURRENCY = re.compile(r"^([-+]?)[€$£¥] ?| ?[€$£¥]$")
_FRACTION = re.compile(r"(?:(\d+) )?(\d+) ?/ ?([1-9]\d*)")
_VULGAR = re.compile("(?<=\\d) ?(?=[¼-¾⅐-⅞])")
_WITH_WORDS = re.compile(r"(.*?[\d¼-¾⅐-⅞])\s*((?![eE][-+]?\d|[¼-¾⅐-⅞])(?:[^\W\d_]|[%％‰°˚℃℉]).*)", re.DOTALL)


def parse_number(text: str, decimal: DecimalMark | None = None, unit: str = "") -> float:
    """The number in text such as "1.5", "1,5", "1 234,5", "−2e-3" or "1 1/3". Raises `InputError`.

    `unit`, such as "%" or "°C", may follow the number and does not change it. A number with no unit may have a
    currency sign, as a cost does. Only a number like "1,234" needs `decimal`, the writer's decimal mark. Without it,
    "1.234" has a decimal point and "1,234" is refused.
    """
    bare = _tidy(text, unit)
    if len(bare) > 400:
        raise InputError(f"{quoted(text)} is too long for a number. Type it with fewer digits.")
    if ambiguous := _AMBIGUOUS.fullmatch(bare):
        if decimal is None and ambiguous[1] == ",":
            raise ambiguity(bare)
        value = float(bare.replace(ambiguous[1], "." if ambiguous[1] == (decimal or ".") else ""))
    elif _PLAIN.fullmatch(bare):
        value = float(bare.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(bare):
        value = float(bare.replace(grouped[1], "").replace(",", "."))
    elif fraction := _FRACTION.fullmatch(bare):
        value = float(fraction[1] or 0) + float(fraction[2]) / float(fraction[3])
    elif not bare:
        raise InputError("The number is missing. Type one.")
    else:
        raise InputError(f"{quoted(text)} is not a number. Type one such as 12.5 or 12,5.")
    if not abs(value) <= _LARGEST:
        raise InputError(f"{quoted(text)} is too large. Check its digits.")
    return value + 0.0


def split_number(text: str) -> tuple[str, str]:
    """A cell's number and the words that follow it, such as "12,5" and "g". Other text stays whole."""
    if isinstance(text, Numeral):
        sign = "%" if text.endswith("%") and not text.words.startswith("%") else ""
        return Numeral(text.removesuffix("%")), f"{sign} {text.words}".strip()
    if text[-1:].isdigit() and is_number(text):
        return text, ""
    parts = _WITH_WORDS.fullmatch(text[:400])
    return (parts[1], parts[2]) if parts and is_number(parts[1]) else (text, "")


def is_zero(text: str) -> bool:
    return re.fullmatch(r"0+([.,]0*)?([eE][-+]?\d+)? ?%?", text) is not None


def is_number(text: str, unit: str = "") -> bool:
    """Whether the text is a number under either decimal mark."""
    try:
        parse_number(text, ".", unit)
    except InputError:
        return False
    return True


def typed_number(text: str) -> float | None:
    """A short reply's number, in which a point or a comma marks decimals. None if it is no number."""
    return parse_number(text, "," if "," in text else ".") if is_number(text) else None


def is_ambiguous(text: str, unit: str = "") -> bool:
    """Whether the text's one point or comma could mark either decimals or thousands."""
    return _AMBIGUOUS.fullmatch(_tidy(text, unit)) is not None


def ambiguity(text: str) -> InputError:
    """The error for a number that `is_ambiguous`."""
    digits = re.sub(r"[^-\d.,]", "", text)
    return InputError(
        f"{quoted(text)} could have decimals or thousands. Write {digits}0 for decimals, "
        f"or {re.sub('[.,]', '', digits)} for thousands."
    )


def decimal_mark(text: str) -> DecimalMark | None:
    """The decimal mark, if the text is a number that leaves no doubt about it."""
    bare = _tidy(text, "%")
    if len(bare) > 400 or _AMBIGUOUS.fullmatch(bare):
        return None
    marks = bare if _PLAIN.fullmatch(bare) else (grouped := _GROUPED.fullmatch(bare)) and grouped[2]
    return None if not marks else "." if "." in marks else "," if "," in marks else None


def quoted(text: str) -> str:
    """A cell's text as a message shows it: on one line, shortened, and in quotes."""
    line = " ".join(text[:200].split())
    return f'"{line if len(line) <= 50 else line[:49] + "…"}"'


def _tidy(text: str, unit: str) -> str:
    if not text.isascii():
        # Compatibility forms would turn "10²" into 102, so only widths, spaces and fractions are unified.
        text = "".join(
            unicodedata.normalize("NFKC", each) if re.match(r"[\s！-～¼-¾⅐-⅞]", each) else each
            for each in _VULGAR.sub(" ", text[:999])
        ).translate(_SIGNS)
    # A spreadsheet keeps a number as text if it is written '12 or ="12".
    text = text.strip().removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if unit and text.casefold().endswith(unit.casefold()):
        text = text[: -len(unit)].rstrip()
    if not unit:
        text = _CURRENCY.sub(r"\1", text, count=1)
    # Accounts write a negative number as (12) or 12-.
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text
