"""Points of a scale, as numbers or in the scale's own words."""

import re
from collections.abc import Sequence
from functools import lru_cache

from mixchoice.study.kit import Words
from mixchoice.study.questions.liking import Liking
from mixchoice.study.questions.question import ScaleQuestion
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import is_number, quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import names_liking
from mixchoice.tables.shapes.columns import LOW_IS_GOOD, number_for, word_question

LIKING = Column(Liking().name, False, Liking().aliases, backwards=LOW_IS_GOOD, measures="answer")
RATING = Column(
    "rating",
    aliases=(*Liking().aliases, "liking", "preference", "response", "overall impression", "overall opinion"),
    backwards=LOW_IS_GOOD,
    measures="answer",
    directions=("The highest is the best", "The lowest is the best"),
    describes=names_liking,
)
_MOST_WORDS = 30
_CAUSE = "is not a number, or a word of the 9-point scale"


def scores_in(table: Table, rows: Sequence[int], name: str) -> dict[int, float | None]:
    """The rows' ratings on any scale, or None where the user says that a word is no answer. Raises `InputError`."""
    worded = {fold(table.text(row, name)): row for row in reversed(rows) if _is_words(table.text(row, name))}
    points = {word: point_in_words(table, row, name, Liking(), None) for word, row in worded.items()}
    unknown = [word for word, point in points.items() if point is None]
    meanings: dict[str, float | None] = dict(points)
    if unknown:
        # In a lab's own scale, even "neutral" need not be 5.
        is_own_scale = 2 * len(unknown) >= len(points) - len(unknown)
        asked = sorted(worded if is_own_scale else unknown, key=worded.__getitem__)
        for word in asked[:_MOST_WORDS]:
            table.interview.reply(word_question(name, table.text(worded[word], name), _CAUSE))
        for word in sorted(asked, key=lambda each: each not in unknown):
            cause = _CAUSE if word in unknown else "stands among words that are not of the 9-point scale"
            meanings[word] = number_for(table, worded[word], name, cause)
    return {
        row: meanings[fold(text)] if _is_words(text := table.text(row, name)) else table.number(row, name)
        for row in rows
    }


def _is_words(text: str) -> bool:
    """Stars and faces are words of a scale too. A spreadsheet's error, such as #DIV/0!, is not."""
    has_words = bool(_letters(text)) or not re.search(r"\d", text)
    return has_words and not is_number(text) and not text.startswith(("#", "="))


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
