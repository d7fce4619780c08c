"""Reading one typed entry: a name, a number, a share or a setting. Each function raises `InputError` with a field."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from mixchoice.editing.form.rows import Typed, VariableRow, filled
from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_NAME_LENGTH
from mixchoice.study.value import folded
from mixchoice.text import listing

_LARGEST_WHOLE = 10**15


class Unfinished(InputError):
    """Something has not been typed yet. That is worth a message only once the user tries to move on."""


def categories(row: VariableRow) -> list[str] | None:
    """The names, if names were asked for or were typed where numbers were expected."""
    if row.spacing == "names":
        return list(filled(row.categories).values())
    entries = [row.low, row.high, row.levels if row.spacing == "levels" else ""]
    text = ";".join(each for each in entries if isinstance(each, str))
    names = [each.strip() for each in re.split(r"[;,/\t\n]| or ", text) if each.strip()]
    worded = len(names) > 1 and not any(re.match(r"[-−+.,]?\d", each) for each in names)
    return names if worded else None


def read_setting(row: VariableRow, entry: Typed, words: str) -> float | str:
    if (listed := categories(row)) is None:
        return read_needed(entry, words, (), row.unit)
    if match := next((each for each in listed if folded(each) == folded(str(entry))), None):
        return match
    raise (InputError if str(entry).strip() else Unfinished)(f"{words}: give {listing(listed, 'or')}.")


def read_name(text: str, what: str, field: FieldPath) -> str:
    if not (name := " ".join(text.split()) if not text.isprintable() else text.strip()):
        raise Unfinished(f"This {what} has no name. Type one, or remove it.", field)
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"This name has {len(name)} characters. Shorten it to {MAX_NAME_LENGTH} or fewer.", field)
    return name


def read_number(entry: Typed | None, name: str, field: FieldPath, unit: str = "") -> float | None:
    return typed_number(entry, name, unit, field) if isinstance(entry, str) else entry


def read_needed(entry: Typed, name: str, field: FieldPath, unit: str = "") -> float:
    if (value := read_number(entry, name, field, unit)) is None:
        raise Unfinished(f"{name}: the number is missing. Type one.", field)
    return value


def read_proportion(entry: Typed, name: str, field: FieldPath) -> float | None:
    """Percentages are typed, and proportions kept. Rounding makes a typed 33.3 exactly 0.333."""
    value = read_number(entry, name, field, "%")
    return float(f"{value / 100:.15g}") if value is not None and isinstance(entry, str) else value


def read_whole(entry: Typed | None, name: str, field: FieldPath) -> int | None:
    if (value := read_number(entry, name, field)) is None or isinstance(value, int):
        return value
    if value % 1 or abs(value) > _LARGEST_WHOLE:
        cause = "is not a whole number. Round it" if value % 1 else "is far too large. Check its digits"
        raise InputError(f"{name}: {entry} {cause}.", field)
    return int(value)


@contextmanager
def within(field: FieldPath) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.field = field + error.field
        raise
