"""What a design could be if the lab could weigh and set anything."""

import numpy as np

from mixchoice.progress import Progress
from mixchoice.search.draws import Stream
from mixchoice.search.effort import Plan
from mixchoice.search.layout import Layout
from mixchoice.search.problem import Problem
from mixchoice.search.stage import Context, run_stage, settle
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec


def without_steps(spec: Spec, design: Design, progress: Progress | None = None) -> Design:
    """The design refined for a second or two with its steps and levels lifted and its caps kept.

    A full search without steps could do better still, so the gain is the least that the steps cost.
    """
    free = spec.replace(
        lab=spec.lab.replace(proportion_step=None),
        process_variables=[each.replace(step=None, levels=None) for each in spec.process_variables],
    )
    problem = Problem(free)
    plan = Plan(problem, "quick")
    search_seed, judge_seed, *seeds = np.random.SeedSequence(spec.search.seed).spawn(2 + len(plan.retouch))
    context = Context(problem, Stream(problem, search_seed), Stream(problem, judge_seed), plan.judge_draws)
    points = problem.points(design)
    layout = Layout(points, np.ones(len(points), int)).merged()
    value = context.score(layout)
    for index, (stage, seed) in enumerate(zip(plan.retouch, seeds, strict=True)):
        (progress or Progress()).report(index / len(seeds), "Lifting the steps")
        refined, refined_value = run_stage(context, stage, layout, seed, False)
        if refined_value < value:
            layout, value = refined, refined_value
    return problem.design(free, settle(context, layout) or layout, design.name, design.origin)
