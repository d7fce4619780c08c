"""The Design stage: one of the study's designs in words, tables and plots."""

from collections.abc import Callable
from enum import IntEnum
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar, cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from mixchoice.advice.costly_limit import Loosening
from mixchoice.design.evaluation.comparison import is_centred, rival
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import planner_for
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.stages.design.results.choices_page import ChoicesPage
from mixchoice_app.stages.design.results.compare_page import ComparePage
from mixchoice_app.stages.design.results.cooking_page import CookingPage
from mixchoice_app.stages.design.results.design_bar import DesignBar
from mixchoice_app.stages.design.results.facts import DesignFacts
from mixchoice_app.stages.design.results.layout_page import LayoutPage
from mixchoice_app.stages.design.results.overview import Overview
from mixchoice_app.stages.design.results.precision_page import PrecisionPage
from mixchoice_app.stages.design.results.questions import (
    QUESTIONS,
    DesignContents,
    Votes,
    contents,
    scores,
    votes,
)
from mixchoice_app.stages.design.results.selection import LinkedSelection
from mixchoice_app.stages.design.results.trade_off_page import TradeOffPage
from mixchoice_app.wording.ways_in import ONE_STUDY, way_for

_Page = TypeVar("_Page", bound=QWidget)


class DesignTab(IntEnum):
    COOKING, PRODUCTS, PRECISION, CHOICES, COMPARE, LESS_WORK = range(6)


_TITLES_AND_HELP = (
    ("What to cook", "designs"),
    ("The design", "designs"),
    ("Precision", "designs#precision"),
    ("Expected choices", "designs#expected-choices"),
    ("Compare designs", "designs#compare-designs"),
    ("Less work", "designs#less-work"),
)


