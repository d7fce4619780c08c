"""The pyqtgraph scene that shows a figure, or each part of a montage."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem, QGraphicsWidget, QWidget

from mixchoice.arrays import Floats
from mixchoice_app.plots.figure import Figure, Hit
from mixchoice_app.plots.ink import Ink, View
from mixchoice_app.plots.montage import Montage
from mixchoice_app.plots.placement import Placement, SceneAxes
from mixchoice_app.plots.style import Style

_MARKS_DEPTH, _HIGHLIGHT_DEPTH = -1, 1
"""The axes lie between these layers."""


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
        self.colours = style
        self.highlight: object = None
        self._placements: list[Placement] = []
        self._axes: list[SceneAxes] = []
        super().__init__(parent, background=style.background)
        self._marks = _Layer(self._draw_marks)
        self._overlay = _Layer(self._draw_highlight)
        for layer, depth in ((self._marks, _MARKS_DEPTH), (self._overlay, _HIGHLIGHT_DEPTH)):
            if cached:
                layer.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
            self.scene().addItem(layer)
            layer.setZValue(depth)
        self.arrange()

    @property
    def view(self) -> View | None:
        """How the figure's plane maps to the canvas."""
        return self._placements[0].view if self._placements else None

    def hit(self, pixel: Floats) -> Hit | None:
        """What lies at `pixel` (2,), if anything."""
        for each in reversed(self._placements):
            if each.rect.contains(*pixel):
                return each.figure.hit(each.view, pixel)
        return None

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
        for axes in self._axes:
            axes.hide()
        self._placements = []
        if self.figure is not None:
            self._place(self.figure, whole, alone=True)
        if isinstance(self.figure, Montage):
            for part, cell in zip(self.figure.parts, self.figure.cells(self._placements[0].view.area), strict=True):
                self._place(part, cell, alone=False)
        for layer in (self._marks, self._overlay):
            layer.setGeometry(whole)
            layer.update()

    def _place(self, figure: Figure, rect: QRectF, alone: bool) -> None:
        if len(self._axes) == len(self._placements):
            self._axes.append(SceneAxes(self.scene()))
        self._placements.append(Placement(figure, rect, self._axes[len(self._placements)], self.colours, alone))

    def _draw_marks(self, painter: QPainter) -> None:
        for each in self._placements:
            each.draw(painter)

    def _draw_highlight(self, painter: QPainter) -> None:
        if self.figure is not None and self.view is not None and self.highlight is not None:
            self.figure.draw_highlight(Ink(painter, self.view, self.colours), self.highlight)
