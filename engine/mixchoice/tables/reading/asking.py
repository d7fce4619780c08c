"""What a table leaves open is put to the user as a question, and never guessed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from mixchoice.errors import FieldPath, InputError


@dataclass(frozen=True)
class TableQuestion:
    """One point on which a table could be read in several ways. Its `label` names it, and is the key of its reply.

    `options` maps each reply to its caption. With `accepts`, a reply may also be typed, like the `example`. A question
    with a `default` stops nothing, and is only there to be changed. `cure` says how the file itself can answer it.
    """

    label: str
    options: Mapping[str, str] = field(default_factory=dict)
    text: str = ""
    cure: str = ""
    default: str | None = None
    accepts: Callable[[str], bool] | None = None
    example: str = ""


class Unanswered(InputError):
    """The table cannot be read until a question is answered. `asked` is the message without the cure."""

    def __init__(self, asked: str, cure: str, field: FieldPath = ()) -> None:
        super().__init__(f"{asked} {cure} Or import it in the app, and answer there.", field)
        self.asked = asked


OnQuestion = Callable[[TableQuestion, str | None], None]
"""Hears of each question that a reading comes to, with the reply that holds, if there is one."""

Locate = Callable[[str], InputError]
"""Makes an error that says where in the table a message applies."""


@dataclass(frozen=True)
class Interview:
    """The user's `replies`, by the labels of their questions."""

    replies: Mapping[str, str] = field(default_factory=dict)
    on_question: OnQuestion | None = None

    def reply(self, question: TableQuestion) -> str | None:
        """The user's reply if it fits the question, or else the default."""
        reply = self.replies.get(question.label)
        if reply is None or not (reply in question.options or (question.accepts and question.accepts(reply))):
            reply = question.default
        if self.on_question:
            self.on_question(question, reply)
        return reply

    def ask(self, question: TableQuestion, locate: Locate = InputError) -> str:
        """The reply. Raises `Unanswered` if there is none."""
        if (reply := self.reply(question)) is None:
            located = locate(question.text)
            raise Unanswered(str(located), question.cure, located.field)
        return reply
