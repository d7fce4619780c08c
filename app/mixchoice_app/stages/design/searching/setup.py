"""Before a search: how hard it should try, and how long that will take."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from mixchoice.advice.search_time import effort_seconds
from mixchoice.study.spec import Effort, Spec
from mixchoice.study.study import Study
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import Runner
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.widgets.verdict import VerdictNotice
from mixchoice_app.wording.parts import CRITERIA, EFFORTS
from mixchoice_app.wording.timing import effort_times

_WIDTH = 700


def ready_to_search(study: Study, effort: Effort) -> Study:
    """The study with that effort, and with a seed that will not merely find one of its designs again."""
    settings = study.spec.search.replace(effort=effort)
    tried = [each.spec.search for each in study.designs if each.origin == "search" and not study.changes_since(each)]
    while settings in tried:
        settings = settings.replace(seed=settings.seed + 1)
    return study.replace(search=settings)


class SearchSetup(QWidget):
    """`confirmed` carries the chosen effort."""

    confirmed = Signal(str)
    dismissed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: Spec | None = None
        self._estimator = Runner(self)
        self.verdict = VerdictNotice()
        self._goal = Hint()
        self._options, self._fold = RadioOptions(EFFORTS, lambda effort: None, self), Fold()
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
        title = theme.styled(PlainLabel("How hard should the search try?"), "title")
        for widget in (title, self._goal, self.verdict, self._efforts()):
            rows.addWidget(widget)
        rows.addWidget(Hint("The times are estimates for this computer. You can stop early and keep the best so far."))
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
        goal = (
            f"It picks the products to make and the sets to serve. Goal: {CRITERIA[study.spec.search.criterion].title}."
        )
        self._goal.setText(f"{goal} The designs that you have are kept." if study.designs else goal)
        if (spec := study.spec) != self._shown:
            self._shown = spec
            self._options.select(spec.search.effort)
            self._fold.set_open(spec.search.effort == "paper")
            self.verdict.judge(spec)
            self._options.show_figures({})
            self._estimator.start(lambda progress: effort_times(effort_seconds(spec)))

    def _confirm(self) -> None:
        self.confirmed.emit(next(effort for effort, choice in self.choices.items() if choice.isChecked()))
