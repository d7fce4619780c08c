"""One stage in the life of a start: the unit of work that a worker gets. It is a pure function of its arguments."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
from threadpoolctl import ThreadpoolController

from mixchoice.arrays import Floats
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.draws import Stream
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.local.exchange import Exchange
from mixchoice.design.optimal.local.gauge import Gauge, unseen
from mixchoice.design.optimal.local.nudging import nudge
from mixchoice.design.optimal.local.paper import paper_pass
from mixchoice.design.optimal.local.perturbation import perturb
from mixchoice.design.optimal.local.polish import adam, polish
from mixchoice.design.optimal.local.pruning import prune
from mixchoice.design.optimal.local.rounding import snap
from mixchoice.design.optimal.local.tempering import bearable_power
from mixchoice.design.optimal.rules.ledger import offending
from mixchoice.design.optimal.rules.starts import random_layout

FINE_DRAWS = 8
"""A hop is judged on so many times the draws that it was found on."""
FINE_EVALUATIONS = 20
_JUMP = 15, 1e-3
_ROUGH = 25, 5e-4
_FINE = FINE_EVALUATIONS, 3e-4
"""The evaluations and tolerance of L-BFGS: after a jump, after its exchange pass, and for a promising minimum."""
_WORTH_A_POLISH = 1.006
"""A minimum is promising if its criterion is within this factor of the best one's."""
_SAME_MINIMUM = 3e-4
"""Two minima whose criteria differ by a smaller share than this are taken to be one."""
_REPAIRS = 12
_TAIL_DRAWS = 4096
ESTIMATE_SHARE = 32
"""An estimate for the gauge takes one in so many of the judge's draws."""

_Show = Callable[[Layout], None]


@dataclass(frozen=True)
class StagePlan:
    """What to do, in counts.

    `refine` makes one exchange pass and `steps` gradient steps on batches of `batch` draws. `hop` tries `steps` jumps
    between local minima, `finish` goes onto the grid with up to `steps` passes, and `paper` is one of the paper's
    passes. `draws` is for the exchange, which visits at most `visits` sets in a pass. Before its pass, `refine`
    gives up `pruned` products.
    """

    kind: Literal["hop", "refine", "finish", "paper"]
    draws: int
    steps: int = 0
    batch: int = 128
    learning_rate: float = 0.0
    visits: int | None = None
    pruned: int = 0


