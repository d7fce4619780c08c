"""The figure of one design's recipes, and those of several designs side by side as the paper shows them."""

from collections.abc import Sequence
from copy import copy

from mixchoice.advice.designs_by_kappa import KappaDesign
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.diagram import Diagram
from mixchoice_app.plots.dot_plots import DotPlots
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.matrix import MatrixFigure, ScatterMatrix
from mixchoice_app.plots.montage import Montage
from mixchoice_app.plots.products import ProductsFigure, fullest_spot
from mixchoice_app.plots.region import mixture_diagram
from mixchoice_app.plots.settings import settings_diagram

Captioned = Sequence[tuple[str, DesignData]]


def recipes_figure(data: DesignData, diagram: Diagram, colour: int | None, most_cups: int | None = None) -> Figure:
    """The products on a diagram of mixtures, coloured by the process variable in the column `colour`."""
    if isinstance(diagram, ScatterMatrix):
        return MatrixFigure(data, diagram, colour)
    return ProductsFigure(data, diagram, colour, most_cups)


def designs_montage(title: str, designs: Captioned, diagram: Diagram | None = None) -> Montage:
    """Designs of one region, on `diagram` or else on the one that suits it.

    One process variable is shown by colour. With more, each design has its square or cube beside it.
    """
    first = designs[0][1]
    variables = len(first.spec.process_variables)
    diagram = diagram or mixture_diagram(first.spec.ingredients, first.region)
    colour = first.spec.factors.column_of(0) if variables == 1 else None
    settings = settings_diagram(first.spec, range(min(variables, 3))) if variables > 1 else None
    sized = [each for each in (diagram, settings) if each is not None and not isinstance(each, ScatterMatrix)]
    most_cups = max((fullest_spot(data, each) for _, data in designs for each in sized), default=None)
    parts: list[tuple[str, Figure]] = []
    for caption, data in designs:
        # Each part turns its own solid.
        parts.append((caption, recipes_figure(data, copy(diagram), colour, most_cups)))
        if settings is not None:
            parts.append((caption, ProductsFigure(data, copy(settings), None, most_cups)))
    return Montage(title, parts, group=1 if settings is None else 2)


def kappa_montages(designs: Sequence[KappaDesign]) -> dict[str, Montage]:
    """The designs for each κ, under "D-optimal" and "I-optimal". Slow."""
    kinds: dict[str, list[tuple[str, DesignData]]] = {}
    for each in designs:
        kinds.setdefault(each.kind, []).append((each.caption, DesignData(each.design.spec, each.design)))
    return {kind: designs_montage(f"{kind} designs, by κ", captioned) for kind, captioned in kinds.items()}


def dot_plots_montage(title: str, designs: Captioned) -> Montage:
    tallest = max(DotPlots(data).tallest for _, data in designs)
    return Montage(title, [(caption, DotPlots(data, tallest)) for caption, data in designs])
