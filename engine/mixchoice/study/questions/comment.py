"""What tasters write in their own words."""

import re
from dataclasses import dataclass
from typing import Self

from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel
from mixchoice.study.questions.question import CupQuestion, Reply
from mixchoice.study.schedule import Tray


@dataclass(frozen=True)
class Comment(CupQuestion):
    """Any table may have comments. Paper has a line for them only if the kit says so."""

    name: str = "comment"
    noun, key, form, blank = "comment", "comments", "text", ""

    @property
    def aliases(self) -> tuple[str, ...]:
        return "comments", "remark", "remarks", "open comment", "free comment"

    @classmethod
    def asked_of(cls, panel: Panel) -> list[Self]:
        return [cls()]

    def caption(self, words: Words) -> str:
        return words.comment

    def on_line(self, tray: Tray) -> Reply:
        return " / ".join(dict.fromkeys(filter(None, tray.comments or ())))

    def from_line(self, tray: Tray, reply: Reply | None) -> dict[int, Reply | None]:
        """A comment is about the only cup that it names, if it starts with its code. Otherwise it is about the cup
        that the set asks about, or without one, about them all.
        """
        text = str(reply or "")
        named = [cup for cup, code in enumerate(tray.codes) if code in re.findall(r"\w+", text)]
        cups = range(len(tray.codes))
        if len(named) == 1 and text.startswith(tray.codes[named[0]]):
            about = named
        else:
            about = list(cups) if tray.asked is None else [tray.asked]
        return {cup: reply if cup in about else None for cup in cups}
