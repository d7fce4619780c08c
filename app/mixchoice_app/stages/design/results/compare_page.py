"""The study's designs side by side."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.evaluation.comparison import i_criterion, optimal_design
from mixchoice.evaluation.efficiency import efficiency
from mixchoice.evaluation.evaluate import Evaluation
from mixchoice.study.design import Design
from mixchoice.study.spec import Criterion, SearchSettings
from mixchoice.study.study import Study
from mixchoice.text import percent
from mixchoice_app.core.document import Document
from mixchoice_app.plots.ticks import figure_text
from mixchoice_app.stages.design.results.criteria import CRITERIA, score_text
from mixchoice_app.stages.design.results.design_bar import design_caption
from mixchoice_app.stages.design.results.findings import DesignFacts
from mixchoice_app.stages.design.results.panes import Panes
from mixchoice_app.stages.design.results.precision_page import FdsPlot
from mixchoice_app.stages.design.results.questions import scores
from mixchoice_app.stages.design.results.tables import Rows, RowsView
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint, tooltip

_TICKED_AT_FIRST = 5


class ComparePage(Panes):
    """Every design is scored under the study's present model and prior. `changed` asks for a `refresh`."""

    changed = Signal()
    search_requested = Signal(list)

    def __init__(self, document: Document, findings: DesignFacts) -> None:
        super().__init__()
        self._document, self._findings = document, findings
        self._ticks: dict[str, bool] = {}
        self._shown: object = None
        self.designs = QListWidget()
        self.designs.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.designs.setAccessibleName("Designs to compare")
        self.designs.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.designs.setSpacing(2)
        self.designs.itemChanged.connect(self._on_tick)
        self.paper = QPushButton("Compare &D and I")
        self.paper.clicked.connect(self.compare_d_and_i)
        self.table, self.fds, self.notice = RowsView("Comparison of the designs"), FdsPlot(), Notice()
        self.fds.scale.activated.connect(self.changed)
        about = "The best design for estimating effects beside the best for predicting. Searches if need be."
        for parts in ((self.paper, Hint(about), self.designs), (self.table, self.notice)):
            side = QWidget()
            layout = QVBoxLayout(side)
            layout.setContentsMargins(0, 0, 0, 0)
            for part in parts:
                layout.addWidget(part)
            self.add_panes(side)
        self.add_panes(self.fds)
        self.share_out("compare", [2700, 5500, 4800])

    def compare_d_and_i(self) -> None:
        """Tick the D- and the I-optimal design alone. One that is missing is searched for, and ticked when it comes."""
        study = self._document.study
        # The last design found becomes the current one, so the study's own goal goes last.
        criteria: list[Criterion] = ["D", i_criterion(study)]
        criteria.sort(key=lambda each: each == study.search.criterion)
        found = [optimal_design(study, criterion) for criterion in criteria]
        self._ticks = {each.name: any(each is design for design in found) for each in study.designs}
        self.changed.emit()
        missing = [criterion for criterion, design in zip(criteria, found, strict=True) if design is None]
        if missing:
            self.search_requested.emit([study.spec.replace(search=study.search.replace(criterion=c)) for c in missing])

    def refresh(self) -> None:
        study = self._document.study
        self._list(study)
        scored, problems, waiting = [], [], False
        for design in (each for each in study.designs if self._ticks[each.name]):
            spec = study.spec_for(design) if design.spec.columns == study.columns else study.spec
            answer = self._findings.ask(scores, spec, design)
            if isinstance(answer, Evaluation):
                scored.append((design, answer))
            elif isinstance(answer, InputError):
                problems.append(f'"{design.name}" is left out. {answer}')
            else:
                waiting = True
        self.notice.warning("\n".join(problems[:2]))
        named = [(design.name, evaluation) for design, evaluation in scored]
        shown = named, waiting, study.search, self.fds.scale.currentIndex()
        if shown != self._shown:
            self._shown = shown
            if scored:
                self.fds.show_designs(named, i_criterion(study) != "I")
            else:
                self.fds.show_message("Scoring the designs…" if waiting else "Tick the designs to compare.")
            self.table.show_rows(_comparison(scored, study.search, self.fds.centred) if scored else Rows())

    def _list(self, study: Study) -> None:
        comparable = [each.name for each in study.designs if each.spec.columns == study.columns]
        self._ticks = {
            each.name: self._ticks.get(each.name, each.name in comparable[-_TICKED_AT_FIRST:]) for each in study.designs
        }
        self.designs.blockSignals(True)
        while self.designs.count() > len(study.designs):
            self.designs.takeItem(0)
        for row, design in enumerate(study.designs):
            item = self.designs.item(row) or QListWidgetItem(self.designs)
            item.setText(design_caption(study, design))
            item.setToolTip(tooltip(item.text()))
            item.setCheckState(Qt.CheckState.Checked if self._ticks[design.name] else Qt.CheckState.Unchecked)
        self.designs.blockSignals(False)

    def _on_tick(self, item: QListWidgetItem) -> None:
        design = self._document.study.designs[self.designs.row(item)]
        self._ticks[design.name] = item.checkState() == Qt.CheckState.Checked
        self.changed.emit()


def _comparison(scored: Sequence[tuple[Design, Evaluation]], goal: SearchSettings, centred: bool) -> Rows:
    """A column for each design. Efficiencies are against the best of them by each criterion."""
    evaluations = [evaluation for _, evaluation in scored]
    cells = [
        ["Products to make", *(str(len(design.products)) for design, _ in scored)],
        ["Sets", *(str(len(design.sets)) for design, _ in scored)],
    ]
    for criterion, words in CRITERIA.items():
        by = goal.replace(criterion=criterion)
        shares = [min(efficiency(each, other, by) for other in evaluations) for each in evaluations]
        cells.append([words, *(score_text(each, criterion, goal.average) for each in evaluations)])
        cells.append(["    efficiency (100 % is the best here)", *(percent(share, 0) for share in shares)])
    medians = (np.median(each.fds_centred if centred else each.fds) for each in evaluations)
    cells.append(["FDS median" + ", centred" * centred, *(figure_text(float(median)) for median in medians)])
    corner = "Geometric averages" if goal.average == "geometric" else "Means"
    return Rows([f"{corner} over the prior (lower is better)", *(design.name for design, _ in scored)], cells)
