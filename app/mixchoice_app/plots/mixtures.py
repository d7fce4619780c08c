"""Diagrams of mixtures. Each is given the vertices of the region's pieces as true proportions, and zooms to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtGui import QColor

from mixchoice.arrays import Floats, Ints
from mixchoice.text import number, percent
from mixchoice_app.plots.diagram import Diagram, Solid, convex_hull
from mixchoice_app.plots.figure import Axis, Frame
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, faded, text_width, two_lines
from mixchoice_app.plots.ticks import round_ticks, tick_text

Scale = Literal["zoomed", "whole", "pseudo"]

_HEIGHT = 3**0.5 / 2
_TRIANGLE = np.array([[0.5, _HEIGHT], [0, 0], [1, 0]])
_TETRAHEDRON = np.array([[0, 0, 3], [-(6**0.5), -(2**0.5), -1], [6**0.5, -(2**0.5), -1], [0, 8**0.5, -1]]) / 3
_LEAST_ROOM = 90
_ROOM_FOR_SPOKES = 1.1
_THIN = 0.15
"""A region is stretched if one part's range is less than this share of the triangle around it."""


@dataclass(frozen=True)
class Component:
    """What a corner or an axis stands for: one ingredient, or the sum of several."""

    name: str
    members: tuple[int, ...]


def amounts(parts: Sequence[Component], real: Floats) -> Floats:
    """Each part's true proportion (products, parts)."""
    return np.column_stack([real[:, list(part.members)].sum(axis=1) for part in parts])


def ranges(corners: Floats) -> Floats:
    """How far each part varies (parts,) among `corners` (vertices, parts). One that a rule holds still counts as 1."""
    widths = np.ptp(corners, axis=0)
    return np.where(widths > 0, widths, 1)


def merged(parts: Sequence[Component], pieces: Sequence[Floats]) -> list[Floats]:
    """The pieces' vertices, with those pieces joined that differ only in what the parts do not show."""
    alike: dict[bytes, list[Floats]] = {}
    for vertices in pieces:
        alike.setdefault(amounts(parts, vertices).any(axis=0).tobytes(), []).append(vertices)
    return [np.vstack(each) for each in alike.values()]


def draw_pieces(ink: Ink, outlines: Sequence[Floats], edge: QColor, width: float, filled: bool = True) -> None:
    """Outlines (corners, 2) of the plane. One that is a mere line or point is drawn bolder, so that it shows."""
    for pixels in map(ink.view.pixels, outlines):
        if len(pixels) > 2:
            ink.polygon(pixels, faded(ink.style.region, 0.7) if filled else None, edge, width)
        elif len(pixels) == 2:
            ink.line(pixels, edge, width + 2)
        else:
            ink.dots(pixels, width + 2, edge, None)


class MixtureLine(Diagram):
    """Two ingredients: the first rises from left to right as the second falls."""

    title = "Recipes"
    aspect = 2.0
    one_dimensional = True

    def __init__(self, parts: Sequence[Component], pieces: Sequence[Floats]) -> None:
        self._parts, self._pieces = parts, pieces
        ends = amounts(parts, np.vstack(pieces))
        self._low, self._high, self._total = ends[:, 0].min(), ends[:, 0].max(), ends[0].sum()

    def frame(self, width: float) -> Frame:
        return Frame((0, 1), (-0.35, 1), margins=(28, 0, 28, 100))

    def place(self, real: Floats) -> Floats:
        along = (amounts(self._parts, real)[:, 0] - self._low) / (self._high - self._low)
        return np.column_stack([along, np.zeros(len(real))])

    def draw(self, ink: Ink) -> None:
        (left, y), (right, _) = ink.view.pixels([[0, 0], [1, 0]])
        for vertices in self._pieces:
            start, end = ink.view.pixels(self.place(vertices))[[0, -1], 0]
            band = np.array([[start, y - 16], [end, y - 16], [end, y + 16], [start, y + 16]])
            ink.polygon(band, ink.style.region, ink.style.accent, 1.5)
        for part, top, words, ends in (
            (self._parts[0], y + 16, "{} (%) →", (self._low, self._high)),
            (self._parts[1], y + 68, "← {} (%)", (self._total - self._low, self._total - self._high)),
        ):
            ink.line(np.array([[left, top], [right, top]]), ink.style.muted)
            for tick in round_ticks(100 * min(ends), 100 * max(ends), (right - left) / 56):
                x = left + (right - left) * (tick / 100 - ends[0]) / (ends[1] - ends[0])
                ink.line(np.array([[x, top], [x, top + 5]]), ink.style.muted)
                ink.text((x, top + 14), tick_text(tick), size=SMALL_SIZE)
            ink.text(((left + right) / 2, top + 32), words.format(part.name), bold=True, room=right - left)


