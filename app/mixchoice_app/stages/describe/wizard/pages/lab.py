"""Every step and cap that the design must keep to, with one button that lifts them all."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import categories
from mixchoice.editing.form.limits import lift_limits
from mixchoice.editing.form.reading import CAP_NAMES
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import Proposable, VariableRow
from mixchoice.errors import FieldPath
from mixchoice.text import counted, listing
from mixchoice_app.core.theme import MARGIN
from mixchoice_app.stages.describe.wizard.inputs import NumberQuestion, heading
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.own_steps import OwnSteps
from mixchoice_app.widgets.notice import Action, Notice

_WIDTH = 270
_STEP = "How finely can you weigh?", "1 % is 10 g in a kilogram."
_RECIPES = "How many different recipes can you make?"
_CAPS = {
    "max_products": ("How many products can you make?", "A product is a mixture at its settings."),
    "max_mixtures": ("How many mixtures can you make?", "One dough may serve several settings."),
    "max_settings": ("How many combinations of settings?", "Such as oven loads."),
    "max_sets": ("How many sets can you lay out?", "Several tasters then get the same set."),
}
_NONE = "No step or cap is in force, as in the paper. Nearly every cup may be a different product."


class LabPage(WizardPage):
    """`questions` are the lab's, by key. The process variables' steps and caps are the same as on their own page."""

    key = "lab"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.questions: dict[str, NumberQuestion] = {}
        self._setting_steps: dict[int, NumberQuestion] = {}
        self._setting_caps: list[NumberQuestion] = []
        self._put_back: Action | None = None
        self._asks_for_caps = True
        self.in_force = Notice()
        self.own_steps = OwnSteps(self)
        self._steps, self._caps = QVBoxLayout(), QVBoxLayout()
        both = QHBoxLayout()
        both.setSpacing(MARGIN)
        both.addLayout(self._steps, 1)
        self._cap_side = QWidget()
        self._cap_side.setLayout(self._caps)
        self._caps.setContentsMargins(0, 0, 0, 0)
        both.addWidget(self._cap_side, 1)
        self.column.addWidget(self.in_force)
        self.column.addLayout(both)
        self.column.addWidget(self.own_steps)
        self.column.addStretch()

    def refresh(self) -> None:
        self._put_back = None
        self._asks_for_caps = self.draft.way_in == "study" or self.draft.base is not None
        for side, title, ask in ((self._steps, "Steps", self._ask_steps), (self._caps, "Caps", self._ask_caps)):
            empty(side)
            side.addWidget(heading(title))
            side.addLayout(grid := QGridLayout())
            ask(grid)
            side.addStretch()
        self.own_steps.refresh()
        self.order_tabs()

    def focus_first(self) -> None:
        self.questions["proportion_step"].field.setFocus()
        self.questions["proportion_step"].field.selectAll()

    def places(self) -> dict[FieldPath, Place]:
        places = self.own_steps.places()
        for key, each in self.questions.items():
            places["lab", key] = Place(each.notice, each.field)
        for row_key, each in self._setting_steps.items():
            places["lab", "setting_step", row_key] = Place(each.notice)
        return places

    def show_findings(self, review: Review) -> None:
        if review.weighing is not None:
            self.own_steps.show_weighing(review.weighing)
        if review.lab is not None:
            for key, question in self.questions.items():
                question.show_proposal(getattr(review.lab, key))
        for row_key, question in self._setting_steps.items():
            if row_key in review.steps:
                question.show_proposal(review.steps[row_key])
        for key, (_, hint) in _CAPS.items():
            if key == "max_products" and not self.draft.used_variables:
                hint = "More recipes make a better design."
            # An error about this cap names the least that works together with the others.
            faulted = review.error is not None and review.error.field == ("lab", key)
            least = f" At least {review.least[key]:,}." if key in review.least and not faulted else ""
            self.questions[key].hint.setText(hint + least)
        # A kitchen that cooks so many a day needs no other cap.
        has_caps = _answered([*(self.questions[key] for key in _CAPS), *self._setting_caps]) > 0
        self._asks_for_caps |= has_caps or (review.lab is not None and review.criterion != "best")
        self._cap_side.setVisible(self._asks_for_caps)
        self._say_what_is_in_force(review)

    def _ask_steps(self, grid: QGridLayout) -> None:
        lab, key = self.draft.lab, "proportion_step"
        self.questions[key] = NumberQuestion(
            grid, "Weighing step", *_STEP, lab.get(key), self.store(lab, key), unit="%", empty="exact", width=_WIDTH
        )
        self._setting_steps = {}
        for row in self.draft.used_variables:
            if row.spacing in ("step", "any") and categories(row) is None:
                name = row.name.strip()
                self._setting_steps[row.key] = NumberQuestion(
                    grid,
                    f"Step of {name}",
                    f"How finely can you set {name}?",
                    f"In {row.unit.strip()}." if row.unit.strip() else "",
                    row.step if row.spacing == "step" else "",
                    partial(self._store_setting_step, row),
                    empty="exact",
                    width=_WIDTH,
                )

    def _ask_caps(self, grid: QGridLayout) -> None:
        lab, ask = self.draft.lab, partial(NumberQuestion, grid, empty="no limit", width=_WIDTH)
        for key, (words, hint) in _CAPS.items():
            self.questions[key] = ask(CAP_NAMES[key], words, hint, lab.get(key), self.store(lab, key))
        # Without process variables a product is a recipe, and one question is enough.
        if not self.draft.used_variables:
            self.questions["max_products"].label.setText(_RECIPES)
            for key in ("max_mixtures", "max_settings"):
                self.questions[key].set_visible(lab.get(key) not in (None, ""))
        self._setting_caps = []
        for row in self.draft.used_variables:
            if row.max_levels != "":
                name, store = row.name.strip(), self.store(row, "max_levels")
                words = f"How many settings of {name}?"
                self._setting_caps.append(
                    ask(f"Settings of {name}", words, "", row.max_levels, store, proposable=False)
                )

    def _store_setting_step(self, row: VariableRow, entry: Proposable) -> None:
        if entry == "":
            row.spacing = "any"
        else:
            row.spacing, row.step = "step", entry
        self.edited.emit()

    def _say_what_is_in_force(self, review: Review) -> None:
        steps = _answered([self.questions["proportion_step"], *self._setting_steps.values()])
        steps += len(review.weighing.own) if review.weighing else 0
        caps = _answered([*(self.questions[key] for key in _CAPS), *self._setting_caps])
        counts = [counted(count, noun) for count, noun in ((steps, "step"), (caps, "cap")) if count]

        others = [
            f"the listed settings of {row.name.strip()}" for row in self.draft.used_variables if row.spacing == "levels"
        ]
        if review.lab is not None and review.lab.products_per_day:
            others.append(f"the kitchen's {review.lab.products_per_day} products a day")
        also = f" It also keeps to {listing(others)}, as you gave earlier." if others else ""
        if counts:
            why = " The proposals are looser than usual, as your prior allows large differences in liking."
            text = f"The design will keep to the {listing(counts)} below.{also}{why if review.loosened else ''}"
            self.in_force.info(text, ("Lift them all", self._lift))
        else:
            self.in_force.info(f"The design keeps to no step or cap here.{also}" if also else _NONE, self._put_back)

    def _lift(self) -> None:
        put_back = lift_limits(self.draft)

        def undo() -> None:
            put_back()
            self._show_change()

        self._show_change()
        self._put_back = "Put them back", undo

    def _show_change(self) -> None:
        self.refresh()
        self.edited.emit()


def _answered(questions: list[NumberQuestion]) -> int:
    return sum(bool(each.field.text().strip()) for each in questions)
