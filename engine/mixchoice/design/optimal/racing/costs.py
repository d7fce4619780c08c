"""About what the search's work costs, in seconds of one core of an ordinary computer.

A gradient step and an exchange pass each take a fixed time for Python, and a time for each multiplication that they
make on each draw. A stage is a number of those.
"""

from math import comb, log2
from typing import NamedTuple

import numpy as np

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.local.stage import (
    FINE_DRAWS,
    FINE_EVALUATIONS,
    StagePlan,
)

_SECONDS_PER_STEP, _SECONDS_PER_SLOT = 1.6e-3, 1.1e-3
_SECONDS_PER_MULTIPLICATION = 2.2e-11
_CANDIDATES_PER_SLOT = 400
"""In multiplications of a gradient's kind, a slot's candidates are about as much work as so many pairs."""

_PAPER_LINE = 4
"""The paper's search along one coordinate, in steps."""
_HOP_EVALUATIONS, _HOPS_PER_POLISH = 32, 3
"""The usual length of a hop's descents, and how many hops are made for each that is polished."""


class Cost(NamedTuple):
    fixed: float
    per_draw: float


class Costs:
    """The costs of one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.sets = problem, problem.typical_sets
        slots, m = self.sets * problem.alternatives, problem.m
        pairs = self.sets * _pairs_in_set(problem)
        # A pair takes m² multiplications and its weight, and an inverse about as many as 20 m pairs.
        gradient = (pairs + 20 * m) * (m**2 + 500)
        exchange = _CANDIDATES_PER_SLOT * problem.alternatives * pairs * (m**2 + 80)
        self.gradient = Cost(_SECONDS_PER_STEP, _SECONDS_PER_MULTIPLICATION * gradient)
        # A jump to another piece has a scan of its own, and linked settings are as much work again.
        scans = 1 + (len(problem.region.pieces) > 1) + bool(problem.linked.any())
        self.exchange = Cost(_SECONDS_PER_SLOT * slots * scans, _SECONDS_PER_MULTIPLICATION * exchange * scans)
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


def _pairs_in_set(problem: Problem) -> float:
    """A ranking's later picks count as more pairs, and as still more under a strong prior, which slows them."""
    later_picks = problem.stiffness * float(problem.task.subsets(problem.alternatives)[1:].sum())
    return comb(problem.alternatives + problem.opt_out, 2) + later_picks / 4
