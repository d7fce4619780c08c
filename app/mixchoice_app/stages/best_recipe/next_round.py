"""The dialog that turns this round's results into the start of the next."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.limits import MAX_RESPONDENTS, MAX_SETS_EACH
from mixchoice.priors.rounds import next_round
from mixchoice.progress import Cancelled
from mixchoice.study.study import Study
from mixchoice_app.core import theme
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import PlainLabel

_EXPLANATION = (
    "The next design starts from what these answers have shown, and counts the sets already tasted, so the new sets "
    "go where they teach most.\n\nYour designs and answers stay in the study. When the new answers are in, the best "
    "recipe rests on all the rounds together."
)


class NextRoundDialog(QDialog):
    """Once accepted, `planned` is the study with the fit as its prior and the next round's panel."""

    def __init__(self, study: Study, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Plan the next round")
        self.setProperty("help_page", "analysis#the-next-round")
        self.setMinimumWidth(480)
        self.planned = study
        self.respondents = QSpinBox(minimum=1, maximum=MAX_RESPONDENTS)
        self.respondents.setAccessibleName("Respondents")
        self.respondents.setValue(study.panel.respondents)
        self.sets_each = QSpinBox(minimum=1, maximum=MAX_SETS_EACH)
        self.sets_each.setAccessibleName("Sets for each")
        self.sets_each.setValue(study.panel.sets_each)
        self.sets_each.setMinimumWidth(self.respondents.sizeHint().width())
        self.respondents.selectAll()
        self.notice = Notice()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        theme.styled(buttons.addButton("Plan the round", QDialogButtonBox.ButtonRole.AcceptRole), "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        form.addRow("&Respondents in the next round", self.respondents)
        form.addRow("&Sets for each", self.sets_each)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        layout.setSpacing(theme.SPACING)
        layout.addWidget(PlainLabel(_EXPLANATION, wrap=True))
        layout.addLayout(form)
        layout.addWidget(self.notice)
        layout.addWidget(buttons)

    def accept(self) -> None:
        study = self.planned
        try:
            panel = study.panel.replace(respondents=self.respondents.value(), sets_each=self.sets_each.value())
            self.planned = run_with_dialog(self, "Planning…", lambda _: next_round(study).replace(panel=panel))
        except InputError as error:
            self.notice.error(str(error))
        except Cancelled:
            pass
        else:
            super().accept()
