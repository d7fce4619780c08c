"""What just-about-right questions gain and risk, and whether their drivers are the true ones.

    python -m tests.benchmarks.attributes [PART ...]

All the parts together take about six minutes.
"""

from functools import cache, partial

import numpy as np

from mixchoice.advice.next_round import next_round
from mixchoice.design.planner import find_design
from mixchoice.inference.attributes.model import attribute_models
from mixchoice.inference.posterior.inference import posterior_of_spec
from mixchoice.inference.record.record import Record
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.predictions import share_over
from mixchoice.recipe.standard import standard_of
from mixchoice.tasting.schedule import with_schedule
from tests.benchmarks.analysis import FIRST_SEED
from tests.benchmarks.measure import heading, row, run_parts
from tests.discerning import Discerning, burger


def _planned(study):
    return with_schedule(study.with_design(find_design(study.spec)))


@cache
def _first_day(attributes):
    return _planned(burger(attributes))


def three_days(asked, seed):
    """After days 2 and 3: the regret, whether the lead's interval holds, and whether the attributes had a say."""
    study = _first_day(4 if asked else 0)
    truth, found = Discerning(study.spec, asked or "inert", seed), []
    study = next_round(truth.answer(study), "narrow")
    for _ in range(2):
        study = next_round(truth.answer(_planned(study)), "narrow")
        posterior, today = posterior_of_spec(study.spec), standard_of(study.spec).real
        best = Optimiser(posterior.basis).best(posterior.mean, 1)
        lead = share_over(posterior, best, today)
        found.append([truth.regret(best), lead.low <= truth.share(best, today) <= lead.high, posterior.guided])
    return found


def regret(panels=60):
    """Regret is at most 0.45 after two days and 0.35 after three, and irrelevant attributes add at most 0.05"""
    heading("Attributes", "Day", "Regret", "Change", "Its error", "Interval holds", "Had a say")
    seeds = range(FIRST_SEED, FIRST_SEED + panels)
    without = None
    for asked in (None, "relevant", "irrelevant"):
        found = np.array(list(map(partial(three_days, asked), seeds)), float)
        without = found if without is None else without
        for day, most in enumerate((0.45, 0.35)):
            mean, holds, say = found[:, day].mean(axis=0)
            changes = found[:, day, 0] - without[:, day, 0]
            met = {None: True, "relevant": mean <= most, "irrelevant": changes.mean() <= 0.05}[asked]
            error = changes.std() / np.sqrt(panels)
            figures = f"{mean:.2f}", f"{changes.mean():+.2f}", f"{error:.2f}", f"{holds:.0%}", f"{say:.0%}"
            row(asked or "none", day + 2, *figures, met=met and holds >= 0.9)


def _named(study, asked, seed):
    """For each attribute: whether a driver is named, how many are, how many rightly, and whether it is called moved."""
    truth = Discerning(study.spec, asked, seed)
    found = []
    for model, weights in zip(attribute_models(Record.of(truth.answer(study))).values(), truth.weights, strict=False):
        strongest = np.argsort(-np.abs(weights))[:2] if weights.any() else []
        right = sum(each.column in strongest for each in model.drivers)
        found.append([bool(model.drivers), len(model.drivers), right, model.moved])
    return found


def drivers(panels=100):
    """A named driver is among the two strongest four times in five, and an attribute that nothing moves says so"""
    heading("Attributes", "Days", "A driver is named", "Rightly", "Said to be moved")
    three = burger(respondents=72)
    for days, study in ((1, _first_day(4)), (3, _planned(three.replace(lab=three.lab.replace(days=3))))):
        for asked in ("relevant", "inert"):
            found = [_named(study, asked, seed) for seed in range(FIRST_SEED, FIRST_SEED + panels)]
            some, named, right, moved = np.mean(found, axis=(0, 1))
            met = right >= 0.8 * named if asked == "relevant" else moved <= 0.2
            row(asked, days, f"{some:.0%}", f"{right / max(named, 1e-9):.0%}", f"{moved:.0%}", met=met)


if __name__ == "__main__":
    run_parts(__doc__, regret, drivers)
