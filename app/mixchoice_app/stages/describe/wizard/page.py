"""What every page does: edit the draft, and show each message beside its cause."""

from typing import ClassVar, NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QLayout, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import Unfinished
from mixchoice.editing.form.parts import KEYS, part_of
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath, InputError
from mixchoice_app.core.theme import styled
from mixchoice_app.stages.describe.wizard.inputs import Store
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Action, Level, Notice
from mixchoice_app.widgets.tab_order import follow_layout, tab_stops
from mixchoice_app.wording.ways_in import WAYS_IN


class Place(NamedTuple):
    """Where a message about a field goes, and the input to mark."""

    notice: Notice
    field: QWidget | None = None


class WizardPage(QWidget):
    """A view of one part of the draft. Its inputs go in `column`, which scrolls."""

    key: ClassVar[str]
    edited = Signal()
    part_wanted = Signal(str)

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self.tab_anchor: QWidget | None = None
        self.notice = Notice()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        body = QWidget()
        self.column = QVBoxLayout(body)
        self.column.setContentsMargins(0, 0, 6, 0)
        self.column.setSpacing(10)
        self._scroll.setWidget(body)
        self.across = QHBoxLayout()
        self.across.addWidget(self._scroll, 3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.notice)
        layout.addLayout(self.across, 1)

    def refresh(self) -> None:
        """Show the draft as it now is. Other pages may have changed it."""

    def show_findings(self, review: Review) -> None:
        """Show proposals and figures. The review has only those that come before its error."""

    def places(self) -> dict[FieldPath, Place]:
        """Where messages go. A message takes the place with the longest start of its field."""
        return {}

    def cure(self, error: InputError) -> Action | None:
        """A button to offer with one of this page's errors."""
        return None

    def store(self, target: object, key: object) -> Store:
        """A slot that puts a value into an attribute of the draft, or under a key of one of its dictionaries."""

        def put(value: object) -> None:
            if isinstance(target, dict):
                target[key] = value
            else:
                setattr(target, str(key), value)
            self.edited.emit()

        return put

    def show_review(self, review: Review, insist: bool = False, way_out: Action | None = None) -> None:
        """`insist` says that the user tried to move on: mention what is missing too, and go to it."""
        self.show_findings(review)
        messages: dict[Notice, tuple[Level, str, Action | None]] = {}
        for level, field, text in review.notes:
            if part_of(field) == self.key:
                notice = self._place(field).notice
                messages[notice] = level, f"{messages[notice][1]}\n{text}" if notice in messages else text, None
        marked = None
        if (error := review.error) is not None:
            owner = KEYS.index(part_of(error.field))
            if owner < KEYS.index(self.key):
                part = WAYS_IN[self.draft.way_in].part(KEYS[owner])
                messages[self.notice] = (
                    "error",
                    str(error),
                    (f"Go to {part.title}", lambda: self.part_wanted.emit(part.key)),
                )
            elif KEYS[owner] == self.key and (insist or not isinstance(error, Unfinished)):
                marked = self._place(error.field)
                messages[marked.notice] = "error", str(error), self.cure(error) or way_out
        for place in (Place(self.notice), *self.places().values()):
            place.notice.say(*messages.get(place.notice, ("info", "", None)))
            if place.field is not None:
                styled(place.field, "error" if marked and place.field is marked.field else "")
        if marked is not None:
            self._reveal(marked, insist)

    def order_tabs(self) -> None:
        follow_layout(self, self.tab_anchor)

    def scroll_to_top(self) -> None:
        self._scroll.verticalScrollBar().setValue(0)

    def focus_first(self) -> None:
        if (first := next((each for each in tab_stops(self.layout()) if each.isVisibleTo(self)), None)) is not None:
            first.setFocus()
            if isinstance(first, QLineEdit):
                first.selectAll()

    def scroll_to(self, widget: QWidget) -> None:
        # A widget that has only just been added has no position until the layouts have run.
        QTimer.singleShot(30, widget, lambda: self._scroll.ensureWidgetVisible(widget, 0, 40))

    def _place(self, field: FieldPath) -> Place:
        places = self.places()
        starts = (field[:length] for length in range(len(field), 0, -1))
        return next((places[start] for start in starts if start in places), Place(self.notice))

    def _reveal(self, place: Place, insist: bool) -> None:
        for fold in self.findChildren(Fold):
            if fold.body.isAncestorOf(place.notice):
                fold.set_open(True)
        if insist and place.field is not None:
            place.field.setFocus()
        if insist and place.notice is not self.notice:
            self.scroll_to(place.notice)


def empty(layout: QLayout) -> None:
    """Delete everything in the layout."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            empty(inner)
            inner.deleteLater()
