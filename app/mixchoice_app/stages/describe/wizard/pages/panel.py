"""The panel: how many respondents, and what each of them tastes."""

from PySide6.QtWidgets import QCheckBox, QGridLayout

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.reading import PANEL_NAMES
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath
from mixchoice.planning.formats import FORMATS
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import counted
from mixchoice_app.stages.describe.prior.panel_size import PanelSizeDialog
from mixchoice_app.stages.describe.wizard.inputs import NumberQuestion, button, heading, line
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint
from mixchoice_app.wording.parts import Option

_QUESTIONS = {
    "respondents": ("How many people will taste?", "More tasters give a surer answer."),
    "sets_each": ("How many sets does each get?", "Most palates tire after 10 to 12 cups in one sitting."),
    "alternatives": ("How many products are in a set?", "From 2 to 6."),
}
_FORMATS = {
    "pairs": Option("Pick one (of a pair, or more)", ""),
    "rank three": Option("Rank three", ""),
    "rank four": Option("Rank four (or more)", ""),
}
_SAVING = "The saving assumes that tasters rank as carefully as they pick. Strong or lingering flavours suit pairs."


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
        self.formats = RadioOptions(_FORMATS, self._choose_format, self)
        self.opt_out = QCheckBox('Add the answer "I would buy none of these"')
        self.opt_out.setChecked(draft.opt_out)
        self.opt_out.clicked.connect(self.store(draft, "opt_out"))
        self._opt_out_notice = Notice()
        self.column.setSpacing(5)
        self.column.addLayout(grid)
        for widget in (
            heading("What do they do with a set?"),
            *self.formats.rows.values(),
            Hint(_SAVING),
            self.opt_out,
            self._opt_out_notice,
        ):
            self.column.addWidget(widget)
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
        return places | {("panel",): places["panel", "respondents"], ("panel", "opt_out"): Place(self._opt_out_notice)}

    def show_findings(self, review: Review) -> None:
        self._spec = review.spec
        self.simulate.setEnabled(review.spec is not None and review.error is None)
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
                name: f"about {counted(tasters, 'taster')} and {counted(cups, 'cup')} for this precision"
                for name, (tasters, cups) in review.formats.items()
            }
        )
        for_each = f" for each of {len(self.draft.groups)} groups" if self.draft.tastes == "groups" else ""
        self.total.info(
            f"The panel makes {counted(panel.total_sets, 'ranking' if panel.task == 'rank' else 'choice')} in all, to "
            f"estimate {counted(review.parameters, 'parameter')}{for_each}. "
            f"Each taster tastes {counted(panel.sets_each * panel.alternatives, 'cup')}."
        )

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
