"""The reviews that follow the typing, run on a worker and remembered until the next edit."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.parts import KEYS
from mixchoice.editing.form.review import WHOLE, Review, depth_for
from mixchoice.editing.form.reviewing import review
from mixchoice.progress import Cancelled
from mixchoice_app.core.workers import Runner, run_with_dialog

TYPING_PAUSE_MS = 250
_PROPOSED_BY = {"process": "process", "model": "model", "panel": "prior", "lab": WHOLE}
"""The pages that show proposals, and how deep a review must go to have them."""


class Checker(QObject):
    """`reviewed` carries each `Review` of the draft as it now is.

    A fault that only a check of the whole study can find is looked for again while its page, the `suspect`, is open.
    """

    reviewed = Signal(object)

    def __init__(self, draft: Draft, dialog: QWidget) -> None:
        super().__init__(dialog)
        self._draft, self._dialog = draft, dialog
        self.suspect = ""
        self._known: Review | None = None
        self._checking = False
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._on_review)
        self.pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self.pause.timeout.connect(self.request)

    @property
    def settled(self) -> bool:
        """Whether all that has been typed is reviewed."""
        return not (self.pause.isActive() or self._runner.busy)

    def note_edit(self) -> None:
        self._known = None
        self._runner.cancel()
        self.pause.start()

    def stop(self) -> None:
        self.pause.stop()
        self._runner.cancel()

    def request(self) -> None:
        """Review as far as the open page needs."""
        self.stop()
        depth = depth_for(self._draft.part)
        if (known := self._fresh(depth)) is not None:
            self._on_review(known)
        else:
            self._runner.start(partial(review, self._draft.snapshot(), depth))

    def now(self, depth: str) -> Review | None:
        """The review of the draft as it is, or None if the user would not wait for it."""
        if self._checking:
            return None
        known = self._fresh(depth)
        if known is None or (known.depth != depth and known.error is not None):
            self.stop()
            self._checking = True
            try:
                known = run_with_dialog(
                    self._dialog, "Checking the study…", partial(review, self._draft.snapshot(), depth)
                )
            except Cancelled:
                return None
            finally:
                self._checking = False
            self._on_review(known)
        return known

    def proposals_for(self, part: str) -> Review | None:
        """A review with the values that a part's page proposes. It is waited for unless the last one has them."""
        depth = _PROPOSED_BY.get(part)
        if depth is None:
            return None
        if self._known is not None and KEYS.index(self._known.depth) >= KEYS.index(depth):
            return self._known
        return self.now(depth)

    def _fresh(self, depth: str) -> Review | None:
        known, part = self._known, self._draft.part
        if known is None or (part in ("lab", "panel") and known.page != part):
            return None
        return known if KEYS.index(known.depth) >= KEYS.index(depth) else None

    def _on_review(self, found: Review) -> None:
        self._known = found
        if self._draft.part == self.suspect and found.depth != WHOLE and found.error is None:
            self._runner.start(partial(review, self._draft.snapshot(), WHOLE))
        self.reviewed.emit(found)
