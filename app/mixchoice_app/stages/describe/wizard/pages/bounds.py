"""Each ingredient's bounds, the rules, and the region that they leave."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QVBoxLayout

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.parts import part_of
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import IngredientRow, Rule, RuleKind
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_CONSTRAINTS
from mixchoice.text import percent
from mixchoice_app.plots.region import RegionPlot
from mixchoice_app.stages.describe.wizard.inputs import EntryField, button, heading, line
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.rules import RULE_KINDS, RuleCard
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.text import ElidedLabel, Hint, PlainLabel, tooltip

_NAME_WIDTH = 150


class BoundsPage(WizardPage):
    key = "bounds"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._places: dict[FieldPath, Place] = {}
        self.reach: list[PlainLabel] = []
        self.cards: list[RuleCard] = []
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(5)
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(4, 1)
        self._rules = QVBoxLayout()
        self._adders = []
        for kind, words in RULE_KINDS.items():
            self._adders.append(button(words.title, partial(self.add_rule, kind), f"Add a rule: {words.title}"))
            self._adders[-1].setToolTip(tooltip(words.explanation))
        self.plot = RegionPlot()
        self.plot.setMinimumWidth(330)
        self.column.addLayout(self._grid)
        self.column.addSpacing(6)
        self.column.addWidget(heading("Rules"))
        self.column.addWidget(Hint("Such as all fats at most 30 %, a cost limit, or twice as much sugar as salt."))
        self.column.addLayout(self._rules)
        self.column.addLayout(line("Add a rule:", *self._adders))
        self.column.addStretch()
        self.across.setStretch(0, 4)
        self.across.addWidget(self.plot, 3)

    def refresh(self) -> None:
        empty(self._grid)
        self._places, self.reach = {}, []
        for column, words in enumerate(("Ingredient", "Least", "Most", "Fixed", "Can be")):
            self._grid.addWidget(Hint(words), 0, column)
        for index, row in enumerate(self.draft.used_ingredients):
            self._add_ingredient(index, row)
        self._show_rules()

    def add_rule(self, kind: RuleKind) -> RuleCard:
        first, second, *_ = *(row.key for row in self.draft.used_ingredients), None, None
        rule = Rule(kind=kind, first=first, second=second) if kind == "ratio" else Rule(kind=kind)
        if kind == "weighted" and self.draft.property_names:
            rule = Rule(kind="property", first=next(iter(self.draft.property_names)))
        self.draft.rules.append(rule)
        self._show_rules()
        self.cards[-1].first_input.setFocus()
        self.scroll_to(self._adders[0])
        self.edited.emit()
        return self.cards[-1]

    def places(self) -> dict[FieldPath, Place]:
        in_rules = {
            ("constraints", index, *field): place
            for index, card in enumerate(self.cards)
            for field, place in card.places.items()
        }
        return self._places | in_rules

    def show_findings(self, review: Review) -> None:
        if review.region is None:
            for label in self.reach:
                label.setText("")
            if review.error is not None and part_of(review.error.field) in ("ingredients", "bounds"):
                self.plot.show_message(
                    "The recipes that you allow are drawn here,\nonce the bounds and rules are in order."
                )
            return
        assert review.frame is not None
        self.plot.show_region(review.frame.ingredients, review.region)
        for label, (least, most) in zip(self.reach, review.region.reach.T, strict=True):
            same = percent(least, 3) == percent(most, 3)
            label.setText(f"{'' if same else local_number(100 * least, 3) + ' – '}{local_number(100 * most, 3)} %")

    def _add_ingredient(self, index: int, row: IngredientRow) -> None:
        name = row.name.strip()
        lower = EntryField(f"Least {name}", row.lower, self.store(row, "lower"), unit="%", empty="0", digits=5)
        upper = EntryField(f"Most {name}", row.upper, self.store(row, "upper"), unit="%", empty="100", digits=5)
        fixed = QCheckBox()
        fixed.setChecked(row.fixed)
        fixed.setAccessibleName(f"{name} is fixed")
        fixed.setToolTip(tooltip("The same share in every recipe."))
        fixed.toggled.connect(self.store(row, "fixed"))
        fixed.toggled.connect(upper.setHidden)
        self.reach.append(PlainLabel())
        self.reach[-1].setMinimumWidth(1)
        notice = Notice()
        for column, widget in enumerate((ElidedLabel(name, width=_NAME_WIDTH), lower, upper, fixed, self.reach[-1])):
            alignment = Qt.AlignmentFlag.AlignCenter if widget is fixed else Qt.AlignmentFlag(0)
            self._grid.addWidget(widget, 2 * index + 1, column, alignment)
        self._grid.addWidget(notice, 2 * index + 2, 0, 1, 5)
        upper.setHidden(row.fixed)
        self._places["ingredients", index, "lower"] = Place(notice, lower)
        self._places["ingredients", index, "upper"] = Place(notice, upper)

    def _show_rules(self) -> None:
        empty(self._rules)
        self.cards = [RuleCard(self, index, self._remove_rule) for index in range(len(self.draft.rules))]
        for card in self.cards:
            self._rules.addWidget(card)
        for adder in self._adders:
            adder.setEnabled(len(self.cards) < MAX_CONSTRAINTS)
        self.order_tabs()

    def _remove_rule(self, index: int) -> None:
        del self.draft.rules[index]
        self._show_rules()
        self._adders[0].setFocus()
        self.edited.emit()
