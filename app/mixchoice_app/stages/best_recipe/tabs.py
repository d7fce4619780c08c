"""The map, the curves and the statistician's figures."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFormLayout, QGridLayout, QHeaderView, QScrollArea, QVBoxLayout, QWidget

from mixchoice.analysis.findings import Findings
from mixchoice_app.core import theme
from mixchoice_app.documents.findings_report import CODING_NOTE
from mixchoice_app.plots.findings import CURVES_NOTE, curve_figures, preference_surface
from mixchoice_app.plots.heatmap import HeatMap
from mixchoice_app.plots.lines import LineFigure
from mixchoice_app.plots.plot import Plot
from mixchoice_app.widgets.table import TableView, TextModel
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
        self._model = TextModel(self)
        self.table = TableView("Coefficients")
        self.table.setModel(self._model)
        self.table.verticalHeader().hide()
        self.column.setSpacing(theme.SPACING)
        self.column.addLayout(self._facts)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(Hint(CODING_NOTE))

    def show_findings(self, findings: Findings) -> None:
        while self._facts.rowCount():
            self._facts.removeRow(0)
        for name, value in findings.statistics():
            self._facts.addRow(theme.styled(PlainLabel(name), "muted"), PlainLabel(value, wrap=True))
        self._model.set_rows(*findings.coefficient_table())
        self.table.resizeColumnsToContents()
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
