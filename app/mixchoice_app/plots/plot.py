"""The widget that shows a figure, with tooltips, clicks, turning, copying and saving."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QMenu,
    QSizePolicy,
    QStackedLayout,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QToolButton,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from mixchoice.progress import Cancelled
from mixchoice.text import left_to_right
from mixchoice_app.core import theme
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.plots.canvas import Canvas
from mixchoice_app.plots.export import figure_image
from mixchoice_app.plots.export_dialog import ask_to_save_figure, ask_to_save_numbers
from mixchoice_app.plots.figure import Figure, Hit
from mixchoice_app.plots.style import Style
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.tab_order import follow_layout
from mixchoice_app.widgets.text import Hint, PlainLabel, tooltip

_CLIPBOARD_DPI = 300
_CONFIRMATION_MS = 6000
_RADIANS_PER_PIXEL = 0.01
_KEY_TURNS = {Qt.Key.Key_Left: (-10, 0), Qt.Key.Key_Right: (10, 0), Qt.Key.Key_Up: (0, -10), Qt.Key.Key_Down: (0, 10)}


class OptionList(QComboBox):
    """A compact list for a plot's options. Long names do not widen it. Listen to `activated`."""

    def __init__(self, name: str, characters: int = 6) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setMinimumWidth(56)
        self.setMaximumWidth(240)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        # A combo box would cut a long name off mid-letter.
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        room = self.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room.width()
        )
        painter = QStylePainter(self)
        painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        painter.end()

    def offer(self, items: Sequence[tuple[str, object]], default: int = 0) -> None:
        """Offer each (words, value). The choice is kept if the offer is unchanged. A list of one is hidden."""
        if list(items) != [(self.itemText(index), self.itemData(index)) for index in range(self.count())]:
            self.clear()
            for words, value in items:
                self.addItem(words, value)
            self.setCurrentIndex(default)
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 480))
        self.setVisible(len(items) > 1)


