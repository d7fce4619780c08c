"""Keeping a document's findings up to date, without working out again what an edit has left as it was."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.recipe.findings import Findings
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.study import Study
from mixchoice.wording import verdict
from mixchoice.wording.decision import Decision
from mixchoice_app.core.workers import Runner


class Result(NamedTuple):
    """All that the stage shows of one `study`."""

    study: Study
    findings: Findings
    decision: Decision
    warnings: list[str]


class Analysis(QObject):
    """`restarted` says that the last `result` no longer holds, and `finished` carries the next one.

    New limits or kept recipes leave the answers' evidence as it was, and the result stays meanwhile.
    """

    restarted = Signal()
    progressed = Signal(float, str)
    finished = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.result: Result | None = None
        self._of_ratings = False
        self._runner = Runner(self)
        self._runner.progressed.connect(self.progressed)
        self._runner.succeeded.connect(self._finish)
        self._runner.failed.connect(self._fail)

    def start(self, study: Study, prefer_ratings: bool, adopted: NamedRecipe | None) -> None:
        known = None
        if self.result and prefer_ratings == self._of_ratings and _same_answers(self.result.study, study):
            known = self.result.findings
        else:
            self.result = None
            self.restarted.emit()
        self._of_ratings = prefer_ratings
        self._runner.start(partial(_work_out, study, prefer_ratings, known, adopted))

    def clear(self) -> None:
        self._runner.cancel()
        self.result = None

    def _finish(self, result: Result) -> None:
        self.result = result
        self.finished.emit(result)

    def _fail(self, error: Exception) -> None:
        self.result = None
        self.failed.emit(error)


def _same_answers(before: Study, study: Study) -> bool:
    return (
        before.segment == study.segment
        and before.model_copy(update={"brief": study.brief, "kept": study.kept, "kit": study.kit}) == study
    )


def _work_out(
    study: Study, prefer_ratings: bool, known: Findings | None, adopted: NamedRecipe | None, progress: Progress
) -> Result:
    findings = known
    if findings is None or findings.spec.brief != study.brief:
        findings = Findings.of(Record.of(study), prefer_ratings, progress, known.evidence if known else None)
    return Result(study, findings, Decision.of(findings, adopted), verdict.warnings(findings))
