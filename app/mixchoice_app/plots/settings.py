"""Views of the process settings: dot plots, a square and a cube."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.text import counted
from mixchoice_app.plots.design_data import DesignData, Selection
from mixchoice_app.plots.diagram import Diagram, Solid, convex_hull
from mixchoice_app.plots.figure import Axis, Figure, Frame, Hit
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, faded, text_width, two_lines
from mixchoice_app.plots.products import ProductsFigure
from mixchoice_app.plots.ticks import round_ticks, tick_text

_TITLE = "Process settings"
_DOT = 7.0
_FEW = 5
_MOST_STEMS = 60
_WALL_SHADES = 0.05, 0.11, 0.2
_CORNERS = np.array(list(product((-1, 1), repeat=3)), float)
_EDGES = np.array([(corner, corner | bit) for bit in (4, 2, 1) for corner in range(8) if not corner & bit])


def settings_figure(data: DesignData, variables: Sequence[int] = ()) -> Figure:
    """A square of two `variables` or a cube of three, by their places among the process variables. Else dot plots."""
    if len(variables) < 2:
        return DotPlots(data)
    return ProductsFigure(data, settings_diagram(data.spec, variables))


def settings_diagram(spec: Spec, variables: Sequence[int]) -> Diagram:
    return (Square if len(variables) == 2 else Cube)(spec, variables)


def _tick_label(variable: ProcessVariable, setting: float) -> str:
    return variable.show(setting) if variable.categories else tick_text(setting)


class Square(Diagram):
    title = _TITLE
    aspect = 1.25

    def __init__(self, spec: Spec, variables: Sequence[int]) -> None:
        self._variables = [spec.process_variables[index] for index in variables]
        self._columns = [spec.factors.column_of(index) for index in variables]

    def frame(self, width: float) -> Frame:
        x, y = ((1.07 * each.low - 0.07 * each.high, 1.07 * each.high - 0.07 * each.low) for each in self._variables)
        return Frame(x, y, Axis.of(self._variables[0]), Axis.of(self._variables[1]))

    def place(self, real: Floats) -> Floats:
        return real[:, self._columns]

    def draw(self, ink: Ink) -> None:
        x, y = self._variables
        corners = np.array([[x.low, y.low], [x.high, y.low], [x.high, y.high], [x.low, y.high]])
        ink.polygon(ink.view.pixels(corners), faded(ink.style.region, 0.6), ink.style.accent, 1.6)


class Cube(Solid):
    title = _TITLE

    def __init__(self, spec: Spec, variables: Sequence[int]) -> None:
        super().__init__(-0.5, 0.33)
        self._variables = [spec.process_variables[index] for index in variables]
        self._columns = [spec.factors.column_of(index) for index in variables]

    def frame(self, width: float) -> Frame:
        half = max(np.abs(self.turned(_CORNERS)[:, 1]).max(), 1.42)
        return Frame((-1.42, 1.42), (-half, half), margins=(58, 14, 44, 56), equal=True)

    def position(self, real: Floats) -> Floats:
        low, high = np.array([(each.low, each.high) for each in self._variables]).T
        return 2 * (real[:, self._columns] - low) / (high - low) - 1

    def draw(self, ink: Ink) -> None:
        turned = self.turned(_CORNERS)
        corners = ink.view.pixels(turned[:, :2])
        hidden = (turned[:, 2].argmin() == _EDGES).any(axis=1)
        # The three far walls, shaded as if lit from above, make it a room to look into.
        farthest = _CORNERS[turned[:, 2].argmin()]
        for axis, shade in enumerate(_WALL_SHADES):
            wall = corners[_CORNERS[:, axis] == farthest[axis]]
            ink.polygon(convex_hull(wall), faded(ink.style.accent, shade))
        ink.segments(corners[_EDGES[hidden]], faded(ink.style.accent, 0.6))
        ink.segments(corners[_EDGES[~hidden]], ink.style.accent, 1.4)
        for axis in range(3):
            self._draw_scale(ink, axis, corners[_EDGES[4 * axis : 4 * axis + 4]], corners.mean(axis=0))

    def draw_under(self, ink: Ink, real: Floats) -> None:
        """A stem from each product to its shadow on the floor."""
        heads = np.unique(self.position(real).round(2), axis=0)
        feet = np.column_stack([heads[:, :2], -np.ones(len(heads))])
        ends = ink.view.pixels(self.turned(np.stack([heads, feet], axis=1))[..., :2])
        if len(heads) <= _MOST_STEMS:
            ink.segments(ends, faded(ink.style.muted, 0.6), dashed=True)
        ink.dots(ends[:, 1], 2, faded(ink.style.muted, 0.5), None)

    def _draw_scale(self, ink: Ink, axis: int, edges: Floats, centre: Floats) -> None:
        """Label the outermost of an axis's four edges (4, 2, 2): the left one if they stand up, else the lowest."""
        along = edges[0, 1] - edges[0, 0]
        if (length := float(np.hypot(*along))) < 24:
            return
        outward = np.array([along[1], -along[0]]) / length
        outward *= np.sign(-outward[0] if axis == 2 else outward[1] + 1e-3 * outward[0]) or 1
        start, end = edges[np.argmax((edges[:, 0] - centre) @ outward)]
        variable = self._variables[axis]
        labels = _tick_label(variable, variable.low), _tick_label(variable, variable.high)
        anchor = 0.5 - 0.5 * outward[0], 0.5 - 0.5 * outward[1]
        for words, corner, inward in zip(labels, (start, end), (6, -6), strict=True):
            ink.text(corner + 12 * outward + inward * along / length, words, anchor, size=SMALL_SIZE)
        gap = 22 + 14 * abs(outward[1]) + max(text_width(each, SMALL_SIZE) for each in labels) * abs(outward[0])
        angle = (float(np.degrees(np.arctan2(along[1], along[0]))) + 90.01) % 180 - 90.01
        lines = two_lines(variable.heading, max(length + 10, 96))
        for row, line in enumerate(lines if outward[1] > 0.2 else lines[::-1]):
            place = (start + end) / 2 + (gap + 14 * row) * outward
            ink.text(place, line, bold=True, angle=angle, room=max(1.5 * length, 150))


