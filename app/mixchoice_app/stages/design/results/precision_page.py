"""How precise the design is: its criteria, FDS curve and map of prediction variance."""

from collections.abc import Sequence
from typing import get_args

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design
from mixchoice.study.spec import Average, Criterion, Spec
from mixchoice.text import percent
from mixchoice.wording.design_summary import homing_sentence, precision_sentences
from mixchoice_app.core import theme
from mixchoice_app.plots.heatmap import HeatMap
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.plots.precision import fds_figure, variance_surface
from mixchoice_app.plots.ticks import figure_text
from mixchoice_app.stages.design.results.panes import Panes
from mixchoice_app.stages.design.results.scores import score_text
from mixchoice_app.stages.design.results.tables import Rows, RowsView
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint, PlainLabel

_INTEGRALS: tuple[Criterion, ...] = "I-centred", "I"


class FdsPlot(Plot):
    """Starts centred or plain to match the criterion, and lets the user switch."""

    def __init__(self) -> None:
        super().__init__()
        self._designs: list[tuple[str, Evaluation]] = []
        self.scale = OptionList("What the variance is measured against", 12)
        self.add_options(self.scale)
        self.scale.activated.connect(self._redraw)

    @property
    def centred(self) -> bool:
        return bool(self.scale.currentData())

    def show_designs(self, designs: Sequence[tuple[str, Evaluation]], centred: bool) -> None:
        self._designs = list(designs)
        scales = [("FDS, centred", True), ("FDS, as in the paper", False)]
        self.scale.offer(scales if centred else scales[::-1])
        self._redraw()

    def _redraw(self) -> None:
        self.show_figure(fds_figure(self._designs, self.centred))


class PrecisionPage(Panes):
    """`geometric_wanted` asks for a search on the geometric mean."""

    geometric_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._mapped: tuple[Spec, Evaluation, bool] | None = None
        self.table, self.notice, self._legend = RowsView("Criteria"), Notice(), Hint()
        self.verdict, self.meaning = theme.styled(PlainLabel(wrap=True), "heading"), PlainLabel(wrap=True)
        self.fds, self.map = FdsPlot(), HeatMap()
        self.fds.scale.activated.connect(self._follow_scale)
        self.offer = QPushButton("Search on the &geometric mean")
        self.offer.clicked.connect(self.geometric_wanted)
        self._figures = QWidget()
        layout = QVBoxLayout(self._figures)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        for widget in (self.verdict, self.meaning, self.table, self.notice, self.offer, self._legend):
            layout.addWidget(widget)
        layout.addStretch(1)
        self.add_panes(self._figures, self.fds, self.map)
        self.share_out("precision", [4300, 4000, 4900])

    def show_scores(self, spec: Spec, design: Design, designs: Sequence[tuple[str, Evaluation]], centred: bool) -> None:
        """The first of the named `designs` is the design itself, and any other is overlaid on its FDS curve."""
        evaluation, goal = designs[0][1], design.spec.search
        averages = get_args(Average)
        cells = [
            [CRITERION_NAMES[each].measure, *(score_text(evaluation.on_screen(each, average)) for average in averages)]
            for each in evaluation.criteria
        ]
        if not evaluation.of_posterior:
            cells += [
                [each, *(score_text(evaluation.figure(each, average)) for average in averages)] for each in _INTEGRALS
            ]
        self.table.show_rows(Rows(["Lower is better", "Mean", "Geometric mean"], cells))
        self.table.fit_height()
        verdict, meaning = precision_sentences(evaluation)
        self.verdict.setText(verdict)
        self.meaning.setText(meaning)
        draws = f"± is the Monte Carlo error, from {evaluation.draws:,} draws of the prior that no search has seen."
        volume = figure_text(evaluation.volume, 4)
        self._legend.setText(
            f"As in the paper, I-centred and I are the average variances times {volume}, the region's volume. "
            + (draws if evaluation.draws > 1 else "The prior is a single point, so the figures are exact.")
        )
        if evaluation.doubt_before is not None:
            self.verdict.setText("It is planned to home in on the best.")
            self.meaning.setText(homing_sentence(evaluation))
            self._legend.setText("These are the variances of liking that should be left once the answers are in.")
        heavy = evaluation.heavy_tailed(goal.criterion)
        self.notice.warning(
            f"The worst 1 % of the prior's draws make up {percent(evaluation.tail_shares[goal.criterion], 0)} of the "
            f"mean of {goal.criterion}. The geometric mean is the steadier guide."
            if heavy
            else ""
        )
        self.offer.setVisible(heavy and (goal.average == "mean" or design.origin == "imported"))
        self._figures.show()
        self.map.show()
        self.fds.show_designs(designs, centred)
        self._map(spec, evaluation)

    def show_message(self, text: str) -> None:
        self._mapped = None
        self.restore()
        self._figures.hide()
        self.map.hide()
        self.map.show_message("")
        self.fds.show_message(text)

    def _follow_scale(self) -> None:
        if self._mapped is not None:
            self._map(*self._mapped[:2])

    def _map(self, spec: Spec, evaluation: Evaluation) -> None:
        if self._mapped is None or self._mapped[1:] != (evaluation, self.fds.centred):
            self._mapped = spec, evaluation, self.fds.centred
            self.map.show_function(spec, variance_surface(evaluation, self.fds.centred))
