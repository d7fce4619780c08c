"""A short list of names with a field for each, so that each keeps its identity while it is typed over."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from mixchoice.editing.form.rows import NameRow
from mixchoice_app.stages.describe.wizard.inputs import line, remove_button, text_field
from mixchoice_app.stages.describe.wizard.page import WizardPage, empty

SEMICOLONS = r"[;\t\n]"
COMMAS_TOO = r"[;\t\n]|, | or "

_Row = TypeVar("_Row", bound=NameRow)


class NameFields(QWidget):
    """Shows and changes `rows`, with an empty field after the last. Typing one of the `separators` starts a new name.

    `examples` stand in the empty fields of a list that has no names yet.
    """

    def __init__(
        self,
        page: WizardPage,
        title: str,
        rows: list[_Row],
        examples: Sequence[str],
        separators: str = SEMICOLONS,
        columns: int = 4,
        kind: type[NameRow] = NameRow,
    ) -> None:
        super().__init__()
        self._page, self._title, self._examples, self._kind = page, title, examples, kind
        self._rows: list[Any] = rows
        self._separators, self._columns = separators, columns
        self._fields: list[QLineEdit] = []
        self._removers: list[QWidget] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        for column in range(columns):
            self._grid.setColumnStretch(column, 1)
        self._show_rows()

    def set_names(self, names: Sequence[str]) -> None:
        """Start afresh with these, and go on typing in the last."""
        self._rows[:] = [self._new_row(name) for name in names]
        self._changed(len(names) - 1)

    def _new_row(self, name: str) -> NameRow:
        return self._kind(key=self._page.draft.new_key(), name=name)

    def _show_rows(self) -> None:
        empty(self._grid)
        self._fields, self._removers = [], []
        self._offer_fields()
        self.setFocusProxy(self._fields[0])

    def _offer_fields(self) -> None:
        """Add the fields that are missing. Those that are there stay, as the user may be typing in one."""
        for place in range(len(self._fields), max(len(self._rows) + 1, len(self._examples))):
            title = f"{self._title} {place + 1}" if place else self._title
            text = self._rows[place].name if place < len(self._rows) else ""
            self._fields.append(field := text_field(title, text, partial(self._type, place)))
            self._removers.append(remover := remove_button(f"Remove from {title}", partial(self._remove, place)))
            # Emptying a field removes its name too, so Tab goes from name to name.
            remover.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            policy = remover.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            remover.setSizePolicy(policy)
            cell = line(field, remover, fill=True)
            cell.setSpacing(0)
            self._grid.addLayout(cell, *divmod(place, self._columns))
            field.show()
        for place, (field, button) in enumerate(zip(self._fields, self._removers, strict=True)):
            button.setVisible(place < len(self._rows))
            field.setPlaceholderText("another" if self._rows else self._examples[place])

    def _type(self, place: int, text: str) -> None:
        while len(self._rows) <= place:
            self._rows.append(self._new_row(""))
        row = self._rows[place]
        # A name from a file may hold a separator, and stays whole.
        first, *others = [text] if re.search(self._separators, row.name) else re.split(self._separators, text)
        row.name = first
        if others:
            self._rows[place + 1 : place + 1] = [self._new_row(each.lstrip()) for each in others]
            self._changed(place + len(others))
            return
        if len(self._fields) <= len(self._rows) or self._removers[place].isHidden():
            self._offer_fields()
            self._page.order_tabs()
        self._page.edited.emit()

    def _remove(self, place: int) -> None:
        del self._rows[place]
        self._changed(place)

    def _changed(self, focus: int) -> None:
        self._show_rows()
        self._page.order_tabs()
        self._fields[focus].setFocus()
        self._fields[focus].end(False)
        self._page.edited.emit()
