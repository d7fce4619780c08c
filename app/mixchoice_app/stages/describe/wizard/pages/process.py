"""The process variables: their ranges, and the settings that the equipment has."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import categories
from mixchoice.editing.form.following import follow_products, follow_setting_rules
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import Rule, RuleKind, VariableRow
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_NAME_LENGTH, MAX_PROCESS_VARIABLES
from mixchoice_app.core.theme import styled
from mixchoice_app.stages.describe.wizard.inputs import (
    EntryField,
    button,
    drop_down,
    entry_text,
    line,
    remove_button,
    text_field,
)
from mixchoice_app.stages.describe.wizard.name_fields import COMMAS_TOO, NameFields
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.rules import RuleList
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint, PlainLabel, tooltip

_SPACINGS = {"step": "In steps of", "levels": "Only these", "any": "Any value", "names": "Categories"}
_OFFERS = {
    "Only with": Rule(kind="only_with"),
    "Never with": Rule(kind="forbidden"),
    "A limit on settings together": Rule(kind="settings"),
}
_UNIT_CHANGES = {False: "Convert them to the new unit", True: "Only the label was wrong: keep the numbers"}


def _todays_setting(page: WizardPage, row: VariableRow, title: str) -> EntryField:
    def store(text: str) -> None:
        page.store(page.draft.today.values, row.key)(text)

    return EntryField(f"{title}: today", page.draft.today.values.get(row.key, ""), store, digits=8)


class _Card(QFrame):
    def __init__(self, page: "ProcessPage", index: int) -> None:
        super().__init__()
        styled(self, "card")
        self.row = row = page.draft.variables[index]
        title, store = f"Variable {index + 1}", page.store
        self.name = text_field(f"{title}: name", row.name, store(row, "name"), "such as Temperature")
        unit = text_field(f"{title}: unit", row.unit, store(row, "unit"))
        unit.setMaxLength(MAX_NAME_LENGTH)
        unit.setFixedWidth(70)
        low = EntryField(f"{title}: lowest", row.low, store(row, "low"))
        high = EntryField(f"{title}: highest", row.high, store(row, "high"))
        spacing = drop_down(f"{title}: kind of settings", _SPACINGS, row.spacing, store(row, "spacing"))
        self.step = EntryField(f"{title}: step", row.step, store(row, "step"), empty="auto")
        listed = self._listed()
        self._levels = text_field(f"{title}: levels", listed, store(row, "levels"), "160; 180; 200")
        most = EntryField(
            f"{title}: most different settings", row.max_levels, store(row, "max_levels"), empty="no limit", digits=8
        )
        most.setToolTip(tooltip("How many different settings the design may use. The search picks the best ones."))
        notice = Notice()
        # Today's setting takes the place of a cap that is not in use.
        today = _todays_setting(page, row, title) if page.draft.has_today else most

        grid = QGridLayout(self)
        grid.setContentsMargins(10, 6, 6, 8)
        grid.setVerticalSpacing(3)
        headings = {0: "Name", 1: "Unit", 2: "Lowest", 3: "Highest", 4: "Settings", 6: "Cap on settings"}
        headings |= {6: "Today"} if page.draft.has_today else {}
        for column, words in headings.items():
            grid.addWidget(Hint(words), 0, column)
        remove = remove_button(f"Remove variable {index + 1}", lambda: page.remove_variable(index))
        columns: list[QWidget] = [self.name, unit, low, high, spacing, self.step]
        for column, widget in (*enumerate(columns), (5, self._levels)):
            grid.addWidget(
                widget, 1, column, Qt.AlignmentFlag.AlignLeft if widget is self.step else Qt.AlignmentFlag(0)
            )
        self._names = NameFields(page, f"{title}: names", row.categories, ["Sugar", "Stevia", "Honey"], COMMAS_TOO)
        self._range, self._unit, self._today = (low, high), unit, today
        self._draft, self._unit_words = page.draft, PlainLabel()
        self._unit_change = drop_down(f"{title}: the new unit", _UNIT_CHANGES, row.relabelled, store(row, "relabelled"))
        self._unit_change.setMinimumContentsLength(34)
        so_far = EntryField(
            f"{title} in the answers so far",
            page.draft.formerly.get(row.key, ""),
            store(page.draft.formerly, row.key),
            digits=12,
        )
        # Tab follows the order of adding, and the categories come straight after the choice that shows them.
        grid.addWidget(self._names, 2, 0, 1, 7)
        grid.addWidget(today, 1, 6)
        if page.draft.has_today and row.max_levels != "":
            grid.addLayout(line("Cap on settings", most), 6, 0, 1, 8)
        grid.addWidget(remove, 1, 7)
        grid.addLayout(line(self._unit_words, self._unit_change), 3, 0, 1, 8)
        if page.draft.is_new(row.key):
            grid.addLayout(line("What was it in the tastings so far?", so_far), 4, 0, 1, 8)
        grid.addWidget(notice, 5, 0, 1, 8)
        page.edited.connect(self._follow_today)
        unit.textChanged.connect(self._follow_unit)
        self._unit_change.currentIndexChanged.connect(self._follow_unit)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(5, 120)
        self._levels.setFixedWidth(120)
        spacing.currentIndexChanged.connect(self._show_spacing)
        self._spacing = spacing
        low.textChanged.connect(self._take_names)
        self._show_spacing()

        fields = {
            "name": self.name,
            "unit": unit,
            "low": low,
            "high": high,
            "step": self.step,
            "levels": self._levels,
            "categories": self._names,
            "max_levels": most if today is most or row.max_levels != "" else None,
        }
        self.places: dict[FieldPath, Place] = {(): Place(notice)}
        self.places |= {(key,): Place(notice, field) for key, field in fields.items()}

    def _listed(self) -> str:
        levels = self.row.levels
        return levels if isinstance(levels, str) else "; ".join(map(entry_text, levels))

    def _take_names(self) -> None:
        """A list of names that is begun where a number was expected goes on in the field for names."""
        if self.row.spacing != "names" and self.row.high == "" and (names := categories(self.row)) is not None:
            self._spacing.setCurrentText(_SPACINGS["names"])
            self._names.set_names(names)
            self._range[0].clear()

    def _follow_today(self) -> None:
        """Show today's setting in its new unit, or under its category's new name."""
        if self._draft.has_today and not self._today.hasFocus():
            follow_products(self._draft)
            self._today.show_entry(self._draft.today.values.get(self.row.key, ""))

    def _follow_unit(self) -> None:
        row = self.row
        self._draft.follow_unit(row)
        self._follow_today()
        for field, entry in zip((*self._range, self.step), (row.low, row.high, row.step), strict=True):
            if entry is not None:
                field.show_entry(entry)
        with QSignalBlocker(self._levels):
            self._levels.setText(self._listed())
        self._show_spacing()

    def _show_spacing(self) -> None:
        self.step.setVisible(self.row.spacing == "step")
        self._levels.setVisible(self.row.spacing == "levels")
        self._names.setVisible(self.row.spacing == "names")
        for field in (self._unit, *self._range):
            field.setEnabled(self.row.spacing != "names")
        former = self._draft.former_unit(self.row) if self._draft.has_answers else None
        self._unit_words.setText(f"The tastings so far were in {former}.")
        self._unit_words.setVisible(former is not None)
        self._unit_change.setVisible(former is not None)


class ProcessPage(WizardPage):
    key = "process"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._cards: list[_Card] = []
        self._list = QVBoxLayout()
        noun = "setting" if draft.way_in == "recipe" else "process variable"
        self._none = Hint(f"There are no {noun}s, so products differ in their recipe alone. If that is right, go on.")
        self._add = button(f"Add a {noun}", self.add_variable)
        self.rules, self._named = RuleList(self, "setting_rules", _OFFERS), self._names()
        self._fold, self._today = Fold("Rules on the settings"), Notice()
        QVBoxLayout(self._fold.body).addWidget(self.rules)
        self._fold.set_open(bool(draft.setting_rules))
        self.edited.connect(self._follow_names)
        self.column.addWidget(self._none)
        self.column.addLayout(self._list)
        self.column.addWidget(self._today)
        self.column.addLayout(line(self._add))
        self.column.addWidget(self._fold)
        self.column.addStretch()

    def refresh(self) -> None:
        empty(self._list)
        follow_products(self.draft)
        self._cards = [_Card(self, index) for index in range(len(self.draft.variables))]
        for card in self._cards:
            self._list.addWidget(card)
        self._none.setVisible(not self._cards)
        self._add.setEnabled(len(self._cards) < MAX_PROCESS_VARIABLES)
        self._show_rules()

    def _names(self) -> list[object]:
        """All that the rules' cards are labelled with."""
        rows = [(row.key, row.name, row.unit, row.spacing, row.relabelled) for row in self.draft.used_variables]
        return [*rows, self.draft.category_names]

    def _follow_names(self) -> None:
        if self._names() != self._named:
            self._show_rules()

    def _show_rules(self) -> None:
        self._named = self._names()
        follow_setting_rules(self.draft)
        self.rules.refresh()
        count, with_categories = len(self.draft.used_variables), len(self.draft.category_names)
        possible: dict[RuleKind, bool] = {
            "only_with": with_categories > 0,
            "forbidden": with_categories > 0,
            "settings": count > with_categories,
        }
        self.rules.offer_only({kind for kind, is_possible in possible.items() if is_possible})
        self._fold.setVisible(count > 1 or bool(self.draft.setting_rules))

    def add_variable(self) -> None:
        self.draft.variables.append(VariableRow(key=self.draft.new_key()))
        self.refresh()
        self._cards[-1].name.setFocus()
        self.scroll_to(self._add)
        self.edited.emit()

    def remove_variable(self, index: int) -> None:
        self.draft.remove_variable(self.draft.variables[index].key)
        self.refresh()
        self._add.setFocus()
        self.edited.emit()

    def places(self) -> dict[FieldPath, Place]:
        cards = sorted(self._cards, key=lambda card: card.row.blank)
        places: dict[FieldPath, Place] = {
            ("process_variables", index, *field): place
            for index, card in enumerate(cards)
            for field, place in card.places.items()
        }
        return places | {("process_variables", "today"): Place(self._today)} | self.rules.places()

    def show_findings(self, review: Review) -> None:
        self.rules.show_findings(review)
        for card in self._cards:
            if card.row.step is None and card.row.key in review.steps:
                card.step.show_entry(review.steps[card.row.key])
