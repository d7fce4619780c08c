"""The search's worker processes, started before they are needed and kept between searches."""

import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import TYPE_CHECKING

from mixchoice.progress import Progress

if TYPE_CHECKING:
    from mixchoice.design.optimal.racing.processes import WorkerPool

_lock = threading.Lock()
_idle: "list[WorkerPool]" = []


def _new_pool() -> "WorkerPool":
    from mixchoice.design.optimal.racing.effort import default_workers
    from mixchoice.design.optimal.racing.processes import WorkerPool

    return WorkerPool(default_workers())


def warm_up() -> None:
    """Start the workers, unless some are waiting already. They end with the app."""
    with _lock:
        if not _idle:
            _idle.append(_new_pool())


@contextmanager
def search_workers(progress: Progress) -> Iterator[Executor]:
    """Workers for one search. If it is stopped or fails, they are ended at once, whatever they are doing."""
    with _lock:
        pool = _idle.pop() if _idle else _new_pool()
    try:
        yield pool
    except BaseException:
        pool.shutdown()
        raise
    with _lock:
        if not progress.cancelled and not _idle:
            _idle.append(pool)
            return
    pool.shutdown()


def shut_down() -> None:
    with _lock:
        while _idle:
            _idle.pop().shutdown()
