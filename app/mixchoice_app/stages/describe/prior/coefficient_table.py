"""The cells of a typed prior."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Literal

from PySide6.QtCore import QAbstractTableModel, QLocale, QObject, Qt, Signal

from mixchoice.editing.form.printed_numbers import Quantity
from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.model.terms import Terms
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec
from mixchoice_app.widgets.table import ROOT, ModelIndex
from mixchoice_app.widgets.text import tooltip

TypedCell = float | str
"""A number that was taken over, with all its digits, or text as it was typed."""

SpreadForm = Literal["sd", "variance", "covariance"]

TERM_COLUMNS = 2
_MEAN, _SD = "\nmean", "\nsd"
Role = Qt.ItemDataRole


class CoefficientTable(QAbstractTableModel):
    """A row for each term: its label, its name, its mean, and its sd, its variance or its row of the covariance.

    Cells are kept under the names of their terms' factors, joined by tabs, so that they stay with them when the model
    or the order of the ingredients changes.
    """

    edited = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.full_form = False
        self.spread: SpreadForm = "sd"
        self._cells: dict[str, dict[str, TypedCell]] = {}
        self.terms: Terms | None = None
        self._names: tuple[str, ...] = ()
        self._labels: tuple[str, ...] = ()
        self._keys: list[str] = []

    def set_spec(self, spec: Spec) -> None:
        try:
            self.terms = Terms(spec)
        except InputError:
            self.terms = None
        self._lay_out()

    def rename(self, names: Mapping[str, str]) -> None:
        """Keep the cells with their factors, whose labels have changed (old → new)."""

        def renamed(key: str) -> str:
            return "\t".join(sorted(names.get(label, label) for label in key.split("\t")))

        self._cells = {
            renamed(row): {renamed(column): cell for column, cell in cells.items()}
            for row, cells in self._cells.items()
        }

    def take(self, prior: Prior, only_gaps: bool = False) -> None:
        """Show a prior's numbers. Its terms that the model lacks are left out. With `only_gaps`, it must have sds."""
        if self.terms is None:
            return
        keys = {}
        for index, text in enumerate(prior.terms):
            with suppress(InputError):
                if (name := self.terms.find(text)) in self.terms.full_names:
                    keys[index] = self._key(name)
        if not only_gaps:
            self._cells = {}
            self.spread = "sd" if prior.covariance is None else "covariance"
            self.full_form = self._key(self._last) in keys.values()
        for index, key in keys.items():
            new: dict[str, TypedCell] = {_MEAN: prior.mean[index]}
            if prior.covariance is not None:
                new |= {other: prior.covariance[index][place] for place, other in keys.items()}
            elif prior.sd is not None:
                new |= {_SD: prior.sd[index]} if self.spread == "sd" else {key: prior.sd[index] ** 2}
            self._cells[key] = new | {name: cell for name, cell in self._cells.get(key, {}).items() if cell != ""}
        self._lay_out()

    def set_form(self, full_form: bool, spread: SpreadForm) -> None:
        """Change the rows and columns. Sds and variances are converted, and hidden cells are kept."""
        if (spread == "sd") != (self.spread == "sd"):
            for key, cells in self._cells.items():
                source, target, power = (_SD, key, 2) if self.spread == "sd" else (key, _SD, 0.5)
                cell = cells.get(source, "")
                try:
                    value = _number(cell, "")
                except InputError:
                    value = None
                cells[target] = cell if value is None or value < 0 else value**power
        if full_form and self.terms is not None:
            # With the last ingredient's term fixed at 0, the two forms are the same prior.
            last = self._key(self._last)
            self._cells.setdefault(last, {_MEAN: 0.0, _SD: 0.0, last: 0.0})
        self.full_form, self.spread = full_form, spread
        self._lay_out()

    def put(self, quantity: Quantity, cells: Mapping[str, TypedCell]) -> None:
        """Take a column by its terms' names. One that is left out has a mean of 0, and keeps its sd.

        The last ingredient is left out when the others are measured against it, and then it has no sd either.
        """
        self._make_room(list(cells), self.spread if quantity == "mean" else quantity)
        for name, key in zip(self._names, self._keys, strict=True):
            column = _MEAN if quantity == "mean" else self._spread_column(key)
            if name in cells or quantity == "mean" or name == self._last:
                self._cells.setdefault(key, {})[column] = cells.get(name, 0.0)

    def put_covariance(self, names: Sequence[str], rows: Sequence[Sequence[TypedCell]]) -> None:
        """A term that is left out is independent of the others, and its variance is as in `put`."""
        self._make_room(names, "covariance")
        for name, key in zip(self._names, self._keys, strict=True):
            cells = self._cells.setdefault(key, {})
            variance = 0.0 if name == self._last else self._cell(key, key)
            cells |= dict.fromkeys(self._keys, 0.0) | {key: variance}
            if name in names:
                cells |= dict(zip(map(self._key, names), rows[names.index(name)], strict=True))

    def set_cell(self, row: int, column: int, cell: TypedCell) -> None:
        key, other = self._place(row, column)
        self._cells.setdefault(key, {})[other] = cell

    def column_cells(self, column: int) -> list[TypedCell]:
        return [self._cell(*self._place(row, column)) for row in range(self.rowCount())]

    @property
    def kappa(self) -> float | None:
        """The variance of every term, if they all have the same and are independent."""
        if self.spread == "covariance" or self.gaps:
            return None
        try:
            sds = set(self.prior().sd or ())
        except InputError:
            return None
        return sds.pop() ** 2 if len(sds) == 1 else None

    def set_kappa(self, kappa: float) -> None:
        with self.one_edit():
            self.put("variance", dict.fromkeys(self._names, kappa))

    @property
    def gaps(self) -> list[str]:
        """The labels of the terms that lack a mean, or an sd or a variance."""
        return [
            label
            for key, label in zip(self._keys, self._labels, strict=True)
            if "" in (self._cell(key, _MEAN), self._cell(key, self._spread_column(key)))
        ]

    def prior(self) -> Prior:
        """The prior in a table without gaps. An empty covariance is its mirror image, or 0. Raises `InputError`."""
        rows = list(zip(self._keys, self._labels, strict=True))
        values: dict[str, object] = {
            "terms": self._names,
            "mean": [_number(self._cell(key, _MEAN), f"The mean of {label}") for key, label in rows],
        }
        if self.spread == "covariance":
            values["covariance"] = [
                [_number(self._covariance(key, other), f"The covariance of {label}") or 0.0 for other in self._keys]
                for key, label in rows
            ]
        elif self.spread == "variance":
            values["sd"] = [_root(self._cell(key, key), f"The variance of {label}") for key, label in rows]
        else:
            values["sd"] = [_number(self._cell(key, _SD), f"The sd of {label}") for key, label in rows]
        return Prior.from_dict(values)

    def draft(self) -> dict[str, Any]:
        cells = {key: dict(row) for key, row in self._cells.items()}
        return {"cells": cells, "full_form": self.full_form, "spread": self.spread}

    def restore(self, draft: Mapping[str, Any]) -> None:
        self._cells = {key: dict(row) for key, row in draft.get("cells", {}).items()}
        self.full_form = draft.get("full_form", False)
        # Release 1.1.0 left drafts with the older key.
        self.spread = "covariance" if draft.get("with_covariance") else draft.get("spread", "sd")
        self._lay_out()

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._keys)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else TERM_COLUMNS + 1 + len(self._spread_headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole and section < self.columnCount():
            return ("Effect of", "Term", "Mean", *self._spread_headings)[section]
        return super().headerData(section, orientation, role)

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() >= TERM_COLUMNS else flags

    def data(self, index: ModelIndex, role: int = Role.DisplayRole) -> object:
        if index.column() < TERM_COLUMNS:
            text = (self._labels, self._names)[index.column()][index.row()]
            return text if role == Role.DisplayRole else tooltip(text) if role == Role.ToolTipRole else None
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role in (Role.DisplayRole, Role.EditRole):
            cell = self._cell(*self._place(index.row(), index.column()))
            return cell if isinstance(cell, str) else f"{cell + 0.0:.12g}".replace(".", QLocale().decimalPoint())
        return None

    def setData(self, index: ModelIndex, value: Any, role: int = Role.EditRole) -> bool:
        # Opening a cell and closing it again is no edit, and must not cost a number its last digits.
        if (text := str(value).strip()) != self.data(index):
            key, column = self._place(index.row(), index.column())
            self._cells.setdefault(key, {})[column] = text
            # A typed covariance is mirrored. A pasted block is left as it came, so that a fault in it is reported.
            if column not in (_MEAN, _SD):
                self._cells.setdefault(column, {})[key] = text
            self._announce()
        return True

    @contextmanager
    def one_edit(self) -> Iterator[None]:
        """Announce the cells that were set or put, once, at the end."""
        before = self.draft()
        yield
        if self.draft() != before:
            self._announce()

    def _announce(self) -> None:
        self.dataChanged.emit(self.index(0, TERM_COLUMNS), self.index(self.rowCount() - 1, self.columnCount() - 1))
        self.edited.emit()

    def _lay_out(self) -> None:
        self.beginResetModel()
        terms = self.terms
        self._names = self._labels = ()
        if terms is not None:
            self._names = terms.full_names if self.full_form else terms.names
            self._labels = terms.full_labels if self.full_form else terms.labels
        self._keys = [self._key(name) for name in self._names]
        self.endResetModel()

    def _key(self, name: str) -> str:
        assert self.terms is not None
        term = self.terms.full[self.terms.full_names.index(name)]
        return "\t".join(sorted(each.label for each in term.regressors or (term,)))

    def _make_room(self, names: Sequence[str], spread: SpreadForm) -> None:
        form = self.full_form or self._last in names, spread
        if form != (self.full_form, self.spread):
            self.set_form(*form)

    @property
    def _last(self) -> str:
        """The name of the last ingredient's linear term."""
        assert self.terms is not None
        return self.terms.full_names[self.terms.q - 1]

    @property
    def _spread_headings(self) -> tuple[str, ...]:
        return {"sd": ("sd",), "variance": ("Variance",), "covariance": self._names}[self.spread]

    def _spread_column(self, key: str) -> str:
        return _SD if self.spread == "sd" else key

    def _place(self, row: int, column: int) -> tuple[str, str]:
        key = self._keys[row]
        if column == TERM_COLUMNS:
            return key, _MEAN
        if self.spread == "covariance":
            return key, self._keys[column - TERM_COLUMNS - 1]
        return key, self._spread_column(key)

    def _cell(self, key: str, column: str) -> TypedCell:
        return self._cells.get(key, {}).get(column, "")

    def _covariance(self, key: str, other: str) -> TypedCell:
        cell = self._cell(key, other)
        return self._cell(other, key) if cell == "" else cell


def _number(cell: TypedCell, name: str) -> float | None:
    return typed_number(cell, name, field=("prior",)) if isinstance(cell, str) else cell


def _root(cell: TypedCell, name: str) -> float:
    variance = _number(cell, name) or 0.0
    if variance < 0:
        raise InputError(f"{name} is negative. Give 0 or more.", ("prior",))
    return float(variance**0.5)
