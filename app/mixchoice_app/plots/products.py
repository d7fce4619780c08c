"""A design's products on any diagram, with the alternatives of each set joined."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from mixchoice.arrays import Floats, Ints
from mixchoice.tables.writing import OutputTable
from mixchoice.text import counted
from mixchoice_app.plots.design_data import DesignData, Selection
from mixchoice_app.plots.diagram import Diagram
from mixchoice_app.plots.figure import Axis, Figure, Frame, Hit, KeyEntry
from mixchoice_app.plots.ink import Ink, View, distances_to_segments, faded, ramp_colour
from mixchoice_app.plots.labels import draw_labels
from mixchoice_app.plots.ticks import round_ticks

MOST_JOINED = 300
_MOST_JOINED_UNASKED = 60
_CROWD = 400
_LARGE_IN_A_CROWD = 20
_MOST_MARKED = 120
_MOST_LABELLED = 32
_ROOM_FOR_LABELS = 220
_ARC_GAP = 12
_ARC_PIECES = 32
_SHADES = 32
_UNUSED_SHADE = _SHADES + 1
_FULL_TURN = 360 * 16
_LEAST_RADIUS, _MOST_RADIUS, _CROWDED_RADIUS = 3.4, 9.0, 2.2
_UNUSED_STRENGTH = 0.2
_FARTHEST = 0.12
"""The strength of colour that is left at the back of a solid."""


class Colouring:
    """The products' places (products,) on the colour ramp by one process variable, if `column` names one.

    Those that do not use the variable are grey.
    """

    def __init__(self, data: DesignData, column: int | None) -> None:
        self.axis: Axis | None = None
        self.key: list[KeyEntry] = []
        self.shades: Ints = np.zeros(len(data.products), int)
        if column is not None:
            variable = data.spec.factors.variables[column]
            self.axis = Axis.of(variable)
            fractions = (data.products[:, column] - variable.low) / (variable.high - variable.low)
            self.shades = np.rint(fractions.clip(0, 1) * _SHADES).astype(int)
            if (unused := ~data.spec.factors.used(data.products)[:, column]).any():
                self.shades[unused] = _UNUSED_SHADE
                self.key = [KeyEntry(f"No {variable.name}", None, "dot", _UNUSED_STRENGTH)]

    def colour(self, ink: Ink, shade: int) -> QColor:
        if shade == _UNUSED_SHADE:
            return ink.style.tint(ink.style.text, _UNUSED_STRENGTH)
        return ink.style.accent if self.axis is None else ramp_colour(shade / _SHADES)


@dataclass(frozen=True)
class _Spots:
    """Products that all but coincide share a spot. `of` (products,) indexes `pixels` (spots, 2) and the rest.

    `large` are the spots that are served more than once, the most served first.
    """

    of: Ints
    pixels: Floats
    depths: Floats
    radii: Floats
    large: Ints


class ProductsFigure(Figure):
    """A click reports a `Selection`, and that is also the value to highlight.

    `most_cups` gets the largest dot. Give it where several figures are to share one scale.
    """

    def __init__(
        self, data: DesignData, diagram: Diagram, colour_column: int | None = None, most_cups: int | None = None
    ) -> None:
        self._data, self._diagram = data, diagram
        self._colouring = Colouring(data, colour_column)
        self._most_cups = most_cups or fullest_spot(data, diagram)
        self.colour_bar = self._colouring.axis
        self.title, self.note, self.aspect = diagram.title, diagram.note, diagram.aspect
        self.turnable = diagram.turnable
        self.has_set_lines, self.set_lines = len(data.sets) <= MOST_JOINED, len(data.sets) <= _MOST_JOINED_UNASKED
        if self.set_lines:
            self.hint = f"{'Arcs' if diagram.one_dimensional else 'Lines'} join the products of a set."
        self._fades = diagram.turnable and colour_column is None and len(data.products) <= _CROWD
        self.key = [*(_size_key(self._most_cups) if len(data.products) <= _CROWD else ()), *self._colouring.key]
        if self._fades:
            self.key = [*self.key, KeyEntry("Near", 0, "dot"), KeyEntry("Far", 0, "dot", _FARTHEST)]
        self._laid_out: tuple[View, _Spots] | None = None

    def numbers(self) -> OutputTable:
        return self._data.product_table()

    def frame(self, width: float) -> Frame:
        return self._diagram.frame(width)

    def turn(self, across: float, down: float) -> None:
        self._diagram.turn(across, down)

    def draw(self, ink: Ink) -> None:
        self._diagram.draw(ink)
        self._diagram.draw_under(ink, self._data.products)
        spots = self._spots(ink.view)
        if self.set_lines:
            opacity = float(np.clip(2.5 / np.sqrt(self._data.sets.size), 0.1, 0.5))
            ink.segments(self._joins(ink.view, self._data.sets).reshape(-1, 2, 2), faded(ink.style.muted, opacity))
        self._draw_spots(ink, spots)

    def _draw_spots(self, ink: Ink, spots: _Spots) -> None:
        if self._fades:
            self._draw_by_depth(ink, spots)
        else:
            self._draw_by_colour(ink, spots)
        if len(self._data.products) <= _MOST_LABELLED and ink.view.area.width() > _ROOM_FOR_LABELS:
            draw_labels(ink, spots.pixels, spots.radii, self._labels(spots))

    def _draw_by_depth(self, ink: Ink, spots: _Spots) -> None:
        """From the back to the front, and ever stronger."""
        far, near = np.quantile(spots.depths, (0.1, 0.9))
        strengths = np.interp(spots.depths, (far - 1e-9, near), (_FARTHEST, 1))
        for spot in np.argsort(spots.depths, kind="stable"):
            fill = ink.style.tint(ink.style.series(0), float(strengths[spot]))
            ink.dots(spots.pixels[spot], float(spots.radii[spot]), fill, faded(ink.style.text, 0.7), 0.7)

    def _draw_by_colour(self, ink: Ink, spots: _Spots) -> None:
        shades = np.zeros((len(spots.pixels), _UNUSED_SHADE + 1))
        np.add.at(shades, (spots.of, self._colouring.shades), self._data.servings)
        plain = np.ones(len(shades), bool)
        plain[spots.large] = False
        # The ramp's ends would otherwise vanish, the dark one on a dark theme and the light one on paper.
        edge = ink.style.background if self.colour_bar is None else ink.style.muted
        commonest = shades.argmax(axis=1)
        for shade in np.unique(commonest[plain]).tolist():
            radius = float(spots.radii[plain].min())
            fill = self._colouring.colour(ink, shade)
            ink.dots(spots.pixels[plain & (commonest == shade)], radius, fill, edge if radius > 3 else None, 0.8)
        for spot in spots.large:
            self._draw_large(ink, spots, spot, shades[spot], edge)

    def _labels(self, spots: _Spots) -> list[str]:
        numbers = np.array(self._data.design.product_numbers)
        return [_label(numbers[spots.of == spot]) for spot in range(len(spots.pixels))]

    def _draw_large(self, ink: Ink, spots: _Spots, spot: int, shades: Floats, edge: QColor) -> None:
        """A spot that is a pie of its products' colours if they differ."""
        pixel, radius = spots.pixels[spot], float(spots.radii[spot])
        fill = self._colouring.colour(ink, int(shades.argmax()))
        ink.dots(pixel, radius, fill, None)
        if np.count_nonzero(shades) > 1:
            ends = np.rint(_FULL_TURN * np.cumsum([0, *shades]) / shades.sum()).astype(int).tolist()
            ink.painter.setPen(Qt.PenStyle.NoPen)
            for shade in np.flatnonzero(shades).tolist():
                ink.painter.setBrush(self._colouring.colour(ink, shade))
                circle = QRectF(pixel[0] - radius, pixel[1] - radius, 2 * radius, 2 * radius)
                ink.painter.drawPie(circle, ends[shade], ends[shade + 1] - ends[shade])
        ink.dots(pixel, radius, None, edge, 0.8)

    def draw_highlight(self, ink: Ink, value: object) -> None:
        if not isinstance(value, Selection):
            return
        spots = self._spots(ink.view)
        sets = list(value.sets) if len(value.sets) <= _MOST_MARKED else []
        ends = self._joins(ink.view, self._data.sets[sets]).reshape(-1, 2, 2)
        ink.segments(ends, ink.style.selection, 2 if len(sets) < 30 else 1)
        if sets:
            # The lines must not strike through the labels.
            self._draw_spots(ink, spots)
        marked = np.unique(spots.of[self._data.plotted(value)])
        if len(marked) > _MOST_MARKED:
            ink.dots(spots.pixels[marked], 2.2, ink.style.selection, None)
            return
        for spot in marked:
            ink.dots(spots.pixels[spot], spots.radii[spot] + 2.5, None, ink.style.selection, 2.5)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        spots = self._spots(view)
        gaps = np.hypot(*(spots.pixels - pixel).T) - spots.radii
        if gaps.min() < 3:
            products = np.flatnonzero(spots.of == gaps.argmin())
            return Hit(self._data.describe_products(products), self._data.select_products(products))
        if self.set_lines:
            distances = distances_to_segments(pixel, self._joins(view, self._data.sets)).min(axis=1)
            if distances.min() < 3:
                nearest = int(distances.argmin())
                return Hit(self._data.describe_set(nearest), self._data.select_sets([nearest]))
        return None

    def _joins(self, view: View, sets: Ints) -> Floats:
        """The ends (sets, lines, 2, 2) of the lines round each set. A benchmark's lines have no length."""
        spots = self._spots(view)
        ends = spots.pixels[spots.of[self._data.joined_pairs(sets)]]
        return _arcs(ends, view.area) if self._diagram.one_dimensional else ends

    def _spots(self, view: View) -> _Spots:
        if self._laid_out is None or self._laid_out[0] is not view:
            pixels = view.pixels(self._diagram.place(self._data.products))
            depths = view.scale[0] * self._diagram.depth(self._data.products)
            self._laid_out = view, _gather(np.column_stack([pixels, depths]), self._data.servings, self._most_cups)
        return self._laid_out[1]


