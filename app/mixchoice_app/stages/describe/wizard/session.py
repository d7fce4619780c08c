"""What the wizard and the editor share: one draft, and its pages."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft, WayKey
from mixchoice.editing.form.flour_table import in_parts
from mixchoice.editing.form.opening import draft_of
from mixchoice.editing.form.parts import KEYS, part_of
from mixchoice.editing.form.review import WHOLE, Review, depth_for
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe
from mixchoice_app.stages.describe.wizard.checking import Checker
from mixchoice_app.stages.describe.wizard.page import WizardPage
from mixchoice_app.stages.describe.wizard.pages.beat import BeatPage
from mixchoice_app.stages.describe.wizard.pages.bounds import BoundsPage
from mixchoice_app.stages.describe.wizard.pages.ingredients import IngredientsPage
from mixchoice_app.stages.describe.wizard.pages.lab import LabPage
from mixchoice_app.stages.describe.wizard.pages.model import ModelPage
from mixchoice_app.stages.describe.wizard.pages.panel import PanelPage
from mixchoice_app.stages.describe.wizard.pages.prior import PriorPage
from mixchoice_app.stages.describe.wizard.pages.process import ProcessPage
from mixchoice_app.stages.describe.wizard.pages.recipe import RecipePage
from mixchoice_app.stages.describe.wizard.pages.required import RequiredPage
from mixchoice_app.stages.describe.wizard.pages.search import SearchPage
from mixchoice_app.widgets.file_dialogs import dropped_file
from mixchoice_app.widgets.messages import confirm
from mixchoice_app.wording.ways_in import WAYS_IN


class Session(QObject):
    """Each page is built in its holder when it is first needed. The dialog shows a holder on `part_wanted`.

    It starts from the `saved` draft, or else `spec`, or else nothing. Raises `InputError` if `saved` is unreadable.
    """

    part_wanted = Signal(str)

    def __init__(
        self,
        dialog: QWidget,
        holders: Mapping[str, QWidget],
        spec: Spec | None,
        saved: Mapping[str, Any] | None,
        design: Design | None = None,
        way_in: WayKey = "study",
    ) -> None:
        super().__init__(dialog)
        self._dialog, self._holders = dialog, holders
        self.draft = Draft.from_json(saved) if saved else draft_of(spec) if spec else Draft.blank(way_in)
        if not saved:
            self.draft.way_in = way_in
            self.draft = in_parts(self.draft)
        self.tab_anchor: QWidget | None = None
        self._edited = bool(saved)
        self._makers: dict[str, Callable[[Draft], WizardPage]] = {
            kind.key: kind
            for kind in (
                IngredientsPage,
                BoundsPage,
                ProcessPage,
                BeatPage,
                ModelPage,
                PriorPage,
                LabPage,
                RequiredPage,
                SearchPage,
            )
        }
        self._makers[PanelPage.key] = partial(PanelPage, design=design)
        if self.draft.way_in == "recipe":
            self._makers[RecipePage.key] = RecipePage
        self._pages: dict[str, WizardPage] = {}
        self.formerly: Recipe = {}
        self._insisting = False
        self._keep: Callable[[], None] | None = None
        self.checker = Checker(self.draft, dialog)
        self.checker.reviewed.connect(self._show)
        dialog.setAcceptDrops(self.draft.way_in == "recipe")
        dialog.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take a file that is dropped anywhere on the dialog."""
        if not isinstance(event, QDropEvent) or (path := dropped_file(event.mimeData())) is None:
            return False
        event.acceptProposedAction()
        if event.type() == QEvent.Type.Drop:
            # Not now: the file manager would hang for as long as the reading took.
            QTimer.singleShot(0, self, partial(self.take_sheet, path))
        return True

    def page(self, key: str) -> WizardPage:
        if key not in self._pages:
            self._pages[key] = page = self._makers[key](self.draft)
            page.tab_anchor = self.tab_anchor
            layout = QVBoxLayout(self._holders[key])
            layout.setContentsMargins(0, 0, 0, 0)
            layout.addWidget(page)
            page.edited.connect(self._on_edit)
            page.part_wanted.connect(self.part_wanted)
            page.refresh()
        return self._pages[key]

    def enter(self, key: str) -> None:
        """Make a part's page the current one. A new study's page opens with its proposals in place."""
        proposals = self.checker.proposals_for(key) if self.draft.base is None else None
        self.draft.part, existed = key, key in self._pages
        self._dialog.setProperty("help_page", WAYS_IN[self.draft.way_in].part(key).help_page)
        self._insisting, self._keep = False, None
        page = self.page(key)
        if existed:
            # Inputs that are added to a visible page appear only later, too late to take the focus.
            page.hide()
            page.refresh()
        if proposals is not None:
            page.show_findings(proposals)
        page.show()
        page.scroll_to_top()
        page.order_tabs()
        self.checker.request()
        page.focus_first()

    def take_sheet(self, path: Path) -> None:
        """Read a file into the recipe's table, if this way in has one."""
        if isinstance(page := self.page(RecipePage.key), RecipePage):
            self.part_wanted.emit(page.key)
            page.take_file(path)

    def passes(self) -> bool:
        """Whether all is in order up to the current page. If not, the page says why."""
        if (found := self.checker.now(depth_for(self.draft.part))) is None:
            return False
        if found.error is None or KEYS.index(part_of(found.error.field)) > KEYS.index(self.draft.part):
            return True
        self._insisting = True
        self._show(found)
        return False

    def finish(self, keep_anyway: Callable[[Spec], None] | None = None) -> Spec | None:
        """The specification if a search can run on it. If not, the page with the fault comes up and says why.

        With `keep_anyway`, one that can be saved but not searched is offered to it.
        """
        if (found := self.checker.now(WHOLE)) is None:
            return None
        self.formerly = found.formerly
        if found.error is None:
            return found.spec
        self.checker.suspect = part_of(found.error.field)
        if self.checker.suspect != self.draft.part:
            self.part_wanted.emit(self.checker.suspect)
        if keep_anyway is not None and found.spec is not None:
            self._keep = partial(keep_anyway, found.spec)
        self._insisting = True
        self._show(found)
        return None

    def may_discard(self, question: str) -> bool:
        """Whether the dialog may close without a result. Asks if anything was typed."""
        return not self._edited or confirm(self._dialog, self._dialog.windowTitle(), question, "Discard")

    def _show(self, found: Review) -> None:
        way_out = ("Keep it anyway", self._keep_anyway) if self._keep is not None else None
        self.page(self.draft.part).show_review(found, self._insisting, way_out)

    def _keep_anyway(self) -> None:
        # The button outlives an edit by a moment, and must not save what came before that edit.
        if self._keep is not None:
            self._keep()

    def _on_edit(self) -> None:
        self._edited, self._insisting, self._keep = True, False, None
        self.checker.note_edit()
