"""Each ingredient's own weighing step, and the ingredient that makes up the balance."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QGridLayout, QVBoxLayout

from mixchoice.editing.form.weighing import WeighingSteps
from mixchoice.errors import FieldPath
from mixchoice_app.stages.describe.wizard.inputs import EntryField, drop_down, entry_text, line
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel

_ACROSS = 3
_NAME_WIDTH = 130


class OwnSteps(Fold):
    """It stays folded for a study in which one step serves all."""

    def __init__(self, page: WizardPage) -> None:
        super().__init__("A step for each ingredient")
        self._page, self._draft = page, page.draft
        self._fields: dict[int, EntryField] = {}
        self._choices: dict[int | str, str] = {}
        self._used = False
        self._inputs, self._notice = QVBoxLayout(), Notice()
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(20, 0, 0, 0)
        layout.addLayout(self._inputs)
        layout.addWidget(self._notice)
        self.refresh()

    def refresh(self) -> None:
        empty(self._inputs)
        rows = [row for row in self._draft.used_ingredients if not row.fixed]
        grid, self._fields = QGridLayout(), {}
        for index, row in enumerate(rows):
            name = row.name.strip()
            self._fields[row.key] = EntryField(f"Step of {name}", row.step, self._page.store(row, "step"), unit="%")
            down, across = divmod(index, _ACROSS)
            grid.addWidget(ElidedLabel(name, width=_NAME_WIDTH), down, 3 * across)
            grid.addWidget(self._fields[row.key], down, 3 * across + 1)
            grid.setColumnMinimumWidth(3 * across + 2, 16)
        grid.setColumnStretch(3 * _ACROSS, 1)
        self._choices = {"": "None"}
        self._choices.update((row.key, row.name.strip()) for row in rows)
        store = self._page.store(self._draft, "balance")
        self._balance = drop_down("Balance", self._choices, self._draft.balance, store)
        self._balance.setMinimumWidth(_NAME_WIDTH + 40)
        self._inputs.addLayout(grid)
        self._inputs.addLayout(line("The balance, which makes up to 100 % and keeps to no step, is", self._balance))

    def places(self) -> dict[FieldPath, Place]:
        found: dict[FieldPath, Place] = {("lab", "balance"): Place(self._notice, self._balance)}
        for index, row in enumerate(self._draft.used_ingredients):
            found["ingredients", index, "step"] = Place(self._notice, self._fields.get(row.key))
        return found

    def show_weighing(self, weighing: WeighingSteps) -> None:
        """Show the proposals. An empty field has the step that holds for it in grey."""
        for row in self._draft.used_ingredients:
            if row.key not in self._fields:
                continue
            field, is_balance = self._fields[row.key], row.key == weighing.balance
            if row.step is None:
                field.show_entry(weighing.own.get(row.key))
            field.setPlaceholderText("rest" if is_balance else entry_text(weighing.step, as_percent=True) or "exact")
            field.setEnabled(not is_balance)
        keys = list(self._choices)
        with QSignalBlocker(self._balance):
            self._balance.setCurrentIndex(keys.index(weighing.balance) if weighing.balance in keys else 0)
        if not self._used and (weighing.own or weighing.balance is not None):
            self._used = True
            self.set_open(True)
