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
    aliases = ("score", "overall liking", "overall", "acceptance", "acceptability", "overall acceptability", "hedonic")

    @classmethod
    def asked_of(cls, panel: Panel) -> list[Self]:
        return [cls()] if panel.liking else []

    def labels(self, words: Words) -> list[str]:
        dislikes = [f"dislike {degree}" for degree in reversed(_DEGREES)]
        return [*dislikes, "neither like nor dislike", *(f"like {degree}" for degree in _DEGREES)]
