"""How long a search will take on this computer."""

import time
from functools import cache

import numpy as np

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.local.stage import Context, StagePlan, run_stage
from mixchoice.design.optimal.racing.deal_effort import plans_for
from mixchoice.design.optimal.racing.effort import default_workers
from mixchoice.design.optimal.rules.starts import random_layout
from mixchoice.study.spec import Spec

_START_UP = 1.5
_PROBE_STUDY = {
    "ingredients": [{"name": name} for name in "ABC"],
    "process_variables": [{"name": name, "low": 0, "high": 1} for name in "YZ"],
    "panel": {"respondents": 10, "sets_each": 2, "alternatives": 2},
}
_PROBE_STAGE = StagePlan("refine", 512, 25, 512, 0.03)
_PROBE_SECONDS = 0.18
"""What the probe takes on the scale of `costs.py`. Windows counts CPU time in ticks of 0.016 s."""


def estimate_seconds(spec: Spec, workers: int | None = None) -> float:
    """About how long a search at the specification's effort takes. Raises `InputError`."""
    plans = plans_for(Problem(spec), spec.search.effort)
    seconds = sum(plan.seconds(workers or default_workers()) for plan in plans)
    return (_START_UP + seconds) * _slowness()


@cache
def _slowness() -> float:
    """How many times slower this machine is than the scale of the costs.

    The probe is a real stage, because processors differ far more in single array operations than in a whole search.
    It counts this thread's time alone, so whatever else the app is doing does not lengthen it.
    """
    problem = Problem(Spec.from_dict(_PROBE_STUDY))
    stream, layout = Stream(problem, 0), random_layout(problem, np.random.default_rng(0))
    assert layout is not None
    began = time.thread_time()
    run_stage(Context(problem, stream, stream, 512), _PROBE_STAGE, layout, np.random.SeedSequence(0), fresh=False)
    return (time.thread_time() - began) / _PROBE_SECONDS
