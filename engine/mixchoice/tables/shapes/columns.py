"""The columns that several kinds of table share, with the headings that other programs give them."""

import re
from dataclasses import replace

from mixchoice.study.spec import Spec
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import is_number, quoted, typed_number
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

_MEANS = r" ?(=|:|is|for|means) ?(the |very |extremely )?"
_GOOD = rf"{_MEANS}(best|better|most|favou?rite|highest|top|like|excellent|good|prefer)"
_BAD = rf"{_MEANS}(worst|worse|least|lowest|dislike|poor|bad)"
WORST_FIRST = (
    rf"\b(?!1\b)\d+{_GOOD}|\b1{_BAD}|^(the )?(worst|least|dislike)|\bhigh\w*{_GOOD}|\b0{_MEANS}(yes|chosen|picked)|"
    r"you (like|prefer) (the )?least|from (the )?(worst|least)"
)
LOW_IS_GOOD = (
    rf"\b[01]{_GOOD}|\b(?![01]\b)\d+{_BAD}|\blow\w*{_GOOD}|\bhigh\w*{_BAD}|^([2-9]|10) ?(-|to) ?[01]$|"
    r"\b(best|like|good)( \w+)? to (worst|dislike|bad|poor)|^(dislik\w+|rank\w*)$"
)
"""Remarks such as "3 = best" beside a rank or a pick, and "1 = best" beside a rating."""

PLACE = Column(
    "rank",
    False,
    ("ranks", "ranking", "place", "rank order"),
    backwards=WORST_FIRST,
    measures="answer",
    directions=("Rank 1 is the best", "Rank 1 is the worst"),
)
CHOSEN = Column(
    "chosen",
    False,
    ("choice", "picked", "selected", "preferred", "preference", "votes", "count", "points", "res", "response"),
    backwards=WORST_FIRST,
    measures="answer",
    directions=("The pick is the best", "The pick is the worst"),
)
BEST = Column("best", False, ("most", "most liked", "most preferred"), measures="answer")
WORST = Column("worst", False, ("least", "least liked", "least preferred"), measures="answer")
FREQUENCY = Column(
    "frequency", False, ("freq", "n", "counts", "number of tasters", "number of people"), measures="number"
)

_NO_ANSWER = "none"
_TICKS = dict.fromkeys(("x", "✓", "✔", "☑", "y", "yes", "ja", "oui", "sí", "true", "wahr", "vrai"), 1.0)
_TICKS |= dict.fromkeys(("☐", "n", "no", "nee", "nein", "non", "false", "falsch", "faux"), 0.0)


def own(spec: Spec, column: Column) -> Column:
    """The column, under another name if the study has an ingredient or a process variable of that name."""
    taken = fold(column.name) in map(fold, spec.columns)
    return replace(column, name=f"mixchoice_{column.name}") if taken else column


def optional(column: Column) -> Column:
    return replace(column, required=False)


def word_question(name: str, word: str, cause: str) -> TableQuestion:
    """Asks which number a lab's own word in a column stands for."""
    return TableQuestion(
        f"{quoted(fold(word))} under {name}",
        {_NO_ANSWER: "No answer"},
        f"{quoted(word)} {cause}. Which number does it stand for?",
        "Put that number in its place, or leave the cell empty.",
        accepts=lambda reply: typed_number(reply) is not None,
        example="7",
    )


def number_for(table: Table, row: int, name: str, cause: str) -> float | None:
    """The number that the user says a cell's word stands for, or None for no answer. Raises `Unanswered`."""
    return typed_number(table.ask(word_question(name, table.text(row, name), cause), row, name))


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
        return number_for(table, row, name, "is neither a number nor a tick") or 0.0
    return table.number(row, name, "%")
