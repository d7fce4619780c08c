"""What else a sheet may ask: the opt-out, a liking for each cup, and facts about the taster."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from mixchoice.editing.form.rows import FactRow
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_FACTS
from mixchoice_app.stages.describe.wizard.inputs import button, line, remove_button, text_field
from mixchoice_app.stages.describe.wizard.name_fields import COMMAS_TOO, NameFields
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice


class ExtraQuestions(Fold):
    """It stays folded for a study that asks none of them."""

    def __init__(self, page: WizardPage) -> None:
        super().__init__("Ask the tasters more")
        self._page, self._draft = page, page.draft
        self.opt_out = self._tick('Add the answer "I would buy none of these"', "opt_out")
        self.liking = self._tick("A 9-point liking for each cup, to say how good the best is", "liking")
        self._add = button("Add a fact about the taster", self._add_fact)
        self._rows, self._notice = QVBoxLayout(), Notice()
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(20, 0, 0, 0)
        layout.addWidget(self.opt_out)
        layout.addWidget(self.liking)
        layout.addLayout(self._rows)
        layout.addWidget(self._notice)
        layout.addLayout(line(self._add))
        self._show_facts()
        self.set_open(self._draft.opt_out or self._draft.liking or bool(self._draft.facts))

    def places(self) -> dict[FieldPath, Place]:
        return {("panel", "opt_out"): Place(self._notice), ("panel", "facts"): Place(self._notice)}

    def _tick(self, words: str, key: str) -> QCheckBox:
        box = QCheckBox(words)
        box.setChecked(getattr(self._draft, key))
        box.clicked.connect(self._page.store(self._draft, key))
        return box

    def _show_facts(self) -> None:
        empty(self._rows)
        store = self._page.store
        for number, row in enumerate(self._draft.facts, 1):
            name = text_field(f"Fact {number}", row.name, store(row, "name"), "Age group")
            options = NameFields(self._page, f"Fact {number}: options", row.options, ["18-34", "35-54"], COMMAS_TOO, 3)
            name.setFixedWidth(130)
            self._rows.addLayout(
                line(
                    name, options, remove_button(f"Remove fact {number}", partial(self._remove, number - 1)), fill=True
                )
            )
            self._last_name = name
        self._add.setEnabled(len(self._draft.facts) < MAX_FACTS)

    def _add_fact(self) -> None:
        self._draft.facts.append(FactRow(key=self._draft.new_key()))
        self._show_facts()
        self._page.order_tabs()
        self._last_name.setFocus()
        self._page.scroll_to(self._add)

    def _remove(self, index: int) -> None:
        del self._draft.facts[index]
        self._show_facts()
        self._page.order_tabs()
        self._page.edited.emit()
