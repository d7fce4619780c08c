"""The dialog that records how the products really came out."""

from contextlib import suppress

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QRadioButton, QVBoxLayout, QWidget

from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.study.answers import batch_rows, record_of
from mixchoice.study.design import AsMade, Design
from mixchoice.study.spec import Spec
from mixchoice_app.core import theme
from mixchoice_app.stages.answers.as_made_rows import Reading, RecipeCells
from mixchoice_app.widgets.messages import confirm
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import NumberField, local_number
from mixchoice_app.widgets.screen import fit_to_screen
from mixchoice_app.widgets.table import TableView, TextTableView
from mixchoice_app.widgets.text import Hint, PlainLabel

_HINT = (
    "Type over whatever was really weighed or set, and clear the cell of an ingredient that was forgotten. "
    "Tick a spoilt product to leave it out, and the rest of its sets still count. No printed code changes."
)
_DOUBTS_SHOWN = 6


class AsMadeDialog(QDialog):
    """A row for each of `made`, which starts as what is on record and holds the result once the dialog is accepted.

    Settings are in the units that the study has `now`.
    """

    def __init__(self, design: Design, now: Spec, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("The products as they were made")
        self.setProperty("help_page", "answers#a-batch-that-was-misweighed")
        self._batches = batch_rows(design)
        self.made: list[AsMade] = [record_of(design, *place) for place in self._batches]
        self._design, self._measurements = design, now.measurements
        self._recipes = RecipeCells(design, now)
        self._earlier: dict[int, Reading] = {}
        """What was typed in each row before the unit last changed."""

        self.cells = QStandardItemModel(self)
        for record in self.made:
            self.cells.appendRow(self._items(record))
        self.table = TableView("The products as made", editable=True)
        self.table.setModel(self.cells)
        self.table.verticalHeader().hide()
        self.comparison = TextTableView("The recipe as planned and as made")
        self.notice = Notice()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.addWidget(Hint(_HINT))
        layout.addLayout(self._build_unit_choice())
        layout.addWidget(self.table, 1)
        for widget in (self.comparison, self.notice, buttons):
            layout.addWidget(widget)

        self._fill()
        self.table.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0" * 12))
        self.table.resizeColumnsToContents()
        self.table.setColumnWidth(0, self.table.columnWidth(0) + theme.MARGIN)
        self.cells.itemChanged.connect(self._compare)
        self.table.selectionModel().currentRowChanged.connect(self._compare)
        self.table.setCurrentIndex(self.cells.index(0, 1))
        self.table.setFocus()
        fit_to_screen(self, QSize(max(self.table.horizontalHeader().length() + 80, 680), 640))

    def accept(self) -> None:
        readings = self._read_all()
        if readings is None:
            return
        try:
            measured = list(map(self._measured, range(len(self.made))))
        except InputError as error:
            self.notice.error(str(error))
            return
        ticked = [self.cells.item(row, 0).checkState() == Qt.CheckState.Checked for row in range(len(self.made))]
        doubts = [
            f"{self._title(row)}: {each.doubt}." for row, each in readings.items() if each.doubt and not ticked[row]
        ]
        if doubts and not self._confirm(doubts):
            return
        for row, record in enumerate(self.made):
            recipe = readings[row].recipe if row in readings else record.recipe
            self.made[row] = record.replace(recipe=recipe, left_out=ticked[row], measured=measured[row] or None)
        super().accept()

    def _measured(self, row: int) -> dict[str, float]:
        """The row's measurements, with any on record that the study no longer asks for. Raises `InputError`."""
        values = dict(self.made[row].measured or {})
        for column, each in enumerate(self._measurements, 1 + len(self._design.spec.columns)):
            values.pop(each.name, None)
            value = typed_number(self.cells.item(row, column).text(), f"{self._title(row)}, {each.name}", each.unit)
            if value is not None:
                values[each.name] = value
        return values

    def _confirm(self, doubts: list[str]) -> bool:
        more = ["There are more like these."] if len(doubts) > _DOUBTS_SHOWN else []
        unit = "per cent" if self._recipes.batch is None else "grams"
        lines = [*doubts[:_DOUBTS_SHOWN], *more, f"The table is in {unit}. Is this how it was made?"]
        return confirm(self, "Far from the plan", "\n\n".join(lines), "Record it")

    def _build_unit_choice(self) -> QHBoxLayout:
        self.per_cent = QRadioButton("&per cent")
        self.per_cent.setChecked(True)
        self.grams = QRadioButton("&grams, of a batch that was to weigh")
        self.batch = NumberField("The batch's planned weight", unit="g")
        self.batch.setEnabled(False)
        self.grams.toggled.connect(self._choose_unit)
        self.batch.textChanged.connect(self._change_unit)
        row = QHBoxLayout()
        row.setSpacing(theme.SPACING)
        for widget in (PlainLabel("Ingredients are in"), self.per_cent, self.grams, self.batch):
            row.addWidget(widget)
        row.addStretch(1)
        return row

    def _items(self, record: AsMade) -> list[QStandardItem]:
        title = QStandardItem(self._batches[record.product, record.cooking])
        title.setEditable(False)
        title.setCheckable(True)
        title.setCheckState(Qt.CheckState.Checked if record.left_out else Qt.CheckState.Unchecked)
        values = [(record.measured or {}).get(each.name) for each in self._measurements]
        items = [QStandardItem() for _ in self._design.spec.columns]
        items += [QStandardItem("" if value is None else local_number(value)) for value in values]
        for item in items:
            item.setEditable(self._recipes.recipe_of(record) is not None)
        return [title, *items]

    def _title(self, row: int) -> str:
        return self.cells.item(row, 0).text()

    def _shown(self, row: int) -> tuple[float, ...] | None:
        """The recipe that the row's cells were last filled with."""
        return self._earlier[row].recipe if row in self._earlier else self._recipes.recipe_of(self.made[row])

    def _fill(self) -> None:
        """Show the recipes in the unit that is chosen."""
        self.cells.setHorizontalHeaderLabels(
            ["Leave out", *self._recipes.headings, *(e.heading for e in self._measurements)]
        )
        with QSignalBlocker(self.cells):
            for row in range(len(self.made)):
                recipe = self._shown(row)
                for column, text in enumerate(self._recipes.texts(recipe) if recipe else (), 1):
                    self.cells.item(row, column).setText(text)
        self.table.viewport().update()

    def _read(self, row: int) -> Reading | None:
        """None if nothing was typed in the row. Raises `InputError`."""
        shown = self._shown(row)
        if shown is None:
            return None
        typed = [self.cells.item(row, column + 1).text().strip() for column in range(len(shown))]
        if typed == self._recipes.texts(shown):
            return self._earlier.get(row)
        return self._recipes.read(self.made[row].product, shown, typed)

    def _read_all(self) -> dict[int, Reading] | None:
        """The rows that were typed in. If one cannot be read, go to it and return None."""
        readings = {}
        for row in range(len(self.made)):
            try:
                if reading := self._read(row):
                    readings[row] = reading
            except InputError:
                self.table.setCurrentIndex(self.cells.index(row, 1))
                self._compare()
                return None
        return readings

    def _choose_unit(self, grams: bool) -> None:
        self.batch.setEnabled(grams)
        if grams:
            self.batch.setFocus()
        self._change_unit()

    def _change_unit(self) -> None:
        """Show the same recipes in the other unit. A row that cannot be read goes back to what it showed."""
        batch = None
        if self.grams.isChecked():
            with suppress(InputError):
                batch = self.batch.value()
            if batch is None or batch <= 0:
                self.table.setEnabled(False)
                self.notice.info("Type the total weight that the preparation sheet gives for the batch.")
                return
        self.table.setEnabled(True)
        for row in range(len(self.made)):
            with suppress(InputError):
                if reading := self._read(row):
                    self._earlier[row] = reading
        self._recipes.batch = batch
        self._fill()
        self._compare()

    def _compare(self) -> None:
        """Show the current row's recipe beside the planned one, with whatever is wrong or in doubt."""
        row = max(self.table.currentIndex().row(), 0)
        record = self.made[row]
        recipe, doubt = self._shown(row), ""
        self.notice.clear()
        try:
            if reading := self._read(row):
                recipe, doubt = reading.recipe, reading.doubt
        except InputError as error:
            self.notice.error(f"{self._title(row)}: {error}")
            recipe, doubt = None, ""
        if doubt:
            self.notice.warning(f"{self._title(row)}: {doubt}.")
        columns = self._design.spec.columns
        planned = self._recipes.recipe_of(AsMade(product=record.product))
        lines = [
            [name, *(self._recipes.words(each) if each else [""] * len(columns))]
            for name, each in (("Planned", planned), ("As made", recipe))
        ]
        self.comparison.set_rows([self._title(row), *columns], lines)
        self.comparison.fit_height()
