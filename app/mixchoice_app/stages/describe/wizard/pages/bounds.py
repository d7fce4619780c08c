"""Each ingredient's bounds, the rules, and the region that they leave."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.parts import part_of
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import IngredientRow, Rule
from mixchoice.errors import FieldPath
from mixchoice.text import percent
from mixchoice_app.core.theme import styled
from mixchoice_app.plots.region import RegionPlot
from mixchoice_app.stages.describe.wizard.inputs import EntryField, heading
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.rules import RuleList
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.text import ElidedLabel, Hint, PlainLabel, tooltip

_NAME_WIDTH = 130
_OFFERS = {
    "Either … or": Rule(kind="choice", upper="1"),
    "At most so many of": Rule(kind="choice", upper="2"),
    "Total": Rule(kind="total"),
    "Share of others": Rule(kind="share", relation="exactly"),
    "Ratio": Rule(kind="ratio"),
    "Cost or content": Rule(kind="weighted"),
}
_EXAMPLES = "Such as sugar or honey but never both, fruit that totals 30 %, or salt at 2 % of the flour."


class BoundsPage(WizardPage):
    """Where the recipe's table holds the bounds, it has only the rules."""

    key = "bounds"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._places: dict[FieldPath, Place] = {}
        self.reach: list[PlainLabel] = []
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(5)
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(5, 1)
        self._has_bounds = draft.way_in == "study"
        self.rules = RuleList(self, "rules", _OFFERS)
        self._optional = styled(PlainLabel(wrap=True), "question")
        self.plot = RegionPlot()
        self.plot.setMinimumWidth(330)
        if self._has_bounds:
            self.column.addLayout(self._grid)
            self.column.addSpacing(6)
            self.column.addWidget(heading("Rules"))
        self.column.addWidget(Hint(_EXAMPLES))
        self.column.addWidget(self._optional)
        self.column.addWidget(self.rules)
        self.column.addStretch()
        self.across.setStretch(0, 5)
        self.across.addWidget(self.plot, 3)

    def refresh(self) -> None:
        empty(self._grid)
        self._places, self.reach = {}, []
        if self._has_bounds:
            for column, words in enumerate(("Ingredient", "Least", "Most", "Fixed", "Or none", "Can be")):
                self._grid.addWidget(styled(PlainLabel(words), "muted"), 0, column)
            for index, row in enumerate(self.draft.used_ingredients):
                self._add_ingredient(index, row)
        self.rules.refresh()

    def focus_first(self) -> None:
        if self._has_bounds or not self.rules.cards:
            super().focus_first()
        else:
            self.rules.cards[0].first_input.setFocus()

    def places(self) -> dict[FieldPath, Place]:
        return self._places | self.rules.places()

    def show_findings(self, review: Review) -> None:
        self.rules.show_findings(review)
        optional = [text for field, text in review.sentences.items() if field[-1] == "optional"]
        self._optional.setText("\n".join(optional))
        self._optional.setVisible(bool(optional))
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
        for label, (least, most) in zip(self.reach, review.region.reach.T, strict=self._has_bounds):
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
        optional = QCheckBox()
        optional.setChecked(row.optional)
        optional.setDisabled(row.fixed)
        optional.setAccessibleName(f"{name} may be left out")
        optional.setToolTip(tooltip("It is either left out, or within its bounds."))
        optional.toggled.connect(self.store(row, "optional"))
        fixed.toggled.connect(optional.setDisabled)
        self.reach.append(PlainLabel())
        self.reach[-1].setMinimumWidth(1)
        notice = Notice()
        widgets = ElidedLabel(name, width=_NAME_WIDTH), lower, upper, fixed, optional, self.reach[-1]
        for column, widget in enumerate(widgets):
            alignment = Qt.AlignmentFlag.AlignCenter if widget in (fixed, optional) else Qt.AlignmentFlag(0)
            self._grid.addWidget(widget, 2 * index + 1, column, alignment)
        self._grid.addWidget(notice, 2 * index + 2, 0, 1, 6)
        upper.setHidden(row.fixed)
        self._places["ingredients", index, "lower"] = Place(notice, lower)
        self._places["ingredients", index, "upper"] = Place(notice, upper)
