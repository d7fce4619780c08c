"""The findings in the plain words of the screen, the report and the command line."""

from collections.abc import Iterator
from math import ceil, floor

import numpy as np

from mixchoice.analysis.findings import Findings, Share, TasteGroup
from mixchoice.study.observations import OPT_OUT
from mixchoice.text import counted, listing, number, percent, significant

_LOOSE = 0.6
"""A variable is not pinned down if recipes as good as the best cover this share of its range."""
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "last")


def too_few(findings: Findings) -> str:
    """Empty if there are enough answers to name a recipe."""
    if not findings.too_few:
        return ""
    noun = "rating" if findings.fit.of_ratings else "answer"
    return (
        f"There are too few {noun}s to name a best recipe: {number(findings.fit.count, 0)} so far, and this study "
        "needs "
        f"at least {findings.answers_needed}. What is shown is only a first guess."
    )


def advantage(findings: Findings) -> list[str]:
    """How the best recipe fares against each benchmark, against the standard recipe, and against nothing."""
    against, (name, standard) = dict(findings.against), findings.standard
    nothing = against.pop(OPT_OUT, None)
    sentences = [in_100(share, f"would pick it over {benchmark}") for benchmark, share in against.items()]
    if np.allclose(standard, findings.best):
        sentences.append(f"It is {name}.")
    elif findings.fit.of_ratings:
        value, low, high = (significant(each) for each in rating_lead(findings))
        sentences.append(f"It is expected to be rated {value} points above {name} ({low} to {high}).")
    else:
        sentences.append(in_100(findings.lead, f"would pick it over {name}"))
    return [*sentences, *([in_100(nothing, "would take it rather than nothing")] if nothing else [])]


def in_100(share: Share, words: str) -> str:
    return (
        f"{min(max(round(100 * share.share), 1), 99)} in 100 {words} ({floor(100 * share.low)} to "
        f"{ceil(100 * share.high)})."
    )


def rating_lead(findings: Findings) -> tuple[float, float, float]:
    """The best recipe's lead in rating points, and the ends of its 95 % interval."""
    posterior = findings.posterior
    contrast = posterior.unit * (posterior.basis.of(findings.best) - posterior.basis.of(findings.standard[1]))[0]
    value, margin = float(contrast @ posterior.mean), float(posterior.margin(contrast))
    return value, value - margin, value + margin


def sureness(findings: Findings) -> str:
    """How much of the region cannot be told apart from the best."""
    area, spec, spans = findings.area, findings.spec, findings.spans
    amount = (
        "Under 1 %"
        if area.share < 0.01
        else "All"
        if area.share == 1
        else f"About {min(round(100 * area.share), 99)} %"
    )
    # With many variables, a sliver of the region can still reach right across it.
    widths = area.high - area.low
    loose = [
        name
        for column, name in enumerate(spec.columns)
        if widths[column] > _LOOSE * spans[column] > 0 and column not in area.categories
    ]
    if findings.confirmed is not None:
        verdict = f"This one is {findings.confirmed.contender}, which the head-to-head confirmed."
    elif area.share >= 0.5:
        verdict = "It is little more than a guess until there are more answers."
    elif area.share >= 0.05 or 3 * len(loose) > np.count_nonzero(spans):
        verdict = "They differ enough that another round would be worthwhile."
    else:
        verdict = f"It is well pinned down{f', apart from {listing(loose)}' if loose else ''}."
    return " ".join([f"{amount} of the possible recipes may be as good.", verdict, *_categories(findings)])


def _categories(findings: Findings) -> Iterator[str]:
    for column, rivals in findings.area.categories.items():
        variable, best = (
            findings.spec.process_variables[column - len(findings.spec.ingredients)],
            round(findings.best[column]),
        )
        others = [variable.show(each) for each in rivals if each != best]
        if others:
            yield f"For {variable.name}, {listing(others, 'or')} may be as good as {variable.show(best)}."
        else:
            yield f"For {variable.name}, {variable.show(best)} is clearly the best."


