"""The findings as tables of text."""

from collections.abc import Sequence
from math import ceil, floor, log10

from mixchoice.analysis.findings import Findings
from mixchoice.analysis.recipe.certainty import settable
from mixchoice.analysis.recipe.predictions import liking, shares
from mixchoice.analysis.report.cost import prices_of
from mixchoice.arrays import Floats
from mixchoice.model.steps import Steps
from mixchoice.study.money import cost_text
from mixchoice.study.spec import Spec
from mixchoice.text import number, percent, significant

TextTable = tuple[list[str], list[list[str]]]
"""Headings, and rows of cells."""


def recipe_headings(spec: Spec) -> list[str]:
    return [*(f"{each.name} (%)" for each in spec.ingredients), *(each.heading for each in spec.process_variables)]


def recipe_cells(spec: Spec, real: Floats | None) -> list[str]:
    """A real product (columns,) under `recipe_headings`."""
    if real is None:
        return [""] * len(spec.columns)
    count = len(spec.ingredients)
    settings = (
        each.show(value, 3, unit=False) for each, value in zip(spec.process_variables, real[count:], strict=True)
    )
    return [*(number(100 * each, 3) for each in real[:count]), *settings]


def recipe_table(findings: Findings) -> TextTable:
    """Each ingredient and setting of the best recipe, and its range among those that may be as good."""
    spec, rows = findings.spec, []
    count = len(spec.ingredients)
    units = ["%"] * count + [each.unit for each in spec.process_variables]
    stepped = [*Steps.of(spec).each, *(each.step or each.levels for each in spec.process_variables)]
    figures = (findings.best, *settable(spec, findings.area))
    for column, (name, unit, span) in enumerate(zip(spec.columns, units, findings.spans, strict=True)):
        factor = 100 if column < count else 1
        best, low, high = (factor * float(each[column]) for each in figures)
        amount = f"{number(best)} {unit}".strip()
        if column in findings.area.categories:
            show = spec.process_variables[column - count].show
            rows.append([name, show(best), ", ".join(map(show, findings.area.categories[column]))])
        elif not span:
            rows.append([name, amount, "fixed"])
        else:
            decimals = 8 if stepped[column] else max(0, ceil(log10(20 / (factor * span))))
            # Rounding must never put the best recipe outside its own range.
            ends = dict.fromkeys(map(number, (min(round(low, decimals), best), max(round(high, decimals), best))))
            rows.append([name, amount, f"{' to '.join(ends)} {unit}".strip()])
    if (prices := prices_of(spec)) is not None:
        rows.append(["Cost", cost_text(spec, float(findings.best[:count] @ prices)), ""])
    return ["", "First guess" if findings.too_few else "Best", "May be as good"], rows


def product_table(findings: Findings) -> TextTable:
    """How each tasted product did, best first."""
    spec, rated, prices = findings.spec, findings.fit.of_ratings, prices_of(findings.spec)
    rows = []
    for each in findings.products:
        label = each.label + {0: "", 1: " (oddly good)", -1: " (oddly poor)"}[each.surprise]
        figures = [
            number(each.served, 1),
            number(each.picked, 2),
            f"{each.liking:z.2f}",
            f"{each.low:z.2f} to {each.high:z.2f}",
        ]
        rows.append([label, *figures, *recipe_cells(spec, each.real), *_cost_cell(spec, prices, each.real)])
    headings = ["Product", "Served", "Mean rating" if rated else "Picked", "Liking", "95 % interval"]
    return [*headings, *recipe_headings(spec), *([] if prices is None else ["Cost"])], rows


def group_table(findings: Findings) -> TextTable:
    """Each group's size and best recipe."""
    rows = [
        [
            each.name,
            percent(each.share, 0),
            *recipe_cells(findings.spec, each.best),
            percent(each.prefers_own, 0),
        ]
        for each in findings.groups
    ]
    return ["", "Tasters", *recipe_headings(findings.spec), "Would pick it over the compromise"], rows


def comparison_table(findings: Findings, names: Sequence[str], real: Floats) -> TextTable:
    """The predicted share of each real product (products, columns), or its rating if ratings were fitted."""
    rated, prices = findings.fit.of_ratings, prices_of(findings.spec)
    found = liking(findings.posterior, real) if rated else shares(findings.posterior, real)
    text = "{:z.2f}".format if rated else lambda share: f"{100 * share:.1f} %"
    rows = [
        [name, *map(text, row), *_cost_cell(findings.spec, prices, product)]
        for name, product, *row in zip(names, real, found.value, found.low, found.high, strict=True)
    ]
    return [
        "Recipe",
        findings.scale if rated else "Share who pick it",
        "95 % from",
        "95 % to",
        *([] if prices is None else ["Cost"]),
    ], rows


def statistics(findings: Findings) -> list[tuple[str, str]]:
    """The plain fit's summary figures, each with its name."""
    fit = findings.fit
    rows = [("Plain fit", f"{'Scheffé regression' if fit.of_ratings else 'Multinomial logit'}, {fit.method}")]
    if fit.notice:
        rows.append(("Note", fit.notice))
    if fit.residual_sd is not None:
        rows.append(("Residual sd", f"{significant(fit.residual_sd, 4)} on {fit.residual_df} df"))
    if fit.log_likelihood is not None and fit.null_log_likelihood is not None:
        rows.append(("Log-likelihood", f"{fit.log_likelihood:.3f} (picking at random: {fit.null_log_likelihood:.3f})"))
    if (test := fit.against_chance) is not None:
        rows.append(("Likelihood ratio", _chi_squared(test[0], len(fit.terms), test[1])))
    if (check := findings.positions) is not None:
        rows.append(("Position bias", f"score test {_chi_squared(check.statistic, check.df, check.p_value)}"))
        picks = (f"{number(seen, 1)} ({due:.1f})" for seen, due in zip(check.observed, check.expected, strict=True))
        rows.append(("Picks by position (expected)", ", ".join(picks)))
    elif not fit.of_ratings:
        rows.append(("Position bias", "cannot be checked: it needs the tasting order, and answers to spare"))
    spread = findings.posterior.unit * findings.posterior.spreads.mean()
    return [*rows, ("Tasters' spread", f"{spread:.2f}, the posterior mean sd of a taster's liking over the region")]


def coefficient_table(findings: Findings) -> TextTable:
    """Each identified term's estimate, standard error and 95 % interval in the plain fit."""
    fit, rows = findings.fit, []
    reach = fit.critical_value
    least = min(fit.se[fit.se > 0], default=1.0)
    decimals = min(max(2 - floor(log10(least)), 3), 8)
    for name, label, value, se in zip(fit.terms, fit.model.terms.labels, fit.estimate, fit.se, strict=True):
        figures = [f"{each:z.{decimals}f}" for each in (value, se, value - reach * se, value + reach * se)]
        rows.append([label, name, *(["not estimable", "", "", ""] if name in fit.unestimated else figures)])
    return ["Effect", "Term", "Estimate", "Standard error", "95 % from", "95 % to"], rows


def _cost_cell(spec: Spec, prices: Floats | None, real: Floats | None) -> list[str]:
    return [] if prices is None else ["" if real is None else cost_text(spec, float(real[: len(prices)] @ prices))]


def _chi_squared(statistic: float, df: int, p_value: float) -> str:
    return f"χ² = {statistic:.2f} on {df} df, {'p < 0.001' if p_value < 0.001 else f'p = {p_value:.3f}'}"
