"""The dialog "How many tasters?"."""

import time
from functools import partial

from PySide6.QtCore import QModelIndex, QTimer
from PySide6.QtWidgets import QDialog, QHBoxLayout, QHeaderView, QProgressBar, QPushButton, QVBoxLayout, QWidget

from mixchoice.advice.panel_size import Power, panel_sizes, simulate_panels, trial_design
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import counted
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.plot import Plot
from mixchoice_app.stages.describe.prior.power_views import (
    HEADINGS,
    caveat,
    error_figure,
    gain_figure,
    power_rows,
    verdict,
)
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.table import TableView, TextModel
from mixchoice_app.widgets.text import Hint, PlainLabel

_REDRAW_MS = 400
_SEARCH_SHARE = 0.3
_SECONDS = 18
_LEAST_PANELS = 3
"""Fewer give curves that only mislead."""


class PanelSizeDialog(QDialog):
    """Starts to simulate at once. If it is accepted, `respondents` is the size that the user picked."""

    def __init__(self, spec: Spec, parent: QWidget | None = None, design: Design | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("How many tasters?")
        self.setProperty("help_page", "priors#how-many-tasters")
        self.respondents = self._planned = spec.panel.respondents
        self._sets_each = spec.panel.sets_each
        self.power: Power | None = None
        # The worker leaves each update here, and a timer picks up the last, so drawing never falls behind.
        self._updates: list[Power] = []

        self.error_plot, self.gain_plot = Plot(), Plot()
        plots = QHBoxLayout()
        for plot in (self.gain_plot, self.error_plot):
            plot.show_message("The curves appear as the simulated panels come in.")
            plot.picked.connect(self._on_pick)
            plots.addWidget(plot)
        self.table = self._make_table()
        self.verdict = PlainLabel(wrap=True)
        self.notice = Notice()
        layout = QVBoxLayout(self)
        layout.addWidget(
            Hint(
                "Simulated panels taste the rounds that you plan. Like real ones, they have mild preferences, differ "
                "among themselves, and meet uneven batches.\nThe shaded bands hold eight panels in ten. One in ten "
                "does worse than the "
                'figures under "If unlucky".'
            )
        )
        layout.addLayout(plots, 1)
        for widget in (self.table, self.verdict, self.notice):
            layout.addWidget(widget)
        layout.addLayout(self._make_footer())
        self.resize(960, 660)

        self._redraw = QTimer(self, interval=_REDRAW_MS)
        self._redraw.timeout.connect(self._show_update)
        self.runner = Runner(self)
        self.runner.progressed.connect(self._on_progress)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._on_failure)
        self.runner.busy_changed.connect(self._on_busy)
        self.stop_button.clicked.connect(self.runner.stop)
        self.finished.connect(self.runner.cancel)
        self.runner.start(partial(_simulate, spec, design, self._updates))

    def _make_table(self) -> TableView:
        self._rows = TextModel(self)
        self._rows.set_rows(HEADINGS, [])
        table = TableView("Results for each number of tasters")
        table.setModel(self._rows)
        table.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        row_height = self.fontMetrics().height() + 6
        table.verticalHeader().setMinimumSectionSize(row_height)
        table.verticalHeader().setDefaultSectionSize(row_height)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.setFixedHeight(table.horizontalHeader().sizeHint().height() + 5 * row_height + 6)
        table.selectionModel().currentRowChanged.connect(self._on_row)
        table.doubleClicked.connect(self.accept)
        return table

    def _make_footer(self) -> QHBoxLayout:
        self.bar = QProgressBar(maximum=0, textVisible=False)
        self.bar.setAccessibleName("Progress of the simulation")
        self.bar.setFixedWidth(200)
        self.status = PlainLabel("Preparing…")
        self.stop_button = QPushButton("&Stop", autoDefault=False)
        self.use_button = theme.styled(QPushButton("Use this size", default=True), "primary")
        self.use_button.setEnabled(False)
        self.use_button.clicked.connect(self.accept)
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.reject)
        footer = QHBoxLayout()
        for widget in (self.bar, self.stop_button, self.status):
            footer.addWidget(widget)
        footer.addStretch()
        footer.addWidget(close)
        footer.addWidget(self.use_button)
        return footer

    def _on_progress(self, fraction: float, text: str) -> None:
        self.bar.setMaximum(1000)
        self.bar.setValue(round(1000 * fraction))
        self.status.setText(text if self._updates else "Finding a design to simulate on…")

    def _on_busy(self, busy: bool) -> None:
        if busy:
            self._redraw.start()
            return
        self._redraw.stop()
        self.bar.hide()
        self.stop_button.hide()
        self.status.clear()
        if self.power is None:
            for plot in (self.gain_plot, self.error_plot):
                plot.show_message("No panels were simulated.")

    def _on_failure(self, error: Exception) -> None:
        self.notice.error(str(error))

    def _show_update(self) -> None:
        if self._updates and self._updates[-1].panels >= _LEAST_PANELS and self._updates[-1] is not self.power:
            self._show(self._updates[-1])

    def _show(self, power: Power) -> None:
        first, self.power = self.power is None, power
        self.gain_plot.show_figure(gain_figure(power, self._planned))
        self.error_plot.show_figure(error_figure(power, self._planned))
        self._rows.set_rows(HEADINGS, power_rows(power, self._sets_each))
        self.notice.info(caveat(power))
        if not self.runner.busy:
            self.status.setText(f"From {counted(power.panels, 'simulated panel')} of each size.")
        sizes = power.respondents
        self.table.selectRow(min(range(len(sizes)), key=lambda row: abs(sizes[row] - self.respondents)))
        if first:
            self.table.setFocus()

    def _on_pick(self, picked: tuple[int, int] | None) -> None:
        if picked is not None:
            self.table.selectRow(picked[1])

    def _on_row(self, index: QModelIndex) -> None:
        if self.power is None or not index.isValid():
            return
        self.respondents = self.power.respondents[index.row()]
        for plot in (self.gain_plot, self.error_plot):
            plot.highlight((0, index.row()))
        self.verdict.setText(verdict(self.power, index.row()))
        self.use_button.setText(f"Use {counted(self.respondents, 'taster')}")
        self.use_button.setEnabled(True)


def _simulate(spec: Spec, design: Design | None, updates: list[Power], progress: Progress) -> Power:
    spec, began = follow_belief(spec), time.monotonic()
    if design is None:
        design, progress = trial_design(spec, progress.part(0, _SEARCH_SHARE)), progress.part(_SEARCH_SHARE, 1)
    sizes = panel_sizes(spec)
    seconds = max(_SECONDS - (time.monotonic() - began), _SECONDS / 2)
    return simulate_panels(
        spec, design, sizes, seed=spec.search.seed, seconds=seconds, progress=progress, on_update=updates.append
    )
