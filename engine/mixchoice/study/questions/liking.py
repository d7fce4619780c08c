"""How much each cup is liked, on the 9-point hedonic scale."""

from dataclasses import dataclass
from typing import Self

from mixchoice.study.cup_answers import SCORES
from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel
from mixchoice.study.questions.question import ScaleQuestion

_DEGREES = ("slightly", "moderately", "very much", "extremely")


@dataclass(frozen=True)
class Liking(ScaleQuestion):
    name: str = "liking"
    noun, key, form, points = "score", "likings", "numbers", SCORES
    wording = ("liking_question", "liking", "circle")
    middle_words = ("neither like or dislike", "neither", "neutral")

    @property
    def aliases(self) -> tuple[str, ...]:
        overall = ("overall", "overall liking", "overall acceptability")
        return (*overall, "score", "acceptance", "acceptability", "hedonic", "rating")

    @classmethod
    def asked_of(cls, panel: Panel) -> list[Self]:
        return [cls()] if panel.liking else []

    def caption(self, words: Words) -> str:
        return words.liking

    def instructions(self, words: Words) -> str:
        return words.liking_question

    def labels(self, words: Words) -> list[str]:
        dislikes = [f"dislike {degree}" for degree in reversed(_DEGREES)]
        return [*dislikes, "neither like nor dislike", *(f"like {degree}" for degree in _DEGREES)]
