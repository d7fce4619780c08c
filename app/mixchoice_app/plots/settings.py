"""Views of the process settings: dot plots, a square and a cube."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.space import space_of
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.diagram import Diagram, Solid, convex_hull
from mixchoice_app.plots.dot_plots import DotPlots
from mixchoice_app.plots.figure import UNUSED, Axis, Figure, Frame, lowest_place, setting_places
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, faded, text_width, two_lines
from mixchoice_app.plots.mixtures import draw_pieces
from mixchoice_app.plots.products import ProductsFigure
from mixchoice_app.plots.ticks import even_ticks, setting_text

_TITLE = "Process settings"
_MOST_STEMS = 160
_TICK_SPACING = 26
_WALL_SHADES = 0.03, 0.07, 0.14
_CORNERS = np.array(list(product((-1, 1), repeat=3)), float)
_EDGES = np.array([(corner, corner | bit) for bit in (4, 2, 1) for corner in range(8) if not corner & bit])


def settings_figure(data: DesignData, variables: Sequence[int] = ()) -> Figure:
    """A square of two `variables` or a cube of three, by their places among the process variables. Else dot plots."""
    if len(variables) < 2:
        return DotPlots(data)
    return ProductsFigure(data, settings_diagram(data.spec, variables))


def settings_diagram(spec: Spec, variables: Sequence[int]) -> Diagram:
    return (Square if len(variables) == 2 else Cube)(spec, variables)


class Square(Diagram):
    title = _TITLE
    aspect = 1.25

    def __init__(self, spec: Spec, variables: Sequence[int]) -> None:
        self._variables = [spec.process_variables[index] for index in variables]
        self._spec, self._shown = spec, list(variables)

    def frame(self, width: float) -> Frame:
        ends = [(lowest_place(each), each.high) for each in self._variables]
        x, y = ((1.07 * low - 0.07 * high, 1.07 * high - 0.07 * low) for low, high in ends)
        return Frame(x, y, Axis.of(self._variables[0]), Axis.of(self._variables[1]))

    def place(self, real: Floats) -> Floats:
        return setting_places(self._spec, real)[:, self._shown]

    def draw(self, ink: Ink) -> None:
        x, y = self._variables
        corners = np.array([[x.low, y.low], [x.high, y.low], [x.high, y.high], [x.low, y.high]])
        region = space_of(self._spec).settings
        if region.numbers[self._shown].all():
            coded = np.vstack([piece.vertices for piece in region.pieces])
            settings = np.zeros((len(coded), region.r))
            settings[:, region.numbers] = coded
            corners = convex_hull(region.decode(settings)[:, self._shown])
        draw_pieces(ink, [corners], ink.style.accent, 1.6)


class Cube(Solid):
    title = _TITLE

    def __init__(self, spec: Spec, variables: Sequence[int]) -> None:
        super().__init__(-0.56, 0.36)
        self._variables = [spec.process_variables[index] for index in variables]
        self._spec, self._shown = spec, list(variables)

    def frame(self, width: float) -> Frame:
        half = max(np.abs(self.turned(_CORNERS)[:, 1]).max(), 1.42)
        return Frame((-1.42, 1.42), (-half, half), margins=(56, 8, 44, 44), equal=True)

    def position(self, real: Floats) -> Floats:
        low, high = np.array([(lowest_place(each), each.high) for each in self._variables]).T
        return 2 * (setting_places(self._spec, real)[:, self._shown] - low) / (high - low) - 1

    def draw(self, ink: Ink) -> None:
        turned = self.turned(_CORNERS)
        corners = ink.view.pixels(turned[:, :2])
        hidden = (turned[:, 2].argmin() == _EDGES).any(axis=1)
        # The three far walls, shaded as if lit from above, make it a room to look into.
        farthest = _CORNERS[turned[:, 2].argmin()]
        for axis, shade in enumerate(_WALL_SHADES):
            wall = corners[_CORNERS[:, axis] == farthest[axis]]
            ink.polygon(convex_hull(wall), faded(ink.style.accent, shade))
        for axis in range(3):
            edges = corners[_EDGES[4 * axis : 4 * axis + 4]]
            ticks = _cube_ticks(self._variables[axis], float(np.hypot(*(edges[0, 1] - edges[0, 0]))))
            self._draw_grid(ink, axis, ticks, farthest)
            self._draw_scale(ink, axis, ticks, edges, corners.mean(axis=0))
        ink.segments(corners[_EDGES[hidden]], ink.style.muted, 0.8)
        # The three edges that meet at the near corner stay faint, since they pass in front of the products.
        in_front = (turned[:, 2].argmax() == _EDGES).any(axis=1)
        ink.segments(corners[_EDGES[in_front]], faded(ink.style.muted, 0.45), 0.8)
        ink.segments(corners[_EDGES[~hidden & ~in_front]], ink.style.muted, 1.2)

    def draw_under(self, ink: Ink, real: Floats) -> None:
        """A stem from each product to its shadow on the floor."""
        heads = np.unique(self.position(real).round(2), axis=0)
        feet = np.column_stack([heads[:, :2], -np.ones(len(heads))])
        ends = ink.view.pixels(self.turned(np.stack([heads, feet], axis=1))[..., :2])
        if len(heads) <= _MOST_STEMS:
            ink.segments(ends[heads[:, 2] > -1], faded(ink.style.accent, 0.4), 0.7)
        ink.dots(ends[:, 1], 1.3, ink.style.muted, None)

    def _draw_grid(self, ink: Ink, axis: int, ticks: dict[float, str], farthest: Floats) -> None:
        """At each tick, a line across both of the far walls that run along the axis."""
        for along in {0, 1, 2} - {axis}:
            ends = np.tile(farthest, (len(ticks), 2, 1))
            ends[:, :, axis] = 2 * np.array(list(ticks))[:, None] - 1
            ends[:, 1, along] *= -1
            ink.segments(ink.view.pixels(self.turned(ends)[..., :2]), faded(ink.style.faint, 0.5), 0.7)

    def _draw_scale(self, ink: Ink, axis: int, ticks: dict[float, str], edges: Floats, centre: Floats) -> None:
        """Mark the outermost of an axis's four edges (4, 2, 2): the left one if they stand up, else the lowest."""
        along = edges[0, 1] - edges[0, 0]
        if (length := float(np.hypot(*along))) < 24:
            return
        outward = np.array([along[1], -along[0]]) / length
        outward *= np.sign(-outward[0] if axis == 2 else outward[1] + 1e-3 * outward[0]) or 1
        start, end = edges[np.argmax((edges[:, 0] - centre) @ outward)]
        anchor = 0.5 - 0.6 * outward[0], 0.5 - 0.5 * outward[1]
        for share, words in ticks.items():
            on_edge = start + share * (end - start)
            ink.line(np.array([on_edge, on_edge + 9 * outward]), ink.style.muted)
            # Two scales meet at a corner, so the words at the ends lean inwards.
            lean = (0.5 - share) * (0 if axis == 2 else 14) * along / length
            ink.text(on_edge + 11 * outward + lean, words, anchor, size=SMALL_SIZE)
        widest = max(text_width(each, SMALL_SIZE) for each in ticks.values())
        gap = 21 + 13 * abs(outward[1]) + widest * abs(outward[0])
        angle = (float(np.degrees(np.arctan2(along[1], along[0]))) + 90.01) % 180 - 90.01
        room = max(1.5 * length, 150)
        lines = two_lines(self._variables[axis].heading, room)
        for row, line in enumerate(lines if outward[1] > 0.2 else lines[::-1]):
            ink.text((start + end) / 2 + (gap + 13 * row) * outward, line, size=SMALL_SIZE, angle=angle, room=room)


def _cube_ticks(variable: ProcessVariable, length: float) -> dict[float, str]:
    """The words at each share of an edge that is `length` pixels long. Categories are all named."""
    most = int(length / _TICK_SPACING) + (0 if variable.only_with else 1)
    settings = variable.settings
    if settings is None or (len(settings) > most and not variable.categories):
        settings = tuple(even_ticks(variable.low, variable.high, most))
    lowest = lowest_place(variable)
    ticks = {(each - lowest) / (variable.high - lowest): setting_text(variable, each) for each in settings}
    return {0: UNUSED, **ticks} if variable.only_with else ticks
