"""What a design could be if the lab could weigh and set anything."""

import numpy as np

from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.local.stage import Context, StagePlan, run_stage, settle
from mixchoice.design.optimal.racing.costs import Costs
from mixchoice.design.optimal.racing.effort import Plan
from mixchoice.model.steps import lifted
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

_RATES = 0.03, 0.015, 0.007
"""Adam's learning rate in each stage. They are low, and there is no exchange, since the design is already good."""
_BATCH, _STAGE_SECONDS, _STEPS = 256, 0.4, (30, 150)


def without_steps(spec: Spec, design: Design, progress: Progress | None = None) -> Design:
    """The design refined for a second or two with its steps and levels lifted and its caps kept.

    A full search without steps could do better still, so the gain is the least that the steps cost.
    """
    free = lifted(spec).replace(
        process_variables=[each.replace(step=None, levels=None) for each in spec.process_variables]
    )
    problem = Problem(free)
    steps = int(np.clip(_STAGE_SECONDS / Costs(problem).step(_BATCH), *_STEPS))
    search_seed, judge_seed, *seeds = np.random.SeedSequence(spec.search.seed).spawn(2 + len(_RATES))
    streams = Stream(problem, search_seed), Stream(problem, judge_seed)
    context = Context(problem, *streams, Plan(problem, "quick").judge_draws)
    points = problem.points(design)
    layout = Layout(points, np.ones(len(points), int), design.set_cookings).merged()
    value = context.score(layout)
    for index, (rate, seed) in enumerate(zip(_RATES, seeds, strict=True)):
        stage = StagePlan("refine", _BATCH, steps, _BATCH, rate, visits=0)
        (progress or Progress()).report(index / len(seeds), "Lifting the steps")
        refined, refined_value = run_stage(context, stage, layout, seed, False)
        if refined_value < value:
            layout, value = refined, refined_value
    return problem.design(free, settle(context, layout) or layout, design.name, design.origin)
