"""An open study: the stage bar, and under it the view of one stage."""

from collections.abc import Sequence
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QVBoxLayout, QWidget

from mixchoice.inference.record.record import has_data
from mixchoice.study.calendar import day_words, is_day_over, is_round_over
from mixchoice.study.spec import Spec
from mixchoice_app.core.document import Document
from mixchoice_app.stages.answers.view import AnswersView
from mixchoice_app.stages.best_recipe.view import AnalysisView
from mixchoice_app.stages.describe.view import DescribeView
from mixchoice_app.stages.design.results.view import DesignView
from mixchoice_app.stages.design.searching.session import SearchSession
from mixchoice_app.stages.design.searching.view import SearchView
from mixchoice_app.stages.printing.view import KitView
from mixchoice_app.window.stage_bar import StageBar
from mixchoice_app.window.stages import Stage, first_open, next_step, standings

_View = TypeVar("_View", DesignView, KitView, AnswersView, AnalysisView)


class Workspace(QWidget):
    """`edit_requested` carries the key of the part of the description that the user wants to edit."""

    edit_requested = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        document.setParent(self)
        self.stage = Stage.DESCRIBE
        self.search = SearchSession(document, self)
        self.search_view = SearchView(document, self.search)
        self.bar = StageBar()
        self._search_is_up = False
        describe = DescribeView(document)
        self._views: dict[Stage, QWidget] = {Stage.DESCRIBE: describe}
        self._stack = QStackedWidget()
        self._stack.addWidget(describe)
        self._stack.addWidget(self.search_view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.bar)
        layout.addWidget(self._stack, 1)

        describe.edit_requested.connect(self.edit_requested)
        self.search_view.edit_requested.connect(self.edit_requested)
        self.search_view.dismissed.connect(self._leave_search)
        self.search.started.connect(self._refresh)
        self.search.started.connect(self.bar.take_focus)
        self.search.finished.connect(self._leave_search)
        self.search.failed.connect(self._refresh)
        self.bar.chosen.connect(self.show_stage)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def shown_view(self) -> QWidget:
        return self._stack.currentWidget() or self

    def resume(self) -> None:
        """Go to where work on the study was left."""
        study = self.document.study
        stage = first_open(standings(study))
        if study.design is None:
            self.show_stage(Stage.BEST_RECIPE if has_data(study) else Stage.DESCRIBE)
        else:
            self.show_stage(Stage.DESIGN if stage == Stage.PRINT else stage)
        if not self.shown_view.isAncestorOf(self.focusWidget() or self):
            self.bar.take_focus()

    def show_stage(self, stage: int) -> None:
        self.stage = Stage(stage)
        self._refresh()

    def design(self) -> DesignView:
        """Show the Design stage, and return its view even if the search screen stands in for it."""
        return self._open(Stage.DESIGN, DesignView)

    def kit(self) -> KitView:
        return self._open(Stage.PRINT, KitView)

    def answers(self) -> AnswersView:
        return self._open(Stage.ANSWERS, AnswersView)

    def best_recipe(self) -> AnalysisView:
        return self._open(Stage.BEST_RECIPE, AnalysisView)

    def offer_search(self) -> None:
        """Show the search screen, where the effort is chosen. A new day is planned from the result instead."""
        study = self.document.study
        # A head-to-head needs no search, and an edit may have ruled out its contender.
        if is_day_over(study) or study.confirm is not None:
            self.show_stage(Stage.BEST_RECIPE)
            return
        self._search_is_up = True
        self.show_stage(Stage.DESIGN)
        if Stage.DESIGN in self._views:
            self.design().show_products()

    def run_searches(self, specs: Sequence[Spec]) -> None:
        """Show the search screen, and start at once unless a search is running."""
        self._search_is_up = True
        self.stage = Stage.DESIGN
        self.search.start(specs)
        self._refresh()

    def _on_search_request(self, specs: list[Spec]) -> None:
        if specs == [self.document.study.spec]:
            self.offer_search()
        else:
            self.run_searches(specs)

    def _leave_search(self) -> None:
        self._search_is_up = False
        self._refresh()
        if self.stage == Stage.DESIGN:
            self.bar.take_focus()

    def _open(self, stage: Stage, kind: type[_View]) -> _View:
        self.show_stage(stage)
        view = self._view(stage)
        assert isinstance(view, kind)
        return view

    def _view(self, stage: Stage) -> QWidget:
        """Each view is built when it is first shown."""
        if stage not in self._views:
            kinds = {
                Stage.DESIGN: DesignView,
                Stage.PRINT: KitView,
                Stage.ANSWERS: AnswersView,
                Stage.BEST_RECIPE: AnalysisView,
            }
            self._views[stage] = view = kinds[stage](self.document, self._stack)
            self._stack.addWidget(view)
            if isinstance(view, DesignView | AnalysisView):
                view.search_requested.connect(self._on_search_request)
            if isinstance(view, AnalysisView):
                view.resume_requested.connect(self.resume)
                view.edit_requested.connect(self.edit_requested)
            if isinstance(view, AnswersView):
                view.print_requested.connect(lambda first: self.kit().offer_from(first))
        return self._views[stage]

    def _refresh(self) -> None:
        study = self.document.study
        searching = self.stage == Stage.DESIGN and (self._search_is_up or self.search.running or study.design is None)
        states = standings(study, self.search.running)
        step = None if searching else next_step(states, self.stage, is_round_over(study))
        self.bar.show_standings(states, self.stage, step)
        self.bar.day.setText(day_words(study))
        self._stack.setCurrentWidget(self.search_view if searching else self._view(self.stage))
