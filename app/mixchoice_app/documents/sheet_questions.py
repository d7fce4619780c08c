"""How a tasting sheet asks all but the choice: one block under each set for each form of question, and the facts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from mixchoice.study.kit import Words
from mixchoice.study.panel import Fact
from mixchoice.study.questions.question import CupQuestion, ScaleQuestion
from mixchoice.study.schedule import Tray
from mixchoice_app.core.font import Type
from mixchoice_app.documents.flow import Flow
from mixchoice_app.documents.pages import Box

TEXT, NOTICE, CAPTION = Type(10.5), Type(10.5, bold=True), Type(9.5)
NARROWEST_BESIDE = 33.0
"""A narrower card has no room for words beside its box."""

_NAME, _LABEL, _KEY, _CODE = Type(9.5, bold=True), Type(8.5), Type(6.5), Type(13, bold=True)
_TICK = 5.0
_NAME_WIDTH = 40.0
_SHADE = 0.08


@dataclass(frozen=True)
class Cards:
    """Where a set's cards lie: after a `side` for its name, one every `pitch`. The first `cups` of them have codes."""

    side: float
    pitch: float
    cups: int


class Block(Protocol):
    """Something under a set."""

    def height(self, tray: Tray) -> float:
        """The room that it takes."""

    def draw(self, tray: Tray) -> None:
        """Put it where the flow has got to."""


def question_blocks(
    flow: Flow, cards: Cards, words: Words, questions: Sequence[CupQuestion], ranked: bool
) -> list[Block]:
    """The blocks in the order in which they are typed. Beside a ranking, no other number is written by hand."""
    scales = [each for each in questions if isinstance(each, ScaleQuestion)]
    numbers = _NumbersToCircle if ranked else _NumbersToWrite
    blocks: list[Block] = [numbers(flow, cards, words, each) for each in scales if each.form == "numbers"]
    if ticked := [each for each in scales if each.form == "ticks"]:
        blocks.append(_RowsToTick(flow, words, ticked))
    return blocks + [_LineToWriteOn(flow, cards, words, each) for each in questions if each.form == "text"]


def ask_fact(flow: Flow, fact: Fact) -> None:
    """A question with a small box for each option, on as many lines as they need."""
    flow.paragraph(fact.name, NOTICE, gap=0.5)
    ask_to_tick(flow, fact.options)


def ask_to_tick(flow: Flow, options: Sequence[str]) -> None:
    """Boxes side by side, each with its words. Words that need more than a line wrap, and keep their size."""
    left = flow.right
    for option in options:
        lines = TEXT.wrap(option, flow.width - 2 * _TICK)
        further = (len(lines) - 1) * TEXT.line_height
        width = flow.width if further else _TICK + 2 + TEXT.width(option)
        if left + width > flow.right:
            flow.need(_TICK + 2 + further)
            left, flow.y = flow.left, flow.y + _TICK + 2
        flow.page.marks.append(Box(left, flow.y - _TICK - 1, _TICK, _TICK, pen=0.4))
        flow.page.write_lines(left + _TICK + 2, flow.y - _TICK / 2 - 1 - TEXT.line_height / 2, lines, TEXT)
        left, flow.y = left + width + 7, flow.y + further
    flow.y += 2


@dataclass(frozen=True)
class _NumbersToWrite:
    """A rounded box under each cup, unlike the square one for the choice."""

    flow: Flow
    cards: Cards
    words: Words
    question: ScaleQuestion

    def height(self, tray: Tray) -> float:
        return 9.5

    def draw(self, tray: Tray) -> None:
        flow, cards, caption = self.flow, self.cards, self.question.caption(self.words)
        height = self.height(tray) - 2
        for index in range(cards.cups):
            left, width = flow.left + cards.side + index * cards.pitch + 1, cards.pitch - 2
            flow.page.marks.append(Box(left + width - 12, flow.y + 1, 11, height, pen=0.35, radius=height / 2))
            if width > NARROWEST_BESIDE:
                type = CAPTION.fitted(caption, width - 15)
                flow.page.write(left + width - 14, flow.y + 1 + height / 2, caption, type, "right")
        flow.y += self.height(tray)


