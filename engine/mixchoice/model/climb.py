"""Climbing a smooth function of the coded product, without leaving the continuous region."""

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
    from scipy.optimize import minimize

    # Steps are in shares of each variable's range.
    q, region, ranges = space.q, space.region, coded_ranges(space)
    normals = np.pad(region.normals, ((0, 0), (0, space.r))) * ranges
    slack = region.offsets - region.normals @ start[:q]
    total = np.pad(ranges[:q], (0, space.r))
    constraints = [
        {"type": "ineq", "fun": lambda step: slack - normals @ step, "jac": lambda _: -normals},
        {"type": "eq", "fun": lambda step: total @ step, "jac": lambda _: total},
    ]
    if keep is not None:
        constraints.append(
            {
                "type": "ineq",
                "fun": lambda step: keep.value(start + ranges * step),
                "jac": lambda step: ranges * keep.gradient(start + ranges * step),
            }
        )
    base = height.value(start)
    step = minimize(
        lambda step: base - height.value(start + ranges * step),
        np.zeros(len(start)),
        jac=lambda step: -ranges * height.gradient(start + ranges * step),
        method="SLSQP",
        bounds=[(-1, 1)] * q
        + [
            (0, 0) if named else ((-1 - z) / 2, (1 - z) / 2)
            for z, named in zip(start[q:], space.categories, strict=True)
        ],
        constraints=constraints,
        options={"ftol": precision, "maxiter": 100},
    ).x
    top = start + ranges * step
    feasible = region.contains(top[:q], 1e-7) and abs(top[:q].sum() - 1) < 1e-7
    return top if feasible and height.value(top) > base else start


def coded_ranges(space: Space) -> Floats:
    """How far each coded variable can vary (q + r,)."""
    return np.concatenate([np.ptp(space.region.vertices, axis=0), np.full(space.r, 2.0)])
