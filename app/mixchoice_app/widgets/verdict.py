"""A banner that says whether the description can give a design, and what to watch for."""

from functools import partial

from PySide6.QtCore import Signal

from mixchoice.design.optimal.feasibility import advice
from mixchoice.design.planner import check_design
from mixchoice.editing.form.parts import part_of
from mixchoice.errors import InputError
from mixchoice.study.spec import Spec
from mixchoice_app.core.workers import Runner
from mixchoice_app.widgets.notice import Notice


class VerdictNotice(Notice):
    """Hidden while all is well. `edit_requested` carries the key of the part in which an error is mended."""

    edit_requested = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._advise)
        self._runner.failed.connect(self.refuse)

    def judge(self, spec: Spec) -> None:
        self._runner.start(lambda progress: _warnings(spec))

    def refuse(self, error: InputError) -> None:
        self._runner.cancel()
        self.error(str(error), ("Edit…", partial(self.edit_requested.emit, part_of(error.field))))

    def _advise(self, warnings: list[str]) -> None:
        self.warning("\n".join(warnings))


def _warnings(spec: Spec) -> list[str]:
    check_design(spec)
    return advice(spec)
