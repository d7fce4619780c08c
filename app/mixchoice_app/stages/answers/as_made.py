"""The dialog that records how the products really came out."""

import csv
import io

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from mixchoice.analysis.report.tables import recipe_headings
from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.study.design import AsMade, Design
from mixchoice.tables.shapes.recipes import as_made_table
from mixchoice_app.core import theme
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.screen import fit_to_screen
from mixchoice_app.widgets.table import TableView
from mixchoice_app.widgets.text import Hint

_HINT = (
    "Type over whatever was really weighed or set. Ingredients may be in per cent or in grams: each row is scaled to "
    "100 %. Tick a spoilt product to leave it out, and the rest of its sets still count. No printed code changes."
)


class AsMadeDialog(QDialog):
    """Once accepted, `made` has a record for every sample."""

    def __init__(self, design: Design, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("The products as they were made")
        self.setProperty("help_page", "answers#when-the-day-goes-differently")
        self._design = design
        self.made: tuple[AsMade, ...] = ()
        self.cells = QStandardItemModel(self)
        self.cells.setHorizontalHeaderLabels(["Leave out", *recipe_headings(design.spec)])
        products = design.tasted_products
        self._shown = [self._texts(products[index]) if index < len(products) else [] for index in range(design.samples)]
        for index, texts in enumerate(self._shown):
            items = [
                QStandardItem(text) for text in (design.titles[index], *(texts or [""] * len(design.spec.columns)))
            ]
            for column, item in enumerate(items):
                item.setEditable(bool(column and texts))
            items[0].setCheckable(True)
            items[0].setCheckState(Qt.CheckState.Checked if index in design.left_out else Qt.CheckState.Unchecked)
            self.cells.appendRow(items)
        self.table = TableView("The products as made", editable=True)
        self.table.setModel(self.cells)
        self.table.verticalHeader().hide()
        self.table.resizeColumnsToContents()
        self.table.setColumnWidth(0, self.table.columnWidth(0) + theme.MARGIN)
        self.notice = Notice()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        for widget in (Hint(_HINT), self.table, self.notice, buttons):
            layout.addWidget(widget)
        fit_to_screen(self, QSize(max(self.table.horizontalHeader().length() + 80, 640), 600))

    def accept(self) -> None:
        design, made = self._design, []
        before = {each.product: each.recipe for each in design.as_made}
        for index, shown in enumerate(self._shown):
            typed = [self.cells.item(index, column + 1).text().strip() for column in range(len(shown))]
            try:
                recipe = before.get(index) if typed == shown else self._read(index, typed)
            except InputError as error:
                self.notice.error(f"{design.labels[index]}: {str(error).partition(': ')[2]}")
                self.table.selectRow(index)
                return
            made.append(
                AsMade(
                    product=index,
                    recipe=recipe,
                    left_out=self.cells.item(index, 0).checkState() == Qt.CheckState.Checked,
                )
            )
        self.made = tuple(made)
        super().accept()

    def _texts(self, real: Floats) -> list[str]:
        count = len(self._design.spec.ingredients)
        values = self._design.spec.recipe(real).values()
        return [
            value if isinstance(value, str) else local_number(100 * value if column < count else value)
            for column, value in enumerate(values)
        ]

    def _read(self, index: int, typed: list[str]) -> tuple[float, ...] | None:
        """The row goes through the reader of an imported table, so that the two agree."""
        kind, text = as_made_table(self._design), io.StringIO()
        csv.writer(text, delimiter="\t").writerows(
            [[each.name for each in kind.columns[:-1]], [self._design.labels[index], *typed]]
        )
        return kind.parse(text.getvalue())[0].recipe
