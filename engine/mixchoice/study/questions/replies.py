"""All that is filled in on one sheet, as a flat list: for whatever compares, counts or copies replies of any kind."""

from dataclasses import dataclass
from typing import NamedTuple

from mixchoice.study.questions.question import Reply, SheetQuestion
from mixchoice.study.questions.table import said_of_cups
from mixchoice.study.schedule import Respondent


@dataclass(frozen=True)
class FactQuestion(SheetQuestion):
    """A fact about the taster."""

    noun = "fact"

    def with_reply(self, sheet: Respondent, tray: int | None, cup: int | None, reply: Reply | None) -> Respondent:
        return sheet.with_fact(self.name, str(reply) if reply else None)


@dataclass(frozen=True)
class ChoiceQuestion(SheetQuestion):
    """The pick or the ranking in a set."""

    name: str = "answer"
    noun = "answer"

    def with_reply(self, sheet: Respondent, tray: int | None, cup: int | None, reply: Reply | None) -> Respondent:
        assert tray is not None
        return sheet.with_tray(tray, answer=reply)


class Slot(NamedTuple):
    """Where one reply goes: the question, and any tray of the sheet and cup of the tray, which count from 0."""

    question: SheetQuestion
    tray: int | None = None
    cup: int | None = None

    def describe(self, sheet: Respondent) -> str:
        """As "Age group", "set 2", or "set 2, Saltiness of 512"."""
        if self.tray is None:
            return self.question.name
        if self.cup is None:
            return f"set {self.tray + 1}"
        return f"set {self.tray + 1}, {self.question.name} of {sheet.trays[self.tray].codes[self.cup]}"


def replies(sheet: Respondent) -> dict[Slot, Reply]:
    """Every reply on the sheet, whether or not the study still asks its question."""
    found: dict[Slot, Reply] = {Slot(FactQuestion(name)): option for name, option in (sheet.facts or {}).items()}
    for place, tray in enumerate(sheet.trays):
        if tray.answer is not None:
            found[Slot(ChoiceQuestion(), place)] = tray.answer
        for cup, said in enumerate(said_of_cups(tray) if tray.says_more else ()):
            found |= {Slot(question, place, cup): reply for question, reply in said.items()}
    return found


def with_reply(sheet: Respondent, slot: Slot, reply: Reply | None) -> Respondent:
    """The sheet with this reply, or with None, none."""
    return slot.question.with_reply(sheet, slot.tray, slot.cup, reply)
