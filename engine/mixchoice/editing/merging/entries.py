"""Merging one entry at a time, and the tally of what that took and where the copies disagree."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

_Key = TypeVar("_Key")
_Entry = TypeVar("_Entry")


class Disagreement(NamedTuple):
    place: str
    ours: str
    theirs: str


@dataclass
class EntryMerger:
    """`added` counts the entries that only their copy had. `notes` say, in words, what else the user should know."""

    prefer_theirs: bool
    added: int = 0
    disagreements: list[Disagreement] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def taken(
        self, ours: Mapping[_Key, _Entry], theirs: Mapping[_Key, _Entry], place: Callable[[_Key], str]
    ) -> dict[_Key, _Entry]:
        """Those of their entries that the merged study takes. `place` words a key, for where the two disagree."""
        taken = {}
        for key, entry in theirs.items():
            if key not in ours:
                self.added += 1
                taken[key] = entry
            elif entry != ours[key]:
                self.disagreements.append(Disagreement(place(key), _shown(ours[key]), _shown(entry)))
                if self.prefer_theirs:
                    taken[key] = entry
        return taken


def _shown(entry: object) -> str:
    if isinstance(entry, tuple):
        return " / ".join(map(_shown, entry))
    if entry is None:
        return "nothing"
    return f"{entry:.10g}" if isinstance(entry, float) else str(entry)
