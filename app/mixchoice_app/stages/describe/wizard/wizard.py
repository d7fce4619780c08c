"""The wizard that describes a new study."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QPushButton, QWidget, QWizard, QWizardPage

from mixchoice.study.spec import Spec
from mixchoice_app.core.theme import SPACING, styled
from mixchoice_app.stages.describe.wizard.frame import DIALOG_SIZE, PartList, head
from mixchoice_app.stages.describe.wizard.session import Session
from mixchoice_app.widgets.screen import fit_to_screen
from mixchoice_app.wording.ways_in import ONE_STUDY, WAYS_IN, WayIn

Button = QWizard.WizardButton
_TO_THE_END = Button.CustomButton1


class StudyWizard(QWizard):
    """Once it is accepted, `spec` is a specification that a search can run on.

    Any page leads straight to the last, which shows the limits in force and starts the search. `draft` restores what
    `draft()` gave earlier, with its own way in. Raises `InputError` if that is unreadable.
    """

    def __init__(
        self, parent: QWidget | None = None, draft: Mapping[str, Any] | None = None, way: WayIn = ONE_STUDY
    ) -> None:
        super().__init__(parent)
        self.spec: Spec | None = None
        self._jumping = False
        # The default style on Windows ignores a dark palette.
        self.setWizardStyle(QWizard.WizardStyle.ModernStyle)
        # Qt would leave that style's back arrow in the corner.
        for arrow in self.findChildren(QAbstractButton, options=Qt.FindChildOption.FindDirectChildrenOnly):
            arrow.hide()
        self.setOptions(QWizard.WizardOption.HaveFinishButtonOnEarlyPages | QWizard.WizardOption.IndependentPages)
        self.setButtonText(Button.BackButton, "&Back")
        self.setButtonText(Button.NextButton, "&Next")
        self.setButtonText(Button.FinishButton, "&Find the design")
        self.customButtonClicked.connect(self._go_to_the_end)

        holders: dict[str, QWidget] = {}
        self.session = Session(self, holders, None, draft, way_in=way.key)
        self.way = WAYS_IN[self.session.draft.way_in]
        self._order = [part.key for part in self.way.parts]
        self.setWindowTitle(self.way.title)
        for part in self.way.parts:
            sheet = QWizardPage()
            sheet.setFinalPage(True)
            holders[part.key] = head(sheet, part)
            sheet.setContentsMargins(0, SPACING, SPACING, SPACING)
            self.addPage(sheet)
        self._parts = PartList(self.way)
        self.setSideWidget(self._parts)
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
        distance = self._order.index(key) - self.currentId()
        for _ in range(abs(distance)):
            (self.next if distance > 0 else self.back)()
        self._jumping = False
        self._on_page(self._order.index(key))
        if from_list:
            self._parts.setFocus()

    def nextId(self) -> int:
        last = len(self._order if self._jumping else self.way.path) - 1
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

    def _go_to_the_end(self) -> None:
        if self.session.passes():
            self.go_to(self.way.onward_from(self.session.draft.part))

    def _on_page(self, page_id: int) -> None:
        if page_id < 0 or self._jumping:
            return
        key = self._order[page_id]
        self._show_buttons(key)
        self._parts.show_current(key)
        self.session.enter(key)

    def _show_buttons(self, key: str) -> None:
        """The blue button, which Enter presses, is the next step."""
        if key == self.way.path[-1]:
            onward = [Button.FinishButton]
        elif key in self.way.path:
            onward = [Button.NextButton, _TO_THE_END]
        else:
            onward = [_TO_THE_END]
        self.setButtonText(
            _TO_THE_END, "To the &last page" if self.way.onward_from(key) == self.way.path[-1] else "&Go on"
        )
        self.setButtonLayout([Button.CancelButton, Button.Stretch, *onward[1:], Button.BackButton, onward[0]])
        # This makes Qt ask again whether there is a next page.
        self.currentPage().setFinalPage(True)
        for which in (Button.NextButton, Button.FinishButton, _TO_THE_END):
            button = self.button(which)
            assert isinstance(button, QPushButton)
            styled(button, "primary" if which == onward[0] else "")
            button.setDefault(which == onward[0])
