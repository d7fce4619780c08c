"""The recipe's table: a row for each ingredient, and always an empty one to type the next name into."""

from contextlib import suppress
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont

from mixchoice.editing.form.amounts import Amounts, Range
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import follow_products
from mixchoice.editing.form.rows import IngredientRow, Typed
from mixchoice.errors import InputError
from mixchoice.limits import MAX_INGREDIENTS
from mixchoice_app.core.theme import colours
from mixchoice_app.stages.describe.wizard.inputs import entry_text
from mixchoice_app.widgets.table import ROOT, ModelIndex
from mixchoice_app.widgets.text import tooltip

Role = Qt.ItemDataRole
UNITS = {"percent": "%", "grams": "g", "flour": "per 100"}
_TICKS = ("varies", "optional", "flour")
_BOUNDS = {"least": "lower", "most": "upper"}


class Column(NamedTuple):
    """`holds` is a name of a field's last part, such as "least", or else a content's key."""

    holds: str | int
    heading: str
    about: str = ""


class RecipeModel(QAbstractTableModel):
    """`edited` follows each change to the draft. A proposed bound is in grey italics, and the `fault` is red."""

    edited = Signal()

    def __init__(self, draft: Draft, parent: QObject) -> None:
        super().__init__(parent)
        self._draft = draft
        self.columns: list[Column] = []
        self.amounts: Amounts | None = None
        self.fault: tuple[int, int] | None = None

    def reload(self) -> None:
        self.beginResetModel()
        self.columns, self.fault = self._columns(), None
        self._draft.ingredients = self._draft.used_ingredients
        self._draft.ingredients += self._new_rows(1)
        self._read()
        self.endResetModel()

    def follow_columns(self) -> None:
        """Show a new unit or content, and leave the cursor and any open editor where they are."""
        old, new = len(self.columns), self._columns()
        if new == self.columns:
            return
        if len(new) > old:
            self.beginInsertColumns(ROOT, old, len(new) - 1)
            self.columns = new
            self.endInsertColumns()
        elif len(new) < old:
            self.beginRemoveColumns(ROOT, len(new), old - 1)
            self.columns = new
            self.endRemoveColumns()
        self.columns = new
        self._read()
        self._repaint()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(new) - 1)

    def column_of(self, holds: str | int) -> int:
        return next((place for place, each in enumerate(self.columns) if each.holds == holds), 0)

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._draft.ingredients)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def insertRows(self, row: int, count: int, parent: ModelIndex = ROOT) -> bool:
        if len(new := self._new_rows(count)) < count:
            return False
        self.beginInsertRows(ROOT, self.rowCount(), self.rowCount() + count - 1)
        self._draft.ingredients += new
        self.endInsertRows()
        return True

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        is_tick = index.isValid() and self.columns[index.column()].holds in _TICKS
        return super().flags(index) | (Qt.ItemFlag.NoItemFlags if is_tick else Qt.ItemFlag.ItemIsEditable)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return super().headerData(section, orientation, role)
        column = self.columns[section]
        return {Role.DisplayRole: column.heading, Role.ToolTipRole: tooltip(column.about)}.get(Role(role))

    def data(self, index: ModelIndex, role: int = Role.DisplayRole) -> object:
        row, holds = self._draft.ingredients[index.row()], self.columns[index.column()].holds
        if role == Role.BackgroundRole and (index.row(), index.column()) == self.fault:
            return QColor(colours().error_fill)
        if holds in _TICKS:
            if role != Role.CheckStateRole or not row.name or (holds == "optional" and row.fixed):
                return None
            ticked = {"varies": not row.fixed, "optional": row.optional, "flour": row.is_flour}[str(holds)]
            return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
        if role == Role.TextAlignmentRole and holds != "name":
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role in (Role.DisplayRole, Role.EditRole):
            return self._text(row, holds)
        if role in (Role.FontRole, Role.ForegroundRole) and holds in _BOUNDS and self._proposal(row):
            font = QFont()
            font.setItalic(True)
            return font if role == Role.FontRole else QColor(colours().muted)
        return None

    def setData(self, index: ModelIndex, value: object, role: int = Role.EditRole) -> bool:
        row, holds = self._draft.ingredients[index.row()], self.columns[index.column()].holds
        if role == Role.CheckStateRole:
            self._tick(row, str(holds), Qt.CheckState(value) == Qt.CheckState.Checked)
        # An editor that was opened and left hands back the rounded text, which must not replace the exact number.
        elif holds in _TICKS or value == self.data(index):
            return True
        else:
            self._type(row, holds, str(value).strip())
        if self._draft.ingredients[-1].name:
            self.insertRows(self.rowCount(), 1)
        self._read()
        self._repaint()
        self.edited.emit()
        return True

    def _columns(self) -> list[Column]:
        draft, unit = self._draft, UNITS[self._draft.amounts_in]
        columns = [Column("name", "Ingredient"), Column("today", f"Today ({unit})")]
        if draft.amounts_in == "flour":
            columns.append(Column("flour", "Flour", "The ticked ingredients together are the 100."))
        columns += [
            Column("varies", "Varies", "Unticked, it is the same in every recipe."),
            Column("least", f"Least ({unit})"),
            Column("most", f"Most ({unit})"),
            Column("optional", "Or none", "It is either left out, or within its range."),
            Column("cost", "Price per kg"),
        ]
        columns += [Column(key, name, "Such as grams in 100 g.") for key, name in draft.content_names.items()]
        if any(draft.is_new(row.key) for row in draft.used_ingredients):
            columns.append(Column("formerly", "Tasted so far at (%)", "What the answers so far had of a new one."))
        return columns

    def _new_rows(self, count: int) -> list[IngredientRow]:
        room = MAX_INGREDIENTS - len(self._draft.ingredients)
        return [IngredientRow(key=self._draft.new_key()) for _ in range(min(count, room))]

    def _read(self) -> None:
        follow_products(self._draft)
        self.amounts = None
        with suppress(InputError):
            self.amounts = Amounts(self._draft)

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def _proposal(self, row: IngredientRow) -> Range | None:
        return self.amounts.proposal(row) if self.amounts else None

    def _entries(self, holds: str | int) -> dict[int, Typed]:
        """A column that the draft keeps by the ingredients' keys."""
        if holds == "today":
            return self._draft.today.values
        if holds == "formerly":
            return self._draft.formerly
        return next((each.values for each in self._draft.contents if each.key == holds), {})

    def _text(self, row: IngredientRow, holds: str | int) -> str:
        if holds in ("name", "cost"):
            return entry_text(getattr(row, str(holds)))
        if holds in _BOUNDS:
            bound = "lower" if row.fixed else _BOUNDS[str(holds)]
            return entry_text(getattr(self._proposal(row) or row, bound), as_percent=True)
        if holds == "today" and not self._draft.has_today:
            return ""
        return entry_text(self._entries(holds).get(row.key, ""), as_percent=isinstance(holds, str))

    def _type(self, row: IngredientRow, holds: str | int, text: str) -> None:
        if holds in ("name", "cost"):
            setattr(row, str(holds), text)
        elif holds in _BOUNDS and row.fixed and not self._draft.has_today:
            row.lower = text
        elif holds in _BOUNDS:
            # The other bound stays as it was shown.
            if proposal := self._proposal(row):
                row.lower, row.upper = (entry_text(each, as_percent=True) for each in proposal)
            elif row.fixed:
                row.fixed, row.upper = False, row.lower
            setattr(row, _BOUNDS[str(holds)], text)
        else:
            self._entries(holds)[row.key] = text

    def _tick(self, row: IngredientRow, holds: str, ticked: bool) -> None:
        if holds != "varies":
            setattr(row, holds, ticked)
            return
        row.fixed = not ticked
        if ticked or self._draft.has_today:
            row.lower = row.upper = ""
