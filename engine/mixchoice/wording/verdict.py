"""The findings in the plain words of the screen, the report and the command line."""

from collections.abc import Iterator
from math import ceil, floor

import numpy as np

from mixchoice.inference.posterior.kinds import UntastedPairs
from mixchoice.recipe.brief import LimitCost, conflicting_limits
from mixchoice.recipe.certainty import as_good
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import Share, share_over
from mixchoice.study.value import folded
from mixchoice.text import capitalised, counted, listing, number, percent
from mixchoice.wording import omissions, people

_LOOSE = 0.6
"""A variable is not pinned down if recipes as good as the best cover this share of its range."""
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "last")
_MOST_NAMED = 6

BATCHES_NOTE = "Only a large fault in a batch shows here. A product with no remark may still have been badly made."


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


def in_100(share: Share, words: str) -> str:
    return (
        f"{min(max(round(100 * share.share), 1), 99)} in 100 {words} ({floor(100 * share.low)} to "
        f"{ceil(100 * share.high)})."
    )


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
    noun = "existing products" if findings.allowed.has_list else "possible recipes"
    sentences = [f"{amount} of the {noun} may be as good."]
    if findings.is_settled and area.share >= 0.5:
        sentences.append("On average, the tasters like them all about equally.")
    elif findings.is_settled and loose:
        sentences.append(f"They differ most in {listing(loose)}.")
    return " ".join([*sentences, *_categories(findings)])


def _categories(findings: Findings) -> Iterator[str]:
    for column, rivals in findings.area.categories.items():
        variable, best = (
            findings.spec.factors.variables[column],
            round(findings.best[column]),
        )
        if not findings.spec.factors.used(findings.best)[column]:
            continue
        others = [variable.show(each) for each in rivals if each != best]
        if others:
            yield f"For {variable.name}, {listing(others, 'or')} may be as good as {variable.show(best)}."
        else:
            yield f"For {variable.name}, {variable.show(best)} is clearly the best."


def reach_notes(findings: Findings) -> list[str]:
    """Where the best recipe goes beyond what was tasted, and which of the user's bounds hold it back."""
    spec, best, notes = findings.spec, findings.best, []
    tasted = findings.tasted
    beyond = np.maximum(tasted.min(axis=0) - best, best - tasted.max(axis=0)) > 0.02 * findings.spans + 1e-9
    for column, variable in spec.factors.variables.items():
        beyond[column] |= bool(variable.categories) and best[column] not in tasted[:, column]
    beyond &= spec.factors.used(best)
    if beyond.any():
        names = listing(name for name, outside in zip(spec.columns, beyond, strict=True) if outside)
        notes.append(
            f"Its {names} lies outside the range that was tasted, so that part is a guess. Taste it before you launch "
            "it."
        )
    pairs = UntastedPairs(findings.model, tasted).pairs
    if untasted := [" with ".join(spec.columns[each] for each in pair) for pair in pairs if best[pair].all()]:
        notes.append(f"Nobody tasted {listing(untasted, 'or')}, so that part is a guess. Taste it first.")
    if findings.bounds:
        limits = "a limit" if len(findings.bounds) == 1 else "limits"
        notes.append(f"It lies on {limits} that you set: {listing(findings.bounds)}. A better recipe may lie beyond.")
    return notes


def unlisted(findings: Findings) -> str:
    """With a list of existing products: whether a recipe that is not on it would be clearly better."""
    if not findings.allowed.has_list:
        return ""
    posterior, spec = findings.posterior, findings.spec
    other = findings.optimiser.best(posterior.mean, allowed=findings.allowed.anywhere())
    if as_good(posterior, other, findings.best[None])[0]:
        return ""
    amounts = [
        f"{name} {percent(share)}" for name, share in zip(spec.columns, other[spec.factors.mixture], strict=False)
    ]
    used = spec.factors.used(other)
    settings = [f"{each.name} {each.show(other[at])}" for at, each in spec.factors.variables.items() if used[at]]
    lead = in_100(share_over(posterior, other, findings.best), "would pick that")
    return f"A recipe that is not on your list would be clearly better: {listing(amounts + settings)}. {lead}"


def conflict(findings: Findings) -> str:
    """Which limits of a brief that nothing meets are to blame, and what the nearest recipe misses."""
    limits = conflicting_limits(findings.posterior, findings.optimiser, findings.allowed)
    cause = f"{listing(limits)} cannot hold together" if len(limits) > 1 else f"nothing has {listing(limits)}"
    return (
        f"Within your bounds, {cause}. The nearest recipe misses "
        f"{listing(findings.allowed.beyond_brief(findings.best))}."
    )


def limit_cost(cost: LimitCost) -> str:
    """What one limit of the brief costs in liking."""
    if cost.share is None:
        return f"{capitalised(cost.words)} costs nothing in liking."
    return f"{capitalised(cost.words)}: {in_100(cost.share, 'would pick the best recipe without this limit')}"


