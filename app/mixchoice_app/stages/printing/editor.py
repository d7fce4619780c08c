"""Carries edits of the kit's options into the document, and guards a schedule that is in use."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from mixchoice.errors import InputError
from mixchoice.study.kit import Serving
from mixchoice.study.schedule import Schedule
from mixchoice.study.study import Study
from mixchoice.tasting.schedule import schedule_is_current, with_restored, with_schedule
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import Runner
from mixchoice_app.stages.printing.options import KitOptions
from mixchoice_app.widgets.messages import confirm

_PAUSE_MS = 350


class KitEditor(QObject):
    """An edit waits for a pause in the typing, so that it makes one undo step.

    `settled` fires when the work on a schedule has ended without a change to the document, and `failed` with an
    `InputError` if no schedule can be made.
    """

    settled = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._window = document, parent
        self.pending: KitOptions | None = None
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.flush)
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._adopt)
        self.runner.failed.connect(self.failed)
        self._base = document.study

    def note_edit(self, options: KitOptions) -> None:
        if self.pending is not options:
            self.flush()
        self.pending = options
        self._timer.start()

    def flush(self) -> None:
        """Apply the edit that is waiting, if there is one."""
        options, self.pending = self.pending, None
        study = self._document.study
        if options is None or study.design is None:
            return
        try:
            kit = options.read(study.kit)
        except InputError as error:
            options.notice.error(str(error))
            return
        options.notice.clear()
        if kit.serving != study.kit.serving:
            self.reschedule(kit.serving)
        else:
            if options.shapes_schedule:
                self.runner.cancel()
            self._document.apply(study.replace(kit=kit), "change the kit's options")
            self.settled.emit()

    def reschedule(self, serving: Serving | None = None) -> None:
        """Make a schedule by these settings or the study's own, after asking if it replaces one that is in use."""
        study = self._document.study
        wanted = study.replace(kit=study.kit.replace(serving=serving or study.kit.serving))
        if schedule_is_current(wanted) or self._may_replace(study.need_design().schedule):
            self._start(serving or self._document.study.kit.serving)
        else:
            self.settled.emit()

    def restore(self, index: int) -> None:
        """Bring back one of the design's kept schedules."""
        study = self._document.study
        if self._may_replace(study.need_design().schedule):
            self.runner.cancel()
            self._document.apply(with_restored(study, index), "bring back a schedule")

    def _start(self, serving: Serving) -> None:
        self._base = study = self._document.study
        self.runner.start(partial(with_schedule, study.replace(kit=study.kit.replace(serving=serving))))

    def _adopt(self, scheduled: Study) -> None:
        study = self._document.study
        if study is self._base:
            self._document.apply(scheduled, "make the schedule")
        elif study.design is self._base.design:
            # Something else was edited meanwhile, and must not be lost.
            self._start(scheduled.kit.serving)
        self.settled.emit()

    def _may_replace(self, schedule: Schedule | None) -> bool:
        if schedule is None or not schedule.in_use:
            return True
        return confirm(
            self._window,
            "Replace the schedule?",
            f"Schedule {schedule.mark} {'has answers' if schedule.has_answers else 'has been printed'}. Another one "
            "has other codes, so its sheets, labels and trays will not match those that you have, and all of them "
            f"must be printed again.\n\n{schedule.mark} is kept{', with its answers' if schedule.has_answers else ''}. "
            'You can bring it back under "Earlier schedules".',
            "Replace the schedule",
        )
