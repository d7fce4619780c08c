"""Several designs' recipes and settings in one figure, as the paper shows them."""

from collections.abc import Sequence

from mixchoice_app.plots.comparisons import designs_montage, dot_plots_montage
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.plots.region import MixtureOptions


class SideBySide(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The designs side by side")
        self._designs: list[DesignData] | None = None
        self.shown = OptionList("What is set side by side", 9)
        self.add_options(self.shown)
        self.options = MixtureOptions(self)
        self.shown.activated.connect(self._redraw)
        self.options.changed.connect(self._redraw)

    def show_designs(self, designs: Sequence[DesignData]) -> None:
        """A D-optimal design comes first. One that lies in another region than the last has no place on its axes."""
        alike = [each for each in designs if each.has_axes_of(designs[-1])]
        alike.sort(key=lambda each: each.design.spec.search.criterion != "D")
        if alike != self._designs:
            self._designs = alike
            self._redraw()

    def _redraw(self) -> None:
        if not self._designs:
            self.show_message("Tick the designs to compare.")
            return
        first, captioned = self._designs[0], [(each.design.name, each) for each in self._designs]
        self.shown.offer(
            [("Designs", False), ("Dot plots of the settings", True)][: 1 + bool(first.spec.process_variables)]
        )
        diagram = self.options.diagram(first.spec.ingredients, first.region)
        if self.shown.currentData():
            self.options.hide()
            self.show_figure(dot_plots_montage("Settings side by side", captioned))
        else:
            self.show_figure(designs_montage("Designs side by side", captioned, diagram))