@dataclass(frozen=True, eq=False)
class Context:
    """What every stage of one search shares. `judge` is the draws that compare designs, and never shape one."""

    problem: Problem
    stream: Stream
    judge: Stream
    judge_draws: int
    paper_draws: Floats | None = None

    def score(self, layout: Layout) -> float:
        draws = self.paper_draws
        if draws is None:
            draws = self.judge.draws(self.judge_draws, np.random.default_rng(0))
        return _value(Objective(self.problem, draws), layout)

    def estimate(self, layout: Layout) -> float:
        """The score on the first few of the judge's draws."""
        return replace(self, judge_draws=max(self.judge_draws // ESTIMATE_SHARE, 128)).score(layout)


def run_stage(
    context: Context, stage: StagePlan, layout: Layout, seed: np.random.SeedSequence, fresh: bool
) -> tuple[Layout, float]:
    """The layout after a stage, and its score. If `fresh`, it begins from a random layout where it can make one."""
    rng = np.random.default_rng(seed)
    with one_thread():
        if fresh:
            layout = random_layout(context.problem.limited(max_sets=context.problem.typical_sets), rng) or layout
        show = Gauge(context.estimate, layout).show
        if stage.kind == "paper":
            assert context.paper_draws is not None
            layout = paper_pass(Objective(context.problem, context.paper_draws), layout, show)
        else:
            work = {"hop": _hop, "refine": _refine, "finish": _finish}[stage.kind]
            layout = work(_tempered(context, stage, layout), stage, layout, rng, show)
        return layout, context.score(layout)


def settle(context: Context, layout: Layout) -> Layout | None:
    """The layout on the grid and within the rules on repeats, by the quickest means, or None if that fails."""
    problem, rng = context.problem, np.random.default_rng(0)
    everything = np.ones_like(problem.coarse)
    layout = snap(problem, layout, everything)
    for _ in range(_REPAIRS):
        if not offending(problem, layout).any():
            return layout
        exchange = Exchange(Objective(problem, context.stream.draws(128, rng)), layout, everything, rng)
        exchange.repair()
        layout = exchange.layout
    return None


_blas = cache(ThreadpoolController)


def one_thread() -> AbstractContextManager[object]:
    """Each worker has a core, and more BLAS threads would also make the rounding depend on their number."""
    return _blas().limit(limits=1)


def _tempered(context: Context, stage: StagePlan, layout: Layout) -> Context:
    """The context with the power mean that the stage can follow. Only a strong prior can need a lower one."""
    problem = context.problem
    if problem.power == 0 or problem.stiffness == 1:
        return context
    draws = context.stream.draws(min(context.judge_draws, _TAIL_DRAWS), np.random.default_rng(0))
    power = bearable_power(Objective(problem, draws), layout, max(stage.draws, stage.batch))
    return replace(context, problem=problem.with_power(power))


def _value(objective: Objective, layout: Layout) -> float:
    expansions = objective.problem.offered(layout.points)
    objective.choose_precision(expansions, layout.counts)
    return objective.value(expansions, layout.counts)


def _sweep(
    objective: Objective, layout: Layout, rng: np.random.Generator, visits: int | None, show: _Show = unseen
) -> Layout:
    exchange = Exchange(objective, layout, objective.problem.coarse, rng)
    exchange.sweep(visits, show)
    return exchange.layout


def _hop(context: Context, stage: StagePlan, layout: Layout, rng: np.random.Generator, show: _Show) -> Layout:
    """Iterated local search. A jump is settled on few draws and judged on many, and most are given up early."""
    problem, frozen = context.problem, context.problem.coarse
    many = Objective(problem, context.stream.draws(FINE_DRAWS * stage.draws, rng))
    few = Objective(problem, many.draws[: stage.draws])

    def polished(objective: Objective, trial: Layout, evaluations: int, tolerance: float) -> Layout:
        return polish(objective, trial, frozen, round(evaluations * problem.stiffness), tolerance)

    def improved(trial: Layout) -> Layout:
        return polished(few, _sweep(few, trial, rng, stage.visits), *_ROUGH)

    rough = improved(layout)
    # What fitting the few draws costs is in every trial's value, so the bar is that of a design fitted to them too.
    bar = _value(many, rough)
    best = polished(many, min(layout, rough, key=lambda each: _value(many, each)), *_FINE)
    best_value, seen = _value(many, best), [bar]
    for _ in range(stage.steps):
        show(best)
        trial = improved(polished(few, perturb(problem, rough, rng), *_JUMP))
        value = _value(many, trial)
        if value < bar * _WORTH_A_POLISH and not np.isclose(value, seen, rtol=_SAME_MINIMUM, atol=0).any():
            seen.append(value)
            fine = polished(many, trial, *_FINE)
            if (fine_value := _value(many, fine)) < best_value:
                best, best_value, rough, bar = fine, fine_value, trial, value
    return best


def _refine(context: Context, stage: StagePlan, layout: Layout, rng: np.random.Generator, show: _Show) -> Layout:
    problem = context.problem
    objective = Objective(problem, context.stream.draws(stage.draws, rng))
    for _ in range(stage.pruned):
        layout = prune(objective, layout, rng)
    layout = _sweep(objective, layout, rng, stage.visits, show)
    if problem.caps:
        layout = nudge(objective, layout, problem.coarse, len(layout.counts), show)
    if len(objective.draws) == 1 or not stage.learning_rate:
        return polish(objective, layout, problem.coarse, stage.steps, 1e-6, show)
    return adam(
        context.stream.objectives(problem, stage.batch, rng),
        layout,
        problem.coarse,
        stage.steps,
        stage.learning_rate,
        show,
    )


def _finish(context: Context, stage: StagePlan, layout: Layout, rng: np.random.Generator, show: _Show) -> Layout:
    """Round the settings, let the mixtures make up for that, round those, and then search on the grid."""
    problem = context.problem
    everything = np.ones_like(problem.coarse)
    if any(grid.stepped for grid in problem.grid.settings) and not problem.coarse.all():
        settings = np.arange(len(everything)) >= problem.q
        layout = snap(problem, layout, settings)
        layout = adam(
            context.stream.objectives(problem, stage.batch, rng),
            layout,
            problem.coarse | settings,
            50,
            stage.learning_rate,
            show,
        )
    layout = snap(problem, layout, everything)
    for _ in range(stage.steps):
        objective = Objective(problem, context.stream.draws(stage.draws, rng))
        exchange = Exchange(objective, layout, everything, rng)
        exchange.repair()
        exchange.sweep(stage.visits, show)
        layout = exchange.layout
        if problem.caps:
            layout = nudge(objective, layout, everything, 3 * len(layout.counts), show)
    return settle(context, layout) or layout
