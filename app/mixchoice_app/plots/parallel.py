"""Parallel coordinates: a line for each product, across an axis for each ingredient and process variable."""

from functools import partial

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.study.factors import ProcessVariable
from mixchoice.tables.writing import OutputTable
from mixchoice_app.plots.design_data import DesignData, Selection
from mixchoice_app.plots.figure import UNUSED, Figure, Frame, Hit, lowest_place, setting_places
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, distances_to_segments, faded, text_width
from mixchoice_app.plots.products import Colouring
from mixchoice_app.plots.ticks import figure_text

_MOST_LINES = 200
_MOST_THICK_LINES = 60
_SLANTED_ROOM = 124


class ParallelFigure(Figure):
    """Each axis spans what its ingredient or variable can reach. A click reports a `Selection`."""

    title = "Products, in parallel coordinates"
    aspect = 1.8

    def __init__(self, data: DesignData, colour_column: int | None = None) -> None:
        self._data = data
        self._colouring = Colouring(data, colour_column)
        self.colour_bar, self.key = self._colouring.axis, self._colouring.key
        free, variables = data.region.free, data.spec.process_variables
        self._names = [f"{data.spec.columns[index]} (%)" for index in free] + [each.heading for each in variables]
        self._ranges = np.array(
            [*100 * data.region.reach[:, free].T, *((lowest_place(each), each.high) for each in variables)]
        )
        self._categories = [*(None for _ in free), *map(_marks, variables)]
        values = np.hstack([100 * data.products[:, free], setting_places(data.spec, data.products)])
        heights = (values - self._ranges[:, 0]) / np.ptp(self._ranges, axis=1)
        self._lines = np.stack(np.broadcast_arrays(np.arange(len(self._names)), heights), axis=-1)
        # Products are sorted by recipe, so ties are broken at random to keep the lines shown typical of them all.
        shuffled = np.random.default_rng(0).permutation(len(heights))
        self._drawn = shuffled[np.argsort(-data.servings[shuffled], kind="stable")][:_MOST_LINES]
        # Many thick lines would be slow to draw, and would hide each other.
        extra = 2 * (data.servings - data.servings.min()) / max(np.ptp(data.servings), 3)
        self._widths = 1 + extra if len(heights) <= _MOST_THICK_LINES else np.ones(len(heights))
        self.hint = "A line is a product" + (", thicker if served more." if np.ptp(self._widths) else ".")
        if len(heights) > _MOST_LINES:
            self.note = f"{_MOST_LINES} of the {len(heights):,} are shown."

    def frame(self, width: float) -> Frame:
        widths = [min(text_width(name, SMALL_SIZE), _SLANTED_ROOM) for name in self._names]
        if not self._slant(width):
            side = width / len(widths) / 2
            return Frame((0, len(widths) - 1), (0, 1), margins=(side, 20, side, 40))
        slant = np.radians(self._slant(width))
        top = 20 if self._slant(width) < 90 else 30
        margins = (max(widths[0] * np.cos(slant), 12), top, 12, top + 10 + max(widths) * np.sin(slant))
        return Frame((0, len(widths) - 1), (0, 1), margins=margins)

    def _slant(self, width: float) -> int:
        """The least angle, in degrees, at which the names do not run into each other."""
        spacing = width / len(self._names)
        if spacing > min(max(text_width(name, SMALL_SIZE) for name in self._names) + 6, 130):
            return 0
        return 40 if spacing > 40 else 90

    def draw(self, ink: Ink) -> None:
        opacity = float(np.clip(4 / np.sqrt(len(self._drawn)), 0.3, 0.85))
        for product in self._drawn[::-1]:
            colour = faded(self._colouring.colour(ink, self._colouring.shades[product]), opacity)
            ink.segments(self._segments(ink.view, product), colour, self._widths[product])
        slant = self._slant(ink.view.bounds.width())
        label = partial(ink.text, size=SMALL_SIZE)
        for place, (name, (low, high)) in enumerate(zip(self._names, self._ranges, strict=True)):
            foot, head = ink.view.pixels([[place, 0], [place, 1]])
            ink.line(np.array([foot, head]), ink.style.muted, 1.2)
            if categories := self._categories[place]:
                for category, height in zip(categories, np.linspace(0, 1, len(categories)), strict=True):
                    label(ink.view.pixels([place, height]) - (0, 3), category, (0.5, 1), room=ink.view.scale[0] - 4)
            elif slant == 90:
                label(head - (0, 3), figure_text(high), (0, 0.5), angle=-90)
                label(foot - (0, -3), figure_text(low), (1, 0.5), angle=-90)
            else:
                label(head - (0, 3), figure_text(high, 4), (0.5, 1))
                label(foot - (0, -3), figure_text(low, 4), (0.5, 0))
            if slant:
                label(foot - (0, -32 if slant == 90 else -22), name, (1, 0.5), angle=-slant, room=_SLANTED_ROOM)
            else:
                label(foot - (0, -20), name, (0.5, 0), room=ink.view.scale[0] - 4)

    def draw_highlight(self, ink: Ink, value: object) -> None:
        if isinstance(value, Selection):
            products = self._data.plotted(value)
            few = len(products) <= 12
            for product in products if few else np.intersect1d(products, self._drawn).tolist():
                if few:
                    ink.segments(self._segments(ink.view, product), ink.style.background, 5)
                ink.segments(self._segments(ink.view, product), ink.style.selection, 2.5 if few else 1)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        distances = distances_to_segments(pixel, self._segments(view, self._drawn)).min(axis=1)
        if distances.min() > 5:
            return None
        products = np.sort(self._drawn[distances < distances.min() + 0.01])
        return Hit(self._data.describe_products(products), self._data.select_products(products))

    def numbers(self) -> OutputTable:
        return self._data.product_table()

    def _segments(self, view: View, products: int | Ints) -> Floats:
        pixels = view.pixels(self._lines[products])
        return np.stack([pixels[..., :-1, :], pixels[..., 1:, :]], axis=-2)


def _marks(variable: ProcessVariable) -> tuple[str, ...] | None:
    """Words at even steps up the variable's axis, unless the numbers at its two ends say enough."""
    if not variable.only_with:
        return variable.categories
    return UNUSED, *(variable.categories or map(figure_text, np.linspace(variable.low, variable.high, 4)))
