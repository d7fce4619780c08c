"""The one dialog that imports every kind of table."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.files import read_bytes
from mixchoice.progress import Cancelled, Progress
from mixchoice.tables.reading.asking import TableQuestion, Unanswered
from mixchoice.tables.reading.layout import TableLayout
from mixchoice.tables.reading.sheet import Sheet
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.text import counted
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner, run_with_dialog
from mixchoice_app.widgets.file_dialogs import ask_open_path
from mixchoice_app.widgets.importing.matching import ColumnMatcher
from mixchoice_app.widgets.importing.preview import PreviewModel
from mixchoice_app.widgets.importing.replying import Asked, ReplyPanel
from mixchoice_app.widgets.messages import show_error
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.table import TableView
from mixchoice_app.widgets.text import Hint

T = TypeVar("T")

TABLE_FILTERS = "Tables (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;All files (*)"
_HINT = (
    "Check that the table's shape and columns are understood correctly. Grey cells are not read. "
    "To correct a cell, type over it here: the file stays as it is."
)


def import_table(
    parent: QWidget | None, kind: TableKind[T], path: Path | None = None, text: str | None = None
) -> T | None:
    """The value in a file or in pasted text, once the user has seen its preview. None if they cancel.

    With neither `path` nor `text`, it asks for a file.
    """
    title = f"Import {kind.noun}"
    if text is None and (path := path or ask_open_path(parent, title, TABLE_FILTERS)) is None:
        return None

    def load(progress: Progress) -> tuple[list[Sheet], TableLayout]:
        sheets = kind.sheets(read_bytes(path) if path else text or "", progress)
        return sheets, kind.layout(sheets)

    try:
        sheets, layout = run_with_dialog(parent, "Reading the table", load)
    except Cancelled:
        return None
    except InputError as error:
        show_error(parent, title, str(error))
        return None
    dialog = ImportDialog(kind, sheets, layout, parent)
    dialog.setWindowTitle(f"{title} from {path.name if path else 'the clipboard'}")
    value = dialog.value if dialog.exec() else None
    dialog.deleteLater()
    return value


class _Reading(NamedTuple):
    """What came of reading a table: the questions on the way, and a `value` with its `message`, or an `error`.

    It has the `table` if it came far enough to settle the columns.
    """

    asked: Asked
    table: Table | None
    value: Any = None
    message: tuple[str, ...] = ()
    error: InputError | None = None


def _read(kind: TableKind[Any], layout: TableLayout, progress: Progress) -> _Reading:
    asked: dict[str, tuple[TableQuestion, str | None]] = {}
    notes: list[str] = []
    tables: list[Table] = []

    def record(question: TableQuestion, reply: str | None) -> None:
        asked[question.label] = question, reply

    try:
        value = kind.from_layout(layout, notes.append, progress, record, tables.append)
    except InputError as error:
        return _Reading(asked, next(iter(tables), None), error=error)
    return _Reading(asked, tables[0], value, (f"Ready to import: {kind.summarise(value)}.", *notes))


class ImportDialog(QDialog):
    """Reads the whole table after every change of layout, so that Import is offered only for a sound `value`."""

    def __init__(
        self, kind: TableKind[Any], sheets: Sequence[Sheet], layout: TableLayout, parent: QWidget | None
    ) -> None:
        super().__init__(parent)
        self.value: Any = None
        self._kind = kind
        self.setProperty("help_page", "tables")
        self.resize(1200, 600)

        self.matcher = ColumnMatcher(sheets, kind, layout)
        self.matcher.changed.connect(self._check)
        self._model = PreviewModel(layout, self)
        # Queued, because a correction resets the model, which must not happen under an open editor.
        self._model.corrected.connect(self.matcher.correct, Qt.ConnectionType.QueuedConnection)
        self.preview = TableView("Preview of the table")
        triggers = TableView.EditTrigger
        self.preview.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
        self.preview.setModel(self._model)
        self.preview.horizontalHeader().setMaximumSectionSize(220)
        self.replies = ReplyPanel()
        self.replies.replied.connect(self.matcher.reply)
        self.replies.hide()
        self.more = QPushButton("&Units, scales and products…", autoDefault=False)
        self.more.clicked.connect(self._show_replies)
        self.more.hide()
        self.notice = Notice()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        theme.styled(self.import_button, "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        bottom = QHBoxLayout()
        bottom.addWidget(self.more)
        bottom.addWidget(buttons, 1)
        middle = QHBoxLayout()
        middle.addWidget(self.matcher)
        middle.addWidget(self.preview, 1)
        middle.addWidget(self.replies)
        column = QVBoxLayout(self)
        column.setContentsMargins(*[theme.MARGIN] * 4)
        column.setSpacing(theme.SPACING)
        column.addWidget(Hint(_HINT))
        column.addLayout(middle, 1)
        column.addWidget(self.notice)
        column.addLayout(bottom)
        # Only a button that is in the dialog already gets Enter back after Cancel has had the focus.
        self.import_button.setDefault(True)

        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show_reading)
        self._runner.failed.connect(self._refuse)
        self._runner.progressed.connect(self._report)
        self.finished.connect(self._runner.cancel)
        self._check()

    def _check(self) -> None:
        layout = self.matcher.table_layout
        self.value = None
        self.import_button.setEnabled(False)
        self._model.set_layout(layout)
        self.preview.resizeColumnsToContents()
        self.notice.info("Checking the table…")
        self._runner.start(partial(_read, self._kind, layout))

    def _report(self, fraction: float, text: str) -> None:
        self.notice.info(f"{text}…")

    def _show_replies(self) -> None:
        self.replies.show()
        if self.more.hasFocus():
            self.more.focusPreviousChild()
        self.more.hide()

    def _show_reading(self, reading: _Reading) -> None:
        if isinstance(reading.error, Unanswered):
            self._show_replies()
        self.replies.show_questions(reading.asked)
        self.more.setVisible(bool(reading.asked) and self.replies.isHidden())
        if table := reading.table:
            self.matcher.show_places(table.layout.places)
            self._model.show_use(table.layout.places, None if reading.error else table.used_places)
            self.preview.resizeColumnsToContents()
        if reading.error:
            self._refuse(reading.error)
            return
        self.value = reading.value
        self.notice.say("warning" if reading.message[1:] else "info", "\n".join(reading.message))
        self.import_button.setEnabled(True)

    def _refuse(self, error: InputError) -> None:
        layout = self.matcher.table_layout
        if isinstance(error, Unanswered):
            self.notice.warning(f"{error.asked} Answer on the right.")
        elif error.field[:1] == ("columns",) and error.field[1] in self.matcher.boxes:
            first, *others = error.field[1:]
            more = f" and {counted(len(others), 'other')}" if others else ""
            cure = f"Choose from the lists, or add to the table.{self._kind.hint(layout.shape)}"
            self.notice.error(f'No column was found for "{first}"{more}. {cure}')
        else:
            self.notice.error(str(error))
        # A fault on the sheet of recipes is not in the preview.
        if error.field[:2] == ("cells", layout.sheet.name):
            row, column, *_ = map(int, (*error.field[2:], 0))
            self._model.mark(error.field[2:])
            self.preview.scrollTo(self._model.index(row, column), TableView.ScrollHint.PositionAtCenter)
