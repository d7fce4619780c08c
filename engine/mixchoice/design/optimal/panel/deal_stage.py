"""One stage of the search over each taster's sets. Like every stage, it is a pure function of its arguments."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.panel_objective import SEARCH_PATTERNS, PanelObjective, panel_criterion
from mixchoice.design.optimal.local.gauge import Gauge
from mixchoice.design.optimal.local.polish import adam
from mixchoice.design.optimal.local.stage import ESTIMATE_SHARE, Context, StagePlan, one_thread
from mixchoice.design.optimal.panel.deal import Deal
from mixchoice.design.optimal.panel.deal_exchange import exchange_sets, on_grid
from mixchoice.model.hands import Hands


def run_deal_stage(
    context: Context, stage: StagePlan, deal: Deal, seed: np.random.SeedSequence, fresh: bool
) -> tuple[Deal, float]:
    """The deal after `visits` exchange passes and `steps` steps of Adam, and its score. "finish" goes onto the grid."""
    problem = context.problem
    rng = np.random.default_rng(seed)
    finishing = stage.kind == "finish"
    frozen = problem.coarse | finishing
    quick = replace(context, judge_draws=max(context.judge_draws // ESTIMATE_SHARE, 2))
    gauge = Gauge(partial(score_deal, quick), deal)
    with one_thread():
        if finishing:
            deal = on_grid(problem, deal, rng) or deal
        precision = None
        for objective in islice(_objectives(problem, deal, stage.draws, rng), stage.visits):
            # The first batch decides the precision for all.
            precision = precision or _precision(objective, deal)
            objective.dtype = precision
            deal = exchange_sets(objective, deal, frozen, rng)
            gauge.show(deal)
        layout, hands = deal.indexed(problem)

        def dealt(sets: Layout) -> Deal:
            return deal.moved(sets.points[hands])

        objectives = _objectives(problem, deal, stage.batch, rng)
        deal = dealt(
            adam(objectives, layout, frozen, stage.steps, stage.learning_rate, lambda sets: gauge.show(dealt(sets)))
        )
        return deal, score_deal(context, deal)


def score_deal(context: Context, deal: Deal) -> float:
    """The true criterion on the judge's draws."""
    problem = context.problem
    assert problem.tasters is not None
    rng = np.random.default_rng(0)
    draws = context.judge.group_draws(context.judge_draws, rng)
    panel = [Hands(problem.offered(deal.points), deal.copies.astype(float), problem.task), *problem.earlier]
    information = np.sum([problem.tasters.information(each, draws, SEARCH_PATTERNS, rng) for each in panel], axis=0)
    values, _ = panel_criterion(problem, information)
    return float(problem.averaged(values))


def _objectives(problem: Problem, deal: Deal, count: int, rng: np.random.Generator) -> Iterator[PanelObjective]:
    """The criterion on `count` new draws, time after time. They come in mirrored pairs, which
    steadies a small batch.
    """
    assert problem.tasters is not None
    _, hands = deal.indexed(problem)
    while True:
        normals = rng.standard_normal((count // 2, len(problem.tasters.shares) * problem.m))
        draws = problem.tasters.from_normals(np.vstack([normals, -normals]))
        yield PanelObjective(problem, draws, hands, deal.copies, seed=int(rng.integers(2**62)))


def _precision(objective: PanelObjective, deal: Deal) -> type[np.floating]:
    layout, _ = deal.indexed(objective.problem)
    objective.choose_precision(objective.problem.offered(layout.points), layout.counts)
    return objective.dtype