class DesignView(QWidget):
    """`search_requested` carries a list of specifications, each of which is to be searched and added to the study."""

    search_requested = Signal(list)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("help_page", "designs")
        self._document = document
        self._shown: dict[QWidget, object] = {}
        self._contents: DesignContents | None = None
        self.facts, self.selection = DesignFacts(QUESTIONS, self), LinkedSelection(self)
        self.bar, self.overview = DesignBar(document), Overview(self.facts)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Views of the design")
        for title, help_page in _TITLES_AND_HELP:
            holder = QWidget()
            holder.setProperty("help_page", help_page)
            QVBoxLayout(holder).setContentsMargins(0, theme.SPACING, 0, 0)
            self.tabs.addTab(holder, title)
        self.show_products()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.MARGIN, theme.SPACING, theme.MARGIN, theme.SPACING)
        layout.addWidget(self.bar)
        layout.addWidget(self.overview)
        layout.addWidget(self.tabs, 1000)
        layout.addStretch(1)

        for signal in (document.changed, self.facts.arrived, self.bar.chosen, self.tabs.currentChanged):
            signal.connect(self._refresh)
        self.bar.search_requested.connect(self.search_requested)
        self.overview.search_wanted.connect(self.bar.search_again)
        self.overview.figures_wanted.connect(self._open_precision)
        self.overview.cap_wanted.connect(self._search_capped)
        self.overview.loosening_wanted.connect(self._search_loosened)

    @cached_property
    def cooking(self) -> CookingPage:
        return self._place(DesignTab.COOKING, CookingPage())

    @cached_property
    def layout_page(self) -> LayoutPage:
        return self._place(DesignTab.PRODUCTS, LayoutPage(self.selection))

    @cached_property
    def precision(self) -> PrecisionPage:
        page = PrecisionPage()
        page.geometric_wanted.connect(self._search_geometric)
        return self._place(DesignTab.PRECISION, page)

    @cached_property
    def choices(self) -> ChoicesPage:
        return self._place(DesignTab.CHOICES, ChoicesPage(self.selection))

    @cached_property
    def compare(self) -> ComparePage:
        page = ComparePage(self._document, self.facts)
        page.changed.connect(self._refresh)
        page.search_requested.connect(self.search_requested)
        return self._place(DesignTab.COMPARE, page)

    @cached_property
    def trade_off(self) -> TradeOffPage:
        return self._place(DesignTab.LESS_WORK, TradeOffPage(self._document))

    def _place(self, tab: DesignTab, page: _Page) -> _Page:
        """A page is built when it is first wanted, since building them all would stall the window."""
        holder = self.tabs.widget(tab)
        assert holder is not None
        cast(QVBoxLayout, holder.layout()).addWidget(page)
        page.show()
        return page

    def import_design(self, path: Path | None = None) -> None:
        """Add a design from a table, asking for the file if there is no `path`."""
        self.bar.import_design(path)

    def show_products(self) -> None:
        self.tabs.setCurrentIndex(DesignTab.COOKING if self._cooks else DesignTab.PRODUCTS)

    @property
    def _cooks(self) -> bool:
        """Whether the user is after a recipe, and has no need to look at the design as such."""
        return way_for(self._document.study.description) is not ONE_STUDY

    def export_design(self) -> None:
        """Save the design that is shown as CSV."""
        self.bar.export_design()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.facts.work()

    def _refresh(self) -> None:
        """Show what is known, and ask for the rest. Each answer that arrives leads back here."""
        if not self.isVisible():
            return
        self.bar.refresh()
        study, design = self._document.study, self.bar.design
        self.tabs.setVisible(design is not None)
        if design is None:
            self.overview.show_none()
        else:
            spec = study.spec_for(design)
            self._offer_tabs(spec, design)
            self.overview.show_design(study, spec, design, for_cook=self.tabs.currentIndex() == DesignTab.COOKING)
            self._show_page(spec, design)
        self.facts.work()

    def _offer_tabs(self, spec: Spec, design: Design) -> None:
        study, expected = self._document.study, self.facts.ask(votes, spec, design)
        self.tabs.blockSignals(True)
        self.tabs.setTabVisible(DesignTab.COOKING, self._cooks)
        self.tabs.setTabVisible(DesignTab.PRECISION, design.spec.confirm is None)
        if expected is not None:
            self.tabs.setTabVisible(DesignTab.CHOICES, isinstance(expected, Votes) and expected.has_favourites)
        fits_whole_model = planner_for(study.round_as_stated).fits_whole_model and planner_for(spec).fits_whole_model
        self.tabs.setTabVisible(DesignTab.LESS_WORK, fits_whole_model)
        self.tabs.blockSignals(False)

    def _show_page(self, spec: Spec, design: Design) -> None:
        held, expected = self.facts.ask(contents, spec, design), self.facts.ask(votes, spec, design)
        if isinstance(held, DesignContents) and held is not self._contents:
            self._contents = held
            self.selection.select(None)
        self.setProperty("help_page", self.tabs.currentWidget().property("help_page"))
        match self.tabs.currentIndex():
            case DesignTab.COOKING:
                study, cooking = self._document.study, self.cooking
                cooking.setEnabled(isinstance(held, DesignContents))
                if isinstance(held, DesignContents):
                    self._update(cooking, (held, design), partial(cooking.show_design, study, design, held.products))
            case DesignTab.PRODUCTS:
                page = self.layout_page
                page.setEnabled(isinstance(held, DesignContents))
                if isinstance(held, DesignContents):
                    self._update(page, held, lambda: page.show_design(held.data, held.products, held.sets))
                self._show_fds(spec, design)
            case DesignTab.CHOICES:
                choices = self.choices
                if isinstance(held, DesignContents) and isinstance(expected, Votes):
                    self._update(choices, (held, expected), lambda: choices.show_votes(held.data, expected))
                else:
                    self._update(choices, expected, lambda: choices.show_message(str(expected or "Working it out…")))
            case DesignTab.PRECISION:
                self._show_precision(spec, design)
            case DesignTab.COMPARE:
                self.compare.refresh()
            case DesignTab.LESS_WORK:
                self.trade_off.refresh()

    def _update(self, page: QWidget, state: object, show: Callable[[], None]) -> None:
        """Redraw only for news, so that a plot that was turned or a table that was scrolled stays as it is."""
        if page not in self._shown or self._shown[page] != state:
            self._shown[page] = state
            show()

    def _curves(self, spec: Spec, design: Design) -> list[tuple[str, Evaluation]] | str:
        """The named scores of the design and of any rival, or else the reason that there are none."""
        study, evaluation = self._document.study, self.facts.ask(scores, spec, design)
        if not isinstance(evaluation, Evaluation):
            return str(evaluation or "Scoring the design…")
        designs = [(design.name, evaluation)]
        if other := rival(study, design):
            answer = self.facts.ask(scores, study.spec_for(other), other)
            designs += [(other.name, answer)] if isinstance(answer, Evaluation) else []
        return designs

    def _show_fds(self, spec: Spec, design: Design) -> None:
        study, plot = self._document.study, self.layout_page.fds
        leads = way_for(study.description) is ONE_STUDY and planner_for(design.spec).fits_whole_model
        self.layout_page.lead_with_fds(leads)
        if not leads:
            return
        curves, centred = self._curves(spec, design), is_centred(study, design)
        if isinstance(curves, str):
            self._update(plot, curves, partial(plot.show_message, curves))
        else:
            self._update(plot, (curves, centred), partial(plot.show_designs, curves, centred))

    def _show_precision(self, spec: Spec, design: Design) -> None:
        page, curves, centred = self.precision, self._curves(spec, design), is_centred(self._document.study, design)
        if isinstance(curves, str):
            self._update(page, curves, partial(page.show_message, curves))
        else:
            self._update(page, (curves, centred), partial(page.show_scores, spec, design, curves, centred))

    def _open_precision(self) -> None:
        self.tabs.setCurrentIndex(DesignTab.PRECISION)

    def _search_capped(self, most: int) -> None:
        study = self._document.study
        self._document.apply(study.with_caps(max_products=most), "cap the products")
        self.bar.search_again()

    def _search_loosened(self, loosening: Loosening) -> None:
        limits = {key: getattr(loosening.spec, key) for key in ("ingredients", "process_variables", "lab")}
        self._document.apply(self._document.study.replace(**limits), "loosen the limit")
        self.search_requested.emit([self._document.study.spec])

    def _search_geometric(self) -> None:
        study, design = self._document.study, self.bar.design
        assert design is not None
        goal = study.spec.search.replace(criterion=design.spec.search.criterion, average="geometric")
        self.search_requested.emit([study.spec.replace(search=goal)])