class _Polygon(Diagram):
    """A flat diagram of three parts with a constant sum."""

    title = "Recipes"
    aspect = 1.25
    outline: Floats
    _outlines: list[Floats]

    def _outline(self, parts: Sequence[Component], pieces: Sequence[Floats]) -> None:
        """Work out the outline of each piece, and the one around them all."""
        self._outlines = [convex_hull(self.place(vertices)) for vertices in merged(parts, pieces)]
        self.outline = convex_hull(np.vstack(self._outlines))

    def amounts_at(self, points: Floats) -> Floats:
        """The parts' true proportions (points, 3) at `points` (points, 2) of the plane."""
        raise NotImplementedError

    def draw_over(self, ink: Ink) -> None:
        draw_pieces(ink, self._outlines, ink.style.text, 1.2, filled=False)


class Ternary(_Polygon):
    """The triangle in which each part is at least `lower` (3,). `pseudo` marks its sides from 0 to 1."""

    def __init__(
        self, parts: Sequence[Component], pieces: Sequence[Floats], lower: Floats, pseudo: bool = False
    ) -> None:
        self._parts, self._lower, self._pseudo = parts, lower, pseudo
        self._size = float(amounts(parts, pieces[0][:1]).sum() - lower.sum())
        self._outline(parts, pieces)

    def frame(self, width: float) -> Frame:
        return Frame((0, 1), (0, _HEIGHT), margins=(34, 40, 34, 56), equal=True)

    def place(self, real: Floats) -> Floats:
        return (amounts(self._parts, real) - self._lower) / self._size @ _TRIANGLE

    def amounts_at(self, points: Floats) -> Floats:
        shares = np.column_stack([points, np.ones(len(points))]) @ np.linalg.inv(np.column_stack([_TRIANGLE, [1] * 3]))
        return self._lower + self._size * shares

    def draw(self, ink: Ink) -> None:
        corners = ink.view.pixels(_TRIANGLE)
        draw_pieces(ink, self._outlines, ink.style.region, 0.5)
        for index in range(3):
            self._draw_side(ink, index, *np.roll(corners, -index, axis=0))
        ink.polygon(corners, None, ink.style.muted)
        draw_pieces(ink, self._outlines, ink.style.accent, 1.6, filled=False)
        bounds, middle = ink.view.bounds, corners[0, 0]
        ink.text(corners[0] - (0, 24), self._parts[0].name, (0.5, 1), bold=True, room=bounds.width())
        for index, sign, room in ((1, -1, middle - bounds.left() - 8), (2, 1, bounds.right() - middle - 8)):
            # A long name grows outwards first, and never crosses the middle.
            name = self._parts[index].name
            reach = max(abs(corners[index, 0] - middle), 8 + min(text_width(name, bold=True), room) / 2)
            ink.text((middle + sign * reach, corners[index, 1] + 41), name, (0.5, 0), bold=True, room=room)

    def _side_title(self, index: int) -> str:
        title = self._parts[index].name + ("" if self._pseudo else " (%)")
        return f"← {title}" if index == 1 else f"{title} →"

    def _draw_side(self, ink: Ink, index: int, apex: Floats, start: Floats, other: Floats) -> None:
        """The scale of one part, along the side that runs from the next corner to its own."""
        length = float(np.hypot(*(apex - start)))
        low, span = (0.0, 1.0) if self._pseudo else (100 * self._lower[index], 100 * self._size)
        stub = (start - other) / length
        anchor = ((1, 0.5), (0.3, 0), (0, 0.8))[index]
        for tick in round_ticks(low, low + span, min(length / 42, 10)):
            share = (tick - low) / span
            on_side = start + share * (apex - start)
            ink.line(np.array([on_side, other + share * (apex - other)]), faded(ink.style.faint, 0.4), 0.8)
            ink.line(np.array([on_side, on_side + 10 * stub]), ink.style.muted)
            ink.text(on_side + 16 * stub, tick_text(tick), anchor, size=SMALL_SIZE)
        outward = ((apex + start) / 2 - other) / (_HEIGHT * length)
        widest = text_width(tick_text(round_ticks(low, low + span, min(length / 42, 10))[1]), SMALL_SIZE)
        ink.text(
            (apex + start) / 2 + outward * (35 if index == 1 else 33 + widest),
            self._side_title(index),
            colour=ink.style.muted,
            size=SMALL_SIZE,
            angle=(-60, 0, 60)[index],
            room=max(0.9 * length, 120),
        )