class DotsFigure(Figure):
    """Products (products, columns) on a diagram, with no sets: a design that is still being searched for."""

    def __init__(self, diagram: Diagram, products: Floats) -> None:
        self._diagram, self._products = diagram, products
        self.title, self.aspect = diagram.title, diagram.aspect

    def frame(self, width: float) -> Frame:
        return self._diagram.frame(width)

    def draw(self, ink: Ink) -> None:
        self._diagram.draw(ink)
        self._diagram.draw_under(ink, self._products)
        radius = 4.5 if len(self._products) <= _MOST_MARKED else 3
        pixels = ink.view.pixels(self._diagram.place(self._products)).reshape(-1, 2)
        ink.dots(
            pixels, radius if len(pixels) == len(self._products) else 2, ink.style.accent, ink.style.background, 0.8
        )


def fullest_spot(data: DesignData, diagram: Diagram) -> int:
    """The most cups at one place in the diagram."""
    positions = np.column_stack([diagram.place(data.products), diagram.depth(data.products)])
    cells = np.rint(50 * positions / np.ptp(positions, axis=0).clip(min=1e-9))
    return int(np.bincount(np.unique(cells, axis=0, return_inverse=True)[1].ravel(), data.servings).max())


def _radii(cups: Ints, most_cups: int) -> Floats:
    """A dot's area grows evenly with its cups. A few cups never get the largest dot."""
    share = np.minimum((cups - 1) / (max(most_cups, 8) - 1), 1.5)
    return np.sqrt(_LEAST_RADIUS**2 + share.clip(min=0) * (_MOST_RADIUS**2 - _LEAST_RADIUS**2))


