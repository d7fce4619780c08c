"""The pictures of the findings, for the screen and for the report."""

from functools import partial

from mixchoice.analysis.certainty import as_good
from mixchoice.analysis.findings import Findings
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, ReferenceLine, Series
from mixchoice_app.plots.slices import Surface

CURVES_NOTE = (
    "Each curve changes one thing in the best recipe, and the band is its 95 % interval. As an ingredient changes, "
    "the others keep their ratios as far as the bounds allow."
)


def preference_surface(findings: Findings) -> Surface:
    """Liking over the region, with the best recipe and the area that cannot be told apart from it."""
    return Surface(
        "Preference map",
        findings.scale,
        findings.fit.liking,
        marker=findings.best,
        marker_label="Best recipe",
        within=partial(as_good, findings.fit, findings.best),
        within_label="Cannot be told apart from the best",
    )


def curve_figures(findings: Findings) -> list[LineFigure]:
    """A figure for each ingredient and process variable. They share one scale, so that a flat curve looks flat."""
    spec = findings.spec
    low = min(float(curve.liking.low.min()) for curve in findings.curves)
    high = max(float(curve.liking.high.max()) for curve in findings.curves)
    room = 0.12 * (high - low)
    scale = Axis("Rating" if findings.fit.of_ratings else "Liking", (low - room / 3, high + room))
    headings = [f"{each.name} (%)" for each in spec.ingredients] + [each.heading for each in spec.process_variables]
    figures = []
    for curve in findings.curves:
        factor = 100 if curve.column < len(spec.ingredients) else 1
        values, liking = factor * curve.products[:, curve.column], curve.liking
        figures.append(
            LineFigure(
                spec.columns[curve.column],
                Axis(headings[curve.column]),
                scale,
                [Series(values, liking.value, low=liking.low, high=liking.high)],
                [ReferenceLine(x=factor * float(findings.best[curve.column]), label="Best")],
            )
        )
    return figures
