"""Designs by D and I that are planned ahead for several days."""

import re

import pytest

from mixchoice.design.optimal.feasibility import check, least_needed
from mixchoice.errors import InputError
from mixchoice.tasting.schedule import with_schedule
from tests import plain
from tests.studies import life_case, make_study

DAYS = {"days": 3, "products_per_day": 5, "proportion_step": 0.05}
MIDDLE = {"A": 0.4, "B": 0.3, "C": 0.3, "Z1": 20}
STUDIES = {
    "D": {"search": {"criterion": "D"}},
    "other caps": {"lab": DAYS | {"max_products": 12, "max_mixtures": 8, "max_settings": 3, "max_sets": 20}},
    "a control": {"required": {"control": MIDDLE}},
    "a reference on the steps": {"reference": {"name": "Today", "recipe": MIDDLE}},
    "a reference off the steps": {
        "reference": {"name": "Today", "recipe": MIDDLE | {"A": 0.413, "B": 0.287}},
        "lab": DAYS | {"max_mixtures": 9},
    },
    "a reference outside, and a benchmark": {
        "reference": {"name": "Today", "recipe": MIDDLE | {"Z1": 35}},
        "benchmarks": [{"name": "Shop"}],
        "lab": DAYS | {"max_settings": 3},
    },
    "rankings": {"panel": {"respondents": 14, "sets_each": 3, "alternatives": 3, "task": "rank"}},
    "tastes": {"tastes": {"spread": {"terms": ["x1"], "sd": [2]}}, "reference": {"name": "Today", "recipe": MIDDLE}},
}


@pytest.mark.parametrize("keys", STUDIES.values(), ids=STUDIES)
def test_each_taster_gets_only_their_days_products(brief_search, keys):
    study = make_study(r=1, respondents=14, **{"lab": DAYS, **keys})
    study = study.replace(search=study.search.replace(effort="quick"))
    design = brief_search(study)
    assert plain.broken_rules(study, design) == []
    sheets = with_schedule(study.with_design(design)).design.schedule.respondents
    assert [each.day for each in sheets] == [0] * 5 + [1] * 5 + [2] * 4
    for day in range(3):
        served = {sample for each in sheets if each.day == day for tray in each.trays for sample in tray.products}
        assert len(served - {len(design.products)}) <= 5


def test_a_day_that_is_too_small_gets_the_nearest_that_works():
    study = make_study(r=1, respondents=14, lab={"days": 2, "products_per_day": 3})
    # Nine parameters need nine contrasts, and a day of n products gives n − 1.
    assert least_needed(study.spec)["products_per_day"] == 6
    with pytest.raises(InputError, match="The smallest that works is 6"):
        check(study.spec)
    with pytest.raises(InputError, match="would have nobody"):
        check(study.replace(lab={"days": 20}).spec)


def test_an_ingredient_can_be_added_to_a_study_with_the_opt_out():
    assert least_needed(life_case("optout-added-ingredient").spec)["max_products"] <= 30
    check(life_case("optout-added-ingredient").spec)


def test_existing_products_that_lack_some_pairs_name_the_terms_to_drop():
    spec = life_case("allowed-pairs").spec
    with pytest.raises(InputError, match="Drop th") as caught:
        check(spec)
    lost = re.findall(r"\((\S*z\S+)\)", str(caught.value))
    check(spec.replace(model=spec.model.replace(drop=lost)))
