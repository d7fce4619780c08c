"""Choosing a head-to-head's contestants, batches and goal, beside the chance of a verdict."""

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QScrollArea, QSpinBox, QVBoxLayout, QWidget

from mixchoice.advice import head_to_head
from mixchoice.advice.prospects import USUAL_MARGIN, Prospects
from mixchoice.errors import InputError
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant
from mixchoice.study.rounds import MAX_BATCHES, HeadToHead
from mixchoice.study.study import Study
from mixchoice.text import capitalised, listing
from mixchoice_app.widgets.fields import ChoiceField, tick_box
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.wording.recipes import recipe_lines

_INDENT = 23
_MOST_UNSCROLLED = 3
_LIST_LINES = 12


class HeadToHeadForm(QWidget):
    """`tasters` is the dialog's own field, which the chance follows."""

    def __init__(self, study: Study, findings: Findings, contenders: list[Contestant], tasters: QSpinBox) -> None:
        super().__init__()
        self._study, self._findings, self._tasters = study, findings, tasters
        self._contenders, self._options = contenders, [head_to_head.proposed_standards(study, findings)]
        for each in head_to_head.possible_standards(study, findings):
            if not all(map(each.is_same, self._options[0])):
                self._options.append([each])
        self._prospects: Prospects | None = None
        proposed = [each.name for each in head_to_head.proposed_contenders(study, findings, self._options[0])]
        self.boxes = [tick_box(capitalised(each.name), each.name in proposed) for each in contenders]
        names = [capitalised(listing(each.name for each in option)) for option in self._options]
        self.against = ChoiceField(dict(enumerate(names)))
        self.against.setMinimumContentsLength(34)
        self._against_recipe = Hint()
        self.goal = ChoiceField({False: "Liked better", True: "No worse"})
        self.goal.setCurrentIndex(int(findings.assessment.margin > 0))
        self.goal.setMinimumContentsLength(16)
        self.least = QSpinBox(minimum=1, maximum=49, prefix="at least ", suffix=" in 100")
        self.least.setValue(round(100 * (0.5 - (findings.assessment.margin or USUAL_MARGIN))))
        self.least.setAccessibleName("The least share that counts as no worse")
        self.goal.setEnabled(study.goal is None)
        self.least.setEnabled(study.goal is None)
        self.batches = QSpinBox(minimum=1, maximum=MAX_BATCHES)
        self.chance = PlainLabel(wrap=True)
        self._lay_out()
        for box in self.boxes:
            box.toggled.connect(self._follow_contestants)
        self.against.currentIndexChanged.connect(self._follow_contestants)
        self.goal.currentIndexChanged.connect(self._show_chance)
        for field in (self.least, self.batches, tasters):
            field.valueChanged.connect(self._show_chance)
        self._follow_contestants()

    def contest(self) -> HeadToHead:
        """Raises `InputError`."""
        return head_to_head.plan_contest(
            self._findings, self._ticked, self._standards, self.batches.value(), self._margin
        )

    @property
    def _ticked(self) -> list[Contestant]:
        return [each for each, box in zip(self._contenders, self.boxes, strict=True) if box.isChecked()]

    @property
    def _standards(self) -> list[Contestant]:
        return self._options[self.against.currentIndex()]

    @property
    def _margin(self) -> float:
        if self._study.goal is not None:
            return self._study.goal.margin
        return (50 - self.least.value()) / 100 if self.goal.value() else 0.0

    def _lay_out(self) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self._build_list())
        goal = QHBoxLayout()
        goal.addWidget(self.goal)
        goal.addWidget(self.least)
        goal.addStretch()
        self.goal.setAccessibleName("Goal")
        form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        form.setVerticalSpacing(6)
        form.addRow("&Against", self.against)
        form.addRow(self._against_recipe)
        form.addRow("Goal", goal)
        form.addRow("Separate &batches of each", self.batches)
        layout.addSpacing(8)
        layout.addLayout(form)
        layout.addSpacing(8)
        layout.addWidget(self.chance)

    def _build_list(self) -> QWidget:
        """The contenders with their recipes. A long list scrolls, so that the dialog fits a small screen."""
        contenders = QWidget()
        column = QVBoxLayout(contenders)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        for box, contender in zip(self.boxes, self._contenders, strict=True):
            recipe = Hint(self._words(contender))
            recipe.setIndent(_INDENT)
            column.addWidget(box)
            column.addWidget(recipe)
        if len(self.boxes) <= _MOST_UNSCROLLED:
            return contenders
        column.addStretch()
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setWidget(contenders)
        area.setFixedHeight(_LIST_LINES * self.fontMetrics().lineSpacing())
        return area

    def _words(self, contestant: Contestant) -> str:
        return "" if contestant.real is None else ", ".join(recipe_lines(self._findings.spec, contestant.real))

    def _follow_contestants(self) -> None:
        self._against_recipe.setText("\n".join(filter(None, map(self._words, self._standards))))
        self._prospects = None
        self.batches.setValue(head_to_head.proposed_batches(self._study.lab, len(self._ticked) or 1, self._standards))
        try:
            self.contest()
            head_to_head.check_contestants(self._study, self._ticked, self._standards)
        except InputError as error:
            self.chance.setText(str(error))
        else:
            self._prospects = Prospects.of(self._findings, self._ticked, self._standards)
        self._show_chance()

    def _show_chance(self) -> None:
        self.least.setVisible(self.goal.value())
        if self._prospects is not None:
            self.chance.setText(self._prospects.advice(self._tasters.value(), self.batches.value(), self._margin))
