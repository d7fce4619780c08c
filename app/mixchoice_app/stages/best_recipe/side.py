"""The left of the Best recipe stage: the verdicts, the recipe, and the next step with its button."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from mixchoice_app.core import theme
from mixchoice_app.stages.best_recipe.analysis import Result
from mixchoice_app.stages.best_recipe.next_round import plan_words
from mixchoice_app.stages.best_recipe.summary import BestRecipeCard, verdict_colour
from mixchoice_app.widgets.fields import ChoiceField
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel, LeadLabel


class VerdictPanel(QWidget):
    """One button is blue. During a week that leads to the next day, and after it to the paper that the verdict needs.

    `resume_wanted` asks for the stage at which a day that is planned goes on.
    """

    plan_wanted = Signal()
    resume_wanted = Signal()
    plant_sheet_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.title = theme.styled(ElidedLabel(width=330), "title")
        self.subject = ChoiceField({})
        self.subject.setAccessibleName("The recipe that the verdicts are about")
        self.subject.setMinimumContentsLength(12)
        self.data_box = QComboBox()
        self.data_box.setAccessibleName("Data to analyse")
        self.data_box.addItems(["From the choices", "From the ratings"])
        self.summary, self.next_step, self.saved = BestRecipeCard(), LeadLabel("", ""), Notice()
        self.report_button, more, self.next_button = (
            QPushButton("Save the &report…"),
            QPushButton("&More"),
            QPushButton(),
        )
        self._next_signal = self.plan_wanted
        self.next_button.clicked.connect(lambda: self._next_signal.emit())
        menu = QMenu(more)
        self._plan_action = menu.addAction("Plan &another round…", self.plan_wanted.emit)
        self._plant_action = menu.addAction("Sheet for the &pilot plant…", self.plant_sheet_wanted.emit)
        self.export_action = menu.addAction("E&xport for R or JMP…")
        self.keep_action = menu.addAction("&Keep this recipe…")
        self.forget_action = menu.addAction("&Forget this kept recipe")
        more.setMenu(menu)

        top, buttons = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.subject)
        top.addWidget(self.data_box)
        buttons.addWidget(self.report_button)
        buttons.addWidget(more)
        buttons.addWidget(self.next_button, 1)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 62))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addLayout(top)
        layout.addWidget(self.summary, 1)
        layout.addWidget(self.next_step)
        layout.addWidget(self.saved)
        layout.addLayout(buttons)

    def show_result(self, result: Result) -> None:
        study, findings, decision, warnings = result
        is_adopted = self.subject.value() is not None
        self.subject.setVisible(bool(study.kept))
        self.keep_action.setVisible(not is_adopted)
        self.forget_action.setVisible(is_adopted)
        self.data_box.setVisible(bool(findings.record.sources and findings.record.ratings.ratings))
        verdicts, title, colour = decision.verdicts, decision.title, None
        if decision.headline is not None and decision.assessment.outcomes:
            title, colour = decision.headline.lead.rstrip("."), verdict_colour(decision.headline)
            verdicts = [decision.headline._replace(lead=""), *verdicts[1:]]
        self.title.setText(title)
        self.title.setStyleSheet(f"color: {colour}" if colour else "")
        self.summary.show_decision(findings, decision, verdicts, warnings)
        self.next_step.show_words(decision.next_step.lead, decision.next_step.text, verdict_colour(decision.next_step))
        self.saved.clear()
        self._show_buttons(result)

    def _show_buttons(self, result: Result) -> None:
        week, assessment = result.findings.week, result.decision.assessment
        is_report_next = False
        if week.is_planned and week.total > 1:
            words, self._next_signal = f"&Go on with {week.next_day}", self.resume_wanted
        elif assessment.status == "confirmed" and result.decision.next_step.tone == "good":
            words, self._next_signal = "Sheet for the &pilot plant…", self.plant_sheet_wanted
        else:
            words, self._next_signal = f"&{plan_words(week)}…", self.plan_wanted
            is_report_next = week.ends_in_verdict and not week.rounds_left and bool(assessment.outcomes)
        self.next_button.setText(words)
        theme.styled(self.next_button, "" if is_report_next else "primary")
        theme.styled(self.report_button, "primary" if is_report_next else "")
        self._plan_action.setVisible(self._next_signal is not self.plan_wanted)
        self._plant_action.setVisible(self._next_signal is not self.plant_sheet_wanted)
