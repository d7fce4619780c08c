"""The best recipe within limits, against a plain search of every recipe on the steps."""

from itertools import product

import numpy as np
import pytest

from mixchoice.advice.next_round import next_round
from mixchoice.design.planner import find_design
from mixchoice.inference.record.record import Record
from mixchoice.recipe.brief import limit_costs
from mixchoice.recipe.findings import Findings
from mixchoice.study.answers import with_as_made
from mixchoice.study.design import AsMade
from mixchoice.tasting.schedule import with_schedule
from mixchoice.wording import verdict
from mixchoice.wording.decision import Decision
from mixchoice.wording.figures import fit_figures
from tests.studies import shared_study
from tests.tasters import Truth

PRICES, SUGARS = np.array([0.6, 3.2, 0.9, 4.5]), np.array([4, 0, 100, 8])
STEPS = [
    (1 - (fat + sugar + inulin) / 200, fat / 200, sugar / 200, inulin / 200, churn, flavour)
    for fat, sugar, inulin, churn, flavour in product(range(10, 31), range(16, 29), range(13), range(-8, -3), range(2))
    if 30 <= fat + sugar + inulin <= 80
]


def hardness(real):
    return 60 - 200 * real[..., 2] + 100 * real[..., 1]


@pytest.fixture(scope="module")
def tasted():
    study = shared_study("ice-cream")
    truth = Truth(study.spec, "parabola", 3)
    for day in range(2):
        study = next_round(study, "narrow") if day else study
        study = with_schedule(
            study.with_design(find_design(study.spec.replace(search={"criterion": "best", "effort": "quick"})))
        )
        values = hardness(np.array(study.design.products)) + np.random.default_rng(day).normal(0, 0.5, 8)
        made = [AsMade(product=index, measured={"Hardness": value}) for index, value in enumerate(values)]
        study = with_as_made(truth.answer(study), study.current_index, made)
    return study, Findings.of(Record.of(study)).evidence


def within(tasted, *brief):
    return Findings.of(Record.of(tasted[0].replace(brief=brief)), known=tasted[1])


def test_todays_recipe_is_served_every_day_and_the_rest_keep_to_the_brief(tasted):
    for design in tasted[0].designs:
        others = np.delete(design.products, design.reference, axis=0)
        assert 0 < design.servings[design.reference] < len(design.sets)
        assert (others[:, :4] @ PRICES <= 1 + 1e-9).all()
        assert (others[:, :4] @ SUGARS <= 16 + 1e-9).all()


def test_the_best_within_limits_is_the_best_of_all_the_recipes_that_keep_them(tasted):
    limits = (
        {"name": "cost", "upper": 0.92},
        {"name": "Sugars", "upper": 13},
        {"name": "Flavour", "categories": ["Vanilla"]},
    )
    findings, steps = within(tasted, *limits), np.array(STEPS)
    steps = steps[(steps[:, :4] @ PRICES <= 0.92) & (steps[:, :4] @ SUGARS <= 13) & (steps[:, 5] == 0)]
    steps = steps[findings.allowed.in_region(steps)]
    figures = fit_figures(findings)
    assert findings.posterior.liking(findings.best) == pytest.approx(findings.posterior.liking(steps).max(), abs=0.01)
    assert figures["properties"]["cost"]["value"] == pytest.approx(findings.best[:4] @ PRICES)
    assert figures["properties"]["cost"]["value"] <= 0.92
    assert (figures["best"]["Flavour"], figures["as_good"]["Flavour"]) == ("Vanilla", ["Vanilla"])
    assert figures["lead"]["against"] == tasted[0].reference.recipe
    assert tasted[0].replace(brief=limits).changes_since(tasted[0].design) == []


def test_a_measured_limit_is_kept_with_room_for_doubt(tasted):
    free = within(tasted).best
    limit = (
        {"name": "Hardness", "upper": hardness(free) - 1.5}
        if hardness(free) > 45
        else {"name": "Hardness", "lower": hardness(free) + 1.5}
    )
    findings = within(tasted, limit, {"name": "cost", "upper": 5})
    found = fit_figures(findings)["properties"]["Hardness"]
    assert limit.get("lower", 0) < found["value"] < limit.get("upper", 100)
    assert found["low"] < hardness(findings.best) < found["high"]
    binding, loose = limit_costs(findings.posterior, findings.optimiser, findings.allowed, findings.best)
    assert binding.share.share > 0.5
    assert "costs nothing" in verdict.limit_cost(loose)


def test_a_brief_that_nothing_meets_names_the_limits_that_conflict(tasted):
    findings = within(
        tasted, {"name": "Fat", "lower": 14}, {"name": "Sugars", "upper": 16}, {"name": "cost", "upper": 0.85}
    )
    decision = Decision.of(findings)
    assert decision.title == "The nearest recipe"
    assert "Fat at least 14 and Cost at most 0.85 cannot hold together" in decision.verdicts[0].text.replace(
        "cost", "Cost"
    )
    assert not fit_figures(findings)["meets_brief"]
