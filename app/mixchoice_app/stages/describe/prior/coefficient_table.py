"""The cells of a typed prior."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QObject, QSignalBlocker, Qt, Signal

from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.model.terms import Terms
from mixchoice.study.prior import Prior
from mixchoice.study.spec import Spec
from mixchoice_app.widgets.table import ROOT, ModelIndex
from mixchoice_app.widgets.text import tooltip

TypedCell = float | str
"""A number that was taken over, with all its digits, or text as it was typed."""

TERM_COLUMNS = 2
_MEAN, _SD = "\nmean", "\nsd"
Role = Qt.ItemDataRole


class CoefficientTable(QAbstractTableModel):
    """A row for each term: its label, its name, its mean, and its sd or its row of the covariance.

    Cells are kept under the names of their terms' factors, joined by tabs, so that they stay with them when the model
    or the order of the ingredients changes.
    """

    edited = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.full_form = self.with_covariance = False
        self._cells: dict[str, dict[str, TypedCell]] = {}
        self._terms: Terms | None = None
        self._names: tuple[str, ...] = ()
        self._labels: tuple[str, ...] = ()
        self._keys: list[str] = []

    def set_spec(self, spec: Spec) -> None:
        try:
            self._terms = Terms(spec)
        except InputError:
            self._terms = None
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
        if self._terms is None:
            return
        keys = {}
        for index, text in enumerate(prior.terms):
            with suppress(InputError):
                if (name := self._terms.find(text)) in self._terms.full_names:
                    keys[index] = self._key(name)
        if not only_gaps:
            self._cells = {}
            self.with_covariance = prior.covariance is not None
            self.full_form = self._key(self._terms.full_names[self._terms.q - 1]) in keys.values()
        for index, key in keys.items():
            new: dict[str, TypedCell] = {_MEAN: prior.mean[index]}
            if prior.covariance is not None:
                new |= {other: prior.covariance[index][place] for place, other in keys.items()}
            elif prior.sd is not None:
                new |= {key: prior.sd[index] ** 2} if self.with_covariance else {_SD: prior.sd[index]}
            self._cells[key] = new | {name: cell for name, cell in self._cells.get(key, {}).items() if cell != ""}
        self._lay_out()

    def set_form(self, full_form: bool, with_covariance: bool) -> None:
        """Change the rows and columns. Sds and variances are converted, and hidden cells are kept."""
        if with_covariance != self.with_covariance:
            for key, cells in self._cells.items():
                source, target, power = (_SD, key, 2) if with_covariance else (key, _SD, 0.5)
                cell = cells.get(source, "")
                try:
                    value = _number(cell, "")
                except InputError:
                    value = None
                cells[target] = cell if value is None or value < 0 else value**power
        if full_form and self._terms is not None:
            # With the last ingredient's term fixed at 0, the two forms are the same prior.
            last = self._key(self._terms.full_names[self._terms.q - 1])
            self._cells.setdefault(last, {_MEAN: 0.0, _SD: 0.0, last: 0.0})
        self.full_form, self.with_covariance = full_form, with_covariance
        self._lay_out()

    @property
    def gaps(self) -> list[str]:
        """The labels of the terms that lack a mean, or an sd or a variance."""
        return [
            label
            for key, label in zip(self._keys, self._labels, strict=True)
            if "" in (self._cell(key, _MEAN), self._cell(key, key if self.with_covariance else _SD))
        ]

    def prior(self) -> Prior:
        """The prior in a table without gaps. An empty covariance is its mirror image, or 0. Raises `InputError`."""
        rows = list(zip(self._keys, self._labels, strict=True))
        values: dict[str, object] = {
            "terms": self._names,
            "mean": [_number(self._cell(key, _MEAN), f"The mean of {label}") for key, label in rows],
        }
        if self.with_covariance:
            values["covariance"] = [
                [_number(self._covariance(key, other), f"The covariance of {label}") or 0.0 for other in self._keys]
                for key, label in rows
            ]
        else:
            values["sd"] = [_number(self._cell(key, _SD), f"The sd of {label}") for key, label in rows]
        return Prior.from_dict(values)

    def draft(self) -> dict[str, Any]:
        cells = {key: dict(row) for key, row in self._cells.items()}
        return {"cells": cells, "full_form": self.full_form, "with_covariance": self.with_covariance}

    def restore(self, draft: Mapping[str, Any]) -> None:
        self._cells = {key: dict(row) for key, row in draft.get("cells", {}).items()}
        self.full_form, self.with_covariance = draft.get("full_form", False), draft.get("with_covariance", False)
        self._lay_out()

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._keys)

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else TERM_COLUMNS + 1 + (len(self._keys) if self.with_covariance else 1)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole and section < self.columnCount():
            return ("Effect of", "Term", "Mean", *(self._names if self.with_covariance else ["sd"]))[section]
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
            cell = self._cell(*self._place(index))
            return cell if isinstance(cell, str) else f"{cell + 0.0:.12g}".replace(".", QLocale().decimalPoint())
        return None

    def setData(self, index: ModelIndex, value: Any, role: int = Role.EditRole) -> bool:
        # Opening a cell and closing it again is no edit, and must not cost a number its last digits.
        if (text := str(value).strip()) != self.data(index):
            key, column = self._place(index)
            self._cells.setdefault(key, {})[column] = text
            # A typed covariance is mirrored. A pasted block is left as it came, so that a fault in it is reported.
            if column not in (_MEAN, _SD) and not self.signalsBlocked():
                self._cells.setdefault(column, {})[key] = text
            self._announce()
        return True

    @contextmanager
    def one_edit(self) -> Iterator[None]:
        """Announce many changed cells once, at the end."""
        before = self.draft()
        with QSignalBlocker(self):
            yield
        if self.draft() != before:
            self._announce()

    def _announce(self) -> None:
        self.dataChanged.emit(self.index(0, TERM_COLUMNS), self.index(self.rowCount() - 1, self.columnCount() - 1))
        self.edited.emit()

    def _lay_out(self) -> None:
        self.beginResetModel()
        terms = self._terms
        self._names = self._labels = ()
        if terms is not None:
            self._names = terms.full_names if self.full_form else terms.names
            self._labels = terms.full_labels if self.full_form else terms.labels
        self._keys = [self._key(name) for name in self._names]
        self.endResetModel()

    def _key(self, name: str) -> str:
        assert self._terms is not None
        term = self._terms.full[self._terms.full_names.index(name)]
        return "\t".join(sorted(each.label for each in term.regressors or (term,)))

    def _place(self, index: ModelIndex) -> tuple[str, str]:
        columns = (_MEAN, *(self._keys if self.with_covariance else [_SD]))
        return self._keys[index.row()], columns[index.column() - TERM_COLUMNS]

    def _cell(self, key: str, column: str) -> TypedCell:
        return self._cells.get(key, {}).get(column, "")

    def _covariance(self, key: str, other: str) -> TypedCell:
        cell = self._cell(key, other)
        return self._cell(other, key) if cell == "" else cell


def _number(cell: TypedCell, name: str) -> float | None:
    return typed_number(cell, name, field=("prior",)) if isinstance(cell, str) else cell
