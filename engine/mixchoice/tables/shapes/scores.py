"""Points of a scale, as numbers or in the scale's own words."""

import re
from functools import lru_cache

from mixchoice.study.kit import Words
from mixchoice.study.questions.liking import Liking
from mixchoice.study.questions.question import ScaleQuestion
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import LOW_IS_GOOD

LIKING = Column(Liking().name, False, Liking().aliases, backwards=LOW_IS_GOOD)
RATING = Column("rating", aliases=(*Liking().aliases, "liking", "preference", "response"), backwards=LOW_IS_GOOD)


def score(table: Table, row: int, name: str) -> float:
    """A rating on any scale, or what its words stand for on the 9-point scale. Raises `InputError`."""
    return point_in_words(table, row, name, Liking(), None) or table.number(row, name)


def point_in_words(table: Table, row: int, name: str, scale: ScaleQuestion, words: Words | None) -> int | None:
    """The point that the cell's words stand for, if any. A number beside them must agree. Raises `InputError`."""
    text = table.text(row, name)
    if not (letters := _letters(text)):
        return None
    points = {_letters(label): point for point, label in enumerate(scale.labels(words or Words()), 1)}
    point = points.get(letters) or (scale.middle if letters in scale.middle_words else None)
    if point and any(int(each) != point for each in re.findall(r"\d{1,9}", text)):
        raise table.error(
            row,
            name,
            f"{quoted(text)} is {point} on the {len(scale.points)}-point scale. Give the words or the number.",
        )
    return point


@lru_cache(maxsize=1000)
def _letters(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", fold(text)))
