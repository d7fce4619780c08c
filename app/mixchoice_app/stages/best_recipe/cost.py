"""Liking against cost, and "what if it must cost less?"."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from mixchoice.analysis.findings import Findings
from mixchoice.analysis.report.cost import Frontier, prices_of
from mixchoice.analysis.report.tables import recipe_cells, recipe_headings
from mixchoice.errors import InputError
from mixchoice.text import listing
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.findings import cost_figure
from mixchoice_app.plots.plot import Plot
from mixchoice_app.stages.best_recipe.tabs import Tab
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.number_field import NumberField
from mixchoice_app.widgets.table import TextTableView
from mixchoice_app.widgets.text import PlainLabel

_NO_PRICES = "Give the ingredients their prices, and this shows the cheapest recipe that is nearly as good."


class CostTab(Tab):
    """The budget is only a question: it is not saved, and changes nothing in the study."""

    prices_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self.frontier: Frontier | None = None
        self.notice, self.plot, self.recipe = Notice(), Plot(), TextTableView("The recipe for this budget")
        self.heading, self.sentence = theme.styled(PlainLabel(), "heading"), PlainLabel(wrap=True)
        self.budget = NumberField("The most that it may cost")
        self.budget.textEdited.connect(self._follow_budget)
        self.plot.picked.connect(self._follow_click)
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show_frontier)
        question = QHBoxLayout()
        question.addWidget(self.heading, 1)
        question.addWidget(PlainLabel("What if it must cost at most"))
        question.addWidget(self.budget)
        self._answer = QWidget()
        answer = QVBoxLayout(self._answer)
        answer.setContentsMargins(0, 0, 0, 0)
        answer.addLayout(question)
        answer.addWidget(self.recipe)
        answer.addWidget(self.sentence)
        for widget, stretch in ((self.notice, 0), (self._answer, 0), (self.plot, 1)):
            self.column.addWidget(widget, stretch)

    def show_findings(self, findings: Findings) -> None:
        self._findings, self.frontier = findings, None
        self._answer.hide()
        if (prices := prices_of(findings.spec)) is None:
            self._runner.cancel()
            self.notice.info(_NO_PRICES, ("Add prices…", self.prices_wanted.emit))
            self.plot.show_message("No ingredient has a price yet.")
            return
        free = listing(each.name for each in findings.spec.ingredients if each.cost is None)
        self.notice.info(free and f"Counted as free, for want of a price: {free}.")
        self.plot.show_message("Working out the best recipe for each budget…")
        self._runner.start(lambda _: Frontier.of(findings, prices))

    def _show_frontier(self, frontier: Frontier) -> None:
        assert self._findings is not None
        self.frontier = frontier
        self.plot.show_figure(cost_figure(self._findings, frontier))
        self._answer.show()
        self._follow_budget()

    def _follow_budget(self) -> None:
        if self.frontier is None:
            return
        try:
            budget = self.budget.value()
        except InputError as error:
            self.sentence.setText(str(error))
            return
        if budget is None:
            self._show_recipe(self.frontier.cheapest, "The cheapest that is nearly as good")
        elif (index := self.frontier.within(budget)) is None:
            self._show_recipe(0, "Nothing costs so little. This is the cheapest")
        else:
            self._show_recipe(index, "The best within that budget")

    def _follow_click(self, picked: tuple[int, int] | None) -> None:
        if picked is not None:
            self._show_recipe(picked[1], "The best at this cost")

    def _show_recipe(self, index: int, heading: str) -> None:
        assert self._findings is not None
        assert self.frontier is not None
        spec = self._findings.spec
        self.heading.setText(heading)
        self.recipe.set_rows(recipe_headings(spec), [recipe_cells(spec, self.frontier.products[index])])
        self.recipe.fit_height()
        self.sentence.setText(self.frontier.sentence(index))
        self.plot.highlight((0, index))
