"""The race between starts, run on any executor."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.local.gauge import Reading
from mixchoice.design.optimal.local.stage import Context, StagePlan
from mixchoice.design.optimal.panel.deal import Deal
from mixchoice.design.optimal.racing.deal_effort import DealPlan
from mixchoice.design.optimal.racing.effort import Heat, Plan
from mixchoice.design.optimal.racing.processes import WatchedFuture
from mixchoice.design.trace import TracePoint
from mixchoice.errors import SearchError
from mixchoice.progress import Progress

_Design = TypeVar("_Design", Layout, Deal)

_POLL_SECONDS = 0.05
_ATTEMPTS = 2
_NEARLY_DONE = 0.95
_FIRST_PACE = 0.5
"""The cost that a worker is taken to get through in a second, until a stage has shown it."""
_TOLERATED_SETBACK = 1.01
"""A stage that scores a little worse is kept. It has seen more draws than the judge, so it is probably no worse."""


@dataclass(eq=False)
class _Start(Generic[_Design]):
    number: int
    design: _Design
    value: float = np.inf
    stages_done: int = 0
    failures: int = 0
    seconds_in_stage: float = 0.0
    done_in_stage: float = 0.0
    """How much of the cost of its present stage is thought to be done."""


class Race(Generic[_Design]):
    """Runs a plan. What each start becomes depends on the seed alone, never on the order in which tasks end."""

    def __init__(
        self,
        context: Context,
        plan: Plan | DealPlan,
        work: Callable[[Context, StagePlan, _Design, np.random.SeedSequence, bool], tuple[_Design, float]],
        first: _Design,
        seed: np.random.SeedSequence,
        progress: Progress,
        on_point: Callable[[TracePoint], None] | None,
    ) -> None:
        self._context: Context = context
        self._plan: Plan | DealPlan = plan
        self._progress: Progress = progress
        self._on_point: Callable[[TracePoint], None] | None = on_point
        self._seeds: list[np.random.SeedSequence] = seed.spawn(plan.heats[0].starts)
        self._work: Callable[..., tuple[_Design, float]] = work
        self._starts: list[_Start[_Design]] = [_Start(number, first) for number in range(plan.heats[0].starts)]
        self._field: list[_Start[_Design]] = self._starts
        self._done, self._total = 0.0, sum(each.starts * sum(map(plan.cost, each.stages)) for each in plan.heats)
        self._pace = _FIRST_PACE
        self._error: BaseException | None = None

    @property
    def standings(self) -> list[_Design]:
        """The designs so far, best first: those still in the race, and then the rest."""
        return [start.design for start in sorted(self._starts, key=self._rank) if start.stages_done]

    def run(self, executor: Executor) -> None:
        """Raises `Cancelled` when stopped, and `SearchError` if no start is left."""
        for number, each in enumerate(self._plan.heats, 1):
            alive = sorted((start for start in self._starts if start.failures < _ATTEMPTS), key=self._rank)
            self._field = alive[: each.starts]
            self._run_heat(executor, each, "Trying many designs" if number == 1 else "Improving the best of them")
        if not any(start.stages_done for start in self._starts):
            cause = self._error if isinstance(self._error, BrokenExecutor) else repr(self._error)
            raise SearchError(f"The search's workers failed. {cause}") from self._error

    @property
    def _fraction(self) -> float:
        return min((self._done + sum(start.done_in_stage for start in self._starts)) / self._total, 1)

    def _rank(self, start: _Start[_Design]) -> tuple[bool, float]:
        return start not in self._field, start.value

    def _point(self, start: _Start[_Design]) -> TracePoint:
        point = TracePoint(start.number, self._fraction, start.value)
        if start.value > min(each.value for each in self._field):
            return point
        problem, coded = self._context.problem, start.design.points
        return replace(point, products=problem.grid.real(coded[~problem.benchmarks.among(coded)]))

    def _take_reading(self, start: _Start[_Design], stage: StagePlan, reading: Reading) -> None:
        """An estimate is off by much the same factor all through a stage, which the last true score shows."""
        done = min(reading.seconds * self._pace, _NEARLY_DONE * self._plan.cost(stage))
        start.seconds_in_stage, start.done_in_stage = reading.seconds, max(done, start.done_in_stage)
        value = reading.value * (start.value / reading.at_first if start.stages_done else 1)
        if self._on_point is not None and 0 < value < np.inf:
            self._on_point(TracePoint(start.number, self._fraction, value, interim=True))

    def _take_result(self, start: _Start[_Design], stage: StagePlan, design: _Design, value: float) -> None:
        setback = {"finish": np.inf, "refine": _TOLERATED_SETBACK}.get(stage.kind, 1)
        if value <= start.value * setback:
            start.design, start.value = design, value
        cost = self._plan.cost(stage)
        if start.seconds_in_stage:
            self._pace = cost / start.seconds_in_stage
        self._done += cost
        start.stages_done += 1
        start.seconds_in_stage = start.done_in_stage = 0.0
        if self._on_point is not None and np.isfinite(start.value):
            self._on_point(self._point(start))

    def _run_heat(self, executor: Executor, this: Heat, text: str) -> None:
        running: dict[Future[tuple[_Design, float]], tuple[_Start[_Design], int]] = {}

        def launch(start: _Start[_Design], step: int) -> None:
            if step < len(this.stages) and start.failures < _ATTEMPTS:
                parent: np.random.SeedSequence = self._seeds[start.number]
                seed = np.random.SeedSequence(parent.entropy, spawn_key=(*parent.spawn_key, start.stages_done))
                task = self._context, this.stages[step], start.design, seed, not start.stages_done
                try:
                    running[executor.submit(self._work, *task)] = start, step
                except BrokenExecutor as error:
                    start.failures, self._error = _ATTEMPTS, error

        try:
            for start in self._field:
                launch(start, 0)
            while running:
                self._progress.report(self._fraction, text)
                for future, (start, step) in running.items():
                    while isinstance(future, WatchedFuture) and future.readings:
                        self._take_reading(start, this.stages[step], future.readings.popleft())
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    start, step = running.pop(future)
                    if (error := future.exception()) is not None:
                        start.failures, self._error = start.failures + 1, error
                        launch(start, step)
                        continue
                    self._take_result(start, this.stages[step], *future.result())
                    launch(start, step + 1)
        finally:
            for future in running:
                future.cancel()
