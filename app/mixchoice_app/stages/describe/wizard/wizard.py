"""The wizard that describes a new study."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QWidget, QWizard, QWizardPage

from mixchoice.study.spec import Spec
from mixchoice_app.core.theme import SPACING, styled
from mixchoice_app.stages.describe.wizard.frame import DIALOG_SIZE, PartList, head
from mixchoice_app.stages.describe.wizard.session import Session
from mixchoice_app.widgets.screen import fit_to_screen
from mixchoice_app.wording.parts import MAIN_PATH, ORDER, PARTS


class StudyWizard(QWizard):
    """Once it is accepted, `spec` is a specification that a search can run on. It can be finished from any page.

    `draft` restores what `draft()` gave earlier. Raises `InputError` if that is unreadable.
    """

    def __init__(self, parent: QWidget | None = None, draft: Mapping[str, Any] | None = None) -> None:
        super().__init__(parent)
        self.spec: Spec | None = None
        self._jumping = False
        self.setWindowTitle("New study")
        # The default style on Windows ignores a dark palette.
        self.setWizardStyle(QWizard.WizardStyle.ModernStyle)
        # Qt would leave that style's back arrow in the corner.
        for arrow in self.findChildren(QAbstractButton, options=Qt.FindChildOption.FindDirectChildrenOnly):
            arrow.hide()
        self.setOptions(QWizard.WizardOption.HaveFinishButtonOnEarlyPages | QWizard.WizardOption.IndependentPages)
        buttons = QWizard.WizardButton
        self.setButtonLayout(
            [buttons.CancelButton, buttons.Stretch, buttons.BackButton, buttons.NextButton, buttons.FinishButton]
        )
        for which, words in (
            (buttons.BackButton, "&Back"),
            (buttons.NextButton, "&Next"),
            (buttons.FinishButton, "&Find the design"),
        ):
            self.setButtonText(which, words)

        holders = {}
        for part in PARTS:
            sheet = QWizardPage()
            sheet.setFinalPage(True)
            holders[part.key] = head(sheet, part)
            sheet.setContentsMargins(0, SPACING, SPACING, SPACING)
            self.addPage(sheet)
        self._parts = PartList()
        self.setSideWidget(self._parts)
        self.session = Session(self, holders, None, draft)
        self.session.tab_anchor = self._parts
        self.session.part_wanted.connect(self.go_to)
        self._parts.picked.connect(self.go_to)
        first = self.session.draft.part
        self._jumping = True
        self.restart()
        self.currentIdChanged.connect(self._on_page)
        self.go_to(first)
        fit_to_screen(self, DIALOG_SIZE)

    def draft(self) -> dict[str, Any]:
        """All that has been typed, valid or not, as data for JSON."""
        return self.session.draft.to_json()

    def go_to(self, key: str) -> None:
        """Show a part's page, whatever the state of those before it."""
        from_list = self._parts.hasFocus()
        self._jumping = True
        # Not setCurrentId, which leaves the pages it skips out of the history that Back follows.
        distance = ORDER.index(key) - self.currentId()
        for _ in range(abs(distance)):
            (self.next if distance > 0 else self.back)()
        self._jumping = False
        self._on_page(ORDER.index(key))
        if from_list:
            self._parts.setFocus()

    def nextId(self) -> int:
        last = len(ORDER if self._jumping else MAIN_PATH) - 1
        return self.currentId() + 1 if self.currentId() < last else -1

    def validateCurrentPage(self) -> bool:
        return self._jumping or self.spec is not None or self.session.passes()

    def done(self, result: int) -> None:
        if result == QWizard.DialogCode.Accepted:
            self.spec = self.session.finish()
            if self.spec is None:
                return
        elif not self.session.may_discard("Discard the study that you have begun to describe?"):
            return
        self.session.checker.stop()
        super().done(result)

    def _on_page(self, page_id: int) -> None:
        if page_id < 0 or self._jumping:
            return
        last = page_id >= len(MAIN_PATH) - 1
        # This makes Qt ask again whether there is a next page.
        self.currentPage().setFinalPage(True)
        styled(self.button(QWizard.WizardButton.NextButton), "" if last else "primary")
        styled(self.button(QWizard.WizardButton.FinishButton), "primary" if last else "")
        self._parts.show_current(ORDER[page_id])
        self.session.enter(ORDER[page_id])