class _Title(PlainLabel):
    """Takes whatever room is left, and ends in an ellipsis if that is too little."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, left_to_right(shown))


class Plot(QFrame):
    """`picked` carries the value of whatever was clicked, or None for a click on nothing.

    `dragged_to` carries the place along the x axis, for as long as the button is held on a figure that cannot turn.
    """

    picked = Signal(object)
    dragged_to = Signal(float)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        theme.styled(self, "card")
        self._pressed_at: QPointF | None = None
        self._dragged = False
        self.canvas = Canvas(Style(theme.colours()))
        self.canvas.setMinimumSize(220, 150)
        self.canvas.installEventFilter(self)
        self.canvas.viewport().installEventFilter(self)
        self.canvas.viewport().setMouseTracking(True)
        self.message = Hint()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(16)
        self.confirmation = Notice()
        self._confirmation_timer = QTimer(self, singleShot=True, interval=_CONFIRMATION_MS)
        self._confirmation_timer.timeout.connect(self.confirmation.clear)
        self._title = _Title()
        self._options: list[OptionList] = []
        self._buttons: list[QToolButton] = []
        self._header = QHBoxLayout()
        self._header.setSpacing(4)
        self._header.addWidget(self._title, 1)
        self._add_export_button()
        self._axes = QHBoxLayout()
        self._axes.setSpacing(4)
        self._axes.addStretch(1)
        self._pages = QStackedLayout()
        self._pages.addWidget(self.message)
        self._pages.addWidget(self.canvas)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 6, 6)
        layout.setSpacing(2)
        layout.addLayout(self._header)
        layout.addLayout(self._axes)
        layout.addWidget(self.confirmation)
        layout.addLayout(self._pages, 1)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.show_message("")
        theme.changed.connect(self._follow_theme)

    @property
    def figure(self) -> Figure | None:
        return self.canvas.figure

    def sizeHint(self) -> QSize:
        return QSize(420, 340)

    def add_options(self, *options: OptionList) -> None:
        """Put lists above the plot. While any of them shows, they take the title's place."""
        self._options += options
        for option in options:
            self._header.insertWidget(self._header.indexOf(self._title), option, 100)
        follow_layout(self)

    def add_axes(self, *options: OptionList) -> None:
        """Put the lists that choose what is on each axis in a row of their own, where long names have room."""
        for option in options:
            self._axes.insertWidget(self._axes.count() - 1, option, 100)
        follow_layout(self)

    def add_button(self, words: str) -> QToolButton:
        """Put a button above the plot. It works only while there is a figure."""
        button = QToolButton(autoRaise=True)
        button.setText(words)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setEnabled(self.figure is not None)
        self._header.insertWidget(self._header.indexOf(self._title) + 1, button)
        self._buttons.append(button)
        follow_layout(self)
        return button

    def show_figure(self, figure: Figure) -> None:
        self._show(figure, self.canvas)
        self.canvas.setAccessibleName(figure.title)
        self.canvas.setAccessibleDescription(f"{figure.hint} {figure.note}".strip())
        self.canvas.viewport().setCursor(self._idle_cursor())

    def show_message(self, text: str, keep_options: bool = False) -> None:
        """Say why there is nothing to see, in the figure's place. The lists go too, until they are offered again."""
        self.message.setText(text)
        for option in () if keep_options else self.findChildren(OptionList):
            option.hide()
        self._show(None, self.message)

    def highlight(self, value: object) -> None:
        """Mark a selection, in whatever form the figure takes one. Saved pictures leave it out."""
        self.canvas.set_highlight(value)

    def copy(self) -> None:
        if self.figure is not None:
            draw = partial(figure_image, self.figure.for_print(self.figure.set_lines), _CLIPBOARD_DPI)
            with suppress(Cancelled):
                QGuiApplication.clipboard().setImage(run_with_dialog(self, "Copying the figure", draw))
                self._confirm("Copied as a picture.")

    def save(self) -> None:
        if self.figure is not None and (path := ask_to_save_figure(self, self.figure)):
            self._confirm(f"Saved {path.name}.")

    def save_numbers(self) -> None:
        if self.figure is not None and (path := ask_to_save_numbers(self, self.figure)):
            self._confirm(f"Saved {path.name}.")

    def _confirm(self, text: str) -> None:
        self.confirmation.info(text)
        self._confirmation_timer.start()

    def _add_export_button(self) -> None:
        actions = []
        for words, act in (
            ("&Copy as a picture", self.copy),
            ("&Save as PNG, SVG or PDF…", self.save),
            ("Save the &numbers as CSV…", self.save_numbers),
        ):
            actions.append(action := QAction(words, self))
            action.triggered.connect(act)
        self.canvas.addActions(actions)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        button = self.add_button("Export")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setAccessibleName("Copy or save the plot")
        menu = QMenu(button)
        menu.addActions(actions)
        button.setMenu(menu)

    def _show(self, figure: Figure | None, page: QWidget) -> None:
        self.canvas.figure = figure
        self._pages.setCurrentWidget(page)
        self.canvas.arrange()
        for button in self._buttons:
            button.setEnabled(figure is not None)
        has_options = any(not option.isHidden() for option in self._options)
        self._title.setText("" if figure is None or has_options else figure.title)

    def _follow_theme(self) -> None:
        self.canvas.colours = Style(theme.colours())
        self.canvas.arrange()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and self.figure is not None:
            return self._on_mouse(event)
        if isinstance(event, QKeyEvent) and self.figure is not None:
            return self._on_key(event, self.figure)
        if event.type() == QEvent.Type.ToolTip:
            # The scene has no tooltips of its own, and would hide the one that hovering has shown.
            return True
        if event.type() == QEvent.Type.Wheel:
            # The wheel belongs to whatever page the plot lies on.
            event.ignore()
            return True
        return False

    def _on_key(self, event: QKeyEvent, figure: Figure) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress
        if event.matches(QKeySequence.StandardKey.Copy):
            if pressed:
                self.copy()
        elif figure.turnable and event.key() in _KEY_TURNS:
            if pressed:
                self._turn(QPointF(*_KEY_TURNS[Qt.Key(event.key())]))
        else:
            return False
        event.accept()
        return True

    def _on_mouse(self, event: QMouseEvent) -> bool:
        position = event.position()
        if event.type() == QEvent.Type.MouseMove:
            if self._pressed_at is None:
                self._hover(event)
            elif (
                self.figure
                and self.figure.turnable
                and (self._dragged or (position - self._pressed_at).manhattanLength() > 3)
            ):
                self._turn(position - self._pressed_at)
                self._pressed_at, self._dragged = position, True
            else:
                self._drag(position)
        elif event.button() != Qt.MouseButton.LeftButton:
            return False
        elif event.type() == QEvent.Type.MouseButtonPress:
            self._pressed_at, self._dragged = position, False
            self._drag(position)
        elif event.type() == QEvent.Type.MouseButtonRelease and self._pressed_at is not None:
            self._pressed_at = None
            if not self._dragged:
                hit = self._hit(position)
                self.picked.emit(hit and hit.value)
        return True

    def _drag(self, position: QPointF) -> None:
        if self.canvas.view is not None and self.figure is not None and not self.figure.turnable:
            self.dragged_to.emit(float(self.canvas.view.plane(np.array([position.x(), position.y()]))[0]))

    def _hover(self, event: QMouseEvent) -> None:
        hit = self._hit(event.position())
        QToolTip.showText(event.globalPosition().toPoint(), tooltip(hit.text if hit else ""), self.canvas)
        clickable = hit is not None and hit.value is not None
        self.canvas.viewport().setCursor(Qt.CursorShape.PointingHandCursor if clickable else self._idle_cursor())

    def _idle_cursor(self) -> Qt.CursorShape:
        return Qt.CursorShape.OpenHandCursor if self.figure and self.figure.turnable else Qt.CursorShape.ArrowCursor

    def _hit(self, position: QPointF) -> Hit | None:
        return self.canvas.hit(np.array([position.x(), position.y()]))

    def _turn(self, pixels: QPointF) -> None:
        assert self.figure is not None
        self.figure.turn(_RADIANS_PER_PIXEL * pixels.x(), _RADIANS_PER_PIXEL * pixels.y())
        self.canvas.arrange()
