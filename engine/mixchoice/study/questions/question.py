"""What all questions have in common, and what those on a cup do."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, TypeVar

from mixchoice.study.cup_answers import CupAnswers
from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import Respondent, Tray

Reply = int | str
"""A point of a scale, the option that was ticked, or what was written. No reply is 0 or empty."""

_Holder = TypeVar("_Holder", bound=CupAnswers)


@dataclass(frozen=True)
class SheetQuestion(ABC):
    """Two questions are the same if their kind and `name` are. `noun` is what one reply is called in a count."""

    name: str
    noun: ClassVar[str]

    @abstractmethod
    def with_reply(self, sheet: Respondent, tray: int | None, cup: int | None, reply: Reply | None) -> Respondent:
        """The sheet with this reply, or with None, none. A question takes no notice of a place that it lacks."""


@dataclass(frozen=True)
class CupQuestion(SheetQuestion):
    """A question on a cup, whose replies are saved under `key` of `CupAnswers`, and there by name if `named`.

    Its `form` is how paper asks it: a number to write under each cup, a row of boxes to tick about the one cup that
    the set asks about, or a line to write on. Tables may have replies for any cup.
    """

    key: ClassVar[str]
    named: ClassVar[bool] = False
    form: ClassVar[Literal["numbers", "ticks", "text"]]
    blank: ClassVar[Reply]
    wording: ClassVar[tuple[str, ...]] = ()
    """The keys of the kit's `Words` that only this kind of question prints."""

    @property
    def aliases(self) -> tuple[str, ...]:
        """Other headings for its column in a table."""
        return ()

    def caption(self, words: Words) -> str:
        """What paper prints beside it."""
        return self.name

    def instructions(self, words: Words) -> str:
        """What paper says of it once, above the sets."""
        return ""

    @classmethod
    @abstractmethod
    def asked_of(cls, panel: Panel) -> list[Self]:
        """The questions of this kind that the panel may answer."""

    @classmethod
    def held_by(cls, holder: CupAnswers) -> list[Self]:
        """The questions of this kind that have replies here, whether or not the study still asks them."""
        held = getattr(holder, cls.key)
        if not held:
            return []
        return [cls(name) for name in held] if cls.named else [cls(cls.name)]

    def of(self, holder: CupAnswers) -> tuple[Reply, ...]:
        """The reply for each cup."""
        held = getattr(holder, self.key)
        if held and self.named:
            held = held.get(self.name)
        return held or (self.blank,) * holder.cup_count

    def written(self, holder: _Holder, replies: Mapping[int, Reply | None]) -> _Holder:
        """A copy with these replies, by the cup's place. The other cups keep theirs."""
        entries = [replies.get(cup, old) or self.blank for cup, old in enumerate(self.of(holder))]
        held: Any = entries if any(entries) else None
        if self.named:
            by_name = {**(getattr(holder, self.key) or {}), self.name: held}
            held = {name: own for name, own in by_name.items() if own} or None
        return holder.replace(**{self.key: held})

    def with_reply(self, sheet: Respondent, tray: int | None, cup: int | None, reply: Reply | None) -> Respondent:
        assert tray is not None
        assert cup is not None
        return sheet.with_tray(tray, **dict(self.written(sheet.trays[tray], {cup: reply})))

    def on_line(self, tray: Tray) -> Reply:
        """Where paper has one line for the whole set, the reply that stands on it."""
        return self.blank if tray.asked is None else self.of(tray)[tray.asked]

    def from_line(self, tray: Tray, reply: Reply | None) -> dict[int, Reply | None]:
        """The cups' replies, by place, that are meant by one on that line."""
        return {} if tray.asked is None else {tray.asked: reply}

    def fits_line(self, tray: Tray) -> bool:
        """Whether that line says all that the tray has. An imported table may have brought more."""
        meant = self.from_line(tray, self.on_line(tray))
        return all((meant.get(cup) or self.blank) == reply for cup, reply in enumerate(self.of(tray)))


@dataclass(frozen=True)
class ScaleQuestion(CupQuestion):
    """A question on a cup that is answered with one of some `points`, which run from 1."""

    blank = 0
    points: ClassVar[range]
    middle_words: ClassVar[tuple[str, ...]] = ()
    """What else other programs call the middle point."""

    @property
    def middle(self) -> int:
        return self.points[len(self.points) // 2]

    @abstractmethod
    def labels(self, words: Words) -> list[str]:
        """What each point is called."""
