"""A choice among a few options, each explained."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from mixchoice_app.widgets.text import Hint, PlainLabel, caption
from mixchoice_app.wording.parts import Option

_RADIO_INDENT = 23


class RadioOptions(QObject):
    """One choice among several, each with its explanation and room for a figure. Put each of `rows` in a layout."""

    def __init__(
        self, options: Mapping[str, Option], store: Callable[[str], object], parent: QWidget, title_width: int = 54
    ) -> None:
        """The figures stand `title_width` characters from the left."""
        super().__init__(parent)
        self.rows: dict[str, QWidget] = {}
        self.buttons: dict[str, QRadioButton] = {}
        self._figures: dict[str, PlainLabel] = {}
        group = QButtonGroup(self)
        for key, option in options.items():
            self.buttons[key] = button = QRadioButton(caption(option.title))
            button.setAccessibleDescription(option.explanation)
            button.clicked.connect(lambda _=False, key=key: store(key))
            group.addButton(button)
            self._figures[key] = PlainLabel()
            explanation = Hint(option.explanation)
            explanation.setIndent(_RADIO_INDENT)
            self.rows[key] = QWidget()
            layout = QGridLayout(self.rows[key])
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setVerticalSpacing(2)
            layout.setColumnMinimumWidth(0, title_width * button.fontMetrics().averageCharWidth())
            layout.setColumnStretch(1, 1)
            layout.addWidget(button, 0, 0)
            layout.addWidget(self._figures[key], 0, 1)
            if option.explanation:
                layout.addWidget(explanation, 1, 0, 1, 2)

    def select(self, key: str) -> None:
        self.buttons[key].setChecked(True)

    def show_figures(self, figures: Mapping[str, str]) -> None:
        for key, label in self._figures.items():
            label.setText(figures.get(key, ""))
