"""From a specification to a design, by whichever planner its goal calls for."""

from collections.abc import Callable
from concurrent.futures import Executor

from mixchoice.progress import Progress
from mixchoice.search.run import TracePoint, search
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec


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
    return search(spec, workers=workers, executor=executor, progress=progress, on_point=on_point)
