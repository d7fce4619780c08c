"""How the new recipe must be liked: better than some products, or no worse."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QGridLayout, QVBoxLayout, QWidget

from mixchoice.editing.form.reading import NO_WORSE
from mixchoice.editing.form.rows import TODAY_KEY, GoalRow, filled
from mixchoice.study.spec import Spec
from mixchoice.text import number
from mixchoice_app.stages.describe.wizard.inputs import drop_down, line
from mixchoice_app.stages.describe.wizard.page import WizardPage, empty
from mixchoice_app.widgets.fields import tick_box
from mixchoice_app.widgets.text import Hint

_ACROSS = 4


class LikingGoal(QWidget):
    """It has a tick for today's recipe and for each benchmark, and is hidden while there are none."""

    def __init__(self, page: WizardPage) -> None:
        super().__init__()
        self._page, self._draft = page, page.draft
        self._rivals: dict[int, str] = {}
        stated = self._draft.goal.margin if self._draft.goal else None
        self._margins = {0.0: "better than", NO_WORSE: "no worse than"}
        self._margins.setdefault(stated or 0.0, "nearly as well as")
        self._margin: QComboBox = drop_down("How it must be liked", self._margins, stated or 0, self._take_margin)
        self._margin.setMinimumContentsLength(12)
        self._ticks, self._meaning = QGridLayout(), Hint()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        sentence = line("It must be liked", self._margin)
        sentence.insertLayout(2, self._ticks)
        layout.addLayout(sentence)
        layout.addWidget(self._meaning)
        self.hide()

    def show_goal(self, frame: Spec) -> None:
        rivals = ({TODAY_KEY: frame.reference.name} if frame.reference else {}) | filled(self._draft.benchmarks)
        if rivals != self._rivals:
            self._rivals = rivals
            self._offer_rivals()
        if frame.goal is not None:
            with QSignalBlocker(self._margin):
                self._margin.setCurrentText(self._margins[frame.goal.margin])
        needed = number(100 * (0.5 - (frame.goal.margin if frame.goal else 0)))
        self._meaning.setText(f"That is, over {needed} in 100 would pick it." if frame.goal else "")
        self.setVisible(bool(rivals))

    def _offer_rivals(self) -> None:
        empty(self._ticks)
        against = self._draft.goal.against if self._draft.goal else []
        for place, (key, name) in enumerate(self._rivals.items()):
            box = tick_box(name, key in against)
            box.toggled.connect(partial(self._tick, key))
            self._ticks.addWidget(box, *divmod(place, _ACROSS))
        self._page.order_tabs()

    def _take_margin(self, margin: float) -> None:
        goal = self._draft.goal or GoalRow(against=list(self._rivals)[:1])
        self._page.store(self._draft, "goal")(GoalRow(against=goal.against, margin=margin))
        self._offer_rivals()

    def _tick(self, key: int, ticked: bool) -> None:
        goal = self._draft.goal or GoalRow()
        against = [each for each in self._rivals if (ticked if each == key else each in goal.against)]
        self._page.store(self._draft, "goal")(GoalRow(against=against, margin=goal.margin) if against else None)
