"""The app's look, in light and dark.

Widgets take their look from a role (`styled`), never from a style sheet of their own. Whatever paints for itself reads
`colours()`, and repaints on `changed`.
"""

from dataclasses import asdict, dataclass
from string import Template
from typing import Literal, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from mixchoice_resources import FOLDER

Mode = Literal["system", "light", "dark"]
StyleRole = Literal["", "primary", "link", "title", "names", "heading", "question", "muted", "error", "card", "bar"]
Widget = TypeVar("Widget", bound=QWidget)

MARGIN = 20
"""Pixels around a page."""
SPACING = 12
"""Pixels between a page's blocks."""


@dataclass(frozen=True)
class Colours:
    """Colours as "#rrggbb". `surface` lies behind cards, tables and plots. A `_fill` is the background for its kind.

    `series` follows Okabe and Ito's palette, whose colours people with colour blindness can tell apart.
    """

    dark: bool
    window: str
    surface: str
    stripe: str
    border: str
    grid: str
    text: str
    muted: str
    disabled: str
    accent: str
    accent_hover: str
    accent_fill: str
    on_accent: str
    focus_ring: str
    success: str
    warning: str
    warning_fill: str
    error: str
    error_fill: str
    series: tuple[str, ...]


LIGHT = Colours(
    dark=False,
    window="#f4f5f7",
    surface="#ffffff",
    stripe="#f7f8fa",
    border="#ccd2da",
    grid="#e4e7ec",
    text="#1c232d",
    muted="#5a6573",
    disabled="#9aa3af",
    accent="#0b68a8",
    accent_hover="#09568b",
    accent_fill="#e1eef8",
    on_accent="#ffffff",
    focus_ring="#74b6e6",
    success="#0a7357",
    warning="#8f5a00",
    warning_fill="#fdf2d9",
    error="#b3321b",
    error_fill="#fce9e5",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"),
)
DARK = Colours(
    dark=True,
    window="#1b1f25",
    surface="#242930",
    stripe="#292f37",
    border="#434c58",
    grid="#343b45",
    text="#e7eaee",
    muted="#a3adba",
    disabled="#6b7582",
    accent="#62b4ee",
    accent_hover="#88c6f3",
    accent_fill="#213c52",
    on_accent="#0d1a25",
    focus_ring="#d9edfb",
    success="#52cba5",
    warning="#f0bb55",
    warning_fill="#3f341c",
    error="#ff917c",
    error_fill="#462723",
    series=("#56b4e9", "#f0823a", "#2fc79b", "#e094bf", "#f0e442", "#8f9bff", "#c4c4c4"),
)


class _Theme(QObject):
    changed = Signal()
    colours = LIGHT


_theme = _Theme()
changed = _theme.changed
"""Fires after a switch between light and dark. Connect a method of a QObject, so that the link ends with it."""


def colours() -> Colours:
    """The colours now in use. For paper and saved pictures, use `LIGHT`."""
    return _theme.colours


def styled(widget: Widget, role: StyleRole) -> Widget:
    """Give the widget a role, and return it.

    Buttons: "primary" (one on a screen) and "link". Labels: "title", "heading", "question", "muted" and "error".
    A field may be "error" too. QFrames: "card", and "bar" for a strip along the window's edge. A table's header of
    rows: "names". "" takes the role away.
    """
    if (widget.property("role") or "") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
    return widget


def app_icon() -> QIcon:
    return QIcon(str(FOLDER / "icons" / "mixchoice.svg"))


def apply(mode: Mode) -> None:
    """Dress the whole application."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if mode == "dark" or (mode == "system" and system_is_dark) else LIGHT
    if not app.styleSheet():
        # The native styles of Windows ignore a palette.
        app.setStyle("Fusion")
    elif chosen is _theme.colours:
        return
    _theme.colours = chosen
    size = app.font().pointSizeF()
    sheet = Template((FOLDER / "style.qss").read_text(encoding="utf-8")).substitute(
        asdict(chosen),
        icons=(FOLDER / "icons").as_posix(),
        shade="dark" if chosen.dark else "light",
        title_size=f"{1.6 * size:.1f}pt",
        heading_size=f"{1.15 * size:.1f}pt",
    )
    app.setPalette(_palette(chosen))
    app.setStyleSheet(sheet)
    changed.emit()


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.surface), QColor(colours.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, colours.text),
        ((role.Base, role.Button, role.ToolTipBase), colours.surface),
        ((role.AlternateBase,), colours.stripe),
        ((role.PlaceholderText,), colours.muted),
        ((role.Mid, role.Dark), colours.border),
        ((role.Light, role.Midlight), colours.grid),
        ((role.Highlight, role.Accent, role.Link, role.LinkVisited), colours.accent),
        ((role.HighlightedText,), colours.on_accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.disabled))
    return palette
