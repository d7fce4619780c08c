"""Today's recipe, the control and the must-haves as an editable table."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtWidgets import QHeaderView

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import follow_products
from mixchoice.editing.form.recipes import product_fields, shares
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import ProductRow, Role
from mixchoice.editing.form.weighing import WeighingSteps
from mixchoice.errors import InputError
from mixchoice.text import percent
from mixchoice_app.stages.describe.wizard.inputs import button, entry_text
from mixchoice_app.stages.describe.wizard.page import WizardPage
from mixchoice_app.widgets.notice import Action
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.table import ROOT, ModelIndex, TableView
from mixchoice_app.widgets.text import tooltip

_MOST_PRODUCTS = 200
_MOST_ROWS_SHOWN = 5
_SCALED_REFERENCE = WeighingSteps(0.0001)


class ProductsModel(QAbstractTableModel):
    """A row for each product. The columns are the ingredients in per cent, the settings, the total and a name."""

    def __init__(self, draft: Draft, roles: Sequence[Role], parent: QObject) -> None:
        super().__init__(parent)
        self._draft, self._roles = draft, roles
        self._keys: list[int] = []
        self._headings: list[str] = []

    @property
    def rows(self) -> list[ProductRow]:
        return [each for each in self._draft.products if each.role in self._roles]

    def reload(self) -> None:
        self.beginResetModel()
        self._keys = list(self._draft.names)
        self._headings = [f"{row.name.strip()} (%)" for row in self._draft.used_ingredients]
        self._headings += [f"{row.name} ({row.unit})" if row.unit else row.name for row in self._draft.used_variables]
        self._headings += ["Total", "Name (optional)"]
        self.endResetModel()

    def add(self, role: Role) -> int:
        """Add an empty product, and return its row."""
        row = self.rowCount()
        self.beginInsertRows(ROOT, row, row)
        self._draft.products.append(ProductRow(control=role == "control", reference=role == "reference"))
        self.endInsertRows()
        return row

    def remove(self, row: int) -> None:
        self.beginRemoveRows(ROOT, row, row)
        gone = self.rows[row]
        self._draft.products = [each for each in self._draft.products if each is not gone]
        self.endRemoveRows()

    def needs_scaling(self, row: int) -> bool:
        total = self._total(row)
        return total is not None and total > 0 and abs(total - 1) > 1e-6

    def needs_rounding(self, row: int, weighing: WeighingSteps) -> bool:
        if not self._total(row):
            return False
        fixed = {each.key for each in self._draft.ingredients if each.fixed}
        typed = shares(self._draft, self.rows[row])
        return not weighing.allows({key: share for key, share in typed.items() if key not in fixed})

    def scale(self, row: int, weighing: WeighingSteps) -> None:
        """Make the recipe add up to 100 % in whole steps, keeping its fixed ingredients and the others' ratios."""
        if row >= self.rowCount() or not (total := self._total(row)):
            return
        product, fixed = self.rows[row], {each.key for each in self._draft.ingredients if each.fixed}
        free = {key: share for key, share in shares(self._draft, product).items() if key not in fixed}
        if free_total := sum(free.values()):
            scaled = {key: share * (1 + (1 - total) / free_total) for key, share in free.items()}
            product.values |= weighing.rounded(scaled)
            self._changed(row)

    def insertRows(self, row: int, count: int, parent: ModelIndex = ROOT) -> bool:
        if "product" not in self._roles or self.rowCount() + count > _MOST_PRODUCTS:
            return False
        for _ in range(count):
            self.add("product")
        return True

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._headings)

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() != len(self._keys) else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and section < len(self._headings):
            return {
                Qt.ItemDataRole.DisplayRole: self._headings[section],
                Qt.ItemDataRole.ToolTipRole: tooltip(self._headings[section]),
            }.get(Qt.ItemDataRole(role))
        products = self.rows
        if role == Qt.ItemDataRole.DisplayRole and section < len(products):
            return {"control": "Control", "reference": "Today"}.get(products[section].role, f"Product {section + 1}")
        return None

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return None
        if index.column() > len(self._keys):
            return self.rows[index.row()].name
        if index.column() == len(self._keys):
            total = self._total(index.row())
            return "" if total is None else f"{local_number(100 * total, 4)} %"
        entry = self.rows[index.row()].values.get(self._keys[index.column()], "")
        return entry_text(entry, as_percent=index.column() < len(self._draft.used_ingredients))

    def setData(self, index: ModelIndex, value: object, role: int = Qt.ItemDataRole.EditRole) -> bool:
        # An editor that was opened and left hands back the rounded text, which must not replace the exact number.
        if index.column() > len(self._keys):
            self.rows[index.row()].name = " ".join(str(value).split())
            self.dataChanged.emit(index, index)
        elif value != self.data(index):
            self.rows[index.row()].values[self._keys[index.column()]] = str(value)
            self._changed(index.row())
        return True

    def _changed(self, row: int) -> None:
        self.dataChanged.emit(self.index(row, 0), self.index(row, len(self._keys)))

    def _total(self, row: int) -> float | None:
        try:
            return sum(shares(self._draft, self.rows[row]).values())
        except InputError:
            return None


