"""The map, the tasted products, the curves, the groups and the statistician's figures."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFormLayout, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from mixchoice.analysis.findings import Findings
from mixchoice.analysis.report.tables import coefficient_table, group_table, product_table, statistics
from mixchoice.analysis.report.verdict import group_cost
from mixchoice_app.core import theme
from mixchoice_app.documents.findings_report import CODING_NOTE
from mixchoice_app.plots.findings import CURVES_NOTE, curve_figures, group_surface, preference_surface
from mixchoice_app.plots.heatmap import HeatMap
from mixchoice_app.plots.lines import LineFigure
from mixchoice_app.plots.plot import Plot
from mixchoice_app.widgets.table import TextTableView
from mixchoice_app.widgets.text import Hint, PlainLabel

_CURVE_HEIGHT = 215


class Tab(QWidget):
    """One view of the findings. It is told of them only while it is the one in sight."""

    def __init__(self) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, theme.SPACING, 0, 0)

    def show_findings(self, findings: Findings) -> None:
        raise NotImplementedError


class MapTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.map = HeatMap()
        self.column.addWidget(self.map)

    def show_findings(self, findings: Findings) -> None:
        self.map.show_function(findings.spec, preference_surface(findings))


class ProductsTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.table = TextTableView("The tasted products")
        self.column.addWidget(self.table, 1)
        self.column.addWidget(Hint("Best first. Liking is of the batch that was served, against the average recipe."))

    def show_findings(self, findings: Findings) -> None:
        self.table.set_rows(*product_table(findings))


class GroupsTab(Tab):
    """Picking a group shows its map."""

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self.table, self.cost, self.map = TextTableView("The groups"), PlainLabel(wrap=True), HeatMap()
        self.table.selectionModel().currentRowChanged.connect(lambda index: self._show_group(index.row()))
        for widget, stretch in ((self.table, 0), (self.cost, 0), (self.map, 1)):
            self.column.addWidget(widget, stretch)

    def show_findings(self, findings: Findings) -> None:
        self._findings = findings
        self.table.set_rows(*group_table(findings))
        self.table.fit_height()
        self.table.selectRow(0)

    def _show_group(self, index: int) -> None:
        if self._findings is not None and index >= 0:
            group = self._findings.groups[index]
            self.cost.setText(f"The best recipe for {group.name} is marked below. {group_cost(group)}")
            self.map.show_function(self._findings.spec, group_surface(self._findings, index))


class CurvesTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.plots: list[Plot] = []
        self._waiting: list[LineFigure] = []
        self._across = 2
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setAccessibleName("Curves")
        self._grid = QGridLayout()
        # Making 18 plots at once would stall the window.
        self._builder = QTimer(self, interval=0)
        self._builder.timeout.connect(self._add_plot)
        self.column.addWidget(self._scroll, 1)
        self.column.addWidget(Hint(CURVES_NOTE))

    def show_findings(self, findings: Findings) -> None:
        self.plots, self._waiting = [], curve_figures(findings)
        self._across = 2 if len(self._waiting) <= 4 else 3
        body = QWidget()
        self._grid = QGridLayout(body)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._scroll.setWidget(body)
        self._builder.start()

    def _add_plot(self) -> None:
        plot = Plot()
        plot.setMinimumHeight(_CURVE_HEIGHT)
        plot.show_figure(self._waiting.pop(0))
        self._grid.addWidget(plot, *divmod(len(self.plots), self._across))
        self.plots.append(plot)
        if not self._waiting:
            self._builder.stop()


class StatisticsTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self._facts = QFormLayout(horizontalSpacing=theme.MARGIN, verticalSpacing=3)
        self.table = TextTableView("Coefficients")
        self.column.setSpacing(theme.SPACING)
        self.column.addLayout(self._facts)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(Hint(CODING_NOTE))

    def show_findings(self, findings: Findings) -> None:
        while self._facts.rowCount():
            self._facts.removeRow(0)
        for name, value in statistics(findings):
            self._facts.addRow(theme.styled(PlainLabel(name), "muted"), PlainLabel(value, wrap=True))
        self.table.set_rows(*coefficient_table(findings))
