"""Tables that copy to and paste from a spreadsheet."""

import csv
import io
import re
import textwrap
from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QAbstractTableModel, QLocale, QMimeData, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView, QWidget

from mixchoice.errors import InputError
from mixchoice.tables.reading.reader import pasted_cells
from mixchoice.text import left_to_right
from mixchoice_app.core.theme import styled
from mixchoice_app.widgets.messages import show_error
from mixchoice_app.widgets.text import tooltip

ModelIndex = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

_WIDEST_NAMES = 300
_NUMBER = re.compile(r"[-−+]?\d+(\.\d+)?([eE][-+]?\d+)?( ?%)?")


def copy_cells(rows: Sequence[Sequence[str]]) -> None:
    """Put cells on the clipboard, with this PC's decimal sign.

    A spreadsheet takes the HTML, in which a name such as "=cost" is marked as text.
    """
    point = QLocale().decimalPoint()
    plain, html = io.StringIO(), ["<meta charset='utf-8'><table>"]
    writer = csv.writer(plain, delimiter="\t", lineterminator="\n")
    for row in rows:
        numeric = [_NUMBER.fullmatch(cell) is not None for cell in row]
        cells = [c.replace("−", "-").replace(".", point) if n else c for c, n in zip(row, numeric, strict=True)]
        writer.writerow(cells)
        html.append("<tr>")
        for cell, is_number in zip(cells, numeric, strict=True):
            style = "" if is_number else r""" style='mso-number-format:"\@"' sdnum='1033;0;@'"""
            html.append(f"<td{style}>{escape(cell)}</td>")
        html.append("</tr>")
    data = QMimeData()
    data.setText(plain.getvalue())
    data.setHtml("".join(html) + "</table>")
    QGuiApplication.clipboard().setMimeData(data)


def clipboard_cells() -> list[list[str]]:
    """The clipboard as rows of cells. Raises `InputError` if it is too large."""
    return pasted_cells(QGuiApplication.clipboard().text())