def _size_key(most_cups: int) -> list[KeyEntry]:
    if most_cups == 1:
        return []
    largest = int(round_ticks(0, most_cups, 6)[-1])
    return [
        KeyEntry(counted(cups, "cup"), None, "ring", radius=float(_radii(np.array(cups), most_cups)))
        for cups in (1, largest)
    ]


def _label(numbers: Ints) -> str:
    """The products that share a spot, such as "P4" or "P4–6". Nothing if that would take a list."""
    first, *others = sorted(numbers.tolist())
    if not others:
        return f"P{first}"
    return f"P{first}–{others[-1]}" if others[-1] - first == len(others) else ""


def _arcs(ends: Floats, area: QRectF) -> Floats:
    """Level lines (sets, lines, 2, 2) as the pieces of arcs that rise towards the top of `area`, the longest most."""
    left, right, base = ends[..., :1, 0], ends[..., 1:, 0], ends[..., :1, 1] - _ARC_GAP
    heights = np.abs(right - left) * np.minimum((base - area.top()) / area.width(), 0.5)
    angles = np.linspace(0, np.pi, _ARC_PIECES + 1)
    points = np.stack([left + (right - left) * (1 - np.cos(angles)) / 2, base - heights * np.sin(angles)], axis=-1)
    pieces = np.stack([points[..., :-1, :], points[..., 1:, :]], axis=-2)
    return pieces.reshape(len(ends), ends.shape[1] * _ARC_PIECES, 2, 2)


def _gather(positions: Floats, servings: Ints, most_cups: int) -> _Spots:
    """Merge products into spots, the most served first. `positions` (products, 3) are pixels across, down and out."""
    cells = np.rint(2 * positions).astype(np.int64) @ np.array([1 << 40, 1 << 20, 1])
    _, first, of = np.unique(cells, return_index=True, return_inverse=True)
    centres, crowded = positions[first], len(first) > _CROWD
    if not crowded:
        # First the small dots that hide each other, and then the large ones.
        for reach, least in ((2, 1), (5, 2)):
            hosts, joined = _merge(centres, np.bincount(of, servings), reach, least)
            centres, of = centres[hosts], joined[of].astype(np.intp)
    counts = np.bincount(of, servings).astype(int)
    large = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts > 1)]
    if crowded and len(large) > _LARGE_IN_A_CROWD:
        large = large[counts[large] > counts[large[_LARGE_IN_A_CROWD]]]
    radii = np.full(len(counts), _CROWDED_RADIUS if crowded else _LEAST_RADIUS)
    radii[large] = _radii(counts[large], most_cups)
    return _Spots(of, centres[:, :2], centres[:, 2], radii, large)


def _merge(centres: Floats, weights: Floats | Ints, reach: float, least: float) -> tuple[Ints, Ints]:
    """Among spots that weigh `least` or more, each takes in lighter ones within `reach`.

    Returns the spots that are left, and the place among these of each spot's host.
    """
    host, free = np.arange(len(centres)), weights >= least
    for spot in np.argsort(-weights, kind="stable"):
        if free[spot]:
            near = free & (np.square(centres - centres[spot]).sum(axis=1) < reach**2)
            host[near], free[near] = spot, False
    return np.unique(host, return_inverse=True)
