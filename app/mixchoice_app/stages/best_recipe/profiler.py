"""Dragging one ingredient or setting, while the share and the properties follow."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QScrollArea, QWidget

from mixchoice.arrays import Floats
from mixchoice.recipe.findings import Findings
from mixchoice.text import listing
from mixchoice.wording.profile import Profile, Response, dragged, responses
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.findings import profile_figures
from mixchoice_app.plots.lines import LineFigure
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.stages.best_recipe.tabs import Tab
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.table import TextTableView
from mixchoice_app.widgets.text import Hint

_PLOT_HEIGHT = 200
_ABOUT = "Drag a dashed line. The other ingredients keep their ratios as far as the bounds allow."


class ProfilerTab(Tab):
    """`recipe` is the real product (columns,) that the lines stand at. It starts as the best."""

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self._responses: list[Response] = []
        self.recipe: Floats | None = None
        self.plots: list[Plot] = []
        self._columns: list[int] = []
        self._waiting: list[LineFigure] = []
        self.readout, self.notice = TextTableView("This recipe"), Notice()
        self.shown = OptionList("What the curves show", 16)
        self.shown.activated.connect(self._draw)
        reset, self.keep = QPushButton("Back to the &best"), QPushButton("&Keep…")
        reset.clicked.connect(self._reset)
        self.keep.clicked.connect(lambda: self.keep_requested.emit(self.recipe, ""))
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show_profile)
        # Making 18 plots at once would stall the window.
        self._builder = QTimer(self, interval=0)
        self._builder.timeout.connect(self._show_next)

        body = QWidget()
        self._grid = QGridLayout(body)
        self._grid.setContentsMargins(0, 0, 0, 0)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setAccessibleName("Curves")
        scroll.setWidget(body)
        top = QHBoxLayout()
        top.addWidget(Hint(_ABOUT), 1)
        for widget in (self.shown, reset, self.keep):
            top.addWidget(widget)
        self.column.addLayout(top)
        self.column.addWidget(self.readout)
        self.column.addWidget(scroll, 1)
        self.column.addWidget(self.notice)

    def show_findings(self, findings: Findings) -> None:
        self._findings, self._responses = findings, responses(findings)
        self.shown.offer([(each.axis, index) for index, each in enumerate(self._responses)])
        self._reset()

    def drag(self, place: int, value: float) -> None:
        """Move the line of one plot to this value on its axis."""
        assert self._findings is not None
        assert self.recipe is not None
        column = self._columns[place]
        is_ingredient = self._findings.spec.factors.is_ingredient(column)
        recipe = dragged(self._findings, self.recipe, column, value / 100 if is_ingredient else value)
        if recipe[column] != self.recipe[column]:
            self._stand_at(recipe)

    def _reset(self) -> None:
        assert self._findings is not None
        self._stand_at(self._findings.best)

    def _stand_at(self, recipe: Floats) -> None:
        assert self._findings is not None
        self.recipe = recipe
        self.readout.set_rows([each.label for each in self._responses], [[e.text(recipe) for e in self._responses]])
        self.readout.fit_height()
        beyond = self._findings.allowed.beyond_brief(recipe)
        self.notice.warning(f"This recipe does not keep to {listing(beyond)}." if beyond else "")
        if not self._runner.busy:
            self._draw()

    def _draw(self) -> None:
        findings, response, recipe = self._findings, self._responses[self.shown.currentIndex()], self.recipe
        assert findings is not None
        assert recipe is not None
        self._runner.start(lambda _: (findings, Profile.of(findings, response, recipe)))

    def _show_profile(self, found: tuple[Findings, Profile]) -> None:
        findings, profile = found
        if findings is self._findings:
            self._columns = [each.column for each in profile.paths]
            self._waiting = profile_figures(findings, profile)
            while len(self.plots) > len(self._columns):
                self.plots.pop().deleteLater()
            self._builder.start()
        # The line may have been dragged on while these curves were worked out.
        if findings is not self._findings or profile.through is not self.recipe:
            self._draw()

    def _show_next(self) -> None:
        place = len(self._columns) - len(self._waiting)
        if place == len(self.plots):
            self.plots.append(plot := Plot())
            plot.setMinimumHeight(_PLOT_HEIGHT)
            plot.dragged_to.connect(partial(self.drag, place))
        self._grid.addWidget(self.plots[place], *divmod(place, 2 if len(self._columns) <= 4 else 3))
        self.plots[place].show_figure(self._waiting.pop(0))
        if not self._waiting:
            self._builder.stop()
