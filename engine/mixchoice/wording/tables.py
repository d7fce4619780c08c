"""The findings as tables of text."""

from collections.abc import Sequence
from math import ceil, floor, log10

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.properties import Property
from mixchoice.recipe.certainty import settable
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import Share, liking, shares, summarised
from mixchoice.recipe.profile import paths
from mixchoice.recipe.standard import middle_recipe
from mixchoice.study.factors import flour_in
from mixchoice.study.spec import Spec
from mixchoice.text import capitalised, number, percent, significant

TextTable = tuple[list[str], list[list[str]]]
"""Headings, and rows of cells."""
ABSENT, UNUSED = "none", "not used"
"""What stands for an ingredient that is left out, and for a setting with no value."""


def recipe_headings(spec: Spec) -> list[str]:
    return [*(f"{each.name} (%)" for each in spec.ingredients), *(each.heading for each in spec.process_variables)]


def recipe_cells(spec: Spec, real: Floats | None) -> list[str]:
    """A real product (columns,) under `recipe_headings`."""
    if real is None:
        return [""] * len(spec.columns)
    return _texts(spec, real, with_units=False)


def property_headings(properties: Sequence[Property]) -> list[str]:
    return [each.heading for each in properties if each.known]


def property_cells(properties: Sequence[Property], real: Floats | None) -> list[str]:
    """A real product (columns,) under `property_headings`."""
    known = [each for each in properties if each.known]
    return ["" if real is None else each.show(float(each.at(real[None]).value[0]), unit=False) for each in known]


def amounts(spec: Spec, real: Floats) -> list[str]:
    """Each ingredient and setting of a real product (columns,), with its unit."""
    return _texts(spec, real, with_units=True)


def _texts(spec: Spec, real: Floats, with_units: bool) -> list[str]:
    used, texts = spec.factors.used(real), []
    for ingredient, share in zip(spec.ingredients, real, strict=False):
        if ingredient.is_absent(share):
            texts.append(ABSENT)
        else:
            texts.append(percent(share, 3) if with_units else number(100 * share, 3))
    for column, variable in spec.factors.variables.items():
        texts.append(variable.show(real[column], 3, with_units) if used[column] else UNUSED)
    return texts


def _as_typed(spec: Spec, real: Floats) -> list[str]:
    """The `amounts`, as shares of the flour if the recipe was given so."""
    texts = amounts(spec, real)
    if flour := flour_in(spec.ingredients, real):
        for column, share in enumerate(real[spec.factors.mixture]):
            texts[column] = f"{significant(100 * share / flour, 3)} % of flour" if share > 1e-9 else ABSENT
    return texts


def recipe_table(findings: Findings, real: Floats, heading: str) -> TextTable:
    """A real product (columns,) beside the standard: each ingredient, setting and property."""
    spec, standard = findings.spec, findings.standard
    columns = (_as_typed(spec, each) for each in (real, standard.real))
    rows = [list(row) for row in zip(spec.columns, *columns, strict=True)]
    for each in findings.allowed.properties:
        if each.known:
            about = "" if each.exact else "≈ "
            values = each.at(np.array([real, standard.real])).value
            rows.append([each.label, *(about + each.show(value) for value in values)])
    return ["", heading, capitalised(standard.name.removeprefix("the "))], rows


def range_table(findings: Findings) -> TextTable:
    """How far each ingredient and setting goes among the recipes that may be as good, and each
    measurement's interval.
    """
    spec = findings.spec
    units = ["%" for _ in spec.ingredients] + [each.unit for each in spec.process_variables]
    stepped = [
        *findings.model.grid.mixtures.kept_steps.each,
        *(each.step or each.levels for each in spec.process_variables),
    ]
    figures = (findings.best, *settable(spec, findings.area))
    rows = []
    for column, (name, amount) in enumerate(zip(spec.columns, amounts(spec, findings.best), strict=True)):
        factor, span = 100 if spec.factors.is_ingredient(column) else 1, findings.spans[column]
        best, low, high = (factor * float(each[column]) for each in figures)
        best = low if amount == UNUSED else best
        if column in findings.area.unused:
            reach = UNUSED
        elif column in findings.area.categories:
            reach = ", ".join(map(spec.factors.variables[column].show, findings.area.categories[column]))
        elif amount == ABSENT and not high:
            reach = ABSENT
        elif not span:
            reach = "fixed"
        else:
            # The balance keeps to no step, and a fine step would give a range more digits than it deserves.
            decimals = max(0, ceil(log10(20 / (factor * span))))
            decimals = 8 if stepped[column] and column in spec.factors.variables else decimals
            # Rounding must never put the best recipe outside its own range.
            ends = dict.fromkeys(map(number, (min(round(low, decimals), best), max(round(high, decimals), best))))
            reach = f"{' to '.join(ends)} {units[column]}".strip()
        rows.append([name, amount, reach])
    for each in findings.allowed.properties:
        if each.known and not each.exact:
            found = each.at(findings.best[None])
            interval = f"{each.show(found.low[0], unit=False)} to {each.show(found.high[0])} (95 % interval)"
            rows.append([each.label, each.show(found.value[0]), interval])
    return ["", "Best", "May be as good"], rows


