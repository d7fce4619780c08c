"""The paper's algorithm as printed: each coordinate in turn, along its Cox direction, by Brent's method."""

from collections.abc import Callable

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.criterion.updates import Inverses
from mixchoice.design.optimal.local.gauge import unseen

PAPER_DRAWS = 128


def paper_pass(objective: Objective, layout: Layout, show: Callable[[Layout], None] = unseen) -> Layout:
    """One pass over every coordinate of every alternative. Only the arithmetic is ours: M⁻¹ is updated, not rebuilt."""
    problem = objective.problem
    points = np.repeat(layout.points, layout.counts, axis=0)
    once = np.ones(len(points), int)
    for index, choice_set in enumerate(points):
        without = Inverses.of(objective, problem.offered(points), once).plus(problem.offered(choice_set), -1)
        for place, column in np.ndindex(choice_set.shape):
            points[index] = _brent(without, points[index], place, column)
        show(Layout.once_each(points))
    return Layout.once_each(points)


def _brent(without: Inverses, choice_set: Floats, place: int, column: int) -> Floats:
    from scipy.optimize import minimize_scalar

    problem = without.objective.problem

    def with_value(value: float) -> Floats:
        changed = choice_set.copy()
        if column < problem.q:
            others = np.delete(choice_set[place, : problem.q], column)
            shares = others / others.sum() if others.sum() > 1e-12 else np.full(len(others), 1 / len(others))
            changed[place, : problem.q] = np.insert((1 - value) * shares, column, value)
        else:
            changed[place, column] = value
        return changed

    def scores(*sets: Floats) -> Floats:
        return np.minimum(without.scores(problem.offered(np.array(sets)), 1), 1e100)

    bounds = (0 if column < problem.q else -1, 1)
    found = minimize_scalar(lambda value: scores(with_value(value))[0], bounds=bounds, options={"xatol": 1e-4}).x
    # Brent's method never quite reaches an end of its interval, where the best value often lies.
    options = [choice_set, *map(with_value, (found, *bounds))]
    return options[scores(*options).argmin()]
