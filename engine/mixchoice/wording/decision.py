"""The few verdicts that a launch rests on. The result screen and the report's first page both open with them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.record.cups import NONE_OF_THESE
from mixchoice.recipe.assessment import Assessment
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import Share, share_over, summarised
from mixchoice.recipe.standard import Contestant
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.money import saving_text
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.properties import COST
from mixchoice.text import capitalised, listing, percent, significant
from mixchoice.wording import goal, people, verdict
from mixchoice.wording.contests import contest_counts
from mixchoice.wording.next_step import next_step
from mixchoice.wording.tables import TextTable, recipe_table
from mixchoice.wording.verdict_line import Verdict

_LEVEL = 0.03
"""A share within this of one half is called level."""


@dataclass(frozen=True, eq=False)
class Decision:
    """All that is said of one `assessment`: that of the findings, or of a kept recipe that was adopted in its place.

    With a goal or a head-to-head, there is a `headline`, and a verdict on each of the goal's `parts`. The `remarks`
    follow those. `table` sets the recipe beside the standard. `other_contests` are the head-to-heads of other recipes.
    """

    assessment: Assessment
    title: str
    table: TextTable
    headline: Verdict | None
    parts: list[Verdict]
    remarks: list[Verdict]
    next_step: Verdict
    other_contests: list[str]

    @classmethod
    def of(cls, findings: Findings, adopted: NamedRecipe | None = None) -> Self:
        assessment = findings.assessment
        if adopted is not None:
            assessment = findings.assessor.of(findings.spec.rows([adopted.recipe])[0])
        title, heading = (adopted.name, adopted.name) if adopted else _names(findings)
        headline, parts = _goal_verdicts(findings, assessment)
        remarks = [*_segment(findings), *_other_standards(assessment)]
        if not findings.too_few:
            told = [each.rival for each in assessment.likings] if parts else []
            remarks += [*_leads(findings, assessment.real, told), *_score(findings, assessment.real)]
            if not (parts and COST in [each.name for each in assessment.limits]):
                remarks += _saving(findings, assessment.real)
            remarks += [Verdict("Tastes differ", f"by {names}.") for names in _telling_facts(findings)]
        remarks += _other_recipe(findings, assessment)
        own = [day for each in assessment.outcomes for day in each.days]
        others = [each for own_day in findings.assessor.head_to_heads for each in own_day if each.contest not in own]
        return cls(
            assessment=assessment,
            title=title,
            table=recipe_table(findings, assessment.real, heading),
            headline=headline,
            parts=parts,
            remarks=remarks,
            next_step=next_step(findings, assessment),
            other_contests=list(map(contest_counts, others)),
        )

    @property
    def verdicts(self) -> list[Verdict]:
        """In the order in which they are read."""
        return [*([self.headline] if self.headline else []), *self.parts, *self.remarks]


def _names(findings: Findings) -> tuple[str, str]:
    """The title, and the heading over the recipe's amounts."""
    if findings.assessment.status == "confirmed":
        return "The confirmed recipe", "Confirmed"
    if findings.assessment.outcomes:
        return "The recipe that was tasted", "Tasted"
    if findings.too_few:
        return "Too few answers yet", "First guess"
    if not findings.meets_brief:
        return "The nearest recipe", "Nearest"
    if findings.has_goal:
        return "The favourite so far", "Favourite"
    return "The best existing product" if findings.allowed.has_list else "The best recipe", "Best"


def _goal_verdicts(findings: Findings, assessment: Assessment) -> tuple[Verdict | None, list[Verdict]]:
    """The headline and the parts."""
    headline = None
    if assessment.broken and not assessment.outcomes and assessment is findings.assessment:
        headline = Verdict("Nothing meets the brief.", verdict.conflict(findings), "bad")
    elif assessment.broken:
        headline = goal.headline(assessment)
    if not assessment.outcomes and (findings.too_few or not findings.has_goal):
        return headline, []
    parts = [goal.limit_verdict(findings, assessment.real, each) for each in assessment.limits]
    parts += [goal.liking_verdict(findings, assessment, each) for each in assessment.likings]
    return headline or goal.headline(assessment), parts


def _other_standards(assessment: Assessment) -> list[Verdict]:
    """The recipe's head-to-heads against anything that the goal does not name."""
    named = [each.outcome for each in assessment.likings]
    return [Verdict("Also tasted.", contest_counts(each)) for each in assessment.outcomes if each not in named]


