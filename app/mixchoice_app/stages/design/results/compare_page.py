"""The study's designs side by side."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QTabWidget, QVBoxLayout, QWidget

from mixchoice.advice.baselines import gain_from_tastes
from mixchoice.advice.designs_by_kappa import is_for_another_kappa
from mixchoice.design.evaluation.comparison import i_criterion, optimal_design, same_round
from mixchoice.design.evaluation.efficiency import efficiency
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import planner_for
from mixchoice.errors import InputError
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design
from mixchoice.study.spec import Criterion, SearchSettings
from mixchoice.study.study import Study
from mixchoice.text import percent
from mixchoice.wording.design_summary import Workload, tastes_sentence
from mixchoice_app.core.document import Document
from mixchoice_app.plots.ticks import figure_text
from mixchoice_app.stages.design.results.design_bar import design_caption
from mixchoice_app.stages.design.results.facts import DesignFacts
from mixchoice_app.stages.design.results.kappa_dialog import KappaDialog
from mixchoice_app.stages.design.results.panes import Panes
from mixchoice_app.stages.design.results.precision_page import FdsPlot
from mixchoice_app.stages.design.results.questions import DesignContents, contents, posterior_scores, scores
from mixchoice_app.stages.design.results.scores import score_text
from mixchoice_app.stages.design.results.side_by_side import SideBySide
from mixchoice_app.stages.design.results.tables import Rows, RowsView
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import PlainLabel, tooltip

_TICKED_AT_FIRST = 5
_WIDTHS = {False: ("criteria compared", [2200, 6500, 4300]), True: ("designs side by side", [2200, 10800, 0])}
"""The panes' layouts, by whether the designs are shown as pictures."""


