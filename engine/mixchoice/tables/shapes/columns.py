"""The columns that several kinds of table share, with the headings that other programs give them."""

import re
from dataclasses import replace

from mixchoice.study.spec import Spec
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import is_number, quoted
from mixchoice.tables.reading.table import Table


def _numbered(*words: str) -> tuple[str, ...]:
    return tuple(word + ending for word in words for ending in ("", " id", " no", " nr", " number", " name", " code"))


_TASTERS = _numbered(
    "respondent", "taster", "panellist", "panelist", "judge", "assessor", "subject", "participant", "consumer", "person"
)
RESPONDENT = Column(
    "respondent", False, (*_TASTERS, "resp id", "resp", "sheet", "sheet number", "sheet no"), labels=True
)
SET = Column(
    "set",
    aliases=(
        *_numbered("set", "choice set", "sample set", "task", "choice task", "pair", "trial"),
        "question",
        "chid",
        "obs id",
        "qes",
        "situation",
    ),
)
ALTERNATIVE = Column("alternative", False, ("alt", "alt id", "position", "profile", "option", "concept"))
PRODUCT = Column(
    "product",
    aliases=(*_numbered("product", "sample", "recipe", "formula", "formulation"), "name", "treatment", "item"),
    labels=True,
)
BENCHMARK = Column("benchmark", False)

_GOOD, _BAD = (
    r" ?(=|:|is) ?(best|most|favou?rite|highest|top|like|excellent)",
    r" ?(=|:|is) ?(worst|least|lowest|dislike|poor)",
)
WORST_FIRST = rf"\b(?!1\b)\d+{_GOOD}|\b1{_BAD}|^(the )?(worst|least|dislike)|\bhigh\w*{_GOOD}"
LOW_IS_GOOD = rf"\b[01]{_GOOD}|\b(?![01]\b)\d+{_BAD}|\blow\w*{_GOOD}"
"""Remarks such as "3 = best" beside a rank or a pick, and "1 = best" beside a rating."""

PLACE = Column("rank", False, ("ranks", "ranking", "place", "rank order"), backwards=WORST_FIRST)
CHOSEN = Column(
    "chosen",
    False,
    ("choice", "picked", "selected", "preferred", "preference", "votes", "count", "points", "res", "response"),
    backwards=WORST_FIRST,
)
FREQUENCY = Column("frequency", False, ("freq", "n", "counts", "number of tasters", "number of people"))

_TICKS = dict.fromkeys(("x", "✓", "✔", "☑", "y", "yes", "ja", "oui", "sí", "true", "wahr", "vrai"), 1.0)
_TICKS |= dict.fromkeys(("☐", "n", "no", "nee", "nein", "non", "false", "falsch", "faux"), 0.0)


def own(spec: Spec, column: Column) -> Column:
    """The column, under another name if the study has an ingredient or a process variable of that name."""
    taken = fold(column.name) in map(fold, spec.columns)
    return replace(column, name=f"mixchoice_{column.name}") if taken else column


def optional(column: Column) -> Column:
    return replace(column, required=False)


def mark(table: Table, row: int, name: str) -> float:
    """A tick as 1, an empty cell as 0, or the cell's number. Raises `InputError`."""
    text = table.text(row, name)
    if text in ("0", "1"):
        return float(text)
    if table.missing(row, name):
        return 0.0
    if text.lower() in _TICKS:
        return _TICKS[text.lower()]
    if place := re.fullmatch(r"(\d\d?)(st|nd|rd|th)", text.lower()):
        return float(place[1])
    if not is_number(text, "%"):
        raise table.error(
            row, name, f"{quoted(text)} is neither a number nor a tick. Give a number, or leave it empty."
        )
    return table.number(row, name, "%")
