"""The Answers stage."""

from pathlib import Path

from PySide6.QtCore import QModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QInputDialog,
    QMenu,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from mixchoice.errors import InputError
from mixchoice.study.answers import (
    AnswerCounts,
    PrintRun,
    all_sheets,
    current_sheets,
    next_missing,
    with_as_made,
    with_respondent,
    with_rest_absent,
    with_sheet,
)
from mixchoice.study.kit import MAX_SPARES
from mixchoice.tasting.schedule import with_more_sheets
from mixchoice.text import counted
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.stages.answers.as_made import AsMadeDialog
from mixchoice_app.stages.answers.imports import (
    ImportedList,
    import_answer_sheet,
    import_choices,
    import_copy,
    import_ratings,
)
from mixchoice_app.stages.answers.models import RespondentsModel
from mixchoice_app.stages.answers.sheet import SheetEntry
from mixchoice_app.widgets.messages import choose, show_error
from mixchoice_app.widgets.table import TableView
from mixchoice_app.widgets.text import Hint, PlainLabel

_NO_SHEETS = (
    "There are no tasting sheets to type in yet. Make a design and print its sheets first.\n"
    "If you have choices or ratings from another tool, import them with the button above."
)


class AnswersView(QWidget):
    """Every answer goes into the document as it is typed, so it can be undone and is saved automatically.

    `print_requested` carries the first of some added sheets, counted from 0.
    """

    print_requested = Signal(int)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("help_page", "analysis")
        self._document = document
        self._current: PrintRun | None = None
        self._sheets: PrintRun | None = None
        self._options: list[tuple[PrintRun, str]] = []

        self.counts = PlainLabel()
        self.sheets_box = QComboBox()
        self.sheets_box.setAccessibleName("Which tasting sheets")
        self.sheets_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.sheets_box.setMaximumWidth(340)
        self.sheets_box.activated.connect(self._pick_sheets)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Answers given")
        self.imported = ImportedList(document)
        self._empty = Hint(_NO_SHEETS)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.entry = SheetEntry()
        self.entry.answered.connect(self._record)
        self.entry.moved.connect(self._follow)
        self.entry.absent.clicked.connect(lambda ticked: self._mark(absent=ticked))
        self.entry.left_out.clicked.connect(lambda ticked: self._mark(left_out=ticked))
        self._body = QWidget()
        body = QHBoxLayout(self._body)
        body.setContentsMargins(0, 0, 0, 0)
        body.setSpacing(theme.MARGIN)
        body.addWidget(self._build_list())
        body.addWidget(self.entry, 1)

        top = QHBoxLayout()
        top.setSpacing(theme.SPACING)
        top.addWidget(theme.styled(PlainLabel("Answers"), "title"))
        top.addWidget(self.counts, 1)
        top.addWidget(self.sheets_box)
        self.measure_button = QPushButton("Mea&surements…")
        self.measure_button.clicked.connect(self.record_mishaps)
        top.addWidget(self.measure_button)
        top.addWidget(self._build_mishap_button())
        top.addWidget(self._build_import_button())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.setSpacing(theme.SPACING)
        layout.addLayout(top)
        layout.addWidget(self._bar)
        layout.addWidget(self.imported)
        layout.addWidget(self._body, 1)
        layout.addWidget(self._empty, 1)
        document.changed.connect(self._refresh)

    def import_answers(self, path: Path | None = None) -> None:
        """Import a filled-in answer sheet or, where the study has no sheets, a table from another tool."""
        if (sheets := self._sheets or current_sheets(self._document.study)) is not None:
            import_answer_sheet(self, self._document, sheets, path)
        elif (kind := choose(self, "Import", "What does the table hold?", ["Choices", "Ratings"])) is not None:
            (import_choices, import_ratings)[kind](self, self._document, path)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
        self.entry.setFocus()

    def record_mishaps(self) -> None:
        """Ask which products were made otherwise than planned, or are to be left out."""
        assert self._sheets is not None
        index = self._sheets.design
        dialog = AsMadeDialog(self._document.study.designs[index], self._document.study.spec, self)
        if dialog.exec():
            self._document.apply(with_as_made(self._document.study, index, dialog.made), "record the products as made")
        dialog.deleteLater()

    def add_sheets(self) -> None:
        study = self._document.study
        first = len(study.need_design().schedules[-1].respondents)
        count, accepted = QInputDialog.getInt(
            self,
            "More tasters came",
            "The sheets so far keep their codes. How many more are needed?",
            4,
            1,
            MAX_SPARES,
        )
        try:
            if accepted:
                self._document.apply(with_more_sheets(study, count), "add sheets")
                self.print_requested.emit(first)
        except InputError as error:
            show_error(self, "More tasters came", str(error))

    def _mark(self, **marks: bool) -> None:
        assert self._sheets is not None
        self._document.apply(
            with_sheet(self._document.study, self._sheets, self.entry.respondent, **marks), "mark a taster"
        )
        self._start_typing()

    def _mark_rest_absent(self) -> None:
        assert self._sheets is not None
        study = self._document.study
        day = self._sheets.of(study).respondents[self.entry.respondent].day
        self._document.apply(with_rest_absent(study, self._sheets, day), "mark the tasters without answers as absent")

    def _build_mishap_button(self) -> QPushButton:
        self.mishap_button = button = QPushButton("&Not as planned…  ")
        menu = QMenu(button)
        menu.addAction("A &batch was misweighed or spoilt…", self.record_mishaps)
        self._add_action = menu.addAction("&More tasters came: add sheets…", self.add_sheets)
        self._absent_action = menu.addAction("Everybody without answers was &absent", self._mark_rest_absent)
        button.setMenu(menu)
        return button

    def _build_import_button(self) -> QPushButton:
        button = QPushButton("&Import…  ")
        menu = QMenu(button)
        self._import_sheet = menu.addAction("The filled-in &answer sheet…", lambda: self.import_answers())
        menu.addAction("Answers from another copy of this &study…", lambda: import_copy(self, self._document))
        menu.addAction("&Choices from another tool…", lambda: import_choices(self, self._document))
        menu.addAction("&Ratings from another tool…", lambda: import_ratings(self, self._document))
        button.setMenu(menu)
        return button

    def _build_list(self) -> QWidget:
        self._respondents = RespondentsModel(self)
        self.list = TableView("Tasters")
        self.list.setModel(self._respondents)
        self.list.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.list.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.list.verticalHeader().hide()
        self.list.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.list.selectionModel().currentRowChanged.connect(self._open_row)
        self.list.clicked.connect(self._start_typing)
        self.list.activated.connect(self._start_typing)
        self.number = QSpinBox(minimum=1)
        self.number.setAccessibleName("Go to taster")
        self.number.setKeyboardTracking(False)
        self.number.valueChanged.connect(self._open_number)
        self.number.lineEdit().returnPressed.connect(self._start_typing)
        label = PlainLabel("&Go to taster")
        label.setBuddy(self.number)
        self.next_missing = QPushButton("Next &missing answer")
        self.next_missing.clicked.connect(self._go_to_missing)

        jump = QHBoxLayout()
        jump.addWidget(label)
        jump.addWidget(self.number, 1)
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 34))
        layout = QVBoxLayout(side)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(jump)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.next_missing)
        return side

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        study, before = self._document.study, self._sheets
        current = current_sheets(study)
        options = [(each, f"{each.of(study).mark}: {each.name(study)}") for each in all_sheets(study)]
        if (current, options) != (self._current, self._options):
            self._current, self._options = current, options
            self._sheets = current or (options[-1][0] if options else None)
            self.sheets_box.clear()
            self.sheets_box.addItems([name for _, name in options])
        self.imported.refresh()
        self.sheets_box.setVisible(len(options) > 1)
        self._empty.setVisible(self._sheets is None)
        self._import_sheet.setEnabled(self._sheets is not None)
        self._add_action.setEnabled(current is not None)
        for widget in (self._body, self._bar, self.mishap_button):
            widget.setVisible(self._sheets is not None)
        self.measure_button.setVisible(self._sheets is not None and bool(study.measurements))
        self.counts.clear()
        if self._sheets is not None:
            self._show_sheets(self._sheets, fresh=self._sheets != before)

    def _show_sheets(self, sheets: PrintRun, fresh: bool) -> None:
        schedule = sheets.of(self._document.study)
        counts = AnswerCounts.of(schedule.respondents)
        rest = f"{counts.missing:,} still missing" if counts.missing else "none missing"
        ties = f", {counts.no_preference:,} with no preference" if counts.no_preference else ""
        made = self._document.study.designs[sheets.design].as_made
        mishaps = {each.product for each in made if each.recipe or each.left_out}
        unplanned = f". {counted(len(mishaps), 'product')} not as planned" if mishaps else ""
        self.counts.setText(f"{counts.answered:,} of {counts.total:,} in{ties}, {rest}{unplanned}")
        self._bar.setMaximum(counts.total)
        self._bar.setValue(counts.answered)
        self.next_missing.setEnabled(counts.missing > 0)
        self.sheets_box.setCurrentIndex([each for each, _ in self._options].index(sheets))
        self._respondents.set_schedule(schedule)
        self.entry.set_schedule(schedule, sheets.parser(self._document.study), self._document.study.kit.sheets)
        if fresh:
            self.entry.go_to_set(*(next_missing(schedule, 0, -1) or (0, 0)))

    def _pick_sheets(self, index: int) -> None:
        self._sheets = self._options[index][0]
        self._show_sheets(self._sheets, fresh=True)

    def _record(self, respondent: int, line: int, answer: str | None) -> None:
        assert self._sheets is not None
        study, own = self._document.study, self.entry.lines_of(respondent)[line]
        filled_in = own.answered(self._sheets.of(study).respondents[respondent], answer)
        label = f"the answer of taster {self._sheets.of(study).numbers[respondent]} in {own.title.lower()}"
        self._document.apply(with_respondent(study, self._sheets, respondent, filled_in), label)

    def _follow(self) -> None:
        self.list.selectRow(self.entry.respondent)
        schedule = self._sheets.of(self._document.study) if self._sheets else None
        if schedule is not None:
            with QSignalBlocker(self.number):
                self.number.setMaximum(max(numbers := schedule.numbers))
                self.number.setValue(numbers[self.entry.respondent])
            day = f" on day {schedule.respondents[self.entry.respondent].day + 1}" if schedule.day_count > 1 else ""
            self._absent_action.setText(f"Everybody{day} without answers was &absent")

    def _open_row(self, index: QModelIndex) -> None:
        if index.isValid():
            self._open(index.row())

    def _open_number(self, number: int) -> None:
        """A returning taster has a sheet on each day, and the day that is being typed comes first."""
        assert self._sheets is not None
        schedule = self._sheets.of(self._document.study)
        today = schedule.of_day(schedule.respondents[self.entry.respondent].day)
        own = [index for index, each in enumerate(schedule.numbers) if each == number]
        self._open(next((index for index in own if index in today), own[0]))

    def _open(self, respondent: int) -> None:
        if respondent != self.entry.respondent:
            self.entry.go_to(respondent)

    def _start_typing(self) -> None:
        self.entry.setFocus()

    def _go_to_missing(self) -> None:
        assert self._sheets is not None
        if place := next_missing(self._sheets.of(self._document.study), self.entry.respondent, self.entry.place):
            self.entry.go_to_set(*place)
        self._start_typing()
