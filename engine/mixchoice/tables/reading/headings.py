"""Recognising a column by its heading, however that was typed."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from mixchoice.tables.reading.amount_units import amount_unit
from mixchoice.units import known_unit

_BRACKETED = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
_OVERALL = re.compile(r"^overall[\s_.:-]+|[\s_.:,-]+overall$")
_BEFORE_UNIT = re.compile(r" in |, ?| ?/ ?|[ _]|\.+|(?=[%°])")
_UNIT_FIRST = re.compile(r"(%|(?:[mk]?g|ml|grams)(?= )) ?(?:of )?(.+)")


@dataclass(frozen=True)
class Column:
    """A column that a kind of table can have. `aliases` are other headings for it, and count for less than `name`.

    What it `measures` decides which words beside its name are understood. One that measures nothing holds names.
    `backwards` is a pattern for words which say that an answer's scale runs the other way. If it can be read either
    way, `directions` has a caption for the usual one and for the other.

    Where several headings could mean it, `holds` says whether a cell, beside the rest of its row, is of its kind. One
    that `labels` things may be there twice, as a code and as a name. Where no heading has its name, it is the
    only one that `describes` it.
    """

    name: str
    required: bool = True
    aliases: tuple[str, ...] = ()
    unit: str = ""
    backwards: str = ""
    holds: Callable[[str, Sequence[str]], bool] | None = None
    labels: bool = False
    measures: Literal["", "amount", "setting", "answer", "attribute", "number"] = ""
    directions: tuple[str, ...] = ()
    describes: Callable[[str], bool] | None = None

    @property
    def own_unit(self) -> str:
        """Its unit, which may have been typed as a part of its name."""
        typed = split_unit(self.name)[1]
        return self.unit or (typed if known_unit(typed) and self.name.endswith((")", "]", "%")) else "")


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
    for gap in _BEFORE_UNIT.finditer(heading, max(len(heading) - 30, 1)):
        if _is_unit(heading[gap.end() :]):
            return heading[: gap.start()], heading[gap.end() :].rstrip(".")
    if first := _UNIT_FIRST.fullmatch(heading):
        return first[2], first[1]
    return heading, ""


def _is_unit(words: str) -> bool:
    return bool(known_unit(words) or ((unit := amount_unit(words)) and unit.kind != "unstated"))


def without_name(heading: str, name: str) -> str | None:
    """A folded heading's other words, if it has the folded name in it as whole words."""
    if name.split(" ")[0] not in heading:
        return None
    pattern = r"[\s_.-]+".join(map(re.escape, name.split(" ")))
    rest, count = re.subn(rf"(?<![^\W_]){pattern}(?![^\W_])", " ", heading, count=1)
    return " ".join(re.sub(r"[()\[\]_]", " ", rest).split()).strip(" ,.:/-'") if count else None


def words_beside(text: str, column: Column, whole: bool = False) -> str:
    """What a heading says besides the column's name, folded.

    Where it does not have that name, and so was matched by hand, that is its unit, or else the `whole` of it.
    """
    if (match := _headings_of(column).match(text)) and not match.trimmed:
        return ""
    folded = fold(text)
    unit = split_unit(folded, column.unit)[1]
    if match and unit:
        return unit
    if (rest := without_name(folded, fold(column.name))) is not None:
        return rest
    return folded.strip("()[]- ") if whole and not match else unit


@lru_cache(maxsize=256)
def _headings_of(column: Column) -> "Headings":
    return Headings([column])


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
        forms.append(_forms(_OVERALL.sub("", split_unit(bare)[0])))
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
