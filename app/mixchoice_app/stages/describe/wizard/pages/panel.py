"""The panel: how many respondents, and what each of them tastes."""

from PySide6.QtWidgets import QGridLayout

from mixchoice.errors import FieldPath
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import counted
from mixchoice_app.stages.describe.prior.panel_size import PanelSizeDialog
from mixchoice_app.stages.describe.wizard.draft import Draft
from mixchoice_app.stages.describe.wizard.inputs import NumberQuestion, button, line
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.stages.describe.wizard.reading import PANEL_NAMES
from mixchoice_app.stages.describe.wizard.review import Review
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint

_QUESTIONS = {
    "respondents": ("How many people will taste?", "Respondents. More of them give a surer answer."),
    "sets_each": ("How many sets does each get?", "Most palates tire after 10 to 12 samples in one sitting."),
    "alternatives": ("How many products are in a set?", "Alternatives, from 2 to 6. Pairs are the easiest to judge."),
}


class PanelPage(WizardPage):
    """`design` is the study's current design. It serves the simulation for as long as the description matches it."""

    key = "panel"

    def __init__(self, draft: Draft, design: Design | None = None) -> None:
        super().__init__(draft)
        self._design = design
        self._spec: Spec | None = None
        grid = QGridLayout()
        self.questions = {
            key: NumberQuestion(grid, PANEL_NAMES[key], words, hint, draft.panel.get(key), self.store(draft.panel, key))
            for key, (words, hint) in _QUESTIONS.items()
        }
        self.total = Notice()
        self.simulate = button("How many tasters?", self._simulate)
        self.column.addLayout(grid)
        self.column.addWidget(self.total)
        self.column.addSpacing(6)
        simulation = line(
            self.simulate,
            Hint("Simulates panels of many sizes, and shows how near each comes to the best recipe."),
            fill=True,
        )
        simulation.setStretch(1, 1)
        self.column.addLayout(simulation)
        self.column.addStretch()
        self.order_tabs()

    def places(self) -> dict[FieldPath, Place]:
        places: dict[FieldPath, Place] = {
            ("panel", key): Place(each.notice, each.field) for key, each in self.questions.items()
        }
        return places | {("panel",): places["panel", "respondents"]}

    def show_findings(self, review: Review) -> None:
        self._spec = review.spec
        self.simulate.setEnabled(review.spec is not None and review.error is None)
        if review.panel is None:
            self.total.clear()
            return
        panel = review.panel
        for key, question in self.questions.items():
            question.show_proposal(getattr(panel, key))
        self.total.info(
            f"The panel makes {counted(panel.total_sets, 'choice')} in all, to estimate "
            f"{counted(review.parameters, 'parameter')}. "
            f"Each respondent tastes {counted(panel.sets_each * panel.alternatives, 'sample')}."
        )

    def _simulate(self) -> None:
        if self._spec is None:
            return
        unedited = self.draft.base is not None and self.draft.base.spec == self._spec
        dialog = PanelSizeDialog(self._spec, self, design=self._design if unedited else None)
        if dialog.exec():
            self.questions["respondents"].field.setText(str(dialog.respondents))
        dialog.deleteLater()
