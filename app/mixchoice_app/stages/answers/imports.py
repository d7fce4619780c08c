"""Bringing tables of answers, choices and ratings into the study, and taking them out again."""

from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from mixchoice.editing.merging.merge import merge
from mixchoice.errors import InputError
from mixchoice.inference.record.overlap import with_import
from mixchoice.progress import Cancelled
from mixchoice.study.answers import PrintRun, with_answers
from mixchoice.study.file import EXTENSION, load_study
from mixchoice.study.observations import Imported
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.catalogue import known_products
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.ratings import ratings_table
from mixchoice.text import counted
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.widgets.file_dialogs import ask_open_path
from mixchoice_app.widgets.importing.dialog import import_table
from mixchoice_app.widgets.merging import offer_merge
from mixchoice_app.widgets.messages import show_error, show_info
from mixchoice_app.widgets.text import PlainLabel


def import_answer_sheet(parent: QWidget, document: Document, sheets: PrintRun, path: Path | None = None) -> None:
    """Fill in the answers to `sheets` from a table: all of them, or none."""
    answered = import_table(parent, answers_table(sheets.of(document.study), sheets.parser(document.study)), path)
    if answered is not None:
        document.apply(with_answers(document.study, sheets, answered), "import the answers")


def import_copy(parent: QWidget, document: Document) -> None:
    """Take in the answers of another copy of the study."""
    if (path := ask_open_path(parent, "Merge another copy", f"MixChoice studies (*{EXTENSION})")) is None:
        return
    ours = document.study
    try:
        theirs = run_with_dialog(parent, f"Opening {path.name}…", lambda _: load_study(path))
        merged = offer_merge(parent, ours, theirs, merge(ours, theirs), f"{path.name} is a copy of this study.")
    except InputError as error:
        show_error(parent, "Merge another copy", str(error))
    except Cancelled:
        pass
    else:
        if merged is not None:
            document.apply(merged, "merge the answers")
            outcome = "Nothing in {} was new to this study." if merged == ours else "The answers in {} are now merged."
            show_info(parent, "Merge another copy", outcome.format(path.name))


def import_choices(parent: QWidget, document: Document, path: Path | None = None) -> None:
    """Add a table of choices from another tool."""
    if (
        choices := import_table(parent, choices_table(document.study.spec, known_products(document.study)), path)
    ) is not None:
        _add(parent, document, Imported(name=_free_name(document, "Imported choices"), choices=choices))


def import_ratings(parent: QWidget, document: Document, path: Path | None = None) -> None:
    """Add a table of ratings from another tool."""
    if (
        ratings := import_table(parent, ratings_table(document.study.spec, known_products(document.study)), path)
    ) is not None:
        _add(parent, document, Imported(name=_free_name(document, "Imported ratings"), ratings=ratings))


def _free_name(document: Document, stem: str) -> str:
    taken = {each.name for each in document.study.imported}
    return next(name for count in range(1, len(taken) + 2) if (name := f"{stem} {count}") not in taken)


def _add(parent: QWidget, document: Document, table: Imported) -> None:
    study, notes = document.study, list[str]()
    try:
        document.apply(
            run_with_dialog(parent, "Importing…", lambda _: with_import(study, table, notes.append)), "import a table"
        )
        for note in notes:
            show_info(parent, "Import", note)
    except InputError as error:
        show_error(parent, "Import", str(error))
    except Cancelled:
        pass


class ImportedList(QWidget):
    """A line for each imported table, with a button that removes it. Hidden while there is none."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._shown: tuple[Imported, ...] = ()
        self._lines: list[QWidget] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)
        self.hide()

    def refresh(self) -> None:
        imported = self._document.study.imported
        if imported is self._shown:
            return
        for line in self._lines:
            line.hide()
            line.deleteLater()
        self._shown, self._lines = imported, [self._line(each) for each in imported]
        self.setVisible(bool(imported))

    def _line(self, table: Imported) -> QWidget:
        if table.choices is not None:
            size = counted(len(table.choices.choices), "set")
        else:
            size = counted(len(table.ratings.ratings) if table.ratings else 0, "rating")
        remove = theme.styled(QPushButton("Remove"), "link")
        remove.setAccessibleName(f"Remove {table.name}")
        remove.clicked.connect(lambda: self._remove(table))
        line = QWidget()
        layout = QHBoxLayout(line)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(PlainLabel(f"{table.name}: {size}"))
        layout.addWidget(remove)
        layout.addStretch(1)
        self._layout.addWidget(line)
        return line

    def _remove(self, table: Imported) -> None:
        study = self._document.study
        kept = tuple(each for each in study.imported if each is not table)
        self._document.apply(study.model_copy(update={"imported": kept}), "remove an imported table")
