"""A field for one number, typed with a decimal point or a decimal comma."""

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from mixchoice.editing.form.typed import typed_number
from mixchoice.text import number

_UNIT_MARGIN = 6
_MAX_UNIT_WIDTH = 70


def local_number(value: float, decimals: int = 8) -> str:
    """The value as this PC's user would type it."""
    return number(value, decimals).replace(".", QLocale().decimalPoint())


class NumberField(QLineEdit):
    """Takes any text, so that nothing typed is lost, and judges it when it is read.

    `name` is what screen readers and messages call the field. `unit` is shown inside it, and may be typed too.
    """

    def __init__(self, name: str, parent: QWidget | None = None, *, unit: str = "", digits: int = 7) -> None:
        super().__init__(parent)
        self._digits = digits
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.set_unit(unit)

    def set_unit(self, unit: str) -> None:
        self._unit = unit
        self._shown_unit = self.fontMetrics().elidedText(unit, Qt.TextElideMode.ElideRight, _MAX_UNIT_WIDTH)
        width = self.fontMetrics().horizontalAdvance(self._shown_unit)
        self.setTextMargins(0, 0, width + _UNIT_MARGIN if unit else 0, 0)
        self.updateGeometry()

    def value(self) -> float | None:
        """The number, or None if the field is empty. Raises `InputError` if it holds something else."""
        return typed_number(self.text(), self.accessibleName(), self._unit)

    def set_value(self, value: float | None, decimals: int = 8) -> None:
        self.setText("" if value is None else local_number(value, decimals))

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance("0" * self._digits) + self.textMargins().right() + 16
        return QSize(width, super().sizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._unit and not self.text().rstrip().endswith(self._unit):
            with QPainter(self) as painter:
                painter.setPen(self.palette().placeholderText().color())
                place = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(self.rect().adjusted(0, 0, -_UNIT_MARGIN, 0), place, self._shown_unit)
