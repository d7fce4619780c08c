"""The wizard's pages as an editor for an existing study."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QStackedWidget, QWidget

from mixchoice.inference.record.record import has_data
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice_app.core.theme import styled
from mixchoice_app.stages.describe.wizard.frame import DIALOG_SIZE, PartList, head
from mixchoice_app.stages.describe.wizard.queries import agreed_edit, ask_queries
from mixchoice_app.stages.describe.wizard.session import Session
from mixchoice_app.widgets.screen import fit_to_screen
from mixchoice_app.wording.ways_in import way_for


class StudyEditor(QDialog):
    """Opens on one part, with the others a click away, since one change can call for another.

    Once it is accepted, `spec` has the edits and is otherwise exactly as it was. `draft` restores what `draft()` gave
    earlier, and raises `InputError` if that is unreadable. `design` is the current design, if it is up to date.
    `study` is the one that `spec` describes, if any, and has the edits too once they are accepted.
    """

    def __init__(
        self,
        spec: Spec,
        part: str,
        parent: QWidget | None = None,
        draft: Mapping[str, Any] | None = None,
        design: Design | None = None,
        study: Study | None = None,
    ) -> None:
        super().__init__(parent)
        self.spec, self.study = spec, study
        self.setWindowTitle("Edit the study")
        way = way_for(spec)
        self._order = [each.key for each in way.parts]
        self._parts = PartList(way)
        self._sheets = QStackedWidget()
        holders = {}
        for each in way.parts:
            sheet = QWidget()
            holders[each.key] = head(sheet, each)
            self._sheets.addWidget(sheet)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        styled(buttons.button(QDialogButtonBox.StandardButton.Ok), "primary").setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QGridLayout(self)
        layout.addWidget(self._parts, 0, 0)
        layout.addWidget(self._sheets, 0, 1)
        layout.addWidget(buttons, 1, 0, 1, 2)

        self.session = Session(self, holders, spec, draft, design, way.key)
        self.session.tab_anchor = self._parts
        self.session.part_wanted.connect(self.go_to)
        self._parts.picked.connect(self.go_to)
        self.session.draft.has_answers = study is not None and has_data(study)
        self.session.checker.suspect = self.session.draft.part if draft else part
        self.go_to(self.session.checker.suspect)
        fit_to_screen(self, DIALOG_SIZE)

    def draft(self) -> dict[str, Any]:
        """All that has been typed, valid or not, as data for JSON."""
        return self.session.draft.to_json()

    def go_to(self, key: str) -> None:
        from_list = self._parts.hasFocus()
        self._parts.show_current(key)
        self._sheets.setCurrentIndex(self._order.index(key))
        self.session.enter(key)
        if from_list:
            self._parts.setFocus()

    def done(self, result: int) -> None:
        if result == QDialog.DialogCode.Accepted:
            if (spec := self.session.finish(keep_anyway=self._close_with)) is not None:
                self._close_with(spec)
        elif self.session.may_discard("Discard your changes to the study?"):
            self.session.checker.stop()
            super().done(result)

    def _close_with(self, spec: Spec) -> None:
        if self.study is not None:
            draft = self.session.draft
            answered = dict(draft.corrections)
            if not ask_queries(self, draft, self.study):
                self._forget_answers()
                return
            if draft.corrections != answered:
                # What is new takes over no limit, prior or setting, so the draft is read again.
                self.session.checker.note_edit()
                self.accept()
                return
            if (edited := agreed_edit(self, draft, self.study, spec, self.session.formerly)) is None:
                self._forget_answers()
                return
            self.study = edited
        self.spec = spec
        self.session.checker.stop()
        super().done(QDialog.DialogCode.Accepted)

    def _forget_answers(self) -> None:
        self.session.draft.corrections.clear()
        self.session.checker.note_edit()
