"""Drawing marks. Positions and sizes are in pixels, so that a figure keeps its proportions on screen and on paper."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPaintEngine, QPainter, QPainterPath, QPen

from mixchoice.arrays import Floats, Ints
from mixchoice.text import left_to_right
from mixchoice_app.core.font import family
from mixchoice_app.plots.style import Style

TEXT_SIZE = 12
SMALL_SIZE = 11
_MANY_DOTS = 50
# Looking these up for each line would cost more than drawing it.
_SOLID, _DASHED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine
_FLAT, _ROUND = Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin
COLOUR_RAMP: Ints = pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=False)
"""Viridis as red, green and blue (256, 3). Its lightness rises steadily, so it suits every eye, and grey print."""
Point = Floats | Sequence[float]


@dataclass(frozen=True)
class View:
    """How the figure's plane maps to pixels. `area` is the frame, and `bounds` adds its margins."""

    scale: Floats
    offset: Floats
    area: QRectF
    bounds: QRectF

    def pixels(self, points: Point | Sequence[Sequence[float]]) -> Floats:
        return np.asarray(points, float) * self.scale + self.offset

    def plane(self, pixels: Floats) -> Floats:
        return (pixels - self.offset) / self.scale


def font(size: int = TEXT_SIZE, bold: bool = False) -> QFont:
    result = QFont(family())
    result.setPixelSize(size)
    result.setBold(bold)
    # Hinted widths hold only at the screen's resolution.
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return result


def text_width(text: str, size: int = TEXT_SIZE, bold: bool = False) -> float:
    return QFontMetricsF(font(size, bold)).horizontalAdvance(text)


def elided(text: str, room: float, size: int = TEXT_SIZE, bold: bool = False) -> str:
    """The text as it is drawn: cut to `room` pixels, and never turned around by a name."""
    return left_to_right(QFontMetricsF(font(size, bold)).elidedText(text, Qt.TextElideMode.ElideMiddle, room))


def two_lines(name: str, room: float) -> list[str]:
    """The name, split at the space nearest its middle if it is too long for one line."""
    spaces = [index for index, letter in enumerate(name) if letter == " "]
    if not spaces or text_width(name, bold=True) <= room:
        return [name]
    cut = min(spaces, key=lambda index: abs(2 * index - len(name)))
    return [name[:cut], name[cut + 1 :]]


