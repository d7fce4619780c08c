"""Typing in tasting sheets, one after another, without the mouse."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QCheckBox, QFrame, QHBoxLayout, QHeaderView, QLineEdit, QVBoxLayout, QWidget

from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.answers import sole_change
from mixchoice.study.kit import Sheets
from mixchoice.study.schedule import NO_PREFERENCE, Schedule
from mixchoice.tasting.sheet_lines import FactLine, Line, NumbersLine, TextLine, TicksLine, TrayLine, sheet_lines
from mixchoice.tasting.typist import Typist
from mixchoice.text import counted, listing
from mixchoice_app.core import theme
from mixchoice_app.stages.answers.models import SheetModel, is_wordy, shortened, taster_names
from mixchoice_app.widgets.table import TableView
from mixchoice_app.widgets.text import Hint, PlainLabel

_PICKING = "Type the code that was ticked, and the next line comes up by itself. N or 0: no preference."
_RANKING = (
    "Type the numbers in the boxes from left to right, such as 213, with 0 for an empty box and = after a tie. "
    "N: no preference."
)
_TICKING = "In a row of boxes, type the number of the ticked one, or 0 for none."
_KEYS = "Enter: skip a blank line, or go on to the next sheet. Backspace: go back. Delete: clear an answer."
_HELD = "Nothing more is taken until you press Backspace or Esc. Then check the lines above."
_Key = Qt.Key
_MOVES = (
    _Key.Key_Up,
    _Key.Key_Down,
    _Key.Key_PageUp,
    _Key.Key_PageDown,
    _Key.Key_Return,
    _Key.Key_Enter,
    _Key.Key_Escape,
)


class CodeField(QLineEdit):
    """Hands on the keys that move about the sheets, and leaves Undo and Redo to the study."""

    key_pressed = Signal(int)
    left = Signal()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.left.emit()

    def event(self, event: QEvent) -> bool:
        history = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
        if isinstance(event, QKeyEvent) and any(map(event.matches, history)):
            event.ignore()
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _MOVES or (not self.text() and event.key() in (_Key.Key_Backspace, _Key.Key_Delete)):
            self.key_pressed.emit(event.key())
        else:
            super().keyPressEvent(event)


class SheetEntry(QFrame):
    """Shows the sheet of `respondent`, with `line` waiting for its answer. Both count from 0.

    `answered` carries the respondent, the line, and the answer or None to clear it. `moved` follows each move.
    """

    answered = Signal(int, int, object)
    moved = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        theme.styled(self, "card")
        self._schedule: Schedule | None = None
        self._typist = Typist(0, self.lines_of, self.answered.emit)

        self._title = theme.styled(PlainLabel(), "title")
        self._whereabouts = theme.styled(PlainLabel(), "muted")
        self.absent = QCheckBox("A&bsent, or left early")
        self.left_out = QCheckBox("&Leave out")
        self._model = SheetModel(self)
        self.table = TableView("The taster's sheet")
        self.table.setModel(self._model)
        self.table.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.table.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 4)
        self.table.verticalHeader().sectionClicked.connect(self._go_to_line)
        self.table.clicked.connect(self._tick)

        self._prompt = theme.styled(PlainLabel(), "heading")
        self.field = CodeField()
        self._point_size = self.field.font().pointSizeF()
        self._fit_field(free_text=False)
        self.field.setMinimumHeight(self.field.sizeHint().height())
        self.field.left.connect(self._typist.keep_text)
        self.field.textEdited.connect(self._on_text)
        self.field.key_pressed.connect(self._on_key)
        self.feedback = PlainLabel(wrap=True)
        self.setFocusProxy(self.field)

        top, entry = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self._title, 1)
        top.addWidget(self.absent)
        top.addWidget(self.left_out)
        top.addSpacing(theme.MARGIN)
        top.addWidget(self._whereabouts)
        entry.setSpacing(theme.SPACING)
        entry.addWidget(self._prompt)
        entry.addWidget(self.field)
        entry.addWidget(self.feedback, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 12, 16, 12)
        layout.setSpacing(theme.SPACING)
        layout.addLayout(top)
        layout.addLayout(entry)
        layout.addWidget(self.table, 1)
        self._keys = Hint()
        layout.addWidget(self._keys)

    @property
    def respondent(self) -> int:
        return self._typist.sheet

    @property
    def line(self) -> int:
        return self._typist.line

    def set_schedule(self, schedule: Schedule, parser: AnswerParser, options: Sheets) -> None:
        """Show the answers on sheets with these options. If just one has changed, as after Undo, go to its line."""
        before, self._schedule, self._parser = self._schedule, schedule, parser
        self._options, self._names = options, taster_names(schedule)
        self._typist.sheets = len(schedule.respondents)
        self._ranked = parser.panel.task == "rank"
        opt_out = " X: none of these." if parser.panel.opt_out else ""
        ticks = f" {_TICKING}" if parser.panel.attributes else ""
        self._keys.setText(f"{_RANKING if self._ranked else _PICKING}{opt_out}{ticks} {_KEYS}")
        if before == schedule:
            self._show()
        else:
            changed = before and sole_change(before, schedule)
            self.go_to(
                *(self._changed_line(before, changed[0]) if before and changed else (self.respondent, self.line))
            )

    def _changed_line(self, before: Schedule, respondent: int) -> tuple[int, int]:
        old = sheet_lines(before.respondents[respondent], self._parser, self._options)
        lines = enumerate(zip(old, self.lines_of(respondent), strict=True))
        return respondent, next((index for index, (was, now) in lines if was.keys != now.keys), self.line)

    def go_to(self, respondent: int, line: int = 0) -> None:
        self._typist.go_to(respondent, line)
        self._show()

    def go_to_set(self, respondent: int, place: int) -> None:
        """Go to a set by its place on the sheet. On a sheet that is not begun, any facts come first."""
        lines = self.lines_of(respondent)
        index = next(index for index, each in enumerate(lines) if isinstance(each, TrayLine) and each.place == place)
        self.go_to(respondent, index if place or any(each.keys for each in lines) else 0)

    @property
    def place(self) -> int:
        """The place of the last set that has been reached, or −1 before the first."""
        return sum(isinstance(each, TrayLine) for each in self.lines_of(self.respondent)[: self.line + 1]) - 1

    def lines_of(self, respondent: int) -> list[Line]:
        assert self._schedule is not None
        return sheet_lines(self._schedule.respondents[respondent], self._parser, self._options)

    def _on_text(self, text: str) -> None:
        self._typist.edit(text)
        self._respond()

    def _on_key(self, key: int) -> None:
        typist = self._typist
        match key:
            case _Key.Key_Return | _Key.Key_Enter:
                typist.enter()
            case _Key.Key_Down:
                typist.down()
            case _Key.Key_Up:
                typist.up()
            case _Key.Key_PageUp | _Key.Key_PageDown:
                typist.turn_page(1 if key == _Key.Key_PageDown else -1)
            case _Key.Key_Backspace:
                typist.backspace()
            case _Key.Key_Delete:
                typist.clear()
            case _Key.Key_Escape:
                typist.rub_out()
        self._respond()

    def _respond(self) -> None:
        if self._typist.refusal:
            QApplication.beep()
        self._show()

    def _show(self) -> None:
        self._show_sheet()
        typist = self._typist
        self._fit_field(typist.on_free_text)
        if self.field.text() != typist.text:
            self.field.setText(typist.text)
        if typist.at_checkpoint:
            self._prompt.setText("End of the sheet")
            self.field.setAccessibleName(f"End of the sheet of taster {self._names[self.respondent]}")
            self.table.scrollToBottom()
        else:
            prompt, options = self._question(self.lines_of(self.respondent)[self.line])
            self._prompt.setText(prompt)
            self.field.setAccessibleName(f"Taster {self._names[self.respondent]}. {prompt}: {listing(options, 'or')}")
            self.table.selectRow(self.line)
            self.table.scrollTo(self._model.index(self.line, 0))
        if typist.refusal:
            self._say(f"{typist.refusal} {_HELD}", error=True)
        else:
            self._say(typist.hint or (self._checkpoint_text() if typist.at_checkpoint else self._line_text()))
        self.moved.emit()

    def _fit_field(self, free_text: bool) -> None:
        font = self.field.font()
        font.setPointSizeF(self._point_size * (1 if free_text else 1.5))
        self.field.setFont(font)
        self.field.setFixedWidth(self.field.fontMetrics().horizontalAdvance("0" * (50 if free_text else 8)))
        self.field.setAlignment(Qt.AlignmentFlag.AlignLeft if free_text else Qt.AlignmentFlag.AlignCenter)

    def _question(self, line: Line) -> tuple[str, Sequence[str]]:
        """What to type on a line, and what it is about."""
        if isinstance(line, FactLine):
            return f"Box ticked for {line.fact.name}", line.fact.options
        if isinstance(line, TicksLine):
            return f"{shortened(line.title)} of {line.code}", line.labels
        assert isinstance(line, TrayLine | NumbersLine | TextLine)
        if isinstance(line, TrayLine):
            what = "Numbers" if self._ranked else "Code ticked"
        else:
            what = line.question.noun.capitalize() + ("" if line.free_text else "s")
        return f"{what} in set {line.place + 1}", line.tray.codes

    def _show_sheet(self) -> None:
        schedule = self._schedule
        assert schedule is not None
        self._title.setText(f"Taster {self._names[self.respondent]}")
        self.absent.setChecked(schedule.respondents[self.respondent].absent)
        self.left_out.setChecked(schedule.respondents[self.respondent].left_out)
        names_day = schedule.day_count > 1 and not schedule.returning
        day = f"Day {schedule.respondents[self.respondent].day + 1}. " if names_day else ""
        sitting, booth = schedule.seat(self.respondent)
        seat = f"Sitting {sitting + 1}, booth {booth + 1}. " if schedule.serving.booths else ""
        self._whereabouts.setText(f"{day}{seat}Sheets marked {schedule.mark}")
        lines = self.lines_of(self.respondent)
        self._model.set_lines(lines)
        # Qt keeps the old width of the rows' titles while their number stays the same.
        self.table.updateGeometries()
        self.table.clearSpans()
        for row, line in enumerate(lines):
            if line.free_text:
                self.table.setSpan(row, 0, 1, self._model.columnCount())

    def _line_text(self) -> str:
        """What the table has no room to say of the present line."""
        line = self.lines_of(self.respondent)[self.line]
        if isinstance(line, TicksLine) and is_wordy(line):
            return f"{line.title}: from 1, {line.labels[0]}, to {len(line.labels)}, {line.labels[-1]}."
        return "Enter ends it, or skips it." if line.free_text else ""

    def _checkpoint_text(self) -> str:
        """The next sheet is named by its codes too, since a ranking typed on the wrong sheet would not be refused."""
        assert self._schedule is not None
        blank = sum(not line.keys and not line.free_text for line in self.lines_of(self.respondent))
        check = f"It has {counted(blank, 'blank line')}." if blank else "Check the last line against the paper."
        following = self._schedule.respondents[self.respondent + 1 : self.respondent + 2]
        if not following:
            return f"{check} This was the last sheet."
        codes = listing(following[0].trays[0].codes)
        return f"{check} Press Enter for taster {self._names[self.respondent + 1]}, whose first set is {codes}."

    def _go_to_line(self, line: int) -> None:
        self._typist.keep_text()
        self.go_to(self.respondent, line)
        self.field.setFocus()

    def _tick(self, index: QModelIndex) -> None:
        answer, line = self._model.answer_at(index), self.lines_of(self.respondent)[index.row()]
        self._go_to_line(index.row())
        # The sheet stays put, so that a second click cannot land on the next respondent's.
        if answer and isinstance(line, FactLine):
            self.answered.emit(self.respondent, self.line, None if answer == line.ticked else answer)
        elif answer and isinstance(line, TicksLine):
            self.answered.emit(self.respondent, self.line, None if answer == line.keys else answer)
        elif answer and isinstance(line, TrayLine):
            tray = line.tray
            if self._ranked and answer in tray.codes:
                named = [] if tray.answer in (None, NO_PREFERENCE) else str(tray.answer).split(" ")
                # Each click gives the next place. One on a code that has its place starts again from it.
                answer = answer if tray.ranks[index.column()] else " ".join([*named, answer])
            self.answered.emit(self.respondent, self.line, None if answer == tray.answer else answer)

    def _say(self, text: str, error: bool = False) -> None:
        theme.styled(self.field, "error" if error else "")
        theme.styled(self.feedback, "error" if error else "muted").setText(text)
        self.field.setAccessibleDescription(text)
