"""An assessment in words: whether the recipe meets the goal, and then each part of the goal."""

import numpy as np

from mixchoice.advice.prospects import roughly
from mixchoice.arrays import Floats
from mixchoice.recipe.assessment import LIKELY, UNLIKELY, Assessment, LikingPart, LimitPart, State
from mixchoice.recipe.findings import Findings
from mixchoice.study.money import saving_text
from mixchoice.study.properties import COST
from mixchoice.text import capitalised, listing, number, percent, significant
from mixchoice.wording.contests import contest_counts
from mixchoice.wording.tables import amounts
from mixchoice.wording.verdict import in_100
from mixchoice.wording.verdict_line import Tone, Verdict

_STATES: dict[State, tuple[str, Tone]] = {
    "met": ("Met", "good"),
    "open": ("Not shown", "plain"),
    "missed": ("Not met", "bad"),
}


def headline(assessment: Assessment) -> Verdict:
    """The first verdict, which is on what the project was for."""
    goal = liking_goal(assessment, assessment.likings)
    if assessment.status == "searching":
        return _prospect(assessment, goal)
    name = capitalised(assessment.outcomes[-1].contest.contender)
    if assessment.status == "confirmed":
        single = ", for these batches" if speaks_of_one_batch(assessment) else ""
        keeps = assessment.limits and all(each.state == "met" for each in assessment.limits)
        limits = "keeps to your limits, and " if keeps else ""
        return Verdict(f"Confirmed{single}.", f"{name} {limits}is {goal}.", "good")
    if assessment.status == "unproven":
        chance = roughly(assessment.probability)
        return Verdict("Unproven.", f"{name} may be {goal}. By all the answers, the chance of that is {chance}.")
    if assessment.by_tasting != "rejected":
        result = "passed the head-to-head, but" if assessment.by_tasting == "confirmed" else "was tasted, but"
        return Verdict("Beyond your limits.", f"{name} {result} now breaks {listing(assessment.broken)}.", "bad")
    missed = [each for each in assessment.likings if each.state == "missed"]
    if any(each.outcome and each.outcome.unwanted for each in missed):
        return Verdict("Rejected.", f"{name} is not wanted: most would buy neither it nor its rival.", "bad")
    return Verdict("Rejected.", f"{name} lost to {listing(each.rival.name for each in missed)}.", "bad")


def liking_goal(assessment: Assessment, parts: list[LikingPart]) -> str:
    """Such as "liked no worse than Today's recipe and Market leader"."""
    how = "no worse" if assessment.margin else "better"
    return f"liked {how} than {listing(each.rival.name for each in parts)}"


def speaks_of_one_batch(assessment: Assessment) -> bool:
    return any(each.outcome and len(each.outcome.total.batches) == 1 for each in assessment.likings)


def limit_verdict(findings: Findings, real: Floats, part: LimitPart) -> Verdict:
    """One limit on a real product (columns,), with its value and the standard's."""
    word, tone = _STATES[part.state]
    return Verdict(f"{word}: {part.words}.", _values(findings, real, part), tone)


def liking_verdict(findings: Findings, assessment: Assessment, part: LikingPart) -> Verdict:
    """By the head-to-head if there was one, and otherwise by the estimate."""
    goal = liking_goal(assessment, [part])
    needed = f"It needs over {number(100 * (0.5 - assessment.margin))}."
    if part.outcome is not None:
        word, tone = _STATES[part.state]
        counts = contest_counts(part.outcome)
        return Verdict(f"{word}: {goal}.", counts.replace(" in 100. ", f" in 100. {needed} ", 1), tone)
    if part.rival.real is not None and np.allclose(part.rival.real, assessment.real):
        return Verdict("", f"It is {part.rival.name}.")
    who = "with a preference " if findings.record.tally.tied.any() else ""
    estimate = in_100(part.share, f"{who}would pick it over {part.rival.name}")
    if assessment.outcomes:
        return Verdict(f"Not shown: {goal}.", f"The two have not met in a head-to-head. By all the answers, {estimate}")
    return Verdict(f"{_likelihood(part.probability)}: {goal}.", f"{estimate} {needed}")


def _prospect(assessment: Assessment, goal: str) -> Verdict:
    if assessment.broken:
        return Verdict("Beyond your limits.", f"It does not keep to {listing(assessment.broken)}.", "bad")
    lead = f"{_likelihood(assessment.probability)} to meet the goal."
    if UNLIKELY <= assessment.probability < LIKELY:
        lead = "It may meet the goal."
    return Verdict(lead, f"The chance is {roughly(assessment.probability)} that this recipe is {goal}.")


def _likelihood(probability: float) -> str:
    if probability >= LIKELY:
        return "Likely"
    return "Unlikely" if probability < UNLIKELY else "Possible"


def _values(findings: Findings, real: Floats, part: LimitPart) -> str:
    spec, standard = findings.spec, findings.standard
    has_today = bool(spec.reference or spec.required.control)
    if part.name in spec.columns:
        column = spec.columns.index(part.name)
        own, today = amounts(spec, real)[column], amounts(spec, standard.real)[column]
        return f"It has {own}, against {today} for {standard.name}." if has_today else f"It has {own}."
    limited = next(each for each in findings.allowed.properties if each.name == part.name)
    if not limited.known:
        return "Too few batches have been measured."
    value, todays = float(limited.at(real[None]).value[0]), limited.value_of(standard.real)
    shown, shown_today = limited.show(value), limited.show(todays)
    # Rounding must not make a broken limit look kept.
    is_at_limit = any(number(value, decimals) in part.words.split() for decimals in range(4))
    if part.state == "missed" and (is_at_limit or shown == shown_today):
        shown, shown_today = significant(value, 5), significant(todays, 5)
    words = f"It has {shown}" if limited.exact else f"It should have about {shown}"
    if part.name == COST:
        words = f"It costs {shown}"
    if not has_today:
        return f"{words}."
    if todays <= 0 or abs(value / todays - 1) < 0.005:
        return f"{words}, against {shown_today} for {standard.name}."
    change = f"{percent(abs(value / todays - 1), 0)} {'less' if value < todays else 'more'}"
    words += f", which is {change} than {standard.name} ({shown_today})."
    if part.name == COST and part.state == "met" and value < todays:
        return f"{words} That saves {saving_text(spec, todays - value)} per kg."
    return words
