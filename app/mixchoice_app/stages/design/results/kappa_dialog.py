"""The paper's designs and FDS curves for several κ."""

import re
import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QProgressBar, QPushButton, QVBoxLayout, QWidget

from mixchoice.advice.designs_by_kappa import (
    PAPER_KAPPAS,
    KappaDesign,
    kept_designs,
    scored_kept_designs,
    search_by_kappa,
    with_kept,
)
from mixchoice.design.evaluation.comparison import i_criterion
from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError, SearchError
from mixchoice.progress import Progress
from mixchoice.study.spec import Effort
from mixchoice.study.study import Study
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.search_workers import search_workers
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.comparisons import kappa_montages
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.plots.precision import kappa_figure
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.wording.parts import EFFORTS
from mixchoice_app.wording.timing import duration

_ABOUT = "κ is the variance of each coefficient in the prior. Each value gets a D-optimal and an I-optimal design."
_BETWEEN_VALUES = re.compile(r",?[;\s]+")
"""A comma with no space after it is a decimal comma."""
_NOTHING_YET = "The designs and their FDS curves will appear here."
_ENOUGH_TO_TELL_THE_PACE = 0.02


class _Found(NamedTuple):
    designs: list[KappaDesign]
    figures: dict[str, Figure]


class KappaDialog(QDialog):
    """It opens on the designs that were kept before. The study changes only if the user keeps new ones."""

    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Designs for several κ")
        self.setProperty("help_page", "designs#compare-designs")
        self._document, self._found = document, _Found([], {})
        kept = sorted({kappa for kappa, _ in kept_designs(document.study)})
        self.kappas = QLineEdit("; ".join(map(local_number, kept if len(kept) > 1 else PAPER_KAPPAS)))
        self.kappas.setAccessibleName("Values of κ")
        self.effort = OptionList("Effort of each search", 9)
        self.effort.offer([(EFFORTS[each].title, each) for each in ("quick", "standard", "thorough")])
        self.draw = theme.styled(QPushButton("&Search and draw"), "primary")
        self.draw.clicked.connect(self._search)
        self.keep = QPushButton("&Keep the designs")
        self.keep.setEnabled(False)
        self.keep.setToolTip("Adds them to the study. The current design stays as it is.")
        self.keep.clicked.connect(self._keep)
        self.plot, self.shown = Plot(), OptionList("Figure shown", 16)
        self.plot.add_options(self.shown)
        self.shown.activated.connect(self._redraw)
        self._bar = QProgressBar(maximum=1000)
        self._bar.setAccessibleName("Progress of the searches")
        self.time_left, self._started = PlainLabel(), 0.0
        self.stop = QPushButton("S&top", autoDefault=False)
        self.stop.clicked.connect(self._stop)
        self._runner = Runner(self)
        self._runner.busy_changed.connect(self._show_busy)
        self._runner.progressed.connect(self._advance)
        self._runner.succeeded.connect(self._show)
        self._runner.failed.connect(lambda error: self.plot.show_message(str(error)))
        self.finished.connect(self._runner.cancel)
        top = QHBoxLayout()
        for widget in (PlainLabel("Values of κ"), self.kappas, PlainLabel("Effort"), self.effort, self.draw, self.keep):
            top.addWidget(widget)
        status = QHBoxLayout()
        status.addWidget(self._bar, 1)
        status.addWidget(self.time_left)
        status.addWidget(self.stop)
        layout = QVBoxLayout(self)
        layout.addWidget(Hint(_ABOUT))
        layout.addLayout(top)
        layout.addLayout(status)
        layout.addWidget(self.plot, 1)
        self.resize(1240, 680)
        self._show_busy(False)
        self.plot.show_message("Scoring the designs that were kept…" if len(kept) > 1 else _NOTHING_YET)
        if len(kept) > 1:
            study = document.study
            self._runner.start(lambda progress: _drawn(study, scored_kept_designs(study, progress)))

    def _search(self) -> None:
        try:
            typed = [typed_number(each, "κ") for each in _BETWEEN_VALUES.split(self.kappas.text())]
        except InputError as error:
            self.plot.show_message(str(error))
            return
        self.keep.setEnabled(False)
        self.plot.show_message("Searching…")
        kappas = [each for each in typed if each is not None]
        self._runner.cancel()
        self._runner.start(partial(_search, self._document.study, kappas, self.effort.currentData()))

    def _show_busy(self, busy: bool) -> None:
        self._started = time.monotonic()
        self._bar.setValue(0)
        self.time_left.clear()
        for widget in (self._bar, self.time_left, self.stop):
            widget.setVisible(busy)

    def _advance(self, fraction: float) -> None:
        self._bar.setValue(round(1000 * fraction))
        if fraction >= _ENOUGH_TO_TELL_THE_PACE:
            seconds = (time.monotonic() - self._started) * (1 - fraction) / fraction
            self.time_left.setText(f"About {duration(seconds)} left")

    def _stop(self) -> None:
        self._runner.cancel()
        self.plot.show_message("Stopped. Fewer values of κ, or less effort, would take less time.")

    def _show(self, found: _Found) -> None:
        self._found = found
        self.shown.offer([(words, None) for words in found.figures])
        self._redraw()
        self.keep.setEnabled(with_kept(self._document.study, found.designs) is not self._document.study)

    def _redraw(self) -> None:
        self.plot.show_figure(self._found.figures[self.shown.currentText()])

    def _keep(self) -> None:
        self._document.apply(with_kept(self._document.study, self._found.designs), "keep the designs for several κ")
        self.keep.setEnabled(False)


def _search(study: Study, kappas: Sequence[float], effort: Effort, progress: Progress) -> _Found:
    try:
        with search_workers(progress) as workers:
            return _drawn(study, search_by_kappa(study, kappas, effort, workers, progress))
    except SearchError as error:
        raise InputError(str(error)) from error


def _drawn(study: Study, designs: list[KappaDesign]) -> _Found:
    montages = {f"{kind} designs": each for kind, each in kappa_montages(designs).items()}
    return _Found(designs, {"FDS curves": kappa_figure(designs, i_criterion(study) != "I"), **montages})
