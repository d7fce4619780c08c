"""A banner that puts a message beside its cause."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from mixchoice_app.core.theme import colours
from mixchoice_app.widgets.text import PlainLabel, caption

Level = Literal["info", "warning", "error"]
Action = tuple[str, Callable[[], object]]
"""A button: its caption, and what it does."""

# The sign tells the levels apart without colour.
_SIGNS: dict[Level, str] = {"info": "i", "warning": "!", "error": "×"}
_SIGN_SIZE = 18
_MARGIN = 9


class Notice(QWidget):
    """Hidden while it has no message. `action` adds a button: its caption, and what it does."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.level: Level = "info"
        self._action: Callable[[], object] | None = None
        self._label = PlainLabel(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setMinimumHeight(_SIGN_SIZE)
        self.button = QPushButton(autoDefault=False)
        self.button.clicked.connect(self._act)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2 * _MARGIN + _SIGN_SIZE, 6, _MARGIN, 6)
        layout.addWidget(self._label, 1)
        layout.addWidget(self.button)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
        self.hide()

    def text(self) -> str:
        return self._label.text()

    def info(self, text: str, action: Action | None = None) -> None:
        self.say("info", text, action)

    def warning(self, text: str, action: Action | None = None) -> None:
        self.say("warning", text, action)

    def error(self, text: str, action: Action | None = None) -> None:
        self.say("error", text, action)

    def clear(self) -> None:
        self.say("info", "")

    def say(self, level: Level, text: str, action: Action | None = None) -> None:
        """Show the message, or hide the banner if `text` is empty."""
        self.level = level
        self._label.setText(text)
        self.setAccessibleName(f"{level.capitalize()}: {text}" if text else "")
        words, self._action = action or ("", None)
        self.button.setText(caption(words))
        self.button.setVisible(action is not None)
        self.setVisible(bool(text))
        self.update()

    def _act(self) -> None:
        if self._action is not None:
            self._action()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        ink, fill = {
            "info": (theme.accent, theme.accent_fill),
            "warning": (theme.warning, theme.warning_fill),
            "error": (theme.error, theme.error_fill),
        }[self.level]
        colour = QColor(ink)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colour.red(), colour.green(), colour.blue(), 90))
            painter.setBrush(QColor(fill))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            sign = QRectF(_MARGIN, (self.height() - _SIGN_SIZE) / 2, _SIGN_SIZE, _SIGN_SIZE)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(sign)
            font = painter.font()
            font.setBold(True)
            font.setPixelSize(13)
            painter.setFont(font)
            painter.setPen(QColor(theme.on_accent))
            painter.drawText(sign, Qt.AlignmentFlag.AlignCenter, _SIGNS[self.level])
