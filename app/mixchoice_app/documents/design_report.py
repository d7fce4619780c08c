"""The design report, for the study's file."""

import numpy as np

from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import planner_for, score_design
from mixchoice.design.round_prior import informed
from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design
from mixchoice.study.spec import Average, Criterion, Spec
from mixchoice.tasting.quantities import shares
from mixchoice.tasting.schedule import schedule_is_current
from mixchoice.tasting.seating import seating
from mixchoice.text import counted, listing, percent
from mixchoice.version import __version__
from mixchoice.wording.tables import ABSENT, recipe_cells, recipe_headings
from mixchoice_app.documents.flow import SMALL, Flow
from mixchoice_app.documents.methods import REFERENCE, methods
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import Booklet
from mixchoice_app.documents.prior_section import prior_section
from mixchoice_app.plots.ticks import figure_text
from mixchoice_app.wording.description import summary

NAME = "Design report"

_FEW_COLUMNS = 8
_NEGLIGIBLE = 0.001
_SPECIFICATION = {
    "ingredients": "Ingredients",
    "bounds": "Bounds",
    "process": "Process variables",
    "beat": "What to beat",
    "model": "Model",
    "panel": "Panel and goal",
    "lab": "Steps and caps",
    "required": "Must-haves",
    "goal": "Search",
}
_ORIGINS = {
    "search": "Found by search",
    "stopped": "The best of a search that was stopped early",
    "imported": "Imported",
}


def design_report(order: PrintOrder, progress: Progress) -> Booklet:
    """The specification that the design was made for, how good it is, and how to make it again."""
    design, flow = order.design, order.flow(NAME)
    spec = informed(order.study.planned_spec(design))
    if changes := order.study.changes_since(design):
        flow.paragraph(f"This is the study as the design was made for it, before an edit of {listing(changes)}.")
    flow.when = f"Round {design.round}" if order.when(0) else ""
    _record(flow, order)
    flow.heading("Specification")
    is_head_to_head = spec.confirm is not None
    skipped = {"goal"} if design.origin == "imported" else set()
    if is_head_to_head:
        skipped = {"model", "panel", "required", "goal"}
    parts = [key for key in _SPECIFICATION if key not in skipped]
    flow.facts([(_SPECIFICATION[key], "\n".join(summary(spec, key))) for key in parts])
    # A head-to-head estimates no model, so the criteria say nothing of it.
    evaluation = None if is_head_to_head else _criteria(flow, spec, design, progress)
    flow.heading("Methods")
    flow.paragraph(methods(design, order.schedule))
    if not is_head_to_head:
        flow.paragraph(REFERENCE, SMALL)
    if planner_for(spec).fits_whole_model:
        prior_section(flow, spec)
    if evaluation is not None:
        _plots(flow, spec, design, evaluation)
    _products(flow, order)
    return flow.finish(f"schedule {order.schedule.mark}")


def _record(flow: Flow, order: PrintOrder) -> None:
    design, schedule = order.design, order.schedule
    spares = len(schedule.respondents) - schedule.panel_size
    served = f"{schedule.mark}: {counted(schedule.panel_size, 'taster')}"
    if spares:
        served += f" and {counted(spares, 'spare')}"
    if schedule.serving.booths:
        served += f", in {counted(len(PrintOrder.of(order.study).sittings()), 'sitting')}"
    notes = seating(order.study).notes if schedule_is_current(order.study) else ()
    searched = design.origin != "imported" and design.spec.confirm is None
    search = f"{design.spec.search.seed} for the search, " if searched else ""
    origin = "" if design.spec.confirm else _ORIGINS[design.origin]
    flow.facts(
        [
            ("Design", f"{design.name}\n{origin}".strip()),
            (
                "Size",
                f"{counted(len(design.products), 'product')} in {counted(len(design.sets), 'set')}, "
                f"{len(design.distinct_sets()[1]):,} of them different",
            ),
            ("Schedule", "\n".join((served, *notes))),
            ("Seed", f"{search}{schedule.serving.seed} for the schedule"),
            ("Version", f"Designed with MixChoice {design.version}, and printed with {__version__}"),
        ]
    )


def _criteria(flow: Flow, spec: Spec, design: Design, progress: Progress) -> Evaluation | None:
    flow.heading("Criteria")
    try:
        evaluation = score_design(spec, design, progress=progress)
    except InputError as error:
        flow.paragraph(f"This design cannot be scored. {error}")
        return None

    def shown(criterion: Criterion, average: Average) -> str:
        figure = evaluation.on_screen(criterion, average)
        matters = figure.error > _NEGLIGIBLE * figure.value
        return figure_text(figure.value, 4) + (f" ± {figure_text(figure.error, 1)}" if matters else "")

    medians = {"I-centred": evaluation.fds_centred, "I": evaluation.fds}
    flow.table(
        ["Lower is better", "Mean", "Geometric mean", "FDS median"],
        [
            [
                CRITERION_NAMES[criterion].measure,
                shown(criterion, "mean"),
                shown(criterion, "geometric"),
                figure_text(float(np.median(medians[criterion])), 4) if criterion in medians else "",
            ]
            for criterion in evaluation.criteria
        ],
        ["left", "right"],
    )
    notes = [
        f"From {counted(evaluation.draws, 'draw')} of the "
        f"{'posterior' if evaluation.of_posterior else 'prior that no search has seen'}. Monte Carlo errors are "
        "shown "
        f"where they exceed {percent(_NEGLIGIBLE)}."
        if evaluation.draws > 1
        else "At the prior's mean, which is taken as certain.",
        "The I figures are average prediction variances.",
    ]
    if not np.isclose(evaluation.volume, 1):
        notes.append(f"For the scale of Becerra and Goos, multiply their means by {figure_text(evaluation.volume, 6)}.")
    if heavy := [criterion for criterion in evaluation.criteria if evaluation.heavy_tailed(criterion)]:
        notes.append(f"A few draws dominate the mean of {listing(heavy)}: the geometric mean is the steadier guide.")
    flow.paragraph(" ".join(notes), SMALL)
    return evaluation


def _plots(flow: Flow, spec: Spec, design: Design, evaluation: Evaluation) -> None:
    # Imported here because it brings pyqtgraph, which no other part of the kit needs.
    from mixchoice_app.plots.gallery import report_figures

    for figure in report_figures(spec, design, evaluation):
        flow.figure(figure, 170 if figure.is_wide else 105)


def _products(flow: Flow, order: PrintOrder) -> None:
    design = order.design
    spec = design.spec
    percentages, decimals = shares(design)
    servings = order.schedule.servings(design.samples)
    header = ["Product", *recipe_headings(spec), "Cups"]
    rows = [
        [
            design.titles[index],
            *(
                ABSENT if each.is_absent(share) else f"{share:.{decimals}f}"
                for each, share in zip(spec.ingredients, percentages[index], strict=True)
            ),
            *recipe_cells(spec, np.array(product))[spec.factors.settings],
            str(servings[index]),
        ]
        for index, product in enumerate(design.products)
    ]
    rows += [
        [each.name, *recipe_cells(spec, None), str(servings[index])]
        for index, each in enumerate(spec.benchmarks, len(rows))
        if servings[index]
    ]
    flow.heading("Products")
    if len(header) > max(len(rows), _FEW_COLUMNS):
        first, *others = zip(header, *rows, strict=True)
        flow.table(first, others, ["left", "right"], grid=True)
    else:
        flow.table(header, rows, ["left", "right"], bold_columns=[0])
