"""Choosing among a study's designs, and managing them."""

from pathlib import Path

from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QInputDialog, QMenu, QPushButton, QVBoxLayout, QWidget

from mixchoice.advice.designs_by_kappa import is_for_another_kappa
from mixchoice.errors import InputError, WriteError
from mixchoice.files import write_files
from mixchoice.progress import Cancelled
from mixchoice.study.calendar import is_day_over
from mixchoice.study.design import Design
from mixchoice.study.study import Study
from mixchoice.tables.export.design_tables import design_rows
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.writing import csv_bytes
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.plots.traces import saved_figure
from mixchoice_app.stages.design.results.edits import renamed_design, without_design
from mixchoice_app.widgets.file_dialogs import ask_save_path
from mixchoice_app.widgets.importing.dialog import import_table
from mixchoice_app.widgets.messages import confirm, show_error


def design_caption(study: Study, design: Design) -> str:
    """The design's name, with its standing."""
    marks = []
    if design is study.design and len(study.designs) > 1:
        marks.append("current")
    if study.changes_since(design) and not is_for_another_kappa(study, design):
        marks.append("out of date")
    return f"{design.name}  [{', '.join(marks)}]" if marks else design.name


def apply_with_schedule(parent: QWidget, document: Document, study: Study, label: str) -> None:
    """Apply a study that has a new design. If no schedule can be made for that, say why and keep it without."""
    try:
        study = run_with_dialog(parent, "Making the schedule", lambda progress: with_schedule(study, progress))
    except Cancelled:
        return
    except InputError as error:
        show_error(parent, "No schedule", f"The design is kept, but it cannot be printed yet. {error}")
    document.apply(study, label)


class DesignBar(QWidget):
    """`chosen` fires when the user picks another design to look at. Looking does not make it the current one."""

    chosen = Signal()
    search_requested = Signal(list)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._standing: tuple[int, int] | None = None
        self.designs = OptionList("Design shown", 30)
        self.designs.setMaximumWidth(440)
        self.designs.activated.connect(self._on_choice)
        self.use = QPushButton("Make &current")
        self.use.setToolTip("The current design is the one that is printed and answered")
        self.use.clicked.connect(self.make_current)
        more = QPushButton("&More")
        more.setMenu(menu := QMenu(more))
        menu.addAction("&Import a design…", self._import_chosen_file)
        self._about_a_design = [
            menu.addAction("E&xport as CSV…", self.export_design),
            menu.addAction("&Rename…", self.rename),
            menu.addAction("&Delete", self.delete),
        ]
        self.trace = menu.addAction("Show its &search…", self.show_trace)
        self._search = search = QPushButton("Search &again…")
        search.clicked.connect(self.search_again)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.designs, 100)
        layout.addWidget(self.use)
        layout.addStretch(1)
        for widget in (search, more):
            layout.addWidget(widget)

    @property
    def design(self) -> Design | None:
        """The design that is shown."""
        return self._document.study.designs[self._index] if self._document.study.designs else None

    @property
    def _index(self) -> int:
        # The list lags behind the study while the view is hidden.
        study = self._document.study
        return self.designs.currentIndex() if self._standing == _standing(study) else study.current_index

    def refresh(self) -> None:
        """Follow the study. The choice stays, unless designs came or went or another became current."""
        study, index = self._document.study, self._index
        self._standing = _standing(study)
        self.designs.offer([(design_caption(study, each), None) for each in study.designs])
        self.designs.setCurrentIndex(index)
        self.use.setVisible(bool(study.designs) and index != study.current_index)
        self._search.setVisible(not is_day_over(study))
        self.designs.setVisible(len(study.designs) > 1)
        for action in self._about_a_design:
            action.setEnabled(bool(study.designs))
        self.trace.setEnabled(self.design is not None and bool(self.design.trace))

    def search_again(self) -> None:
        self.search_requested.emit([self._document.study.spec])

    def show_trace(self) -> None:
        assert self.design is not None
        dialog = QDialog(self)
        dialog.setWindowTitle("How the search went")
        QVBoxLayout(dialog).addWidget(plot := Plot())
        plot.show_figure(saved_figure(self.design))
        dialog.resize(760, 520)
        dialog.exec()
        dialog.deleteLater()

    def make_current(self) -> None:
        self._document.apply(self._document.study.replace(current_design=self._index), "change the current design")

    def rename(self) -> None:
        study, index = self._document.study, self._index
        name = study.designs[index].name
        while True:
            name, accepted = QInputDialog.getText(self, "Rename the design", "Name:", text=name)
            if not accepted:
                return
            try:
                self._document.apply(renamed_design(study, index, name), "rename the design")
                return
            except InputError as error:
                show_error(self, "Rename the design", str(error))

    def delete(self) -> None:
        study, index = self._document.study, self._index
        design = study.designs[index]
        if any(each.in_use for each in design.schedules):
            loss = "its answers" if any(each.has_answers for each in design.schedules) else "the codes on its sheets"
            if not confirm(self, "Delete the design", f'Deleting "{design.name}" also deletes {loss}.', "Delete"):
                return
        self._document.apply(without_design(study, index), "delete the design")

    def import_design(self, path: Path | None = None) -> None:
        study = self._document.study
        design = import_table(self, design_table(study.spec), path)
        if design is not None:
            apply_with_schedule(self, self._document, self._document.study.with_design(design), "import the design")

    def export_design(self) -> None:
        if (design := self.design) is None:
            return
        path = ask_save_path(self, "Export the design", f"{self._document.name} - {design.name}", "CSV table (*.csv)")
        if path is not None:
            comma = QLocale().decimalPoint() == ","
            try:
                run_with_dialog(self, "Exporting", lambda _: write_files({path: csv_bytes(design_rows(design), comma)}))
            except WriteError as error:
                show_error(self, "Export the design", str(error))

    def _import_chosen_file(self) -> None:
        self.import_design()

    def _on_choice(self) -> None:
        self.refresh()
        self.chosen.emit()


def _standing(study: Study) -> tuple[int, int]:
    return len(study.designs), study.current_index