class Stretched(_Polygon):
    """A region too thin to see in a triangle: its two narrowest parts on square axes, each at its own scale."""

    def __init__(self, parts: Sequence[Component], pieces: Sequence[Floats]) -> None:
        self._parts = parts
        corners = amounts(parts, np.vstack(pieces))
        self._total = float(corners[0].sum())
        self._y, self._x, self._rest = sorted(
            range(3), key=lambda index: (len(parts[index].members), np.ptp(corners[:, index]).round(9))
        )
        self._outline(parts, pieces)
        self.note = f"Square axes, as the region is too thin for a triangle. The rest: {parts[self._rest].name}."

    def frame(self, width: float) -> Frame:
        pad = 0.07 * ranges(self.outline)
        x, y = zip(self.outline.min(axis=0) - pad, self.outline.max(axis=0) + pad, strict=True)
        return Frame(x, y, Axis(f"{self._parts[self._x].name} (%)"), Axis(f"{self._parts[self._y].name} (%)"))

    def place(self, real: Floats) -> Floats:
        return 100 * amounts(self._parts, real)[:, [self._x, self._y]]

    def amounts_at(self, points: Floats) -> Floats:
        result = np.empty((len(points), 3))
        result[:, [self._x, self._y]] = points / 100
        result[:, self._rest] = self._total - points.sum(axis=1) / 100
        return result

    def draw(self, ink: Ink) -> None:
        draw_pieces(ink, self._outlines, ink.style.accent, 1.6)


def triangle(
    parts: Sequence[Component], pieces: Sequence[Floats], scale: Scale = "zoomed", stated_lower: Floats | None = None
) -> Ternary | Stretched:
    """The diagram of three parts. Pseudocomponents need the ingredients' `stated_lower` bounds."""
    if scale == "whole":
        return Ternary(parts, pieces, np.zeros(3))
    if scale == "pseudo":
        assert stated_lower is not None
        ternary = Ternary(parts, pieces, amounts(parts, stated_lower[None])[0], pseudo=True)
        ternary.note = "In pseudocomponents: 0 is an ingredient's lower bound."
        return ternary
    corners = amounts(parts, np.vstack(pieces))
    return Stretched(parts, pieces) if is_thin(corners) else Ternary(parts, pieces, corners.min(axis=0))


def is_thin(corners: Floats) -> bool:
    """Whether a region with these `corners` (vertices, parts) is a mere sliver of the least simplex around it."""
    return bool(np.ptp(corners, axis=0).min() < _THIN * (corners[0] - corners.min(axis=0)).sum())


