"""The title, and the ingredients' names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.pasted import pasted_ingredients
from mixchoice.editing.form.rows import IngredientRow
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_INGREDIENTS
from mixchoice.text import counted, listing
from mixchoice_app.stages.describe.wizard.inputs import EntryField, heading, line, remove_button, text_field
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.contents import ContentsFold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint, PlainLabel

_EXAMPLES = ("such as Mango juice", "such as Lemon juice", "such as Syrup")
_WIDTH = 340


class _Line(NamedTuple):
    row: IngredientRow
    name: QLineEdit
    notice: Notice


class IngredientsPage(WizardPage):
    """There is always an empty row to type the next name into, up to the limit."""

    key = "ingredients"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._lines: list[_Line] = []
        self._title = text_field("Title of the study", draft.title, self.store(draft, "title"), "optional")
        self._title.setMaxLength(1000)
        self._title.setFixedWidth(_WIDTH)
        self._title.installEventFilter(self)
        self._rows = QVBoxLayout()
        self._rows.setSpacing(5)
        self.news = Notice()
        self._indent = self.fontMetrics().horizontalAdvance("Title  ")
        self.column.addLayout(line(self._label("Title"), self._title))
        self.column.addLayout(line(heading("Ingredients")))
        self.column.addWidget(
            Hint(f"From 2 to {MAX_INGREDIENTS}. Press Enter after each, or paste a list from a spreadsheet.")
        )
        self.column.addWidget(self.news)
        self.column.addLayout(self._rows)
        self.priced = QCheckBox("Give prices, to weigh liking against cost")
        self.priced.setChecked(
            draft.base is not None and (draft.has_answers or any(row.cost != "" for row in draft.ingredients))
        )
        self.priced.clicked.connect(self.refresh)
        self._currency = text_field("Currency", draft.currency, self.store(draft, "currency"), "currency, such as €")
        self._currency.setMaxLength(8)
        self._currency.setFixedWidth(150)
        self.column.addLayout(line(self.priced, self._currency))
        self.contents = ContentsFold(self)
        self.column.addWidget(self.contents)
        self.column.addStretch()

    def set_names(self, names: Sequence[str], start: int = 0) -> None:
        """Put names into the rows from `start` on."""
        rows = self.draft.ingredients
        fitting, surplus = names[: MAX_INGREDIENTS - start], names[MAX_INGREDIENTS - start :]
        rows += [IngredientRow(key=self.draft.new_key()) for _ in range(start + len(fitting) - len(rows))]
        for row, name in zip(rows[start:], fitting, strict=False):
            row.name = name
        self.refresh()
        if surplus:
            left_out = listing(surplus) if len(surplus) < 5 else counted(len(surplus), "name")
            self.news.warning(f"A study can have {MAX_INGREDIENTS} ingredients, so there was no room for {left_out}.")
        self.focus_first()
        self.edited.emit()

    def refresh(self) -> None:
        empty(self._rows)
        self.news.clear()
        self._currency.setVisible(self.priced.isChecked())
        self._lines = []
        for row in self.draft.ingredients:
            self._add_line(row)
        self._keep_an_empty_row()
        self.contents.refresh()

    def focus_first(self) -> None:
        next((each for each in self._lines if not each.row.name), self._lines[0]).name.setFocus()

    def places(self) -> dict[FieldPath, Place]:
        used = [row.key for row in self.draft.used_ingredients]
        lines = sorted(self._lines, key=lambda each: each.row.key not in used)
        places: dict[FieldPath, Place] = {}
        for index, each in enumerate(lines):
            places["ingredients", index] = Place(each.notice, each.name)
            places["ingredients", index, "contents"] = Place(self.contents.notice)
        return places

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter and the arrows walk down the list. Enter in the last or an empty row is left to the dialog."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        fields = [self._title, *(each.name for each in self._lines)]
        if not isinstance(watched, QLineEdit) or watched not in fields:
            return False
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and bool(watched.text() or watched is self._title)
        move = 1 if enter or event.key() == Qt.Key.Key_Down else -1 if event.key() == Qt.Key.Key_Up else 0
        if not move or not 0 <= (target := fields.index(watched) + move) < len(fields):
            return False
        fields[target].setFocus(Qt.FocusReason.TabFocusReason)
        self.scroll_to(fields[target])
        return True

    def _label(self, text: str) -> PlainLabel:
        label = PlainLabel(text)
        label.setFixedWidth(self._indent)
        return label

    def _add_line(self, row: IngredientRow) -> None:
        index = len(self._lines)
        example = _EXAMPLES[index] if index < len(_EXAMPLES) and not self.draft.used_ingredients else "another?"
        name = text_field(f"Ingredient {index + 1}", row.name, lambda text: self._rename(index, text), example)
        name.setFixedWidth(_WIDTH)
        name.installEventFilter(self)
        extras: list[QWidget | str] = []
        if self.priced.isChecked():
            extras += [
                "Price",
                EntryField(f"Price of ingredient {index + 1}", row.cost, self.store(row, "cost"), empty="per kg"),
            ]
        if self.draft.is_new(row.key):
            entry, store = self.draft.formerly.get(row.key, ""), self.store(self.draft.formerly, row.key)
            extras += [
                "Tasted so far at",
                EntryField(
                    f"Ingredient {index + 1} in the answers so far", entry, store, unit="%", empty="0", digits=4
                ),
            ]
        remove = remove_button(f"Remove ingredient {index + 1}", lambda: self._remove(row))
        notice = Notice()
        fields = line(self._label(str(index + 1)), name, remove, *extras)
        fields.setSpacing(self.column.spacing())
        self._rows.addLayout(fields)
        self._rows.addWidget(notice)
        self._lines.append(_Line(row, name, notice))

    def _keep_an_empty_row(self) -> None:
        rows = self.draft.ingredients
        while len(rows) < 2 or (rows[-1].name and len(rows) < MAX_INGREDIENTS):
            rows.append(IngredientRow(key=self.draft.new_key()))
            self._add_line(rows[-1])
            self.order_tabs()

    def _rename(self, index: int, text: str) -> None:
        if re.search(r"[\t\r\n]", text):
            with QSignalBlocker(self._lines[index].name):
                self._paste(index, text)
        else:
            self.draft.ingredients[index].name = text
            self._keep_an_empty_row()
            self.edited.emit()

    def _paste(self, start: int, text: str) -> None:
        pasted = pasted_ingredients(text)
        self.set_names(pasted.names, start)
        for row, (lower, upper) in zip(self.draft.ingredients[start:], pasted.bounds, strict=False):
            row.lower, row.upper, row.fixed = lower, upper, False
        if self.news.text():
            return
        if pasted.bounds:
            self.news.info("The two numbers beside each name were taken as its least and most, under Bounds and rules.")
        elif pasted.surplus:
            self.news.info("Only the names were taken. To paste bounds too, copy three columns: name, least and most.")

    def _remove(self, row: IngredientRow) -> None:
        index, rules = self.draft.ingredients.index(row), self.draft.rules
        self.draft.remove_ingredient(row.key)
        self.refresh()
        self._lines[min(index, len(self._lines) - 1)].name.setFocus()

        def put_back() -> None:
            self.draft.ingredients = [each for each in self.draft.ingredients if each in self.draft.used_ingredients]
            self.draft.ingredients.insert(index, row)
            self.draft.rules = rules
            self.refresh()
            self.edited.emit()

        if row.name.strip():
            lost = len(rules) - len(self.draft.rules)
            with_rules = f", with {counted(lost, 'rule')} that needed it" if lost else ""
            self.news.info(f"{row.name} was removed{with_rules}.", ("Put it back", put_back))
        self.edited.emit()
