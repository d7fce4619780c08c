"""Simulated weeks that follow the advice, and a reader who looks for sentences that disagree."""

import re
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, ndtri

from mixchoice.advice.next_round import next_round
from mixchoice.design.planner import find_design
from mixchoice.recipe.true_share import RISK, TrueShare, design_effect
from mixchoice.tasting.schedule import with_schedule
from mixchoice.wording import verdict
from tests.studies import shared_study

_LEAD_SD = 0.7


def confirmed_share(share, batch_sd, fault, panels, tasters=24, least=0.4):
    """How often a recipe with this true share is confirmed. One of the standard's three batches is off by `fault`."""
    rng, everybody = np.random.default_rng(0), _LEAD_SD * ndtri((np.arange(999) + 0.5) / 999)
    mean = brentq(lambda lead: expit(lead + everybody).mean() - share, -5, 5)
    batches = np.arange(tasters) % 3
    errors = rng.normal(0, batch_sd, (panels, 3)) - rng.normal([-fault, 0, 0], batch_sd, (panels, 3))
    wins = rng.binomial(3, expit(rng.normal(mean, _LEAD_SD, (panels, tasters)) + errors[:, batches]))
    shrunk = np.stack([wins, 3 - wins]) @ np.eye(3)[batches] / design_effect(wins, 0 * wins + 3, batches)[:, None]
    return float(np.mean(TrueShare(*shrunk, cooked=True).below(least) < RISK))


def planned(study):
    return with_schedule(study.with_design(find_design(study.spec)))


@cache
def planned_sauce():
    """A first round of four days."""
    study = shared_study("sauce")
    panel, lab = study.panel.replace(respondents=40), study.lab.replace(max_products=24)
    return planned(study.replace(panel=panel, lab=lab, search={"criterion": "best", "effort": "quick"}))


def next_day(study, findings):
    """The day that is recommended, with all that is proposed for it."""
    study = next_round(study, findings.next_aim, findings=findings)
    return study if study.confirm else planned(study)


def disagreements(findings, decision):
    """What a reader of the whole screen would find at odds, judged from the words and the numbers in them."""
    headline, step = str(decision.verdicts[0]), str(decision.next_step)
    parts = [each.lead for each in decision.parts]
    screen = " ".join([decision.title, *map(str, decision.verdicts), step, *verdict.warnings(findings)])
    says_confirmed, says_no = headline.startswith("Confirmed"), headline.startswith(("Rejected", "Beyond", "Nothing"))
    is_waiting, was_tasted = "waits for its answers" in step, bool(decision.assessment.outcomes)
    rules = {
        "launch without confirming": "supports a launch" not in step or says_confirmed,
        "confirmed and no launch": not says_confirmed or is_waiting or ("launch" in step and "do not" not in step),
        "confirmed with a part not met": not says_confirmed or all(each.startswith("Met") for each in parts),
        "a part not met and no refusal": says_no == any(each.startswith("Not met") for each in parts),
        "unproven with every part met": not headline.startswith("Unproven") or "Not shown" in " ".join(parts),
        "title": ("confirmed" in decision.title) == says_confirmed,
        "status": says_confirmed == (decision.assessment.status == "confirmed"),
        "too few on a planned day": "too few" not in screen.lower(),
        "a verdict from guesses": not (was_tasted and "at random" in screen),
        "confirm what was tasted": not (was_tasted and "Next: confirm it." in step),
        "tasted and untasted": not (was_tasted and "Not in the head-to-head" in screen),
        "the dialog's advice": is_waiting
        or was_tasted
        or says_no
        or ("decides" in step) == (findings.next_aim == "confirm"),
        "a finished day": all(int(day) > findings.week.done for day in re.findall(r"day (\d+)", step)),
        "likelier as a whole than in part": not (
            headline.startswith("Likely") and re.search("Possible|Unlikely", screen)
        ),
    }
    for each in decision.parts:
        if found := re.search(r"true share is (\d+) to (\d+) in 100. It needs over (\d+)", each.text):
            low, high, needed = map(int, found.groups())
            agrees = {"Met": low >= needed, "Not met": high <= needed, "Not shown": low <= needed <= high}
            rules[each.lead] = agrees[each.lead.split(":")[0]] or "by luck" in each.text or "neither" in each.text
    return [name for name, holds in rules.items() if not holds]
