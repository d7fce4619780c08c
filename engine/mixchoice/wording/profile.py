"""The profiler's figures: how the share and each property follow as one thing in a recipe changes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.properties import Estimates
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import liking, share_draws_over, summarised
from mixchoice.recipe.profile import Path, moved, paths
from mixchoice.text import number

_CURVE_STRIDE = 10
"""A curve has hundreds of points, so it makes do with one in so many of the draws."""


class Response(NamedTuple):
    """Something that every recipe has. `at` gives it for real products (products, columns). `axis` is a short label."""

    label: str
    axis: str
    at: Callable[[Floats], Estimates]
    show: Callable[[float], str]

    def text(self, real: Floats) -> str:
        """Its value in one real product (columns,), with any interval."""
        found = self.at(real[None])
        value, low, high = (self.show(float(each[0])) for each in (found.value, found.low, found.high))
        return value if low == high else f"{value} ({low} to {high})"


def responses(findings: Findings) -> list[Response]:
    """The share against the standard, or the rating, and then each property that is known."""
    if findings.fit.of_ratings:
        first = Response(findings.scale, "Rating", partial(liking, findings.posterior), "{:z.2f}".format)
    else:
        label = f"Would pick it over {findings.standard.name} (%)"
        first = Response(label, "Share (%)", partial(_percentages, findings), partial(number, decimals=0))
    known = [each for each in findings.allowed.properties if each.known]
    return [first, *(Response(each.heading, each.heading, each.at, partial(each.show, unit=False)) for each in known)]


def _percentages(findings: Findings, real: Floats) -> Estimates:
    stride = _CURVE_STRIDE if len(real) > 1 else 1
    return summarised(100 * share_draws_over(findings.posterior, real, findings.standard.real, stride))


@dataclass(frozen=True, eq=False)
class Profile:
    """A response's `values` along each of the `paths` that pass `through` a real product (columns,)."""

    response: Response
    through: Floats
    paths: list[Path]
    values: list[Estimates]

    @classmethod
    def of(cls, findings: Findings, response: Response, through: Floats) -> Self:
        own = paths(findings.model, through)
        return cls(response, through, own, [response.at(path.products) for path in own])


def dragged(findings: Findings, real: Floats, column: int, value: float) -> Floats:
    """The recipe on the lab's steps that is nearest to a real product (columns,) with one column at this value."""
    model = findings.model
    space = model.space
    lows, highs = np.append(space.region.reach[0], space.low), np.append(space.region.reach[1], space.high)
    changed = moved(model, real, column, float(np.clip(value, lows[column], highs[column])))
    return np.asarray(model.grid.real(model.grid.snap(space.encode(changed)[None]))[0])
