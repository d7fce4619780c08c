"""Moving all the products at once, down the criterion's gradient."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.local.gauge import unseen
from mixchoice.design.optimal.local.lbfgs import lbfgs
from mixchoice.design.optimal.local.parametrisation import Parametrisation

_BETA_1, _BETA_2 = 0.9, 0.99
_LOG_CLIP = 1.6


class Differentiable(Protocol):
    """A criterion on one batch of draws, as the gradient steps need it."""

    problem: Problem
    dtype: type[np.floating]

    def choose_precision(self, expansions: Floats, counts: Ints) -> None: ...

    def log_value_and_gradient(self, expansions: Floats, counts: Ints) -> tuple[float, Floats]: ...


def log_value_and_gradient(objective: Differentiable, layout: Layout) -> tuple[float, Floats]:
    """The criterion's logarithm, and its gradient by the coded products (sets, alternatives, q + r)."""
    problem = objective.problem
    value, gradient = objective.log_value_and_gradient(problem.offered(layout.points), layout.counts)
    slots = layout.points.reshape(-1, layout.points.shape[-1])
    by_term = gradient[:, : problem.alternatives].reshape(len(slots), -1) @ problem.moments.inverse_root.T
    return value, problem.terms.gradient(slots, by_term).reshape(layout.points.shape)


def polish(
    objective: Objective,
    layout: Layout,
    frozen: Bools,
    evaluations: int,
    tolerance: float = 1e-5,
    show: Callable[[Layout], None] = unseen,
) -> Layout:
    """By L-BFGS, a layout at least as good, within the same caps. Columns that `frozen` (q + r,) marks stay."""
    if frozen.all():
        return layout
    parametrisation = Parametrisation(objective.problem, layout, frozen)
    objective.choose_precision(objective.problem.offered(layout.points), layout.counts)

    def at(position: Floats) -> tuple[float, Floats]:
        value, gradient = log_value_and_gradient(objective, parametrisation.layout(position))
        return value, parametrisation.pull_back(gradient)

    return parametrisation.layout(
        lbfgs(
            at,
            parametrisation.position,
            parametrisation.active_set,
            parametrisation.precondition,
            evaluations,
            tolerance,
            lambda position: show(parametrisation.layout(position)),
        )
    )


def adam(
    objectives: Iterator[Differentiable],
    layout: Layout,
    frozen: Bools,
    steps: int,
    learning_rate: float,
    show: Callable[[Layout], None] = unseen,
) -> Layout:
    """Stochastic gradient descent by Adam, with each step on the next of `objectives`.

    A design fits whatever draws it is polished on, by several per cent even with thousands of them. Small batches
    that are never used twice leave nothing to fit, and gain far more in the same time. The learning rate warms up
    over ten steps, and then falls linearly to 0.
    """
    if frozen.all():
        return layout
    objective = next(objectives)
    problem = objective.problem
    parametrisation = Parametrisation(problem, layout, frozen)
    position, active_set = parametrisation.position, parametrisation.active_set
    first_moment, second_moment = np.zeros_like(position), np.zeros_like(position)
    objective.choose_precision(problem.offered(layout.points), layout.counts)
    dtype, typical = objective.dtype, np.inf
    for step, objective in zip(range(steps if len(position) else 0), objectives, strict=False):
        objective.dtype = dtype
        show(current := parametrisation.layout(position))
        value, by_point = log_value_and_gradient(objective, current)
        if not np.isfinite(value):
            dtype = np.float64
            continue
        typical = value if np.isinf(typical) else 0.95 * typical + 0.05 * value
        # A batch counts by its value, as it does in the mean. Clipping that keeps one freak batch from doing harm.
        weight = np.exp(min(problem.power * (value - typical), _LOG_CLIP))
        gradient = weight * parametrisation.pull_back(by_point)
        first_moment += (1 - _BETA_1) * (gradient - first_moment)
        active_set.update(position, first_moment)
        second_moment += (1 - _BETA_2) * (parametrisation.squares(active_set.project(gradient)) - second_moment)
        scale = np.sqrt(second_moment / (1 - _BETA_2 ** (step + 1)))
        rate = learning_rate * min(1, (step + 1) / 10) * (1 - step / steps)
        position = active_set.step(
            position, -rate * active_set.project(first_moment) / (scale + 0.1 * scale.mean() + 1e-12)
        )
    return parametrisation.layout(position)
