"""How the criterion of each start falls: while a search runs, and as its design remembers it."""

import math
from collections.abc import Sequence

import numpy as np

from mixchoice.design.trace import TracePoint
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design
from mixchoice.study.spec import Criterion
from mixchoice.text import counted
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, Series

TimedPoint = tuple[float, TracePoint]
"""The seconds since the search began, and what it then reported."""
Curve = tuple[Sequence[float], Sequence[float]]

_MOST_CURVES = 100
_BEST, _LATEST, _OTHERS = 0, 1, 6
_HEADROOM = 4
"""A random start may be a million times worse than the rest, so the scale ends at this multiple of the median."""


def comparable(trace: Sequence[TimedPoint]) -> list[TimedPoint]:
    """The points that share a scale with the last. Dealing sets to tasters who differ has a criterion of its own."""
    return [each for each in trace if 0 < each[1].value < math.inf and each[1].dealt == trace[-1][1].dealt]


def leader(trace: Sequence[TimedPoint]) -> TracePoint | None:
    """The last word on the start that is in the lead, once any start has been judged."""
    starts: dict[int, list[TracePoint]] = {}
    led: list[TracePoint] = []
    for _, point in comparable(trace):
        if not point.interim:
            starts.setdefault(point.start, []).append(point)
            if point.products is not None:
                led = starts[point.start]
    if not led:
        return None
    # Rounding to the lab's steps can cost the start that led more than one that has gone as far.
    rivals = [points[-1] for points in starts.values() if len(points) >= len(led)]
    return min(led[-1], *rivals, key=lambda point: point.value)


def live_figure(trace: Sequence[TimedPoint], criterion: Criterion, now: float) -> LineFigure | None:
    """A curve for each start, with the best one carried on to `now`. None until there is something to draw."""
    if not (points := comparable(trace)):
        return None
    curves: dict[int, tuple[list[float], list[float]]] = {}
    for seconds, point in points:
        times, values = curves.setdefault(point.start, ([], []))
        times.append(seconds)
        values.append(point.value)
    title, marked = f"{counted(len(curves), 'start')} so far", []
    if (best := leader(trace)) is not None:
        times, values = curves.pop(best.start)
        marked.append(Series([*times, now], [*values, values[-1]], "Best start", colour=_BEST, width=2.5))
    if (latest := curves.pop(points[-1][1].start, None)) is not None:
        marked.insert(0, Series(*latest, "Latest", colour=_LATEST))
    seconds_axis = Axis("Seconds", (points[0][0] if points[0][1].dealt else 0, 1.02 * now))
    return _figure(title, seconds_axis, criterion, list(curves.values()), marked)


def saved_figure(design: Design) -> LineFigure:
    """The search that found a design which has a `trace`."""
    best, *others = [(range(1, len(values) + 1), values) for values in design.trace]
    steps = max(map(len, design.trace))
    axis = Axis("Step of the search", (0.8, steps + 0.2), ticks=range(1, steps + 1))
    marked = [Series(*best, "Best start", markers=True, colour=_BEST)]
    figure = _figure(f"The search for {design.name}", axis, design.spec.search.criterion, others, marked)
    figure.hint = "Only the best starts go on. The values are on the search's own draws of the prior."
    return figure


def _figure(title: str, x: Axis, criterion: Criterion, others: Sequence[Curve], marked: list[Series]) -> LineFigure:
    others = sorted(others, key=lambda curve: curve[1][-1])[:_MOST_CURVES]
    series = [
        Series(*curve, "" if index else "Other starts", colour=_OTHERS, width=0.5) for index, curve in enumerate(others)
    ]
    series += marked
    values = np.concatenate([each.y for each in series])
    top = max(min(values.max(), _HEADROOM * np.median(values)), *(each.y[-1] for each in marked))
    margin = max((top / values.min()) ** 0.05, 1.001)
    y = Axis(CRITERION_NAMES[criterion].measure, (values.min() / margin, top * margin), log=True)
    return LineFigure(title, x, y, series, hint="Lower is better.")
