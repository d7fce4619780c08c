"""The columns that say more about a cup, in any kind of table: one for each question in the study's table."""

from collections.abc import Iterable
from dataclasses import replace

from mixchoice.study.cup_answers import MAX_COMMENT_LENGTH
from mixchoice.study.kit import Words
from mixchoice.study.questions.question import CupQuestion, Reply, ScaleQuestion
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import is_number, quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import LOW_IS_GOOD
from mixchoice.tables.shapes.scores import point_in_words


class CupColumns:
    """A column for each of the `questions`. Names that are `taken`, as by an ingredient, keep their own columns."""

    def __init__(self, questions: Iterable[CupQuestion], taken: Iterable[str], words: Words | None = None) -> None:
        others = set(map(fold, taken))
        self.names = {each: f"mixchoice_{each.name}" if fold(each.name) in others else each.name for each in questions}
        self._words = words or Words()

    @property
    def columns(self) -> list[Column]:
        return [self.column(each) for each in self.names]

    def column(self, question: CupQuestion) -> Column:
        column = Column(self.names[question], False, question.aliases)
        if question.form == "numbers":
            return replace(column, measures="answer", backwards=LOW_IS_GOOD)
        return replace(column, measures="attribute") if isinstance(question, ScaleQuestion) else column

    def of_cup(self, question: CupQuestion, cup: int) -> str:
        """In a table with a row for each set, the column for the cup at a place, which counts from 0."""
        return f"{self.names[question]} {cup + 1}"

    def said(self, table: Table, row: int) -> dict[CupQuestion, Reply]:
        """The replies on a row that is about one cup. Raises `InputError`."""
        replies = {each: self.reply(table, row, each, name) for each, name in self.names.items() if name in table}
        return {question: reply for question, reply in replies.items() if reply}

    def reply(self, table: Table, row: int, question: CupQuestion, name: str) -> Reply:
        """The reply in one cell, which may be blank. Raises `InputError`."""
        if table.missing(row, name):
            return question.blank
        if isinstance(question, ScaleQuestion):
            return self._point(table, row, question, name)
        text = " ".join(table.text(row, name).split())
        if len(text) > MAX_COMMENT_LENGTH:
            raise table.error(row, name, f"this is over {MAX_COMMENT_LENGTH:,} characters long. Shorten it.")
        return text

    def _point(self, table: Table, row: int, question: ScaleQuestion, name: str) -> int:
        text, labels = table.text(row, name), question.labels(self._words)
        if is_number(text):
            value: float | None = table.number(row, name)
        else:
            value = point_in_words(table, row, name, question, self._words)
        if value is None or value not in question.points:
            raise table.error(
                row,
                name,
                f"{quoted(text) if value is None else f'{value:g}'} is off the scale. Give a whole number from 1 "
                f"({labels[0]}) to {len(labels)} ({labels[-1]}), or leave it empty.",
            )
        return int(value)
