"""Moving all the products at once, down the criterion's gradient."""

from collections.abc import Iterator

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.search.chart import Chart
from mixchoice.search.criterion import Objective
from mixchoice.search.descent import descend
from mixchoice.search.layout import Layout


def log_value_and_gradient(criterion: Objective, layout: Layout) -> tuple[float, Floats]:
    """The criterion's logarithm, and its gradient by the coded products (sets, alternatives, q + r)."""
    problem = criterion.problem
    value, gradient = criterion.log_value_and_gradient(problem.whitened(layout.points), layout.counts)
    slots = layout.points.reshape(-1, layout.points.shape[-1])
    by_slot = problem.terms.gradient(slots, gradient.reshape(len(slots), -1) @ problem.moments.inverse_root.T)
    return value, by_slot.reshape(layout.points.shape)


def polish(criterion: Objective, layout: Layout, frozen: Bools, evaluations: int, tolerance: float = 1e-5) -> Layout:
    """A layout at least as good, with the same caps kept. Columns that `frozen` (q + r,) marks do not move."""
    if frozen.all():
        return layout
    chart = Chart(criterion.problem, layout, frozen)
    criterion.choose_precision(criterion.problem.whitened(layout.points), layout.counts)

    def objective(position: Floats) -> tuple[float, Floats]:
        value, gradient = log_value_and_gradient(criterion, chart.layout(position))
        return value, chart.pull_back(gradient)

    return chart.layout(descend(objective, chart.position, chart.confines, chart.precondition, evaluations, tolerance))


def drift(criteria: Iterator[Objective], layout: Layout, frozen: Bools, steps: int, rate: float) -> Layout:
    """Stochastic gradient descent (Adam), with each step on the next of `criteria`.

    A design fits whatever draws it is polished on, by several per cent even with thousands of them. Small batches
    that are never used twice leave nothing to fit, and gain far more in the same time.
    """
    if frozen.all():
        return layout
    criterion = next(criteria)
    chart = Chart(criterion.problem, layout, frozen)
    position, confines = chart.position, chart.confines
    momentum, power = np.zeros_like(position), np.zeros_like(position)
    criterion.choose_precision(criterion.problem.whitened(layout.points), layout.counts)
    dtype, typical = criterion.dtype, np.inf
    for step, criterion in zip(range(steps if len(position) else 0), criteria, strict=False):
        criterion.dtype = dtype
        value, by_point = log_value_and_gradient(criterion, chart.layout(position))
        if not np.isfinite(value):
            dtype = np.float64
            continue
        typical = value if np.isinf(typical) else 0.95 * typical + 0.05 * value
        # A batch counts by its value, as it does in the mean, but one freak batch must not throw the design away.
        gradient = chart.pull_back(by_point) * (1 if criterion.geometric else np.exp(min(value - typical, 1.6)))
        momentum += 0.1 * (gradient - momentum)
        confines.hold(position, momentum)
        power += 0.01 * (chart.squares(confines.project(gradient)) - power)
        noise = np.sqrt(power / (1 - 0.99 ** (step + 1)))
        pace = rate * min(1, (step + 1) / 10) * (1 - step / steps)
        position = confines.walk(position, -pace * confines.project(momentum) / (noise + 0.1 * noise.mean() + 1e-12))
    return chart.layout(position)
