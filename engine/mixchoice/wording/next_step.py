"""What to do next. It follows from the assessment, the week and the aim that the findings recommend."""

from mixchoice.advice.head_to_head import proposed_batches
from mixchoice.advice.prospects import Prospects, roughly
from mixchoice.recipe.assessment import UNLIKELY, Assessment
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant
from mixchoice.study.rounds import Aim
from mixchoice.text import counted, listing
from mixchoice.wording.goal import speaks_of_one_batch
from mixchoice.wording.verdict_line import Verdict

_SEARCHING: dict[Aim, Verdict] = {
    "learn": Verdict("Next: learn more.", "Most recipes may still be as good, so it is too early to narrow in."),
    "narrow": Verdict(
        "Next: narrow in.", "Another round is worthwhile, since a clearly better recipe may still be found."
    ),
    "confirm": Verdict("Next: confirm it.", "More searching is unlikely to find a clearly better recipe."),
}


def next_step(findings: Findings, assessment: Assessment) -> Verdict:
    week, is_adopted = findings.week, assessment is not findings.assessment
    if findings.too_few:
        return Verdict("Next: collect more answers.", "")
    if week.is_planned and week.total > 1:
        return Verdict(f"Next: taste {week.next_day}.", "It is planned, and waits for its answers.")
    if assessment.status == "confirmed":
        return _after_confirming(assessment)
    if assessment.status == "unproven":
        return _while_unproven(findings, assessment)
    if assessment.by_tasting == "rejected":
        return Verdict("Next: do not launch it.", "Narrow in again, or ease a limit.", "bad")
    if assessment.outcomes:
        other = ", or confirm the best recipe that keeps to it" if findings.meets_brief else ""
        return Verdict("Next: do not launch it as things stand.", f"Ease that limit{other}.", "bad")
    if assessment.broken:
        return Verdict("Next: ease a limit.", "")
    if is_adopted:
        return Verdict("Next: confirm it.", "It has not been in a head-to-head.")
    return _in_week(findings) if week.ends_in_verdict else _SEARCHING[findings.next_aim]


def chance_of_confirming(findings: Findings, assessment: Assessment) -> float:
    """The chance that one more head-to-head with the usual panel shows all that is still unsettled."""
    tasters, rivals = findings.spec.panel.respondents, [each.rival for each in assessment.unsettled]
    batches = proposed_batches(findings.spec.lab, 1, rivals)
    return Prospects.of(findings, [Contestant("", assessment.real)], rivals).chance(tasters, batches, assessment.margin)


def _after_confirming(assessment: Assessment) -> Verdict:
    if speaks_of_one_batch(assessment):
        return Verdict("Next: make it again.", "Before a launch, confirm it on three separate batches.")
    if unsure := [each.name for each in assessment.limits if each.state == "open"]:
        return Verdict(
            f"Next: measure its {listing(unsure)}.", "The tasting supports a launch, if that is within the limit."
        )
    return Verdict("Next: scale it up.", "The tasting supports a launch.", "good")


def _while_unproven(findings: Findings, assessment: Assessment) -> Verdict:
    latest, week = assessment.outcomes[-1].total, findings.week
    rivals = listing(each.rival.name for each in assessment.unsettled)
    panel = counted(findings.spec.panel.respondents, "taster")
    chance = chance_of_confirming(findings, assessment)
    buys = f"With one more day of {panel} against {rivals}, the chance that it is confirmed is {roughly(chance)}."
    if not latest.batches:
        return Verdict("Next: repeat the head-to-head.", f"None of its answers counts. {buys}")
    if latest.standard_replaced:
        return Verdict("Next: confirm it again.", f"The recipe that it was set against has been replaced. {buys}")
    if assessment.is_unlikely:
        return Verdict("Next: look for another recipe.", buys)
    if week.rounds_left and week.ends_in_verdict:
        return Verdict(f"Next: plan {week.next_day}, which tastes it again.", buys)
    if chance < UNLIKELY:
        return Verdict("Next: decide on those odds.", f"More tasting is unlikely to settle it soon. {buys}")
    return Verdict("Next: taste it one more day, or decide on those odds.", buys)


def _in_week(findings: Findings) -> Verdict:
    week = findings.week
    if findings.next_aim != "confirm":
        return Verdict(f"Next: plan {week.next_day}.", "It tries new recipes beside the favourite so far.")
    chance = roughly(chance_of_confirming(findings, findings.assessment))
    rivals = listing(each.rival.name for each in findings.assessment.unsettled)
    return Verdict(
        f"Next: plan {week.next_day}, which decides.",
        f"It sets this recipe against {rivals}. The chance that it is confirmed there is {chance}.",
    )
