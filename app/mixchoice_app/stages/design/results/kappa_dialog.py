"""The paper's figure of FDS curves for several κ."""

from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from mixchoice.advice.designs_by_kappa import PAPER_KAPPAS, Rivals, rivals_by_kappa
from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.study.spec import Criterion, Spec
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.plot import Plot
from mixchoice_app.plots.precision import kappa_figure
from mixchoice_app.widgets.number_field import local_number
from mixchoice_app.widgets.text import Hint, PlainLabel

_ABOUT = (
    "κ is the variance of each coefficient in the prior. For each value, this makes a quick search for a D-optimal and "
    "an I-optimal design. The study does not change."
)


class KappaDialog(QDialog):
    def __init__(self, spec: Spec, form_of_i: Criterion, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("FDS curves for several κ")
        self.setProperty("help_page", "designs#compare-designs")
        self._spec, self._form_of_i = spec, form_of_i
        self.kappas = QLineEdit("; ".join(map(local_number, PAPER_KAPPAS)))
        self.kappas.setAccessibleName("Values of κ")
        self.draw = theme.styled(QPushButton("&Search and draw"), "primary")
        self.draw.clicked.connect(self._search)
        self.plot = Plot()
        self.plot.show_message("The curves will appear here.")
        self._runner = Runner(self)
        self._runner.progressed.connect(lambda done, _: self.plot.show_message(f"Searching… {done:.0%}"))
        self._runner.succeeded.connect(self._show)
        self._runner.failed.connect(lambda error: self.plot.show_message(str(error)))
        self.finished.connect(self._runner.cancel)
        top = QHBoxLayout()
        for widget in (PlainLabel("Values of κ"), self.kappas, self.draw):
            top.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addWidget(Hint(_ABOUT))
        layout.addLayout(top)
        layout.addWidget(self.plot, 1)
        self.resize(820, 620)

    def _search(self) -> None:
        try:
            typed = [typed_number(each, "κ") for each in self.kappas.text().split(";")]
        except InputError as error:
            self.plot.show_message(str(error))
            return
        spec, form_of_i, kappas = self._spec, self._form_of_i, [each for each in typed if each is not None]
        self._runner.start(lambda progress: rivals_by_kappa(spec, kappas, form_of_i, progress))

    def _show(self, rivals: list[Rivals]) -> None:
        self.plot.show_figure(kappa_figure(rivals, self._form_of_i != "I"))
