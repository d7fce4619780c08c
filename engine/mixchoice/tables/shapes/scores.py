"""Scores of liking, as numbers or in the words of the 9-point scale."""

import re

from mixchoice.study.cup_answers import SCORES
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import LOW_IS_GOOD

_HEADINGS = ("score", "overall liking", "overall", "acceptance", "acceptability", "overall acceptability", "hedonic")
LIKING = Column("liking", False, (*_HEADINGS, "rating"), backwards=LOW_IS_GOOD)
RATING = Column("rating", aliases=(*_HEADINGS, "liking", "preference", "response"), backwards=LOW_IS_GOOD)

_DEGREES = ("slightly", "moderately", "very much", "extremely")
_NEUTRAL = 5
_IN_WORDS = {
    f"{verb} {degree}": _NEUTRAL + sign * step
    for verb, sign in (("like", 1), ("dislike", -1))
    for step, degree in enumerate(_DEGREES, 1)
} | dict.fromkeys(("neither like nor dislike", "neither like or dislike", "neither", "neutral"), _NEUTRAL)


def score(table: Table, row: int, name: str) -> float:
    """The cell's number, or what its words stand for. Raises `InputError`."""
    text = fold(table.text(row, name))
    words = " ".join(re.findall(r"[^\W\d_]+", text))
    if (value := _IN_WORDS.get(words)) is None:
        return table.number(row, name)
    if any(int(each) != value for each in re.findall(r"\d{1,9}", text)):
        raise table.error(
            row, name, f"{quoted(table.text(row, name))} is {value} on the 9-point scale. Give the words or the number."
        )
    return value


def nine_point(table: Table, row: int, name: str) -> int:
    """The cell's score, or 0 if it has none. Raises `InputError`."""
    if table.missing(row, name):
        return 0
    if (value := score(table, row, name)) not in SCORES:
        raise table.error(row, name, f"{value:g} is off the scale. Give a whole number from 1 to 9, or leave it empty.")
    return int(value)