def product_table(findings: Findings) -> TextTable:
    """How each tasted product did, best first. The ingredients and settings that never varied are left out."""
    spec, rated, properties = findings.spec, findings.fit.of_ratings, findings.allowed.properties
    varied = np.flatnonzero(np.ptp(findings.tasted, axis=0))

    def of_varied(cells: list[str]) -> list[str]:
        return [cells[column] for column in varied]

    rows = [
        [
            each.label + {0: "", 1: " (oddly good)", -1: " (oddly poor)"}[each.surprise],
            f"{each.liking:z.2f}",
            *of_varied(recipe_cells(spec, each.real)),
            *property_cells(properties, each.real),
            f"{each.low:z.2f} to {each.high:z.2f}",
            number(each.served, 1),
            number(each.picked, 2),
        ]
        for each in findings.products
    ]
    recipe = [*of_varied(recipe_headings(spec)), *property_headings(properties)]
    return ["Product", "Liking", *recipe, "Liking's interval", "Served", "Mean rating" if rated else "Picked"], rows


def share_text(share: Share) -> str:
    if share.low == share.high:
        return percent(share.share, 0)
    return f"{percent(share.share, 0)} ({floor(100 * share.low)} to {ceil(100 * share.high)})"


def comparison_table(
    findings: Findings, names: Sequence[str], real: Floats, benchmarks: Sequence[str] = ()
) -> TextTable:
    """The predicted share of each named real product (products, columns) and benchmark, or each product's rating."""
    rated, properties = findings.fit.of_ratings, findings.allowed.properties
    found = liking(findings.posterior, real) if rated else shares(findings.posterior, real, benchmarks)
    text = "{:z.2f}".format if rated else lambda share: f"{100 * share:.1f} %"
    products = [*real, *[None] * len(benchmarks)]
    rows = [
        [name, *map(text, row), *property_cells(properties, product)]
        for name, product, *row in zip([*names, *benchmarks], products, found.value, found.low, found.high, strict=True)
    ]
    share = findings.scale if rated else "Would pick it"
    return ["Recipe", share, "95 % from", "95 % to", *property_headings(properties)], rows


def effect_table(findings: Findings) -> TextTable:
    """How liking changes as each ingredient or setting crosses its whole range, from the middle of the region."""
    posterior, spec = findings.posterior, findings.spec
    model = posterior.basis.model
    rows = []
    for path in paths(model, middle_recipe(model)):
        draws = posterior.unit * posterior.draws(path.products)
        name, first = spec.columns[path.column], amounts(spec, path.products[0])[path.column]
        is_category = path.column in findings.area.categories
        for point in range(1, len(path.products)) if is_category else [-1]:
            change = summarised(draws[:, point] - draws[:, 0])
            span = f"{first} to {amounts(spec, path.products[point])[path.column]}"
            span += _forced_categories(spec, path.products[0], path.products[point], path.column)
            rows.append([name, span, *(f"{float(each):z.2f}" for each in (change.value, change.low, change.high))])
    return ["Effect of", "From", "Change in liking", "95 % from", "95 % to"], rows


def _forced_categories(spec: Spec, start: Floats, end: Floats, column: int) -> str:
    """Such as ", and Topping Oats to None", if a rule makes other categories change together with this column."""
    words, used = "", spec.factors.used(start) & spec.factors.used(end)
    for other, variable in spec.factors.variables.items():
        if other != column and variable.categories and used[other] and round(start[other]) != round(end[other]):
            words += f", and {variable.name} {variable.show(start[other])} to {variable.show(end[other])}"
    return words


def statistics(findings: Findings) -> list[tuple[str, str]]:
    """The plain fit's summary figures, each with its name."""
    fit = findings.fit
    rows = [("Plain fit", f"{'Scheffé regression' if fit.of_ratings else 'Multinomial logit'}, {fit.method}")]
    if fit.notice:
        rows.append(("Note", fit.notice))
    if note := fit.model.terms.alias_note:
        rows.append(("Terms", note))
    if fit.residual_sd is not None:
        rows.append(("Residual sd", f"{significant(fit.residual_sd, 4)} on {fit.residual_df} df"))
    if fit.log_likelihood is not None and fit.null_log_likelihood is not None:
        rows.append(("Log-likelihood", f"{fit.log_likelihood:.3f} (picking at random: {fit.null_log_likelihood:.3f})"))
    if (test := fit.against_chance) is not None:
        rows.append(("Likelihood ratio", _chi_squared(test[0], len(fit.terms), test[1])))
    if (check := findings.evidence.positions) is not None:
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


def _chi_squared(statistic: float, df: int, p_value: float) -> str:
    return f"χ² = {statistic:.2f} on {df} df, {'p < 0.001' if p_value < 0.001 else f'p = {p_value:.3f}'}"
