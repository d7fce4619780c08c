"""Facts about designs, worked out one at a time on a thread and then remembered."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from mixchoice.design.round_prior import informed
from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice_app.core.workers import Runner

Fact = TypeVar("Fact")
Question = Callable[[Spec, Design, Progress], Fact]

_MOST_REMEMBERED = 80


@dataclass(frozen=True, eq=False)
class _Request:
    question: Question[Any]
    spec: Spec
    design: Design

    @property
    def key(self) -> tuple[object, ...]:
        """All that the answer depends on. Names and schedules are left out, so that editing those costs nothing."""
        spec = [value for name, value in self.spec if name not in ("title", "search")]
        design = self.design
        return self.question, design.spec.search, design.products, design.sets, design.respondents, spec


class DesignFacts(QObject):
    """`questions` are all that may be asked, the most urgent first. `arrived` says that it is worth asking again."""

    arrived = Signal()

    def __init__(self, questions: Sequence[Question[Any]], parent: QObject) -> None:
        super().__init__(parent)
        self._questions = list(questions)
        self._known: list[tuple[tuple[object, ...], object]] = []
        self._wanted: list[_Request] = []
        self._running: _Request | None = None
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._remember)
        self._runner.failed.connect(self._remember)

    @property
    def busy(self) -> bool:
        return self._runner.busy

    def ask(self, question: Question[Fact], spec: Spec, design: Design) -> Fact | InputError | None:
        """The answer or the reason that there is none. None means that it is not known yet."""
        request = _Request(question, spec, design)
        key = request.key
        for place, (known, answer) in enumerate(self._known):
            if known == key:
                self._known.insert(0, self._known.pop(place))
                return answer  # type: ignore[return-value]
        self._wanted.append(request)
        return None

    def work(self) -> None:
        """Start on the most urgent of the questions asked since the last call, and drop any other work."""
        request = min(self._wanted, key=lambda each: self._questions.index(each.question), default=None)
        self._wanted = []
        if request is None:
            self._runner.cancel()
        elif self._running is not None and self._runner.busy and self._running.key == request.key:
            return
        else:
            self._runner.start(lambda progress: request.question(informed(request.spec), request.design, progress))
        self._running = request

    def _remember(self, answer: object) -> None:
        assert self._running is not None
        self._known = [(self._running.key, answer), *self._known[:_MOST_REMEMBERED]]
        self.arrived.emit()
