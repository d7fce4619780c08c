"""The search, from a specification to a design."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.feasibility import workable_layout
from mixchoice.design.optimal.local.paper import PAPER_DRAWS
from mixchoice.design.optimal.local.stage import Context, one_thread, run_stage, settle
from mixchoice.design.optimal.panel.deal import Deal
from mixchoice.design.optimal.panel.deal_exchange import on_grid
from mixchoice.design.optimal.panel.deal_stage import run_deal_stage, score_deal
from mixchoice.design.optimal.racing.deal_effort import plans_for
from mixchoice.design.optimal.racing.effort import default_workers
from mixchoice.design.optimal.racing.processes import WorkerPool
from mixchoice.design.optimal.racing.race import Race
from mixchoice.design.trace import TracePoint
from mixchoice.model.model import build_model
from mixchoice.progress import Cancelled, Progress
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design, Origin
from mixchoice.study.spec import Spec
from mixchoice.text import counted


def search(
    spec: Spec,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    on_point: Callable[[TracePoint], None] | None = None,
) -> Design:
    """Search for the design that is best by `spec.search`. Raises `InputError` if the specification allows none.

    Starts run in `workers` processes (by default one for each core), or on `executor` if one is given. The design
    depends on the seed alone. If `progress` is cancelled, or on Ctrl-C, the best so far is returned with the origin
    "stopped". `on_point` is told of each start's criterion as it falls.
    """
    problem, fallback = workable_layout(spec)
    plan, *deal_plans = plans_for(problem, spec.search.effort)
    progress = progress or Progress()
    share = plan.seconds(2) / (plan.seconds(2) + sum(each.seconds(2) for each in deal_plans))
    search_seed, judge_seed, starts_seed, deal_seed = np.random.SeedSequence(spec.search.seed).spawn(4)
    with (
        nullcontext(executor)
        if executor
        else WorkerPool(min(workers or default_workers(), plan.heats[0].starts)) as pool
    ):
        streams = Stream(problem, search_seed), Stream(problem, judge_seed)
        context = Context(problem, *streams, plan.judge_draws, _paper_draws(spec))
        race = Race(context, plan, run_stage, fallback, starts_seed, progress.part(0, share), on_point)
        origin = _run(race, pool)
        # Under a very vague prior every design is hopeless on most draws, and a singular one can score as well as any.
        settled = filter(None, (settle(context, each) for each in race.standings))
        layout = next(filter(problem.can_estimate, settled), None)
        name = _name(spec) if layout else "Random (the search found none better)"
        if not deal_plans:
            return problem.design(spec, layout or fallback, name, origin)
        deal = Deal.of(problem, layout or fallback)
        if origin == "search":
            context = replace(context, judge_draws=deal_plans[0].judge_draws)
            report = on_point and (lambda point: on_point(replace(point, dealt=True)))
            dealing = Race(
                context,
                deal_plans[0],
                run_deal_stage,
                deal.thinned(problem),
                deal_seed,
                progress.part(share, 1),
                report,
            )
            origin = _run(dealing, pool)
            deal = _better(context, deal, dealing.standings)
    return deal.design(problem, spec, name, origin)


def _run(race: Race[Any], pool: Executor) -> Origin:
    try:
        race.run(pool)
    except (Cancelled, KeyboardInterrupt):
        return "stopped"
    return "search"


def _better(context: Context, alike: Deal, standings: list[Deal]) -> Deal:
    """The race's winner, unless the design for tasters who are alike does as well."""
    problem = context.problem
    with one_thread():
        rounded = filter(None, (on_grid(problem, each, np.random.default_rng(0)) for each in standings))
        winner = next((each for each in rounded if problem.can_estimate(each.layout)), None)
        return alike if winner is None else min(alike, winner, key=partial(score_deal, context))


def _paper_draws(spec: Spec) -> Floats | None:
    model = build_model(spec)
    return model.prior.halton_draws(PAPER_DRAWS) @ model.moments.root.T if spec.search.effort == "paper" else None


def _name(spec: Spec) -> str:
    kind, lab = CRITERION_NAMES[spec.search.criterion].design, spec.lab
    if lab.products_per_day:
        return f"{kind}, {counted(lab.days, 'day')} of up to {lab.products_per_day} products"
    return f"{kind}, up to {lab.max_products} products" if lab.max_products else kind
