"""The view of the recipe's table, with a spreadsheet's keys."""

import re
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QLineEdit, QWidget

from mixchoice.errors import InputError
from mixchoice.tables.reading.reader import pasted_cells
from mixchoice_app.stages.describe.wizard.pages.recipe_model import RecipeModel
from mixchoice_app.widgets.table import ModelIndex, TableView

_Hint = QAbstractItemDelegate.EndEditHint
_Trigger = TableView.EditTrigger
_NAME_WIDTH = 210


class RecipeView(TableView):
    """Enter goes down a row and Tab along it. Tab and `write` pass over the ticks. Paste only emits `pasted`."""

    def __init__(self, recipe: RecipeModel) -> None:
        super().__init__("The recipe", editable=True, takes_paste=True)
        self.recipe = recipe
        self.setModel(recipe)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.horizontalHeader().setMinimumSectionSize(64)
        self.clicked.connect(self._toggle)
        recipe.modelReset.connect(self._fit_columns)
        recipe.headerDataChanged.connect(self._fit_columns)

    def write(self, cells: list[list[str]]) -> None:
        """Put cells without headings into the table, from the current one on. Raises `InputError`."""
        top, left = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
        columns = self._typed_columns(left)
        if len(cells[0]) > len(columns):
            raise InputError(
                f"The clipboard has {len(cells[0])} columns, and only {len(columns)} fit from here. "
                "Copy them with their headings, or copy fewer."
            )
        named = sum(bool(self.recipe.index(row, 0).data()) for row in range(top, self.recipe.rowCount()))
        if left and len(cells) > named:
            raise InputError(
                f"The clipboard has {len(cells)} rows, and only {named} ingredients are named from here down. "
                "Paste the names first, and leave out any total."
            )
        missing = top + len(cells) - self.recipe.rowCount()
        if missing > 0 and not self.recipe.insertRows(self.recipe.rowCount(), missing):
            raise InputError("That makes too many ingredients. Join some that never vary into one.")
        for row, line in enumerate(cells, top):
            for column, cell in zip(columns, line, strict=False):
                self.recipe.setData(self.recipe.index(row, column), cell)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in an empty row is left to the dialog."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.key() == Qt.Key.Key_Space and self.currentIndex().data(Qt.ItemDataRole.CheckStateRole) is not None:
            self._toggle(self.currentIndex())
        elif is_enter and self.currentIndex().siblingAtColumn(0).data() and self.state() != self.State.EditingState:
            self._step_down()
        elif not (is_enter and self.state() == self.State.EditingState):
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab leaves the table from an empty row."""
        return (forward and self.hasFocus() and self._step_along()) or super().focusNextPrevChild(forward)

    def commitData(self, editor: QWidget) -> None:
        """Several cells that were pasted into an open one are spread out, once it has closed."""
        if isinstance(editor, QLineEdit) and re.search(r"[\t\r\n]", editor.text().strip()):
            QTimer.singleShot(0, self, partial(self._spread, self.currentIndex(), editor.text()))
        else:
            super().commitData(editor)

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        super().closeEditor(editor, _Hint.NoHint if hint == _Hint.EditNextItem else hint)
        if hint == _Hint.SubmitModelCache:
            self._step_down()
        elif hint == _Hint.EditNextItem:
            self._step_along()

    def _spread(self, start: ModelIndex, text: str) -> None:
        self.setCurrentIndex(start)
        self.pasted.emit(pasted_cells(text))

    def _step_along(self) -> bool:
        index = self.currentIndex()
        following = self._typed_columns(index.column() + 1)
        target = index.siblingAtColumn(following[0]) if following else self.recipe.index(index.row() + 1, 0)
        if can_step := bool(index.siblingAtColumn(0).data()) and target.isValid():
            self.setCurrentIndex(target)
        return can_step

    def _toggle(self, index: ModelIndex) -> None:
        """A tick answers to a click anywhere in its cell."""
        if (state := index.data(Qt.ItemDataRole.CheckStateRole)) is not None:
            ticked = Qt.CheckState(state) == Qt.CheckState.Checked
            other = Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked
            self.recipe.setData(index, other, Qt.ItemDataRole.CheckStateRole)

    def _step_down(self) -> None:
        """After the last ingredient's number comes the next name."""
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if below.isValid():
            self.setCurrentIndex(below if below.siblingAtColumn(0).data() else below.siblingAtColumn(0))

    def _typed_columns(self, first: int) -> list[int]:
        columns = range(first, self.recipe.columnCount())
        return [each for each in columns if self.recipe.index(0, each).flags() & Qt.ItemFlag.ItemIsEditable]

    def _fit_columns(self) -> None:
        header = self.horizontalHeader()
        header.resizeSections(QHeaderView.ResizeMode.ResizeToContents)
        header.resizeSection(0, _NAME_WIDTH)
