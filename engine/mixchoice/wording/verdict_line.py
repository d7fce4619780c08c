"""One verdict, as a screen or a report shows it."""

from typing import Literal, NamedTuple

Tone = Literal["good", "plain", "bad"]


class Verdict(NamedTuple):
    """`lead` is a few words to be read first, and `tone` says whether they are good news."""

    lead: str
    text: str
    tone: Tone = "plain"

    def __str__(self) -> str:
        return f"{self.lead} {self.text}".strip()
