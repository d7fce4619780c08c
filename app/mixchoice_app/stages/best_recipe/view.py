"""The Best recipe stage."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedLayout, QTabWidget, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.inference.record.record import has_data
from mixchoice.recipe.attributes import tasters_said_why
from mixchoice.recipe.findings import Findings
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.calendar import ends_in_verdict
from mixchoice.study.study import Study
from mixchoice.text import percent
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.stages.best_recipe.analysis import Analysis, Result
from mixchoice_app.stages.best_recipe.compare import CompareTab
from mixchoice_app.stages.best_recipe.edits import ResultEdits
from mixchoice_app.stages.best_recipe.files import ResultFiles
from mixchoice_app.stages.best_recipe.limits import LimitsTab
from mixchoice_app.stages.best_recipe.next_round import NextRoundDialog
from mixchoice_app.stages.best_recipe.products import ProductsTab
from mixchoice_app.stages.best_recipe.profiler import ProfilerTab
from mixchoice_app.stages.best_recipe.side import VerdictPanel
from mixchoice_app.stages.best_recipe.tabs import GroupsTab, MapTab, StatisticsTab, Tab
from mixchoice_app.stages.best_recipe.why import WhyTab
from mixchoice_app.widgets.messages import show_error, show_info
from mixchoice_app.widgets.text import Hint
from mixchoice_app.wording.ways_in import ONE_STUDY, way_for

_NO_ANSWERS = "The best recipe appears here once there are answers.\nType them in or import them at the Answers stage."
_RATINGS_AS_PRIOR = (
    "Ratings and choices are on different scales, so ratings cannot simply be carried over. To design a tasting "
    "from them, edit the study's prior, choose “I have data”, and give it these ratings."
)


class AnalysisView(QWidget):
    """`search_requested` carries a list with the next round's specification, once that is planned.

    `resume_requested` asks for the first stage with work left, and `edit_requested` carries a part of the description.
    """

    search_requested = Signal(list)
    resume_requested = Signal()
    edit_requested = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("help_page", "analysis#reading-the-result")
        self._document = document
        self._analysed: Study | None = None
        self._shown: dict[Tab, Findings] = {}
        self.side, self._analysis = VerdictPanel(), Analysis(self)
        self._edits, self._files = ResultEdits(document, self), ResultFiles(document, self.side.saved, self)
        self._build_tabs()
        self._build_pages()
        self._connect_side()
        self._analysis.restarted.connect(partial(self._show_message, "Working out the best recipe…"))
        self._analysis.progressed.connect(self._show_progress)
        self._analysis.finished.connect(self._show_result)
        self._analysis.failed.connect(self._show_failure)
        document.changed.connect(self._refresh)

    @property
    def findings(self) -> Findings | None:
        return self._analysis.result.findings if self._analysis.result else None

    @property
    def adopted(self) -> NamedRecipe | None:
        """The kept recipe that the verdicts and the report are about, if it is not the best."""
        return next((each for each in self._document.study.kept if each.name == self.side.subject.value()), None)

    @property
    def _result(self) -> Result:
        """The controls that use this are on show only while there is one."""
        assert self._analysis.result is not None
        return self._analysis.result

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def plan_next_round(self) -> None:
        study, findings = self._document.study, self._result.findings
        if findings.fit.of_ratings:
            show_info(self, "Plan the next round", _RATINGS_AS_PRIOR)
            return
        dialog = NextRoundDialog(study, findings, self)
        if dialog.exec():
            planned = dialog.planned
            self._document.apply(planned, "plan the next round")
            if len(planned.designs) > len(study.designs):
                self.resume_requested.emit()
            else:
                self.search_requested.emit([planned.spec])
        dialog.deleteLater()

    def _build_tabs(self) -> None:
        self.products_tab, self.why_tab, self.map_tab = ProductsTab(self._document), WhyTab(), MapTab()
        self.groups_tab, self.profiler_tab, self.limits_tab = GroupsTab(), ProfilerTab(), LimitsTab()
        self.compare_tab, self.statistics_tab = CompareTab(), StatisticsTab()
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("More from the answers")
        for tab, words in (
            (self.products_tab, "Tasted products"),
            (self.why_tab, "Why"),
            (self.map_tab, "Map"),
            (self.groups_tab, "Who likes what"),
            (self.profiler_tab, "Profiler"),
            (self.limits_tab, "Limits and cost"),
            (self.compare_tab, "Compare recipes"),
            (self.statistics_tab, "For the statistician"),
        ):
            self.tabs.addTab(tab, words)
            tab.keep_requested.connect(self._edits.keep)
        if way_for(self._document.study.description) is ONE_STUDY:
            self.tabs.setCurrentWidget(self.map_tab)
        self.tabs.currentChanged.connect(self._update_tab)
        self.limits_tab.brief_edited.connect(self._set_brief)
        self.limits_tab.prices_wanted.connect(partial(self.edit_requested.emit, "ingredients"))

    def _build_pages(self) -> None:
        self._results = QWidget()
        results = QHBoxLayout(self._results)
        results.setContentsMargins(theme.MARGIN, theme.SPACING, theme.MARGIN, theme.MARGIN)
        results.setSpacing(theme.MARGIN)
        results.addWidget(self.side)
        results.addWidget(self.tabs, 1)
        self.message = Hint()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.restore_button = QPushButton("&Go back to the study as it was tasted")
        self.restore_button.clicked.connect(self._edits.restore_as_tasted)
        self._no_results = QWidget()
        no_results = QVBoxLayout(self._no_results)
        no_results.setContentsMargins(*[4 * theme.MARGIN] * 4)
        no_results.setSpacing(theme.MARGIN)
        no_results.addStretch()
        no_results.addWidget(self.message)
        no_results.addWidget(self.restore_button, 0, Qt.AlignmentFlag.AlignHCenter)
        no_results.addStretch()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._no_results)
        self._pages.addWidget(self._results)

    def _connect_side(self) -> None:
        side, edits, files = self.side, self._edits, self._files
        side.data_box.activated.connect(self._analyse)
        side.subject.activated.connect(self._analyse)
        side.plan_wanted.connect(self.plan_next_round)
        side.resume_wanted.connect(self.resume_requested)
        side.report_button.clicked.connect(lambda: files.save_report(self._result.findings, self.adopted))
        side.plant_sheet_wanted.connect(lambda: files.save_plant_sheet(self._result.findings, self._result.decision))
        side.export_action.triggered.connect(lambda: files.export_answers(self._result.findings))
        side.keep_action.triggered.connect(lambda: edits.keep(self._result.decision.assessment.real))
        side.forget_action.triggered.connect(lambda: edits.forget(self.adopted))
        side.summary.leave_out_requested.connect(lambda: edits.leave_out_careless(self._result.findings))

    def _set_brief(self, limits: list[dict[str, object]]) -> None:
        try:
            self._edits.set_brief(limits)
        except InputError as error:
            self.limits_tab.notice.error(str(error))

    def _refresh(self) -> None:
        if self.isVisible() and self._document.study is not self._analysed:
            self._analyse()

    def _analyse(self) -> None:
        self._analysed = study = self._document.study
        if not has_data(study):
            self._analysis.clear()
            self._show_message(_NO_ANSWERS)
            return
        usual = "The favourite" if ends_in_verdict(study) else "The best"
        self.side.subject.set_choices({None: usual, **{each.name: each.name for each in study.kept}})
        self._analysis.start(study, self.side.data_box.currentIndex() == 1, self.adopted)

    def _show_progress(self, fraction: float, text: str) -> None:
        self.message.setText(f"{text}… {percent(fraction, 0)}")

    def _show_message(self, text: str) -> None:
        self.message.setText(text)
        self.restore_button.hide()
        self._pages.setCurrentWidget(self._no_results)

    def _show_failure(self, error: InputError) -> None:
        if self.side.data_box.currentIndex() == 1:
            # The way back to the choices is on the page that a message would hide.
            self.side.data_box.setCurrentIndex(0)
            self._analyse()
            show_error(self, "The ratings cannot be analysed", str(error))
        else:
            self._show_message(str(error))
            self.restore_button.setVisible(error.field == ("ingredients",) and self._edits.last_tasted is not None)

    def _show_result(self, result: Result) -> None:
        findings = result.findings
        self.side.show_result(result)
        self.compare_tab.kept = result.study.kept
        self.tabs.setTabVisible(self.tabs.indexOf(self.groups_tab), bool(findings.groups or findings.evidence.splits))
        self.tabs.setTabVisible(self.tabs.indexOf(self.why_tab), tasters_said_why(findings))
        self._update_tab()
        self._pages.setCurrentWidget(self._results)

    def _update_tab(self) -> None:
        tab, findings = self.tabs.currentWidget(), self.findings
        if findings is not None and isinstance(tab, Tab) and self._shown.get(tab) is not findings:
            self._shown[tab] = findings
            tab.show_findings(findings)
