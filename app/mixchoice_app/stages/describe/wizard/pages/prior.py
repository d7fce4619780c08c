"""The prior editor as a page."""

from dataclasses import replace

from PySide6.QtCore import Qt

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import edit_since, source
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.spec import Spec
from mixchoice_app.stages.describe.prior.editor import PriorEditor
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.stages.describe.wizard.pages.tastes import TastesQuestion
from mixchoice_app.widgets.notice import Action
from mixchoice_app.wording.recipes import favourite_lines


class PriorPage(WizardPage):
    """The editor keeps its own typing. The draft gets a copy of it, and the prior or the fault that it amounts to."""

    key = "prior"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._frame: Spec | None = None
        self._things = draft.things
        self._loaded = False
        self.editor = PriorEditor()
        self.editor.changed.connect(self._take)
        self.tastes = TastesQuestion(draft)
        self.tastes.edited.connect(self.edited)
        self.tastes.edited.connect(self._show_editor)
        self.column.addWidget(self.editor, 1)
        self.column.addWidget(self.tastes, 0, Qt.AlignmentFlag.AlignTop)

    def refresh(self) -> None:
        self._frame = None
        self.tastes.refresh()
        self._show_editor()

    def places(self) -> dict[FieldPath, Place]:
        return {("tastes",): Place(self.tastes.notice)}

    def _show_editor(self) -> None:
        """Each group has a hunch of its own, and there is then no prior for everybody."""
        self.editor.setVisible(self.draft.tastes != "groups")

    def focus_first(self) -> None:
        self.editor.buttons.buttons()[self.editor.buttons.checkedId()].setFocus()

    def show_review(self, review: Review, insist: bool = False, way_out: Action | None = None) -> None:
        error = review.error
        if (
            error is not None
            and error.field[:1] in (("prior",), ("belief",))
            and (self.draft.prior_fault or not insist)
        ):
            # The editor shows the faults of its own input, in place.
            review = replace(review, error=None)
        super().show_review(review, insist, way_out)

    def show_findings(self, review: Review) -> None:
        self.tastes.show_favourites(
            favourite_lines(review.frame, review.favourites) if review.frame and review.favourites else []
        )
        usable = review.frame is not None and review.parameters > 0
        self.editor.setEnabled(usable)
        if review.frame is None or not usable or self._frame is not None:
            return
        self._frame = frame = review.frame
        self._things = self.draft.things
        typing, stated = self.draft.prior_typing, self.draft.restated.get("prior_typing")
        since = None if stated is None else (edit_since(self.draft, stated, self.draft.has_answers), stated.spec)
        if not self._loaded or since is None or self._renumbered(frame):
            self.editor.load(frame)
        else:
            self.editor.follow(*since)
            self.editor.set_spec(frame)
        if typing is not None and not self._loaded:
            self.editor.restore(typing, since)
        self._loaded = True
        if typing is not None:
            self._take()

    def _renumbered(self, frame: Spec) -> bool:
        """Whether the typed coefficients have been carried over to other terms since the editor last had them."""
        old = source(self.draft, "prior")
        typed = self.editor.way is self.editor.coefficients and not self.draft.prior_fault
        return typed and old is not None and old.prior != frame.prior

    def _take(self) -> None:
        # A fit can end after the user has gone on to change the ingredients. It is then taken on their return.
        if self._frame is None or self.draft.things != self._things:
            return
        self.draft.prior_typing = self.editor.draft()
        self.draft.restate("prior_typing", self._frame)
        try:
            self.draft.restate("prior", self._frame.replace(**self.editor.part()))
            self.draft.prior_fault = ""
        except InputError as error:
            self.draft.prior_fault = str(error)
        self.edited.emit()
