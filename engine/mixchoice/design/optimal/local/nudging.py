"""Moving a mixture or a setting along its grid, in all the sets that share it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.local.gauge import unseen
from mixchoice.design.optimal.rules.ledger import keeps_rules
from mixchoice.design.optimal.rules.ties import tie

_LEAST_GAIN = 1e-5
_STEPS_PER_GROUP = 4


class _Step(NamedTuple):
    """Tied `slots` take the value `target` in `columns`. The gradient predicts a relative `change` in the criterion."""

    change: float
    slots: Ints
    columns: slice
    target: Floats

    @property
    def mover(self) -> tuple[int, int]:
        """The same for all the steps of one group."""
        return self.columns.start, int(self.slots[0])


def nudge(
    objective: Objective, layout: Layout, columns: Bools, evaluations: int, show: Callable[[Layout], None] = unseen
) -> Layout:
    """Move values in `columns` (q + r,) by one step of their grid, as long as that helps and `evaluations` are left.

    Such a move changes too many sets for an update of low rank. So the gradient lists the steps that might help,
    steepest first, and each is tried in full.
    """
    problem = objective.problem
    objective.choose_precision(problem.offered(layout.points), layout.counts)
    improved = bool(columns.any())
    while improved and evaluations > 0:
        log_value, gradient = objective.log_value_and_gradient(problem.offered(layout.points), layout.counts)
        value = np.exp(log_value)
        moved: set[tuple[int, int]] = set()
        for step in sorted(_downhill_steps(problem, layout, gradient, columns), key=lambda each: each.change):
            if step.mover in moved or evaluations <= 0:
                continue
            trial = layout.moved(layout.points.copy())
            trial.slots[step.slots, step.columns] = step.target
            trial_value = objective.value(problem.offered(trial.points), trial.counts)
            evaluations -= 1
            show(layout)
            if trial_value < value * (1 - _LEAST_GAIN) and keeps_rules(problem, trial.merged()):
                layout, value = trial, trial_value
                moved.add(step.mover)
        improved = bool(moved)
    return layout.merged()


def _downhill_steps(problem: Problem, layout: Layout, gradient: Floats, columns: Bools) -> Iterator[_Step]:
    """Each group's few steepest steps. `gradient` (sets, alternatives, m) is by the expansions."""
    slots = layout.slots
    slopes = gradient[:, : problem.alternatives].reshape(-1, problem.m)
    for part in problem.parts:
        if not columns[part.columns.start]:
            continue
        tied = tie(problem, layout, part.columns)
        for group, leader in enumerate(tied.leaders):
            members = tied.members(group)
            targets = part.values.neighbours(slots[leader, part.columns])
            moved = np.repeat(slots[None, members], len(targets), axis=0)
            moved[..., part.columns] = targets[:, None]
            shifts = problem.whitened(moved) - problem.whitened(slots[members])
            changes = np.einsum("tsm,sm->t", shifts, slopes[members])
            for best in np.argsort(changes)[:_STEPS_PER_GROUP]:
                if changes[best] < -_LEAST_GAIN:
                    yield _Step(float(changes[best]), members, part.columns, targets[best])
