"""Several designs' recipes and settings in a row, as the paper shows them."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QWidget

from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.plot import Plot
from mixchoice_app.plots.products import ProductsFigure
from mixchoice_app.plots.region import mixture_diagram
from mixchoice_app.plots.settings import settings_figure

_LEAST_WIDTH = 300


class SideBySide(QScrollArea):
    """All the designs' recipes come first, and then all their settings, so that like stands beside like."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("The designs side by side")
        self.plots: list[Plot] = []
        self._shown: Sequence[DesignData] = ()
        self.setWidget(body := QWidget())
        self._row = QHBoxLayout(body)
        self._row.setContentsMargins(0, 0, 0, 0)

    def show_designs(self, designs: Sequence[DesignData]) -> None:
        if designs == self._shown:
            return
        self._shown = designs
        for plot in self.plots:
            plot.hide()
            plot.deleteLater()
        self.plots = []
        for data in designs:
            diagram = mixture_diagram(data.spec.ingredients, data.region)
            colour = data.spec.factors.column_of(0) if len(data.spec.process_variables) == 1 else None
            self._add(data, ProductsFigure(data, diagram, colour))
        for data in designs:
            if (variables := len(data.spec.process_variables)) > 1:
                self._add(data, settings_figure(data, range(min(variables, 3))))

    def _add(self, data: DesignData, figure: Figure) -> None:
        figure.title = data.design.name
        self.plots.append(plot := Plot())
        plot.setMinimumWidth(_LEAST_WIDTH)
        self._row.addWidget(plot)
        plot.show_figure(figure)
