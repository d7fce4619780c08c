"""Readings of the criterion from the middle of a stage, for whoever watches the search.

They follow the clock, and so must never sway the design.
"""

import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Generic, NamedTuple, TypeVar

_Design = TypeVar("_Design")

_INTERVAL = 0.25
_MOST_OF_THE_WORK = 0.1
"""Where even an estimate is slow, readings are spaced so that they take no more than this share of the time."""


class Reading(NamedTuple):
    """An estimate of the criterion so many `seconds` into a stage, and the same estimate `at_first`."""

    seconds: float
    value: float
    at_first: float


listener: ContextVar[Callable[[Reading], None] | None] = ContextVar("listener", default=None)
"""Where the readings go. A worker process sends them to its parent."""


class Gauge(Generic[_Design]):
    """A stage shows it the design after every small step, and a few times a second it takes a reading."""

    def __init__(self, estimate: Callable[[_Design], float], first: _Design) -> None:
        self._estimate = estimate
        self._first = first
        self._at_first: float | None = None
        self._began = time.monotonic()
        self._due = self._began + _INTERVAL

    def show(self, design: _Design) -> None:
        tell, now = listener.get(), time.monotonic()
        if tell is None or now < self._due:
            return
        if self._at_first is None:
            self._at_first = self._estimate(self._first)
        worked = time.thread_time()
        tell(Reading(now - self._began, self._estimate(design), self._at_first))
        self._due = now + max(_INTERVAL, (time.thread_time() - worked) / _MOST_OF_THE_WORK)


def unseen(_design: object) -> None:
    """Stands for `Gauge.show` in work that nobody watches."""
