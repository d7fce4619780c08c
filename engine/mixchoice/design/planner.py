"""Checking, timing, finding and scoring a design, each by whichever planner its round calls for."""

from collections.abc import Callable
from concurrent.futures import Executor

from mixchoice.arrays import Floats
from mixchoice.design.adaptive.planner import AdaptivePlanner
from mixchoice.design.caps import check_caps
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.head_to_head import HeadToHeadPlanner
from mixchoice.design.interface import Planner, Supervision
from mixchoice.design.optimal.planner import OptimalPlanner
from mixchoice.design.trace import TracePoint, lasting_trace
from mixchoice.errors import InputError
from mixchoice.limits import MAX_DAYS, MAX_LIMITS
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

PLANNERS: list[Planner] = [HeadToHeadPlanner(), AdaptivePlanner(), OptimalPlanner()]


def planner_for(spec: Spec) -> Planner:
    """The first planner that takes the round."""
    return next(each for each in PLANNERS if each.takes(spec))


def check_design(spec: Spec) -> None:
    """Raises `InputError` if no design is possible."""
    _check_size(spec)
    planner_for(spec).check(spec)


def design_seconds(spec: Spec) -> float:
    """About how long `find_design` takes. Raises `InputError`."""
    _check_size(spec)
    return planner_for(spec).seconds(spec)


def find_design(
    spec: Spec,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    on_point: Callable[[TracePoint], None] | None = None,
) -> Design:
    """The design for the specification's round. Raises `InputError` if it allows none.

    The design depends on the seed alone. If `progress` is cancelled, or on Ctrl-C, the best so far is returned with the
    origin "stopped". `on_point` is told of each start's criterion as it falls. A search by D or I runs its starts in
    `workers` processes, or on `executor` if one is given.
    """
    if workers is not None and workers < 1:
        raise InputError(f"The search cannot use {workers} workers. Give 1 or more.")
    _check_size(spec)
    points: list[TracePoint] = []

    def note(point: TracePoint) -> None:
        points.append(point)
        if on_point is not None:
            on_point(point)

    design = planner_for(spec).plan(spec, Supervision(progress or Progress(), note, workers, executor))
    check_caps(design)
    design = design.replace(trace=lasting_trace(points))
    return design.replace(name=f"Round {spec.round}: {design.name}") if spec.round > 1 else design


def score_design(
    spec: Spec, design: Design, draws: Floats | None = None, progress: Progress | None = None
) -> Evaluation:
    """The design's figures under a specification, as the planner of its own round judges it. Raises `InputError`.

    `draws` (draws, m) of the coefficients ask for the paper's figures on those draws.
    """
    return planner_for(design.spec).score(spec, design, draws, progress)


def _check_size(spec: Spec) -> None:
    """These are checked when a round is planned, and not when a file is read, so that any saved study opens."""
    for key, days in (("days", spec.lab.days), ("rounds", spec.lab.rounds or 1)):
        if days > MAX_DAYS:
            raise InputError(f"The study has {days:,} {key}, and the limit is {MAX_DAYS}. Use fewer.", ("lab", key))
    if len(spec.brief) > MAX_LIMITS:
        raise InputError(
            f"The brief has {len(spec.brief):,} limits, and can have at most {MAX_LIMITS}. Remove some.", ("brief",)
        )
