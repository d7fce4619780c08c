"""What the search's two basic operations cost, in seconds on the machine of docs/performance.md.

Each cost is a weighted sum of counts of work. `python -m tests.benchmarks.costs` fits the weights.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from mixchoice.search.problem import Problem

GRADIENT = (1.4e-3, 5e-8, 0.0), (4.1e-10, 1.2e-8, 1.5e-11, 1.6e-8, 5.3e-9)
PASS = (1.1e-3,), (6.6e-7, 8.6e-9, 1.4e-7)


class Cost(NamedTuple):
    fixed: float
    per_draw: float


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


def gradient_cost(problem: Problem, sets: int) -> Cost:
    return Cost(*map(np.dot, gradient_work(problem, sets), GRADIENT))


def pass_cost(problem: Problem, sets: int) -> Cost:
    return Cost(*map(np.dot, pass_work(problem, sets), PASS))


def _later_picks(problem: Problem) -> float:
    """The members of all the subsets that a ranking can leave after its first pick. A strong prior slows them."""
    return problem.stiffness * float(problem.task.subsets(problem.alternatives)[1:].sum())
