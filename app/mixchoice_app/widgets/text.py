"""Showing text as it was typed. Qt reads labels and tooltips as HTML, and "&" in a caption as a shortcut."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from mixchoice.text import left_to_right
from mixchoice_app.core.theme import styled


class PlainLabel(QLabel):
    """A label that never interprets its text."""

    def __init__(self, text: str = "", parent: QWidget | None = None, *, wrap: bool = False) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setText(text)

    def setText(self, text: str) -> None:
        self._text = text
        super().setText(with_whole_percentages(text))

    def text(self) -> str:
        return self._text

    def clear(self) -> None:
        self.setText("")


class Hint(PlainLabel):
    """A quiet explanation beside or under an input."""

    def __init__(self, text: str = "", parent: QWidget | None = None) -> None:
        super().__init__(text, parent, wrap=True)
        styled(self, "muted")


class LeadLabel(QLabel):
    """A sentence whose first words are bold, and may have a colour. Both parts stay plain text."""

    def __init__(self, lead: str, rest: str, colour: str | None = None) -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.show_words(lead, rest, colour)

    def show_words(self, lead: str, rest: str, colour: str | None = None) -> None:
        self._text = f"{lead} {rest}".strip()
        lead, rest = (escape(with_whole_percentages(each)) for each in (lead, rest))
        style = f" style='color: {colour}'" if colour else ""
        self.setText(f"<b{style}>{lead}</b> {rest}" if lead else rest)
        self.setAccessibleName(self._text)

    def text(self) -> str:
        return self._text


class ElidedLabel(PlainLabel):
    """A one-line label for a name, cut to `width` pixels. The tooltip has the whole of it."""

    def __init__(self, text: str = "", parent: QWidget | None = None, *, width: int = 200) -> None:
        self._width = width
        super().__init__(text, parent)

    def setText(self, text: str) -> None:
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, self._width)
        super().setText(shown)
        self.setAccessibleName(text)
        self.setToolTip(tooltip(text) if shown != text else "")


def with_whole_percentages(text: str) -> str:
    """`text` such that no line breaks before a per cent sign, and no name turns the line around."""
    return left_to_right(text).replace(" %", "\N{NO-BREAK SPACE}%")


def tooltip(text: str) -> str:
    """The markup that makes a tooltip show exactly `text`, with its line breaks."""
    return f"<p style='white-space: pre-wrap'>{escape(left_to_right(text))}</p>" if text else ""


def caption(text: str) -> str:
    """`text` for a button, check box, tab, group box or menu item, with its ampersands kept."""
    return left_to_right(text).replace("&", "&&")
