"""What the kitchen can cook, and whether the lab can learn from one day to the next."""

from PySide6.QtWidgets import QCheckBox, QGridLayout, QVBoxLayout, QWidget

from mixchoice.editing.form.reading import KITCHEN_NAMES
from mixchoice.errors import FieldPath
from mixchoice_app.stages.describe.wizard.inputs import NumberQuestion
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.widgets.text import Hint

_DAYS = "How many days can you taste?"
_GAIN = "Recommended: each day is then planned from the last, which comes nearer to the best recipe."


class KitchenFields(QWidget):
    """Days that learn from each other are the lab's `rounds`. Days that are planned ahead are its `days`."""

    def __init__(self, page: WizardPage, width: int) -> None:
        super().__init__()
        self._page, lab = page, page.draft.lab
        grid = QGridLayout()
        self.questions = {
            key: NumberQuestion(
                grid,
                KITCHEN_NAMES[key],
                words,
                hint,
                lab.get(key) or "",
                page.store(lab, key),
                empty=empty,
                width=width,
                proposable=False,
            )
            for key, words, hint, empty in (
                (
                    "products_per_day",
                    "How many products can you cook for one day?",
                    "Today's recipe counts as one.",
                    "no limit",
                ),
                ("rounds", _DAYS, "", "1"),
                ("days", _DAYS, "", "1"),
            )
        }
        self.learning = QCheckBox("Each day's answers can be typed in before the next is cooked")
        self.learning.setAccessibleName("Learn between days")
        self.learning.setChecked(lab.get("rounds") not in (None, "", 1) or lab.get("days") in (None, "", 1))
        self.learning.clicked.connect(self._move_days)
        gain = Hint(_GAIN)
        gain.setIndent(23)
        self.returning = QCheckBox("The same tasters come every day, and keep their numbers")
        self.returning.setAccessibleName("The same tasters every day")
        self.returning.setChecked(page.draft.returning)
        self.returning.clicked.connect(page.store(page.draft, "returning"))
        for key in ("rounds", "days"):
            self.questions[key].field.textChanged.connect(self._show_returning)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(grid)
        layout.addWidget(self.learning)
        layout.addWidget(gain)
        layout.addWidget(self.returning)
        self._show_days()
        self._show_returning()

    @property
    def in_use(self) -> bool:
        return self.returning.isChecked() or any(each.field.text() not in ("", "1") for each in self.questions.values())

    def places(self) -> dict[FieldPath, Place]:
        return {("lab", key): Place(each.notice, each.field) for key, each in self.questions.items()}

    def _show_returning(self) -> None:
        several_days = any(self.questions[key].field.text() not in ("", "1") for key in ("rounds", "days"))
        self.returning.setVisible(several_days or self.returning.isChecked() or self._page.draft.has_answers)

    def _move_days(self, learning: bool) -> None:
        old, new = (self.questions[key].field for key in (("days", "rounds") if learning else ("rounds", "days")))
        new.setText(old.text())
        old.clear()
        self._show_days()

    def _show_days(self) -> None:
        """A study file may have rounds that each take several days. Only then are both asked."""
        learning, days = self.learning.isChecked(), self.questions["days"]
        both = learning and days.field.text() not in ("", "1")
        self.questions["rounds"].set_visible(learning)
        self.questions["rounds"].label.setText("How many rounds will you run?" if both else _DAYS)
        days.set_visible(both or not learning)
        days.label.setText("How many days does each round take?" if both else _DAYS)
