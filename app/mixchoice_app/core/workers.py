"""Running slow work off the GUI thread.

The work is a function of a `Progress`. It must not touch widgets: hand it values, and let it return values.
"""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QObject, Qt, QThread, QTimer, Signal, Slot
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QProgressBar, QVBoxLayout, QWidget

from mixchoice.errors import InputError, WriteError
from mixchoice.progress import Cancelled, Progress

Result = TypeVar("Result")
Work = Callable[[Progress], Any]

REPORT_INTERVAL_S = 0.1
DIALOG_DELAY_MS = 300
LONGEST_HOLD_S = 0.1

# Destroying a running QThread aborts the process, so each lives here until it has finished, whatever its owner does.
_jobs: set["_Job"] = set()


class _Job(QThread):
    reported = Signal(float, str)
    ended = Signal()

    def __init__(self, work: Work) -> None:
        super().__init__()
        self._work: Work | None = work
        self._last_report = -REPORT_INTERVAL_S
        self.progress = Progress(self._report)
        self.wanted = True
        self.result: Any = None
        self.error: Exception | None = None
        self.finished.connect(self._release, Qt.ConnectionType.QueuedConnection)
        self._painted = threading.Event()
        # With no delay at all, Qt would post an event that comes ahead of the painting.
        QTimer.singleShot(5, self, self._painted.set)
        _jobs.add(self)

    def run(self) -> None:
        assert self._work is not None
        # The screen that asked for the work paints first. Sharing the interpreter would make that three times as slow.
        self._painted.wait(LONGEST_HOLD_S)
        try:
            self.result = self._work(self.progress)
        except Exception as error:
            self.error = error

    @Slot()
    def abandon(self) -> None:
        self.wanted = False
        self.progress.cancel()

    def _report(self, fraction: float, text: str) -> None:
        if (now := time.monotonic()) - self._last_report >= REPORT_INTERVAL_S:
            self._last_report = now
            self.reported.emit(fraction, text)

    @Slot()
    def _release(self) -> None:
        self.wait()
        # The work may hold the last reference to a widget, which has to be freed on this thread.
        self._work = None
        _jobs.discard(self)
        self.ended.emit()
        self.deleteLater()


class Runner(QObject):
    """Runs one request at a time on a thread. Only the latest request is ever answered.

    `succeeded` carries the result and `failed` an `InputError` or a `WriteError`. After any other exception
    `aborted` fires, and unless it is `Cancelled` it is a bug, which is raised again on the GUI thread. `progressed`
    carries the fraction done and a few words, ten times a second at most.
    `busy_changed(False)` comes just before the answer.
    """

    succeeded = Signal(object)
    failed = Signal(object)
    aborted = Signal()
    progressed = Signal(float, str)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._job: _Job | None = None
        self._waiting: Work | None = None

    @property
    def busy(self) -> bool:
        """Whether an answer is still to come."""
        return self._waiting is not None or (self._job is not None and self._job.wanted)

    def start(self, work: Work) -> None:
        """Run `work(progress)`. An earlier request is cancelled, and this one starts once that has wound down."""
        was_busy = self.busy
        if self._job is None:
            self._launch(work)
        else:
            self._job.abandon()
            self._waiting = work
        if not was_busy:
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        """Give up the request. No answer will come."""
        was_busy = self.busy
        self._waiting = None
        if self._job is not None:
            self._job.abandon()
        if was_busy:
            self.busy_changed.emit(False)

    def stop(self) -> None:
        """Ask the work to end early, and deliver whatever it still returns."""
        if self._job is not None and self._job.wanted:
            self._job.progress.cancel()
        else:
            self.cancel()

    def _launch(self, work: Work) -> None:
        self._job = job = _Job(work)
        job.reported.connect(self._on_report, Qt.ConnectionType.QueuedConnection)
        job.ended.connect(self._on_end)
        self.destroyed.connect(job.abandon)
        job.start()

    @Slot(float, str)
    def _on_report(self, fraction: float, text: str) -> None:
        if self._job is not None and self._job.wanted:
            self.progressed.emit(fraction, text)

    @Slot()
    def _on_end(self) -> None:
        job, self._job = self._job, None
        assert job is not None
        if self._waiting is not None:
            work, self._waiting = self._waiting, None
            self._launch(work)
        elif job.wanted:
            self.busy_changed.emit(False)
            if job.error is None:
                self.succeeded.emit(job.result)
            elif isinstance(job.error, InputError | WriteError):
                self.failed.emit(job.error)
            else:
                self.aborted.emit()
                if not isinstance(job.error, Cancelled):
                    raise job.error


def run_with_dialog(parent: QWidget | None, title: str, work: Callable[[Progress], Result]) -> Result:
    """Run `work(progress)` on a thread and return its result. If that takes a while, a modal dialog offers Cancel.

    Raises whatever the work raises: `InputError`, `WriteError`, and `Cancelled` after Cancel.
    """
    job = _Job(work)
    loop = QEventLoop()
    job.ended.connect(loop.quit)
    delay = QTimer(singleShot=True, interval=DIALOG_DELAY_MS)
    delay.timeout.connect(loop.quit)
    delay.start()
    job.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    delay.stop()
    if job in _jobs:
        dialog = _WaitDialog(parent, title, job.progress)
        job.reported.connect(dialog.report, Qt.ConnectionType.QueuedConnection)
        dialog.show()
        loop.exec()
        # Quitting the application ends every loop, and the work must still be waited for.
        if job in _jobs:
            job.progress.cancel()
            job.wait()
        dialog.hide()
        dialog.deleteLater()
    if job.error is not None:
        raise job.error
    return job.result


class _WaitDialog(QDialog):
    """Unlike QProgressDialog it stays up after Cancel, and so stays modal, until the work has really ended."""

    def __init__(self, parent: QWidget | None, title: str, progress: Progress) -> None:
        super().__init__(parent, modal=True)
        self._progress = progress
        self.setWindowTitle("MixChoice")
        self.setMinimumWidth(400)
        self._step = QLabel(textFormat=Qt.TextFormat.PlainText)
        self._bar = QProgressBar(maximum=0, textVisible=False)
        self._bar.setAccessibleName(title)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (QLabel(title, textFormat=Qt.TextFormat.PlainText), self._bar, self._step, buttons):
            layout.addWidget(widget)

    @Slot(float, str)
    def report(self, fraction: float, text: str) -> None:
        if not self._progress.cancelled:
            self._step.setText(text)
            self._bar.setMaximum(1000)
            self._bar.setValue(round(1000 * fraction))

    @Slot()
    def reject(self) -> None:
        self._progress.cancel()
        self._step.setText("Stopping…")


def running_jobs() -> int:
    """How many threads have not finished yet."""
    return len(_jobs)


def shut_down() -> None:
    """Cancel all work and wait for its threads, as must be done before the application ends."""
    while _jobs:
        jobs = list(_jobs)
        for job in jobs:
            job.abandon()
        for job in jobs:
            job.wait()
            QCoreApplication.sendPostedEvents(job, QEvent.Type.MetaCall)
