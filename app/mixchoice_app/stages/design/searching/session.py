"""Runs searches for a document, and adds their designs to it."""

import time
from collections import deque
from collections.abc import Sequence

from PySide6.QtCore import QEventLoop, QObject, Signal

from mixchoice.design.planner import find_design
from mixchoice.design.trace import TracePoint
from mixchoice.editing.apply import with_found_design
from mixchoice.errors import InputError, SearchError
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core.document import Document
from mixchoice_app.core.search_workers import search_workers
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.traces import TimedPoint


class SearchSession(QObject):
    """Takes a list of specifications in turn. Each `started` is one search, and `finished` or `failed` ends the list.

    `spec` is the one being searched, number `place` of `count`. The search's thread appends to `trace`.
    """

    started = Signal()
    progressed = Signal(float, str)
    finished = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._queue: deque[Spec] = deque()
        self._began = 0.0
        self._searched = document.study
        self.spec = document.study.spec
        self.trace: list[TimedPoint] = []
        self.place = self.count = 0
        self.running = self.stopping = False
        self._runner = Runner(self)
        self._runner.progressed.connect(self.progressed)
        self._runner.succeeded.connect(self._take)
        self._runner.failed.connect(self._fail)
        self._runner.aborted.connect(self._finish)

    @property
    def elapsed(self) -> float:
        """Seconds since the present search began."""
        return time.monotonic() - self._began

    def start(self, specs: Sequence[Spec]) -> None:
        if specs and not self.running:
            self._queue, self._searched = deque(specs), self._document.study
            self.place, self.count = 0, len(specs)
            self.running, self.stopping = True, False
            self._start_next()

    def stop(self) -> None:
        """End the list now, keeping the best design of the present search."""
        self.stopping = True
        self._queue.clear()
        self._runner.stop()

    def stop_and_wait(self) -> None:
        """As `stop`, but return only when the design is in the document."""
        loop = QEventLoop()
        self._runner.busy_changed.connect(loop.quit)
        self.stop()
        if self._runner.busy:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def cancel(self) -> None:
        """End the list now, and keep nothing of the present search."""
        self.running = False
        self._runner.cancel()

    def _start_next(self) -> None:
        self.spec = spec = self._queue.popleft()
        self.place += 1
        self._began = time.monotonic()
        self.trace = []
        study, trace = self._document.study, self.trace
        self._runner.start(lambda progress: _find(study, spec, trace, progress))
        self.started.emit()

    def _take(self, design: Design) -> None:
        study = self._document.study
        # Ingredients may have been renamed while the search ran.
        extended = with_found_design(study, design, self._searched)
        if study.design is not None and self.spec.search.criterion != study.spec.search.criterion:
            # It was made only for comparison, and must not displace a design that may have been printed.
            extended = extended.replace(current_design=study.current_index)
        self._document.apply(extended, "add the design")
        if self._queue:
            self._start_next()
        else:
            self._finish()

    def _finish(self) -> None:
        self.running = False
        self.finished.emit()

    def _fail(self, error: InputError) -> None:
        self.running = False
        self.failed.emit(error)


def _find(study: Study, spec: Spec, trace: list[TimedPoint], progress: Progress) -> Design:
    began = time.monotonic()

    def note(point: TracePoint) -> None:
        trace.append((time.monotonic() - began, point))

    try:
        with search_workers(progress) as workers:
            design = find_design(spec, executor=workers, progress=progress, on_point=note)
    except SearchError as error:
        raise InputError(str(error), ("search",)) from error
    return with_schedule(study.with_design(design)).need_design()
