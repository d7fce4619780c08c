"""What the design holds: its FDS curve or its tables, beside plots of its recipes and settings."""

from PySide6.QtWidgets import QTabWidget

from mixchoice_app.plots.comparisons import recipes_figure
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.parallel import ParallelFigure
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.plots.region import MixtureOptions, keep_apart
from mixchoice_app.plots.settings import settings_figure
from mixchoice_app.stages.design.results.panes import Panes
from mixchoice_app.stages.design.results.precision_page import FdsPlot
from mixchoice_app.stages.design.results.selection import LinkedSelection
from mixchoice_app.stages.design.results.tables import LinkedTable, Rows

_WINDOW_MARGINS, _LEAST_WIDTH = 44, 1000
_LEAST_SETTINGS_WIDTH = 265
_FDS_SHARE = 0.3
_SHARES = ((0.5, 0), (0.48, 0.33), (0.48, 0.4), (0.5, 0.44))
"""By the number of process variables: the most that the table takes, and the settings' share of the rest."""


class MixturePlot(Plot):
    def __init__(self) -> None:
        super().__init__()
        self._data: DesignData | None = None
        self.options = MixtureOptions(self, parallel=True)
        self.colour = OptionList("Colour the products by", 8)
        self.add_axes(self.colour)
        self.options.changed.connect(self._redraw)
        self.colour.activated.connect(self._redraw)

    def show_design(self, data: DesignData) -> None:
        self._data = data
        variables = data.spec.factors.variables.items()
        self.colour.offer([*((f"Colour: {each.name}", column) for column, each in variables), ("One colour", None)])
        self._redraw()

    def _redraw(self) -> None:
        if (data := self._data) is not None:
            diagram, column = self.options.diagram(data.spec.ingredients, data.region), self.colour.currentData()
            self.show_figure(ParallelFigure(data, column) if diagram is None else recipes_figure(data, diagram, column))


class SettingsPlot(Plot):
    def __init__(self) -> None:
        super().__init__()
        self._data: DesignData | None = None
        self.kind = OptionList("Kind of plot of the settings", 5)
        self.axes = [OptionList(f"Process variable on the {place} axis", 4) for place in ("first", "second", "third")]
        self.add_options(self.kind)
        self.add_axes(*self.axes)
        for option in (self.kind, *self.axes):
            option.activated.connect(self._on_choice)

    def show_design(self, data: DesignData) -> None:
        self._data = data
        kinds = [("Dot plots", 1), ("Square", 2), ("Cube", 3)][: len(data.spec.process_variables)]
        self.kind.offer(kinds, len(kinds) - 1)
        self._on_choice()

    def _on_choice(self) -> None:
        if self._data is None or not self._data.spec.process_variables:
            return
        variables = [(each.name, index) for index, each in enumerate(self._data.spec.process_variables)]
        count = self.kind.currentData()
        used = self.axes[: count if 1 < count < len(variables) else 0]
        for place, option in enumerate(self.axes):
            option.offer(variables if option in used else [], place)
        keep_apart(used, self.sender())
        self.show_figure(settings_figure(self._data, [option.currentData() for option in used] or range(count)))


class LayoutPage(Panes):
    def __init__(self, selection: LinkedSelection) -> None:
        super().__init__()
        self.products = LinkedTable("Products", selection, of_sets=False)
        self.sets = LinkedTable("Sets", selection, of_sets=True)
        self.mixtures, self.settings = MixturePlot(), SettingsPlot()
        self.fds, self.tabs = FdsPlot(), QTabWidget(tabPosition=QTabWidget.TabPosition.South)
        self.tabs.setAccessibleName("The FDS curve and the tables of the design")
        for page, title in ((self.fds, "FDS"), (self.products, "Products"), (self.sets, "Sets")):
            self.tabs.addTab(page, title)
        self.add_panes(self.tabs, self.mixtures, self.settings)
        self._shape: object = None
        self._leads_with_fds: bool | None = None
        self._columns: tuple[str, ...] = ()
        self._variables = 0
        self.tabs.currentChanged.connect(self._share)
        selection.link(self.mixtures)
        selection.link(self.settings)

    def lead_with_fds(self, leads: bool) -> None:
        """Open on the FDS curve, or else leave it to the page on precision. The user's own choice then stays."""
        if leads != self._leads_with_fds:
            self._leads_with_fds = leads
            self.tabs.setTabVisible(self.tabs.indexOf(self.fds), leads)
            self.tabs.setCurrentWidget(self.fds if leads else self.products)

    def show_design(self, data: DesignData, products: Rows, sets: Rows) -> None:
        self.products.show_design(data, products)
        self.sets.show_design(data, sets)
        self.mixtures.show_design(data)
        self.settings.setVisible(bool(data.spec.process_variables))
        self.settings.show_design(data)
        self._columns, self._variables = data.spec.columns, len(data.spec.process_variables)
        self._share()

    def _share(self) -> None:
        on_fds = self.tabs.currentWidget() is self.fds
        shape = self._columns, on_fds, self.products.natural_width // 50
        if shape == self._shape:
            return
        self._shape = shape
        # Before its first showing the page has no width of its own.
        width = max(self.window().width() - _WINDOW_MARGINS, _LEAST_WIDTH)
        most, share = _SHARES[min(self._variables, 3)]
        first = int(_FDS_SHARE * width) if on_fds else min(self.products.natural_width + 10, int(most * width))
        settings = max(int(share * (width - first)), _LEAST_SETTINGS_WIDTH) if share else 0
        name = ("fds" if on_fds else "products") + (" and settings" if share else "")
        self.share_out(name, [first, width - first - settings - 2 * self.handleWidth(), settings])
