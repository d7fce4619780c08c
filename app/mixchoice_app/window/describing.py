"""Running the wizard and the editor, of which at most one is open."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog, QWidget

from mixchoice.advice.proposals import propose_spares
from mixchoice.progress import Cancelled
from mixchoice.study.study import Study
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.wording.ways_in import ONE_STUDY, WayIn

if TYPE_CHECKING:
    from mixchoice_app.stages.describe.wizard.editor import StudyEditor
    from mixchoice_app.stages.describe.wizard.wizard import StudyWizard

SavedDraft = dict[str, Any]

_WIZARD = "mixchoice_app.stages.describe.wizard.wizard"


class Describing(QObject):
    """`created` carries the wizard's new `Study`. The editor's changes go into its document.

    `part` is the key that the editor was opened on, and None for the wizard. Opening either on a `draft` that it
    cannot read raises `InputError`.
    """

    created = Signal(object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._document: Document | None = None
        self._untouched: SavedDraft | None = None
        self.dialog: StudyWizard | StudyEditor | None = None
        self.part: str | None = None

    def open_wizard(self, draft: SavedDraft | None = None, way: WayIn = ONE_STUDY, sheet: Path | None = None) -> None:
        """`sheet` is a file that holds today's recipe."""
        # Straight after the start its modules are still loading, and the window must stay alive meanwhile.
        with suppress(Cancelled):
            run_with_dialog(self._window, "Opening the wizard…", lambda _: import_module(_WIZARD))
        from mixchoice_app.stages.describe.wizard.wizard import StudyWizard

        self._open(wizard := StudyWizard(self._window, draft, way), None, None, draft)
        if sheet is not None:
            wizard.session.take_sheet(sheet)

    def open_editor(self, document: Document, part: str, draft: SavedDraft | None = None) -> None:
        from mixchoice_app.stages.describe.wizard.editor import StudyEditor

        study = document.study
        design = study.design if study.design and not study.changes_since(study.design) else None
        self._open(
            StudyEditor(study.description, part, self._window, draft, design, study),
            document,
            part,
            draft,
        )

    def draft(self) -> SavedDraft | None:
        """What the open dialog holds, once anything has been typed into it."""
        draft = self.dialog.draft() if self.dialog is not None else None
        return None if draft == self._untouched else draft

    def _open(
        self, dialog: "StudyWizard | StudyEditor", document: Document | None, part: str | None, draft: SavedDraft | None
    ) -> None:
        self.dialog, self._document, self.part = dialog, document, part
        self._untouched = dialog.draft() if draft is None else None
        dialog.finished.connect(self._finish)
        dialog.open()

    def _finish(self, result: int) -> None:
        dialog, document = self.dialog, self._document
        assert dialog is not None
        spec = dialog.spec if result == QDialog.DialogCode.Accepted else None
        edited = getattr(dialog, "study", None) if spec is not None else None
        self.dialog = self._document = self.part = None
        dialog.deleteLater()
        self._window.activateWindow()
        if spec is not None and document is None:
            self.created.emit(Study.described(spec, kit={"serving": {"spares": propose_spares(spec.panel)}}))
        elif edited is not None and document is not None:
            document.apply(edited, "edit the description")
