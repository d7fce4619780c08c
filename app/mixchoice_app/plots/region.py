"""The region of a study, and the choice of diagram to see it in."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from mixchoice.model.region import Region
from mixchoice.study.factors import Ingredient
from mixchoice.text import listing, percent
from mixchoice_app.plots.diagram import Diagram
from mixchoice_app.plots.matrix import ScatterMatrix
from mixchoice_app.plots.mixtures import Component, MixtureLine, Scale, Tetrahedron, is_thin, triangle
from mixchoice_app.plots.plot import OptionList, Plot

Kind = Scale | Literal["solid", "matrix"]


def widest_first(region: Region) -> list[int]:
    """The free ingredients, by how far they can vary."""
    ranges = np.ptp(region.reach, axis=0).round(9)
    return sorted(region.free.tolist(), key=lambda index: -ranges[index])


def _suits_a_tetrahedron(region: Region) -> bool:
    return region.q == 4 and not is_thin(region.true_vertices[:, region.free])


def mixture_diagram(
    ingredients: Sequence[Ingredient], region: Region, kind: Kind | None = None, pair: Sequence[int] = ()
) -> Diagram:
    """The diagram that suits the number of free ingredients, unless `kind` asks for a triangle.

    With more than three, a triangle shows the two ingredients in `pair` against the sum of the others.
    """
    parts = [Component(ingredients[index].name, (index,)) for index in region.free.tolist()]
    diagram: Diagram
    if region.q == 2:
        diagram = MixtureLine(parts, region.piece_vertices)
    elif kind == "solid" or (kind is None and _suits_a_tetrahedron(region)):
        diagram = Tetrahedron(parts, region.piece_vertices, region.edges)
    elif kind == "matrix" or (kind is None and region.q > 4):
        diagram = ScatterMatrix(parts, region.piece_vertices)
    else:
        if region.q > 3:
            pair = pair or widest_first(region)[:2]
            others = Component("All the others", tuple(index for index in region.free.tolist() if index not in pair))
            parts = [*(Component(ingredients[index].name, (index,)) for index in pair), others]
        diagram = triangle(parts, region.piece_vertices, kind or "zoomed", region.lower)
    if fixed := [f"{each.name} {percent(each.lower, 4)}" for each in ingredients if each.fixed]:
        diagram.note = f"{diagram.note} Fixed: {listing(fixed)}.".strip()
    return diagram


class MixtureOptions(QObject):
    """The lists, above `plot`, with which the user picks a diagram of the region, or `parallel` coordinates."""

    changed = Signal()

    def __init__(self, plot: Plot, *, parallel: bool = False) -> None:
        super().__init__(plot)
        self._parallel = parallel
        self.kind = OptionList("Kind of diagram", 9)
        self.first, self.second = OptionList("First ingredient shown"), OptionList("Second ingredient shown")
        plot.add_options(self.kind)
        plot.add_axes(self.first, self.second)
        for option in (self.kind, self.first, self.second):
            option.activated.connect(self._on_choice)

    def diagram(self, ingredients: Sequence[Ingredient], region: Region) -> Diagram | None:
        """Offer the options that suit the region, and make the diagram that is chosen. None is for parallel."""
        kinds = [("Triangle", "zoomed"), ("Whole triangle", "whole"), ("Pseudocomponents", "pseudo")]
        if region.q == 2:
            kinds = [("Line", "zoomed")]
        elif region.q == 4:
            kinds.insert(0 if _suits_a_tetrahedron(region) else 1, ("Tetrahedron", "solid"))
        if region.q > 3:
            kinds.insert(0 if region.q > 4 else len(kinds), ("Scatterplot matrix", "matrix"))
        if self._parallel:
            kinds.append(("Parallel coordinates", "parallel"))
        self.kind.offer(kinds)
        kind, free = self.kind.currentData(), region.free.tolist()
        projected = region.q > 3 and kind not in ("solid", "matrix", "parallel")
        for option, default in zip((self.first, self.second), widest_first(region), strict=False):
            option.offer([(ingredients[index].name, index) for index in free if projected], free.index(default))
        pair = (self.first.currentData(), self.second.currentData()) if projected else ()
        return None if kind == "parallel" else mixture_diagram(ingredients, region, kind, pair)

    def hide(self) -> None:
        """Take the lists away until the next diagram is asked for."""
        for option in (self.kind, self.first, self.second):
            option.hide()

    def _on_choice(self) -> None:
        keep_apart([self.first, self.second], self.sender())
        self.changed.emit()


def keep_apart(options: Sequence[OptionList], chosen: QObject) -> None:
    """Where another of these like lists shows the same as the one just `chosen`, move it to an unused entry."""
    for option in options:
        taken = [other.currentIndex() for other in options if other is not option]
        if option is not chosen and option.count() and option.currentIndex() in taken:
            option.setCurrentIndex(next(index for index in range(option.count()) if index not in taken))


class RegionPlot(Plot):
    """The recipes that the bounds allow."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._shown: tuple[Sequence[Ingredient], Region] | None = None
        self.options = MixtureOptions(self)
        self.options.changed.connect(self._redraw)

    def show_region(self, ingredients: Sequence[Ingredient], region: Region) -> None:
        self._shown = ingredients, region
        self._redraw()

    def _redraw(self) -> None:
        if self._shown is not None:
            diagram = self.options.diagram(*self._shown)
            assert diagram is not None
            diagram.title = "Allowed recipes"
            self.show_figure(diagram)
