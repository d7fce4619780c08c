"""A function of the product, mapped over three ingredients while everything else is held."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPolygonF

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.model.region import Region
from mixchoice.study.spec import Spec
from mixchoice.tables.writing import Cell, OutputTable
from mixchoice.text import listing
from mixchoice_app.plots.figure import Axis, Figure, Frame, Hit, KeyEntry
from mixchoice_app.plots.ink import COLOUR_RAMP, Ink, View
from mixchoice_app.plots.lines import LineFigure, ReferenceLine, Series
from mixchoice_app.plots.mixtures import Component, triangle
from mixchoice_app.plots.plane import Plane
from mixchoice_app.plots.ticks import figure_text
from mixchoice_app.wording.recipes import recipe_lines

_NODES = 97
_IMAGE_SIZE = 768
_BANDS = 24
_SCALE_SAMPLE = 500
_LEAST_ROOM = 1e-7
_LOG_RANGE = 200
_GREY = 150
_NEAR = 0.1
"""A tasted product is drawn if its other ingredients are within this share of their room from the slice."""
_NO_BREAK = "\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class Surface:
    """What to map. `function` takes real products (products, columns), of which a few lie outside the region.

    `marker` is a product to point out, and `within` says which products lie in an area to outline.
    `log` makes the scale of colours logarithmic. `marks` are named products, each drawn at its mixture.
    What is not `allowed` is greyed out. `remarks` gives further lines for a real product's tooltip.
    """

    title: str
    label: str
    function: Callable[[Floats], Floats]
    marker: Floats | None = None
    marker_label: str = ""
    within: Callable[[Floats], Bools] | None = None
    within_label: str = ""
    log: bool = False
    marks: Sequence[tuple[str, Floats]] = ()
    allowed: Callable[[Floats], Bools] | None = None
    remarks: Callable[[Floats], list[str]] | None = None


def first_slice(spec: Spec, surface: Surface) -> tuple[list[int], Floats]:
    """The ingredients with the largest slice, and the product that it passes through: the marker, or the middle."""
    space = build_model(spec).space
    region = space.region
    largest = max(region.pieces, key=lambda piece: piece.dimension)
    settings = space.settings.pulled_in(np.where(space.categories, -1.0, 0.0)[None])[0]
    middle = space.decode(np.concatenate([largest.centre, settings]))
    held = middle if surface.marker is None else np.asarray(surface.marker, float)
    if region.q <= 3:
        return region.free.tolist(), held
    # At some corners of the region every slice is a mere point or line, until one steps a little way inside.
    count, own = len(spec.ingredients), region.pieces[int(region.piece_of(space.encode(held)[: space.q]))]
    inside = np.append(0.9 * held[:count] + 0.1 * region.to_true(own.centre), held[count:])
    elsewhere = np.append(middle[:count], held[count:])
    for product, piece in ((held, own), (inside, own), (elsewhere, largest)):
        triples = combinations(region.free[piece.moving].tolist(), 3)
        planes = [plane for triple in triples if (plane := Plane.through(region, triple, product))]
        if planes:
            return max(planes, key=lambda plane: plane.area).shown, product
    return region.free[:3].tolist(), held


def slice_figure(spec: Spec, surface: Surface, shown: Sequence[int] = (), held: Floats | None = None) -> Figure:
    """The map over the `shown` ingredients, or a curve if only two are free. Slow: call it on a worker.

    Raises `InputError` if the amounts in `held` (columns,) leave the shown ingredients no room.
    """
    if held is None:
        shown, held = first_slice(spec, surface)
    space = build_model(spec).space
    if space.q == 2:
        return _curve(spec, surface, space.region, held)
    plane = Plane.through(space.region, shown, held)
    if plane is None:
        names = listing(spec.columns[index] for index in shown)
        raise InputError(f"These amounts leave {names} no room within the bounds. Move a slider back.")
    # A scale that spans every setting keeps its meaning while the sliders move. But a slice through many ingredients
    # is so small a part of the region that it would be all one colour.
    sample = space.decode(space.sample(_SCALE_SAMPLE, np.random.default_rng(0))) if space.q == 3 else None
    everywhere = np.empty(0) if sample is None else surface.function(sample)
    return _Map(spec, surface, plane, held, everywhere)


def _held_note(spec: Spec, shown: Sequence[int], held: Floats) -> str:
    lines = recipe_lines(spec, held, (column for column in range(len(held)) if column not in shown), decimals=1)
    return f"At {listing(line.replace(' ', _NO_BREAK) if len(line) < 30 else line for line in lines)}." if lines else ""


def _marker_in_slice(surface: Surface, shown: Sequence[int], held: Floats) -> bool:
    return surface.marker is not None and np.allclose(np.delete(surface.marker, shown), np.delete(held, shown))


def _curve(spec: Spec, surface: Surface, region: Region, held: Floats) -> Figure:
    first, second = shown = region.free.tolist()
    real = np.tile(held, (2 * _NODES, 1))
    ends = region.vertices[np.argsort(region.vertices[:, 0])]
    mixtures = np.linspace(ends[0], ends[-1], len(real))
    real[:, : len(region.lower)] = region.to_true(mixtures)
    x, y = 100 * real[:, first], np.where(region.contains(mixtures), surface.function(real), np.nan)
    tips = [_tip(spec, surface, row, value) for row, value in zip(real, y, strict=True)]
    series = [Series(x, y, tips=tips)]
    if surface.within is not None:
        series.append(Series(x, np.where(surface.within(real), y, np.nan), surface.within_label, width=5, tips=tips))
    if surface.allowed is not None:
        series.append(Series(x, np.where(surface.allowed(real), np.nan, y), "Beyond your limits", width=5, colour=6))
    rules = []
    if surface.marker is not None and _marker_in_slice(surface, shown, held):
        rules.append(ReferenceLine(x=100 * surface.marker[first], label=surface.marker_label))
    note = f"The rest: {spec.columns[second]}. {_held_note(spec, shown, held)}".strip()
    axes = Axis(f"{spec.columns[first]} (%)"), Axis(surface.label)
    return LineFigure(surface.title, *axes, series, rules, note)


def _tip(spec: Spec, surface: Surface, real: Floats, value: float) -> str:
    remarks = surface.remarks(real) if surface.remarks else []
    return "\n".join([f"{surface.label}: {figure_text(value)}", *recipe_lines(spec, real, decimals=1), *remarks])


class _Map(Figure):
    aspect = 1.35

    def __init__(
        self,
        spec: Spec,
        surface: Surface,
        plane: Plane,
        held: Floats,
        everywhere: Floats,
    ) -> None:
        self._spec, self._surface, self._plane, self._held = spec, surface, plane, held
        region, shown = plane.region, plane.varying
        members = [shown[:1], shown[1:2], shown[2:]]
        parts = [Component(" + ".join(spec.columns[index] for index in each), tuple(each)) for each in members]
        self._diagram = triangle(parts, [plane.vertices])
        self.title = surface.title
        self.note = f"{self._diagram.note} {_held_note(spec, shown, held)}".strip()
        outline = self._diagram.outline
        self._top_left = outline[:, 0].min(), outline[:, 1].max()
        self._bottom_right = outline[:, 0].max(), outline[:, 1].min()
        across, down = np.linspace(self._top_left, self._bottom_right, _NODES).T
        real = self._products(np.stack(np.meshgrid(across, down), axis=-1).reshape(-1, 2))
        values = surface.function(real)
        inside = self._plane.holds(real)
        self._nodes, self._values = real[inside], values[inside]
        known = np.concatenate([self._values, surface.function(self._products(outline)), everywhere])
        low, high = float(known.min()), float(known.max())
        if surface.log:
            low = max(low, high / _LOG_RANGE)
        if high - low <= 1e-9 * max(abs(low), abs(high)):
            low, high = (low / 2, 2 * high) if surface.log else (low - 1, high + 1)
        self.colour_bar = Axis(surface.label, (low, high), surface.log)
        if surface.log:
            values, low, high = np.log(np.maximum(values, low / 2)), np.log(low), np.log(high)
        within = None if surface.within is None else surface.within(real)
        allowed = None if surface.allowed is None else surface.allowed(real)
        size = np.subtract(self._bottom_right, self._top_left)
        self._image = _picture((values - low) / (high - low), (outline - self._top_left) / size, within, allowed)
        others = np.delete(region.free, np.searchsorted(region.free, shown))
        self._marks, self._places = self._near_marks(others)
        borders = [] if within is None else [self._top_left + size * line for line in _borders(within)]
        self._borders = [np.where(self._plane.holds(self._products(line))[:, None], line, np.nan) for line in borders]
        self._marker = surface.marker if _marker_in_slice(surface, shown, held) else None
        if self._marker is not None and not plane.holds(self._marker[None], 1e-6)[0]:
            self._marker = None
        self.key = [KeyEntry(surface.marker_label, None, "diamond")] if self._marker is not None else []
        if self._marks:
            self.key.append(KeyEntry(self._marks_label(), None, "dot"))
        if allowed is not None and not allowed[inside].all():
            self.key.append(KeyEntry("Grey: beyond your limits", None, strength=0.35))
        if within is not None and not within[inside].all():
            self.key.append(KeyEntry(surface.within_label, 1))

    def _near_marks(self, others: Ints) -> tuple[list[tuple[str, Floats]], Floats]:
        """The marks that lie on the slice or close to it, and their places (marks, 2), all within its outline."""
        marks = self._surface.marks
        real = np.array([row for _, row in marks]).reshape(-1, len(self._held))
        shown = self._plane.varying
        totals = real[:, shown].sum(axis=1, keepdims=True).clip(min=_LEAST_ROOM)
        on_slice = self._at(real[:, shown[:2]] * self._plane.vertices[0, shown].sum() / totals)
        near = (np.abs(real - self._held)[:, others] <= _NEAR * self._plane.region.scale).all(axis=1)
        near &= self._plane.holds(on_slice, 1e-6)
        return [marks[index] for index in np.flatnonzero(near).tolist()], self._diagram.place(on_slice[near])

    def _marks_label(self) -> str:
        if len(self._marks) < len(self._surface.marks):
            return f"Tasted: the {len(self._marks)} of {len(self._surface.marks)} near this slice"
        return "Tasted, at any setting" if self._spec.process_variables else "Tasted"

    def frame(self, width: float) -> Frame:
        return self._diagram.frame(width)

    def draw(self, ink: Ink) -> None:
        self._diagram.draw(ink)
        ink.image(
            self._image, QRectF(*(QPointF(*each) for each in ink.view.pixels([self._top_left, self._bottom_right])))
        )
        for border in map(ink.view.pixels, self._borders):
            ink.line(border, QColor("white"), 4)
            ink.line(border, ink.style.series(1), 2)
        self._diagram.draw_over(ink)
        if self._marks:
            ink.dots(ink.view.pixels(self._places), 4, ink.style.text, ink.style.background)
        if self._marker is not None:
            ink.diamond(ink.view.pixels(self._diagram.place(self._marker[None]))[0])

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        if near := [
            self._marks[index] for index in np.flatnonzero(np.hypot(*(view.pixels(self._places) - pixel).T) < 7)
        ]:
            return Hit(
                "\n".join(f"{name}: {', '.join(recipe_lines(self._spec, real, decimals=1))}" for name, real in near)
            )
        real = self._products(view.plane(pixel)[None])
        if not self._plane.holds(real)[0]:
            return None
        return Hit(_tip(self._spec, self._surface, real[0], self._surface.function(real)[0]))

    def numbers(self) -> OutputTable:
        rows: list[list[Cell]] = [
            [*self._spec.recipe(node).values(), value]
            for node, value in zip(self._nodes, self._values.tolist(), strict=True)
        ]
        return OutputTable(self.title, [*self._spec.columns, self._surface.label], rows)

    def _products(self, points: Floats) -> Floats:
        return self._at(self._diagram.amounts_at(points)[:, :2])

    def _at(self, first_two: Floats) -> Floats:
        real = np.tile(self._held, (len(first_two), 1))
        real[:, self._spec.factors.mixture] = self._plane.mixtures(first_two)
        return real


def _borders(within: Bools) -> list[Floats]:
    """The lines (points, 2) around an area of the grid of nodes, in the unit square."""
    # Blurring rounds off the steps of the grid.
    blur = np.exp(-(np.subtract.outer(np.arange(_NODES), np.arange(_NODES)) ** 2) / 3)
    blur /= blur.sum(axis=1, keepdims=True)
    share = blur @ within.reshape(_NODES, _NODES) @ blur.T
    return [(np.array(line) - 0.5) / (_NODES - 1) for line in pg.isocurve(share.T, 0.45, connected=True)]


def _picture(fractions: Floats, outline: Floats, within: Bools | None, allowed: Bools | None) -> QImage:
    """Bands of colour from values in [0, 1] on the grid of nodes, cut to `outline` (corners, 2) in the unit square.

    What is not `within` is hatched, and what is not `allowed` is grey.
    It is cut here because some readers of SVG ignore a clipping path.
    """
    positions = np.linspace(0, _NODES - 1, _IMAGE_SIZE)[:, None] - np.arange(_NODES)
    linear = np.maximum(1 - np.abs(positions), 0).astype(np.float32)
    smooth = linear @ np.nan_to_num(fractions).clip(-1, 2).astype(np.float32).reshape(_NODES, _NODES) @ linear.T
    ramp = COLOUR_RAMP[((np.arange(_BANDS) + 0.5) * 256 / _BANDS).astype(int)].astype(np.uint8)
    pixels = ramp[(smooth * _BANDS).clip(0, _BANDS - 1).astype(np.uint8)]
    if within is not None:
        outside = linear @ within.reshape(_NODES, _NODES).astype(np.float32) @ linear.T < 0.45
        stripes = np.add.outer(np.arange(_IMAGE_SIZE), np.arange(_IMAGE_SIZE)) % 14 < 2
        pixels[outside & stripes] = pixels[outside & stripes] // 2 + 127
    if allowed is not None:
        ruled_out = linear @ allowed.reshape(_NODES, _NODES).astype(np.float32) @ linear.T < 0.5
        pixels[ruled_out] = pixels[ruled_out] // 5 + _GREY
    content = pixels.tobytes()
    whole = QImage(content, _IMAGE_SIZE, _IMAGE_SIZE, 3 * _IMAGE_SIZE, QImage.Format.Format_RGB888)
    image = QImage(whole.size(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QBrush(whole))
        painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _IMAGE_SIZE * outline]))
    return image
