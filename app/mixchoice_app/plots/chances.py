"""How the prior expects each set's votes to split."""

import numpy as np
from PySide6.QtCore import QRectF

from mixchoice.arrays import Floats
from mixchoice.recipe.prior_summary import FOREGONE
from mixchoice.tables.writing import Cell, OutputTable
from mixchoice_app.plots.design_data import DesignData, Selection
from mixchoice_app.plots.figure import Axis, Figure, Frame, Hit, KeyEntry
from mixchoice_app.plots.ink import Ink, View, faded
from mixchoice_app.plots.ticks import round_ticks

_MOST_BARS = 400
_RANKS = ("Favourite", "Second", "Third", "Fourth", "Fifth", "Sixth")


class ChancesFigure(Figure):
    """A stacked bar for each distinct set, from `chances` (sets, alternatives). A click reports a `Selection`."""

    title = "Expected choices in each set"
    aspect = 1.8

    def __init__(self, data: DesignData, chances: Floats) -> None:
        self._data, self._chances = data, chances
        self._order = np.argsort(chances.max(axis=1).round(6), kind="stable")
        self._tops = 100 * np.cumsum(-np.sort(-chances[self._order], axis=1), axis=1)
        self._strengths = [1, *np.linspace(0.22, 0.7, chances.shape[1])[-2::-1].tolist()]
        self.key = [KeyEntry(rank, 0, "dot", each) for rank, each in zip(_RANKS, self._strengths, strict=False)]
        self.key.append(KeyEntry("Too easy above this", None, "dashed"))

    def frame(self, width: float) -> Frame:
        count = len(self._order)
        ticks = [tick for tick in round_ticks(1, count, width / 80) if tick == round(tick)]
        x = Axis("Different sets, from the closest call to the most one-sided", ticks=ticks)
        return Frame((0.5, count + 0.5), (0, 100), x, Axis("Share of tasters (%)"), (0, 12, 16, 0))

    def draw(self, ink: Ink) -> None:
        count, alternatives = self._tops.shape
        # Bars thinner than a pixel differ too little from their neighbours to be worth drawing.
        starts = np.arange(0, count, count // _MOST_BARS + 1)
        steps = np.repeat(np.append(starts, count) + 0.5, 2)
        for rank in reversed(range(alternatives)):
            heights = np.concatenate([[0], np.repeat(self._tops[starts, rank], 2), [0]])
            colour = ink.style.tint(ink.style.series(0), self._strengths[rank])
            ink.polygon(ink.view.pixels(np.column_stack([steps, heights])), colour)
        if ink.view.scale[0] > 8:
            gaps = [[(x, 0), (x, 100)] for x in np.arange(1, count) + 0.5]
            ink.segments(ink.view.pixels(np.reshape(gaps, (-1, 2, 2))), ink.style.background)
        ink.line(ink.view.pixels([(0.5, 100 * FOREGONE), (count + 0.5, 100 * FOREGONE)]), ink.style.text, 1.5, True)

    def draw_highlight(self, ink: Ink, value: object) -> None:
        if isinstance(value, Selection):
            area, width = ink.view.area, float(ink.view.scale[0])
            chosen = np.isin(self._order, value.sets)
            for start, end in np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2).tolist():
                left, span = area.left() + start * width, (end - start) * width
                if len(value.sets) <= _MOST_BARS:
                    ink.box(QRectF(left, area.top(), max(span, 1), area.height()), faded(ink.style.selection, 0.6))
                ink.box(QRectF(left, area.top() - 8, max(span, 2), 6), ink.style.selection)

    def numbers(self) -> OutputTable:
        labels = self._data.design.labels
        rows: list[list[Cell]] = [
            [bar, self._data.set_labels[index], labels[sample], float(chance)]
            for bar, index in enumerate(self._order, 1)
            for sample, chance in zip(self._data.sets[index], self._chances[index], strict=True)
        ]
        return OutputTable(self.title, ["bar", "sets", "product", "share"], rows)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        x, y = view.plane(pixel)
        if not (0 <= y <= 100 and 1 <= round(x) <= len(self._order)):
            return None
        index = int(self._order[round(x) - 1])
        return Hit(self._data.describe_set(index, self._chances[index]), self._data.select_sets([index]))
