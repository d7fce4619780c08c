"""Inputs that show a piece of the draft, and hand back what the user makes of it."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from mixchoice.editing.form.rows import Proposable
from mixchoice_app.core.theme import styled
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import NumberField, local_number
from mixchoice_app.widgets.text import Hint, PlainLabel, caption, tooltip

Store = Callable[..., None]
_QUESTION_WIDTH = 520


def entry_text(entry: Proposable, as_percent: bool = False) -> str:
    if entry is None or isinstance(entry, str):
        return entry or ""
    return local_number(100 * entry, 6) if as_percent else local_number(entry)


class EntryField(NumberField):
    """Calls `store` with the text whenever the user changes it. With the unit "%", numbers are proportions."""

    def __init__(
        self, name: str, entry: Proposable, store: Store, *, unit: str = "", empty: str = "", digits: int = 6
    ) -> None:
        super().__init__(name, unit=unit, digits=digits)
        self._as_percent = unit == "%"
        self.setPlaceholderText(empty)
        self.show_entry(entry)
        self.textChanged.connect(store)

    def show_entry(self, entry: Proposable) -> None:
        """Show a value that the user did not type, such as a proposal."""
        if (text := entry_text(entry, self._as_percent)) != self.text():
            was_selected = self.hasSelectedText() or (self.hasFocus() and not self.text())
            with QSignalBlocker(self):
                self.setText(text)
            # Someone who has just tabbed into the field means to type over it.
            if was_selected:
                self.selectAll()


class NumberQuestion:
    """A question with a number for its answer, added as rows of `grid`. The answer follows a proposal until typed."""

    def __init__(
        self,
        grid: QGridLayout,
        name: str,
        words: str,
        hint: str,
        entry: Proposable,
        store: Store,
        *,
        unit: str = "",
        empty: str = "",
        width: int = _QUESTION_WIDTH,
        proposable: bool = True,
    ) -> None:
        self._proposable = proposable
        self.label = styled(PlainLabel(words, wrap=True), "question")
        self.field = EntryField(name, entry, store, unit=unit, empty=empty)
        self.field.setFixedWidth(90)
        self.field.setAccessibleDescription(f"{words} {hint}")
        self.hint = Hint(hint)
        self.notice = Notice()
        self._proposed = Hint("proposed")
        self._propose = button("Propose", lambda: self._follow(store), f"Propose: {name}", link=True)
        self._propose.setToolTip(tooltip("Go back to the proposed value, which follows the earlier pages (Alt+P)."))
        # The link appears while the number is being typed, and Tab must still lead to the next number.
        self._propose.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        if proposable:
            QShortcut(QKeySequence("Alt+P"), self.field, self._propose.click, context=Qt.ShortcutContext.WidgetShortcut)
        self._words = QWidget()
        words_layout = QVBoxLayout(self._words)
        words_layout.setContentsMargins(0, 5, 0, 5)
        words_layout.setSpacing(2)
        words_layout.addWidget(self.label)
        if hint:
            words_layout.addWidget(self.hint)
        self._words.setFixedWidth(width)
        row = grid.rowCount()
        grid.addWidget(self._words, row, 0)
        grid.addWidget(self.field, row, 1)
        grid.addWidget(self._proposed, row, 2)
        grid.addWidget(self._propose, row, 2, Qt.AlignmentFlag.AlignLeft)
        grid.addWidget(self.notice, row + 1, 0, 1, 3)
        grid.setColumnStretch(2, 1)
        self._proposed.setIndent(7)
        self._following = entry is None
        self.field.textChanged.connect(lambda: self._set_following(False))
        self.set_visible(True)

    def show_proposal(self, value: float | None) -> None:
        """Show the value, unless the user has given their own."""
        if self._following:
            self.field.show_entry(value)

    def propose_again(self) -> None:
        self._propose.click()

    def set_visible(self, visible: bool) -> None:
        self._words.setVisible(visible)
        self.field.setVisible(visible)
        self._proposed.setVisible(visible and self._following)
        self._propose.setVisible(visible and self._proposable and not self._following)

    def _set_following(self, following: bool) -> None:
        self._following = following
        self.set_visible(not self.field.isHidden())

    def _follow(self, store: Store) -> None:
        self.field.setFocus(Qt.FocusReason.TabFocusReason)
        self._set_following(True)
        store(None)


def text_field(name: str, text: str, store: Store, empty: str = "") -> QLineEdit:
    field = QLineEdit(text, placeholderText=empty)
    field.setAccessibleName(name)
    field.setCursorPosition(0)
    field.textChanged.connect(store)
    return field


def drop_down(name: str, items: Mapping[Any, str], current: object, store: Store) -> QComboBox:
    """Calls `store` with the key of the item that the user picks."""
    box = QComboBox()
    box.setAccessibleName(name)
    box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(min(max(map(len, items.values()), default=0), 10))
    keys = list(items)
    box.addItems(list(items.values()))
    box.setCurrentIndex(keys.index(current) if current in keys else -1)
    box.currentIndexChanged.connect(lambda index: store(keys[index]))
    return box


def button(words: str, act: Callable[[], object], name: str = "", *, link: bool = False) -> QPushButton:
    """A button that leaves Enter to the dialog. `name` tells it from others with the same words."""
    made = QPushButton(caption(words), autoDefault=False)
    made.setAccessibleName(name or words)
    made.clicked.connect(lambda: act())
    return styled(made, "link" if link else "")


def remove_button(name: str, act: Callable[[], object]) -> QToolButton:
    made = QToolButton()
    made.setText("×")
    made.setAccessibleName(name)
    made.setToolTip(tooltip(name))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.clicked.connect(lambda: act())
    return made


def heading(words: str) -> PlainLabel:
    return styled(PlainLabel(words), "heading")


def line(*items: QWidget | str, fill: bool = False) -> QHBoxLayout:
    """Words and inputs side by side. Unless they `fill` the line, they keep to the left."""
    layout = QHBoxLayout()
    for item in items:
        layout.addWidget(PlainLabel(item) if isinstance(item, str) else item)
    if not fill:
        layout.addStretch()
    return layout
