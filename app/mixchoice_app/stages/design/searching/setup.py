"""Before a search: its goal, how hard it should try, and how long that will take."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from mixchoice.advice.search_time import effort_seconds
from mixchoice.design.planner import planner_for
from mixchoice.study.calendar import Week
from mixchoice.study.spec import Criterion, Effort, Spec
from mixchoice.study.study import Study
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import Runner
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint, PlainLabel, tooltip
from mixchoice_app.widgets.verdict import VerdictNotice
from mixchoice_app.wording.parts import CRITERIA, EFFORTS, Option
from mixchoice_app.wording.timing import effort_times

_WIDTH = 700
_GOALS: tuple[Criterion, ...] = "I-centred", "D", "I"


def ready_to_search(study: Study, effort: Effort, criterion: Criterion) -> Study:
    """The study with that effort and goal, and with a seed that will not merely find one of its designs again."""
    settings = study.spec.search.replace(effort=effort, criterion=criterion)
    tried = [each.spec.search for each in study.designs if each.origin == "search" and not study.changes_since(each)]
    while settings in tried:
        settings = settings.replace(seed=settings.seed + 1)
    return study.replace(search=settings)


class SearchSetup(QWidget):
    """`confirmed` carries the chosen effort and criterion."""

    confirmed = Signal(str, str)
    dismissed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: Spec | None = None
        self._criterion: str = document.study.spec.search.criterion
        self._estimator = Runner(self)
        self.verdict = VerdictNotice()
        self._goal = Hint()
        self._options, self._fold = RadioOptions(EFFORTS, lambda effort: None, self), Fold()
        self._goals = RadioOptions({key: Option(CRITERIA[key].title, "") for key in _GOALS}, self._judge, self)
        self.goals, self._goal_card = self._goals.buttons, self._goal_choices()
        self._estimator.succeeded.connect(self._options.show_figures)
        self.choices = self._options.buttons
        self.start_button = theme.styled(QPushButton("Find the design"), "primary")
        self.start_button.setMinimumSize(170, 36)
        self.start_button.clicked.connect(self._confirm)
        self.back_button = theme.styled(QPushButton("Back to the present design"), "link")
        self.back_button.setAutoDefault(True)
        self.back_button.clicked.connect(self.dismissed)
        buttons = QHBoxLayout()
        buttons.addWidget(self.start_button)
        buttons.addWidget(self.back_button)
        buttons.addStretch()

        column = QWidget(maximumWidth=_WIDTH)
        rows = QVBoxLayout(column)
        rows.setSpacing(theme.SPACING)
        rows.addStretch(1)
        self._title, self._effort_fold = theme.styled(PlainLabel(), "title"), Fold("How hard to search")
        for widget in (self._title, self._goal, self._goal_card, self.verdict, self._effort_fold):
            rows.addWidget(widget)
        inner = QVBoxLayout(self._effort_fold.body)
        inner.setContentsMargins(0, 0, 0, 0)
        inner.addWidget(self._efforts())
        inner.addWidget(Hint("The times are estimates for this computer. You can stop early and keep the best so far."))
        rows.addLayout(buttons)
        rows.addStretch(2)
        layout = QHBoxLayout(self)
        layout.addStretch()
        layout.addWidget(column, 1)
        layout.addStretch()
        document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        self.start_button.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._confirm()
        else:
            super().keyPressEvent(event)

    def _goal_choices(self) -> QFrame:
        card = theme.styled(QFrame(), "card")
        rows = QVBoxLayout(card)
        rows.setContentsMargins(theme.MARGIN, theme.SPACING, theme.MARGIN, theme.SPACING)
        for criterion in _GOALS:
            self._goals.buttons[criterion].setToolTip(tooltip(CRITERIA[criterion].explanation))
            rows.addWidget(self._goals.rows[criterion])
        return card

    def _efforts(self) -> QFrame:
        card = theme.styled(QFrame(), "card")
        rows = QVBoxLayout(card)
        rows.setContentsMargins(*[theme.MARGIN] * 4)
        rows.setSpacing(theme.SPACING)
        expert = QVBoxLayout(self._fold.body)
        expert.setContentsMargins(0, 0, 0, 0)
        for effort, row in self._options.rows.items():
            (expert if effort == "paper" else rows).addWidget(row)
        rows.addWidget(self._fold)
        return card

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        study = self._document.study
        self.back_button.setVisible(study.design is not None)
        spec = study.spec
        has_choice = spec.confirm is None and planner_for(spec).fits_whole_model
        self._goal_card.setVisible(has_choice)
        sentences = ["It picks the products to make and the sets to serve."]
        week = Week.of(study)
        self._title.setText("Search for a design" if has_choice or week.total == 1 else f"Plan {week.next_day}")
        self._effort_fold.button.setVisible(not has_choice)
        self._effort_fold.set_open(has_choice)
        if study.designs:
            sentences.append("The designs that you have are kept.")
        self._goal.setText(" ".join(sentences))
        if spec != self._shown:
            self._shown = spec
            self._options.select(spec.search.effort)
            self._fold.set_open(spec.search.effort == "paper")
            if has_choice:
                self._goals.select(spec.search.criterion)
            self._judge(spec.search.criterion)

    def _judge(self, criterion: str) -> None:
        """Say whether a search by this criterion is possible, and how long it takes."""
        self._criterion, spec = criterion, self._document.study.spec
        spec = spec.replace(search=spec.search.replace(criterion=criterion))
        self.verdict.judge(spec)
        self._options.show_figures({})
        self._estimator.start(lambda progress: effort_times(effort_seconds(spec)))

    def _confirm(self) -> None:
        effort = next(effort for effort, choice in self.choices.items() if choice.isChecked())
        self.confirmed.emit(effort, self._criterion)
