"""Limited-memory BFGS with a backtracking (Armijo) line search, on an active set of constraints."""

from collections import deque
from collections.abc import Callable

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.optimal.local.active_set import ActiveSet

_MEMORY = 16


def lbfgs(
    objective: Callable[[Floats], tuple[float, Floats]],
    position: Floats,
    active_set: ActiveSet,
    precondition: Callable[[Floats], Floats],
    evaluations: int,
    tolerance: float,
    on_step: Callable[[Floats], None],
) -> Floats:
    """The best position found within a number of evaluations. An infinite value counts as a step too far.

    `precondition` applies a guess at the inverse Hessian, up to a factor. The descent also ends once eight
    steps together gain less than `tolerance`.
    """
    value, gradient = objective(position)
    history: deque[tuple[Floats, Floats, float]] = deque(maxlen=_MEMORY)
    recent = deque([value], maxlen=9)
    active_set.update(position, gradient)
    while evaluations > 0 and (len(recent) < 9 or recent[0] - value > tolerance):
        slope = active_set.project(gradient)
        if not np.abs(slope).max(initial=0) > 1e-12:
            break
        step = -active_set.project(_inverse_hessian_times(slope, history, precondition))
        longest = float(np.abs(step).max())
        step *= min(1, 0.7 / longest) if history else 0.05 / longest
        for _ in range(6):
            trial = active_set.step(position, step)
            trial_value, trial_gradient = objective(trial)
            evaluations -= 1
            if trial_value < value + 1e-4 * min(float(gradient @ (trial - position)), 0):
                break
            step *= 0.3
        else:
            if not history:
                break
            history.clear()
            continue
        active_set.update(trial, trial_gradient)
        s, y = trial - position, active_set.project(trial_gradient - gradient)
        if (curvature := float(s @ y)) > 1e-8 * np.sqrt((s @ s) * (y @ y)):
            history.append((s, y, curvature))
        position, value, gradient = trial, trial_value, trial_gradient
        recent.append(value)
        on_step(position)
    return position


def _inverse_hessian_times(
    vector: Floats, history: deque[tuple[Floats, Floats, float]], precondition: Callable[[Floats], Floats]
) -> Floats:
    """The two-loop recursion. `history` holds each step s, the change y of the gradient over it, and s · y."""
    alphas = []
    for s, y, curvature in reversed(history):
        alphas.append(s.dot(vector) / curvature)
        vector = vector - alphas[-1] * y
    vector = precondition(vector)
    if history:
        _, y, curvature = history[-1]
        vector *= curvature / y.dot(precondition(y))
    for (s, y, curvature), alpha in zip(history, reversed(alphas), strict=True):
        vector += (alpha - y.dot(vector) / curvature) * s
    return vector
