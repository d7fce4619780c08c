"""What else a sheet may ask: the opt-out, a liking for each cup, attributes, and facts about the taster."""

from collections.abc import Callable
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtWidgets import QCheckBox, QLayout, QLineEdit, QVBoxLayout, QWidget

from mixchoice.editing.form.rows import AttributeRow, FactRow
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_FACTS
from mixchoice.study.panel import MAX_ATTRIBUTES
from mixchoice_app.stages.describe.wizard.inputs import button, line, remove_button, text_field
from mixchoice_app.stages.describe.wizard.name_fields import COMMAS_TOO, NameFields
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice

_ADD_ATTRIBUTE = "Ask what has too little or too much"
_ADD_FACT = "Add a fact about the taster"

_Row = TypeVar("_Row", AttributeRow, FactRow)


class _Fields(NamedTuple):
    """The `lines` of one row, and among them the field for its `name`."""

    name: QLineEdit
    lines: list[QLayout]


class ExtraQuestions(Fold):
    """It stays folded for a study that asks none of them."""

    def __init__(self, page: WizardPage) -> None:
        super().__init__("Ask the tasters more")
        self._page, draft = page, page.draft
        self.opt_out = _tick(page, 'Add the answer "I would buy none of these"', "opt_out")
        self.liking = _tick(page, "A 9-point liking for each cup, to say how good the best is", "liking")
        self.attributes = _Rows(
            page, "Attribute", draft.attributes, AttributeRow, MAX_ATTRIBUTES, self._attribute, _ADD_ATTRIBUTE
        )
        self.facts = _Rows(page, "Fact", draft.facts, FactRow, MAX_FACTS, self._fact, _ADD_FACT)
        self._notice = Notice()
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(20, 0, 0, 0)
        for widget in (self.opt_out, self._notice, self.liking, self.attributes, self.facts):
            layout.addWidget(widget)
        self.set_open(bool(draft.opt_out or draft.liking or draft.attributes or draft.facts))

    def places(self) -> dict[FieldPath, Place]:
        notices = {"opt_out": self._notice, "attributes": self.attributes.notice, "facts": self.facts.notice}
        return {("panel", key): Place(notice) for key, notice in notices.items()}

    def _attribute(self, title: str, row: AttributeRow, remove: QWidget) -> _Fields:
        store = self._page.store
        low = text_field(f"{title}: words for too little", row.low, store(row, "low"), "too little")
        high = text_field(f"{title}: words for too much", row.high, store(row, "high"), "too much")
        name = text_field(title, row.name, store(row, "name"), "Saltiness")
        return _Fields(name, [line(name, low, high, remove, fill=True)])

    def _fact(self, title: str, row: FactRow, remove: QWidget) -> _Fields:
        options = NameFields(self._page, f"{title}: options", row.options, ["18-34", "35-54"], COMMAS_TOO, 3)
        name = text_field(title, row.name, self._page.store(row, "name"), "Age group")
        return _Fields(name, [line(name, remove, fill=True), line(options, fill=True)])


class _Rows(QWidget, Generic[_Row]):
    """Up to `most` of the draft's `rows`. `fields` lays one out, given its title and its remove button."""

    def __init__(
        self,
        page: WizardPage,
        noun: str,
        rows: list[_Row],
        kind: type[_Row],
        most: int,
        fields: Callable[[str, _Row, QWidget], _Fields],
        adding: str,
    ) -> None:
        super().__init__()
        self._page, self._noun, self._most = page, noun, most
        self._rows: list[_Row] = rows
        self._kind: type[_Row] = kind
        self._fields: Callable[[str, _Row, QWidget], _Fields] = fields
        self.add_button, self.notice, self._lines = button(adding, self._add), Notice(), QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self._lines)
        layout.addWidget(self.notice)
        layout.addLayout(line(self.add_button))
        self._show()

    def _show(self) -> None:
        empty(self._lines)
        for index, row in enumerate(self._rows):
            title = f"{self._noun} {index + 1}"
            remove = remove_button(f"Remove {title.lower()}", partial(self._remove, index))
            self._last_name, lines = self._fields(title, row, remove)
            for each in lines:
                self._lines.addLayout(each)
        self.add_button.setEnabled(len(self._rows) < self._most)

    def _add(self) -> None:
        self._rows.append(self._kind(key=self._page.draft.new_key()))
        self._show()
        self._page.order_tabs()
        self._last_name.setFocus()
        self._page.scroll_to(self.add_button)

    def _remove(self, index: int) -> None:
        del self._rows[index]
        self._show()
        self._page.order_tabs()
        self._page.edited.emit()


def _tick(page: WizardPage, words: str, key: str) -> QCheckBox:
    box = QCheckBox(words)
    box.setChecked(getattr(page.draft, key))
    box.clicked.connect(page.store(page.draft, key))
    return box
