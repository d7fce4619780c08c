"""What a planner is: one way to find the design of a round."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field

from mixchoice.arrays import Floats
from mixchoice.design.evaluation.evaluate import Evaluation, evaluate
from mixchoice.design.round_prior import informed
from mixchoice.design.trace import TracePoint
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

_FEWEST_TASTERS_A_DAY = 4


@dataclass(frozen=True)
class Supervision:
    """Who watches a plan being made, and where it may run: in so many `workers`, or on an `executor`."""

    progress: Progress = field(default_factory=Progress)
    on_point: Callable[[TracePoint], None] | None = None
    workers: int | None = None
    executor: Executor | None = None


class Planner(ABC):
    """A new planner is a module with a subclass of this, and an entry in `planner.PLANNERS`.

    Every method may raise `InputError`. A planner reads its caps from `caps.caps_of`, and a design that breaks one of
    them is refused.
    """

    fits_whole_model = False
    """Whether a design must estimate every term of the model.

    If so, it needs some least number of products, takes a long search, and is judged by D and I.
    """

    @abstractmethod
    def takes(self, spec: Spec) -> bool:
        """Whether this round is one for this planner."""

    @abstractmethod
    def check(self, spec: Spec) -> None:
        """Raises `InputError` if no design is possible."""

    @abstractmethod
    def plan(self, spec: Spec, supervision: Supervision) -> Design:
        """The design, which depends on the seed alone. If stopped, it is the best so far, with the origin "stopped"."""

    @abstractmethod
    def method(self, design: Design) -> str:
        """How one of this planner's designs was found, in sentences for a report."""

    def seconds(self, spec: Spec) -> float:
        """About how long `plan` takes."""
        return 0.0

    def fewest_tasters(self, spec: Spec) -> int:
        """The smallest panel that is worth planning for."""
        return _FEWEST_TASTERS_A_DAY * spec.lab.days

    def score(self, spec: Spec, design: Design, draws: Floats | None, progress: Progress | None) -> Evaluation:
        """A design's figures. `draws` (draws, m) of the coefficients stand in place of the prior's own."""
        return evaluate(informed(spec), design, draws, progress)
