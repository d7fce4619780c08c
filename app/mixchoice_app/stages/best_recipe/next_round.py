"""The dialog that turns this round's results into the start of the next."""

from functools import partial
from typing import cast

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLayout, QSpinBox, QVBoxLayout, QWidget

from mixchoice.advice.head_to_head import possible_contenders
from mixchoice.advice.next_round import next_round, with_head_to_head
from mixchoice.design.adaptive.kitchen import MOST_PRODUCTS, wanted_products
from mixchoice.design.planner import find_design, planner_for
from mixchoice.errors import InputError
from mixchoice.limits import MAX_RESPONDENTS, MAX_SETS_EACH
from mixchoice.progress import Cancelled, Progress
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant
from mixchoice.study.calendar import Week
from mixchoice.study.rounds import Aim
from mixchoice.study.study import Study
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner, run_with_dialog
from mixchoice_app.stages.best_recipe.head_to_head import HeadToHeadForm
from mixchoice_app.stages.best_recipe.own_recipes import OwnRecipes
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.wording.parts import Option

_AIMS: dict[str, Option] = {
    "narrow": Option("Narrow in", "New products where the best may be, as few as you like."),
    "confirm": Option("Confirm", "A head-to-head, whose verdict rests on the tasters' counts alone."),
    "learn": Option("Learn more everywhere", "A full design over the whole region, where the answers say least."),
}
_PURPOSES = {
    "narrow": "The next tasting tries new recipes where the best may be.",
    "confirm": "The next tasting decides. It serves only these recipes.",
    "learn": "The next tasting tries recipes from all over the region.",
}
_WIDTH = 620


def plan_words(week: Week) -> str:
    """Such as "Plan day 3 of 4"."""
    if week.total == 1 or (week.is_planned and not week.rounds_left):
        return "Plan the next round"
    return f"Plan {week.next_day}" if week.rounds_left else "Plan one more day"


class NextRoundDialog(QDialog):
    """Once accepted, `planned` is the study of the next round. Unless that needs a long search, it
    is ready to print.
    """

    def __init__(self, study: Study, findings: Findings, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(plan_words(findings.week))
        self.setProperty("help_page", "analysis#the-next-round")
        self.planned, self._findings = study, findings
        self.head_to_head: HeadToHeadForm | None = None
        self.aims, self.notice, self._groups = RadioOptions(_AIMS, self.choose, self), Notice(), Hint()
        self._purpose = PlainLabel(wrap=True)
        self._purpose.setMinimumWidth(_WIDTH)
        self.own_recipes = OwnRecipes(study, findings.best)
        self.respondents = QSpinBox(minimum=1, maximum=MAX_RESPONDENTS, value=study.panel.respondents)
        self.sets_each = QSpinBox(minimum=1, maximum=MAX_SETS_EACH, value=study.panel.sets_each)
        self._usual_products = min(wanted_products(study.description), MOST_PRODUCTS) * study.lab.days
        self.products = QSpinBox(minimum=2, maximum=MOST_PRODUCTS * study.lab.days)
        self.products.setValue(self._usual_products)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.plan_button = theme.styled(buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole), "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        self._form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        for words, field in (
            ("&Tasters", self.respondents),
            ("&Sets for each", self.sets_each),
            ("&Products", self.products),
        ):
            field.setMinimumWidth(self.respondents.sizeHint().width())
            self._form.addRow(words, field)
        self._layout = layout = QVBoxLayout(self)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.setSpacing(8)
        options = self._build_options()
        order = (self.own_recipes, options) if findings.week.ends_in_verdict else (options, self.own_recipes)
        for widget in (self._purpose, *order, self._groups, self.notice, buttons):
            layout.addWidget(widget)

        self._runner = Runner(self)
        self._runner.succeeded.connect(self._complete)
        self.finished.connect(self._runner.cancel)
        self._runner.start(lambda _: possible_contenders(study, findings))
        # A study that homes in from its first day has too few products for a full design.
        self.aims.rows["learn"].setVisible(planner_for(study.description).fits_whole_model)
        if findings.assessment.status != "confirmed":
            self.aims.show_figures({findings.next_aim: "Recommended"})
        self.choose(findings.next_aim)

    def _build_options(self) -> Fold:
        """A week has its aim and its panel already, so they are folded away."""
        options = Fold("Another aim, or other numbers of tasters")
        options.set_open(not self._findings.week.ends_in_verdict)
        options.button.setVisible(self._findings.week.ends_in_verdict)
        column = QVBoxLayout(options.body)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(8)
        for row in self.aims.rows.values():
            column.addWidget(row)
        column.addLayout(self._form)
        return options

    def choose(self, aim: str) -> None:
        self._aim = cast(Aim, aim)
        self.aims.select(aim)
        self._purpose.setText(_PURPOSES[aim])
        self.own_recipes.setVisible(aim != "confirm")
        self._form.setRowVisible(self.sets_each, aim != "confirm")
        self._form.setRowVisible(self.products, aim == "narrow")
        if self.head_to_head is not None:
            self.head_to_head.setVisible(aim == "confirm")
        self.plan_button.setText("Plan the round" if aim == "learn" else "Plan it")
        self.plan_button.setEnabled(aim != "confirm" or self.head_to_head is not None)
        self._groups.setText("This looks near the compromise, and may leave out a group's own favourite.")
        self._groups.setVisible(aim == "narrow" and bool(self._findings.groups))
        self.notice.clear()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """It grows downwards after it has opened, which must not push its buttons off the screen."""
        super().resizeEvent(event)
        screen, frame = self.screen().availableGeometry(), self.frameGeometry()
        if self.isVisible() and frame.bottom() > screen.bottom():
            self.move(self.x(), max(screen.top(), screen.bottom() - frame.height()))

    def accept(self) -> None:
        try:
            if self._aim == "confirm" and self.head_to_head is not None:
                self.planned = with_head_to_head(self.planned, self.head_to_head.contest(), self.respondents.value())
            else:
                own = self.own_recipes
                plan = partial(_plan, own.study, self._findings, self._aim, self._sizes(), own.ticked)
                self.planned = run_with_dialog(self, "Planning…", plan)
        except InputError as error:
            self.notice.error(str(error))
        except Cancelled:
            pass
        else:
            super().accept()

    def _sizes(self) -> dict[str, int]:
        """Those that differ from the usual ones. The others go on following the description."""
        panel = self.planned.panel
        fields = {
            "respondents": (self.respondents.value(), panel.respondents),
            "sets_each": (self.sets_each.value(), panel.sets_each),
        }
        if self._aim == "narrow":
            fields["products"] = self.products.value(), self._usual_products
        return {key: value for key, (value, usual) in fields.items() if value != usual}

    def _complete(self, contenders: list[Contestant]) -> None:
        self.head_to_head = HeadToHeadForm(self.planned, self._findings, contenders, self.respondents)
        self._layout.insertWidget(self._layout.indexOf(self.own_recipes), self.head_to_head)
        self.choose(self._aim)


def _plan(
    study: Study, findings: Findings, aim: Aim, sizes: dict[str, int], recipes: list[str], progress: Progress
) -> Study:
    study = next_round(
        study,
        aim,
        respondents=sizes.get("respondents"),
        sets_each=sizes.get("sets_each"),
        products=sizes.get("products"),
        recipes=recipes,
        findings=findings,
    )
    if planner_for(study.spec).fits_whole_model:
        return study
    design = find_design(study.spec, progress=progress)
    progress.report(1)
    return with_schedule(study.with_design(design))
