"""The search screen: the choice of effort, and then the search itself."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from mixchoice.errors import InputError
from mixchoice.study.spec import Criterion, Effort
from mixchoice_app.core.document import Document
from mixchoice_app.stages.design.searching.live import LiveSearch
from mixchoice_app.stages.design.searching.session import SearchSession
from mixchoice_app.stages.design.searching.setup import SearchSetup, ready_to_search


class SearchView(QStackedWidget):
    """`edit_requested` carries the key of a part that needs mending. `dismissed` means that no search is wanted."""

    edit_requested = Signal(str)
    dismissed = Signal()

    def __init__(self, document: Document, session: SearchSession) -> None:
        super().__init__()
        self.setProperty("help_page", "planning#search")
        self._document, self._session = document, session
        self.setup = SearchSetup(document)
        self.live = LiveSearch(session)
        self.addWidget(self.setup)
        self.addWidget(self.live)
        self.setup.confirmed.connect(self._start)
        self.setup.dismissed.connect(self.dismissed)
        self.setup.verdict.edit_requested.connect(self.edit_requested)
        session.started.connect(self._turn)
        session.finished.connect(self._turn)
        session.failed.connect(self._refuse)

    def _start(self, effort: Effort, criterion: Criterion) -> None:
        study = ready_to_search(self._document.study, effort, criterion)
        self._session.start([study.spec])
        self._document.apply(study, "change the search settings")

    def _turn(self) -> None:
        self.setCurrentWidget(self.live if self._session.running else self.setup)

    def _refuse(self, error: InputError) -> None:
        self._turn()
        self.setup.verdict.refuse(error)
