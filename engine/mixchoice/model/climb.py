"""Climbing a smooth function of the coded product, without leaving the piece that it starts in."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.space import Space


class Smooth(NamedTuple):
    """A function of one coded product (q + r,), and its gradient."""

    value: Callable[[Floats], Any]
    gradient: Callable[[Floats], Floats]


def differenced(space: Space, function: Callable[[Floats], Floats]) -> Smooth:
    """A function of many coded products (points, q + r) as one of a single product, with its gradient by differences.

    If the function has several values (points, values), the gradient has a row for each.
    """
    sizes = 1e-6 * coded_ranges(space)
    steps = np.diag(sizes)

    def gradient(point: Floats) -> Floats:
        ahead, behind = np.split(function(np.vstack([point + steps, point - steps])), 2)
        return (ahead - behind).T / (2 * sizes)

    return Smooth(lambda point: function(point[None])[0], gradient)


def climb(space: Space, start: Floats, height: Smooth, keep: Smooth | None = None, precision: float = 1e-11) -> Floats:
    """The top of the start's hill, or the start if nothing higher is found. `keep` is to stay at 0 or more.

    The top may break `keep` slightly, or by more if the search did not settle.
    """
    from scipy.linalg import null_space
    from scipy.optimize import minimize

    # Steps are in shares of each variable's range.
    ranges, walls = coded_ranges(space), space.walls(int(space.piece_of(start)))
    if not len(walls.directions):
        return start
    moving = np.abs(walls.directions).max(axis=0) > 1e-9
    axes = np.diag(ranges)[moving]
    normals, slack = walls.normals @ axes.T, walls.offsets - walls.normals @ start
    equalities = null_space(walls.directions[:, moving] / ranges[moving], rcond=1e-12).T
    constraints = [
        {"type": "ineq", "fun": lambda step: slack - normals @ step, "jac": lambda _: -normals},
        {"type": "eq", "fun": lambda step: equalities @ step, "jac": lambda _: equalities},
    ]
    if keep is not None:
        constraints.append(
            {
                "type": "ineq",
                "fun": lambda step: keep.value(start + step @ axes),
                "jac": lambda step: keep.gradient(start + step @ axes) @ axes.T,
            }
        )
    base = height.value(start)
    step = minimize(
        lambda step: base - height.value(start + step @ axes),
        np.zeros(len(axes)),
        jac=lambda step: -axes @ height.gradient(start + step @ axes),
        method="SLSQP",
        bounds=[(-1, 1)] * len(axes),
        constraints=constraints,
        options={"ftol": precision, "maxiter": 100},
    ).x
    top = start + step @ axes
    feasible = (normals @ step <= slack + 1e-7).all() and (np.abs(equalities @ step) < 1e-7).all()
    return top if feasible and height.value(top) > base else start


def coded_ranges(space: Space) -> Floats:
    """How far each coded variable can vary (q + r,). One that the rules hold still counts as having all the room."""
    widths = np.ptp(space.region.vertices, axis=0)
    return np.concatenate([np.where(widths > 1e-9, widths, 1), np.full(space.r, 2.0)])
