"""The few verdicts that a launch rests on. The result screen and the report's first page both open with them."""

from dataclasses import dataclass
from math import ceil, floor
from typing import Literal, NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.recipe.confirming import Outcome
from mixchoice.recipe.contests import Contest
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import Share, share_over, summarised
from mixchoice.study.brief import NamedRecipe
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.properties import COST
from mixchoice.study.value import folded
from mixchoice.text import capitalised, counted, listing, percent, significant
from mixchoice.wording import people, verdict
from mixchoice.wording.tables import TextTable, recipe_table

_LEVEL = 0.03
"""A share within this of one half is called level."""


class Verdict(NamedTuple):
    """`lead` is a few words to be read first, and `tone` says whether they are good news."""

    lead: str
    text: str
    tone: Literal["good", "plain", "bad"] = "plain"

    def __str__(self) -> str:
        return f"{self.lead} {self.text}".strip()


@dataclass(frozen=True, eq=False)
class Decision:
    """About one recipe: the best, or a kept one that was adopted in its place. `table` sets it beside the standard.

    `other_contests` are the head-to-heads of other recipes. They never stand above this one.
    """

    title: str
    table: TextTable
    verdicts: list[Verdict]
    next_step: Verdict
    other_contests: list[str]

    @classmethod
    def of(cls, findings: Findings, adopted: NamedRecipe | None = None) -> Self:
        real = findings.best if adopted is None else findings.spec.rows([adopted.recipe])[0]
        own = findings.outcomes_of(real)
        verdicts = [*_segment(findings), *_brief(findings, real, adopted is not None), *map(contest_verdict, own)]
        if not findings.too_few:
            verdicts += [*_leads(findings, real, own), *_score(findings, real), *_saving(findings, real)]
            verdicts += [Verdict("Tastes differ", f"by {names}.") for names in _telling_facts(findings)]
        if findings.outcomes and not own:
            verdicts.append(_other_contest(findings))
        return cls(
            title=adopted.name if adopted else _title(findings),
            table=recipe_table(findings, adopted),
            verdicts=verdicts,
            next_step=_next_step(findings, own, adopted is not None),
            other_contests=[contest_counts(each) for each in findings.outcomes if each not in own],
        )


def _title(findings: Findings) -> str:
    if findings.too_few:
        return "Too few answers yet"
    if not findings.meets_brief:
        return "The nearest recipe"
    return "The best existing product" if findings.allowed.has_list else "The best recipe"


def contest_verdict(outcome: Outcome) -> Verdict:
    """What a head-to-head says of its contender."""
    contest, counts = outcome.contest, contest_counts(outcome)
    if not contest.batches:
        return Verdict("No verdict.", counts)
    if outcome.unwanted:
        return Verdict("Not confirmed: most would buy neither.", counts, "bad")
    if outcome.confirmed:
        least = round(100 * (0.5 - contest.margin))
        goal = f" as no worse (at least {least} in 100)" if contest.margin else ""
        return Verdict(f"Confirmed{goal}{', for these batches' if len(contest.batches) == 1 else ''}.", counts, "good")
    if outcome.lost:
        return Verdict("It lost.", counts, "bad")
    if outcome.low > 0.5 - contest.margin:
        counts += f" With {outcome.contenders} contenders, one could do that well by luck."
    return Verdict("Too close to call.", counts)


def contest_counts(outcome: Outcome) -> str:
    contest = outcome.contest
    if not contest.batches:
        return " ".join([f"Nothing counts for {contest.contender} against {contest.standard}.", *_not_counted(contest)])
    decided = contest.wins + contest.losses
    who = "with a preference" if decided < contest.tasters else "tasters"
    sentences = [
        f"{contest.wins} of {decided} {who} picked {contest.contender} over {contest.standard}, so the true share is "
        f"{floor(100 * outcome.low)} to {ceil(100 * outcome.high)} in 100."
    ]
    if len(contest.batches) > 1:
        sentences.append(f"By batch: {', '.join(f'{wins} : {losses}' for wins, losses in contest.batches)}.")
    else:
        sentences.append("That speaks of one batch of each, and not of the recipes.")
    if contest.opted_out:
        sentences.append(f"{contest.opted_out} of {contest.tasters} would buy neither.")
    if contest.ties:
        sentences.append(f"{contest.ties} had no preference.")
    return " ".join([*sentences, *_not_counted(contest)])


def _not_counted(contest: Contest) -> list[str]:
    kinds = {
        "about batches that were not made to the recipe": contest.other_recipes,
        "from tasters whom the brief does not aim at": contest.other_tasters,
    }
    return [f"Not counted: {counted(count, 'answer')} {words}." for words, count in kinds.items() if count]


