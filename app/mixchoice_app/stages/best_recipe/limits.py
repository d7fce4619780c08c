"""Limits on the result, what each costs in liking, and liking against cost."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.recipe.brief import LimitCost, limit_costs
from mixchoice.recipe.cost import Frontier, has_prices
from mixchoice.recipe.findings import Findings
from mixchoice.study.value import folded
from mixchoice.wording.cost import cost_sentence
from mixchoice.wording.tables import recipe_cells, recipe_headings
from mixchoice.wording.verdict import limit_cost
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.findings import cost_figure
from mixchoice_app.plots.plot import Plot
from mixchoice_app.stages.best_recipe.tabs import Tab
from mixchoice_app.widgets.limit_row import LimitList, LimitRow
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.table import TextTableView
from mixchoice_app.widgets.text import Hint, PlainLabel

_ABOUT = "Ask for the best recipe within limits. Change them freely: no design and no answer depends on them."
_NO_PRICES = "Give the ingredients their prices, and this also shows the cheapest recipe that is nearly as good."


class LimitsTab(Tab):
    """`brief_edited` carries the limits as they are typed, with the keys of the study file."""

    brief_edited = Signal(list)
    prices_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self.frontier: Frontier | None = None
        self._list = LimitList("&Add a limit on")
        self._list.edited.connect(self._read)
        self.rows, self.add_button = self._list.rows, self._list.add_button
        self._shown = 0
        self.notice, self.prices, self.plot = Notice(), Notice(), Plot()
        self.plot.setMinimumHeight(230)
        self.plot.picked.connect(self._follow_click)
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show_costs)

        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(0, 0, 0, 0)
        top = QHBoxLayout()
        top.addWidget(Hint(_ABOUT), 1)
        top.addWidget(self.add_button)
        layout.addLayout(top)
        layout.addLayout(self._list)
        layout.addWidget(self.notice)
        layout.addWidget(self.prices)
        layout.addWidget(self._build_cheapest())
        layout.addWidget(self.plot, 100)
        layout.addStretch(1)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setAccessibleName("Limits")
        scroll.setWidget(body)
        self.column.addWidget(scroll)

    def _build_cheapest(self) -> QWidget:
        self.heading, self.sentence = theme.styled(PlainLabel(), "heading"), PlainLabel(wrap=True)
        self.recipe = TextTableView("The recipe at this cost")
        self.keep = QPushButton("&Keep…")
        self.keep.clicked.connect(self._keep)
        top = QHBoxLayout()
        top.addWidget(self.heading, 1)
        top.addWidget(self.keep)
        self._cheapest = QWidget()
        layout = QVBoxLayout(self._cheapest)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.recipe)
        layout.addWidget(self.sentence)
        return self._cheapest

    def show_findings(self, findings: Findings) -> None:
        previous, self._findings, self.frontier = self._findings, findings, None
        spec = findings.spec
        same_names = previous is not None and previous.spec.model_copy(update={"brief": spec.brief}) == spec
        # A row that is still empty, or has just been typed in, stays as it is.
        for row in list(self.rows):
            was_limit = previous is not None and any(map(row.is_about, previous.spec.brief))
            if not same_names or (was_limit and not any(map(row.is_about, spec.brief))):
                self._list.drop(row)
        names = {folded(name): name for name in (*spec.limit_names, *(each.name for each in spec.panel.facts))}
        for limit in spec.brief:
            self.row(names[folded(limit.name)]).show_limit(limit)
        self._list.offer(spec, names.values())
        self.notice.info("\n".join(each.note for each in findings.allowed.properties if each.note))
        self._cheapest.hide()
        self.plot.setVisible(has_prices(spec))
        self.plot.show_message("Working out the best recipe for each budget…")
        self.prices.info("" if has_prices(spec) else _NO_PRICES, ("Add prices…", self.prices_wanted.emit))
        self._runner.start(partial(_costs, findings))

    def row(self, name: str) -> LimitRow:
        """The row for one thing, which is added if there is none."""
        assert self._findings is not None
        return self._list.row(self._findings.spec, name)

    def _read(self) -> None:
        try:
            limits = self._list.limits()
        except InputError as error:
            self.notice.error(str(error))
        else:
            self.brief_edited.emit(limits)

    def _show_costs(self, found: tuple[list[LimitCost], Frontier | None]) -> None:
        assert self._findings is not None
        costs, self.frontier = found
        in_force = self._findings.allowed.limits
        for row in self.rows:
            own = [limit_cost(cost) for limit, cost in zip(in_force, costs, strict=False) if row.is_about(limit)]
            row.cost.setText(" ".join(own))
        if self.frontier is not None:
            self.plot.show_figure(cost_figure(self._findings, self.frontier))
            self._cheapest.show()
            self._show_recipe(self.frontier.cheapest, "The cheapest that is nearly as good")

    def _follow_click(self, picked: tuple[int, int] | None) -> None:
        if picked is not None:
            self._show_recipe(picked[1], "The best at this cost")

    def _show_recipe(self, index: int, heading: str) -> None:
        assert self.frontier is not None
        spec, self._shown = self.frontier.spec, index
        self.heading.setText(heading)
        self.recipe.set_rows(recipe_headings(spec), [recipe_cells(spec, self.frontier.products[index])])
        self.recipe.fit_height()
        self.sentence.setText(cost_sentence(self.frontier, index))
        self.plot.highlight((0, index))

    def _keep(self) -> None:
        if self.frontier is not None:
            self.keep_requested.emit(self.frontier.products[self._shown], "Cheaper")


def _costs(findings: Findings, _: Progress) -> tuple[list[LimitCost], Frontier | None]:
    posterior, allowed = findings.posterior, findings.allowed
    costs = limit_costs(posterior, findings.optimiser, allowed, findings.best) if findings.meets_brief else []
    return costs, Frontier.of(findings) if has_prices(findings.spec) else None
