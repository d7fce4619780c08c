"""Running the wizard and the editor, of which at most one is open."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog, QWidget

from mixchoice.analysis.data.pooled import Pool, has_data
from mixchoice.planning.defaults import propose_spares
from mixchoice.study.renaming import Renaming
from mixchoice.study.restate import with_unit_corrected
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.text import listing
from mixchoice_app.core.document import Document

if TYPE_CHECKING:
    from mixchoice_app.stages.describe.wizard.editor import StudyEditor
    from mixchoice_app.stages.describe.wizard.wizard import StudyWizard

SavedDraft = dict[str, Any]

_RENAMED = (
    "The answers so far will follow the new names: {}.\n\n"
    "If a name is meant for something new, cancel. Add that to the list first, and take the old one out afterwards."
)
_STRANDED = (
    "After this change, some answers stay in the study but cannot be used to find the best recipe: {}.\n\n"
    "To have both, cancel, save the study under a new name, and change that copy."
)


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

    def open_wizard(self, draft: SavedDraft | None = None) -> None:
        from mixchoice_app.stages.describe.wizard.wizard import StudyWizard

        self._open(StudyWizard(self._window, draft=draft), None, None, draft)

    def open_editor(self, document: Document, part: str, draft: SavedDraft | None = None) -> None:
        from mixchoice_app.stages.describe.wizard.editor import StudyEditor

        study = document.study
        design = study.design if study.design and not study.changes_since(study.design) else None
        self._open(
            StudyEditor(study.spec, part, self._window, draft, design, self._warning, has_data(study)),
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
        edited = self._edited(spec) if spec is not None and document is not None else None
        self.dialog = self._document = self.part = None
        dialog.deleteLater()
        self._window.activateWindow()
        if spec is not None and document is None:
            self.created.emit(
                Study.from_dict({**dict(spec), "kit": {"serving": {"spares": propose_spares(spec.panel)}}})
            )
        elif edited is not None and document is not None:
            document.apply(edited, "edit the description")

    def _edited(self, spec: Spec) -> Study:
        assert self.dialog is not None
        assert self._document is not None
        session = self.dialog.session
        edited = self._document.study.with_spec(spec, self._names())
        for row in session.draft.used_variables:
            if row.relabelled and (wrong := session.draft.former_unit(row)) is not None:
                edited = with_unit_corrected(edited, row.name.strip(), wrong)
        return edited.replace(formerly=(edited.formerly or {}) | session.formerly or None)

    def _names(self) -> dict[str, str]:
        """Designs and answers follow a name that was typed over, but not a new ingredient in a removed one's place."""
        assert self.dialog is not None
        base, now = self.dialog.session.draft.base, self.dialog.session.draft.names
        assert base is not None
        return {old: now[key] for old, key in zip(base.spec.columns, base.keys, strict=True) if key in now}

    def _warning(self, spec: Spec) -> str:
        """What the edit would do to the answers. A list of names cannot say which were renamed, so that is asked."""
        assert self._document is not None
        study = self._document.study
        if not has_data(study):
            return ""
        renaming, texts = Renaming.between(study, spec, self._names()), []
        if pairs := [pair for each in (*renaming.categories.values(), renaming.benchmarks) for pair in each.items()]:
            texts.append(_RENAMED.format(listing(f'"{old}" becomes "{new}"' for old, new in pairs)))
        if (spec.ingredients, spec.process_variables) != (study.ingredients, study.process_variables):
            before, after = (Pool.of(each).left_out for each in (study, self._edited(spec)))
            if stranded := [each for each in after if each not in before]:
                texts.append(_STRANDED.format(listing(stranded)))
        return "\n\n".join(texts)
