"""The figures of a design that go into a report."""

from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.wording.design_summary import expected_choices, has_favourites
from mixchoice_app.plots.chances import ChancesFigure
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.parallel import ParallelFigure
from mixchoice_app.plots.precision import fds_figure, variance_surface
from mixchoice_app.plots.products import ProductsFigure
from mixchoice_app.plots.region import mixture_diagram
from mixchoice_app.plots.settings import settings_figure
from mixchoice_app.plots.slices import slice_figure


def design_figures(spec: Spec, design: Design, evaluation: Evaluation) -> list[Figure]:
    """Recipes, settings, FDS, the variance map and any expected favourites. Each has its own `title`. Slow."""
    data = DesignData(spec, design)
    variables = len(spec.process_variables)
    colour = spec.factors.column_of(0) if variables else None
    figures: list[Figure] = []
    if data.region.q > 4:
        figures.append(ParallelFigure(data, colour))
    else:
        figures.append(ProductsFigure(data, mixture_diagram(data.spec.ingredients, data.region), colour))
    if variables:
        figures.append(settings_figure(data, range(variables) if variables <= 3 else ()))
    centred = design.spec.search.criterion != "I"
    figures.append(fds_figure([(design.name, evaluation)], centred))
    figures.append(slice_figure(spec, variance_surface(evaluation, centred)))
    if has_favourites(spec):
        figures.append(ChancesFigure(data, expected_choices(spec, design, data.sets)))
    return figures