def tastes(findings: Findings) -> str:
    """Whether the tasters differ."""
    if not findings.evidence.enough_tasters:
        return (
            "Whether tasters differ cannot be told from these answers. That takes ten or more known tasters, with "
            "several answers each."
        )
    if findings.groups:
        sizes = listing(percent(each.size.share, 0) for each in findings.groups)
        return (
            f"The tasters fall into {len(findings.groups)} groups, of about {sizes}, who like different recipes. The "
            "best recipe is the compromise."
        )
    if findings.posterior.tastes == "varied":
        return "Tasters differ in what they like, but they do not fall into clear groups. The result allows for that."
    return "These answers show no clear sign that tasters differ. The result allows for it all the same."


def careless(findings: Findings) -> str:
    """Which sheets look careless, if any do."""
    sheets = findings.evidence.careless
    if not sheets:
        return ""
    several_sources = len(findings.record.panels) > 1
    names = [f"{each.respondent} ({each.source})" if several_sources else each.respondent for each in sheets]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
    subject = f"Sheet {names[0]} looks" if len(names) == 1 else f"Sheets {listing(names)} look"
    if findings.spec.panel.returning:
        subject = f"The sheets of {'taster' if len(names) == 1 else 'tasters'} {listing(names)} look"
    return f"{subject} guessed, or ticked without regard to the cups. The result allows for that."


def basis(findings: Findings) -> str:
    """What was fitted, with the counts of missing answers, of no preference, and of all that is left out."""
    record, count = findings.record, findings.fit.count
    if findings.fit.of_ratings:
        tasters = len(set(record.ratings.respondents))
        tasters_words = f" from {tasters:,} tasters" if tasters > 1 else ""
        sentences = [f"Based on {counted(round(count), 'rating')}{tasters_words}."]
    else:
        names = listing(dict.fromkeys(each.plain_name if each.design else f'"{each.name}"' for each in record.sources))
        sources = f", pooled from {names}" if len(record.sources) > 1 else ""
        total = counted(round(count), "answer") if abs(count - round(count)) < 1e-6 else f"{count:,.1f} answers"
        # The same people may have come to several rounds.
        noun = "sheet" if len(record.panels) > 1 else "taster"
        tasters_words = f" from {counted(record.tally.known, noun)}" if record.tally.known else ""
        sentences = [
            f"Based on {total}{tasters_words}{sources}.",
            f"No preference: {sum(each.is_tie for each in record.answers):,}.",
            f"Missing: {record.missing:,}.",
        ]
    sentences += [*omissions.left_out(record), *omissions.other_kind(record, findings.fit.of_ratings)]
    return " ".join([*sentences, *_freed(findings), "Ranges are 95 % intervals."])


def _freed(findings: Findings) -> list[str]:
    """Which fixed ingredients the analysis has had to treat as free."""
    fitted = findings.record.rated_spec if findings.fit.of_ratings else findings.record.fitted_spec
    pairs = zip(findings.spec.ingredients, fitted.ingredients, strict=True)
    return [
        f"{stated.name} varied among the batches, so its effect is allowed for, and the result is for "
        f"{percent(stated.upper)} of it."
        for stated, freed in pairs
        if stated.fixed and not freed.fixed
    ]


def details(findings: Findings) -> list[str]:
    """All that can be said of how sure the result is."""
    sentences = [
        sureness(findings),
        *reach_notes(findings),
        tastes(findings),
        *people.fact_sentences(findings),
        basis(findings),
    ]
    return sentences[-1:] if findings.too_few else sentences


def warnings(findings: Findings) -> list[str]:
    """What to bear in mind before acting on the result."""
    found = [too_few(findings), people.disagreement(findings), careless(findings), unlisted(findings)]
    limited = {folded(each.name) for each in findings.spec.brief}
    found += [each.note for each in findings.allowed.properties if each.is_urgent and folded(each.name) in limited]
    shows_preference = findings.groups or findings.lead.low > 0.5 or findings.assessment.outcomes
    if (test := findings.fit.against_chance) is not None and test[1] > 0.05 and not shows_preference:
        found.append(
            "Tasters who picked at random could well have given these answers, so they show no clear preference. "
            "The products may be too alike, or the panel too small."
        )
    if findings.record.undescribed:
        found.append(f"Left out, because the study has changed since: {listing(findings.record.undescribed)}.")
    for each in [each for each in findings.products if each.surprise][:3]:
        found.append(
            f"{each.label} did far {'better' if each.surprise > 0 else 'worse'} than the recipes around it. That may "
            "be a real edge, or a batch that went wrong. Make it again to find out."
        )
    if (positions := findings.evidence.positions) is not None and positions.biased:
        found.append(
            f"Tasters picked the {_ORDINALS[min(positions.favoured, 6)]} cup more often than its recipe explains. "
            "The serving order is balanced, so this blurs the result more than it shifts it."
        )
    if findings.evidence.noisy_ranks:
        found.append(
            "The later places in the rankings look much more random than the first, so the lead is probably "
            "understated. Tasters may have tired. Next time, give them fewer samples to rank."
        )
    return [each for each in found if each]
