"""The description as cards, one for each part."""

from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from mixchoice.study.calendar import is_round_over
from mixchoice.study.spec import Spec
from mixchoice.text import listing
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import PlainLabel
from mixchoice_app.widgets.verdict import VerdictNotice
from mixchoice_app.wording.description import summary
from mixchoice_app.wording.parts import PARTS, Part
from mixchoice_app.wording.ways_in import WayIn, way_for

_COLUMNS = 3
_TECHNICAL = "For a statistician. You need not change it."


class PartCard(QFrame):
    edit_requested = Signal(str)

    def __init__(self, part: Part) -> None:
        super().__init__()
        theme.styled(self, "card")
        self._key = part.key
        self.button = theme.styled(QPushButton("Edit…"), "link")
        self.button.clicked.connect(self._ask)
        self.body = PlainLabel(wrap=True)
        self.body.setMinimumWidth(120)
        self.body.setAlignment(Qt.AlignmentFlag.AlignTop)
        head = QHBoxLayout()
        self._heading = theme.styled(PlainLabel(), "heading")
        head.addWidget(self._heading, 1)
        head.addWidget(self.button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 10, 10, 14)
        layout.addLayout(head)
        layout.addWidget(self.body, 1)

    def set_title(self, title: str) -> None:
        self._heading.setText(title)
        self.button.setAccessibleName(f"Edit {title.lower()}")

    def _ask(self) -> None:
        self.edit_requested.emit(self._key)


class DescribeView(QScrollArea):
    """`edit_requested` carries a part's key."""

    edit_requested = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setProperty("help_page", "planning")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._document = document
        self._judged: Spec | None = None
        self._title = theme.styled(PlainLabel(wrap=True), "title")
        self._title.setMinimumWidth(120)
        self.outdated = Notice()
        self.verdict = VerdictNotice()
        self.verdict.edit_requested.connect(self.edit_requested)
        self.cards = {part.key: PartCard(part) for part in PARTS}
        for card in self.cards.values():
            card.edit_requested.connect(self.edit_requested)
        self._grid, self._further = QGridLayout(), QHBoxLayout()
        self._grid.setSpacing(theme.SPACING)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.setSpacing(theme.SPACING)
        for widget in (self._title, self.verdict, self.outdated):
            layout.addWidget(widget)
        layout.addLayout(self._grid, 2)
        layout.addLayout(self._further)
        layout.addStretch(1)
        self.setWidget(page)
        self._arrange(way_for(document.study.description))
        document.changed.connect(self._refresh)
        document.saved.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _arrange(self, way: WayIn) -> None:
        """Two rows of cards in the order of the way's pages, and the rest in a row beneath."""
        self._way = way
        for card in self.cards.values():
            self._grid.removeWidget(card)
            self._further.removeWidget(card)
        for index, part in enumerate(way.parts):
            self.cards[part.key].set_title(part.title)
            if index < 2 * _COLUMNS:
                self._grid.addWidget(self.cards[part.key], *divmod(index, _COLUMNS))
                self._grid.setColumnStretch(index % _COLUMNS, 1)
            else:
                self._further.addWidget(self.cards[part.key], 1)
        for first, second in pairwise(way.parts):
            self.setTabOrder(self.cards[first.key].button, self.cards[second.key].button)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        study = self._document.study
        spec = study.description
        if way_for(spec) != self._way:
            self._arrange(way_for(spec))
        self._title.setText(self._document.name)
        for key, card in self.cards.items():
            lines = [_TECHNICAL] if key in self._way.technical else summary(spec, key, self._way.key)
            card.body.setText("\n".join(lines))
        if study.design is not None and study.is_of_earlier_round(study.design):
            self.outdated.info("The next round is planned, and needs a design of its own.")
        elif is_round_over(study) and study.design is not None and study.changes_since(study.design):
            self.outdated.info("Your changes hold from the next day on. The days that were tasted stay as they are.")
        elif study.design is not None and (changes := study.changes_since(study.design)):
            self.outdated.warning(
                f"You have changed {listing(changes)} since the design was made. It is kept, but is out of date."
            )
        else:
            self.outdated.clear()
        if spec != self._judged:
            self._judged = spec
            self.verdict.judge(spec)
