"""The lines of one tasting sheet, in the order in which they are typed: any facts, and each set with its questions."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from mixchoice.errors import InputError
from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.cup_answers import MAX_COMMENT_LENGTH
from mixchoice.study.kit import Sheets
from mixchoice.study.panel import Fact
from mixchoice.study.questions.question import CupQuestion, Reply, ScaleQuestion
from mixchoice.study.questions.table import printed_questions
from mixchoice.study.schedule import Respondent, Tray
from mixchoice.text import listing

BLANK = ""
"""What a line reads when its keys say that it was left empty."""


class Line(ABC):
    """Something on a sheet that takes one answer. A line of `free_text` ends only with Enter, and is often empty."""

    free_text: ClassVar[bool] = False

    @property
    @abstractmethod
    def title(self) -> str:
        """What the sheet calls it."""

    @property
    @abstractmethod
    def keys(self) -> str:
        """The keys that give the answer it has now, or nothing if it has none."""

    @abstractmethod
    def read(self, text: str, final: bool) -> str | None:
        """The answer, `BLANK`, or None while more is to come. `final` says that no more will. Raises `InputError`."""

    @abstractmethod
    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        """The sheet with this answer on the line, or with None, none."""


@dataclass(frozen=True)
class TrayLine(Line):
    """The choice set at a `place` on the sheet: the code that was ticked, or the numbers of a ranking."""

    place: int
    tray: Tray
    parser: AnswerParser

    @property
    def title(self) -> str:
        return f"Set {self.place + 1}"

    @property
    def keys(self) -> str:
        return self.parser.keys_of(self.tray)

    def read(self, text: str, final: bool) -> str | None:
        if not final and self.parser.is_unfinished(text, self.tray.codes):
            return None
        return self.parser.typed(text, self.tray.codes) or BLANK

    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        return sheet.with_tray(self.place, answer=answer)


@dataclass(frozen=True)
class NumbersLine(Line):
    """A number that is written under each cup of the set at a `place`, typed as one digit for each."""

    place: int
    tray: Tray
    question: ScaleQuestion

    @property
    def title(self) -> str:
        return f"{self.question.name.capitalize()} {self.place + 1}"

    @property
    def keys(self) -> str:
        points = self.question.of(self.tray)
        return "".join(map(str, points)) if any(points) else ""

    def read(self, text: str, final: bool) -> str | None:
        digits, cups, points = "".join(text.split()), len(self.tray.codes), self.question.points
        if set(digits) - {"0", *map(str, points)} or len(digits) > cups or (final and len(digits) < cups):
            raise InputError(
                f"Type a {self.question.noun} from 1 to {points[-1]} for each of the {cups} cups, or 0 where there is "
                "none."
            )
        if len(digits) < cups:
            return None
        return digits if int(digits) else BLANK

    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        points = map(int, answer or "0" * len(self.tray.codes))
        return _written(sheet, self.place, self.question, dict(enumerate(points)))


@dataclass(frozen=True)
class TicksLine(Line):
    """A row of boxes with these `labels` about one cup of the set at a `place`, typed as the ticked one's number."""

    place: int
    tray: Tray
    question: CupQuestion
    labels: list[str]

    @property
    def title(self) -> str:
        return self.question.name

    @property
    def code(self) -> str:
        return self.tray.codes[self.tray.asked or 0]

    @property
    def keys(self) -> str:
        return str(self.question.on_line(self.tray) or "")

    def read(self, text: str, final: bool) -> str | None:
        key, boxes = text.strip(), len(self.labels)
        if key not in map(str, range(boxes + 1)):
            raise InputError(
                f'"{key[:10]}" is off the scale of {self.question.name}, in set {self.place + 1}. Type the box that '
                f"was ticked, from 1 to {boxes}, or 0 if none is."
            )
        return BLANK if key == "0" else key

    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        return _written(sheet, self.place, self.question, self.question.from_line(self.tray, int(answer or 0)))


@dataclass(frozen=True)
class TextLine(Line):
    """What was written under the set at a `place`."""

    place: int
    tray: Tray
    question: CupQuestion
    free_text = True

    @property
    def title(self) -> str:
        return f"{self.question.name.capitalize()} {self.place + 1}"

    @property
    def keys(self) -> str:
        return str(self.question.on_line(self.tray))

    def read(self, text: str, final: bool) -> str | None:
        """Digits at the start are the keys of another line, unless they are a code of this set."""
        if text == self.keys:
            return text if final else None
        digits = re.split(r"\D", text, maxsplit=1)[0]
        ended = final or digits != text
        is_code = digits in self.tray.codes if ended else any(code.startswith(digits) for code in self.tray.codes)
        if digits and not self.keys.startswith(digits) and (not is_code or (final and digits == text)):
            raise InputError(
                f"This is the line for a {self.question.noun}, which Enter ends or skips. If the {self.question.noun} "
                "starts with a number, type a space first."
            )
        if len(text) > MAX_COMMENT_LENGTH:
            raise InputError(f"A {self.question.noun} can have {MAX_COMMENT_LENGTH:,} characters. Shorten it.")
        return " ".join(text.split()) if final else None

    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        if (answer or "") == self.keys:
            return sheet
        return _written(sheet, self.place, self.question, self.question.from_line(self.tray, answer))


@dataclass(frozen=True)
class FactLine(Line):
    """A fact about the taster, typed as the number of the box that was ticked."""

    fact: Fact
    ticked: str | None

    @property
    def title(self) -> str:
        return self.fact.name

    @property
    def keys(self) -> str:
        return str(self.fact.options.index(self.ticked) + 1) if self.ticked in self.fact.options else ""

    def read(self, text: str, final: bool) -> str | None:
        answers = {str(number): each for number, each in enumerate([BLANK, *self.fact.options])}
        if text.strip() not in answers:
            keys = listing((f"{key} for {option}" for key, option in answers.items() if option), "or")
            raise InputError(f"For {self.fact.name}, type {keys}, or 0 if nothing is ticked.")
        return answers[text.strip()]

    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        return sheet.with_fact(self.fact.name, answer)


def sheet_lines(sheet: Respondent, parser: AnswerParser, options: Sheets) -> list[Line]:
    """The lines of a sheet that was printed with these options."""
    facts = () if sheet.skips_facts else parser.panel.facts
    lines: list[Line] = [FactLine(each, (sheet.facts or {}).get(each.name)) for each in facts]
    questions = printed_questions(parser.panel, options)
    for place, tray in enumerate(sheet.trays):
        lines.append(TrayLine(place, tray, parser))
        for each in questions:
            if not isinstance(each, ScaleQuestion):
                lines.append(TextLine(place, tray, each))
            elif each.form == "numbers":
                lines.append(NumbersLine(place, tray, each))
            elif tray.asked is not None:
                lines.append(TicksLine(place, tray, each, each.labels(parser.words)))
    return lines


def _written(sheet: Respondent, place: int, question: CupQuestion, replies: Mapping[int, Reply | None]) -> Respondent:
    return sheet.with_tray(place, **dict(question.written(sheet.trays[place], replies)))
