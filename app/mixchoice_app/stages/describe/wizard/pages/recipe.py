"""Today's recipe as one table: typed, pasted, or read from the developer's own sheet."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSignalBlocker

from mixchoice.editing.form.amounts import TOTAL
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.recipe_table import (
    NO_HEADINGS,
    costing_in,
    pasted_costing,
    scale_today,
    set_unit,
    take_costing,
)
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import ContentColumn
from mixchoice.errors import FieldPath, InputError
from mixchoice.files import read_bytes
from mixchoice.progress import Cancelled, Progress
from mixchoice.tables.reading.reader import parse_sheets
from mixchoice.tables.shapes.costing import AmountsIn, Costing
from mixchoice.text import counted
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.stages.describe.wizard.inputs import button, drop_down, line, text_field
from mixchoice_app.stages.describe.wizard.name_fields import NameFields
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.recipe_model import UNITS, RecipeModel
from mixchoice_app.stages.describe.wizard.pages.recipe_view import RecipeView
from mixchoice_app.widgets.file_dialogs import ask_open_path
from mixchoice_app.widgets.importing.dialog import TABLE_FILTERS
from mixchoice_app.widgets.notice import Action, Notice
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.text import Hint, PlainLabel

_AMOUNTS_IN = {"percent": "per cent", "grams": "grams", "flour": "parts per 100 flour"}
_PROPOSED = "Ranges in grey are proposed."
_SURELY_GRAMS = 1.5


class RecipePage(WizardPage):
    key = "ingredients"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.recipe = RecipeModel(draft, self)
        self.recipe.edited.connect(self.edited)
        self.table = RecipeView(self.recipe)
        self.table.pasted.connect(self._paste)
        self.edited.connect(self._follow_edit)
        self.news, self._fault, self._status = Notice(), Notice(), Hint()
        title = text_field("Title of the study", draft.title, self.store(draft, "title"), "optional")
        title.setMaxLength(1000)
        self._unit = drop_down("Amounts in", _AMOUNTS_IN, draft.amounts_in, self._set_unit)
        self._unit.setMinimumContentsLength(13)
        self._currency = text_field("Currency", draft.currency, self.store(draft, "currency"), "€")
        self._currency.setMaxLength(8)
        self._currency.setFixedWidth(56)
        self._contents = line(fill=True)
        sheet = button("Open a sheet…", self._open)
        remove = button("Remove the row", self._remove, link=True)
        rules = button("Add a rule, such as either … or", lambda: self.part_wanted.emit("bounds"), link=True)

        self.column.setSpacing(6)
        self.column.addLayout(
            line(sheet, "Amounts in", self._unit, "Currency", self._currency, "Title", title, fill=True)
        )
        self.column.addWidget(self.news)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self._fault)
        self.column.addLayout(foot := line(self._status, remove, rules, fill=True))
        foot.setStretch(0, 1)
        self.column.addLayout(self._contents)

    def refresh(self) -> None:
        self.recipe.reload()
        self.table.setCurrentIndex(self.recipe.index(0, 0))
        with QSignalBlocker(self._unit), QSignalBlocker(self._currency):
            self._unit.setCurrentText(_AMOUNTS_IN[self.draft.amounts_in])
            self._currency.setText(self.draft.currency)
        empty(self._contents)
        self._contents.addWidget(PlainLabel("Contents to limit"))
        names = NameFields(self, "Content", self.draft.contents, ["such as Fat"], columns=4, kind=ContentColumn)
        self._contents.addWidget(names, 1)
        self._show_status()
        self.order_tabs()

    def focus_first(self) -> None:
        self.table.setFocus()

    def places(self) -> dict[FieldPath, Place]:
        return {("ingredients",): Place(self._fault, self.table)}

    def show_review(self, review: Review, insist: bool = False, way_out: Action | None = None) -> None:
        super().show_review(review, insist, way_out)
        is_shown = review.error is not None and self._fault.level == "error"
        self.recipe.fault = cell = self._cell(review.error.field) if review.error and is_shown else None
        # Not dataChanged, which would empty a cell that is being typed in.
        self.table.viewport().update()
        if cell is not None and insist:
            self.table.setCurrentIndex(self.recipe.index(*cell))

    def cure(self, error: InputError) -> Action | None:
        amounts = self.recipe.amounts
        if error.field != TOTAL or self.draft.amounts_in != "percent" or not amounts or not amounts.total:
            return None
        if amounts.total > _SURELY_GRAMS:
            return "They are grams", lambda: self._unit.setCurrentText(_AMOUNTS_IN["grams"])
        return ("Scale to 100 %", self._scale) if abs(amounts.total - 1) > 1e-6 else None

    def take_file(self, path: Path) -> None:
        def read(progress: Progress) -> Costing | None:
            return costing_in(parse_sheets(read_bytes(path), progress=progress))

        try:
            if (costing := run_with_dialog(self, "Reading the sheet…", read)) is None:
                raise InputError(NO_HEADINGS)
            self._take(costing)
        except InputError as error:
            self.news.error(str(error))
        except Cancelled:
            return

    def set_names(self, names: Sequence[str]) -> None:
        self._take(Costing(names=list(names)))

    def _open(self) -> None:
        if (path := ask_open_path(self, "Open the recipe's sheet", TABLE_FILTERS)) is not None:
            self.take_file(path)

    def _paste(self, cells: list[list[str]]) -> None:
        """Cells with headings go where those say, and any others where the cursor is."""
        try:
            if (costing := pasted_costing(cells)) is not None:
                self._take(costing)
            else:
                self.table.write(cells)
                self.news.clear()
        except InputError as error:
            self.news.error(str(error))

    def _take(self, costing: Costing) -> None:
        told = take_costing(self.draft, costing)
        self._show_change()
        self.news.info(" ".join(told))
        self.table.setFocus()

    def _set_unit(self, unit: AmountsIn) -> None:
        set_unit(self.draft, unit)
        self.edited.emit()

    def _scale(self) -> None:
        scale_today(self.draft)
        self._show_change()

    def _remove(self) -> None:
        index, rules = self.table.currentIndex().row(), self.draft.rules
        if index < 0 or (row := self.draft.ingredients[index]) not in self.draft.used_ingredients:
            return

        def put_back() -> None:
            self.draft.ingredients.insert(index, row)
            self.draft.rules = rules
            self.news.clear()
            self._show_change()

        self.draft.remove_ingredient(row.key)
        self._show_change()
        self.table.setCurrentIndex(self.recipe.index(index, 0))
        lost = len(rules) - len(self.draft.rules)
        with_rules = f", with {counted(lost, 'rule')} that needed it" if lost else ""
        self.news.info(f"{row.name} was removed{with_rules}.", ("Put it back", put_back))

    def _show_change(self) -> None:
        self.refresh()
        self.edited.emit()

    def _follow_edit(self) -> None:
        self.recipe.follow_columns()
        self._show_status()

    def _show_status(self) -> None:
        rows, amounts = self.draft.used_ingredients, self.recipe.amounts
        words = [f"{sum(not row.fixed for row in rows)} of {len(rows)} vary."] if rows else []
        if amounts is not None and amounts.today:
            unit = UNITS[self.draft.amounts_in] if self.draft.amounts_in != "flour" else "parts"
            words.insert(0, f"Today's total is {local_number(100 * amounts.total, 4)} {unit}.")
            words += [_PROPOSED] if any(map(amounts.proposal, rows)) else []
        self._status.setText(" ".join(words))

    def _cell(self, field: FieldPath) -> tuple[int, int] | None:
        """The row and the column of a field."""
        rows = self.draft.used_ingredients
        if len(field) < 3 or not isinstance(place := field[1], int) or place >= len(rows):
            return None
        holds = field[3] if field[2] == "contents" and len(field) > 3 else field[2]
        return self.draft.ingredients.index(rows[place]), self.recipe.column_of(holds)
