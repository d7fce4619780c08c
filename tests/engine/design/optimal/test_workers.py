"""Running starts in parallel, stopping them, and losing them."""

import multiprocessing
import os
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.local import gauge
from mixchoice.design.optimal.local.stage import Context, StagePlan, run_stage
from mixchoice.design.optimal.racing.processes import WatchedFuture, WorkerPool
from mixchoice.design.optimal.rules.starts import random_layout
from mixchoice.design.optimal.run import search
from mixchoice.errors import SearchError
from mixchoice.progress import Progress
from tests import plain
from tests.studies import make_study

STUDY = make_study(3, 1, lab={"proportion_step": 0.05, "max_products": 12}, search={"effort": "quick", "seed": 3})


class Failing(ThreadPoolExecutor):
    """Fails every task of the starts that it is told to."""

    def __init__(self, doomed):
        super().__init__(1)
        self._doomed = doomed

    def submit(self, function, *task):
        start = task[3].spawn_key[1]
        return super().submit(*((os.stat, "") if start in self._doomed else (function, *task)))


def test_processes_give_the_design_of_one_thread_even_if_one_is_killed(brief_search):
    victims = []

    def kill_one(point):
        if not victims:
            victims.append(multiprocessing.active_children()[0])
            victims[0].kill()

    design = search(STUDY.spec, workers=2, on_point=kill_one)
    assert victims
    assert not multiprocessing.active_children()
    assert design == brief_search(STUDY)
    assert design.products != brief_search(STUDY.replace(search=STUDY.search.replace(seed=4))).products


def test_a_start_that_always_fails_costs_only_itself(brief_plans):
    trace = []
    with Failing({0}) as executor:
        design = search(STUDY.spec, executor=executor, on_point=trace.append)
    assert {point.start for point in trace} == {1}
    assert (design.origin, plain.broken_rules(STUDY, design)) == ("search", [])


def test_a_search_whose_workers_all_fail_says_so(brief_plans):
    with Failing(range(99)) as executor, pytest.raises(SearchError, match="FileNotFoundError"):
        search(STUDY.spec, executor=executor)


def interrupt(_):
    raise KeyboardInterrupt


@pytest.mark.parametrize("when", ["at once", "after a stage", "by Ctrl-C"])
def test_stopping_keeps_a_design_that_can_be_used(brief_search, when):
    progress = Progress()
    if when == "at once":
        progress.cancel()
    on_point = interrupt if when == "by Ctrl-C" else lambda _: progress.cancel()
    design = brief_search(STUDY, progress=progress, on_point=on_point)
    assert (design.origin, plain.broken_rules(STUDY, design)) == ("stopped", [])
    assert design.name.startswith("Random") == (when == "at once")


def test_the_pool_ends_a_task_in_progress_when_shut_down():
    with WorkerPool(1) as pool:
        with pytest.raises(ValueError, match="invalid literal"):
            pool.submit(int, "x").result()
        endless = pool.submit(time.sleep, 3600)
        while not endless.running():
            time.sleep(0.01)
    assert isinstance(endless.exception(), BrokenExecutor)
    assert not multiprocessing.active_children()


def first_child():
    while not (children := multiprocessing.active_children()):
        time.sleep(0.001)
    return children[0]


def test_a_pool_can_be_shut_down_while_its_worker_is_starting():
    with WorkerPool(1) as pool:
        # More than a pipe holds, so that sending it needs a reader.
        task = pool.submit(len, bytes(1_000_000))
        first_child()
    assert task.done()
    assert not multiprocessing.active_children()


def test_a_worker_that_dies_while_starting_fails_one_task_and_is_replaced():
    with WorkerPool(1) as pool:
        first_child().kill()
        assert isinstance(pool.submit(len, bytes(1_000_000)).exception(), BrokenExecutor)
        assert pool.submit(len, "abc").result() == 3


def test_a_worker_that_cannot_start_fails_its_task(monkeypatch):
    monkeypatch.setattr(multiprocessing.get_context("spawn").Process, "start", lambda _: os.stat(""))  # noqa: PTH116
    with WorkerPool(1) as pool:
        assert isinstance(pool.submit(len, "abc").exception(), BrokenExecutor)


def test_a_worker_that_died_while_idle_fails_no_task():
    with WorkerPool(1) as pool:
        first = pool.submit(os.getpid).result()
        (worker := first_child()).kill()
        worker.join()
        assert pool.submit(os.getpid).result() != first


def test_a_worker_that_dies_at_work_is_not_blamed_on_the_script():
    with WorkerPool(1) as pool:
        message = str(pool.submit(os._exit, 1).exception())
    assert "memory" in message
    assert "__main__" not in message


def watched_stage(stage):
    """Runs in a worker, whose gauge then takes a reading at every step."""
    gauge._INTERVAL, gauge._MOST_OF_THE_WORK = 0, np.inf
    problem = Problem(STUDY.spec)
    context = Context(problem, Stream(problem, 0), Stream(problem, 1), 4096)
    layout = random_layout(problem, np.random.default_rng(0))
    return context.score(layout), run_stage(context, stage, layout, np.random.SeedSequence(0), False)[1]


def test_a_worker_reports_the_criterion_in_mid_stage():
    with WorkerPool(1) as pool:
        task = pool.submit(watched_stage, StagePlan("refine", 32, 30, 32, 0.05))
        before, after = task.result()
    last = task.readings[-1]
    assert len(task.readings) > 30
    assert after < before / 2
    assert before * last.value / last.at_first == pytest.approx(after, rel=0.05)


class Chatty(ThreadPoolExecutor):
    """Sends a reading of half the first value for each task, and ends the task once that has been taken."""

    def submit(self, function, *task):
        future = WatchedFuture()
        future.readings.append(gauge.Reading(0.01, 1.0, 2.0))

        def work():
            while future.readings:
                time.sleep(0.001)
            future.set_result(function(*task))

        super().submit(work)
        return future


def test_readings_become_interim_points_that_sway_nothing(brief_search):
    trace = []
    with Chatty(1) as executor:
        assert search(STUDY.spec, executor=executor, on_point=trace.append) == brief_search(STUDY)
    fractions = [point.fraction for point in trace]
    assert fractions == sorted(fractions)
    own = [point for point in trace if point.start == 0]
    assert [point.interim for point in own] == [True, False] * (len(own) // 2)
    assert own[2].value == pytest.approx(own[1].value / 2)
    assert own[2].fraction > own[1].fraction