def reach_notes(findings: Findings) -> list[str]:
    """Where the best recipe goes beyond what was tasted, what the model can find, or what the user allows."""
    spec, best, terms, notes = findings.spec, findings.best, findings.fit.model.terms, []
    count, tasted = len(spec.ingredients), findings.tasted
    beyond = np.maximum(tasted.min(axis=0) - best, best - tasted.max(axis=0)) > 0.02 * findings.spans + 1e-9
    for column, variable in enumerate(spec.process_variables, count):
        beyond[column] |= bool(variable.categories) and best[column] not in tasted[:, column]
    if beyond.any():
        names = listing(name for name, outside in zip(spec.columns, beyond, strict=True) if outside)
        notes.append(
            f"Its {names} lies outside the range that was tasted, so that part is a guess. Taste it before you launch "
            "it."
        )
    ends = [
        variable.name
        for index, variable in enumerate(spec.process_variables)
        if not variable.categories
        and f"z{index + 1}^2" not in terms.names
        and any(each.startswith(f"{variable.name} at ") for each in findings.bounds)
    ]
    if ends:
        notes.append(
            f"The model has no curve for {listing(ends)}, so it tends to put the best at an end. A setting in between "
            "may be better."
        )
    if spec.model.mixture == "linear":
        notes.append("The model has no blending terms, so it tends to put the best in a corner. A blend may be better.")
    if findings.bounds:
        limits = "a limit" if len(findings.bounds) == 1 else "limits"
        notes.append(f"It lies on {limits} that you set: {listing(findings.bounds)}. A better recipe may lie beyond.")
    return notes


def tastes(findings: Findings) -> str:
    """Whether the tasters differ."""
    found = findings.tastes
    if findings.fit.of_ratings and len(set(findings.pool.ratings.respondents)) > 1:
        return "The result allows for tasters who differ. Groups are looked for only in choices and rankings."
    if found is None:
        return (
            "Whether tasters differ cannot be told from these answers. That takes ten or more known tasters, with "
            "several choices each."
        )
    if found.name == "groups":
        sizes = listing(percent(each.share, 0) for each in findings.groups)
        return (
            f"The tasters fall into {len(findings.groups)} groups, of about {sizes}, who like different recipes. The "
            "best recipe is the compromise."
        )
    if found.name == "varied":
        return "Tasters differ in what they like, but they do not fall into clear groups. The result allows for that."
    return "These answers show no clear sign that tasters differ. The result allows for it all the same."


def group_cost(group: TasteGroup) -> str:
    """What the compromise costs a group."""
    if group.prefers_own < 0.55:
        return "The compromise suits them about as well."
    return f"{min(round(100 * group.prefers_own), 99)} in 100 of them would pick it over the compromise."


def basis(findings: Findings) -> str:
    """What was fitted, with the counts of missing answers and of no preference."""
    pool, count = findings.pool, findings.fit.count
    if findings.fit.of_ratings:
        tasters = len(set(pool.ratings.respondents))
        return (
            f"Based on {counted(round(count), 'rating')}{f' from {tasters:,} tasters' if tasters > 1 else ''}. Ranges "
            "are 95 % intervals."
        )
    others = [choice for each in pool.sources if not each.served for choice in each.choices.choices]
    missing = pool.counts.missing + sum(not each.answered for each in others)
    ties = pool.counts.no_preference + sum(len(set(each.chosen)) == 1 and 0 < each.chosen[0] < 1 for each in others)
    names = listing(f'"{each.name}"' for each in pool.sources)
    sources = f", pooled from {names}" if len(pool.sources) > 1 else ""
    total = counted(round(count), "answer") if abs(count - round(count)) < 1e-6 else f"{count:,.1f} answers"
    tasters_words = f" from {counted(pool.tally.known, 'taster')}" if pool.tally.known else ""
    return (
        f"Based on {total}{tasters_words}{sources}. No preference: {ties:,}. Missing: {missing:,}. Ranges are 95 % "
        "intervals."
    )


def warnings(findings: Findings) -> list[str]:
    """What to bear in mind before acting on the result."""
    found = [too_few(findings)]
    if (test := findings.fit.against_chance) is not None and test[1] > 0.05 and not findings.groups:
        found.append(
            "Tasters who picked at random could well have given these answers, so they show no clear preference. "
            "The products may be too alike, or the panel too small."
        )
    if findings.pool.left_out:
        found.append(f"Left out, because the study has changed since: {listing(findings.pool.left_out)}.")
    for each in [each for each in findings.products if each.surprise][:3]:
        found.append(
            f"{each.label} did far {'better' if each.surprise > 0 else 'worse'} than its recipe explains. If its batch "
            "went wrong, record it as made or leave it out."
        )
    if findings.positions is not None and findings.positions.biased:
        found.append(
            f"Tasters picked the {_ORDINALS[min(findings.positions.favoured, 6)]} cup more often than its recipe "
            "explains. "
            "The serving order is balanced, so this blurs the result more than it shifts it."
        )
    if findings.noisy_ranks:
        found.append(
            "The later places in the rankings look much more random than the first, so the lead is probably "
            "understated. "
            "Tasters may have tired. Next time, give them fewer samples to rank."
        )
    return [each for each in found if each]