def _other_recipe(findings: Findings, assessment: Assessment) -> list[Verdict]:
    """Where the tasted recipe and the best differ, neither is hidden, and neither passes for the other."""
    if assessment.outcomes:
        if assessment is not findings.assessment or np.allclose(assessment.real, findings.best):
            return []
        lead = verdict.in_100(
            share_over(findings.posterior, findings.best, assessment.real), "would pick it over this one"
        )
        untried = "" if findings.assessor.of(findings.best).outcomes else "It has not been in a head-to-head. "
        where = "Within your limits" if assessment.broken else "By all the answers"
        return [Verdict(f"{where}, another recipe is best.", f"{untried}{lead} The map and the ranges are about it.")]
    if not findings.outcomes:
        return []
    latest = findings.assessor.head_to_heads[-1]
    passed = [each.contest for each in latest if each.confirmed]
    if not passed:
        return [Verdict("Not in the head-to-head.", "No contender passed that, and the estimates count its answers.")]
    text = f"{capitalised(passed[0].contender)} passed it against {passed[0].standard}"
    if passed[0].recipe is None:
        text += ", but the study can no longer describe that recipe"
    elif broken := findings.assessor.of(findings.spec.rows([passed[0].recipe])[0]).broken:
        text += f", but now breaks {listing(broken)}"
    return [Verdict("Not in the head-to-head.", f"{text}.")]


def _segment(findings: Findings) -> list[Verdict]:
    words = listing(f"{each.name} {listing(each.categories or (), 'or')}" for each in findings.spec.segment)
    if words and not findings.record.segment:
        return [Verdict("For all tasters,", f"since nobody with {words} has answered.")]
    return [Verdict("For one segment:", f"{words}.")] if words else []


def _leads(findings: Findings, real: Floats, told: list[Contestant]) -> list[Verdict]:
    """How the recipe fares against the standard, each benchmark and nothing, unless that has been `told`."""
    standard, posterior = findings.standard, findings.posterior
    if findings.fit.of_ratings:
        value, low, high = rating_lead(findings, real)
        words = f"It is expected to be rated {significant(value)} points above {standard.name}"
        return [Verdict("", f"{words} ({significant(low)} to {significant(high)}).")]
    rivals = [Contestant(*standard)]
    rivals += [Contestant(name, None) for name in findings.against if name not in (OPT_OUT, standard.name)]
    who = " with a preference" if findings.record.tally.tied.any() else ""
    found = []
    for rival in rivals:
        if any(map(rival.is_same, told)):
            continue
        if rival.is_same(Contestant("", real)):
            found.append(Verdict("", f"It is {rival.name}."))
        else:
            found.append(_lead(share_over(posterior, real, rival.product), rival.name, who))
    if OPT_OUT in findings.against:
        share = share_over(posterior, real, NONE_OF_THESE)
        found.append(Verdict("", verdict.in_100(share, "would take it rather than nothing")))
    return found


def _lead(share: Share, name: str, who: str) -> Verdict:
    text = verdict.in_100(share, f"{who} would pick it over {name}".strip())
    if share.low > 0.5:
        return Verdict("Ahead.", text, "good")
    if share.high < 0.5:
        return Verdict("Behind.", text, "bad")
    if abs(share.share - 0.5) < _LEVEL:
        return Verdict("About level.", text)
    return Verdict("Perhaps ahead." if share.share > 0.5 else "Perhaps behind.", text)


def rating_lead(findings: Findings, real: Floats) -> tuple[float, float, float]:
    """A real product's lead over the standard in rating points, and the ends of its 95 % interval."""
    own, standard = findings.posterior.draws(np.array([real, findings.standard.real])).T
    lead = summarised(findings.posterior.unit * (own - standard))
    return float(lead.value), float(lead.low), float(lead.high)


def _score(findings: Findings, real: Floats) -> list[Verdict]:
    if findings.evidence.scores is None:
        return []
    rivals = listing(f"{score} for {name}" for name, score in people.rival_scores(findings).items())
    own = people.score_of(findings, real)
    return [Verdict(f"Scores {own.value:.1f} of 9", f"({own.low:.1f} to {own.high:.1f}), against {rivals}.")]


def _telling_facts(findings: Findings) -> list[str]:
    """The facts that tastes differ by, as one phrase if there are any."""
    names = [each.fact for each in findings.evidence.splits if each.differs]
    return [listing(names)] if names else []


def _saving(findings: Findings, real: Floats) -> list[Verdict]:
    cost = next((each for each in findings.allowed.properties if each.name == COST), None)
    if cost is None or not (findings.spec.reference or findings.spec.required.control):
        return []
    own, standard = cost.at(np.array([real, findings.standard.real])).value
    if standard <= 0 or cost.show(own) == cost.show(standard):
        return []
    difference = f"{saving_text(findings.spec, abs(own - standard))} per kg ({percent(abs(own / standard - 1), 0)})"
    if own < standard:
        return [Verdict("Cheaper.", f"It saves {difference} against {findings.standard.name}.", "good")]
    return [Verdict("Dearer.", f"It costs {difference} more than {findings.standard.name}.")]
