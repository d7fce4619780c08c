"""A scatterplot matrix: every pair of ingredients on square axes, for mixtures of many."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.tables.writing import OutputTable
from mixchoice_app.plots.design_data import DesignData, Selection
from mixchoice_app.plots.diagram import Diagram, convex_hull
from mixchoice_app.plots.figure import Figure, Frame, Hit
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, faded, text_width
from mixchoice_app.plots.mixtures import Component, amounts, draw_pieces, merged, ranges
from mixchoice_app.plots.products import MOST_JOINED, Colouring
from mixchoice_app.plots.ticks import figure_text, round_ticks, tick_text

_GAP, _INSET = 0.03, 0.12
"""In cells: from a cell's side to its frame, and to the ends of its ingredient's range."""
_TICK_SIZE = 10
_MOST_NAME_ROOM = 110
_LAYERS = 4
_LEAST_FOR_LEVEL_TICKS = 64


class ScatterMatrix(Diagram):
    """The lower half of the matrix, with the names down its diagonal. Each cell shades what the region covers there.

    A product has a place in every cell, so `place` gives (cells, products, 2).
    """

    title = "Recipes"
    aspect = 1.15

    def __init__(self, parts: Sequence[Component], pieces: Sequence[Floats]) -> None:
        self._parts, self.side = parts, len(parts) - 1
        corners = amounts(parts, np.vstack(pieces))
        self._least, self._most = corners.min(axis=0), corners.max(axis=0)
        self._across, self._up = np.array(list(combinations(range(len(parts)), 2))).T
        self._origins = np.column_stack([self._across, self.side - self._up])
        self._ranges = ranges(corners)
        self._outlines = []
        for origin, cell in zip(self._origins, map(list, combinations(range(len(parts)), 2)), strict=True):
            shown = [parts[part] for part in cell]
            for vertices in merged(shown, pieces):
                self._outlines.append(convex_hull(origin + self._within_a_cell(amounts(shown, vertices), cell)))

    def frame(self, width: float) -> Frame:
        last = min(text_width(self._name(self.side), SMALL_SIZE) + 8, _MOST_NAME_ROOM, 0.25 * width)
        return Frame((0, self.side), (0, self.side), margins=(30, 18, last, 28))

    def place(self, real: Floats) -> Floats:
        within = self._within_a_cell(amounts(self._parts, real), slice(None)).T
        return self._origins[:, None] + np.stack([within[self._across], within[self._up]], axis=-1)

    def draw(self, ink: Ink) -> None:
        square = np.array([[_GAP, _GAP], [1 - _GAP, _GAP], [1 - _GAP, 1 - _GAP], [_GAP, 1 - _GAP]])
        draw_pieces(ink, self._outlines, faded(ink.style.accent, 0.5), 0.8)
        for origin in self._origins:
            ink.polygon(ink.view.pixels(origin + square), None, ink.style.muted, 0.8)
        for part in range(len(self._parts)):
            # The last name has no column to stand above, and stands beside its row.
            x, y = ink.view.pixels([part + _GAP, self.side - part + (0.5 if part == self.side else 0)])
            anchor = (0, 0.5 if part == self.side else 1)
            ink.text((x + 1, y), self._name(part), anchor, size=SMALL_SIZE, room=ink.view.bounds.right() - x)
            if part < self.side:
                self._draw_column_scale(ink, part)
            if part > 0:
                self._draw_row_scale(ink, part)

    def _name(self, part: int) -> str:
        return f"{self._parts[part].name} (%)"

    def _within_a_cell(self, shares: Floats, part: int | slice | list[int]) -> Floats:
        return _INSET + (1 - 2 * _INSET) * (shares - self._least[part]) / self._ranges[part]

    def _ticks(self, part: int, most: float) -> list[tuple[float, str]]:
        """Places within a cell, and their words. A small cell is marked at the ends of its range alone."""
        ends = 100 * np.array([self._least[part], self._most[part]])
        if ends[0] == ends[1]:
            return [(_INSET, figure_text(ends[0]))]
        ticks = round_ticks(ends[0], ends[1], most - 1)
        if most < 3 or len(ticks) > most:
            return list(zip((_INSET, 1 - _INSET), map(figure_text, ends.round(6)), strict=True))
        return list(zip(self._within_a_cell(ticks / 100, part).tolist(), map(tick_text, ticks), strict=True))

    def _draw_column_scale(self, ink: Ink, part: int) -> None:
        width = float(ink.view.scale[0])
        for place, words in self._ticks(part, width / 26):
            foot = ink.view.pixels([part + place, _GAP])
            ink.line(foot + np.array([[0, 0], [0, 3]]), ink.style.muted, 0.8)
            if width > _LEAST_FOR_LEVEL_TICKS:
                ink.text(foot + np.array([0, 4]), words, (0.5, 0), size=_TICK_SIZE)
            else:
                ink.text(foot + np.array([0, 5]), words, (1, _inwards(place)), size=_TICK_SIZE, angle=-90)

    def _draw_row_scale(self, ink: Ink, part: int) -> None:
        for place, words in self._ticks(part, -float(ink.view.scale[1]) / 18):
            end = ink.view.pixels([_GAP, self.side - part + place])
            ink.line(end + np.array([[0, 0], [-3, 0]]), ink.style.muted, 0.8)
            ink.text(end + np.array([-5, 0]), words, (1, 1 - _inwards(place)), size=_TICK_SIZE)


def _inwards(place: float) -> float:
    """The anchor that shifts a tick's words a little towards the middle of its cell, clear of the next cell's."""
    return 0.5 + 0.4 * (place - 0.5)


class MatrixFigure(Figure):
    """A design's products in every cell. A click reports a `Selection`, whose sets are then joined."""

    def __init__(self, data: DesignData, matrix: ScatterMatrix, colour_column: int | None = None) -> None:
        self._data, self._matrix = data, matrix
        self._colouring = Colouring(data, colour_column)
        self._places = matrix.place(data.products)
        self.title, self.aspect, self.note = matrix.title, matrix.aspect, matrix.note
        self.colour_bar, self.key = self._colouring.axis, self._colouring.key
        self.hint = "Each square shows two ingredients, and a dot is a product."
        self.has_set_lines = len(data.sets) <= MOST_JOINED
        self.is_wide = matrix.side > 5

    def frame(self, width: float) -> Frame:
        return self._matrix.frame(width)

    def draw(self, ink: Ink) -> None:
        self._matrix.draw(ink)
        pixels = ink.view.pixels(self._places)
        if self.set_lines:
            ink.segments(self._joins(pixels, slice(None)), faded(ink.style.muted, 0.2), 0.5)
        edge = ink.style.background if self.colour_bar is None else ink.style.muted
        # Dots of one colour are drawn together for speed, but in several layers, so that no colour covers the others.
        for layer in range(_LAYERS):
            shades, own = self._colouring.shades[layer::_LAYERS], pixels[:, layer::_LAYERS]
            for shade in np.roll(np.unique(shades), layer * len(np.unique(shades)) // _LAYERS).tolist():
                spots = np.unique(own[:, shades == shade].reshape(-1, 2).round(1), axis=0)
                ink.dots(spots, self._radius(ink.view), self._colouring.colour(ink, shade), edge, 0.4)

    def draw_highlight(self, ink: Ink, value: object) -> None:
        if isinstance(value, Selection):
            pixels = ink.view.pixels(self._places)
            if len(value.sets) == 1:
                ink.segments(self._joins(pixels, list(value.sets)), ink.style.selection, 1.5)
            chosen = pixels[:, self._data.plotted(value)].reshape(-1, 2)
            ink.dots(chosen, self._radius(ink.view) + 1.5, None, ink.style.selection, 2)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        distances = np.linalg.norm(view.pixels(self._places) - pixel, axis=-1).min(axis=0)
        if distances.min() > self._radius(view) + 3:
            return None
        products = np.flatnonzero(distances < distances.min() + 0.01)
        return Hit(self._data.describe_products(products), self._data.select_products(products))

    def numbers(self) -> OutputTable:
        return self._data.product_table()

    def _radius(self, view: View) -> float:
        return float(np.clip(np.abs(view.scale).min() / 36, 1.5, 3.2))

    def _joins(self, pixels: Floats, sets: slice | list[int]) -> Floats:
        return pixels[:, self._data.joined_pairs(self._data.sets[sets])].reshape(-1, 2, 2)
