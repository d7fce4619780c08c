"""The map, the tasted products, the groups and the statistician's figures."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from mixchoice.analysis.findings import Findings
from mixchoice.analysis.report.tables import coefficient_table, effect_table, group_table, product_table, statistics
from mixchoice.analysis.report.verdict import BATCHES_NOTE, group_cost
from mixchoice_app.core import theme
from mixchoice_app.documents.findings_report import CODING_NOTE, EFFECTS_NOTE
from mixchoice_app.plots.findings import group_surface, preference_surface, property_surface
from mixchoice_app.plots.heatmap import HeatMap
from mixchoice_app.plots.plot import OptionList
from mixchoice_app.widgets.fold import Fold
from mixchoice_app.widgets.table import TextTableView
from mixchoice_app.widgets.text import Hint, PlainLabel


class Tab(QWidget):
    """One view of the findings. It is told of them only while it is the one in sight.

    `keep_requested` carries a real product (columns,) that the user wants to keep, and a name to propose for it.
    """

    keep_requested = Signal(object, str)

    def __init__(self) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, theme.SPACING, 0, 0)

    def show_findings(self, findings: Findings) -> None:
        raise NotImplementedError


class MapTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self.map, self.shown = HeatMap(), OptionList("What to map", 14)
        self.shown.activated.connect(self._draw)
        self.column.addWidget(self.shown)
        self.column.addWidget(self.map, 1)

    def show_findings(self, findings: Findings) -> None:
        self._findings = findings
        properties = [(f"Map of {each.label}", each.name) for each in findings.allowed.properties if each.known]
        self.shown.offer([("Map of liking", None), *properties])
        self._draw()

    def _draw(self) -> None:
        findings = self._findings
        assert findings is not None
        shown = next((each for each in findings.allowed.properties if each.name == self.shown.currentData()), None)
        self.map.show_function(
            findings.spec, property_surface(findings, shown) if shown else preference_surface(findings)
        )


class ProductsTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.table = TextTableView("The tasted products")
        self.column.addWidget(self.table, 1)
        self.column.addWidget(Hint(f"Best first. Liking is of the batch that was served. {BATCHES_NOTE}"))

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


class StatisticsTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self._facts = QFormLayout(horizontalSpacing=theme.MARGIN, verticalSpacing=3)
        self.effects, self.table = TextTableView("Effects"), TextTableView("Coefficients")
        coefficients = Fold("The plain fit's coefficients")
        inner = QVBoxLayout(coefficients.body)
        inner.setContentsMargins(0, 0, 0, 0)
        inner.addWidget(self.table, 1)
        inner.addWidget(Hint(CODING_NOTE))
        self.column.setSpacing(theme.SPACING)
        self.column.addLayout(self._facts)
        self.column.addWidget(self.effects, 1)
        self.column.addWidget(Hint(EFFECTS_NOTE))
        self.column.addWidget(coefficients)

    def show_findings(self, findings: Findings) -> None:
        while self._facts.rowCount():
            self._facts.removeRow(0)
        for name, value in statistics(findings):
            self._facts.addRow(theme.styled(PlainLabel(name), "muted"), PlainLabel(value, wrap=True))
        self.effects.set_rows(*effect_table(findings))
        self.table.set_rows(*coefficient_table(findings))
