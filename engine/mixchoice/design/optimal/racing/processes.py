"""Worker processes that can be stopped at once, and of which one can die without harm to the rest."""

import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from multiprocessing import connection, resource_tracker
from multiprocessing.process import BaseProcess
from typing import Any, ParamSpec, TypeVar

from mixchoice.design.optimal.local.gauge import Reading, listener

_P = ParamSpec("_P")
_T = TypeVar("_T")
_Job = tuple["WatchedFuture[Any]", Any]

_ENDED = "A worker process ended unexpectedly. If memory ran short, close other programs or use fewer workers."
_NEVER_STARTED = "A worker process could not start. Check that no security program blocks it."
_ADVICE_FOR_SCRIPTS = ' In a script, call the search under if __name__ == "__main__".'


class WatchedFuture(Future[_T]):
    """A task's future, with the `readings` that its worker has sent and nobody has taken yet."""

    def __init__(self) -> None:
        super().__init__()
        self.readings: deque[Reading] = deque()


class WorkerPool(Executor):
    """Like ProcessPoolExecutor, but a dead worker fails only its own task, and `shutdown` does not let tasks finish."""

    def __init__(self, workers: int) -> None:
        self._tasks: queue.SimpleQueue[_Job | None] = queue.SimpleQueue()
        self._processes: set[BaseProcess] = set()
        self._lock = threading.Lock()
        self._closed = False
        self._threads = [threading.Thread(target=self._attend, daemon=True) for _ in range(workers)]
        for thread in self._threads:
            thread.start()

    def submit(self, function: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        future: WatchedFuture[_T] = WatchedFuture()
        self._tasks.put((future, (function, args, kwargs)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads if wait else ():
            thread.join()

    def _attend(self) -> None:
        """Keep one process at work, and replace it when it dies."""
        if sys.platform != "win32":
            # Ctrl-C reaches the whole process group, but is the parent's to deal with. Children inherit this mask.
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        context = multiprocessing.get_context("spawn")
        while True:
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            with ours:
                with self._lock, theirs:
                    if self._closed:
                        return
                    # If it cannot start, its task fails as if it had died.
                    with suppress(OSError, RuntimeError):
                        process.start()
                        self._processes.add(process)
                self._feed(process, ours)
            with self._lock:
                if process in self._processes:
                    self._processes.remove(process)
                    process.kill()
                    process.join()

    def _feed(self, process: BaseProcess, pipe: Any) -> None:
        """Hand the worker one task after another. One that cannot start, or dies at work, fails exactly one task."""
        started = _reports_for_work(process, pipe)
        while (job := self._tasks.get()) is not None:
            if started and not self._closed and not process.is_alive():
                # It died while it waited, which is no fault of this task.
                self._tasks.put(job)
                return
            future, task = job
            if not future.set_running_or_notify_cancel():
                continue
            if not started:
                frozen = getattr(sys, "frozen", False)
                future.set_exception(BrokenExecutor(_NEVER_STARTED + ("" if frozen else _ADVICE_FOR_SCRIPTS)))
                return
            try:
                pipe.send(task)
                while isinstance(reply := pipe.recv(), Reading):
                    future.readings.append(reply)
            except (EOFError, OSError):
                future.set_exception(BrokenExecutor(_ENDED))
                return
            succeeded, outcome = reply
            (future.set_result if succeeded else future.set_exception)(outcome)


def _reports_for_work(process: BaseProcess, pipe: Any) -> bool:
    """Wait until the worker either greets us or ends.

    On Windows the parent holds a copy of the worker's end of the pipe until the worker fetches it. A worker that dies
    before then never breaks the pipe, and reading or writing would wait for ever.
    """
    try:
        return process.pid is not None and pipe in connection.wait([pipe, process.sentinel]) and pipe.recv()
    except (EOFError, OSError):
        return False


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(True)
        # Loading the numerical code now overlaps it with the parent's own preparations.
        import mixchoice.design.optimal.local.stage  # noqa: F401

        listener.set(pipe.send)
        while True:
            function, args, kwargs = pipe.recv()
            try:
                reply = True, function(*args, **kwargs)
            except Exception as error:
                reply = False, error
            pipe.send(reply)


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
