"""Named values as level bars, each with its interval."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from mixchoice.tables.writing import Cell, OutputTable
from mixchoice_app.plots.figure import Axis, Figure, Frame, KeyEntry
from mixchoice_app.plots.ink import Ink, text_width

_WIDEST_NAMES = 0.4
"""As a share of the picture's width."""
_THICKEST_BAR = 22
_GAP = 8


class Bar(NamedTuple):
    """`words` stand to the right of the scale. A bar that is `strong` is the one that the reader looks for."""

    name: str
    value: float
    low: float
    high: float
    words: str
    strong: bool = False


class BarFigure(Figure):
    """The `axis` needs limits, and the bars start at its lower one. `mark` is a value to beat, with its meaning."""

    def __init__(self, title: str, axis: Axis, bars: Sequence[Bar], mark: tuple[float, str] | None = None) -> None:
        self.title, self._axis, self._bars, self._mark = title, axis, bars, mark
        self.aspect = 26 / (len(bars) + 3.2)
        self.key = [KeyEntry("95 % interval", None), *([KeyEntry(mark[1], 1, "dashed")] if mark else [])]

    def frame(self, width: float) -> Frame:
        assert self._axis.limits is not None
        names = min(max(text_width(each.name, bold=True) for each in self._bars), _WIDEST_NAMES * width)
        words = max(text_width(each.words, bold=True) for each in self._bars)
        margins = names + 2 * _GAP, 2, words + 2 * _GAP, 0
        return Frame(self._axis.limits, (0, len(self._bars)), self._axis, None, margins)

    def draw(self, ink: Ink) -> None:
        area, style = ink.view.area, ink.style
        pitch = area.height() / len(self._bars)
        half = min(0.7 * pitch, _THICKEST_BAR) / 2
        room = area.left() - ink.view.bounds.left() - _GAP
        for row, bar in enumerate(self._bars):
            y = area.top() + (row + 0.5) * pitch
            places = ink.view.pixels([(each, 0) for each in (bar.value, bar.low, bar.high)])[:, 0]
            end, low, high = places.clip(area.left(), area.right())
            colour = style.tint(style.series(0), 0.8 if bar.strong else 0.35)
            ink.box(QRectF(area.left(), y - half, end - area.left(), 2 * half), colour)
            ends = [[(x, y - half / 2), (x, y + half / 2)] for x in (low, high)]
            ink.segments(np.array([[(low, y), (high, y)], *ends]), style.text, 1.2)
            ink.text((area.left() - _GAP, y), bar.name, (1, 0.5), bold=bar.strong, room=room)
            ink.text((area.right() + _GAP, y), bar.words, (0, 0.5), bold=bar.strong)
        if self._mark is not None:
            x = ink.view.pixels((self._mark[0], 0))[0]
            ink.line(np.array([(x, area.top()), (x, area.bottom())]), style.series(1), 2, dashed=True)

    def numbers(self) -> OutputTable:
        rows: list[list[Cell]] = [[each.name, each.value, each.low, each.high] for each in self._bars]
        return OutputTable(self.title, ["name", "value", "low", "high"], rows)
