"""The required products as an editable table."""

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from mixchoice.editing.form.draft import Draft, ProductRow
from mixchoice.editing.form.reading import shares
from mixchoice.editing.form.weighing import Weighing
from mixchoice.errors import InputError
from mixchoice_app.stages.describe.wizard.inputs import entry_text
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.table import ROOT, ModelIndex
from mixchoice_app.widgets.text import tooltip

_MOST_PRODUCTS = 200


class ProductsModel(QAbstractTableModel):
    """A row for each product. The columns are the ingredients in per cent, the settings, the total and a name."""

    def __init__(self, draft: Draft, parent: QObject) -> None:
        super().__init__(parent)
        self._draft = draft
        self._keys: list[int] = []
        self._headings: list[str] = []

    def reload(self) -> None:
        self.beginResetModel()
        self._keys = list(self._draft.names)
        self._headings = [f"{row.name.strip()} (%)" for row in self._draft.used_ingredients]
        self._headings += [f"{row.name} ({row.unit})" if row.unit else row.name for row in self._draft.used_variables]
        self._headings += ["Total", "Name (optional)"]
        self.endResetModel()

    def add(self, control: bool) -> int:
        """Add an empty product, and return its row."""
        row = self.rowCount()
        self.beginInsertRows(ROOT, row, row)
        self._draft.products.append(ProductRow(control=control))
        self.endInsertRows()
        return row

    def remove(self, row: int) -> None:
        self.beginRemoveRows(ROOT, row, row)
        del self._draft.products[row]
        self.endRemoveRows()

    def needs_scaling(self, row: int) -> bool:
        total = self._total(row)
        return total is not None and total > 0 and abs(total - 1) > 1e-6

    def needs_rounding(self, row: int, weighing: Weighing) -> bool:
        if not self._total(row):
            return False
        fixed = {each.key for each in self._draft.ingredients if each.fixed}
        typed = shares(self._draft, self._draft.products[row])
        return not weighing.allows({key: share for key, share in typed.items() if key not in fixed})

    def scale(self, row: int, weighing: Weighing) -> None:
        """Make the recipe add up to 100 % in whole steps, keeping its fixed ingredients and the others' ratios."""
        if row >= self.rowCount() or not (total := self._total(row)):
            return
        product, fixed = self._draft.products[row], {each.key for each in self._draft.ingredients if each.fixed}
        free = {key: share for key, share in shares(self._draft, product).items() if key not in fixed}
        if free_total := sum(free.values()):
            scaled = {key: share * (1 + (1 - total) / free_total) for key, share in free.items()}
            product.values |= weighing.rounded(scaled)
            self._changed(row)

    def insertRows(self, row: int, count: int, parent: ModelIndex = ROOT) -> bool:
        if self.rowCount() + count > _MOST_PRODUCTS:
            return False
        for _ in range(count):
            self.add(control=False)
        return True

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._draft.products)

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
        products = self._draft.products
        if role == Qt.ItemDataRole.DisplayRole and section < len(products):
            number = sum(not each.control for each in products[: section + 1])
            return "Control" if products[section].control else f"Product {number}"
        return None

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return None
        if index.column() > len(self._keys):
            return self._draft.products[index.row()].name
        if index.column() == len(self._keys):
            total = self._total(index.row())
            return "" if total is None else f"{local_number(100 * total, 4)} %"
        entry = self._draft.products[index.row()].values.get(self._keys[index.column()], "")
        return entry_text(entry, as_percent=index.column() < len(self._draft.used_ingredients))

    def setData(self, index: ModelIndex, value: object, role: int = Qt.ItemDataRole.EditRole) -> bool:
        # An editor that was opened and left hands back the rounded text, which must not replace the exact number.
        if index.column() > len(self._keys):
            self._draft.products[index.row()].name = " ".join(str(value).split())
            self.dataChanged.emit(index, index)
        elif value != self.data(index):
            self._draft.products[index.row()].values[self._keys[index.column()]] = str(value)
            self._changed(index.row())
        return True

    def _changed(self, row: int) -> None:
        self.dataChanged.emit(self.index(row, 0), self.index(row, len(self._keys)))

    def _total(self, row: int) -> float | None:
        try:
            return sum(shares(self._draft, self._draft.products[row]).values())
        except InputError:
            return None
