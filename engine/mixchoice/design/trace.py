"""What a planner tells of its criterion while it works."""

from dataclasses import dataclass, field

from mixchoice.arrays import Floats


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
