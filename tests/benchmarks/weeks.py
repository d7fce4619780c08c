"""A product developer's week, from the goal to Friday's verdict, against the truth.

    python -m tests.benchmarks.weeks [PART ...]

All the parts together take about ten minutes.
"""

from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from mixchoice.advice.next_round import next_round
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.wording.decision import Decision
from mixchoice.wording.next_step import chance_of_confirming
from tests.benchmarks.analysis import FIRST_SEED
from tests.benchmarks.measure import heading, row, run_parts
from tests.shapes import SHAPES, UNSEEN_SHAPES
from tests.studies import shared_study
from tests.tasters import Truth
from tests.weeks import confirmed_share, disagreements, next_day, planned

_LEADER_SD = 0.3
"""How far the market leader's liking is from that of today's recipe, in logits."""


class Friday(NamedTuple):
    """The `chance` of a verdict was stated the evening before, and the `probability` of meeting the goal after it."""

    status: str
    is_good: bool
    chance: float
    probability: float
    disagreements: int


def _evening(truth, study):
    study = truth.answer(study)
    findings = Findings.of(Record.of(study))
    return study, findings, len(disagreements(findings, Decision.of(findings)))


def burger_week(first_day, seed):
    """Friday, and after an unproven verdict also one more day. The tasters' ideal lies near today's recipe."""
    shapes, today = (*SHAPES, *UNSEEN_SHAPES), first_day.rows([first_day.reference.recipe])[0]
    truth = Truth(first_day.spec, shapes[seed % len(shapes)], seed, near=today)
    truth.benchmark = truth.mean_liking(today)[0] + _LEADER_SD * truth.rng.standard_normal()
    study, findings, faults = _evening(truth, first_day)
    while findings.next_aim != "confirm":
        study, findings, more = _evening(truth, next_day(study, findings))
        faults += more
    fridays = []
    while len(fridays) < 2 and findings.assessment.status in ("searching", "unproven"):
        chance = chance_of_confirming(findings, findings.assessment)
        study, findings, more = _evening(truth, next_round(study, "confirm", findings=findings))
        found = findings.assessment
        is_good = min(truth.share(found.real, rival) for rival in (today, np.nan * today)) > 0.5 - found.margin
        fridays.append(Friday(found.status, bool(is_good), chance, found.probability, faults + more))
    return fridays


def burger(count=100):
    """Burger weeks that follow the advice: no sentences disagree, and the stated chances are within ten points"""
    study = shared_study("burger")
    first_day = planned(study.replace(search=study.search.replace(effort="quick")))
    with threadpool_limits(1):
        report([burger_week(first_day, seed) for seed in range(FIRST_SEED, FIRST_SEED + count)])


def report(weeks):
    heading("Verdict on", "Weeks", "True launch", "False launch", "Rightly rejected", "Wrongly", "Unproven")
    for name, place in (("day 4", 0), ("day 5 if unproven", -1)):
        ends = [(week[place].status, week[place].is_good) for week in weeks]
        kinds = [("confirmed", True), ("confirmed", False), ("rejected", False), ("rejected", True)]
        counts = [ends.count(each) for each in kinds]
        row(name, len(weeks), *counts, len(weeks) - sum(counts), met=counts[1] <= 0.05 * len(weeks))
    heading("Chance of", "Weeks", "Stated", "Came true")
    fridays, saturdays = [week[0] for week in weeks], [week[1] for week in weeks if len(week) > 1]
    for name, pairs in (
        ("confirming on day 4", [(each.chance, each.status == "confirmed") for each in fridays]),
        ("confirming on day 5", [(each.chance, each.status == "confirmed") for each in saturdays]),
        ("meeting the goal, if unproven", [(e.probability, e.is_good) for e in fridays if e.status == "unproven"]),
    ):
        stated, true = np.mean(pairs, axis=0)
        row(name, len(pairs), f"{stated:.0%}", f"{true:.0%}", met=abs(stated - true) <= 0.1)
    heading("Sentences that disagree")
    row(faults := sum(week[-1].disagreements for week in weeks), met=not faults)


def last_day():
    """24 tasters of six cups confirm a true 61 % as no worse, and seldom a recipe at the margin"""
    heading("True share", "Batch sd", "One of today's batches is off by", "Confirmed")
    for share, batch_sd, fault, least, most in (
        (0.61, 0.15, 0, 0.7, 1),
        (0.4, 0.3, 0, 0, 0.05),
        (0.4, 0.5, 0, 0, 0.1),
        *((0.4, 0.15, fault, 0, 0.1) for fault in (1, 1.5, 2, 2.5, 5)),
    ):
        rate = confirmed_share(share, batch_sd, fault, panels=10_000)
        row(share, batch_sd, fault, f"{rate:.1%}", met=least <= rate <= most)


if __name__ == "__main__":
    run_parts(__doc__, last_day, burger)