@dataclass(frozen=True)
class _NumbersToCircle:
    """A shaded box under each cup, with the whole scale printed in it, on two lines if it is narrow."""

    flow: Flow
    cards: Cards
    words: Words
    question: ScaleQuestion

    @property
    def _per_line(self) -> int:
        count = len(self.question.points)
        return count if self.cards.pitch >= 4.6 * count else -(-count // 2)

    def height(self, tray: Tray) -> float:
        return 6.5 + 6 * -(-len(self.question.points) // self._per_line)

    def draw(self, tray: Tray) -> None:
        flow, cards = self.flow, self.cards
        caption = " · ".join(filter(None, (self.question.caption(self.words), self.words.circle)))
        room = cards.cups * cards.pitch
        flow.page.write(flow.left + cards.side + 1, flow.y + 3, caption, _LABEL.fitted(caption, room))
        for index in range(cards.cups):
            left, width = flow.left + cards.side + index * cards.pitch + 2, cards.pitch - 4
            flow.page.marks.append(Box(left, flow.y + 5.5, width, self.height(tray) - 6.5, shade=_SHADE))
            for place, point in enumerate(self.question.points):
                line, across = divmod(place, self._per_line)
                x = left + (across + 0.5) * width / self._per_line
                flow.page.write(x, flow.y + 8.5 + 6 * line, str(point), TEXT, "centre")
        flow.y += self.height(tray)


class _Words(NamedTuple):
    """Text that is wrapped to its place."""

    lines: list[str]
    type: Type

    @classmethod
    def within(cls, text: str, type: Type, width: float) -> "_Words":
        # Allowing any number of lines shrinks the type only to keep a long word whole.
        type = type.fitted(text, width, len(text) + 1)
        return cls(type.wrap(text, width), type)

    @property
    def height(self) -> float:
        return len(self.lines) * self.type.line_height


class _RowsToTick:
    """A row of boxes for each question about the one cup that the set asks about. A box holds the key that types it.

    Short names stand beside their boxes. If any name or box has many words, all names go above, to leave more room.
    """

    def __init__(self, flow: Flow, words: Words, questions: Sequence[ScaleQuestion]) -> None:
        self._flow, self._lead = flow, _Words.within(words.attribute_question, TEXT, flow.width - 20)
        self._side = max(_NAME.width(each.name) for each in questions) + 5
        labels = [each.labels(words) for each in questions]
        if self._side > _NAME_WIDTH or any(map(self._is_cramped, labels)):
            self._side = 0.0
        self._rows = [
            (
                _Words.within(question.name, _NAME, flow.width - 2),
                [_Words.within(label, _LABEL, self._label_width(len(own))) for label in own],
            )
            for question, own in zip(questions, labels, strict=True)
        ]

    def height(self, tray: Tray) -> float:
        return 0.0 if tray.asked is None else self._lead.height + 5 + sum(self._height(*row) for row in self._rows)

    def draw(self, tray: Tray) -> None:
        if tray.asked is None:
            return
        flow, page = self._flow, None
        for index, (name, labels) in enumerate(self._rows):
            height = self._height(name, labels)
            flow.need(height + (self._lead.height + 3.5 if page is None else 0))
            if flow.page is not page:
                page = flow.page
                self._name_the_cup(tray.codes[tray.asked])
            if index % 2 == 0:
                page.marks.append(Box(flow.left, flow.y, flow.width, height, shade=_SHADE))
            above = 0.0 if self._side else name.height
            middle = flow.y + (above + height) / 2
            page.write_lines(flow.left + 1, flow.y + 0.5 if above else middle - name.height / 2, *name)
            self._boxes(labels, middle)
            flow.y += height
        flow.y += 1.5

    def _label_width(self, boxes: int) -> float:
        return (self._flow.width - self._side) / boxes - _TICK - 3.5

    def _is_cramped(self, labels: list[str]) -> bool:
        width = self._label_width(len(labels))
        return any(_LABEL.widest_word(each) > width or len(_LABEL.wrap(each, width)) > 2 for each in labels)

    def _height(self, name: _Words, labels: list[_Words]) -> float:
        return (0 if self._side else name.height) + max(_TICK, *(each.height for each in labels)) + 1.6

    def _name_the_cup(self, code: str) -> None:
        flow = self._flow
        flow.page.write_lines(flow.left + 1, flow.y + 2.2, *self._lead)
        middle = flow.y + 2 + self._lead.height - self._lead.type.line_height / 2
        flow.page.write(flow.left + 3 + self._lead.type.width(self._lead.lines[-1]), middle, code, _CODE)
        flow.y += self._lead.height + 3.5

    def _boxes(self, labels: list[_Words], middle: float) -> None:
        flow = self._flow
        for place, label in enumerate(labels):
            left = flow.left + 1 + self._side + place * (flow.width - self._side) / len(labels)
            flow.page.marks.append(Box(left, middle - _TICK / 2, _TICK, _TICK, pen=0.4))
            flow.page.write(left + _TICK / 2, middle, str(place + 1), _KEY, "centre")
            flow.page.write_lines(left + _TICK + 1.2, middle - label.height / 2, *label)


@dataclass(frozen=True)
class _LineToWriteOn:
    """A line for the taster's own words, which names the cup if the set asks about one."""

    flow: Flow
    cards: Cards
    words: Words
    question: CupQuestion

    def height(self, tray: Tray) -> float:
        return 8.5

    def draw(self, tray: Tray) -> None:
        flow, caption = self.flow, self.question.caption(self.words)
        start = flow.left + self.cards.side + 1
        if tray.asked is not None:
            caption, start = f"{caption} ({tray.codes[tray.asked]})".strip(), flow.left + 1
        flow.need(self.height(tray))
        flow.y += self.height(tray)
        type = CAPTION.fitted(caption, 60)
        flow.page.write(start, flow.y - 2.8, caption, type)
        start += type.width(caption) + 2
        flow.page.rule(start, flow.y - 1.3, flow.right - 1 - start, 0.15)
