"""The lines of one tasting sheet, in the order in which they are typed: any facts, and each set with any scores."""

from dataclasses import dataclass
from typing import Protocol

from mixchoice.errors import InputError
from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.panel import Fact, Panel
from mixchoice.study.schedule import Respondent, Tray
from mixchoice.text import listing

BLANK = ""
"""What a line reads when its keys say that it was left empty."""


class Line(Protocol):
    """Something on a sheet that takes one answer."""

    @property
    def title(self) -> str:
        """What the sheet calls it."""

    @property
    def keys(self) -> str:
        """The keys that give the answer it has now, or nothing if it has none."""

    def read(self, text: str, final: bool) -> str | None:
        """The answer, `BLANK`, or None while more is to come. `final` says that no more will. Raises `InputError`."""

    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        """The sheet with this answer on the line, or with None, none."""


@dataclass(frozen=True)
class TrayLine:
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
class ScoreLine:
    """The liking of each cup of the set at a `place`, as one digit for each."""

    place: int
    tray: Tray

    @property
    def title(self) -> str:
        return f"Liking {self.place + 1}"

    @property
    def keys(self) -> str:
        return "".join(map(str, self.tray.likings or ()))

    def read(self, text: str, final: bool) -> str | None:
        digits, cups = "".join(text.split()), len(self.tray.codes)
        if digits.strip("0123456789") or len(digits) > cups or (final and len(digits) < cups):
            raise InputError(f"Type a score from 1 to 9 for each of the {cups} cups, or 0 where there is none.")
        if len(digits) < cups:
            return None
        return digits if int(digits) else BLANK

    def answered(self, sheet: Respondent, answer: str | None) -> Respondent:
        return sheet.with_tray(self.place, likings=list(map(int, answer)) if answer else None)


@dataclass(frozen=True)
class FactLine:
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


def sheet_lines(sheet: Respondent, parser: AnswerParser, asked: Panel) -> list[Line]:
    """`asked` says whether there are facts and scores."""
    lines: list[Line] = [FactLine(each, (sheet.facts or {}).get(each.name)) for each in asked.facts]
    for place, tray in enumerate(sheet.trays):
        lines += [TrayLine(place, tray, parser), *([ScoreLine(place, tray)] if asked.liking else [])]
    return lines
