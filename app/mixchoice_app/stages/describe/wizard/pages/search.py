"""How long to search, and the expert's settings."""

from PySide6.QtWidgets import QVBoxLayout

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.review import Review
from mixchoice.errors import FieldPath
from mixchoice.study.spec import SearchSettings
from mixchoice_app.stages.describe.wizard.inputs import EntryField, drop_down, line
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint
from mixchoice_app.wording.parts import AVERAGES, EFFORTS
from mixchoice_app.wording.timing import effort_times


class SearchPage(WizardPage):
    key = "goal"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        usual = SearchSettings().model_dump()
        chosen = usual | draft.search
        self.effort = RadioOptions(EFFORTS, self.store(draft.search, "effort"), self)
        self.effort.select(chosen["effort"])
        averages = {key: option.title for key, option in AVERAGES.items()}
        average = drop_down("Average over the prior", averages, chosen["average"], self.store(draft.search, "average"))
        average.setMinimumContentsLength(14)
        self._seed = EntryField("Seed", draft.seed, self.store(draft, "seed"), empty="0", digits=10)
        self._effort_notice, self._seed_notice = Notice(), Notice()

        self.fold = Fold()
        self.fold.set_open(chosen["effort"] == "paper" or chosen["average"] != usual["average"])
        expert = QVBoxLayout(self.fold.body)
        expert.setContentsMargins(0, 0, 0, 0)
        for widget in (self.effort.rows["paper"], self._effort_notice):
            expert.addWidget(widget)
        expert.addLayout(line("Average over the prior", average, "    Seed", self._seed))
        expert.addWidget(
            Hint("The geometric mean is steadier when the prior is very vague. The same seed gives the same design.")
        )
        expert.addWidget(self._seed_notice)

        for widget in (
            *(self.effort.rows[key] for key in ("quick", "standard", "thorough")),
            self.fold,
        ):
            self.column.addWidget(widget)
        self.column.insertSpacing(3, 8)
        self.column.addStretch()
        self.order_tabs()

    def focus_first(self) -> None:
        next(each for each in self.effort.buttons.values() if each.isChecked()).setFocus()

    def places(self) -> dict[FieldPath, Place]:
        return {
            ("search", "effort"): Place(self._effort_notice),
            ("search", "seed"): Place(self._seed_notice, self._seed),
        }

    def show_findings(self, review: Review) -> None:
        self.effort.show_figures(effort_times(review.seconds))
