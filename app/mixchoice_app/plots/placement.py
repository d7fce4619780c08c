"""A figure laid out in a rectangle: its axes, key, colour bar and note."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QGraphicsScene

from mixchoice.arrays import Floats
from mixchoice.text import left_to_right
from mixchoice_app.plots.figure import UNUSED, Axis, Figure, Frame, KeyEntry
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, elided, font, ramp_colour, text_width
from mixchoice_app.plots.style import Style
from mixchoice_app.plots.ticks import log_ticks, round_ticks, tick_text

Ticks = list[tuple[float, str]]

_PAD = 6
_ROW = 18
_SAMPLE = 26
_BAR_BANDS = 64
_LONGEST_NAME = 84
_OVERHANG = 30
"""How far a label may reach beyond the end of its axis before pyqtgraph drops it."""
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignHCenter


class SceneAxes:
    """The items of a scene that map a figure's plane to pixels, and that draw its two axes."""

    def __init__(self, scene: QGraphicsScene) -> None:
        self._box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self._axes = {side: pg.AxisItem(side, maxTickLength=4) for side in ("left", "bottom")}
        for item in (self._box, *self._axes.values()):
            scene.addItem(item)
        self.hide()

    def hide(self) -> None:
        for axis in self._axes.values():
            axis.hide()

    def place(self, frame: Frame, area: QRectF, bounds: QRectF, ticks: dict[str, Ticks], style: Style) -> View:
        """Fit the frame to `area`, and show an axis on each side that has `ticks`."""
        for side, marks in ticks.items():
            axis = self._axes[side]
            axis.setStyle(tickFont=font(SMALL_SIZE), hideOverlappingLabels=_OVERHANG, tickAlpha=255)
            # pyqtgraph's own pens are cosmetic, and would shrink to hairlines in print.
            axis.setPen(QPen(style.muted, 1))
            axis.setTextPen(QPen(style.text))
            axis.setTicks([marks])
            if side == "left":
                axis.setWidth(area.left())
                axis.setGeometry(QRectF(0, area.top(), area.left(), area.height()))
            else:
                axis.setHeight(_ROW + 6)
                axis.setGeometry(QRectF(area.left(), area.bottom(), area.width(), _ROW + 6))
            axis.setRange(*(frame.y if side == "left" else frame.x))
            axis.show()
        self._box.setGeometry(area)
        self._box.setRange(xRange=frame.x, yRange=frame.y, padding=0)
        self._box.updateMatrix()
        matrix = self._box.childGroup.sceneTransform()
        return View(np.array([matrix.m11(), matrix.m22()]), np.array([matrix.dx(), matrix.dy()]), area, bounds)


