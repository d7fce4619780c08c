"""What the window shows while no study is open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from mixchoice.text import left_to_right
from mixchoice_app.core import theme
from mixchoice_app.widgets.text import Hint, PlainLabel, tooltip
from mixchoice_app.window.preferences import recent_files
from mixchoice_app.wording.ways_in import ONE_STUDY, WAYS_IN, WayIn
from mixchoice_resources.examples import examples

_WIDTH = 1000
_RECENT_SHOWN = 4
_EXAMPLE_ROWS = 4
_PAD = 10


class StudyButton(QAbstractButton):
    """A study's name, with a quieter line under it."""

    def __init__(self, name: str, detail: str) -> None:
        super().__init__()
        self._name, self._detail = name, detail
        self.setAccessibleName(name)
        self.setAccessibleDescription(detail)
        self.setToolTip(tooltip(f"{name}\n{detail}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFixedHeight(self.sizeHint().height())

    def sizeHint(self) -> QSize:
        return QSize(300, 2 * self.fontMetrics().height() + 16)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        bold = QFont(self.font())
        bold.setWeight(QFont.Weight.DemiBold)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.underMouse() or self.hasFocus():
                painter.setPen(QColor(colours.accent if self.hasFocus() else colours.accent_fill))
                painter.setBrush(QColor(colours.accent_fill))
                painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            box = QRect(_PAD, 7, self.width() - 2 * _PAD, self.fontMetrics().height() + 2)
            for text, font, colour in ((self._name, bold, colours.accent), (self._detail, self.font(), colours.muted)):
                painter.setFont(font)
                painter.setPen(QColor(colour))
                shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, box.width())
                painter.drawText(box, Qt.TextFlag.TextSingleLine, left_to_right(shown))
                box.translate(0, box.height())


class StartScreen(QWidget):
    """`new_requested` carries a `WayIn`, and `file_chosen` the `Path` of a recent study or an example."""

    new_requested = Signal(object)
    open_requested = Signal()
    help_requested = Signal()
    file_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("help_page", "first-study")
        self.way_buttons: dict[str, QPushButton] = {}
        ways = QHBoxLayout()
        for way in WAYS_IN.values():
            ways.addWidget(self._way_card(way), 1)
        open_button = QPushButton("Open a study…", autoDefault=True)
        open_button.clicked.connect(self.open_requested)
        guide_button = theme.styled(QPushButton("Read the five-minute guide"), "link")
        guide_button.clicked.connect(self.help_requested)
        masthead = _masthead()
        masthead.addWidget(guide_button)
        masthead.addWidget(open_button)

        self._recent = QVBoxLayout()
        bundled = QGridLayout()
        for place, example in enumerate(examples()):
            column_number, row_number = divmod(place, _EXAMPLE_ROWS)
            button = self._study_button(example.title, example.summary, example.path)
            bundled.addWidget(button, row_number, column_number)
        cards = QHBoxLayout()
        cards.addWidget(_card("Recent studies", self._recent), 1)
        cards.addWidget(_card("Examples", bundled), 2)

        column = QWidget(maximumWidth=_WIDTH)
        rows = QVBoxLayout(column)
        rows.setSpacing(theme.SPACING)
        rows.addStretch(2)
        for block in (masthead, ways, cards):
            rows.addLayout(block)
        rows.addStretch(3)
        layout = QHBoxLayout(self)
        layout.addStretch()
        layout.addWidget(column, 1)
        layout.addStretch()

    def showEvent(self, event: QShowEvent) -> None:
        self.list_recent_files()
        self.way_buttons[ONE_STUDY.key].setFocus()

    def list_recent_files(self) -> None:
        while (item := self._recent.takeAt(0)) is not None:
            if (widget := item.widget()) is not None:
                widget.hide()
                widget.deleteLater()
        for path in (paths := recent_files()[:_RECENT_SHOWN]):
            self._recent.addWidget(self._study_button(path.stem, str(path.parent), path))
        if not paths:
            hint = Hint("The studies that you save will be listed here. You can also drop a study file on this window.")
            hint.setContentsMargins(_PAD, 7, _PAD, 0)
            self._recent.addWidget(hint)

    def _way_card(self, way: WayIn) -> QFrame:
        self.way_buttons[way.key] = button = theme.styled(QPushButton(way.title, autoDefault=True), "primary")
        button.setMinimumSize(220, 38)
        button.setAccessibleDescription(way.explanation)
        button.clicked.connect(lambda: self.new_requested.emit(way))
        card = theme.styled(QFrame(), "card")
        layout = QVBoxLayout(card)
        layout.setContentsMargins(*[2 * _PAD - 2] * 4)
        layout.setSpacing(_PAD)
        layout.addWidget(button, 0, Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(PlainLabel(way.explanation, wrap=True))
        return card

    def _study_button(self, name: str, detail: str, path: Path) -> StudyButton:
        button = StudyButton(name, detail)
        button.clicked.connect(partial(self._choose, path))
        return button

    def _choose(self, path: Path) -> None:
        self.file_chosen.emit(path)


def _masthead() -> QHBoxLayout:
    icon = QLabel()
    icon.setPixmap(theme.app_icon().pixmap(72))
    words = QVBoxLayout()
    words.setSpacing(2)
    words.addStretch()
    words.addWidget(theme.styled(PlainLabel("MixChoice"), "title"))
    words.addWidget(Hint("Plan a tasting, print the sheets, and find the recipe that people like best."))
    words.addStretch()
    row = QHBoxLayout()
    row.addWidget(icon)
    row.addLayout(words, 1)
    return row


def _card(title: str, entries: QLayout) -> QFrame:
    card = theme.styled(QFrame(), "card")
    heading = theme.styled(PlainLabel(title), "heading")
    heading.setContentsMargins(_PAD, 6, 0, 0)
    entries.setSpacing(2)
    layout = QVBoxLayout(card)
    layout.addWidget(heading)
    layout.addLayout(entries)
    layout.addStretch()
    return card