class ProductsTable(TableView):
    """The products that have these roles. It is hidden while there are none, and so is its `remover`."""

    resized = Signal()

    def __init__(self, page: WizardPage, name: str, roles: Sequence[Role]) -> None:
        super().__init__(name, editable=True)
        self._page, self._weighing = page, WeighingSteps()
        self.products = ProductsModel(page.draft, roles, self)
        self.remover = button("Remove", self._remove_selected, "Remove the selected product")
        self.setModel(self.products)
        self.setEditTriggers(TableView.EditTrigger.AllEditTriggers ^ TableView.EditTrigger.CurrentChanged)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setMinimumSectionSize(70)
        self.horizontalHeader().setMaximumSectionSize(190)
        for signal in (self.products.dataChanged, self.products.rowsInserted, self.products.rowsRemoved):
            signal.connect(self._on_change)

    def refresh(self) -> None:
        follow_products(self._page.draft)
        self.products.reload()
        self._fit()

    def show_findings(self, review: Review) -> None:
        self._weighing = review.weighing or WeighingSteps()

    def add(self, role: Role) -> None:
        self.setCurrentIndex(self.products.index(self.products.add(role), 0))
        self.setFocus()

    def cure(self, error: InputError) -> Action | None:
        """Scaling or rounding, if that would mend the product that the error is about."""
        draft, weighing = self._page.draft, self._weighing
        fields = {id(each): field for each, field in zip(draft.products, product_fields(draft), strict=True)}
        for row, product in enumerate(self.products.rows):
            field = fields[id(product)]
            if error.field[: len(field)] != field:
                continue
            if self.products.needs_scaling(row):
                # A proposed step will follow the recipe, which can therefore keep a decimal.
                if draft.lab.get("proportion_step") is None:
                    weighing = weighing.with_a_decimal()
                steps = _SCALED_REFERENCE if product.reference else weighing
                return "Scale to 100 %", partial(self.products.scale, row, steps)
            if not product.reference and self.products.needs_rounding(row, weighing):
                words = percent(weighing.step) if weighing.step and not weighing.own else "the steps"
                return f"Round to {words}", partial(self.products.scale, row, weighing)
        return None

    def _remove_selected(self) -> None:
        row = self.currentIndex().row()
        self.products.remove(row if row >= 0 else self.products.rowCount() - 1)

    def _on_change(self) -> None:
        self._fit()
        self._page.edited.emit()

    def _fit(self) -> None:
        rows = self.products.rowCount()
        self.setVisible(rows > 0)
        self.remover.setVisible(rows > 0)
        frame = self.horizontalHeader().sizeHint().height() + self.horizontalScrollBar().sizeHint().height() + 4
        self.setFixedHeight(frame + min(rows, _MOST_ROWS_SHOWN) * self.verticalHeader().defaultSectionSize())
        self.resized.emit()
