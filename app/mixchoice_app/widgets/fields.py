"""Small inputs: a passage of text, a choice among values, and a count."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QPlainTextEdit, QSpinBox

from mixchoice_app.widgets.text import caption


class PassageField(QPlainTextEdit):
    """A few lines of text. Tab moves on, as in any other field."""

    def __init__(self, lines: int) -> None:
        super().__init__(tabChangesFocus=True)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 18)

    def text(self) -> str:
        return self.toPlainText()

    def setText(self, text: str) -> None:
        if text != self.text():
            self.setPlainText(text)


class ChoiceField(QComboBox):
    """A choice among values, each shown by its words."""

    def __init__(self, choices: Mapping[Any, str]) -> None:
        super().__init__(minimumContentsLength=4)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._choices: dict[Any, str] = {}
        self.set_choices(choices)

    def set_choices(self, choices: Mapping[Any, str]) -> None:
        """Offer these. The value stays, if it is among them."""
        if choices != self._choices:
            chosen = self.value() if self._choices else None
            self._choices = dict(choices)
            self.clear()
            self.addItems(list(choices.values()))
            self.set_value(chosen)

    def value(self) -> Any:
        return list(self._choices)[self.currentIndex()]

    def set_value(self, value: Any) -> None:
        """Choose the value, or the first one if it is not on offer."""
        self.setCurrentIndex(list(self._choices).index(value) if value in self._choices else 0)


def count_field(least: int, most: int, words_for_least: str = "") -> QSpinBox:
    """A whole number that reports a change only when the typing is done."""
    field = QSpinBox(minimum=least, maximum=most)
    field.setSpecialValueText(words_for_least)
    field.setKeyboardTracking(False)
    return field


def tick_box(words: str, ticked: bool) -> QCheckBox:
    box = QCheckBox(caption(words))
    box.setChecked(ticked)
    return box
