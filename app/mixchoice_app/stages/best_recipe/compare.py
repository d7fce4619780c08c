"""Predicted shares for recipes that the user types in."""

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QPushButton, QStyledItemDelegate, QStyleOptionViewItem

from mixchoice.arrays import Floats
from mixchoice.errors import InputError
from mixchoice.recipe.findings import Findings
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.value import folded
from mixchoice.text import capitalised, listing
from mixchoice.wording.tables import comparison_table, recipe_headings
from mixchoice_app.core import theme
from mixchoice_app.stages.best_recipe.tabs import Tab
from mixchoice_app.stages.best_recipe.typed_recipe import read_recipe, recipe_texts
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.table import ModelIndex, TableView, TextModel
from mixchoice_app.widgets.text import Hint, PlainLabel

_BEST = "Best"
"""The row with this name always holds the best recipe of the latest answers."""
_MOST_RECIPES = 200
_COLUMNS_IN_SIGHT = 6


class _NumbersToTheRight(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: ModelIndex) -> None:
        super().initStyleOption(option, index)
        if index.column():
            option.displayAlignment = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class CompareTab(Tab):
    """Starts with the best recipe against the control, the first must-have, or else the middle of the region."""

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self._edited = False
        self.kept: tuple[NamedRecipe, ...] = ()
        self.recipes = QStandardItemModel(self)
        self.table = TableView("Recipes to compare", editable=True)
        self.table.setModel(self.recipes)
        self.table.setItemDelegate(_NumbersToTheRight(self))
        self.table.verticalHeader().hide()
        self.table.wrap_headings()
        self.table.horizontalHeader().setFixedHeight(2 * self.fontMetrics().lineSpacing() + 10)
        self.results = TextModel(self)
        outcome = TableView("Predictions")
        outcome.setModel(self.results)
        outcome.verticalHeader().hide()
        outcome.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.notice = Notice()
        add = QPushButton("&Add a recipe")
        add.clicked.connect(self._add_row)
        self.keep = QPushButton("&Keep this row…")
        self.keep.clicked.connect(self._keep_row)
        # A paste changes many cells, and they are read once.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._predict)
        self.recipes.itemChanged.connect(self._on_edit)

        top = QHBoxLayout()
        top.addWidget(
            Hint("Type or paste recipes to offer side by side. A benchmark or a kept recipe needs only its name."), 1
        )
        top.addWidget(add)
        top.addWidget(self.keep)
        self.column.setSpacing(theme.SPACING)
        self.column.addLayout(top)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self.notice)
        self.column.addWidget(theme.styled(PlainLabel("How they would fare"), "heading"))
        self.column.addWidget(outcome, 1)

    def show_findings(self, findings: Findings) -> None:
        keep = self._edited and self._findings is not None and self._findings.spec.columns == findings.spec.columns
        self._findings = findings
        if not keep:
            self._fill(findings)
        for row in range(self.recipes.rowCount()):
            if self.recipes.index(row, 0).data() == _BEST:
                self._write(row, _BEST, findings.best)
        self._edited = keep
        self._predict()

    def _fill(self, findings: Findings) -> None:
        name, standard = findings.standard
        self.recipes.clear()
        self.recipes.setHorizontalHeaderLabels(["Recipe", *recipe_headings(findings.spec)])
        self.recipes.setRowCount(3)
        self._write(0, _BEST, findings.best)
        self._write(1, capitalised(name), standard)
        header = self.table.horizontalHeader()
        few = header.count() <= _COLUMNS_IN_SIGHT
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch if few else QHeaderView.ResizeMode.Interactive)
        for column in () if few else range(header.count()):
            header.resizeSection(column, min(max(header.sectionSizeHint(column), 80 if column else 150), 220))

    def _write(self, row: int, name: str, real: Floats) -> None:
        assert self._findings is not None
        for column, cell in enumerate([name, *recipe_texts(self._findings.spec, real)]):
            self.recipes.setItem(row, column, QStandardItem(cell))

    def _add_row(self) -> None:
        row = self.recipes.rowCount()
        self.recipes.insertRow(row)
        self.table.setCurrentIndex(self.recipes.index(row, 0))
        self.table.setFocus()

    def _cells(self, row: int) -> list[str]:
        columns = range(self.recipes.columnCount())
        return [str(self.recipes.index(row, column).data() or "").strip() for column in columns]

    def _kept_called(self, name: str) -> NamedRecipe | None:
        return next((each for each in self.kept if folded(each.name) == folded(name)), None)

    def _keep_row(self) -> None:
        assert self._findings is not None
        name, *cells = self._cells(max(self.table.currentIndex().row(), 0))
        try:
            self.keep_requested.emit(read_recipe(self._findings.spec, cells), name)
        except InputError as error:
            self.notice.warning(f"That row cannot be kept. {error}")

    def _on_edit(self) -> None:
        self._edited = True
        self._soon.start()

    def _predict(self) -> None:
        findings = self._findings
        assert findings is not None
        names, products, benchmarks, notes = [], [], [], []
        for row in range(min(self.recipes.rowCount(), _MOST_RECIPES)):
            name, *cells = self._cells(row)
            if not any(cells):
                known = {folded(each): each for each in findings.against if each != OPT_OUT}
                if (kept := self._kept_called(name)) is not None:
                    self._write(row, kept.name, findings.spec.rows([kept.recipe])[0])
                elif folded(name) in known:
                    benchmarks.append(known[folded(name)])
                elif name:
                    notes.append(f"{name} is no tasted benchmark and no kept recipe. Type its recipe.")
                continue
            name = name or f"Recipe {row + 1}"
            try:
                real = read_recipe(findings.spec, cells)
            except InputError as error:
                notes.append(f"{name} is left out for now. {error}")
                continue
            names.append(name)
            products.append(real)
            if warning := _warning(findings, real):
                notes.append(f"{name} {warning}")
        if self.recipes.rowCount() > _MOST_RECIPES:
            notes.insert(0, f"Only the first {_MOST_RECIPES} rows are compared.")
        if len(products) + len(benchmarks) >= 2:
            real = np.array(products).reshape(-1, len(findings.spec.columns))
            self.results.set_rows(*comparison_table(findings, names, real, benchmarks))
        else:
            self.results.set_rows([], [])
            notes.append("A comparison needs at least two whole recipes.")
        self.notice.warning("\n".join(notes[:3]))


def _warning(findings: Findings, real: Floats) -> str:
    """Today's recipe was tasted wherever it lies, so its prediction is no guess."""
    is_reference = findings.spec.reference is not None and np.allclose(real, findings.standard.real)
    if not is_reference and (beyond := findings.allowed.beyond_region(real)):
        return f"does not keep to {listing(beyond)}, so its prediction is only a guess."
    beyond = [] if is_reference else findings.allowed.beyond_brief(real)
    return f"does not keep to {listing(beyond)}." if beyond else ""
