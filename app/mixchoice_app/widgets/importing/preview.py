"""A sheet as the file has it, marked with how it will be read."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont

from mixchoice.errors import FieldPath
from mixchoice.tables.reading.layout import HEADER_COLUMNS, HEADER_ROWS, TableLayout
from mixchoice.tables.reading.sheet import Numeral, column_letter
from mixchoice_app.core.theme import colours
from mixchoice_app.widgets.table import ROOT, ModelIndex
from mixchoice_app.widgets.text import tooltip

Role = Qt.ItemDataRole


class PreviewModel(QAbstractTableModel):
    """Rows and columns are numbered as in a spreadsheet. What will not be read is muted, and a fault is tinted.

    `corrected` carries the row, the column and the text that the user has typed into a cell.
    """

    corrected = Signal(int, int, str)

    def __init__(self, layout: TableLayout, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.set_layout(layout)

    def set_layout(self, layout: TableLayout) -> None:
        self.beginResetModel()
        self._layout = layout
        self._names = {place: name for name, place in layout.places.items()}
        self._width = min(max(map(len, layout.sheet.rows[: 4 * HEADER_ROWS])), HEADER_COLUMNS)
        self._fault: FieldPath = ()
        self._used: Collection[int] | None = None
        self.endResetModel()

    def show_use(self, places: Mapping[str, int], used: Collection[int] | None) -> None:
        """Show the columns as a reading found them. Only a whole reading knows all that are `used`."""
        self._names, self._used = {place: name for name, place in places.items()}, used
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self._width - 1)
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self._width - 1), [Role.ForegroundRole])

    def mark(self, fault: FieldPath) -> None:
        """Tint a (row,) or a (row, column)."""
        self._fault = fault
        self.dataChanged.emit(self.index(int(fault[0]), 0), self.index(int(fault[0]), self._width - 1))

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._layout.sheet.rows)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        is_read = index.row() > self._layout.header and self._may_be_read(index.column())
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if is_read else super().flags(index)

    def setData(self, index: ModelIndex, value: object, role: int = Role.EditRole) -> bool:
        if (text := str(value).strip()) != self.data(index):
            self.corrected.emit(index.row(), index.column(), text)
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self._layout.sheet.numbers[section]
        return column_letter(section) + (f": {self._names[section]}" if section in self._names else "")

    def data(self, index: ModelIndex, role: int = Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        text = self._layout.sheet.cell(row, column)[:500]
        if role in (Role.DisplayRole, Role.EditRole):
            cell = self._layout.sheet.cell(row, column)
            return f"{text} {cell.words}".strip() if isinstance(cell, Numeral) else text
        if role == Role.ToolTipRole and len(text) > 12:
            return tooltip(text)
        if role == Role.ForegroundRole and (row < self._layout.header or not self._may_be_read(column)):
            return QColor(colours().muted)
        if role == Role.BackgroundRole and self._fault in ((row,), (row, column)):
            return QColor(colours().error_fill)
        if role == Role.FontRole and row == self._layout.header:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def _may_be_read(self, column: int) -> bool:
        """A shape other than the plain one finds further columns by itself, as it reads."""
        if self._used is not None:
            return column in self._used
        return column in self._names or self._layout.shape > 0