class DotPlots(Figure):
    """A row for each process variable, with a dot for each serving. Tall stacks are squeezed to fit."""

    title = _TITLE
    note = "A stack's height shows how many cups are served at that setting."

    def __init__(self, data: DesignData) -> None:
        self._data = data
        self._variables = data.spec.process_variables
        self.aspect = float(np.clip(3.2 / len(self._variables), 0.9, 2.8))

    def frame(self, width: float) -> Frame:
        return Frame((0, 1), (0, 1), margins=(22, 2, 22, 0))

    def draw(self, ink: Ink) -> None:
        for row, variable in enumerate(self._variables):
            left, right, top, base = self._room(ink.view, row)
            ink.line(np.array([[left, base], [right, base]]), ink.style.muted)
            used = {variable.low, variable.high, *self._settings(row).round(6).tolist()}
            usual = used if len(used) <= _FEW else round_ticks(variable.low, variable.high, (right - left) / 48)
            ticks = variable.settings or usual
            edge = -np.inf
            for tick in sorted(ticks):
                x = left + (right - left) * (tick - variable.low) / (variable.high - variable.low)
                ink.line(np.array([[x, base], [x, base + 4]]), ink.style.muted)
                words = _tick_label(variable, tick)
                room = (right - left) / len(variable.categories or " ")
                if x - (half := min(text_width(words, SMALL_SIZE), room) / 2 + 3) > edge or variable.categories:
                    ink.text((x, base + 4), words, (0.5, 0), size=SMALL_SIZE, room=room)
                    edge = x + half
            ink.text(((left + right) / 2, base + 17), variable.heading, (0.5, 0), bold=True, room=right - left)
            xs, of = self._stacks(ink.view, row)
            counts = np.bincount(of, self._data.servings).astype(int)
            tops = self._draw_stacks(ink, row, counts, False)
            labelled: list[tuple[float, float]] = []
            for stack in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts > 1)]:
                words = counted(int(counts[stack]), "cup")
                half = text_width(words, 10) / 2 + 1
                clear = (np.abs(xs - xs[stack]) > half + _DOT / 2) | (counts <= counts[stack])
                if clear.all() and all(abs(x - xs[stack]) > half + other for x, other in labelled):
                    ink.text((xs[stack], max(tops[stack], top)), words, (0.5, 1), size=10)
                    labelled.append((xs[stack], half))

    def draw_highlight(self, ink: Ink, value: object) -> None:
        if isinstance(value, Selection):
            chosen = np.where(np.isin(np.arange(len(self._data.products)), value.products), self._data.servings, 0)
            for row in range(len(self._variables)):
                self._draw_stacks(ink, row, np.bincount(self._stacks(ink.view, row)[1], chosen).astype(int), True)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        for row in range(len(self._variables)):
            _, _, top, base = self._room(view, row)
            xs, of = self._stacks(view, row)
            if top - 12 <= pixel[1] <= base + 4 and (gaps := np.abs(xs - pixel[0])).min() < _DOT:
                products = np.flatnonzero(of == gaps.argmin())
                return Hit(self._data.describe_products(products), self._data.select_products(products))
        return None

    def _settings(self, row: int) -> Floats:
        return self._data.products[:, self._data.spec.factors.column_of(row)]

    def _room(self, view: View, row: int) -> tuple[float, float, float, float]:
        """The left, right, top and base of a row's stacks."""
        height = view.area.height() / len(self._variables)
        base = view.area.top() + height * (row + 1) - 36
        return view.area.left(), view.area.right(), min(view.area.top() + height * row + 13, base - _DOT - 2), base

    def _stacks(self, view: View, row: int) -> tuple[Floats, Ints]:
        """Where each stack stands (stacks,), and the stack of each product (products,)."""
        variable, (left, right, _, _) = self._variables[row], self._room(view, row)
        settings = self._settings(row)
        xs = left + (right - left) * (settings - variable.low) / (variable.high - variable.low)
        _, of = np.unique(np.rint((xs - left) / (_DOT + 1)), return_inverse=True)
        return np.bincount(of, xs) / np.bincount(of), of

    def _draw_stacks(self, ink: Ink, row: int, counts: Ints, selected: bool) -> Floats:
        """Draw `counts` dots on each stack, and return the stacks' tops."""
        _, _, top, base = self._room(ink.view, row)
        xs, of = self._stacks(ink.view, row)
        pitch = min(_DOT + 2, (base - top - _DOT - 1) / max(np.bincount(of, self._data.servings).max() - 1, 1))
        colour, foot = ink.style.selection if selected else ink.style.accent, base - _DOT / 2 - 1
        heads = foot - pitch * (counts - 1)
        xs, sizes = xs[counts > 0], counts[counts > 0]
        if pitch < 2.5:
            ends = np.stack(
                [np.column_stack([xs, np.full(len(xs), foot)]), np.column_stack([xs, heads[counts > 0]])], 1
            )
            ink.segments(ends, colour, _DOT)
            ink.dots(ends.reshape(-1, 2), _DOT / 2, colour, None)
        elif len(xs):
            heights = foot - pitch * np.concatenate([np.arange(size) for size in sizes])
            ink.dots(np.column_stack([np.repeat(xs, sizes), heights]), _DOT / 2, colour, ink.style.background, 0.5)
        return heads - _DOT / 2
