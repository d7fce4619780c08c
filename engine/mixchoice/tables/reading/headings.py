"""Recognising a column by its heading, however that was typed."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mixchoice.units import known_unit

_BRACKETED = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
_BEFORE_UNIT = re.compile(r" in |, ?| ?/ ?|[ _]|(?=[%°])")


@dataclass(frozen=True)
class Column:
    """A column that a kind of table can have. `aliases` are other headings for it, and count for less than `name`.

    `backwards` is a pattern for a remark in the heading's brackets which says that its scale runs the other way.

    Where several headings could mean it, `holds` says whether a cell, beside the rest of its row, is of its kind. One
    that `labels` things may be there twice, as a code and as a name. Of the columns that are `parts` of a whole, one
    may be missing.
    """

    name: str
    required: bool = True
    aliases: tuple[str, ...] = ()
    unit: str = ""
    backwards: str = ""
    holds: Callable[[str, Sequence[str]], bool] | None = None
    labels: bool = False
    parts: bool = False


class Match(NamedTuple):
    """The column that a heading stands for, and how far the heading is from its name. The nearest sorts first.

    The heading may be an `alias`, or be `trimmed` of a unit or a question's number. `spelling` is 0 as typed, 1 when
    folded, and 2 without accents and separators.
    """

    alias: bool
    trimmed: bool
    spelling: int
    name: str


def fold(text: str) -> str:
    """The text without what varies between typists: letter case, spacing, and the forms of quotes and dashes."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).casefold()
    return " ".join(re.sub("[‐-―−]", "-", re.sub("[‘’]", "'", plain.replace("\u200b", ""))).split())


def split_unit(heading: str, unit: str = "") -> tuple[str, str]:
    """A folded heading's name and unit. Without brackets, only a common unit or the expected `unit` is split off."""
    heading = fold(heading)
    if match := _BRACKETED.fullmatch(heading):
        return match[1], match[2]
    if unit and heading.endswith(fold(unit)) and re.search(r"[ _,/]$", name := heading.removesuffix(fold(unit))):
        return name.rstrip(" _,/").removesuffix(" in"), fold(unit)
    for gap in _BEFORE_UNIT.finditer(heading, max(len(heading) - 20, 1)):
        if known_unit(heading[gap.end() :]):
            return heading[: gap.start()], heading[gap.end() :]
    return (heading[1:].strip(), "%") if heading.startswith("%") else (heading, "")


def units_differ(given: str, wanted: str) -> bool:
    """Whether both are common units, and not the same one."""
    units = {known_unit(given), known_unit(wanted)}
    return len(units) == 2 and None not in units


class Headings:
    """Finds which of some columns a heading stands for. The closest form of the heading decides."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._units = ["", *sorted({column.unit for column in columns} - {""})]
        self._names = _index([(column.name, column.name) for column in columns])
        aliases = [(alias, column.name) for column in columns for alias in column.aliases]
        # A name may have been typed with its unit, which the table then leaves out. The C of "Vitamin C" is none.
        parts = [(split_unit(each.name), each.name) for each in columns if not re.search(r" \w$", each.name)]
        self._aliases = _index(aliases + [(bare, name) for (bare, unit), name in parts if known_unit(unit)])

    def match(self, heading: str) -> Match | None:
        if not heading or len(heading) > 1500:
            return None
        bare = heading.removeprefix("'")
        forms = [_forms(text) for text in (heading, bare)]
        forms += [_forms(split_unit(bare, unit)[0]) for unit in self._units]
        # Sensory software puts a question's number before its name.
        forms.append(_forms(re.sub(r"(?i)^q\d+(_\d+)*[\s_.:-]+", "", bare)))
        for alias, index in ((False, self._names), (True, self._aliases)):
            for place, keys in enumerate(forms):
                for level, key in enumerate(keys):
                    if len(names := index[level].get(key, ())) == 1:
                        return Match(alias, place > 1, level, next(iter(names)))
        return None


def _forms(text: str) -> tuple[str, str, str]:
    """As typed, folded, and without the accents and separators that other programs drop or replace."""
    folded = fold(text)
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded))
    return text, folded, re.sub(r"[\s_.:#]|(?<=\w)-(?=\w)", "", unaccented) or folded


def _index(pairs: list[tuple[str, str]]) -> list[dict[str, set[str]]]:
    index: list[dict[str, set[str]]] = [{}, {}, {}]
    for heading, name in pairs:
        for level, key in enumerate(_forms(heading)):
            index[level].setdefault(key, set()).add(name)
    return index