class Placement:
    """A figure that is not `alone` is part of a montage, which shows the key, colour bar and words for it."""

    def __init__(self, figure: Figure, rect: QRectF, axes: SceneAxes, style: Style, alone: bool) -> None:
        self.figure, self.rect, self._style = figure, rect, style
        inner = rect.adjusted(_PAD, _PAD, -_PAD, -_PAD) if alone else rect.adjusted(_PAD, 0, -_PAD, -2)
        self._key_rows = _key_rows(figure, inner.width()) if alone else []
        self._colour_bar = figure.colour_bar if alone else None
        self._words = f"{figure.hint} {figure.note}".strip() if alone else ""
        words = QFontMetricsF(font(SMALL_SIZE)).boundingRect(inner, _WRAPPED, self._words).height()
        self._words_rect = QRectF(inner.left(), inner.bottom() - words, inner.width(), words + _PAD)
        bar = 0.0
        if self._colour_bar is not None:
            self._bar_ticks = _ticks(self._colour_bar, _span(self._colour_bar), min(inner.height() / 50, 6))
            bar = 44 + _widest(self._bar_ticks)
        bounds = inner.adjusted(0, _ROW * len(self._key_rows), -bar, -words - 4 if self._words else 0)
        self._frame = figure.frame(bounds.width())
        self._ticks: dict[str, Ticks] = {}
        self.view = axes.place(self._frame, self._make_room_for_axes(bounds), bounds, self._ticks, style)

    def _make_room_for_axes(self, bounds: QRectF) -> QRectF:
        """Choose the ticks, and return the area that is left for the frame."""
        frame = self._frame
        left, top, right, bottom = frame.margins
        if frame.x_axis is not None:
            bottom += 2 * _ROW + 4
        if frame.y_axis is not None:
            self._ticks["left"] = _ticks(frame.y_axis, frame.y, (bounds.height() - top - bottom) / 30)
            left += _ROW + 14 + _widest(self._ticks["left"])
        area = bounds.adjusted(left, top, -right, -bottom)
        area.setSize(area.size().expandedTo(QRectF(0, 0, 20, 20).size()))
        if frame.equal:
            area = _fitted(area, (frame.x[1] - frame.x[0]) / (frame.y[1] - frame.y[0]))
        if frame.x_axis is not None:
            self._ticks["bottom"] = _ticks(frame.x_axis, frame.x, area.width() / 64)
        return area

    def draw(self, painter: QPainter) -> None:
        ink = Ink(painter, self.view, self._style)
        self._draw_grid(ink)
        self.figure.draw(ink)
        # The key and the colour bar lie outside the bounds that the figure's own text is kept in.
        wide = Ink(painter, replace(self.view, bounds=self.rect), self._style)
        self._draw_key(wide)
        if self._colour_bar is not None:
            self._draw_colour_bar(wide, self._colour_bar)
        painter.setFont(font(SMALL_SIZE))
        painter.setPen(self._style.muted)
        painter.drawText(self._words_rect, _WRAPPED, left_to_right(self._words))

    def _draw_grid(self, ink: Ink) -> None:
        frame, area = self._frame, ink.view.area
        if frame.x_axis is not None:
            ends = [[(x, y) for y in frame.y] for x, _ in self._ticks["bottom"]]
            ink.segments(ink.view.pixels(np.reshape(ends, (-1, 2, 2))), ink.style.grid)
            below = area.center().x(), area.bottom() + _ROW + 6
            ink.text(below, frame.x_axis.label, (0.5, 0), room=ink.view.bounds.width())
        if frame.y_axis is not None:
            ends = [[(x, y) for x in frame.x] for y, _ in self._ticks["left"]]
            ink.segments(ink.view.pixels(np.reshape(ends, (-1, 2, 2))), ink.style.grid)
            left = area.left() - 14 - _widest(self._ticks["left"])
            _draw_upright(ink, left, area.center().y(), frame.y_axis.label)

    def _draw_key(self, ink: Ink) -> None:
        for row, entries in enumerate(self._key_rows):
            x = self.rect.center().x() - (sum(width for _, width in entries) - 14) / 2
            y = self.rect.top() + _PAD + _ROW * (row + 0.4)
            for entry, width in entries:
                colour = ink.style.tint(ink.style.series(entry.colour), entry.strength)
                if entry.mark == "diamond":
                    ink.diamond((x + 12, y))
                elif entry.mark == "dot":
                    ink.dots(np.array([x + _SAMPLE - 5 - entry.radius, y]), entry.radius, colour, ink.style.muted, 0.7)
                elif entry.mark == "ring":
                    ink.dots(np.array([x + _SAMPLE - 5 - entry.radius, y]), entry.radius, None, ink.style.muted)
                else:
                    ink.line(np.array([[x, y], [x + _SAMPLE - 6, y]]), colour, 2, entry.mark == "dashed")
                ink.text((x + _SAMPLE, y), entry.label, (0, 0.5), room=width - _SAMPLE - 8)
                x += width

    def _draw_colour_bar(self, ink: Ink, axis: Axis) -> None:
        bounds = self.view.bounds
        height = min(bounds.height() - 24, 240)
        left, bottom = bounds.right() + 8, bounds.center().y() + height / 2
        for band in range(_BAR_BANDS):
            # Each band runs to the top and the next covers it, so that no seam shows between them.
            part = QRectF(left, bottom - height, 12, height * (1 - band / _BAR_BANDS))
            fraction = (band + 0.5) / _BAR_BANDS
            if axis.names:
                fraction = round(fraction * (len(axis.names) - 1)) / (len(axis.names) - 1)
            ink.box(part, ramp_colour(fraction))
        low, high = _span(axis)
        for value, text in self._bar_ticks:
            ink.text((left + 16, bottom - height * (value - low) / (high - low)), text, (0, 0.5), size=SMALL_SIZE)
        _draw_upright(ink, self.rect.right() - _PAD, bounds.center().y(), axis.label)


def _draw_upright(ink: Ink, right: float, middle: float, label: str) -> None:
    """A scale's label, which is moved along its scale before it is cut short."""
    bounds = ink.view.bounds
    half = min(text_width(label), bounds.height()) / 2
    middle = min(max(middle, bounds.top() + half), bounds.bottom() - half)
    ink.text((right, middle), label, (0.5, 1), angle=-90, room=bounds.height())


def _widest(ticks: Ticks) -> float:
    return max((text_width(text, SMALL_SIZE) for _, text in ticks), default=0)


def _span(axis: Axis) -> tuple[float, float]:
    low, high = (np.log10(axis.limits or (1, 10))) if axis.log else axis.limits or (0, 1)
    return float(low), float(high)


def _ticks(axis: Axis, span: tuple[float, float], most: float) -> Ticks:
    """Where in the plane an axis is marked, and with what words. The plane holds the logarithms of a log axis."""
    if axis.unused_at is not None and axis.limits is not None and span[0] <= axis.unused_at:
        return [(axis.unused_at, UNUSED), *_ticks(axis, axis.limits, most - 1)]
    if axis.names:
        return [(float(place), elided(name, _LONGEST_NAME, SMALL_SIZE)) for place, name in enumerate(axis.names)]
    low, high = 10.0 ** np.array(span) if axis.log else span
    values: Floats = (log_ticks if axis.log else round_ticks)(low, high, min(most, 10))
    if axis.ticks is not None and len(axis.ticks) <= 2 * most:
        values = np.array([value for value in axis.ticks if low <= value <= high])
    return [(float(np.log10(value) if axis.log else value), tick_text(value) + axis.unit) for value in values]


def _key_rows(figure: Figure, room: float) -> list[list[tuple[KeyEntry, float]]]:
    """The key's entries and their widths, wrapped into rows."""
    rows: list[list[tuple[KeyEntry, float]]] = []
    for entry in figure.key:
        width = min(_SAMPLE + text_width(entry.label) + 10, room if len(figure.key) < 4 else room / 2)
        if not rows or sum(taken for _, taken in rows[-1]) + width > room:
            rows.append([])
        rows[-1].append((entry, width))
    return rows


def _fitted(area: QRectF, aspect: float) -> QRectF:
    width = min(area.width(), area.height() * aspect)
    result = QRectF(0, 0, width, width / aspect)
    result.moveCenter(area.center())
    return result
