"""The pictures of the findings, for the screen and for the report."""

from functools import partial

from mixchoice.analysis.findings import Findings
from mixchoice.analysis.recipe.certainty import as_good
from mixchoice.analysis.report.cost import Frontier
from mixchoice.analysis.report.tables import recipe_headings
from mixchoice.study.money import cost_text
from mixchoice.text import percent
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, ReferenceLine, Series
from mixchoice_app.plots.slices import Surface
from mixchoice_app.wording.recipes import recipe_lines

_MOST_MARKS = 60
CURVES_NOTE = (
    "Each curve changes one thing in the best recipe, and the band is its 95 % interval. As an ingredient changes, "
    "the others keep their ratios as far as the bounds allow."
)


def preference_surface(findings: Findings) -> Surface:
    """Liking over the region, with the best recipe and the area that cannot be told apart from it."""
    return Surface(
        "Preference map",
        findings.scale,
        findings.posterior.liking,
        marker=findings.best,
        marker_label="First guess" if findings.too_few else "Best recipe",
        within=partial(as_good, findings.posterior, findings.best),
        within_label="Outside this line (hatched): worse than the best",
        marks=[(each.label, each.real) for each in findings.products if each.real is not None][:_MOST_MARKS],
    )


def group_surface(findings: Findings, index: int) -> Surface:
    """One group's liking, with its own best recipe."""
    group = findings.groups[index]
    return Surface(
        f"{group.name}: {percent(group.share, 0)} of the tasters",
        findings.scale,
        lambda real: findings.fit.features(real) @ group.coefficients,
        group.best,
        f"Best for {group.name}",
    )


def cost_figure(findings: Findings, frontier: Frontier) -> LineFigure:
    """The liking of the best recipe for each budget."""
    tips = [
        "\n".join([f"Cost {cost_text(findings.spec, cost)}", *recipe_lines(findings.spec, real)])
        for cost, real in zip(frontier.costs, frontier.products, strict=True)
    ]
    series = Series(
        frontier.costs,
        frontier.liking.value,
        low=frontier.liking.low,
        high=frontier.liking.high,
        markers=True,
        tips=tips,
    )
    rule = ReferenceLine(x=float(frontier.costs[frontier.cheapest]), label="Nearly as good")
    costs = Axis(f"Cost ({findings.spec.currency})" if findings.spec.currency else "Cost")
    return LineFigure("The best recipe for each budget", costs, Axis(findings.scale), [series], [rule])


def curve_figures(findings: Findings) -> list[LineFigure]:
    """A figure for each ingredient and process variable. They share one scale, so that a flat curve looks flat."""
    spec = findings.spec
    low = min(float(curve.liking.low.min()) for curve in findings.curves)
    high = max(float(curve.liking.high.max()) for curve in findings.curves)
    room = 0.12 * (high - low)
    scale = Axis("Rating" if findings.fit.of_ratings else "Liking", (low - room / 3, high + room))
    headings = recipe_headings(spec)
    figures = []
    for curve in findings.curves:
        factor = 100 if curve.column < len(spec.ingredients) else 1
        values, liking = factor * curve.products[:, curve.column], curve.liking
        names = spec.process_variables[curve.column - len(spec.ingredients)].categories if factor == 1 else None
        figures.append(
            LineFigure(
                spec.columns[curve.column],
                Axis(headings[curve.column], (-0.5, len(names) - 0.5), names=names)
                if names
                else Axis(headings[curve.column]),
                scale,
                [Series(values, liking.value, low=liking.low, high=liking.high, joined=not names)],
                [ReferenceLine(x=factor * float(findings.best[curve.column]), label="Best")],
            )
        )
    return figures
