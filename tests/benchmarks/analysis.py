"""The analysis against the truth, on simulated panels.

    python -m tests.benchmarks.analysis [PART ...]

All the parts together take about an hour.
"""

import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from mixchoice.design.planner import find_design
from mixchoice.editing.scripted import edit_study
from mixchoice.inference.evidence import Evidence
from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.certainty import as_good
from mixchoice.recipe.cost import Frontier
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import NEARLY_AS_GOOD, share_over
from mixchoice.recipe.standard import standard_of
from mixchoice.study.file import load_study
from mixchoice.tasting.schedule import with_schedule
from mixchoice.wording.people import score_of
from mixchoice_resources import __file__ as resources
from tests.asking import asking_study
from tests.benchmarks.measure import heading, row, run_parts
from tests.shapes import SHAPES, UNSEEN_SHAPES
from tests.studies import DATA, make_study, shared_study
from tests.tasters import CARELESS, KINDS, Truth

PANELS = 40
FIRST_SEED = 1000
"""The priors were tuned on lower seeds."""
ICED_TEA = load_study(Path(resources).parent / "examples" / "iced-tea.mixchoice")


def _studies():
    ketchup = load_study(DATA / "cases" / "analysis" / "ketchup.mixchoice").replace(designs=(), current_design=None)
    lemonade = shared_study("lemonade-ranked")
    large = make_study(6, 3, 120, 6, model={"mixture": "linear", "process": "additive_squares"})
    return {
        "Iced tea": ICED_TEA,
        "Iced tea, 120 tasters": ICED_TEA.replace(panel=ICED_TEA.panel.replace(respondents=120)),
        "Ketchup": ketchup,
        "Lemonade, ranked": lemonade.replace(prior=None, lab={"max_products": 16, "proportion_step": 0.01}),
        "Yoghurt": shared_study("yoghurt-sweeteners"),
        "Eight dimensions": large.replace(lab={"max_products": 36, "proportion_step": 0.01}),
    }


def with_quick_design(study):
    spec = study.spec.replace(search=study.spec.search.replace(effort="quick"))
    with ThreadPoolExecutor(1) as executor:
        return with_schedule(study.with_design(find_design(spec, executor=executor)))


@cache
def designed(name):
    return with_quick_design(_studies()[name])


def judged(truth, study):
    """Whether the lead's interval holds, whether the true best may be as good, the width, the regret, and any win."""
    posterior = Evidence.of(Record.of(study), False, Progress()).posterior
    best, standard = Optimiser(posterior.basis).best(posterior.mean, 3), standard_of(study.spec).real
    lead = share_over(posterior, best, standard)
    return (
        lead.low <= truth.share(best, standard) <= lead.high,
        as_good(posterior, best, truth.best[None])[0],
        lead.high - lead.low,
        truth.regret(best),
        lead.low > 0.5,
    )


def _one_thread(function, seed):
    with threadpool_limits(1):
        return function(seed)


def mean_over_panels(function, count=PANELS):
    with ProcessPoolExecutor(2) as record:
        seeds = range(FIRST_SEED, FIRST_SEED + count)
        return np.nanmean(np.array(list(record.map(partial(_one_thread, function), seeds, chunksize=4)), float), axis=0)


def _outcome(study, kind, seed):
    truth = Truth(study.spec, kind, seed)
    return judged(truth, truth.answer(study))


def coverage(names=None, kinds=(*SHAPES, *UNSEEN_SHAPES, *KINDS, "random"), panels=PANELS):
    """The lead's interval holds the truth in 88 % of panels for each liking, and random answers seldom give a winner"""
    heading("Study", "Liking", "Holds", "Best may be as good", "Width", "Regret", "Winner")
    for name in names or _studies():
        means = {}
        for kind in kinds if name == "Iced tea" else SHAPES:
            means[kind] = mean_over_panels(partial(_outcome, designed(name), kind), panels)
            holds, included, width, regret, winner = means[kind]
            met = winner <= 0.05 if kind == "random" else min(holds, included) >= 0.88
            row(
                name, kind, f"{holds:.0%}", f"{included:.0%}", f"{width:.2f}", f"{regret:.3f}", f"{winner:.0%}", met=met
            )
        holds, included, width, regret, _ = np.mean([means[kind] for kind in SHAPES], axis=0)
        met = holds >= 0.93 and (name != "Iced tea" or width <= 0.4)
        row(name, "the six shapes", f"{holds:.0%}", f"{included:.0%}", f"{width:.2f}", f"{regret:.3f}", "", met=met)


def _verdict(study, kind, seed):
    truth = Truth(study.spec, kind, seed)
    evidence = Evidence.of(Record.of(truth.answer(study)), False, Progress())
    named = {int(each.respondent) for each in evidence.careless}
    found = len(named & set(truth.careless)) / len(truth.careless) if truth.careless else 0
    verdicts = (evidence.posterior.tastes == name for name in ("alike", "varied", "groups"))
    return *verdicts, found, len(named - set(truth.careless))


