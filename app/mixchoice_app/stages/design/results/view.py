"""The Design stage: one of the study's designs in words, tables and plots."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.evaluation.comparison import is_centred, rival
from mixchoice.evaluation.evaluate import Evaluation
from mixchoice.planning.summary import DesignSummary
from mixchoice.planning.yardsticks import efficiency_on_steps, gain_over_random, has_steps
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import listing
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.loading import let_paint
from mixchoice_app.stages.design.results.choices_page import ChoicesPage
from mixchoice_app.stages.design.results.compare_page import ComparePage
from mixchoice_app.stages.design.results.design_bar import DesignBar
from mixchoice_app.stages.design.results.findings import DesignFacts
from mixchoice_app.stages.design.results.layout_page import LayoutPage
from mixchoice_app.stages.design.results.precision_page import PrecisionPage
from mixchoice_app.stages.design.results.questions import QUESTIONS, Contents, Votes, contents, scores, votes
from mixchoice_app.stages.design.results.selection import LinkedSelection
from mixchoice_app.stages.design.results.trade_off_page import TradeOffPage
from mixchoice_app.widgets.lazy_tabs import LazyTabs
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import PlainLabel

_LAYOUT, _PRECISION, _CHOICES, _COMPARE, _TRADE_OFF = range(5)
_HELP = {
    _PRECISION: "designs#precision",
    _CHOICES: "designs#expected-choices",
    _COMPARE: "designs#compare-designs",
    _TRADE_OFF: "designs#fewer-products",
}


class DesignView(QWidget):
    """`search_requested` carries a list of specifications, each of which is to be searched and added to the study."""

    search_requested = Signal(list)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("help_page", "designs")
        self._document = document
        self._shown: dict[QWidget, object] = {}
        self._contents: Contents | None = None
        self.findings = DesignFacts(QUESTIONS, self)
        self.selection = LinkedSelection(self)
        self.bar, self.outdated, self.cautions = DesignBar(document), Notice(), Notice()
        self.headline, self.summary = theme.styled(PlainLabel(wrap=True), "heading"), PlainLabel(wrap=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        theme.styled(self.outdated.button, "primary")
        self.tabs = LazyTabs("Views of the design")
        self.tabs.add_page("Products and sets", lambda: LayoutPage(self.selection))
        self.tabs.add_page("Precision", self._make_precision)
        self.tabs.add_page("Expected choices", lambda: ChoicesPage(self.selection))
        self.tabs.add_page("Compare designs", self._make_compare)
        self.tabs.add_page("Fewer products", lambda: TradeOffPage(document))
        self.tabs.page(_LAYOUT)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.MARGIN, theme.SPACING, theme.MARGIN, theme.SPACING)
        for widget in (self.bar, self.outdated, self.headline, self.summary, self.cautions):
            layout.addWidget(widget)
        layout.addWidget(self.tabs, 1000)
        layout.addStretch(1)
        for signal in (document.changed, self.findings.arrived, self.bar.chosen):
            signal.connect(self._refresh)
        self.tabs.currentChanged.connect(self._turn_to)
        self.bar.search_requested.connect(self.search_requested)

    @property
    def layout_page(self) -> LayoutPage:
        return self.tabs.page(_LAYOUT)

    @property
    def precision(self) -> PrecisionPage:
        return self.tabs.page(_PRECISION)

    @property
    def choices(self) -> ChoicesPage:
        return self.tabs.page(_CHOICES)

    @property
    def compare(self) -> ComparePage:
        return self.tabs.page(_COMPARE)

    @property
    def trade_off(self) -> TradeOffPage:
        return self.tabs.page(_TRADE_OFF)

    def import_design(self, path: Path | None = None) -> None:
        """Add a design from a table, asking for the file if there is no `path`."""
        self.bar.import_design(path)

    def show_products(self) -> None:
        self.tabs.setCurrentIndex(_LAYOUT)

    def export_design(self) -> None:
        """Save the design that is shown as CSV."""
        self.bar.export_design()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.findings.work()

    def _make_precision(self) -> PrecisionPage:
        page = PrecisionPage()
        page.geometric_wanted.connect(self._search_geometric)
        return page

    def _make_compare(self) -> ComparePage:
        page = ComparePage(self._document, self.findings)
        page.changed.connect(self._refresh)
        page.search_requested.connect(self.search_requested)
        return page

    def _turn_to(self, tab: int) -> None:
        self.tabs.page(tab)
        let_paint()
        self._refresh()

    def _refresh(self) -> None:
        """Show what is known, and ask for the rest. Each answer that arrives leads back here."""
        if not self.isVisible():
            return
        self.bar.refresh()
        design = self.bar.design
        self.tabs.setVisible(design is not None)
        if design is None:
            self.headline.setText("The study has no design yet.")
            self.summary.setText("Search for one, or import one from a table.")
            self.outdated.clear()
            self.cautions.clear()
        else:
            self._show_design(self._document.study.spec_for(design), design)
        self.findings.work()

    def _show_design(self, spec: Spec, design: Design) -> None:
        self._mark_if_outdated(spec, design)
        held, expected = self.findings.ask(contents, spec, design), self.findings.ask(votes, spec, design)
        evaluation = self.findings.ask(scores, spec, design)
        if isinstance(held, Contents) and held is not self._contents:
            self._contents = held
            self.selection.select(None)
        self._summarise(spec, design, held, expected, evaluation)
        page = self.tabs.page(tab := self.tabs.currentIndex())
        self.setProperty("help_page", _HELP.get(tab, "designs"))
        if tab == _LAYOUT:
            self.layout_page.setEnabled(isinstance(held, Contents))
            if isinstance(held, Contents):
                self._update(page, held, lambda: self.layout_page.show_design(held.data, held.products, held.sets))
        elif tab == _CHOICES:
            if isinstance(held, Contents) and isinstance(expected, Votes):
                self._update(page, (held, expected), lambda: self.choices.show_votes(held.data, expected))
            else:
                self._update(page, expected, lambda: self.choices.show_message(str(expected or "Working it out…")))
        elif tab == _PRECISION:
            self._show_precision(spec, design, evaluation)
        elif tab == _COMPARE:
            self.compare.refresh()
        else:
            self.trade_off.refresh()

    def _update(self, page: QWidget, state: object, show: Callable[[], None]) -> None:
        """Redraw only for news, so that a plot that was turned or a table that was scrolled stays as it is."""
        if page not in self._shown or self._shown[page] != state:
            self._shown[page] = state
            show()

    def _mark_if_outdated(self, spec: Spec, design: Design) -> None:
        study = self._document.study
        if not (changes := study.changes_since(design)):
            self.outdated.clear()
            return
        basis = "the study as it is now" if spec.columns == study.columns else "the study as it was"
        self.outdated.warning(
            f"Out of date: you have changed {listing(changes)} since this design was made. "
            f"Its figures are for {basis}.",
            ("Search again…", self.bar.search_again),
        )

    def _summarise(self, spec: Spec, design: Design, held: object, expected: object, evaluation: object) -> None:
        gain = on_steps = None
        if isinstance(evaluation, Evaluation):
            gain = self.findings.ask(gain_over_random, spec, design)
            # Any other design would also gain from tuning that has nothing to do with the steps.
            stepped = has_steps(spec) and design.origin == "search" and not self._document.study.changes_since(design)
            on_steps = self.findings.ask(efficiency_on_steps, spec, design) if stepped else None
        summary = DesignSummary(
            spec,
            design,
            gain if isinstance(gain, float) else None,
            on_steps if isinstance(on_steps, float) else None,
            expected.foregone if isinstance(expected, Votes) else None,
            isinstance(evaluation, Evaluation)
            and design.spec.search.average == "mean"
            and evaluation.heavy_tailed(design.spec.search.criterion),
        )
        headline, *sentences = held.sentences if isinstance(held, Contents) else ("Reading the design…",)
        self.headline.setText(headline)
        waiting = gain is None and not isinstance(evaluation, InputError)
        self.summary.setText(" ".join([*sentences, *summary.merits(), *["Scoring the design…"] * waiting]))
        if isinstance(evaluation, InputError):
            self.cautions.error(str(evaluation))
        else:
            action = ("See the figures", self._open_precision) if summary.heavy_tailed else None
            self.cautions.info(" ".join(summary.cautions()), action)

    def _show_precision(self, spec: Spec, design: Design, evaluation: Evaluation | InputError | None) -> None:
        page, study = self.precision, self._document.study
        if not isinstance(evaluation, Evaluation):
            self._update(page, evaluation, lambda: page.show_message(str(evaluation or "Scoring the design…")))
            return
        designs, centred = [(design.name, evaluation)], is_centred(study, design)
        if other := rival(study, design):
            answer = self.findings.ask(scores, study.spec_for(other), other)
            designs += [(other.name, answer)] if isinstance(answer, Evaluation) else []
        self._update(page, (designs, centred), lambda: page.show_scores(spec, design, designs, centred))

    def _open_precision(self) -> None:
        self.tabs.setCurrentWidget(self.precision)

    def _search_geometric(self) -> None:
        study, design = self._document.study, self.bar.design
        assert design is not None
        goal = study.search.replace(criterion=design.spec.search.criterion, average="geometric")
        self.search_requested.emit([study.spec.replace(search=goal)])
