"""The map, the groups and the statistician's figures."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from mixchoice.recipe.findings import Findings
from mixchoice.wording.people import audience_table, fact_sentences
from mixchoice.wording.tables import TextTable, coefficient_table, effect_table, statistics
from mixchoice.wording.verdict import tastes
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.documents.findings_report import CODING_NOTE, EFFECTS_NOTE
from mixchoice_app.plots.findings import audience_surfaces, preference_surface, property_surface
from mixchoice_app.plots.heatmap import HeatMap
from mixchoice_app.plots.plot import OptionList
from mixchoice_app.plots.slices import Surface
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


class GroupsTab(Tab):
    """The groups that were found, and the segments that differ. Picking one shows its map."""

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self._surfaces: list[Surface] = []
        self.sentences, self.table, self.map = PlainLabel(wrap=True), TextTableView("Groups and segments"), HeatMap()
        self.table.selectionModel().currentRowChanged.connect(lambda index: self._show_map(index.row()))
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._show)
        for widget, stretch in ((self.sentences, 0), (self.table, 0), (self.map, 100)):
            self.column.addWidget(widget, stretch)
        self.column.addStretch(1)

    def show_findings(self, findings: Findings) -> None:
        self._findings = findings
        self.sentences.setText(" ".join([tastes(findings), *fact_sentences(findings)]))
        self._runner.start(lambda _: (audience_table(findings), audience_surfaces(findings)))

    def _show(self, found: tuple[TextTable, list[Surface]]) -> None:
        table, self._surfaces = found
        self.table.set_rows(*table)
        self.table.fit_height()
        for widget in (self.table, self.map):
            widget.setVisible(bool(self._surfaces))
        self.table.selectRow(0)

    def _show_map(self, index: int) -> None:
        if self._findings is not None and 0 <= index < len(self._surfaces):
            self.map.show_function(self._findings.spec, self._surfaces[index])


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
