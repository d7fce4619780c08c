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

from mixchoice.analysis.classical.fit import fit_pool
from mixchoice.analysis.classical.tastes import how_tasters_differ
from mixchoice.analysis.data.contest import standard_of
from mixchoice.analysis.data.pooled import Pool
from mixchoice.analysis.findings import Findings, share_over
from mixchoice.analysis.posterior.basis import Basis
from mixchoice.analysis.posterior.likelihoods import posterior_of_choices
from mixchoice.analysis.posterior.posterior import LikingPrior
from mixchoice.analysis.recipe.best import Optimiser
from mixchoice.analysis.recipe.predictions import win_rate
from mixchoice.planning.next_round import next_round
from mixchoice.search.run import search
from mixchoice.study.file import load_study
from mixchoice.tasting.schedule import with_schedule
from mixchoice_resources import __file__ as resources
from tests.benchmarks.measure import heading, row, run_parts
from tests.studies import DATA, shared_study
from tests.tasters import KINDS, Truth

PANELS = 300
ICED_TEA = load_study(Path(resources).parent / "examples" / "iced-tea.mixchoice")


def _studies():
    ketchup = load_study(DATA / "cases" / "analysis" / "ketchup.mixchoice").replace(designs=(), current_design=None)
    lemonade = shared_study("lemonade-ranked")
    return {
        "Iced tea": ICED_TEA,
        "Iced tea, 120 tasters": ICED_TEA.replace(panel=ICED_TEA.panel.replace(respondents=120)),
        "Ketchup": ketchup,
        "Lemonade, ranked": lemonade.replace(prior=None, lab={"max_products": 16, "proportion_step": 0.01}),
        "Yoghurt": shared_study("yoghurt-sweeteners"),
    }


def _designed(study):
    study = study.replace(search=study.search.replace(effort="quick"))
    with ThreadPoolExecutor(1) as executor:
        return with_schedule(study.with_design(search(study, executor=executor)))


@cache
def designed(name):
    return _designed(_studies()[name])


def panel_outcome(study, kind, seed):
    with threadpool_limits(1):
        truth = Truth(study.spec, kind, seed)
        pool = Pool.of(truth.answer(study))
        fit, products = fit_pool(pool), pool.tally.products
        posterior = posterior_of_choices(LikingPrior(Basis(fit.model, products), products), pool.tally)
        best, plain = Optimiser(posterior.basis).best(posterior.mean), Optimiser(Basis(fit.model)).best(fit.whitened, 3)
        standard = standard_of(study.spec)[1]
        lead = share_over(posterior, best, standard)
        gap = fit.features(plain) - fit.features(standard)
        ends = win_rate(gap @ fit.whitened + np.array([-1.96, 1.96]) * np.linalg.norm(gap @ fit.root))
        over = share_over(posterior, best, study.benchmarks[0].name) if study.benchmarks else None
        return (
            lead.low <= truth.share(best, standard) <= lead.high,
            ends[0] <= truth.share(plain, standard) <= ends[1],
            lead.high - lead.low,
            truth.regret(best),
            truth.regret(plain),
            lead.low > 0.5,
            over.low <= truth.share(best, np.full_like(best, np.nan)) <= over.high if over else np.nan,
        )


def _mean(function, count=PANELS):
    with ProcessPoolExecutor(2) as pool:
        return np.mean(list(pool.map(function, range(count), chunksize=5)), axis=0)


def coverage(names=None, kinds=(*KINDS, "bell", "random")):
    """The lead's interval holds the truth in 92 % of panels, and random answers give a winner in at most 5 %"""
    heading(
        "Study", "Tasters", "Holds", "Plain logit's", "Width", "Regret", "Plain logit's", "Winner", "Benchmark holds"
    )
    for name in names or _studies():
        for kind in kinds:
            holds, plain, width, regret, plain_regret, winner, benchmark = _mean(
                partial(panel_outcome, designed(name), kind)
            )
            met = kind == "bell" or (winner <= 0.05 if kind == "random" else holds >= 0.92 and not benchmark < 0.92)
            figures = (
                f"{holds:.0%}",
                f"{plain:.0%}",
                f"{width:.2f}",
                f"{regret:.3f}",
                f"{plain_regret:.3f}",
                f"{winner:.0%}",
            )
            row(name, kind, *figures, "" if np.isnan(benchmark) else f"{benchmark:.0%}", met=met)


def _verdict(study, kind, seed):
    with threadpool_limits(1):
        pool = Pool.of(Truth(study.spec, kind, seed).answer(study))
        return [how_tasters_differ(fit_pool(pool), pool.tally).name == name for name in ("alike", "varied", "groups")]


def tastes():
    """What the analysis says of the tasters"""
    heading("Study", "Tasters", "Alike", "Varied", "Groups")
    for name in ("Iced tea", "Iced tea, 120 tasters"):
        for kind in KINDS:
            row(name, kind, *(f"{each:.0%}" for each in _mean(partial(_verdict, designed(name), kind), 40)))


def _two_rounds(study, kind, seed):
    with threadpool_limits(1):
        truth = Truth(study.spec, kind, seed)
        first = truth.answer(study)
        findings = Findings.of(Pool.of(first))
        again = with_schedule(first.with_design(study.design.replace(schedules=())))
        narrowed = _designed(next_round(first, "narrow", findings))
        return [
            truth.regret(findings.best),
            *(truth.regret(Findings.of(Pool.of(truth.answer(each))).best) for each in (again, narrowed)),
        ]


def rounds():
    """Regret on the iced tea example: narrowing in halves that of repeating for a bell, and equals it for a parabola"""
    heading("Liking", "One round", "The same design again", "Narrowed in")
    for kind in ("bell", "alike"):
        first, again, narrowed = _mean(partial(_two_rounds, designed("Iced tea"), kind), 30)
        row(kind, first, again, narrowed, met=narrowed <= (0.5 if kind == "bell" else 1.2) * again)


def speed():
    """The whole analysis: under a second for 60 tasters, and under 30 s for 5,000"""
    heading("Tasters", "Products", "Seconds")
    lemonade = shared_study("lemonade").replace(prior=None)
    for tasters, cap, most in ((60, 16, 1), (60, 16, 1), (60, None, 1), (5000, 16, 30)):
        study = _designed(
            lemonade.replace(panel=lemonade.panel.replace(respondents=tasters), lab={"max_products": cap})
        )
        study = Truth(study.spec, "varied", 0).answer(study)
        began = time.perf_counter()
        Findings.of(Pool.of(study))
        row(tasters, len(study.design.products), seconds := time.perf_counter() - began, met=seconds < most)


if __name__ == "__main__":
    run_parts(__doc__, coverage, tastes, rounds, speed)
