"""Curves and points between two axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.tables.writing import Cell, OutputTable
from mixchoice_app.plots.figure import Axis, Figure, Frame, Hit, KeyEntry
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, faded
from mixchoice_app.plots.ticks import figure_text

Numbers = Floats | Sequence[float]
_REACH = 14
_LINE_HEIGHT = 14


@dataclass(frozen=True)
class Series:
    """A curve, shaded from `low` to `high` if given. One with a `name` is in the key.

    `colour` numbers the theme's colours, and is the series' place by default. `tips` replace each point's tooltip.
    Points that are not `joined` each have a bar from `low` to `high`.
    """

    x: Numbers
    y: Numbers
    name: str = ""
    low: Numbers | None = None
    high: Numbers | None = None
    markers: bool = False
    dashed: bool = False
    colour: int | None = None
    width: float = 2
    tips: Sequence[str] = ()
    joined: bool = True


@dataclass(frozen=True)
class ReferenceLine:
    """A dashed line across the plot at `x` or at `y`. With both, it marks that point and leads to the axes."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    colour: int | None = None


class LineFigure(Figure):
    """A click reports (series, point), and that is also the value to highlight."""

    def __init__(
        self,
        title: str,
        x: Axis,
        y: Axis,
        series: Sequence[Series],
        rules: Sequence[ReferenceLine] = (),
        note: str = "",
        hint: str = "",
    ) -> None:
        self.title, self.note, self.hint = title, note, hint
        self.x, self.y, self.series, self.rules = x, y, tuple(series), tuple(rules)
        self._colours = [index if each.colour is None else each.colour for index, each in enumerate(series)]
        self.key = [
            KeyEntry(each.name, colour, "dashed" if each.dashed else "line")
            for each, colour in zip(series, self._colours, strict=True)
            if each.name
        ]

    def frame(self, width: float) -> Frame:
        xs = [each.x for each in self.series] + [[rule.x] for rule in self.rules if rule.x is not None]
        ys = [values for each in self.series for values in (each.y, each.low, each.high) if values is not None]
        ys += [[rule.y] for rule in self.rules if rule.y is not None]
        x_pad = 0.05 if any(each.markers for each in self.series) else 0
        return Frame(_span(self.x, xs, x_pad), _span(self.y, ys, 0.07), self.x, self.y, (0, 8, 22, 0))

    def draw(self, ink: Ink) -> None:
        with ink.clipped():
            for each, index in zip(self.series, self._colours, strict=True):
                colour = ink.style.series(index)
                if each.low is not None and each.high is not None and len(each.x):
                    edges = (self._pixels(ink.view, each.x, each.low), self._pixels(ink.view, each.x, each.high)[::-1])
                    if each.joined:
                        ink.polygon(np.vstack(edges), faded(colour, 0.2))
                    for bar in () if each.joined else np.stack([edges[0], edges[1][::-1]], axis=1):
                        ink.line(bar, faded(colour, 0.35), 8)
                pixels = self._pixels(ink.view, each.x, each.y)
                if len(pixels) > 1 and each.joined:
                    ink.line(pixels, colour, each.width, each.dashed)
                if each.markers or len(pixels) == 1 or not each.joined:
                    ink.dots(
                        pixels[np.isfinite(pixels).all(axis=1)], 2 + 1.5 * each.width, colour, ink.style.background
                    )
        self._draw_rules(ink)

    def draw_highlight(self, ink: Ink, value: object) -> None:
        match value:
            case (int(index), int(point)) if index < len(self.series) and point < len(self.series[index].x):
                each = self.series[index]
                ink.dots(self._pixels(ink.view, each.x, each.y)[point], 9, None, ink.style.selection, 2.5)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        nearest: tuple[float, int, int] = (_REACH, -1, -1)
        for index, each in enumerate(self.series):
            distances = np.nan_to_num(np.hypot(*(self._pixels(view, each.x, each.y) - pixel).T), nan=np.inf)
            if len(distances):
                nearest = min(nearest, (float(distances.min()), index, int(distances.argmin())))
        _, index, point = nearest
        if index < 0:
            return None
        each = self.series[index]
        values = ((self.x, each.x[point]), (self.y, each.y[point]))
        lines = [each.name, *(f"{axis.label}: {figure_text(value, 4)}{axis.unit}" for axis, value in values)]
        return Hit(each.tips[point] if each.tips else "\n".join(lines).strip(), (index, point))

    def numbers(self) -> OutputTable:
        has_bands = any(each.low is not None for each in self.series)
        rows: list[list[Cell]] = []
        for number, each in enumerate(self.series, 1):
            bands = [[np.nan] * len(each.x) if ends is None else ends for ends in (each.low, each.high) if has_bands]
            for x, *values in np.column_stack([each.x, each.y, *bands]).tolist():
                cells = [value if np.isfinite(value) else None for value in values]
                rows.append([each.name or number, self.x.names[round(x)] if self.x.names else x, *cells])
        labels = [f"{axis.label} ({axis.unit.strip()})" if axis.unit else axis.label for axis in (self.x, self.y)]
        return OutputTable(self.title, ["curve", *labels, *(("low", "high") if has_bands else ())], rows)

    def _pixels(self, view: View, x: Numbers, y: Numbers) -> Floats:
        return view.pixels(np.column_stack([_on_axis(self.x, x), _on_axis(self.y, y)]))

    def _draw_rules(self, ink: Ink) -> None:
        area = ink.view.area
        taken: list[float] = []
        levels = [rule.y for rule in self.rules if rule.y is not None]
        lines = self._pixels(ink.view, np.ones(len(levels)), levels)[:, 1]
        for rule in sorted(self.rules, key=lambda rule: rule.y or 0):
            colour = ink.style.muted if rule.colour is None else ink.style.series(rule.colour)
            x, y = self._pixels(ink.view, [1 if rule.x is None else rule.x], [1 if rule.y is None else rule.y])[0]
            if rule.y is None:
                ink.line(np.array([[x, area.top()], [x, area.bottom()]]), colour, dashed=True)
                side = float(x > area.center().x())
                ink.text((x + 5 - 10 * side, area.top()), rule.label, (side, 0), size=SMALL_SIZE, room=area.width() / 2)
                continue
            if rule.x is None:
                ink.line(np.array([[area.left(), y], [area.right(), y]]), colour, dashed=True)
            else:
                ink.line(np.array([[area.left(), y], [x, y], [x, area.bottom()]]), colour, dashed=True)
                ink.dots(np.array([x, y]), 4, colour, ink.style.background)
            # Labels of rules that lie close together are stacked above them all.
            y = min(y, taken[-1] - _LINE_HEIGHT) if taken else y
            for line in sorted(lines, reverse=True):
                y = line if y - _LINE_HEIGHT < line < y else y
            taken.append(y)
            words = ink.style.text if len(levels) < 2 else colour
            corner, room = (area.left() + 6, y - 1), area.width() - 12
            ink.text(corner, rule.label, (0, 1), colour=words, size=SMALL_SIZE, room=room, backed=True)


def _on_axis(axis: Axis, values: Numbers) -> Floats:
    array = np.asarray(values, float)
    array = np.where(np.isfinite(array), array, np.nan)
    return np.log10(np.where(array > 0, array, np.nan)) if axis.log else array


def _span(axis: Axis, values: Sequence[Numbers], pad: float) -> tuple[float, float]:
    if axis.limits is not None:
        values, pad = [axis.limits], 0
    known = _on_axis(axis, np.concatenate([[], *values]))
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    margin = pad * (high - low) if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 0.5
    return (0 if low >= 0 > low - margin and not axis.log else low - margin), high + margin