def tastes():
    """What the analysis says of the tasters. Careless ones become groups in at most 10 % of panels"""
    heading("Study", "Tasters", "Alike", "Varied", "Groups", "Careless named", "Sheets wrongly named")
    for name in ("Iced tea", "Iced tea, 120 tasters"):
        for kind in (*KINDS, *CARELESS):
            *shares, wrong = mean_over_panels(partial(_verdict, designed(name), kind))
            row(
                name,
                kind,
                *(f"{each:.0%}" for each in shares),
                f"{wrong:.2f}",
                met=kind == "groups" or shares[2] <= 0.1,
            )


def asking_more(study):
    facts = [{"name": f"Fact {count}", "options": list("abcd"[:count])} for count in (2, 3, 4)]
    return edit_study(study, {}, {}, {"panel": study.panel.replace(liking=True, facts=facts)})


def scored(study, kind, seed):
    """Whether the best's and the standard's scores hold, and whether the first or another fact is said to matter."""
    truth = Truth(study.spec, kind, seed)
    findings = Findings.of(Record.of(truth.answer(study)))
    scores = [(score_of(findings, each), truth.mean_score(each)) for each in (findings.best, findings.standard.real)]
    first, *others = [bool(each.differs) for each in findings.evidence.splits]
    return *(score.low <= true <= score.high for score, true in scores), first, any(others), first or any(others)


def people():
    """A score's interval holds in 90 % of panels, and a fact that does not matter is said to in at most 10 %"""
    heading("Tasters", "Best's score holds", "Middle's score holds", "The fact that matters", "A fact that does not")
    study = asking_more(designed("Iced tea"))
    for kind in ("varied", "groups", "bell", "cliff"):
        best, middle, first, other, any_fact = mean_over_panels(partial(scored, study, kind))
        found, false = (f"{first:.0%}", other) if kind == "groups" else ("", any_fact)
        row(kind, f"{best:.0%}", f"{middle:.0%}", found, f"{false:.0%}", met=min(best, middle) >= 0.9 and false <= 0.1)


def _scored_over_days(study, day_sd, seed):
    truth = Truth(study.spec, "varied", seed, day_sd=day_sd)
    findings = Findings.of(Record.of(truth.answer(study)))
    score = score_of(findings, findings.standard.real)
    return score.low <= truth.mean_score(findings.standard.real) <= score.high, (score.high - score.low) / 2


def days():
    """A score's interval holds in 90 % of panels, though whole days score high or low"""
    heading("Days", "Tasters", "A day's sd", "Holds", "Half its width")
    for count, returning in ((1, False), (3, False), (3, True)):
        study = asking_study(count, 48, {}, attributes=[], facts=[], returning=returning)
        for day_sd in (0, 0.7):
            holds, width = mean_over_panels(partial(_scored_over_days, study, day_sd))
            row(count, "the same" if returning else "new", day_sd, f"{holds:.0%}", f"{width:.2f}", met=holds >= 0.9)


def _cheapest(study, seed):
    prices = np.random.default_rng(seed).uniform(0.2, 3, len(study.ingredients))
    priced = [each.replace(cost=price) for each, price in zip(study.ingredients, prices, strict=True)]
    truth = Truth(study.spec, SHAPES[seed % len(SHAPES)], seed)
    findings = Findings.of(Record.of(truth.answer(study).replace(ingredients=priced)))
    frontier = Frontier.of(findings)
    if frontier.cheapest == len(frontier.costs) - 1:
        return np.nan, 0
    share = truth.share(frontier.products[frontier.cheapest], findings.best)
    return share >= NEARLY_AS_GOOD, 1 - frontier.costs[frontier.cheapest] / frontier.costs[-1]


def cheapest():
    """A recipe that is called nearly as good truly is, four times in five"""
    heading("Study", "True", "Mean saving")
    true, saving = mean_over_panels(partial(_cheapest, designed("Iced tea")), 120)
    row("Iced tea", f"{true:.0%}", f"{saving:.1%}", met=true >= 0.8)


def speed():
    """The whole analysis: under a second for 60 tasters, and under 30 s for 5,000"""
    heading("Tasters", "Products", "Seconds")
    lemonade = shared_study("lemonade").replace(prior=None)
    for tasters, cap, most in ((60, 16, 1), (60, 16, 1), (60, None, 1), (5000, 16, 30)):
        panel = lemonade.panel.replace(respondents=tasters)
        study = with_quick_design(lemonade.replace(panel=panel, lab={"max_products": cap}))
        study = Truth(study.spec, "varied", 0).answer(study)
        began = time.perf_counter()
        Findings.of(Record.of(study))
        row(tasters, len(study.design.products), seconds := time.perf_counter() - began, met=seconds < most)


if __name__ == "__main__":
    run_parts(__doc__, coverage, tastes, people, days, cheapest, speed)
