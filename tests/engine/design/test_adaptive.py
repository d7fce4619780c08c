from collections import Counter

import numpy as np
import pytest

from mixchoice.design.adaptive.scoring import evaluate_on_posterior
from mixchoice.design.planner import find_design
from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.tasting.schedule import with_schedule
from tests import plain
from tests.designs import sampled_design
from tests.studies import make_study

BEST = {"criterion": "best", "effort": "quick"}
MIDDLE = {"A": 0.4, "B": 0.3, "C": 0.3, "Z1": 20}
BOUNDED = [{"name": "A", "lower": 0.2, "upper": 0.6}, {"name": "B", "upper": 0.5}, {"name": "C", "lower": 0.1}]
STUDIES = {
    "three products": {"lab": {"max_products": 3}},
    "bounds, a rule and steps": {
        "ingredients": BOUNDED,
        "constraints": [{"weights": {"A": 1, "B": -1}, "lower": 0}],
        "lab": {"proportion_step": 0.05, "max_products": 7},
    },
    "caps": {"lab": {"max_products": 8, "max_mixtures": 4, "max_settings": 2, "max_sets": 10}},
    "categories, ranked": {
        "process_variables": [{"name": "Z1", "categories": ["p", "q", "r"]}],
        "panel": {"respondents": 12, "sets_each": 3, "alternatives": 3, "task": "rank"},
    },
    "a control and a must-have": {"required": {"control": MIDDLE, "products": [MIDDLE | {"Z1": 10}]}},
    "a benchmark and the opt-out": {
        "benchmarks": [{"name": "Shop"}],
        "panel": {"respondents": 12, "sets_each": 3, "alternatives": 2, "opt_out": True},
    },
    "a reference beyond the bounds, on two days": {
        "ingredients": BOUNDED,
        "reference": {"name": "Today", "recipe": {"A": 0.713, "B": 0.2, "C": 0.087, "Z1": 33}},
        "lab": {"days": 2, "products_per_day": 4, "proportion_step": 0.05},
    },
    "existing products": {"lab": {"candidates": [MIDDLE | {"Z1": each} for each in (10, 15, 20, 25, 30)]}},
}


@pytest.mark.parametrize("keys", STUDIES.values(), ids=STUDIES)
def test_a_plan_keeps_every_rule(keys):
    study = make_study(r=1, respondents=12, search=BEST, **keys)
    design = find_design(study.spec)
    assert plain.broken_rules(study, design) == []
    assert design.servings.min() > 0


def test_each_day_cooks_its_own_few_products():
    study = make_study(r=1, respondents=21, search=BEST, lab={"days": 3, "products_per_day": 4})
    design = with_schedule(study.with_design(find_design(study.spec))).design
    assert Counter(each.day for each in design.batches()) == {0: 4, 1: 4, 2: 4}
    assert [each.day for each in design.schedule.respondents] == [0] * 7 + [1] * 7 + [2] * 7


def test_a_plan_repeats_with_its_seed_and_leaves_less_doubt_than_random_ones():
    spec = make_study(r=1, respondents=20, search=BEST, lab={"max_products": 6}).spec
    points = []
    design = find_design(spec, on_point=points.append)
    assert design == find_design(spec)
    assert points[-1].value <= points[0].value or len({each.start for each in points}) > 1
    designs = [design, *(sampled_design(spec, 6, seed) for seed in range(5))]
    assert np.argmin([evaluate_on_posterior(spec, each).figure("best").value for each in designs]) == 0


def test_stopping_keeps_the_best_so_far():
    progress = Progress()
    design = find_design(make_study(search=BEST).spec, progress=progress, on_point=lambda _: progress.cancel())
    assert design.origin == "stopped"


def test_a_day_that_cannot_fill_a_set_gets_the_nearest_limit():
    with pytest.raises(InputError, match="The smallest that works is 3"):
        find_design(make_study(alternatives=3, search=BEST, lab={"products_per_day": 2}).spec)
