"""The liking that a prior implies, and how one-sided it makes a choice."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from mixchoice.recipe.prior_summary import FOREGONE, PriorSummary
from mixchoice.study.spec import Spec
from mixchoice.text import percent
from mixchoice_app.plots.heatmap import HeatMap
from mixchoice_app.plots.slices import Surface
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import PlainLabel, tooltip

_LEAST_MAP_HEIGHT = 290


class PriorPreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._subject: tuple[Spec, PriorSummary] | None = None
        self.map = HeatMap()
        # At the height that it would like, the map pushes the inputs beside it off a small screen.
        self.map.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.map.setMinimumHeight(_LEAST_MAP_HEIGHT)
        self.shown = QComboBox()
        self.shown.setAccessibleName("What the map shows")
        self.shown.setToolTip(tooltip("The liking that you expect, or one of the many that you hold possible."))
        self.shown.setMinimumContentsLength(12)
        self.shown.activated.connect(self._draw)
        self.sentence = PlainLabel(wrap=True)
        self.warning = Notice()
        row = QHBoxLayout()
        row.addWidget(self.sentence, 1)
        row.addWidget(self.shown)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.map, 1000)
        layout.addLayout(row)
        layout.addWidget(self.warning)
        layout.addStretch(1)
        self.show_message("")

    def show_summary(self, spec: Spec, summary: PriorSummary) -> None:
        self._subject = spec, summary
        views: list[tuple[str, int | None]] = [(f"Possibility {n + 1}", n) for n in range(len(summary.examples))]
        views = [("Expected liking", None), *views] if summary.best is not None else []
        if [words for words, _ in views] != [self.shown.itemText(index) for index in range(self.shown.count())]:
            self.shown.clear()
            for words, example in views:
                self.shown.addItem(words, example)
        self.shown.setVisible(len(views) > 1)
        split = f"about {_odds(summary.typical_share)}" if summary.typical_share < 0.995 else "more than 99 : 1"
        self.sentence.setText(
            f"A typical pair splits the tasters {split}.\n"
            f"{percent(summary.foregone, 0)} of pairs are too easy, at {_odds(FOREGONE)} or more."
        )
        self.warning.warning(
            "Most choices would be too easy, so the design will pair very similar products. If tasters will not "
            "agree that strongly, make the prior milder or the ranges narrower."
            if summary.mostly_foregone
            else ""
        )
        self._draw()

    def show_message(self, text: str) -> None:
        """Say why there is nothing to preview."""
        self._subject = None
        self.map.show()
        self.map.show_message(text)
        self.sentence.clear()
        self.shown.hide()
        self.warning.clear()

    def _draw(self) -> None:
        if self._subject is None:
            return
        spec, summary = self._subject
        self.map.setVisible(summary.best is not None)
        if summary.best is None:
            self.map.show_message("")
            return
        example = self.shown.currentData()
        if example is None:
            surface = Surface("The liking that you expect", "Liking", summary.liking, summary.best, "Expected best")
        else:
            surface = Surface("One way that liking might turn out", "Liking", partial(summary.liking, example=example))
        self.map.show_function(spec, surface)


def _odds(share: float) -> str:
    return f"{round(100 * share)} : {100 - round(100 * share)}"