class ComparePage(Panes):
    """Every design is scored under the study's present model and prior. `changed` asks for a `refresh`."""

    changed = Signal()
    search_requested = Signal(list)

    def __init__(self, document: Document, facts: DesignFacts) -> None:
        super().__init__()
        self._document, self._facts = document, facts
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
        self.paper.setToolTip(
            tooltip("The best design for effects beside the best for predicting. Searches if need be.")
        )
        self.kappas = QPushButton("Several &κ…")
        self.kappas.clicked.connect(self._compare_kappas)
        self.pictures, self.views = SideBySide(), QTabWidget(tabPosition=QTabWidget.TabPosition.South)
        self.views.setAccessibleName("Ways to compare")
        self.views.addTab(self.table, "Criteria")
        self.views.addTab(self.pictures, "Side by side")
        self.views.currentChanged.connect(self.changed)
        self.tastes = PlainLabel(wrap=True)
        self.add_panes(
            _column(self.designs, self.paper, self.kappas), _column(self.tastes, self.views, self.notice), self.fds
        )
        self.share_out(*_WIDTHS[False])

    def compare_d_and_i(self) -> None:
        """Tick the D- and the I-optimal design alone. One that is missing is searched for, and ticked when it comes."""
        study = self._document.study
        # The last design found becomes the current one, so the study's own goal goes last.
        criteria: list[Criterion] = ["D", i_criterion(study)]
        criteria.sort(key=lambda each: each == study.spec.search.criterion)
        found = [optimal_design(study, criterion) for criterion in criteria]
        self._ticks = {each.name: any(each is design for design in found) for each in study.designs}
        self.changed.emit()
        missing = [criterion for criterion, design in zip(criteria, found, strict=True) if design is None]
        if missing:
            self.search_requested.emit(
                [study.spec.replace(search=study.spec.search.replace(criterion=c)) for c in missing]
            )

    def _compare_kappas(self) -> None:
        dialog = KappaDialog(self._document, self)
        dialog.exec()
        dialog.deleteLater()

    def refresh(self) -> None:
        study = self._document.study
        self._list(study)
        scored, problems, waiting = [], [], False
        ticked = [each for each in study.designs if self._ticks[each.name]]
        self.kappas.setVisible(study.prior is not None and study.belief is None and study.round == 1)
        as_pictures = self.views.currentWidget() is self.pictures
        if as_pictures != self.fds.isHidden():
            self.fds.setVisible(not as_pictures)
            self.share_out(*_WIDTHS[as_pictures])
        if as_pictures:
            held = [self._facts.ask(contents, study.spec_for(design), design) for design in ticked]
            self.pictures.show_designs([each.data for each in held if isinstance(each, DesignContents)])
            return
        # A few products leave the paper's criteria infinite, so such a plan is compared by the posterior's variance.
        question = scores if all(planner_for(each.spec).fits_whole_model for each in ticked) else posterior_scores
        for design in ticked:
            if not same_round(study, design, ticked[-1]):
                problems.append(f'"{design.name}" is left out. It is for another round, so its figures do not compare.')
                continue
            spec = study.spec_for(design) if design.spec.columns == study.columns else study.spec
            answer = self._facts.ask(question, spec, design)
            if isinstance(answer, Evaluation):
                scored.append((design, answer))
            elif isinstance(answer, InputError):
                problems.append(f'"{design.name}" is left out. {answer}')
            else:
                waiting = True
        self.notice.warning("\n".join(problems[:2]))
        self._show_tastes(study)
        named = [(design.name, evaluation) for design, evaluation in scored]
        shown = named, waiting, study.spec.search, self.fds.scale.currentIndex()
        if shown != self._shown:
            self._shown = shown
            if scored:
                self.fds.show_designs(named, i_criterion(study) != "I")
            else:
                self.fds.show_message("Scoring the designs…" if waiting else "Tick the designs to compare.")
            self.table.show_rows(_comparison(scored, study.spec.search, self.fds.centred) if scored else Rows())

    def _show_tastes(self, study: Study) -> None:
        design, words = study.design, ""
        whole = design is not None and design.origin != "stopped"
        if (
            study.tastes
            and planner_for(study.spec).fits_whole_model
            and design
            and whole
            and not study.changes_since(design)
        ):
            gain = self._facts.ask(gain_from_tastes, study.spec, design)
            if gain is None:
                words = "Comparing it with a design for tasters who are alike…"
            elif isinstance(gain, float):
                words = tastes_sentence(gain, study.panel.respondents)
        self.tastes.setText(words)
        self.tastes.setVisible(bool(words))

    def _list(self, study: Study) -> None:
        readable = [each for each in study.designs if study.can_read(each.spec) and not each.spec.confirm]
        readable = [each for each in readable if not is_for_another_kappa(study, each)]
        comparable = [each.name for each in readable if same_round(study, each, readable[-1])]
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


def _column(*widgets: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return column


def _comparison(scored: Sequence[tuple[Design, Evaluation]], goal: SearchSettings, centred: bool) -> Rows:
    """A column for each design. Efficiencies are against the best of them by each criterion."""
    evaluations = [evaluation for _, evaluation in scored]
    products, mixtures, settings = zip(*(map(str, Workload.of(design)) for design, _ in scored), strict=True)
    cells = [["Products to make", *products]]
    if scored[0][0].spec.process_variables:
        cells += [["Different mixtures", *mixtures], ["Different settings", *settings]]
    cells.append(["Sets", *(str(len(design.sets)) for design, _ in scored)])
    for criterion in evaluations[0].criteria:
        by = goal.replace(criterion=criterion)
        shares = [min(efficiency(each, other, by) for other in evaluations) for each in evaluations]
        cells.append(
            [
                CRITERION_NAMES[criterion].measure,
                *(score_text(each.on_screen(criterion, goal.average)) for each in evaluations),
            ]
        )
        cells.append(["    against the best here", *(percent(share, 0) for share in shares)])
    medians = (np.median(each.fds_centred if centred else each.fds) for each in evaluations)
    label = "FDS median, centred" if centred else "FDS median"
    cells.append([label, *(figure_text(float(median)) for median in medians)])
    corner = "Geometric means" if goal.average == "geometric" else "Means"
    return Rows([f"{corner} over the prior (lower is better)", *(design.name for design, _ in scored)], cells)
