"""The kitchen, the panel and the goal."""

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from mixchoice.advice.pairs_or_rankings import FORMATS
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.reading import PANEL_NAMES
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import counted
from mixchoice_app.core.theme import MARGIN
from mixchoice_app.stages.describe.prior.panel_size import PanelSizeDialog
from mixchoice_app.stages.describe.wizard.inputs import NumberQuestion, button, heading, line
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.stages.describe.wizard.pages.extra_questions import ExtraQuestions
from mixchoice_app.stages.describe.wizard.pages.kitchen import KitchenFields
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint
from mixchoice_app.wording.parts import CRITERIA, Option
from mixchoice_app.wording.ways_in import WAYS_IN

_QUESTIONS = {
    "respondents": ("How many people will taste?", ""),
    "sets_each": ("How many sets does each get?", "Most palates tire after 10 to 12 cups."),
    "alternatives": ("How many products are in a set?", ""),
}
_FORMATS = {
    "pairs": Option("Pick one", ""),
    "rank three": Option("Rank three", ""),
    "rank four": Option("Rank four or more", ""),
}
_SAVING = "Each gives about the same precision, if tasters rank as carefully as they pick. Strong flavours suit pairs."
_WIDTH = 300


class PanelPage(WizardPage):
    """`design` is the study's current design. It serves the simulation for as long as the description matches it."""

    key = "panel"

    def __init__(self, draft: Draft, design: Design | None = None) -> None:
        super().__init__(draft)
        self._design = design
        self._spec: Spec | None = None
        self.kitchen = KitchenFields(self, _WIDTH + 30)
        grid = QGridLayout()
        self.questions = {
            key: NumberQuestion(
                grid, PANEL_NAMES[key], words, hint, draft.panel.get(key), self.store(draft.panel, key), width=_WIDTH
            )
            for key, (words, hint) in _QUESTIONS.items()
        }
        self.total = Hint()
        self.simulate = button("How many tasters?", self._simulate)
        self.formats = RadioOptions(_FORMATS, self._choose_format, self, title_width=26)
        self.extras = ExtraQuestions(self)
        self.criterion = RadioOptions(CRITERIA, self.store(draft.search, "criterion"), self, title_width=20)
        self.criterion.select(draft.search.get("criterion", "I-centred"))
        self.criterion_notice = Notice()
        asks_for_days = WAYS_IN[draft.way_in].asks_for_days
        self.fold = Fold(
            "How the recipes are chosen" if asks_for_days else "Spread the tasting out, or limit the kitchen"
        )
        self._folded, self.week = QVBoxLayout(self.fold.body), Notice()

        left, right = QVBoxLayout(), QVBoxLayout()
        for widget in self._goal_and_kitchen(asks_for_days):
            left.addWidget(widget)
        right.addWidget(heading("The tasters"))
        right.addLayout(grid)
        saving = [] if asks_for_days else [Hint(_SAVING)]
        for widget in (*self.formats.rows.values(), *saving, self.extras, self.total):
            right.addWidget(widget)
        (self._folded if asks_for_days else right).addLayout(line(self.simulate))
        both = QHBoxLayout()
        both.setSpacing(MARGIN)
        for side in (left, right) if asks_for_days else (right, left):
            side.setSpacing(5)
            side.addStretch()
            both.addLayout(side, 1)
        self.column.addLayout(both)
        self.order_tabs()

    def _goal_and_kitchen(self, asks_for_days: bool) -> list[QWidget]:
        """What the way in leads with comes first, and what it has no use for is folded away."""
        goals = self.criterion.rows
        folded = self._folded
        folded.setContentsMargins(0, 0, 0, 0)
        if asks_for_days:
            for key in ("best", "I-centred", "D", "I"):
                folded.addWidget(goals[key])
            self.fold.set_open(self.draft.search.get("criterion") in ("D", "I"))
            return [heading("The kitchen"), self.kitchen, self.week, self.fold, self.criterion_notice]
        folded.addWidget(self.kitchen)
        folded.addWidget(goals["best"])
        self.fold.set_open(self.kitchen.in_use or self.draft.search.get("criterion") == "best")
        shown = [heading("The goal, or criterion"), goals["I-centred"], goals["I"], goals["D"]]
        return [*shown, self.criterion_notice, self.fold, self.week]

    def places(self) -> dict[FieldPath, Place]:
        places: dict[FieldPath, Place] = {
            ("panel", key): Place(each.notice, each.field) for key, each in self.questions.items()
        }
        places |= {("panel",): places["panel", "respondents"], ("search", "criterion"): Place(self.criterion_notice)}
        return places | self.kitchen.places() | self.extras.places()

    def show_findings(self, review: Review) -> None:
        self._spec = review.spec
        self.week.info("\n".join([*self._change_of_goal(review), *review.week]))
        self.simulate.setEnabled(review.spec is not None and review.error is None)
        if review.criterion:
            self.criterion.select(review.criterion)
        if review.lab is not None:
            when = " each day" if review.lab.days == 1 else " in a round"
            self.questions["respondents"].label.setText(
                f"How many people will taste{when if (review.lab.rounds or 1) > 1 else ''}?"
            )
        if review.panel is None:
            self.total.clear()
            return
        panel = review.panel
        for key, question in self.questions.items():
            question.show_proposal(getattr(panel, key))
        self.formats.select(
            "pairs" if panel.task == "pick" else "rank four" if panel.alternatives > 3 else "rank three"
        )
        self.formats.show_figures(
            {
                name: f"{counted(tasters, 'taster')}, {counted(cups, 'cup')}"
                for name, (tasters, cups) in review.formats.items()
            }
        )
        self.total.setText(f"Each taster tastes {counted(panel.sets_each * panel.alternatives, 'cup')}.")

    def _change_of_goal(self, review: Review) -> list[str]:
        """Whoever came for a D- or I-optimal design is told when their kitchen has moved the proposal off it."""
        is_proposed = review.criterion == "best" and not self.draft.search.get("criterion")
        if not is_proposed or WAYS_IN[self.draft.way_in].asks_for_days:
            return []
        cause = "each day is planned from the last"
        if review.lab is None or (review.lab.rounds or 1) == 1:
            cause = "these are too few products to estimate the whole model"
        return [f"The goal has changed to homing in, as {cause}. The design will be neither D- nor I-optimal."]

    def _choose_format(self, name: str) -> None:
        task, alternatives = FORMATS[name]
        self.draft.task = "rank" if task.ranked else "pick"
        self.questions["sets_each"].propose_again()
        self.questions["alternatives"].field.setText(str(alternatives))
        self.edited.emit()

    def _simulate(self) -> None:
        if self._spec is None:
            return
        unedited = self.draft.base is not None and self.draft.base.spec == self._spec
        dialog = PanelSizeDialog(self._spec, self, design=self._design if unedited else None)
        if dialog.exec():
            self.questions["respondents"].field.setText(str(dialog.respondents))
        dialog.deleteLater()
