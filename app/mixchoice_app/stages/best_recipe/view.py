"""The Best recipe stage."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QInputDialog,
    QMenu,
    QPushButton,
    QStackedLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from mixchoice.arrays import Floats
from mixchoice.editing.apply import as_tasted
from mixchoice.errors import InputError, WriteError
from mixchoice.inference.record.record import Record, has_data
from mixchoice.limits import PLANT_KILOGRAMS
from mixchoice.progress import Cancelled, Progress
from mixchoice.recipe.attributes import tasters_said_why
from mixchoice.recipe.findings import Findings
from mixchoice.study.answers import all_sheets, with_sheet
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.study import Study
from mixchoice.text import listing, percent
from mixchoice.wording import verdict
from mixchoice.wording.decision import Decision
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import Runner, run_with_dialog
from mixchoice_app.documents.findings_report import write_long_form, write_report
from mixchoice_app.documents.pages import local_paper
from mixchoice_app.documents.plant_sheet import write_plant_sheet
from mixchoice_app.stages.best_recipe.compare import CompareTab
from mixchoice_app.stages.best_recipe.limits import LimitsTab
from mixchoice_app.stages.best_recipe.next_round import NextRoundDialog
from mixchoice_app.stages.best_recipe.profiler import ProfilerTab
from mixchoice_app.stages.best_recipe.summary import BestRecipeCard
from mixchoice_app.stages.best_recipe.tabs import GroupsTab, MapTab, ProductsTab, StatisticsTab, Tab
from mixchoice_app.stages.best_recipe.why import WhyTab
from mixchoice_app.widgets.fields import ChoiceField
from mixchoice_app.widgets.file_dialogs import ask_save_path
from mixchoice_app.widgets.messages import confirm, show_error, show_info
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel, Hint

_NO_ANSWERS = "The best recipe appears here once there are answers.\nType them in or import them at the Answers stage."
_RATINGS_AS_PRIOR = (
    "Ratings and choices are on different scales, so ratings cannot simply be carried over. To design a tasting "
    "from them, edit the study's prior, choose “I have data”, and give it these ratings."
)
_PLANT = "Sheet for the pilot plant"
_LEAVE_OUT = (
    "Leave out sheets {}? The result already gives them little weight. Their answers stay in the study, and the "
    "Answers stage can bring a sheet back."
)

_Result = tuple[Findings, Decision, list[str]]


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
        self._of_ratings = False
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show_findings)
        self._runner.failed.connect(self._show_failure)

        self.map_tab, self.profiler_tab = MapTab(), ProfilerTab()
        self.compare_tab, self.statistics_tab = CompareTab(), StatisticsTab()
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("More from the answers")
        self.products_tab, self.groups_tab, self.limits_tab = ProductsTab(), GroupsTab(), LimitsTab()
        self.why_tab = WhyTab()
        self.limits_tab.brief_edited.connect(self._set_brief)
        self.limits_tab.prices_wanted.connect(partial(self.edit_requested.emit, "ingredients"))
        for tab, words in (
            (self.map_tab, "Map"),
            (self.products_tab, "Tasted products"),
            (self.why_tab, "Why"),
            (self.groups_tab, "Who likes what"),
            (self.profiler_tab, "Profiler"),
            (self.limits_tab, "Limits and cost"),
            (self.compare_tab, "Compare recipes"),
            (self.statistics_tab, "For the statistician"),
        ):
            self.tabs.addTab(tab, words)
            tab.keep_requested.connect(self.keep)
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
        self._save(
            "Save the report",
            "report",
            "PDF (*.pdf);;Word (*.docx)",
            partial(write_report, paper=paper, adopted=self.adopted),
        )

    def save_plant_sheet(self) -> None:
        study, adopted = self._document.study, self.adopted
        unit = "litres" if study.kit.portions.unit == "ml" else "kilograms"
        size, accepted = QInputDialog.getDouble(self, _PLANT, f"The batch's size in {unit}", 50, *PLANT_KILOGRAMS, 2)

        def write(findings: Findings, path: Path, progress: Progress) -> None:
            name, real = Decision.of(findings).title, findings.assessment.real
            if adopted:
                name, real = adopted.name, study.rows([adopted.recipe])[0]
            recipe = PlantRecipe.of(findings, name, real, 1000 * size, study.kit.portions)
            write_plant_sheet(recipe, path, study.kit.paper or local_paper(), progress)

        if accepted:
            self._save(_PLANT, "pilot plant", "PDF (*.pdf);;Excel workbook (*.xlsx)", write)

    def export_answers(self) -> None:
        self._save("Export for R or JMP", "long form", "CSV (*.csv);;Excel workbook (*.xlsx)", write_long_form)

    def plan_next_round(self) -> None:
        if self.findings is None or self.findings.fit.of_ratings:
            show_info(self, "Plan the next round", _RATINGS_AS_PRIOR)
            return
        design = self._document.study.design
        dialog = NextRoundDialog(self._document.study, self.findings, self)
        if dialog.exec():
            self._document.apply(dialog.planned, "plan the next round")
            if dialog.planned.design and dialog.planned.design is not design:
                self.print_requested.emit()
            else:
                self.search_requested.emit([dialog.planned.spec])
        dialog.deleteLater()

    @property
    def adopted(self) -> NamedRecipe | None:
        """The kept recipe that the verdicts and the report are about, if it is not the best."""
        return next((each for each in self._document.study.kept if each.name == self.subject.value()), None)

    def keep(self, real: Floats, proposed_name: str) -> None:
        """Ask for a name, and keep a real product (columns,) under it."""
        name, accepted = QInputDialog.getText(self, "Keep this recipe", "Its name", text=proposed_name)
        study = self._document.study
        try:
            if accepted:
                self._document.apply(study.keeping(name, study.recipe(real)), "keep the recipe")
        except InputError as error:
            show_error(self, "Keep this recipe", str(error))

    def leave_out_careless(self) -> None:
        assert self.findings is not None
        study, tasters = self._document.study, [each for each in self.findings.evidence.careless if each.sheets]
        names = listing(each.respondent for each in tasters)
        if confirm(self, "Leave out sheets", _LEAVE_OUT.format(names), "Leave them out"):
            for taster in tasters:
                for run, sheet in taster.sheets:
                    study = with_sheet(study, run, sheet, left_out=True)
            self._document.apply(study, "leave out the sheets")

    def _keep_best(self) -> None:
        if self.findings is not None:
            self.keep(self.findings.assessment.real, "")

    def _forget(self) -> None:
        study, adopted = self._document.study, self.adopted
        self._document.apply(study.replace(kept=[e for e in study.kept if e != adopted]), "forget the recipe")

    def _set_brief(self, limits: list[dict[str, object]]) -> None:
        study = self._document.study
        try:
            limited = study.replace(brief=limits)
        except InputError as error:
            self.limits_tab.notice.error(str(error))
            return
        if limited.brief != study.brief:
            self._document.apply(limited, "change the limits")

    def _build_side(self) -> QWidget:
        self.data_box = QComboBox()
        self.data_box.setAccessibleName("Data to analyse")
        self.data_box.addItems(["From the choices", "From the ratings"])
        self.data_box.activated.connect(self._analyse)
        self.summary = BestRecipeCard()
        self.saved = Notice()
        self.next_round_button = theme.styled(QPushButton("Plan the &next round…"), "primary")
        self.next_round_button.clicked.connect(self.plan_next_round)
        self.summary.leave_out_requested.connect(self.leave_out_careless)
        self.subject = ChoiceField({})
        self.subject.setAccessibleName("The recipe that the verdicts are about")
        self.subject.setMinimumContentsLength(12)
        self.subject.activated.connect(self._analyse)
        report, more = QPushButton("Save the &report…"), QPushButton("&More")
        report.clicked.connect(self.save_report)
        menu = QMenu(more)
        menu.addAction("Sheet for the &pilot plant…", self.save_plant_sheet)
        menu.addAction("E&xport for R or JMP…", self.export_answers)
        self._keep_action = menu.addAction("&Keep this recipe…", self._keep_best)
        self._forget_action = menu.addAction("&Forget this kept recipe", self._forget)
        more.setMenu(menu)

        top, files = QHBoxLayout(), QHBoxLayout()
        self.title = theme.styled(ElidedLabel(width=330), "title")
        top.addWidget(self.title, 1)
        top.addWidget(self.subject)
        top.addWidget(self.data_box)
        files.addWidget(report)
        files.addWidget(more)
        files.addWidget(self.next_round_button, 1)
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 62))
        layout = QVBoxLayout(side)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addLayout(top)
        layout.addWidget(self.summary, 1)
        layout.addWidget(self.saved)
        layout.addLayout(files)
        return side

    def _refresh(self) -> None:
        if self.isVisible() and self._document.study is not self._analysed:
            self._analyse()

    def _analyse(self) -> None:
        before, study = self._analysed, self._document.study
        self._analysed = study
        if not has_data(study):
            self._runner.cancel()
            self._show_message(_NO_ANSWERS)
            return
        prefer_ratings = self.data_box.currentIndex() == 1
        self.subject.set_choices({None: "The best", **{each.name: each.name for each in study.kept}})
        # New limits or kept recipes leave the answers' evidence as it was, and the result stays in sight meanwhile.
        known = (
            self.findings if before and _same_answers(before, study) and prefer_ratings == self._of_ratings else None
        )
        self._of_ratings = prefer_ratings
        if known is None:
            self._show_message("Working out the best recipe…")
        self._runner.start(partial(_work_out, study, prefer_ratings, known, self.adopted))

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
            self._document.apply(as_tasted(study, index), "go back to the study as it was tasted")

    def _show_failure(self, error: InputError) -> None:
        if self.data_box.currentIndex() == 1:
            # The way back to the choices is on the page that a message would hide.
            self.data_box.setCurrentIndex(0)
            self._analyse()
            show_error(self, "The ratings cannot be analysed", str(error))
        else:
            self._show_message(str(error))
            self.restore_button.setVisible(error.field == ("ingredients",) and self._last_tasted() is not None)

    def _show_findings(self, result: _Result) -> None:
        findings, decision, warnings = result
        if findings is not self.findings:
            self._up_to_date.clear()
        self.findings = findings
        self.compare_tab.kept = self._document.study.kept
        self.subject.setVisible(bool(self._document.study.kept))
        self._keep_action.setVisible(self.adopted is None)
        self._forget_action.setVisible(self.adopted is not None)
        self.data_box.setVisible(bool(findings.record.sources and findings.record.ratings.ratings))
        self.title.setText(decision.title)
        self.summary.show_decision(findings, decision, warnings)
        self.tabs.setTabVisible(self.tabs.indexOf(self.groups_tab), bool(findings.groups or findings.evidence.splits))
        self.tabs.setTabVisible(self.tabs.indexOf(self.why_tab), tasters_said_why(findings))
        self.saved.clear()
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


def _same_answers(before: Study, study: Study) -> bool:
    return (
        before.segment == study.segment
        and before.model_copy(update={"brief": study.brief, "kept": study.kept, "kit": study.kit}) == study
    )


def _work_out(
    study: Study, prefer_ratings: bool, known: Findings | None, adopted: NamedRecipe | None, progress: Progress
) -> _Result:
    findings = known
    if findings is None or findings.spec.brief != study.brief:
        findings = Findings.of(Record.of(study), prefer_ratings, progress, known.evidence if known else None)
    return findings, Decision.of(findings, adopted), verdict.warnings(findings)
