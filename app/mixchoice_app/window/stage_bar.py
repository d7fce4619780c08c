"""The strip that shows the five stages, where the study stands, and the next step."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QFrame, QHBoxLayout, QPushButton, QSizePolicy

from mixchoice_app.core import theme
from mixchoice_app.widgets.text import PlainLabel
from mixchoice_app.window.stages import Stage, Standing, Step

_BADGE = 24
_PAD = 10


class StageButton(QAbstractButton):
    """A badge, the stage's name, and under it a few words on its state."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(checkable=True)
        self.stage = stage
        self.standing = Standing("open", "")
        self.setText(stage.title)
        self.setToolTip(f"{stage.title} (Ctrl+{stage + 1})")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def set_standing(self, standing: Standing) -> None:
        self.standing = standing
        self.setAccessibleName(f"Stage {self.stage + 1}, {self.stage.title}: {standing.words}")
        self.update()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(_BADGE + 3 * _PAD + metrics.horizontalAdvance("0" * 20), 2 * metrics.height() + 22)

    def minimumSizeHint(self) -> QSize:
        return QSize(_BADGE + 3 * _PAD + self.fontMetrics().horizontalAdvance("0" * 10), self.sizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.hasFocus() or self.underMouse():
                painter.fillRect(self.rect(), QColor(colours.accent_fill))
            if self.isChecked():
                painter.fillRect(0, self.height() - 3, self.width(), 3, QColor(colours.accent))
            bold = QFont(self.font())
            bold.setWeight(QFont.Weight.DemiBold)
            painter.setFont(bold)
            self._paint_badge(painter)
            left, line = _BADGE + 2 * _PAD, self.fontMetrics().height()
            box = QRectF(left, self.height() / 2 - line - 1, self.width() - left, line)
            painter.setPen(QColor(colours.accent if self.isChecked() else colours.text))
            painter.drawText(box, self.stage.title)
            painter.setFont(self.font())
            painter.setPen(QColor(colours.warning if self.standing.state == "outdated" else colours.muted))
            words = self.fontMetrics().elidedText(self.standing.words, Qt.TextElideMode.ElideRight, int(box.width()))
            painter.drawText(box.translated(0, line), words)

    def _paint_badge(self, painter: QPainter) -> None:
        colours, state = theme.colours(), self.standing.state
        badge = QRectF(_PAD, (self.height() - _BADGE) / 2 - 1, _BADGE, _BADGE)
        idle = colours.accent if self.isChecked() else colours.muted
        ink = QColor({"done": colours.success, "outdated": colours.warning, "open": idle}[state])
        painter.setPen(QPen(ink, 1.4))
        painter.setBrush(Qt.BrushStyle.NoBrush if state == "open" else ink)
        painter.drawEllipse(badge)
        painter.setPen(QPen(ink if state == "open" else QColor(colours.surface), 2.2, c=Qt.PenCapStyle.RoundCap))
        if state == "done":
            painter.drawPolyline([badge.center() + QPointF(*point) for point in ((-5, 0.5), (-1.5, 4), (5, -4))])
        else:
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, "!" if state == "outdated" else str(self.stage + 1))


class StageBar(QFrame):
    """`chosen` carries the number of the stage that the user wants."""

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        theme.styled(self, "bar")
        self.buttons = [StageButton(stage) for stage in Stage]
        self.next_button = QPushButton(autoDefault=True)
        self.next_button.clicked.connect(self._go_on)
        self.day = theme.styled(PlainLabel(), "heading")
        self._target = Stage.DESCRIBE
        group = QButtonGroup(self)
        group.idClicked.connect(self.chosen)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(theme.MARGIN - _PAD, 0, theme.MARGIN, 0)
        layout.setSpacing(4)
        for button in self.buttons:
            group.addButton(button, button.stage)
            layout.addWidget(button)
        layout.addStretch(1)
        layout.addWidget(self.day)
        layout.addSpacing(theme.SPACING)
        layout.addWidget(self.next_button)

    def show_standings(self, standings: Sequence[Standing], current: Stage, step: Step | None) -> None:
        for button, standing in zip(self.buttons, standings, strict=True):
            button.set_standing(standing)
        if not self.buttons[current].isChecked() and any(button.hasFocus() for button in self.buttons):
            self.buttons[current].setFocus()
        self.buttons[current].setChecked(True)
        self.next_button.setVisible(step is not None)
        if step is not None:
            self._target = step.stage
            self.next_button.setText(step.words)
            theme.styled(self.next_button, "primary" if step.is_due else "")

    def take_focus(self) -> None:
        """Focus on the next step, or on the present stage if there is none."""
        present = next(button for button in self.buttons if button.isChecked())
        (present if self.next_button.isHidden() else self.next_button).setFocus()

    def _go_on(self) -> None:
        self.chosen.emit(self._target)
