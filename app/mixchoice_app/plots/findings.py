"""The pictures of the findings, for the screen and for the report."""

from dataclasses import replace
from functools import partial

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.properties import Property
from mixchoice.recipe.certainty import as_good
from mixchoice.recipe.cost import Frontier
from mixchoice.recipe.findings import Findings
from mixchoice.study.money import cost_text
from mixchoice.text import percent
from mixchoice.wording.people import audiences
from mixchoice.wording.profile import Profile
from mixchoice.wording.tables import recipe_headings
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, ReferenceLine, Series
from mixchoice_app.plots.slices import Surface
from mixchoice_app.wording.recipes import amount_text, recipe_lines

_MOST_MARKS = 60


def preference_surface(findings: Findings) -> Surface:
    """Liking over the region, with the best recipe and the area that cannot be told apart from it."""
    return Surface(
        "Preference map",
        findings.scale,
        findings.posterior.liking,
        marker=findings.best,
        marker_label="First guess" if findings.too_few else "Best recipe",
        within=partial(as_good, findings.posterior, findings.best),
        within_label="Hatched: worse than the best",
        allowed=(lambda real: findings.allowed.shortfall(real) == 0) if findings.allowed.conditions else None,
        remarks=partial(_property_lines, findings),
        marks=[(each.label, each.real) for each in findings.products if each.real is not None][:_MOST_MARKS],
    )


def _property_lines(findings: Findings, real: Floats) -> list[str]:
    known = [each for each in findings.allowed.properties if each.known]
    return [f"{each.label} {each.show(each.at(real[None]).value[0])}" for each in known]


def property_surface(findings: Findings, shown: Property) -> Surface:
    """A cost, content or measurement over the region, with the best recipe."""
    return replace(
        preference_surface(findings),
        title=f"Map of {shown.label}",
        label=shown.heading,
        function=lambda real: shown.at(real).value,
        within=None,
    )


def audience_surfaces(findings: Findings) -> list[Surface]:
    """The liking of each group and each segment that differs, with its own best recipe."""
    return [
        Surface(
            f"{each.name}: {percent(each.size.share, 0)} of the tasters",
            findings.scale,
            each.posterior.liking,
            each.best,
            f"Best for {each.name}",
        )
        for each in audiences(findings)
    ]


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


def profile_figures(findings: Findings, profile: Profile) -> list[LineFigure]:
    """A figure for each ingredient and process variable. They share one scale, so that a flat curve looks flat."""
    spec = findings.spec
    low = min(float(values.low.min()) for values in profile.values)
    high = max(float(values.high.max()) for values in profile.values)
    room = 0.12 * (high - low) or 1.0
    scale = Axis(profile.response.axis, (low - room / 3, high + room))
    headings = recipe_headings(spec)
    figures = []
    for path, values in zip(profile.paths, profile.values, strict=True):
        column, factor = path.column, 100 if spec.factors.is_ingredient(path.column) else 1
        names = spec.factors.variables[column].categories if column in spec.factors.variables else None
        axis = Axis(headings[column], (-0.5, len(names) - 0.5), names=names) if names else Axis(headings[column])
        series = []
        for run in np.split(np.arange(len(path.products)), path.jumps):
            x, is_curve = factor * path.products[run, column], not names and len(run) > 1
            series.append(
                Series(x, values.value[run], "", values.low[run], values.high[run], colour=0, joined=is_curve)
            )
        here = ReferenceLine(
            x=factor * profile.through[column], label=amount_text(spec, column, profile.through[column])
        )
        figures.append(LineFigure(spec.columns[column], axis, scale, series, [here]))
    return figures
