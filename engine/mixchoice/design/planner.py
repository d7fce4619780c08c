"""Checking, timing, finding and scoring a design, each by whichever planner its goal calls for."""

from collections.abc import Callable
from concurrent.futures import Executor

from mixchoice.arrays import Floats
from mixchoice.design.adaptive.plan import check_round, plan_round, planning_seconds
from mixchoice.design.adaptive.scoring import evaluate_on_posterior
from mixchoice.design.evaluation.evaluate import Evaluation, evaluate
from mixchoice.design.optimal.estimate import estimate_seconds
from mixchoice.design.optimal.feasibility import check
from mixchoice.design.optimal.run import TracePoint, search
from mixchoice.design.round_prior import informed
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec


def homes_in(spec: Spec) -> bool:
    """Whether the round is planned from the posterior, by the `best` criterion."""
    return spec.search.criterion == "best" and spec.confirm is None


def check_design(spec: Spec) -> None:
    """Raises `InputError` if no design is possible."""
    if homes_in(spec):
        check_round(spec)
    else:
        check(informed(spec))


def design_seconds(spec: Spec) -> float:
    """About how long `find_design` takes. Raises `InputError`."""
    return planning_seconds(spec) if homes_in(spec) else estimate_seconds(informed(spec))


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
    if homes_in(spec):
        design = plan_round(spec, progress, on_point)
    else:
        design = search(informed(spec), workers=workers, executor=executor, progress=progress, on_point=on_point)
    return design.replace(name=f"Round {spec.round}: {design.name}") if spec.round > 1 else design


def score_design(
    spec: Spec, design: Design, draws: Floats | None = None, progress: Progress | None = None
) -> Evaluation:
    """The design's figures under a specification. Raises `InputError`.

    They come from the posterior's variance if the design was planned by it, or was imported into a study that is.
    `draws` (draws, m) of the coefficients ask for the paper's figures instead.
    """
    if draws is None and homes_in(design.spec):
        return evaluate_on_posterior(spec, design, progress)
    return evaluate(informed(spec), design, draws, progress)
