import numpy as np
import pytest
from scipy.stats import binomtest

import mixchoice
from mixchoice.analysis.data.pooled import Pool
from mixchoice.analysis.findings import Findings
from mixchoice.analysis.report import verdict
from mixchoice.model.model import build_model
from mixchoice.priors.beliefs import follow_belief
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.tasting.schedule import with_schedule
from tests.designs import random_design, sampled_design
from tests.studies import make_study, shared_study
from tests.tasters import Truth


@pytest.fixture(scope="module")
def tasted():
    study = shared_study("iced-tea-designed")
    truth = Truth(study.spec, "alike", 2)
    return truth, truth.answer(study)


def test_narrowing_in_serves_the_best_near_it_and_leaves_the_bounds(tasted):
    _, study = tasted
    best, narrowed = Findings.of(Pool.of(study)).best, mixchoice.next_round(study, "narrow")
    assert (narrowed.ingredients, narrowed.process_variables) == (study.ingredients, study.process_variables)
    assert parse_study(serialise_study(narrowed)) == narrowed
    products = np.array(random_design(narrowed.spec, 0).products)
    assert np.isclose(products, best).all(axis=1).any()
    assert np.ptp(products[:, 0]) < 0.75 * np.ptp(np.array(study.design.products)[:, 0])


@pytest.mark.parametrize("keys", [{}, {"tastes": {"spread": {"terms": ["x1"], "sd": [2]}}}])
def test_the_search_serves_the_best_often_enough_to_test_it(tasted, brief_search, keys):
    narrowed = mixchoice.next_round(tasted[1], "narrow").replace(**keys)
    design = brief_search(narrowed.replace(search={"effort": "quick"}))
    is_best = np.isclose(design.products, narrowed.rows([narrowed.focus.centre])).all(axis=1)
    assert design.servings[is_best].sum() >= len(design.sets) // (2 * build_model(narrowed).terms.m) > 5


def test_groups_that_the_answers_bear_out_keep_their_names():
    study = make_study(respondents=120, sets_each=8, model={"mixture": "linear"})
    truth = Truth(study.spec, "groups", 0)
    ideals, sizes = np.unique(truth.population, axis=0, return_counts=True)
    favourites = truth.region[truth.likings(truth.region, ideals[np.argsort(sizes)]).argmax(axis=0)]
    groups = [
        {"name": name, "share": 0.5, "belief": {"hunch": study.recipe(favourite)}}
        for name, favourite in zip(("The few", "The many"), favourites, strict=True)
    ]
    study = study.with_spec(follow_belief(study.spec.replace(tastes={"groups": groups})))
    study = truth.answer(with_schedule(study.with_design(sampled_design(study.spec, 12))))
    assert [each.name for each in Findings.of(Pool.of(study)).groups] == ["The many", "The few"]
    carried = mixchoice.next_round(study).tastes.groups
    assert [each.name for each in carried] == ["The many", "The few"]
    assert carried[0].share == round(carried[0].share, 2) == pytest.approx(0.6, abs=0.12)

    renamed = study.replace(tastes={"groups": [each.replace(name=each.name.upper()) for each in study.tastes.groups]})
    assert renamed.changes_since(renamed.design) == []
    assert [each.name for each in Findings.of(Pool.of(study.replace(tastes=None))).groups] == ["Group 1", "Group 2"]


def test_a_head_to_head_rests_on_its_counts(tasted):
    truth, study = tasted
    confirmed = truth.answer(mixchoice.next_round(study, "confirm"))
    design = confirmed.design
    contest = mixchoice.fit(confirmed)["confirm"][0]
    index = design.products.index(tuple(design.spec.rows([contest["recipe"]])[0]))
    trays = [
        tray for each in design.schedule.respondents for tray in each.trays if index in tray.products and tray.answer
    ]
    wins = sum(tray.answer == tray.codes[tray.products.index(index)] for tray in trays)
    assert (contest["wins"], contest["losses"]) == (wins, len(trays) - wins)
    assert (contest["low"], contest["high"]) == pytest.approx(binomtest(wins, len(trays)).proportion_ci(), abs=0.03)
    assert mixchoice.next_round(confirmed, "learn").panel == study.panel


def test_prices_leave_the_design_current_and_give_the_cheapest_that_is_nearly_as_good(tasted):
    _, study = tasted
    prices = np.linspace(3, 0.2, len(study.ingredients))
    priced = study.with_spec(
        study.spec.replace(
            ingredients=[each.replace(cost=cost) for each, cost in zip(study.ingredients, prices, strict=True)]
        )
    )
    assert priced.changes_since(priced.design) == []
    figures = mixchoice.fit(priced)
    cheapest = figures["cheapest"]
    assert cheapest["cost"] == pytest.approx(study.rows([cheapest["recipe"]])[0, : len(prices)] @ prices)
    assert cheapest["cost"] < figures["cost"]
    assert 0.4 < cheapest["share"] < 0.5


def test_the_recipe_to_launch_is_the_one_that_was_confirmed():
    truth = Truth(shared_study("iced-tea-designed").spec, "alike", 0)
    study = truth.answer(shared_study("iced-tea-designed"))
    confirmed = truth.answer(mixchoice.next_round(study, "confirm"))
    findings = Findings.of(Pool.of(confirmed))
    assert findings.confirmed.interval[0] > 0.5
    assert tuple(findings.best) in confirmed.design.products
    assert findings.confirmed.contender in verdict.sureness(findings)


def test_a_confirmed_recipe_survives_a_change_of_unit():
    truth = Truth(shared_study("iced-tea-designed").spec, "alike", 0)
    confirmed = truth.answer(mixchoice.next_round(truth.answer(shared_study("iced-tea-designed")), "confirm"))
    name = "Steeping time"
    before, after = (Findings.of(Pool.of(each)) for each in (confirmed, confirmed.in_unit(name, "s")))
    assert after.confirmed.contender == before.confirmed.contender
    assert after.spec.recipe(after.best)[name] == pytest.approx(60 * before.spec.recipe(before.best)[name])


def test_a_confirmed_recipe_whose_category_was_dropped_keeps_its_verdict_and_is_not_named():
    study = make_study(2, respondents=20, sets_each=4, model={"mixture": "linear"})
    study = study.replace(process_variables=[{"name": "Syrup", "categories": ["maple", "honey", "agave"]}])
    truth = Truth(study.spec, "alike", 0)
    study = truth.answer(with_schedule(study.with_design(random_design(study.spec, 0))))
    confirmed = truth.answer(mixchoice.next_round(study, "confirm"))
    before = Findings.of(Pool.of(confirmed))
    others = [each for each in study.process_variables[0].categories if each != before.confirmed.recipe["Syrup"]]
    variables = [{"name": "Syrup", "categories": others}]
    after = Findings.of(Pool.of(confirmed.replace(process_variables=variables, confirm=None, prior=None, earlier={})))
    assert after.confirmed is None
    assert after.pool.contests[0].verdict() == before.confirmed.verdict()
