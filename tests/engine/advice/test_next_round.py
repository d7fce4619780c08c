import numpy as np
import pytest

from mixchoice.advice.next_round import next_round
from mixchoice.design.planner import find_design
from mixchoice.design.round_prior import informed
from mixchoice.errors import InputError
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.inference.record.record import Record
from mixchoice.recipe.cost import Frontier
from mixchoice.recipe.findings import Findings
from mixchoice.study.calendar import day_words
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.study import Study
from mixchoice.tasting.schedule import with_schedule
from mixchoice.wording.figures import fit_figures
from mixchoice.wording.learnt import what_was_learnt
from tests.designs import sampled_design
from tests.studies import edited, make_study, shared_study
from tests.tasters import Truth


@pytest.fixture(scope="module")
def tasted():
    study = shared_study("iced-tea-designed")
    truth = Truth(study.spec, "alike", 2)
    return truth, truth.answer(study)


def planned(study):
    spec = study.spec
    return with_schedule(study.with_design(find_design(spec.replace(search=spec.search.replace(effort="quick")))))


def test_narrowing_in_serves_a_few_well_liked_products_and_leaves_the_description(tasted):
    truth, study = tasted
    narrowed = planned(next_round(study, "narrow", respondents=12, products=4))
    assert narrowed.description == study.description
    assert parse_study(serialise_study(narrowed)) == narrowed
    assert (len(narrowed.design.products), narrowed.design.schedule.panel_size) == (4, 12)
    assert np.mean([truth.regret(each) for each in narrowed.design.products]) < 0.5 * np.mean(
        [truth.regret(each) for each in study.design.products]
    )
    assert next_round(truth.answer(narrowed), "narrow").spec.panel == study.panel


def test_a_file_grows_no_faster_than_its_answers_and_counts_its_days():
    study = make_study(respondents=12, lab={"products_per_day": 5, "rounds": 4}, search={"criterion": "best"})
    truth, sizes = Truth(study.spec, "bell", 0), [len(serialise_study(study))]
    for day in range(1, 5):
        study = truth.answer(planned(next_round(study, "narrow") if day > 1 else study))
        sizes.append(len(serialise_study(study)))
        assert day_words(study) == f"Day {day} of 4"
    assert np.diff(sizes)[-1] < 1.1 * np.diff(sizes)[0]
    assert "This round" in what_was_learnt(study, Findings.of(Record.of(study)))
    numbers = {}
    for design in study.designs:
        for number, product in zip(design.product_numbers, design.products, strict=True):
            assert numbers.setdefault(number, product) == product


def test_a_round_by_d_or_i_is_designed_for_the_posterior(tasted):
    _, study = tasted
    findings, spec = Findings.of(Record.of(study)), informed(next_round(study, "learn").spec)
    model = findings.fit.model
    products = model.space.decode(model.space.sample(200, np.random.default_rng(1)))
    expected = model.expand_real(products) @ spec.prior.mean
    # The polynomial cannot follow a hill exactly.
    assert np.polyfit(expected, findings.posterior.liking(products), 1)[0] == pytest.approx(1, abs=0.05)
    assert np.corrcoef(expected, findings.posterior.liking(products))[0, 1] > 0.97


def test_options_of_another_aim_are_refused(tasted):
    with pytest.raises(InputError, match='Only the aim "confirm" takes "batches"'):
        next_round(tasted[1], "narrow", batches=2)
    with pytest.raises(InputError, match="The smallest that works is 2"):
        next_round(tasted[1], "narrow", products=1)


def test_groups_that_the_answers_bear_out_keep_their_names():
    study = make_study(respondents=120, sets_each=8, model={"mixture": "linear"})
    truth = Truth(study.spec, "groups", 0)
    ideals, sizes = np.unique(truth.population, axis=0, return_counts=True)
    favourites = truth.region[truth.likings(truth.region, ideals[np.argsort(sizes)]).argmax(axis=0)]
    groups = [
        {"name": name, "share": 0.5, "belief": {"hunch": study.recipe(favourite)}}
        for name, favourite in zip(("The few", "The many"), favourites, strict=True)
    ]
    study = Study.described(follow_belief(study.spec.replace(tastes={"groups": groups})))
    study = truth.answer(with_schedule(study.with_design(sampled_design(study.spec, 12))))
    assert [each.name for each in Findings.of(Record.of(study)).groups] == ["The many", "The few"]
    carried = informed(next_round(study).spec).tastes.groups
    assert [each.name for each in carried] == ["The many", "The few"]
    assert carried[0].share == round(carried[0].share, 2) == pytest.approx(0.6, abs=0.12)

    renamed = study.replace(tastes={"groups": [each.replace(name=each.name.upper()) for each in study.tastes.groups]})
    assert renamed.changes_since(renamed.design) == []
    assert [each.name for each in Findings.of(Record.of(study.replace(tastes=None))).groups] == ["Group 1", "Group 2"]


def test_prices_leave_the_design_current_and_give_the_cheapest_that_is_nearly_as_good(tasted):
    _, study = tasted
    prices = np.linspace(3, 0.2, len(study.ingredients))
    ingredients = [each.replace(cost=cost) for each, cost in zip(study.ingredients, prices, strict=True)]
    priced = edited(study, ingredients=ingredients)
    assert priced.changes_since(priced.design) == []
    findings = Findings.of(Record.of(priced))
    figures = fit_figures(findings)
    cheapest = figures["cheapest"]
    assert cheapest["cost"] == pytest.approx(study.rows([cheapest["recipe"]])[0, : len(prices)] @ prices)
    assert cheapest["cost"] < figures["cost"]
    assert 0.45 < cheapest["share"] < 0.5
    assert (np.diff(Frontier.of(findings).costs) > 0).all()