def faded(colour: QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def ramp_colour(fraction: float) -> QColor:
    return QColor(*map(int, COLOUR_RAMP[round(255 * min(max(fraction, 0), 1))]))


class Ink:
    """A painter with the figure's view and colours."""

    def __init__(self, painter: QPainter, view: View, style: Style) -> None:
        self.painter = painter
        self.view = view
        self.style = style

    def line(self, pixels: Floats, colour: QColor, width: float = 1, dashed: bool = False) -> None:
        """A line through `pixels` (points, 2), broken where they are not finite."""
        # A line of no length would make an invalid PDF.
        finite = np.isfinite(pixels.sum(axis=1))
        for run in np.split(pixels, np.flatnonzero(finite[1:] != finite[:-1]) + 1):
            if len(run) > 1 and np.isfinite(run).all() and np.ptp(run, axis=0).max() > 1e-3:
                self.painter.strokePath(_path(run), _pen(colour, width, dashed))

    def segments(self, ends: Floats, colour: QColor, width: float = 1, dashed: bool = False) -> None:
        """Separate straight lines between `ends` (segments, 2, 2)."""
        if len(ends):
            self.painter.setPen(_pen(colour, width, dashed))
            self.painter.drawLines([QLineF(*row) for row in np.reshape(ends, (-1, 4)).tolist()])

    def polygon(self, pixels: Floats, fill: QColor | None, edge: QColor | None = None, width: float = 1) -> None:
        path = _path(pixels[np.isfinite(pixels).all(axis=1)])
        path.closeSubpath()
        if fill is not None:
            self.painter.fillPath(path, fill)
        if edge is not None:
            self.painter.strokePath(path, _pen(edge, width))

    def box(self, rect: QRectF, fill: QColor) -> None:
        self.painter.fillRect(rect, fill)

    def dots(self, pixels: Floats, radius: float, fill: QColor | None, edge: QColor | None, width: float = 1) -> None:
        if len(pixels) > _MANY_DOTS and self.painter.paintEngine().type() == QPaintEngine.Type.Raster:
            self._stamp(pixels, radius, fill, edge, width)
            return
        self.painter.setPen(Qt.PenStyle.NoPen if edge is None else _pen(edge, width))
        self.painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
        for x, y in np.reshape(pixels, (-1, 2)).tolist():
            self.painter.drawEllipse(QPointF(x, y), radius, radius)

    def _stamp(self, pixels: Floats, radius: float, fill: QColor | None, edge: QColor | None, width: float) -> None:
        """On screen, copies of one dot are several times faster than a circle each."""
        half, ratio = math.ceil(radius + width), self.painter.deviceTransform().m11()
        stamp = QImage(QSize(2 * half, 2 * half) * ratio, QImage.Format.Format_ARGB32_Premultiplied)
        stamp.setDevicePixelRatio(ratio)
        stamp.fill(0)
        with QPainter(stamp) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            Ink(painter, self.view, self.style).dots(np.array([half, half]), radius, fill, edge, width)
        for x, y in np.rint(pixels - half).astype(int).tolist():
            self.painter.drawImage(x, y, stamp)

    def diamond(self, pixel: Point) -> None:
        """A mark that stands out on any colour."""
        corners = np.asarray(pixel) + 7 * np.array([[0, -1], [1, 0], [0, 1], [-1, 0]])
        self.polygon(corners, QColor("white"), QColor("black"), 1.8)

    def image(self, image: QImage, rect: QRectF) -> None:
        self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.painter.drawImage(rect, image)

    def text(
        self,
        pixel: Point,
        text: str,
        anchor: tuple[float, float] = (0.5, 0.5),
        *,
        colour: QColor | None = None,
        size: int = TEXT_SIZE,
        bold: bool = False,
        angle: float = 0,
        room: float | None = None,
        backed: bool = False,
    ) -> None:
        """One line of plain text, cut to `room` pixels. `anchor` is the fraction across and down it that is at `pixel`.

        Level text is moved sideways if it would leave the picture. If `backed`, it veils what lies under it.
        """
        metrics = QFontMetricsF(font(size, bold))
        text = left_to_right(text) if room is None else elided(text, room, size, bold)
        width = metrics.horizontalAdvance(text)
        left = -anchor[0] * width
        if not angle:
            bounds = self.view.bounds
            left = max(min(left, bounds.right() - pixel[0] - width), bounds.left() - pixel[0])
        self.painter.save()
        self.painter.setFont(font(size, bold))
        self.painter.setPen(self.style.text if colour is None else colour)
        self.painter.translate(pixel[0], pixel[1])
        self.painter.rotate(angle)
        if backed:
            box = QRectF(left, 1 - anchor[1] * metrics.height(), width, metrics.height() - 2)
            self.painter.fillRect(box, faded(self.style.background, 0.85))
        self.painter.drawText(QPointF(left, metrics.ascent() - anchor[1] * metrics.height()), text)
        self.painter.restore()

    @contextmanager
    def clipped(self) -> Iterator[None]:
        """Keep what is drawn inside the frame."""
        self.painter.save()
        self.painter.setClipRect(self.view.area.adjusted(-1, -1, 1, 1), Qt.ClipOperation.IntersectClip)
        yield
        self.painter.restore()


def _path(pixels: Floats) -> QPainterPath:
    return pg.arrayToQPath(pixels[:, 0].copy(), pixels[:, 1].copy())


def _pen(colour: QColor, width: float, dashed: bool = False) -> QPen:
    return QPen(colour, width, _DASHED if dashed else _SOLID, _FLAT, _ROUND)


def distances_to_segments(pixel: Floats, ends: Floats) -> Floats:
    """How far `pixel` (2,) is from each segment between `ends` (..., 2, 2)."""
    start, along = ends[..., 0, :], ends[..., 1, :] - ends[..., 0, :]
    share = ((pixel - start) * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-12)
    return np.linalg.norm(start + share.clip(0, 1)[..., None] * along - pixel, axis=-1)
