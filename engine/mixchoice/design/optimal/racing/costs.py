"""What the search's work costs, in seconds of one core on the machine that the weights were fitted on.

A gradient step and an exchange pass are each a weighted sum of counts of work, and a stage is a number of those.
`python -m tests.benchmarks.costs` fits the weights.
"""

from math import comb, log2
from typing import NamedTuple

import numpy as np

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.local.stage import (
    COOL_BATCHES,
    COOL_STEPS,
    CROWD,
    FINE_DRAWS,
    FINE_EVALUATIONS,
    StagePlan,
)

GRADIENT = (1.4e-3, 5e-8, 0.0), (4.1e-10, 1.2e-8, 1.5e-11, 1.6e-8, 5.3e-9)
PASS = (1.1e-3,), (6.6e-7, 8.6e-9, 1.4e-7)

_PAPER_LINE = 4
"""The paper's search along one coordinate, in steps."""
_CROWD_STEP = 1.7
"""A step of a whole crowd, in steps of one design."""
_HOP_EVALUATIONS, _HOPS_PER_POLISH = 32, 3
"""The usual length of a hop's descents, and how many hops are made for each that is polished."""


class Cost(NamedTuple):
    fixed: float
    per_draw: float


class Costs:
    """The costs of one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.sets = problem, problem.typical_sets
        self.gradient = Cost(*map(np.dot, gradient_work(problem, self.sets), GRADIENT))
        self.exchange = Cost(*map(np.dot, pass_work(problem, self.sets), PASS))
        self.is_point = not problem.prior_root.any()

    def step(self, draws: int) -> float:
        """One gradient. A prior without uncertainty needs no draws."""
        return self.gradient.fixed + (0 if self.is_point else draws) * self.gradient.per_draw

    def sweep(self, draws: int, visits: int | None = None) -> float:
        """One exchange pass, over at most `visits` sets."""
        whole = self.exchange.fixed + (0 if self.is_point else draws) * self.exchange.per_draw
        return whole if visits is None else whole * min(visits / self.sets, 1)

    def draws_in(self, seconds: float, limits: tuple[int, int]) -> int:
        """How many draws add that much to one gradient."""
        return power_of_two(seconds / self.gradient.per_draw, *limits)

    def stage(self, stage: StagePlan, judge_draws: int) -> float:
        """The counts here follow the stage's own code. A value alone is half the work of a gradient."""
        problem, step = self.problem, self.step
        judging, sweep = step(judge_draws) / 2, self.sweep(stage.draws, stage.visits)
        match stage.kind:
            case "paper":
                return _PAPER_LINE * problem.total_sets * problem.alternatives * (problem.q + problem.r) * step(0)
            case "anneal" | "reheat":
                each = step(FINE_DRAWS * stage.draws) + (2 * sweep if problem.coarse.any() else 0)
                steps = stage.steps * step(stage.batch) + COOL_STEPS * step(COOL_BATCHES * stage.batch)
                return judging + CROWD * each + _CROWD_STEP * steps
            case "hop":
                # A stiff problem's descents are longer, and fewer of them end early.
                length = problem.stiffness**1.5
                rough = sweep + _HOP_EVALUATIONS * length * step(stage.draws)
                fine = FINE_EVALUATIONS * length * step(FINE_DRAWS * stage.draws)
                return judging + rough + fine + stage.steps * (rough + fine / _HOPS_PER_POLISH)
            case "refine":
                return judging + sweep + stage.steps * step(stage.batch if stage.learning_rate else stage.draws)
            case "finish":
                return judging + stage.steps * (sweep + (self.sets * step(stage.draws) if problem.caps else 0))


def power_of_two(wanted: float, least: int, most: int) -> int:
    return int(2 ** round(log2(np.clip(wanted, least, most))))


def gradient_work(problem: Problem, sets: int) -> tuple[list[float], list[float]]:
    """The counts for one gradient: those that are fixed, and those for each draw."""
    m, size = problem.m, problem.alternatives + problem.opt_out
    pairs = sets * comb(size, 2)
    return [1, sets * size * m, pairs * m**2], [m**3, m**2, pairs * m**2, pairs, sets * _later_picks(problem)]


def pass_work(problem: Problem, sets: int) -> tuple[list[float], list[float]]:
    """The same for one exchange pass."""
    slots = sets * problem.alternatives
    pairs = slots * comb(problem.alternatives + problem.opt_out, 2)
    return [slots], [pairs, pairs * problem.m**2, slots * _later_picks(problem)]


def _later_picks(problem: Problem) -> float:
    """The members of all the subsets that a ranking can leave after its first pick. A strong prior slows them."""
    return problem.stiffness * float(problem.task.subsets(problem.alternatives)[1:].sum())