def _other_contest(findings: Findings) -> Verdict:
    """The latest head-to-head's result is never hidden, and never passes for a verdict on another recipe."""
    latest = findings.head_to_heads[-1]
    winners = [each.contest.contender for each in latest if each.confirmed]
    if any(each.unwanted for each in latest):
        outcome = "Most tasters would buy neither"
    else:
        outcome = f"Only {listing(winners)} passed it" if winners else "No contender passed it"
    return Verdict("Not in the head-to-head.", f"{outcome}, and the estimates here count its answers.")


def _segment(findings: Findings) -> list[Verdict]:
    words = listing(f"{each.name} {listing(each.categories or (), 'or')}" for each in findings.spec.segment)
    if words and not findings.record.segment:
        return [Verdict("For all tasters,", f"since nobody with {words} has answered.")]
    return [Verdict("For one segment:", f"{words}.")] if words else []


def _brief(findings: Findings, real: Floats, adopted: bool) -> list[Verdict]:
    allowed = findings.allowed
    if adopted and (broken := allowed.beyond_region(real) + allowed.beyond_brief(real)):
        return [Verdict("Beyond your limits.", f"It does not keep to {listing(broken)}.", "bad")]
    if not adopted and not findings.meets_brief:
        return [Verdict("Nothing meets the brief.", verdict.conflict(findings), "bad")]
    return []


def _leads(findings: Findings, real: Floats, contests: list[Outcome]) -> list[Verdict]:
    """How the recipe fares against the standard, against each benchmark, and against nothing."""
    standard, posterior = findings.standard, findings.posterior
    if findings.fit.of_ratings:
        value, low, high = rating_lead(findings, real)
        words = f"It is expected to be rated {significant(value)} points above {standard.name}"
        return [Verdict("", f"{words} ({significant(low)} to {significant(high)}).")]
    rivals: dict[str, Floats | str] = {standard.name: standard.real}
    rivals |= {name: name for name in findings.against if name not in (OPT_OUT, standard.name)}
    tested = {each.contest.standard for each in contests if each.contest.batches}
    who = " with a preference" if findings.record.tally.tied.any() else ""
    found = []
    for name, rival in rivals.items():
        if not isinstance(rival, str) and np.allclose(rival, real):
            found.append(Verdict("", f"It is {name}."))
            continue
        share = share_over(posterior, real, rival)
        if name in tested:
            words = verdict.in_100(share, "by all rounds together")
            found.append(Verdict("", f"Act on the head-to-head, as it assumes no model. The estimate is {words}"))
        else:
            found.append(_lead(share, name, who))
    if OPT_OUT in findings.against:
        share = share_over(posterior, real, OPT_OUT)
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
    difference = f"{cost.show(abs(own - standard))} ({percent(abs(own / standard - 1), 0)})"
    if own < standard:
        return [Verdict("Cheaper.", f"It saves {difference} against {findings.standard.name}.", "good")]
    return [Verdict("Dearer.", f"It costs {difference} more than {findings.standard.name}.")]


def _next_step(findings: Findings, contests: list[Outcome], adopted: bool) -> Verdict:
    if findings.too_few:
        return Verdict("Next: collect more answers.", "")
    if not adopted and not findings.meets_brief:
        return Verdict("Next: ease a limit.", "")
    if contests and not contests[-1].contest.batches:
        return Verdict("Next: repeat the head-to-head.", "None of its answers counts.")
    if contests and contests[-1].contest.standard_replaced:
        return Verdict("Next: confirm it again.", "The recipe that it was set against has been replaced.")
    if contests and (latest := contests[-1]).confirmed:
        if len(latest.contest.batches) == 1:
            return Verdict("Next: make it again.", "Before a launch, confirm it on three separate batches.")
        limited = {folded(each.name) for each in findings.spec.brief}
        if unknown := [
            each.name for each in findings.allowed.properties if folded(each.name) in limited and not each.known
        ]:
            return Verdict(
                f"Next: measure its {listing(unknown)}.", "The tasting supports a launch, if that is within the limit."
            )
        return Verdict("Next: scale it up.", "The tasting supports a launch.", "good")
    if contests and (contests[-1].lost or contests[-1].unwanted):
        return Verdict("Next: do not launch it.", "Narrow in again, or ease a limit.", "bad")
    if contests:
        return Verdict("Next: do not claim a win.", 'Repeat it with more tasters, or test for "no worse than".')
    if adopted:
        return Verdict("Next: confirm it.", "It has not been in a head-to-head.")
    step, reason = verdict.NEXT_STEPS[findings.next_aim]
    return Verdict(f"Next: {step}.", capitalised(reason))
