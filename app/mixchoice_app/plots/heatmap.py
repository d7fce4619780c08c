"""A map over the region, with a slider for each thing that the map does not show."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QScrollArea, QSlider, QVBoxLayout, QWidget

from mixchoice.arrays import Floats
from mixchoice.model.model import build_model
from mixchoice.progress import Progress
from mixchoice.study.spec import Spec
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.plots.region import keep_apart
from mixchoice_app.plots.slices import Surface, first_slice, slice_figure
from mixchoice_app.plots.ticks import round_ticks
from mixchoice_app.widgets.text import ElidedLabel, PlainLabel, tooltip
from mixchoice_app.wording.recipes import amount_text

_SIDE_WIDTH = 270
_ROWS_BELOW = 3
_READING_WIDTH = 76


class _Slider(QWidget):
    """Holds one column at one of `stops`."""

    moved = Signal(int, float)

    def __init__(self, spec: Spec, column: int, stops: Floats, value: float) -> None:
        super().__init__()
        self._spec, self._column = spec, column
        self._stops = np.sort(np.append(stops[np.abs(stops - value) > 1e-6 * np.ptp(stops)], value))
        self._reading = ElidedLabel(amount_text(spec, column, value), width=_READING_WIDTH)
        self._reading.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._reading.setFixedWidth(_READING_WIDTH)
        self._name = name = PlainLabel()
        name.setToolTip(tooltip(spec.columns[column]))
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setMaximum(len(self._stops) - 1)
        slider.setAccessibleName(spec.columns[column])
        slider.setValue(int(np.searchsorted(self._stops, value)))
        slider.valueChanged.connect(self._on_move)
        layout = QGridLayout(self)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.setSpacing(4)
        for place, widget in enumerate((name, slider, self._reading)):
            layout.addWidget(widget, 0, place)

    def resizeEvent(self, event: QResizeEvent) -> None:
        metrics = self.fontMetrics()
        width = min(max(map(metrics.horizontalAdvance, self._spec.columns)) + 2, int(0.42 * self.width()))
        self._name.setFixedWidth(width)
        self._name.setText(metrics.elidedText(self._spec.columns[self._column], Qt.TextElideMode.ElideMiddle, width))

    def _on_move(self, position: int) -> None:
        self._reading.setText(amount_text(self._spec, self._column, self._stops[position]))
        self.moved.emit(self._column, self._stops[position])


class HeatMap(QWidget):
    """Works on a thread of its own. The sliders stay where they are when only the function changes."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.plot = Plot()
        self.corners = [OptionList(f"Ingredient at the {place}") for place in ("top", "left", "right")]
        self.plot.add_axes(*self.corners)
        for option in self.corners:
            option.activated.connect(self._on_corner)
        self._subject: tuple[Spec, Surface] | None = None
        self._outline: object = None
        self._shown: list[int] = []
        self._held: Floats = np.empty(0)
        self._first_held: Floats = np.empty(0)
        self._reach: Floats = np.empty((2, 0))
        self._stale = False
        self._sliders = QScrollArea(widgetResizable=True)
        self._sliders.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._sliders.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._rows = 0
        self._layout = QBoxLayout(QBoxLayout.Direction.TopToBottom, self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self.plot, 1)
        self._layout.addWidget(self._sliders)
        self._sliders.hide()
        self._opener, self._drawer = Runner(self), Runner(self)
        self._opener.succeeded.connect(self._on_open)
        self._drawer.succeeded.connect(self._on_drawn)
        self._opener.failed.connect(self._on_refusal)
        self._drawer.failed.connect(self._on_drawn)

    @property
    def busy(self) -> bool:
        return self._opener.busy or self._drawer.busy

    def show_function(self, spec: Spec, surface: Surface) -> None:
        self._drawer.cancel()
        self._subject = None
        self._opener.start(partial(_open, spec, surface))

    def show_message(self, text: str) -> None:
        """Say why there is no map."""
        self._opener.cancel()
        self._drawer.cancel()
        self._subject = None
        self._sliders.hide()
        self.plot.show_message(text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_sliders()

    def _on_refusal(self, error: Exception) -> None:
        self.show_message(str(error))

    def _on_open(self, opened: tuple[Spec, Surface, Floats, list[int], Floats]) -> None:
        spec, surface, self._reach, shown, held = opened
        self._subject = spec, surface
        outline = spec.ingredients, spec.constraints, spec.choose, spec.process_variables, held.tolist()
        if outline != self._outline:
            self._outline, self._shown, self._first_held = outline, shown, held
            self._make_sliders(spec)
        free = [(each.name, index) for index, each in enumerate(spec.ingredients) if not each.fixed]
        for place, option in enumerate(self.corners):
            option.offer(free if len(free) > 3 else [])
            if option.count():
                option.setCurrentIndex(option.findData(self._shown[place]))
        self._place_sliders()
        self._redraw()

    def _on_corner(self) -> None:
        if self._subject is not None:
            keep_apart(self.corners, self.sender())
            self._shown = [option.currentData() for option in self.corners]
            self._make_sliders(self._subject[0])
            self._place_sliders()
            self._redraw()

    def _make_sliders(self, spec: Spec) -> None:
        self._held = self._first_held.copy()
        stops = {
            index: np.union1d(round_ticks(self._reach[0, index], self._reach[1, index], 100), self._reach[:, index])
            for index, each in enumerate(spec.ingredients)
            if not each.fixed and index not in self._shown
        }
        for index, each in spec.factors.variables.items():
            between = each.settings if each.categories else round_ticks(each.low, each.high, 100)
            stops[index] = np.union1d(np.array(between), [each.low, each.high])
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for column, values in stops.items():
            slider = _Slider(spec, column, values, self._held[column])
            slider.moved.connect(self._on_slider)
            layout.addWidget(slider)
        layout.addStretch()
        self._rows = len(stops)
        self._sliders.setWidget(body)

    def _place_sliders(self) -> None:
        self._sliders.setVisible(self._rows > 0 and self._subject is not None)
        body = self._sliders.widget()
        if body is None or not self._rows:
            return
        beside = self._rows > _ROWS_BELOW and self.width() > self.height() + _SIDE_WIDTH
        self._layout.setDirection(QBoxLayout.Direction.LeftToRight if beside else QBoxLayout.Direction.TopToBottom)
        if beside:
            self._sliders.setMinimumSize(_SIDE_WIDTH + 30, 0)
            self._sliders.setMaximumSize(_SIDE_WIDTH + 30, self.maximumHeight())
        else:
            height = round(body.sizeHint().height() * min((_ROWS_BELOW + 1.5) / self._rows, 1))
            self._sliders.setMinimumSize(0, height)
            self._sliders.setMaximumSize(self.maximumWidth(), height)

    def _on_slider(self, column: int, value: float) -> None:
        self._held[column] = value
        # Cancelling at each step of a drag would show nothing until the drag ended.
        self._stale = True
        if not self._drawer.busy:
            self._redraw()

    def _redraw(self) -> None:
        self._stale = False
        if self._subject is not None:
            (spec, surface), shown, held = self._subject, self._shown, self._held.copy()
            self._drawer.start(lambda _: slice_figure(spec, surface, shown, held))

    def _on_drawn(self, result: Figure | Exception) -> None:
        if isinstance(result, Figure):
            self.plot.show_figure(result)
        else:
            self.plot.show_message(str(result), keep_options=True)
        if self._stale:
            self._redraw()


def _open(spec: Spec, surface: Surface, _: Progress) -> tuple[Spec, Surface, Floats, list[int], Floats]:
    return spec, surface, build_model(spec).space.region.reach, *first_slice(spec, surface)
