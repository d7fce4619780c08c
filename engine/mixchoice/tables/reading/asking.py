"""What a table leaves open is put to the user as a question, and never guessed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from mixchoice.errors import FieldPath, InputError
from mixchoice.text import listing

_MOST_SHOWN = 12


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

    def meaning(self, given: str) -> str | None:
        """The reply that the user's words stand for, if they fit the question."""
        if given in self.options:
            return given
        for reply, caption in self.options.items():
            if _bare(given) == _bare(caption):
                return reply
        return given if self.accepts and self.accepts(given) else None

    @property
    def how_to_reply(self) -> str:
        """For those who have no dialog to answer in."""
        choices = [f'"{_unquoted(caption)}"' for caption in list(self.options.values())[:_MOST_SHOWN]]
        if len(self.options) > _MOST_SHOWN:
            choices.append("another of the kind")
        if self.example:
            choices.append(f'your own, such as "{self.example}"')
        label = _unquoted(self.label)
        return (
            f'Or reply with {listing(choices, "or")}: --reply "{label}" REPLY on the command line, or '
            f'replies={{"{label}": REPLY}} in a script.'
        )


class Unanswered(InputError):
    """The table cannot be read until the `question` is answered. `asked` is the message without the cure."""

    def __init__(self, asked: str, question: TableQuestion, field: FieldPath = ()) -> None:
        super().__init__(f"{asked} {question.cure}".strip(), field)
        self.asked, self.question = asked, question


Replies = Mapping[str, str]
"""By the label of its question, each reply or its caption. Letter case and quotes do not matter."""

OnQuestion = Callable[[TableQuestion, str | None], None]
"""Hears of each question that a reading comes to, with the reply that holds, if there is one."""

Locate = Callable[[str], InputError]
"""Makes an error that says where in the table a message applies."""


@dataclass(frozen=True)
class Interview:
    """The user's `replies`, by the labels of their questions."""

    replies: Replies = field(default_factory=dict)
    on_question: OnQuestion | None = None

    def reply(self, question: TableQuestion) -> str | None:
        """The user's reply, or else the default. One that does not fit leaves the question open."""
        given = self._given(question)
        reply = question.default if given is None else question.meaning(given)
        if self.on_question:
            self.on_question(question, reply)
        return reply

    def ask(self, question: TableQuestion, locate: Locate = InputError) -> str:
        """The reply. Raises `Unanswered` if there is none."""
        if (reply := self.reply(question)) is not None:
            return reply
        text = question.text
        if (given := self._given(question)) is not None:
            text = f'the reply "{given}" does not fit "{_unquoted(question.label)}". {text[:1].upper()}{text[1:]}'
        located = locate(text.strip())
        asked = str(located)
        raise Unanswered(asked[0].upper() + asked[1:], question, located.field)

    def unasked(self, labels: Iterable[str]) -> list[str]:
        """The labels of the replies that belong to none of these questions."""
        asked = set(map(_bare, labels))
        return [label for label in self.replies if _bare(label) not in asked]

    def _given(self, question: TableQuestion) -> str | None:
        for label, reply in self.replies.items():
            if _bare(label) == _bare(question.label):
                return str(reply)
        return None


def _unquoted(text: str) -> str:
    return text.replace('"', "")


def _bare(text: str) -> str:
    return _unquoted(text).casefold().strip()
