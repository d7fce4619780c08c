"""Which figures a design and a study have, each under the name of its file."""

from mixchoice.advice.designs_by_kappa import scored_kept_designs
from mixchoice.api import jobs
from mixchoice.design.evaluation.comparison import i_criterion, is_centred, rival
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import score_design
from mixchoice.errors import InputError
from mixchoice.inference.record.record import has_data
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.wording.design_summary import expected_choices, has_favourites
from mixchoice_app.plots.chances import ChancesFigure
from mixchoice_app.plots.comparisons import designs_montage, dot_plots_montage, kappa_montages, recipes_figure
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.figure import Figure
from mixchoice_app.plots.findings import preference_surface
from mixchoice_app.plots.precision import fds_figure, kappa_figure, variance_surface
from mixchoice_app.plots.region import Kind, mixture_diagram
from mixchoice_app.plots.settings import settings_figure
from mixchoice_app.plots.slices import slice_figure
from mixchoice_app.plots.traces import saved_figure


def report_figures(spec: Spec, design: Design, evaluation: Evaluation) -> list[Figure]:
    """One view each of the recipes and the settings, and the figures of precision. Each has a `title`. Slow."""
    data = DesignData(spec, design)
    figures = [_recipes(data)]
    if variables := len(spec.process_variables):
        figures.append(settings_figure(data, range(variables) if variables <= 3 else ()))
    return [*figures, *_precision(spec, data, evaluation, design.spec.search.criterion != "I").values()]


def study_figures(study: Study, notes: list[str], progress: Progress) -> dict[str, Figure]:
    """All that apply to the current design, its rivals and the answers. `notes` says why any is left out. Slow."""
    design = study.need_design()
    spec = study.spec_for(design)
    data = DesignData(spec, design)
    figures = _layouts(data)
    if design.trace:
        figures["search"] = saved_figure(design)
    try:
        if design.spec.confirm is None:
            _, evaluation, warnings = jobs.score(study, None, None, progress.part(0, 0.3))
            notes += warnings
            figures |= _precision(spec, data, evaluation, is_centred(study, design))
            figures |= _d_beside_i(study, data, evaluation, progress.part(0.3, 0.5))
        figures |= _by_kappa(study, progress.part(0.5, 1))
    except InputError as error:
        notes.append(f"Figures of precision are left out. {error}")
    if has_data(study):
        try:
            findings, _ = jobs.analyse(study, None, None, None)
            figures["preference-map"] = slice_figure(findings.spec, preference_surface(findings))
        except InputError as error:
            notes.append(f"The preference map is left out. {error}")
    return figures


def _recipes(data: DesignData, kind: Kind | None = None) -> Figure:
    colour = data.spec.factors.column_of(0) if len(data.spec.process_variables) == 1 else None
    return recipes_figure(data, mixture_diagram(data.spec.ingredients, data.region, kind), colour)


def _layouts(data: DesignData) -> dict[str, Figure]:
    q, variables = data.region.q, len(data.spec.process_variables)
    figures = {"line" if q == 2 else "ternary": _recipes(data, "zoomed")}
    if q == 4:
        figures["tetrahedron"] = _recipes(data, "solid")
    if q >= 4:
        figures["matrix"] = _recipes(data, "matrix")
    if variables:
        figures["dots"] = settings_figure(data)
    if variables > 1:
        figures["square" if variables == 2 else "cube"] = settings_figure(data, range(min(variables, 3)))
    return figures


def _precision(spec: Spec, data: DesignData, evaluation: Evaluation, centred: bool) -> dict[str, Figure]:
    figures = {
        "fds": fds_figure([(data.design.name, evaluation)], centred),
        "variance-map": slice_figure(spec, variance_surface(evaluation, centred)),
    }
    if has_favourites(spec):
        figures["expected-choices"] = ChancesFigure(data, expected_choices(spec, data.design, data.sets))
    return figures


def _d_beside_i(study: Study, data: DesignData, evaluation: Evaluation, progress: Progress) -> dict[str, Figure]:
    if study.changes_since(data.design) or (other := rival(study, data.design)) is None:
        return {}
    pair = [(data, evaluation), (DesignData(study.spec, other), score_design(study.spec, other, progress=progress))]
    pair.sort(key=lambda each: each[0].design.spec.search.criterion != "D")
    designs = [(each.design.name, each) for each, _ in pair]
    figures: dict[str, Figure] = {
        "compare-designs": designs_montage("D- and I-optimal designs", designs),
        "compare-fds": fds_figure([(each.design.name, own) for each, own in pair], is_centred(study, data.design)),
    }
    if study.process_variables:
        figures["compare-dots"] = dot_plots_montage("Settings of the D- and I-optimal designs", designs)
    return figures


def _by_kappa(study: Study, progress: Progress) -> dict[str, Figure]:
    if not (designs := scored_kept_designs(study, progress)):
        return {}
    figures: dict[str, Figure] = {f"kappa-{kind.lower()}": each for kind, each in kappa_montages(designs).items()}
    return figures | {"kappa-fds": kappa_figure(designs, i_criterion(study) != "I")}
