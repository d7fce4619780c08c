"""What the tasting has taught: a bar for each product, or else their recipes as a table."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QStackedWidget

from mixchoice.progress import Progress
from mixchoice.recipe.findings import Findings
from mixchoice.study.study import Study
from mixchoice.wording.bars import ProductBar, product_bars
from mixchoice.wording.learnt import what_was_learnt
from mixchoice.wording.tables import product_table
from mixchoice.wording.verdict import BATCHES_NOTE
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.plots.product_bars import scores_figure, shares_figure
from mixchoice_app.stages.best_recipe.tabs import Tab
from mixchoice_app.widgets.table import TextTableView
from mixchoice_app.widgets.text import Hint, PlainLabel

_PLOT_MARGINS = 110
"""The pixels that the plot's title, key and axis take."""


class ProductsTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._findings: Findings | None = None
        self._bars: list[ProductBar] = []
        self.learnt, self.shown = PlainLabel(wrap=True), OptionList("What to show of the products", 12)
        self.shown.activated.connect(self._draw)
        self.plot, self.table = Plot(), TextTableView("The tasted products")
        self.table.hold_names()
        self._note = Hint(f"Best first. Liking is of the batch that was served. {BATCHES_NOTE}")
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show_bars)

        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setAccessibleName("A bar for each product")
        self._scroll.setWidget(self.plot)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._scroll)
        self._pages.addWidget(self.table)
        top = QHBoxLayout()
        top.addWidget(self.learnt, 1)
        top.addWidget(self.shown)
        self.column.addLayout(top)
        self.column.addWidget(self._pages, 1)
        self.column.addWidget(self._note)

    def show_findings(self, findings: Findings) -> None:
        self._findings, self._bars = findings, []
        has_bars = not findings.fit.of_ratings and not findings.too_few
        views = [("Shares", "shares")] if has_bars else []
        if has_bars and findings.evidence.scores:
            views.append(("Scores", "scores"))
        self.shown.offer([*views, ("Recipes", "table")])
        self.learnt.clear()
        self.table.set_rows(*product_table(findings))
        self._draw()
        if has_bars:
            self._runner.start(partial(_work_out, self._document.study, findings))
        else:
            self._runner.cancel()

    def _show_bars(self, found: tuple[list[ProductBar], str]) -> None:
        self._bars, learnt = found
        self.learnt.setText(learnt)
        self._draw()

    def _draw(self) -> None:
        assert self._findings is not None
        view = self.shown.currentData()
        self._pages.setCurrentWidget(self.table if view == "table" else self._scroll)
        self._note.setVisible(view == "table")
        self.plot.setMinimumHeight(_PLOT_MARGINS + len(self._bars) * self.fontMetrics().height())
        if not self._bars:
            self.plot.show_message("Working it out…")
        elif view == "scores":
            self.plot.show_figure(scores_figure(self._bars))
        else:
            self.plot.show_figure(shares_figure(self._findings, self._bars))


def _work_out(study: Study, findings: Findings, _: Progress) -> tuple[list[ProductBar], str]:
    if findings.assessment.outcomes:
        return product_bars(findings), "All the answers count here. The verdict rests on the head-to-head alone."
    return product_bars(findings), what_was_learnt(study, findings)
