"""The dialog that turns this round's results into the start of the next."""

from functools import partial
from typing import cast

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QVBoxLayout, QWidget

from mixchoice.analysis.data.contest import tasters_needed
from mixchoice.analysis.findings import Findings
from mixchoice.errors import InputError
from mixchoice.limits import MAX_RESPONDENTS, MAX_SETS_EACH
from mixchoice.planning.next_round import Aim, expected_share, next_round, recommended_aim
from mixchoice.priors.rounds import usual_panel
from mixchoice.progress import Cancelled
from mixchoice.study.study import Study
from mixchoice_app.core import theme
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.radio_options import RadioOptions
from mixchoice_app.widgets.text import Hint, PlainLabel
from mixchoice_app.wording.parts import Option

_AIMS: dict[str, Option] = {
    "narrow": Option("Narrow in", "New products around the best, and the best itself. Your bounds stay as they are."),
    "confirm": Option(
        "Confirm", "A small head-to-head of the best and a rival or two. Its verdict rests on the counts alone."
    ),
    "learn": Option("Learn more everywhere", "New products from the whole region, where the answers so far say least."),
}


class NextRoundDialog(QDialog):
    """Once accepted, `planned` is the study of the next round. A head-to-head has its design already."""

    def __init__(self, study: Study, findings: Findings, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._findings = findings
        self.aims, self._needs = RadioOptions(_AIMS, self.choose, self), Hint()
        self.setWindowTitle("Plan the next round")
        self.setProperty("help_page", "analysis#the-next-round")
        self.setMinimumWidth(620)
        self.planned = study
        self.respondents = QSpinBox(minimum=1, maximum=MAX_RESPONDENTS)
        self.respondents.setAccessibleName("Tasters")
        self.sets_each = QSpinBox(minimum=1, maximum=MAX_SETS_EACH)
        self.sets_each.setAccessibleName("Sets for each")
        self.sets_each.setMinimumWidth(self.respondents.sizeHint().width())
        self.notice = Notice()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        theme.styled(buttons.addButton("Plan the round", QDialogButtonBox.ButtonRole.AcceptRole), "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        self._form = form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        form.addRow("&Tasters in the next round", self.respondents)
        form.addRow("&Sets for each", self.sets_each)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.setSpacing(theme.SPACING)
        recommended, reason = recommended_aim(findings)
        layout.addWidget(PlainLabel(f"{reason} All rounds stay in the study, and count together.", wrap=True))
        for row in self.aims.rows.values():
            layout.addWidget(row)
        layout.addLayout(form)
        layout.addWidget(self._needs)
        layout.addWidget(self.notice)
        layout.addWidget(buttons)

        self.aims.show_figures({recommended: "Recommended"})
        self.choose(recommended)

    def choose(self, aim: str) -> None:
        self._aim = cast(Aim, aim)
        self.aims.select(aim)
        panel, (standard, share) = usual_panel(self.planned), expected_share(self.planned, self._findings)
        needed, assumed = tasters_needed(share)
        self.respondents.setValue(needed if aim == "confirm" else panel.respondents)
        self.sets_each.setValue(panel.sets_each)
        self._form.setRowVisible(self.sets_each, aim != "confirm")
        closer = " The lead looks smaller than that, so expect a draw." if share < assumed - 0.02 else ""
        hints = {
            "confirm": f"If {round(100 * assumed)} in 100 prefer it to {standard}, {needed} tasters will show that "
            f"four times in five.{closer}"
        }
        if self._findings.groups:
            hints["narrow"] = "This looks near the compromise, and may leave out a group's own favourite."
        self._needs.setText(hints.get(aim, ""))

    def accept(self) -> None:
        plan = partial(
            next_round, self.planned, self._aim, self._findings, self.respondents.value(), self.sets_each.value()
        )
        try:
            self.planned = run_with_dialog(self, "Planning…", lambda _: plan())
        except InputError as error:
            self.notice.error(str(error))
        except Cancelled:
            pass
        else:
            super().accept()
