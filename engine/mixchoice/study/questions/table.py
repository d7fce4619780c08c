"""The table of questions on a cup. Paper, typing, tables, merging and the record all go through it."""

from collections.abc import Mapping, Sequence
from typing import Any

from mixchoice.study.cup_answers import CupAnswers
from mixchoice.study.kit import Sheets
from mixchoice.study.panel import Panel
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.questions.comment import Comment
from mixchoice.study.questions.liking import Liking
from mixchoice.study.questions.question import CupQuestion, Reply

KINDS: tuple[type[CupQuestion], ...] = (Liking, AttributeQuestion, Comment)
"""In the order in which they follow the choice on a sheet."""


def cup_questions(panel: Panel) -> list[CupQuestion]:
    """The questions whose replies a table may bring."""
    return [question for kind in KINDS for question in kind.asked_of(panel)]


def printed_questions(panel: Panel, sheets: Sheets) -> list[CupQuestion]:
    """Those of them that the tasting sheets ask."""
    return [each for each in cup_questions(panel) if each.form != "text" or sheets.comment_line]


def said_of_cups(holder: CupAnswers) -> list[dict[CupQuestion, Reply]]:
    """For each cup of a tray, a choice or a table of ratings, the replies that it has."""
    said: list[dict[CupQuestion, Reply]] = [{} for _ in range(holder.cup_count)]
    for kind in KINDS:
        for question in kind.held_by(holder):
            for own, reply in zip(said, question.of(holder), strict=True):
                if reply:
                    own[question] = reply
    return said


def saved_keys(said: Sequence[Mapping[CupQuestion, Reply]]) -> dict[str, Any]:
    """The keys of `CupAnswers` that hold these replies of each cup."""
    keys: dict[str, Any] = {}
    for question in dict.fromkeys(question for own in said for question in own):
        entries = tuple(own.get(question, question.blank) for own in said)
        keys[question.key] = {**keys.get(question.key, {}), question.name: entries} if question.named else entries
    return keys
