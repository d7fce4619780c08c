"""What tasters write in their own words."""

from dataclasses import dataclass
from typing import Self

from mixchoice.study.panel import Panel
from mixchoice.study.questions.question import CupQuestion


@dataclass(frozen=True)
class Comment(CupQuestion):
    """Any table may have comments. Paper has a line for them only if the kit says so."""

    name: str = "comment"
    noun, key, form, blank = "comment", "comments", "text", ""
    aliases = ("comments", "remark", "remarks", "open comment", "free comment")

    @classmethod
    def asked_of(cls, panel: Panel) -> list[Self]:
        return [cls()]
