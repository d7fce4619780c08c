"""During a search: the criterion of each start as it falls, the design taking shape, the time left, and Stop."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from mixchoice.arrays import Floats
from mixchoice.design.planner import design_seconds, planner_for
from mixchoice.design.trace import TracePoint
from mixchoice.model.model import build_model
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.plot import Plot
from mixchoice_app.plots.products import DotsFigure
from mixchoice_app.plots.region import mixture_diagram
from mixchoice_app.plots.settings import settings_diagram
from mixchoice_app.plots.ticks import figure_text
from mixchoice_app.plots.traces import comparable, leader, live_figure
from mixchoice_app.stages.design.searching.session import SearchSession
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.wording.parts import CRITERIA
from mixchoice_app.wording.timing import duration, seconds_left

_REDRAW_MS = 200


class LiveSearch(QWidget):
    def __init__(self, session: SearchSession) -> None:
        super().__init__()
        self._session = session
        self._drawn: TracePoint | None = None
        self._estimate: float | None = None
        self._estimator = Runner(self)
        self._estimator.succeeded.connect(self._note_estimate)
        self._timer = QTimer(self, interval=_REDRAW_MS)
        self._timer.timeout.connect(self._redraw)
        self._title = theme.styled(PlainLabel(), "title")
        self._goal = Hint()
        self._step = Hint()
        self.value = theme.styled(PlainLabel(), "heading")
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
        layout.addWidget(self.value)
        plots = QHBoxLayout()
        for plot, stretch in ((self.plot, 4), (self.recipes, 3), (self.settings, 3)):
            plots.addWidget(plot, stretch)
        layout.addLayout(plots, 1000)
        layout.addStretch(1)
        session.started.connect(self._begin)
        session.progressed.connect(self._advance)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def _begin(self) -> None:
        session, spec = self._session, self._session.spec
        self._drawn = self._estimate = None
        self._estimator.start(lambda progress: design_seconds(spec))
        several = f" ({session.place} of {session.count})" if session.count > 1 else ""
        self._title.setText(f"Finding the design{several}")
        self._goal.setText(
            f"{CRITERIA[spec.search.criterion].title}. The search starts from many random designs, improves each, "
            "and keeps the best."
        )
        # A day of a few products takes seconds to plan, and its cook has no use for a criterion.
        is_watched = planner_for(spec).fits_whole_model
        if not is_watched:
            self._title.setText("Choosing what to cook")
        for widget in (self._goal, self.value, self.plot, self.recipes):
            widget.setVisible(is_watched)
        self.plot.show_message("The first starts will appear here in a moment.")
        self.recipes.show_message("")
        self.settings.show_message("")
        self.settings.setVisible(is_watched and len(spec.process_variables) > 1)
        self.stop_button.setEnabled(True)
        self.time_left.clear()
        self.value.setText(CRITERION_NAMES[spec.search.criterion].measure)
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
        trace, criterion = self._session.trace[:], self._session.spec.search.criterion
        if (figure := live_figure(trace, criterion, self._session.elapsed)) is None:
            return
        self.plot.show_figure(figure)
        latest = comparable(trace)[-1][1]
        words = f"{CRITERION_NAMES[criterion].measure}: latest {figure_text(latest.value, 4)}"
        if latest.interim:
            words += " (a rough estimate)"
        best = leader(trace)
        self.value.setText(words if best is None else f"{words}, best so far {figure_text(best.value, 4)}")
        shown = next((point for _, point in reversed(trace) if point.products is not None), None)
        if shown is not self._drawn and shown is not None and shown.products is not None:
            self._drawn = shown
            self._show_products(np.unique(shown.products, axis=0))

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