class TableView(QTableView):
    """Copy takes the selection, with its headings if whole columns are selected. Tab leaves a read-only table.

    With `editable`, Paste writes text into the model from the selection's first cell and adds the rows that it needs,
    and Delete empties cells. With `takes_paste`, Paste only emits `pasted` with the rows of cells.
    """

    pasted = Signal(list)

    def __init__(
        self, name: str, parent: QWidget | None = None, *, editable: bool = False, takes_paste: bool = False
    ) -> None:
        super().__init__(parent)
        self._editable, self._takes_paste = editable, takes_paste
        self.holds_names = False
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        if not editable:
            self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        entries = [("Copy", self.copy), ("Copy the whole table", self.copy_all)]
        for words, slot in [*entries, ("Paste", self.paste)] if editable or takes_paste else entries:
            action = QAction(words, self)
            action.triggered.connect(slot)
            self.addAction(action)

    def wrap_headings(self) -> None:
        """Break long headings between words. The header must be given the height for it."""
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter | Qt.AlignmentFlag(Qt.TextFlag.TextWordWrap.value))
        header.setTextElideMode(Qt.TextElideMode.ElideNone)

    def hold_names(self) -> None:
        """Show the first column of a `TextModel` as the rows' headings, which stay in view when the rest scrolls."""
        self.holds_names = True
        styled(self.verticalHeader(), "names").show()
        self.verticalHeader().setMaximumWidth(_WIDEST_NAMES)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.model().modelReset.connect(self._hide_names)

    def _hide_names(self) -> None:
        self.setColumnHidden(0, True)

    def copy(self) -> None:
        selection = self.selectionModel().selection()
        ranges = [selection.at(index) for index in range(selection.count())]
        rows = sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})
        columns = sorted({column for each in ranges for column in range(each.left(), each.right() + 1)})
        if rows:
            whole_columns = len(rows) == self.model().rowCount() and len(rows) * len(columns) > 1
            self._copy(rows, columns, headings=whole_columns and not self._editable)

    def copy_all(self) -> None:
        self._copy(range(self.model().rowCount()), range(self.model().columnCount()), headings=True)

    def paste(self) -> None:
        try:
            cells = clipboard_cells()
            if cells and self._takes_paste:
                self.pasted.emit(cells)
            elif cells and self._editable:
                self._write(cells)
        except InputError as error:
            show_error(self, "Paste", str(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Delete) and self._editable:
            for index in self.selectedIndexes():
                self._set(index, "")
        else:
            super().keyPressEvent(event)

    def _copy(self, rows: Sequence[int], columns: Sequence[int], headings: bool) -> None:
        model = self.model()
        columns = [column for column in columns if not self.isColumnHidden(column)]
        if self.holds_names and len(columns) > 1:
            columns.insert(0, 0)
        values = [[model.index(row, column).data() for column in columns] for row in rows]
        if headings:
            values.insert(0, [model.headerData(column, Qt.Orientation.Horizontal) for column in columns])
        copy_cells([["" if value is None else str(value) for value in row] for row in values])

    def _write(self, cells: list[list[str]]) -> None:
        model = self.model()
        top, left = min(((index.row(), index.column()) for index in self.selectedIndexes()), default=(0, 0))
        width, room = max(map(len, cells)), model.columnCount() - left
        if width > room:
            raise InputError(f"The clipboard has {width} columns, and only {room} fit from here. Copy fewer.")
        missing = top + len(cells) - model.rowCount()
        if missing > 0 and not model.insertRows(model.rowCount(), missing):
            raise InputError(
                f"The clipboard has {len(cells)} rows, and only {len(cells) - missing} fit from here. Copy fewer."
            )
        for row, line in enumerate(cells, top):
            for column, cell in enumerate(line, left):
                self._set(model.index(row, column), cell)

    def _set(self, index: QModelIndex, text: str) -> None:
        if index.flags() & Qt.ItemFlag.ItemIsEditable:
            self.model().setData(index, text)


class TextModel(QAbstractTableModel):
    """Read-only rows of text. Numbers are aligned to the right, and a tooltip shows a long cell whole."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._headings: Sequence[str] = ()
        self._rows: Sequence[Sequence[str]] = ()

    def set_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.beginResetModel()
        self._headings, self._rows = headings, rows
        self.endResetModel()

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and section < len(self._headings):
            if role == Qt.ItemDataRole.DisplayRole:
                return left_to_right(self._headings[section])
            if role == Qt.ItemDataRole.ToolTipRole:
                return tooltip(self._headings[section])
        elif orientation == Qt.Orientation.Vertical and section < len(self._rows) and self._rows[section]:
            if role == Qt.ItemDataRole.DisplayRole:
                return left_to_right(self._rows[section][0])
            if role == Qt.ItemDataRole.ToolTipRole:
                return tooltip(self._rows[section][0])
        return super().headerData(section, orientation, role)

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        text = self._rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return left_to_right(text)
        if role == Qt.ItemDataRole.TextAlignmentRole and _NUMBER.fullmatch(text):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.TextAlignmentRole and index.column():
            return Qt.AlignmentFlag.AlignCenter
        if role == Qt.ItemDataRole.ToolTipRole and len(text) > 12:
            return tooltip(text)
        return None


class TextTableView(TableView):
    """Read-only rows of text, in columns as wide as they need. Spare width is shared out."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._rows = TextModel(self)
        self.setModel(self._rows)
        self.verticalHeader().hide()
        self.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setMaximumSectionSize(320)
        # Qt would elide a heading of two lines as if it were one.
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideNone)

    def set_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        # A unit on a line of its own lets more columns fit.
        self._rows.set_rows([textwrap.fill(heading, 30).replace(" (", "\n(") for heading in headings], rows)
        self._fit_columns()

    def fit_height(self) -> None:
        """Be as tall as the rows, with room for a scroll bar."""
        rows = self.verticalHeader().defaultSectionSize() * self._rows.rowCount()
        self.setFixedHeight(
            self.horizontalHeader().sizeHint().height() + rows + self.horizontalScrollBar().sizeHint().height() + 4
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        self.resizeColumnsToContents()
        header = self.horizontalHeader()
        spare = max(self.viewport().width() - header.length(), 0) // max(header.count() - self.holds_names, 1)
        for column in range(self.holds_names, header.count()):
            header.resizeSection(column, header.sectionSize(column) + spare)
