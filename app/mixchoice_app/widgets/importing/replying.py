"""The reader's questions about a table, each with a box for the reply."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QScrollArea, QVBoxLayout, QWidget

from mixchoice.tables.reading.asking import TableQuestion
from mixchoice_app.core import theme
from mixchoice_app.widgets.text import PlainLabel

Asked = Mapping[str, tuple[TableQuestion, str | None]]
"""By label, each question that a reading came to, and the reply that held."""


class ReplyPanel(QScrollArea):
    """`replied` carries a question's label, and the reply that the user has chosen or typed."""

    replied = Signal(str, str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.boxes: dict[str, QComboBox] = {}
        self._labels: dict[str, PlainLabel] = {}
        self._asked: Asked = {}
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(290)
        body = QWidget()
        self._column = QVBoxLayout(body)
        self._column.setContentsMargins(0, 0, theme.SPACING, 0)
        self._column.setSpacing(theme.SPACING // 2)
        self._column.addWidget(theme.styled(PlainLabel("How is it read?"), "heading"))
        self._column.addStretch()
        self.setWidget(body)

    def show_questions(self, asked: Asked) -> None:
        """Boxes that stay are kept, so that the one in use keeps the focus."""
        for label in self.boxes.keys() - asked.keys():
            for widget in (self._labels.pop(label), self.boxes.pop(label)):
                self._column.removeWidget(widget)
                widget.hide()
                widget.deleteLater()
        before, self._asked = self._asked, asked
        for index, (label, (question, reply)) in enumerate(asked.items()):
            if label not in self.boxes:
                self._add(question, 1 + 2 * index)
            if label not in before or before[label][1] != reply or before[label][0].options != question.options:
                self._fill(question, reply)
        if open_labels := [label for label, (_, reply) in asked.items() if reply is None]:
            box = self.boxes[open_labels[0]]
            if not any(self.boxes[label].hasFocus() for label in open_labels):
                box.setFocus()
            # The box has its place only once the layout has run.
            QTimer.singleShot(0, box, partial(self.ensureWidgetVisible, box))

    def _add(self, question: TableQuestion, position: int) -> None:
        label = question.label
        box = self.boxes[label] = QComboBox(editable=question.accepts is not None)
        box.setAccessibleName(label)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setPlaceholderText("Choose…")
        box.activated.connect(partial(self._reply, label))
        if edit := box.lineEdit():
            box.setCompleter(None)  # type: ignore[arg-type]
            edit.setPlaceholderText(f"Choose, or type, e.g. {question.example}" if question.example else "Choose…")
            edit.editingFinished.connect(partial(self._reply, label))
        self._labels[label] = PlainLabel(label, wrap=True)
        self._column.insertWidget(position, self._labels[label])
        self._column.insertWidget(position + 1, box)

    def _fill(self, question: TableQuestion, reply: str | None) -> None:
        box, label = self.boxes[question.label], self._labels[question.label]
        box.clear()
        for value, caption in question.options.items():
            box.addItem(caption, value)
        box.setCurrentIndex(-1 if reply is None else box.findData(reply))
        if reply is not None and reply not in question.options:
            box.setEditText(reply)
        font = label.font()
        font.setBold(reply is None)
        label.setFont(font)

    def _reply(self, label: str, *_: object) -> None:
        if label not in self.boxes:
            return
        (question, before), text = self._asked[label], self.boxes[label].currentText().strip()
        reply = next((value for value, caption in question.options.items() if caption.strip() == text), text)
        if text and reply != before:
            self.replied.emit(label, reply)
