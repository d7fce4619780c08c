"""The pyqtgraph scene that lays a figure out: its axes, key, colour bar and note."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsWidget, QWidget

from mixchoice.arrays import Floats
from mixchoice.text import left_to_right
from mixchoice_app.plots.figure import Axis, Figure, Frame
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, elided, font, ramp_colour, text_width
from mixchoice_app.plots.style import Style
from mixchoice_app.plots.ticks import log_ticks, round_ticks, tick_text

_PAD = 6
_ROW = 18
_SAMPLE = 26
_BAR_BANDS = 64
_LONGEST_NAME = 84
_OVERHANG = 30
"""How far a label may reach beyond the end of its axis before pyqtgraph drops it."""
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignHCenter


class _Layer(QGraphicsWidget):
    def __init__(self, draw: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._draw = draw
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self._draw(painter)


class Canvas(pg.GraphicsView):
    """Shows one figure. The highlight has its own layer, so that a new selection does not redraw the rest."""

    def __init__(self, style: Style, parent: QWidget | None = None, *, cached: bool = True) -> None:
        self.figure: Figure | None = None
        self.view: View | None = None
        self.colours = style
        self.highlight: object = None
        super().__init__(parent, background=style.background)
        self._box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self._axes = {side: pg.AxisItem(side, maxTickLength=4) for side in ("left", "bottom")}
        self._marks = _Layer(self._draw_marks)
        self._overlay = _Layer(self._draw_highlight)
        if cached:
            for layer in (self._marks, self._overlay):
                layer.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        for depth, item in enumerate((self._box, self._marks, *self._axes.values(), self._overlay)):
            self.scene().addItem(item)
            item.setZValue(depth)
        self.arrange()

    def set_highlight(self, value: object) -> None:
        self.highlight = value
        self._overlay.update()

    def resizeEvent(self, event: object) -> None:
        super().resizeEvent(event)
        if self.figure is not None:
            self.arrange()

    def arrange(self) -> None:
        """Lay the figure out afresh and redraw it."""
        self.setBackground(self.colours.background)
        whole = QRectF(0, 0, self.width(), self.height())
        for axis in self._axes.values():
            axis.hide()
        self.view = (
            None if self.figure is None else self._lay_out(self.figure, whole.adjusted(*[_PAD] * 2, *[-_PAD] * 2))
        )
        for layer in (self._marks, self._overlay):
            layer.setGeometry(whole)
            layer.update()

    def _lay_out(self, figure: Figure, inner: QRectF) -> View:
        self._key_rows = _key_rows(figure, inner.width())
        note = QFontMetricsF(font(SMALL_SIZE)).boundingRect(inner, _WRAPPED, figure.note).height() if figure.note else 0
        self._note_rect = QRectF(inner.left(), inner.bottom() - note, inner.width(), note + _PAD)
        bar = 0.0
        if figure.colour_bar is not None and figure.colour_bar.limits is not None:
            self._bar_ticks = _ticks(figure.colour_bar, _span(figure.colour_bar), min(inner.height() / 60, 6))
            bar = 44 + max(text_width(text, SMALL_SIZE) for _, text in self._bar_ticks)
        bounds = inner.adjusted(0, _ROW * len(self._key_rows), -bar, -note - (4 if note else 0))
        self._frame = frame = figure.frame(bounds.width())
        left, top, right, bottom = frame.margins
        self._ticks: dict[str, list[tuple[float, str]]] = {}
        if frame.x_axis is not None:
            bottom += 2 * _ROW + 4
        if frame.y_axis is not None:
            self._ticks["left"] = _ticks(frame.y_axis, frame.y, (bounds.height() - top - bottom) / 36)
            left += _ROW + 14 + max((text_width(text, SMALL_SIZE) for _, text in self._ticks["left"]), default=0)
        area = bounds.adjusted(left, top, -right, -bottom)
        area.setSize(area.size().expandedTo(QRectF(0, 0, 20, 20).size()))
        if frame.equal:
            area = _fitted(area, (frame.x[1] - frame.x[0]) / (frame.y[1] - frame.y[0]))
        if frame.x_axis is not None:
            self._ticks["bottom"] = _ticks(frame.x_axis, frame.x, area.width() / 64)
        self._place_axes(frame, area)
        self._box.setGeometry(area)
        self._box.setRange(xRange=frame.x, yRange=frame.y, padding=0)
        self._box.updateMatrix()
        matrix = self._box.childGroup.sceneTransform()
        return View(np.array([matrix.m11(), matrix.m22()]), np.array([matrix.dx(), matrix.dy()]), area, bounds)

    def _place_axes(self, frame: Frame, area: QRectF) -> None:
        for side, ticks in self._ticks.items():
            axis = self._axes[side]
            axis.setStyle(tickFont=font(SMALL_SIZE), hideOverlappingLabels=_OVERHANG, tickAlpha=255)
            # pyqtgraph's own pens are cosmetic, and would shrink to hairlines in print.
            axis.setPen(QPen(self.colours.muted, 1))
            axis.setTextPen(QPen(self.colours.text))
            axis.setTicks([ticks])
            if side == "left":
                axis.setWidth(area.left())
                axis.setGeometry(QRectF(0, area.top(), area.left(), area.height()))
            else:
                axis.setHeight(_ROW + 6)
                axis.setGeometry(QRectF(area.left(), area.bottom(), area.width(), _ROW + 6))
            axis.setRange(*(frame.y if side == "left" else frame.x))
            axis.show()

    def _draw_marks(self, painter: QPainter) -> None:
        if self.figure is None or self.view is None:
            return
        ink = Ink(painter, self.view, self.colours)
        self._draw_grid(ink)
        self.figure.draw(ink)
        # The key and the colour bar lie outside the bounds that the figure's own text is kept in.
        wide = Ink(painter, replace(self.view, bounds=QRectF(self.rect())), self.colours)
        self._draw_key(wide, self.figure)
        if self.figure.colour_bar is not None:
            self._draw_colour_bar(wide, self.view.bounds, self.figure.colour_bar)
        painter.setFont(font(SMALL_SIZE))
        painter.setPen(self.colours.muted)
        painter.drawText(self._note_rect, _WRAPPED, left_to_right(self.figure.note))

    def _draw_highlight(self, painter: QPainter) -> None:
        if self.figure is not None and self.view is not None and self.highlight is not None:
            self.figure.draw_highlight(Ink(painter, self.view, self.colours), self.highlight)

    def _draw_grid(self, ink: Ink) -> None:
        frame, area = self._frame, ink.view.area
        if frame.x_axis is not None:
            ends = [[(x, y) for y in frame.y] for x, _ in self._ticks["bottom"]]
            ink.segments(ink.view.pixels(np.reshape(ends, (-1, 2, 2))), ink.style.grid)
            ink.text((area.center().x(), area.bottom() + _ROW + 6), frame.x_axis.label, (0.5, 0), room=area.width())
        if frame.y_axis is not None:
            ends = [[(x, y) for x in frame.x] for y, _ in self._ticks["left"]]
            ink.segments(ink.view.pixels(np.reshape(ends, (-1, 2, 2))), ink.style.grid)
            left = area.left() - 14 - max((text_width(text, SMALL_SIZE) for _, text in self._ticks["left"]), default=0)
            ink.text((left, area.center().y()), frame.y_axis.label, (0.5, 1), angle=-90, room=area.height() + 16)

    def _draw_key(self, ink: Ink, figure: Figure) -> None:
        for row, entries in enumerate(self._key_rows):
            x = (self.width() - sum(width for _, width in entries) + 14) / 2
            y = _PAD + _ROW * (row + 0.4)
            for index, width in entries:
                entry = figure.key[index]
                colour = ink.style.tint(ink.style.series(entry.colour), entry.strength)
                if entry.mark == "diamond":
                    ink.diamond((x + 12, y))
                elif entry.mark == "dot":
                    ink.dots(np.array([x + 14, y]), 5, colour, None)
                else:
                    ink.line(np.array([[x, y], [x + _SAMPLE - 6, y]]), colour, 2, entry.mark == "dashed")
                ink.text((x + _SAMPLE, y), entry.label, (0, 0.5), room=width - _SAMPLE - 12)
                x += width

    def _draw_colour_bar(self, ink: Ink, bounds: QRectF, axis: Axis) -> None:
        height = min(bounds.height() - 24, 280)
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
        ink.text((self.width() - _PAD, bounds.center().y()), axis.label, (0.5, 1), angle=-90, room=bounds.height())


def _span(axis: Axis) -> tuple[float, float]:
    low, high = (np.log10(axis.limits or (1, 10))) if axis.log else axis.limits or (0, 1)
    return float(low), float(high)


def _ticks(axis: Axis, span: tuple[float, float], most: float) -> list[tuple[float, str]]:
    """Where in the plane an axis is marked, and with what words. The plane holds the logarithms of a log axis."""
    if axis.names:
        return [(float(place), elided(name, _LONGEST_NAME, SMALL_SIZE)) for place, name in enumerate(axis.names)]
    low, high = 10.0 ** np.array(span) if axis.log else span
    values: Floats = (log_ticks if axis.log else round_ticks)(low, high, min(most, 10))
    if axis.ticks is not None and len(axis.ticks) <= 2 * most:
        values = np.array([value for value in axis.ticks if low <= value <= high])
    return [(float(np.log10(value) if axis.log else value), tick_text(value) + axis.unit) for value in values]


def _key_rows(figure: Figure, room: float) -> list[list[tuple[int, float]]]:
    """The key's entries and their widths, wrapped into rows."""
    rows: list[list[tuple[int, float]]] = []
    for index, entry in enumerate(figure.key):
        width = min(_SAMPLE + text_width(entry.label) + 14, room if len(figure.key) < 4 else room / 2)
        if not rows or sum(taken for _, taken in rows[-1]) + width > room:
            rows.append([])
        rows[-1].append((index, width))
    return rows


def _fitted(area: QRectF, aspect: float) -> QRectF:
    width = min(area.width(), area.height() * aspect)
    result = QRectF(0, 0, width, width / aspect)
    result.moveCenter(area.center())
    return result
