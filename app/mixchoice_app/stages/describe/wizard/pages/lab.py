"""The weighing step, and the caps on how many different things the lab has to make."""

from PySide6.QtWidgets import QGridLayout

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.reading import CAP_NAMES
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath
from mixchoice_app.stages.describe.wizard.inputs import NumberQuestion
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.stages.describe.wizard.pages.own_steps import OwnSteps

_STEP = "How finely can you weigh?", "Shares are multiples of this step. 1 % is 10 g in a kilogram."
_RECIPES = "How many different recipes can you make?"
_CAPS = {
    "max_products": ("How many different products can you make?", "A product is a mixture at its process settings."),
    "max_mixtures": (
        "How many different mixtures can you make?",
        "One mixture, such as a dough, may serve several settings.",
    ),
    "max_settings": ("How many combinations of settings can you run?", "Such as oven loads."),
    "max_sets": ("How many different sets can you lay out?", "Several tasters then get the same set."),
}


class LabPage(WizardPage):
    key = "lab"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        grid, lab = QGridLayout(), draft.lab
        step = "proportion_step"
        self.questions = {
            step: NumberQuestion(
                grid, "Weighing step", *_STEP, lab.get(step), self.store(lab, step), unit="%", empty="exact"
            )
        }
        self.own_steps = OwnSteps(self)
        grid.addWidget(self.own_steps, grid.rowCount(), 0, 1, 3)
        for key, (words, hint) in _CAPS.items():
            self.questions[key] = NumberQuestion(
                grid, CAP_NAMES[key], words, hint, lab.get(key), self.store(lab, key), empty="no limit"
            )
        self.column.addLayout(grid)
        self.column.addStretch()
        self.order_tabs()

    def refresh(self) -> None:
        self.own_steps.refresh()
        self.order_tabs()
        # Without process variables a product is a recipe, and one question is enough.
        processed = bool(self.draft.used_variables)
        for key in ("max_mixtures", "max_settings"):
            self.questions[key].set_visible(processed or self.draft.lab.get(key) not in (None, ""))
        self.questions["max_products"].label.setText(_CAPS["max_products"][0] if processed else _RECIPES)

    def places(self) -> dict[FieldPath, Place]:
        asked: dict[FieldPath, Place] = {
            ("lab", key): Place(each.notice, each.field) for key, each in self.questions.items()
        }
        return {**self.own_steps.places(), **asked}

    def show_findings(self, review: Review) -> None:
        if review.weighing is not None:
            self.own_steps.show_weighing(review.weighing)
        for key, question in self.questions.items():
            if review.lab is not None:
                question.show_proposal(getattr(review.lab, key))
        for key, (_, hint) in _CAPS.items():
            if key == "max_products" and not self.draft.used_variables:
                hint = "More recipes make a slightly better design."
            # An error about this cap names the least that works together with the others.
            faulted = review.error is not None and review.error.field == ("lab", key)
            least = f" Alone, it can be as low as {review.least[key]:,}." if key in review.least and not faulted else ""
            self.questions[key].hint.setText(hint + least)
