"""The Best recipe stage."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QStackedLayout, QTabWidget, QVBoxLayout, QWidget

from mixchoice.analysis.data.pooled import Pool, has_data
from mixchoice.analysis.findings import Findings
from mixchoice.errors import InputError, WriteError
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.answers import all_sheets
from mixchoice.study.study import Study
from mixchoice.text import percent
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import Runner, run_with_dialog
from mixchoice_app.documents.findings_report import write_long_form, write_report
from mixchoice_app.documents.pages import local_paper
from mixchoice_app.stages.best_recipe.compare import CompareTab
from mixchoice_app.stages.best_recipe.cost import CostTab
from mixchoice_app.stages.best_recipe.next_round import NextRoundDialog
from mixchoice_app.stages.best_recipe.summary import BestRecipeCard
from mixchoice_app.stages.best_recipe.tabs import CurvesTab, GroupsTab, MapTab, ProductsTab, StatisticsTab, Tab
from mixchoice_app.widgets.file_dialogs import ask_save_path
from mixchoice_app.widgets.messages import show_error, show_info
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint, PlainLabel

_NO_ANSWERS = "The best recipe appears here once there are answers.\nType them in or import them at the Answers stage."
_RATINGS_AS_PRIOR = (
    "Ratings and choices are on different scales, so ratings cannot simply be carried over. To design a tasting "
    "from them, edit the study's prior, choose “I have data”, and give it these ratings."
)


class AnalysisView(QWidget):
    """`search_requested` carries a list with the next round's specification, once that is planned.

    `print_requested` follows a round that needs no search, and `edit_requested` carries a part of the description.
    """

    search_requested = Signal(list)
    print_requested = Signal()
    edit_requested = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("help_page", "analysis#reading-the-result")
        self._document = document
        self._analysed: Study | None = None
        self._up_to_date: set[Tab] = set()
        self.findings: Findings | None = None
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show_findings)
        self._runner.failed.connect(self._show_failure)

        self.map_tab, self.curves_tab = MapTab(), CurvesTab()
        self.compare_tab, self.statistics_tab = CompareTab(), StatisticsTab()
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("More from the answers")
        self.products_tab, self.groups_tab, self.cost_tab = ProductsTab(), GroupsTab(), CostTab()
        self.cost_tab.prices_wanted.connect(partial(self.edit_requested.emit, "ingredients"))
        for tab, words in (
            (self.map_tab, "Map"),
            (self.products_tab, "Tasted products"),
            (self.groups_tab, "Groups"),
            (self.curves_tab, "One change at a time"),
            (self.cost_tab, "Cost"),
            (self.compare_tab, "Compare recipes"),
            (self.statistics_tab, "For the statistician"),
        ):
            self.tabs.addTab(tab, words)
        self._runner.progressed.connect(self._show_progress)
        self.tabs.currentChanged.connect(self._update_tab)
        self._results = QWidget()
        results = QHBoxLayout(self._results)
        results.setContentsMargins(theme.MARGIN, theme.SPACING, theme.MARGIN, theme.MARGIN)
        results.setSpacing(theme.MARGIN)
        results.addWidget(self._build_side())
        results.addWidget(self.tabs, 1)
        self.message = Hint()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.restore_button = QPushButton("&Go back to the study as it was tasted")
        self.restore_button.clicked.connect(self._restore)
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
        document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def save_report(self) -> None:
        paper = self._document.study.kit.paper or local_paper()
        self._save("Save the report", "report", "PDF (*.pdf)", partial(write_report, paper=paper))

    def export_answers(self) -> None:
        self._save("Export for R or JMP", "long form", "CSV (*.csv);;Excel workbook (*.xlsx)", write_long_form)

    def plan_next_round(self) -> None:
        if self.findings is None or self.findings.fit.of_ratings:
            show_info(self, "Plan the next round", _RATINGS_AS_PRIOR)
            return
        dialog = NextRoundDialog(self._document.study, self.findings, self)
        if dialog.exec():
            self._document.apply(dialog.planned, "plan the next round")
            if dialog.planned.confirm:
                self.print_requested.emit()
            else:
                self.search_requested.emit([dialog.planned.spec])
        dialog.deleteLater()

    def _build_side(self) -> QWidget:
        self.data_box = QComboBox()
        self.data_box.setAccessibleName("Data to analyse")
        self.data_box.addItems(["From the choices", "From the ratings"])
        self.data_box.activated.connect(self._analyse)
        self.summary = BestRecipeCard()
        self.saved = Notice()
        self.next_round_button = theme.styled(QPushButton("Plan the &next round…"), "primary")
        self.next_round_button.clicked.connect(self.plan_next_round)
        report, export = QPushButton("Save the &report…"), QPushButton("E&xport for R or JMP…")
        report.clicked.connect(self.save_report)
        export.clicked.connect(self.export_answers)

        top, files = QHBoxLayout(), QHBoxLayout()
        self.title = theme.styled(PlainLabel(), "title")
        top.addWidget(self.title, 1)
        top.addWidget(self.data_box)
        files.addWidget(report)
        files.addWidget(export)
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 56))
        layout = QVBoxLayout(side)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addLayout(top)
        layout.addWidget(self.summary, 1)
        layout.addWidget(self.saved)
        layout.addLayout(files)
        layout.addWidget(self.next_round_button)
        return side

    def _refresh(self) -> None:
        if self.isVisible() and self._document.study is not self._analysed:
            self._analyse()

    def _analyse(self) -> None:
        self._analysed = study = self._document.study
        if not has_data(study):
            self._runner.cancel()
            self._show_message(_NO_ANSWERS)
            return
        prefer_ratings = self.data_box.currentIndex() == 1
        self._show_message("Working out the best recipe…")
        self._runner.start(lambda progress: Findings.of(Pool.of(study), prefer_ratings, progress))

    def _show_progress(self, fraction: float, text: str) -> None:
        self.message.setText(f"{text}… {percent(fraction, 0)}")

    def _show_message(self, text: str) -> None:
        self.findings = None
        self.message.setText(text)
        self.restore_button.hide()
        self._pages.setCurrentWidget(self._no_results)

    def _last_tasted(self) -> int | None:
        """The index of the latest design with answers."""
        study = self._document.study
        return max((each.design for each in all_sheets(study) if each.of(study).has_answers), default=None)

    def _restore(self) -> None:
        study, index = self._document.study, self._last_tasted()
        if index is not None:
            tasted = dict(study.designs[index].spec) | {"title": study.title, "current_design": index}
            self._document.apply(study.replace(**tasted), "go back to the study as it was tasted")

    def _show_failure(self, error: InputError) -> None:
        if self.data_box.currentIndex() == 1:
            # The way back to the choices is on the page that a message would hide.
            self.data_box.setCurrentIndex(0)
            self._analyse()
            show_error(self, "The ratings cannot be analysed", str(error))
        else:
            self._show_message(str(error))
            self.restore_button.setVisible(error.field == ("ingredients",) and self._last_tasted() is not None)

    def _show_findings(self, findings: Findings) -> None:
        self.findings = findings
        self.data_box.setVisible(bool(findings.pool.sources and findings.pool.ratings.ratings))
        self.title.setText("Too few answers yet" if findings.too_few else "The best recipe")
        self.summary.show_findings(findings)
        self.tabs.setTabVisible(self.tabs.indexOf(self.groups_tab), bool(findings.groups))
        self.saved.clear()
        self._up_to_date.clear()
        self._update_tab()
        self._pages.setCurrentWidget(self._results)

    def _update_tab(self) -> None:
        tab = self.tabs.currentWidget()
        if self.findings is not None and isinstance(tab, Tab) and tab not in self._up_to_date:
            self._up_to_date.add(tab)
            tab.show_findings(self.findings)

    def _save(self, title: str, noun: str, filters: str, write: Callable[[Findings, Path, Progress], None]) -> None:
        findings = self.findings
        if findings is None or (path := ask_save_path(self, title, f"{self._document.name} {noun}", filters)) is None:
            return
        try:
            run_with_dialog(self, f"Writing {path.name}…", partial(write, findings, path))
        except WriteError as error:
            show_error(self, title, str(error))
        except Cancelled:
            pass
        else:
            self.saved.info(f"Saved {path.name}.")
