"""Saving the findings: the report, the plant's sheet, and the answers for other programs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QInputDialog, QWidget

from mixchoice.errors import WriteError
from mixchoice.limits import PLANT_KILOGRAMS
from mixchoice.progress import Cancelled, Progress
from mixchoice.recipe.findings import Findings
from mixchoice.study.brief import NamedRecipe
from mixchoice.wording.decision import Decision
from mixchoice.wording.plant import PlantRecipe
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.documents.findings_report import write_long_form, write_report
from mixchoice_app.documents.pages import local_paper
from mixchoice_app.documents.plant_sheet import write_plant_sheet
from mixchoice_app.widgets.file_dialogs import ask_save_path
from mixchoice_app.widgets.messages import show_error
from mixchoice_app.widgets.notice import Notice

_PLANT = "Sheet for the pilot plant"


class ResultFiles:
    """`outcome` reports success."""

    def __init__(self, document: Document, outcome: Notice, parent: QWidget) -> None:
        self._document, self._outcome, self._parent = document, outcome, parent
        self._plant_size = 50.0

    def save_report(self, findings: Findings, adopted: NamedRecipe | None) -> None:
        write = partial(write_report, findings, paper=self._document.study.kit.paper or local_paper(), adopted=adopted)
        self._save("Save the report", "report", "PDF (*.pdf);;Word (*.docx)", write)

    def save_plant_sheet(self, findings: Findings, decision: Decision) -> None:
        kit = self._document.study.kit
        question = f"The batch's size in {'litres' if kit.portions.unit == 'ml' else 'kilograms'}"
        size, accepted = QInputDialog.getDouble(self._parent, _PLANT, question, self._plant_size, *PLANT_KILOGRAMS, 2)

        def write(path: Path, progress: Progress) -> None:
            recipe = PlantRecipe.of(findings, decision.title, decision.assessment.real, 1000 * size, kit.portions)
            write_plant_sheet(recipe, path, kit.paper or local_paper(), progress)

        if accepted:
            self._plant_size = size
            self._save(_PLANT, "pilot plant", "PDF (*.pdf);;Excel workbook (*.xlsx)", write)

    def export_answers(self, findings: Findings) -> None:
        filters = "CSV (*.csv);;Excel workbook (*.xlsx)"
        self._save("Export for R or JMP", "long form", filters, partial(write_long_form, findings))

    def _save(self, title: str, noun: str, filters: str, write: Callable[[Path, Progress], None]) -> None:
        path = ask_save_path(self._parent, title, f"{self._document.name} {noun}", filters)
        if path is None:
            return
        try:
            run_with_dialog(self._parent, f"Writing {path.name}…", partial(write, path))
        except WriteError as error:
            show_error(self._parent, title, str(error))
        except Cancelled:
            pass
        else:
            self._outcome.info(f"Saved {path.name}.")
