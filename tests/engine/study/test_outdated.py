"""A planned day is out of date once the brief rules out one of its products, unless it has been tasted."""

import numpy as np
import pytest

from mixchoice.design.planner import check_design, find_design
from mixchoice.errors import InputError
from mixchoice.limits import MAX_DAYS, MAX_LIMITS
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.rounds import Round
from tests.studies import edited, life_case, make_study

PRICES = {"A": 1, "B": 2, "C": 6}
TODAY = {"A": 0, "B": 0, "C": 1}


def _priced(prices):
    return [{"name": name, "cost": cost} for name, cost in prices.items()]


@pytest.fixture(scope="module")
def planned():
    study = make_study(
        ingredients=_priced(PRICES),
        reference={"name": "Today", "recipe": TODAY},
        brief=[{"name": "cost", "upper": 4}],
        search={"criterion": "best", "effort": "quick"},
    )
    return study.with_design(find_design(study.spec))


def _changes(study, **keys):
    study = edited(study, **keys)
    return study.changes_since(study.design)


def test_only_a_limit_that_a_new_product_breaks_outdates_the_day(planned):
    # Today's recipe costs most, and is served whatever the brief says.
    dearest = float(np.sort(np.array(planned.design.products) @ list(PRICES.values()))[-2])
    assert planned.changes_since(planned.design) == []
    assert _changes(planned, brief=[{"name": "cost", "upper": dearest}]) == []
    assert _changes(planned, brief=[{"name": "cost", "upper": dearest - 0.01}]) == ["the brief"]
    assert _changes(planned, brief=[{"name": "cost", "upper": dearest / 6 + 0.01, "relative": True}]) == []
    assert _changes(planned, brief=[{"name": "cost", "upper": dearest / 6 - 0.01, "relative": True}]) == ["the brief"]
    assert _changes(planned, brief=[{"name": "A", "lower": 0.99}]) == ["the brief"]


def test_a_day_is_current_under_a_brief_that_its_planner_could_not_keep(planned):
    study = edited(planned, brief=[{"name": "cost", "upper": 0.5}])
    study = study.with_design(find_design(study.spec))
    assert study.changes_since(study.design) == []


def test_a_head_to_head_is_outdated_by_its_contenders_alone(planned):
    contest = {"products": [{"A": 0.5, "B": 0.5, "C": 0}], "recipe": TODAY}
    study = planned.with_next_round(Round(aim="confirm", confirm=contest))
    study = study.with_design(find_design(study.spec))
    assert _changes(study, brief=[{"name": "cost", "upper": 1.6}]) == []
    assert _changes(study, brief=[{"name": "cost", "upper": 1.4}]) == ["the brief"]


def test_a_tasted_day_stays_current():
    study = life_case("confirmed")
    assert study.design.has_answers
    impossible = [{"name": study.ingredients[0].name, "lower": 0.999}]
    assert _changes(study, brief=impossible) == study.changes_since(study.design)


@pytest.mark.parametrize(
    "keys",
    [
        {"lab": {"days": MAX_DAYS + 1}},
        {"lab": {"rounds": 10**9}},
        {"brief": [{"name": "A", "upper": 1 - index / 1000} for index in range(MAX_LIMITS + 1)]},
    ],
)
def test_too_many_days_or_limits_open_but_are_not_planned(keys):
    study = parse_study(serialise_study(make_study(respondents=500, **keys)))
    for refuse in (check_design, find_design):
        with pytest.raises(InputError, match=r"100\. (Use fewer|Remove some)"):
            refuse(study.spec)
