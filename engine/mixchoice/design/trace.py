"""What a planner tells of its criterion while it works."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from mixchoice.arrays import Floats

_LARGEST = 1e30
"""A study file holds no larger number."""


@dataclass(frozen=True)
class TracePoint:
    """A start's criterion when a `fraction` of the search was done. I is on the scale of the average variance."""

    start: int
    fraction: float
    value: float
    dealt: bool = False
    """Whether this is the criterion for tasters who differ, which follows a search for tasters who are alike."""
    products: Floats | None = field(default=None, compare=False, repr=False)
    """The start's real products (products, columns), if it is the best so far."""
    interim: bool = False
    """Whether the value is a quick estimate from the middle of a stage, which the stage's own result then replaces."""


def lasting_trace(points: Sequence[TracePoint]) -> list[list[float]]:
    """Each start's criterion after each of its steps, with those that went furthest and lowest first.

    It leaves out all that depends on the clock or on the number of workers, since it is saved with the design.
    """
    judged = [each for each in points if not each.interim and 0 < each.value < _LARGEST]
    starts: dict[int, list[float]] = {}
    for point in judged:
        if point.dealt == judged[-1].dealt:
            starts.setdefault(point.start, []).append(float(f"{point.value:.5g}"))
    return sorted(starts.values(), key=lambda values: (-len(values), values[::-1]))
