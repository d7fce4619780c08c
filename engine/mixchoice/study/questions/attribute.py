"""Whether a cup has too little of something, too much, or is just right."""

from dataclasses import dataclass, field
from typing import Self

from mixchoice.study.cup_answers import ATTRIBUTE_POINTS
from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel
from mixchoice.study.questions.question import ScaleQuestion


@dataclass(frozen=True)
class AttributeQuestion(ScaleQuestion):
    """1 and 2 are too little, 3 is just right, and 4 and 5 are too much. `low` and `high` are the user's words."""

    low: str | None = field(default=None, compare=False)
    high: str | None = field(default=None, compare=False)
    noun, key, named, form, points = "just-about-right answer", "attributes", True, "ticks", ATTRIBUTE_POINTS
    wording = ("attribute_question", "too_little", "just_right", "too_much", "far")
    middle_words = ("just right", "just about right", "about right", "jar")

    @property
    def aliases(self) -> tuple[str, ...]:
        return f"{self.name} JAR", f"JAR {self.name}"

    @classmethod
    def asked_of(cls, panel: Panel) -> list[Self]:
        return [cls(each.name, each.low, each.high) for each in panel.attributes]

    def labels(self, words: Words) -> list[str]:
        low, high = self.low or words.too_little, self.high or words.too_much
        return [f"{words.far} {low}".strip(), low, words.just_right, high, f"{words.far} {high}".strip()]
