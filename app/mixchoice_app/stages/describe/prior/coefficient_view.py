"""Typing and pasting into the table of a prior, so that each number lands on the term that it was printed for."""

from functools import partial
from itertools import cycle
from typing import Any

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QStyledItemDelegate, QWidget

from mixchoice.editing.form.printed_numbers import PrintedNumbers, Quantity, printed_numbers, printed_utility
from mixchoice.editing.form.term_order import TermOrder, term_order
from mixchoice.errors import InputError
from mixchoice.text import listing
from mixchoice_app.stages.describe.prior.coefficient_table import TERM_COLUMNS, CoefficientTable, TypedCell
from mixchoice_app.widgets.notice import Action, Notice
from mixchoice_app.widgets.table import TableView

_PLURALS: dict[Quantity, str] = {"mean": "means", "sd": "standard deviations", "variance": "variances"}
Hint = QAbstractItemDelegate.EndEditHint


class CoefficientView(TableView):
    """`report` says where numbers without names went. A pasted block with names in it is left to `named_block`."""

    named_block = Signal(str)

    def __init__(self, table: CoefficientTable) -> None:
        super().__init__("Coefficients of the prior", editable=True)
        self._table = table
        self._typed_rows = 0
        self._typed_column = TERM_COLUMNS
        self.report = Notice()
        self.report.button.clicked.connect(lambda: self.setFocus())
        self.setModel(table)
        self.setItemDelegate(_Rounded(self))
        self.verticalHeader().hide()
        # Its button acts on the cells as they were when it spoke.
        table.edited.connect(self.report.clear)
        table.modelReset.connect(self.report.clear)

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text.strip() or self._table.terms is None:
            return
        try:
            if utility := printed_utility(text):
                self._take_utility(utility)
            elif pieces := printed_numbers(text):
                self._take_numbers(pieces)
            else:
                self.named_block.emit(text)
        except InputError as error:
            self.report.error(str(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.state() != TableView.State.EditingState:
            self._move_down()

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        index = self.currentIndex()
        super().closeEditor(editor, hint)
        if hint != Hint.RevertModelCache:
            self._count_typed(index.row(), index.column())
        if hint == Hint.SubmitModelCache:
            self._move_down()

    def _move_down(self) -> None:
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if below.isValid():
            self.setCurrentIndex(below)

    def _count_typed(self, row: int, column: int) -> None:
        """Notice a column that is typed from the top, and is as long as a paper's shorter list of terms."""
        if row == 0 and (column != self._typed_column or self._typed_rows == self._table.rowCount()):
            self._typed_rows, self._typed_column = 0, column
        if (row, column) == (self._typed_rows, self._typed_column):
            self._typed_rows += 1
        self.report.clear()
        count, total = self._typed_rows, self._table.rowCount()
        if self._table.terms is None or column != self._typed_column or self._table.spread == "covariance":
            return
        if 0 < count < total and (order := term_order(count, self._table.terms)):
            cells = self._table.column_cells(column)[:count]
            self.report.warning(
                f"You have typed {count} of {total} rows. Are these all that a paper gives? {order.sentence}",
                ("Yes, move them", partial(self._take_vector, self._quantity_at(column), cells)),
            )

    def _take_utility(self, utility: list[tuple[str, float]]) -> None:
        terms = self._table.terms
        assert terms is not None
        means: dict[str, TypedCell] = {}
        for text, mean in utility:
            if (name := terms.find(text)) in means:
                raise InputError(f"The utility has {name} twice. Remove one.")
            if name in terms.full_names:
                means[name] = mean
        with self._table.one_edit():
            self._table.put("mean", means)
        self.report.info(f"Took {len(means)} means from the utility. Any other term has a mean of 0.")

    def _take_numbers(self, pieces: list[PrintedNumbers]) -> None:
        rows, quantity = pieces[0]
        if quantity is None and self._fill_selection(rows):
            return
        for piece in pieces:
            self._order_of(len(piece.rows))
        if len(pieces) > 1:
            self._take_vectors([(piece.quantity or "mean", _column(piece.rows, 0)) for piece in pieces])
            return
        column, width = max(self.currentIndex().column(), TERM_COLUMNS), max(map(len, rows))
        if width == 1:
            self._take_vector(quantity or self._quantity_at(column), _column(rows, 0), is_guess=quantity is None)
        elif width == 2 and column == TERM_COLUMNS and quantity != "variance":
            spread = self._quantity_at(column + 1)
            self._take_vectors([("mean", _column(rows, 0)), (spread, _column(rows, 1))], is_guess=True)
        elif width == len(rows):
            self._take_covariance(rows)
        else:
            raise InputError(
                f"The clipboard has {len(rows)} rows of {width} numbers. Copy one column, the means beside their sds "
                "or variances, or a square covariance matrix."
            )

    def _fill_selection(self, rows: list[list[float | None]]) -> bool:
        """Put one number in all the selected cells, or one in each if they are as many."""
        places = sorted((each.row(), each.column()) for each in self.selectedIndexes() if each.column() >= TERM_COLUMNS)
        numbers = [number for row in rows for number in row]
        if len(numbers) not in (1, len(places)):
            return False
        if not places:
            raise InputError("The clipboard has one number. Select the cells that it is for, and paste it again.")
        with self._table.one_edit():
            for (row, column), number in zip(places, cycle(numbers)):
                self._table.set_cell(row, column, _cell(number))
        return True

    def _take_vector(self, quantity: Quantity, cells: list[TypedCell], is_guess: bool = False) -> None:
        self._take_vectors([(quantity, cells)], is_guess)

    def _take_vectors(self, vectors: list[tuple[Quantity, list[TypedCell]]], is_guess: bool = False) -> None:
        """With `is_guess`, nothing said whether the last holds sds or variances, and the other is on offer."""
        with self._table.one_edit():
            for quantity, cells in vectors:
                order = self._order_of(len(cells))
                self._table.put(quantity, dict(zip(order.names, cells, strict=True)))
        self._typed_rows = 0
        correction: Action | None = None
        if is_guess and quantity != "mean":
            other: Quantity = "variance" if quantity == "sd" else "sd"
            correction = f"They are {_PLURALS[other]}", partial(self._take_vector, other, cells)
        taken = listing(f"{len(cells)} {_PLURALS[quantity]}" for quantity, cells in vectors)
        self.report.info(f"Took {taken}. {order.sentence}".strip(), correction)

    def _take_covariance(self, rows: list[list[float | None]]) -> None:
        order = self._order_of(len(rows))
        with self._table.one_edit():
            self._table.put_covariance(order.names, [_column(rows, place) for place in range(len(rows))])
        self.report.info(f"Took the covariance of {len(rows)} terms. {order.sentence}".strip())

    def _order_of(self, count: int) -> TermOrder:
        terms = self._table.terms
        assert terms is not None
        if order := term_order(count, terms):
            return order
        raise InputError(
            f"The clipboard has {count} values, and the model has {len(terms.full)} terms, or {terms.m} without "
            f"{terms.full[terms.q - 1].label}. Check the model, or select the {count} cells that they are for."
        )

    def _quantity_at(self, column: int) -> Quantity:
        if column <= TERM_COLUMNS:
            return "mean"
        return "sd" if self._table.spread == "sd" else "variance"


class _Rounded(QStyledItemDelegate):
    """Shows six digits of a long number. Editing and copying get them all."""

    def displayText(self, value: Any, locale: QLocale | QLocale.Language) -> str:
        text, point = str(value), QLocale().decimalPoint()
        try:
            return f"{float(text.replace(point, '.')):.6g}".replace(".", point) if len(text) > 8 else text
        except ValueError:
            return text


def _column(rows: list[list[float | None]], place: int) -> list[TypedCell]:
    return [_cell(row[place] if place < len(row) else None) for row in rows]


def _cell(number: float | None) -> TypedCell:
    return "" if number is None else number