class Tetrahedron(Solid):
    """Four ingredients. `edges` (edges, 2) index the region's vertices.

    Each ingredient is scaled by its own range, so that the region fills the picture however tight its bounds are. A
    spoke then points the way in which that ingredient grows.
    """

    title = "Recipes"

    def __init__(self, parts: Sequence[Component], pieces: Sequence[Floats], edges: Ints) -> None:
        super().__init__(0.8, 0.3)
        vertices = np.vstack(pieces)
        self._parts, self._pieces, self._vertices, self._edges = parts, pieces, vertices, edges
        corners = amounts(parts, vertices)
        self._least, self._most = corners.min(axis=0), corners.max(axis=0)
        self._ranges = ranges(corners)
        self._middle, self._radius = corners.mean(axis=0), 1.0
        self._radius = float(np.linalg.norm(self.position(vertices), axis=1).max())
        self._is_cut = not np.allclose(self._most - self._least, (corners[0] - self._least).sum()) or len(vertices) > 4
        if self._is_cut:
            self._radius *= _ROOM_FOR_SPOKES
            self.note = "Each spoke points to more of its ingredient."

    def frame(self, width: float) -> Frame:
        heights = self.turned(np.vstack([_TETRAHEDRON, self.position(self._vertices)]))[:, 1]
        middle, half = (heights.max() + heights.min()) / 2, max(np.ptp(heights) / 2, 0.76)
        side = min(0.11 * width, 64)
        return Frame((-0.95, 0.95), (middle - half, middle + half), margins=(side, 42, side, 42), equal=True)

    def position(self, real: Floats) -> Floats:
        return (amounts(self._parts, real) - self._middle) / self._ranges @ _TETRAHEDRON / self._radius

    def draw(self, ink: Ink) -> None:
        vertices = ink.view.pixels(self.place(self._vertices))
        corners = ink.view.pixels(self.turned(_TETRAHEDRON)[:, :2])
        draw_pieces(ink, [convex_hull(self.place(each)) for each in self._pieces], ink.style.accent, 0.5)
        centre, bounds = corners.mean(axis=0), ink.view.bounds
        if self._is_cut:
            # A spoke that points at the viewer is drawn on to the outline, so that its name stands clear of the region.
            lengths = np.hypot(*(corners - centre).T).clip(min=1)
            directions = (corners - centre) / lengths[:, None]
            corners = (
                centre + directions * np.maximum(lengths, ((vertices - centre) @ directions.T).max(axis=0))[:, None]
            )
            ink.segments(np.stack([np.tile(centre, (4, 1)), corners], axis=1), ink.style.muted, dashed=True)
            ink.dots(corners, 2, ink.style.muted, None)
        ink.segments(vertices[self._edges], ink.style.accent, 1.4)
        for part, corner, least, most in zip(self._parts, corners, self._least, self._most, strict=True):
            outward = (corner - centre) / max(np.hypot(*(corner - centre)), 1)
            x, y = corner + outward * (15, 0)
            anchor = 0.5 - 0.5 * outward[0], 0.5
            beside = min((x - bounds.left()) / (anchor[0] + 1e-6), (bounds.right() - x) / (1.000001 - anchor[0]))
            room = max(beside, _LEAST_ROOM)
            lines = two_lines(part.name, room)
            # A name that the plot's edge pushes inwards goes above or below its corner, and not over it.
            pushed = max(text_width(line, bold=True) for line in lines) > beside
            rise = np.copysign(1, outward[1]) if pushed else outward[1]
            y += rise * (12 + 7 * (len(lines) + 1)) - 7 * len(lines)
            for row, line in enumerate(lines):
                ink.text((x, y + 14 * row), line, anchor, bold=True, room=room, backed=self._is_cut)
            reach = f"{number(100 * least, 2)} to {percent(most, 2)}" if self._is_cut else percent(most, 2)
            ink.text((x, y + 14 * len(lines)), reach, anchor, colour=ink.style.muted, backed=self._is_cut)
