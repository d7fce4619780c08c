"""During a search: the criterion of each start as it falls, the design taking shape, the time left, and Stop."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from mixchoice.arrays import Floats
from mixchoice.design.planner import design_seconds
from mixchoice.design.trace import TracePoint
from mixchoice.model.model import build_model
from mixchoice.study.spec import Criterion
from mixchoice.text import counted
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, Series
from mixchoice_app.plots.plot import Plot
from mixchoice_app.plots.products import DotsFigure
from mixchoice_app.plots.region import mixture_diagram
from mixchoice_app.plots.settings import settings_diagram
from mixchoice_app.stages.design.searching.session import SearchSession
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.wording.parts import CRITERIA
from mixchoice_app.wording.timing import duration, seconds_left

_REDRAW_MS = 250
_MOST_CURVES = 100
_BEST, _OTHERS = 0, 6


def trace_figure(trace: Sequence[TracePoint], criterion: Criterion) -> LineFigure | None:
    """A curve for each start, with the best on top. None until there is something to draw.

    Once the sets are being dealt to tasters who differ, the criterion is another, and only its points are drawn.
    """
    starts: dict[int, list[TracePoint]] = {}
    for point in trace:
        if 0 < point.value < math.inf and point.dealt == trace[-1].dealt:
            starts.setdefault(point.start, []).append(point)
    if not starts:
        return None
    best, *others = sorted(starts.values(), key=lambda points: points[-1].value)[:_MOST_CURVES]

    def curve(points: list[TracePoint], name: str, colour: int, width: float) -> Series:
        x, y = [100 * point.fraction for point in points], [point.value for point in points]
        return Series(x, y, name, markers=True, colour=colour, width=width)

    series = [curve(points, "" if index else "Other starts", _OTHERS, 0.6) for index, points in enumerate(others)]
    measure = "Uncertainty of the effects (D)" if criterion == "D" else "Uncertainty of predictions (I)"
    return LineFigure(
        f"{counted(len(starts), 'start')} so far. Lower is better.",
        Axis(
            "Progress in choosing who tastes what" if trace[-1].dealt else "Progress of the search", (0, 100), unit=" %"
        ),
        Axis(measure, log=True),
        [*series, curve(best, "Best start", _BEST, 2.5)],
    )


class LiveSearch(QWidget):
    def __init__(self, session: SearchSession) -> None:
        super().__init__()
        self._session = session
        self._drawn = 0
        self._estimate: float | None = None
        self._estimator = Runner(self)
        self._estimator.succeeded.connect(self._note_estimate)
        self._timer = QTimer(self, interval=_REDRAW_MS)
        self._timer.timeout.connect(self._redraw)
        self._title = theme.styled(PlainLabel(), "title")
        self._goal = Hint()
        self._step = Hint()
        self.time_left = PlainLabel()
        self.bar = QProgressBar(maximum=1000)
        self.bar.setAccessibleName("Progress of the search")
        self.stop_button = QPushButton("Stop and keep the best")
        self.stop_button.clicked.connect(self._stop)
        self.plot, self.recipes, self.settings = Plot(self), Plot(self), Plot(self)

        head, status = QHBoxLayout(), QHBoxLayout()
        head.addWidget(self._title, 1)
        head.addWidget(self.stop_button)
        status.addWidget(self._step, 1)
        status.addWidget(self.time_left)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.addLayout(head)
        layout.addWidget(self._goal)
        layout.addSpacing(theme.SPACING)
        layout.addWidget(self.bar)
        layout.addLayout(status)
        layout.addSpacing(theme.SPACING)
        plots = QHBoxLayout()
        for plot, stretch in ((self.plot, 4), (self.recipes, 3), (self.settings, 3)):
            plots.addWidget(plot, stretch)
        layout.addLayout(plots, 1)
        session.started.connect(self._begin)
        session.progressed.connect(self._advance)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def _begin(self) -> None:
        session, spec = self._session, self._session.spec
        self._drawn, self._estimate = 0, None
        self._estimator.start(lambda progress: design_seconds(spec))
        several = f" ({session.place} of {session.count})" if session.count > 1 else ""
        self._title.setText(f"Finding the design{several}")
        self._goal.setText(
            f"{CRITERIA[spec.search.criterion].title}. The search starts from many random designs, improves each, "
            "and keeps the best."
        )
        self.plot.show_message("The first starts will appear here in a moment.")
        self.recipes.show_message("")
        self.settings.show_message("")
        self.settings.setVisible(len(spec.process_variables) > 1)
        self.stop_button.setEnabled(True)
        self.time_left.clear()
        self._advance(0, "Starting…")

    def _note_estimate(self, seconds: float) -> None:
        self._estimate = seconds

    def _advance(self, fraction: float, text: str) -> None:
        self.bar.setValue(round(1000 * fraction))
        if not self._session.stopping:
            self._step.setText(text)
            if self._estimate is not None:
                seconds = seconds_left(self._estimate, self._session.elapsed, fraction)
                self.time_left.setText(f"About {duration(seconds)} left")

    def _redraw(self) -> None:
        if len(trace := self._session.trace[:]) != self._drawn:
            self._drawn = len(trace)
            if (figure := trace_figure(trace, self._session.spec.search.criterion)) is not None:
                self.plot.show_figure(figure)
            if leaders := [point.products for point in trace if point.products is not None]:
                self._show_products(np.unique(leaders[-1], axis=0))

    def _show_products(self, products: Floats) -> None:
        spec = self._session.spec
        recipes = DotsFigure(mixture_diagram(spec.ingredients, build_model(spec).space.region), products)
        recipes.title = "The best design so far"
        self.recipes.show_figure(recipes)
        if (variables := len(spec.process_variables)) > 1:
            self.settings.show_figure(DotsFigure(settings_diagram(spec, range(min(variables, 3))), products))

    def _stop(self) -> None:
        self.stop_button.setEnabled(False)
        self._step.setText("Stopping…")
        self.time_left.clear()
        self._session.stop()
