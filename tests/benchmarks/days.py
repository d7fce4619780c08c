"""Learning from day to day, hunches, head-to-heads and measured limits, against the truth.

    python -m tests.benchmarks.days [PART ...]

All the parts together take about half an hour.
"""

import time
from functools import partial

import numpy as np

from mixchoice.advice.next_round import next_round
from mixchoice.advice.prospects import Prospects
from mixchoice.design.planner import find_design
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.standard import Contestant
from mixchoice.study.answers import with_as_made
from mixchoice.study.design import AsMade
from mixchoice.tasting.schedule import with_schedule
from tests.benchmarks.analysis import ICED_TEA, PANELS, designed, judged, mean_over_panels, with_quick_design
from tests.benchmarks.measure import heading, row, run_parts
from tests.shapes import SHAPES
from tests.studies import make_study, shared_study
from tests.tasters import Truth

_FIVE_DIMENSIONS = make_study(4, 2, 80, 6, lab={"max_products": 32, "proportion_step": 0.01})


def _in_two_days(study):
    """The same cups and the same number of batches, half on each day."""
    lab = study.lab.replace(max_products=None, max_mixtures=None, products_per_day=study.lab.max_products // 2)
    panel = study.panel.replace(respondents=study.panel.respondents // 2)
    return study.replace(lab=lab, panel=panel, search={"criterion": "best"})


def _planned(study):
    return with_schedule(study.with_design(find_design(study.spec)))


def _days(one_round, first_day, kind, seed):
    truth = Truth(one_round.spec, kind, seed)
    once = judged(truth, truth.answer(one_round))
    twice = judged(truth, truth.answer(_planned(next_round(truth.answer(first_day), "narrow"))))
    return once[3], twice[3], twice[0], twice[2]


def learning(panels=PANELS):
    """Two days, the second planned from the first, against one I-optimal round with the same cups and batches"""
    heading("Study", "Liking", "Regret, one round", "Two days", "Interval holds", "Width")
    ranked = ICED_TEA.replace(panel=ICED_TEA.panel.replace(task="rank", alternatives=3, sets_each=4))
    for name, study, kinds, count in (
        ("Iced tea", ICED_TEA, (*SHAPES, "groups"), panels),
        ("Iced tea, ranked", ranked, SHAPES, panels // 4),
        ("Five dimensions", _FIVE_DIMENSIONS, SHAPES, panels // 4),
    ):
        designs = with_quick_design(study), _planned(_in_two_days(study))
        found = {kind: mean_over_panels(partial(_days, *designs, kind), count) for kind in kinds}
        shown = found if study is ICED_TEA else {}
        for kind, (once, twice, holds, width) in (shown | {"all six": np.mean([found[e] for e in SHAPES], 0)}).items():
            row(name, kind, once, twice, f"{holds:.0%}", f"{width:.2f}", met=kind != "all six" or holds >= 0.92)


def _wrong_hunch(criterion, seed):
    study = ICED_TEA.replace(prior=None, belief=None, search={"criterion": criterion})
    truth = Truth(study.spec, SHAPES[seed % len(SHAPES)], seed)
    worst = study.recipe(truth.region[truth.mean_liking(truth.region).argmin()])
    misled = study.replace(belief={"hunch": worst, "sureness": "very_sure", "differences": "striking"})
    return [judged(truth, truth.answer(with_quick_design(each)))[3] for each in (study, misled)]


def hunch():
    """A very sure hunch that the worst recipe is the best does little harm"""
    heading("Criterion", "Regret with no hunch", "With the wrong one")
    for criterion in ("I-centred", "best"):
        none, wrong = mean_over_panels(partial(_wrong_hunch, criterion), 48)
        row(criterion, none, wrong, met=wrong < 1.5 * none)


def _false_verdict(tasted, batch_sd, tasters, seed):
    truth = Truth(tasted.spec, "random", seed, batch_sd)
    contenders = [tasted.recipe(each) for each in tasted.design.products[:2]]
    study = next_round(truth.answer(tasted), "confirm", respondents=tasters, contenders=contenders)
    return [any(each.confirmed for each in Findings.of(Record.of(truth.answer(study))).outcomes)]


def _promise(tasted, seed):
    truth = Truth(tasted.spec, SHAPES[seed % len(SHAPES)], seed)
    study = truth.answer(tasted)
    findings = Findings.of(Record.of(study))
    if np.allclose(findings.best, findings.standard.real):
        return np.nan, np.nan
    prospects = Prospects.of(findings, [Contestant("", findings.best)], [Contestant(*findings.standard)])
    study = next_round(study, "confirm", respondents=48, contenders=[study.recipe(findings.best)])
    return prospects.chance(48, 3), Findings.of(Record.of(truth.answer(study))).outcomes[0].confirmed


def confirming():
    """Equal recipes are seldom confirmed, and the stated chance of a verdict is within ten points"""
    heading("Batch sd", "Tasters", "Some contender confirmed")
    for batch_sd, tasters, most in ((0.15, 150, 0.05), (0.3, 150, 0.1)):
        (rate,) = mean_over_panels(partial(_false_verdict, designed("Iced tea"), batch_sd, tasters), 150)
        row(batch_sd, tasters, f"{rate:.1%}", met=rate <= most)
    heading("Stated chance", "Confirmed")
    stated, confirmed = mean_over_panels(partial(_promise, designed("Iced tea")), 240)
    row(f"{stated:.0%}", f"{confirmed:.0%}", met=abs(stated - confirmed) <= 0.1)


def _limit_kept(tasted, seed):
    truth, rng = Truth(tasted.spec, "parabola", seed), np.random.default_rng(seed)
    direction = rng.standard_normal(truth.dimensions) / np.sqrt(truth.dimensions)

    def hardness(real):
        along = truth.coordinates(real) @ direction
        return 40 + 6 * along + along**2

    values = hardness(tasted.design.products) + 1.5 * rng.standard_normal(len(tasted.design.products))
    # The limit cuts off the recipe that is liked best, so that it always matters.
    upper = float(np.quantile(np.append(hardness(truth.region), hardness(truth.best)), 0.5))
    side = "upper" if hardness(truth.best) > upper else "lower"
    study = truth.answer(tasted).replace(measurements=[{"name": "Hardness"}], brief=[{"name": "Hardness", side: upper}])
    made = [AsMade(product=index, measured={"Hardness": value}) for index, value in enumerate(values)]
    best = Findings.of(Record.of(with_as_made(study, 0, made))).best
    return [(hardness(best) <= upper) == (side == "upper")]


def measured():
    """The named recipe truly keeps a limit on a measurement about nine times in ten"""
    heading("Study", "Kept")
    (kept,) = mean_over_panels(partial(_limit_kept, designed("Iced tea")), 100)
    row("Iced tea", f"{kept:.0%}", met=kept >= 0.85)


def speed():
    """An ordinary day is planned in under 5 s"""
    heading("Study", "Day", "Seconds")
    for name, study in (("Iced tea", _in_two_days(ICED_TEA)), ("Ice cream", shared_study("ice-cream"))):
        for day in (1, 2):
            began = time.perf_counter()
            study = _planned(study)
            row(name, day, seconds := time.perf_counter() - began, met=seconds < 5)
            study = next_round(Truth(study.spec, "bell", 0).answer(study), "narrow")


if __name__ == "__main__":
    run_parts(__doc__, learning, hunch, confirming, measured, speed)
