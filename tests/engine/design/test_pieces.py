"""Every planner on regions of several pieces, with exact rules and linked settings."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest

from mixchoice.design.optimal.local.stage import StagePlan
from mixchoice.design.optimal.racing import effort
from mixchoice.design.planner import find_design
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from tests import plain
from tests.studies import make_study, shared_study

LINEAR = {"mixture": "linear", "process": "additive"}
EITHER_OR = {
    "ingredients": [{"name": "A"}, *({"name": name, "lower": 0.2, "upper": 0.5} for name in "BC")],
    "choose": [{"among": ["B", "C"], "at_most": 1}],
}
TOPPING = [
    {"name": "Topping", "categories": ["None", "Seeds"]},
    {"name": "Dose", "low": 4, "high": 8, "step": 4, "only_with": {"Topping": ["Seeds"]}},
]


def planned(study, **search):
    spec = study.spec.replace(search=study.search.replace(effort="quick", **search))
    with ThreadPoolExecutor(1) as executor:
        design = find_design(spec, executor=executor)
    assert plain.broken_rules(spec, design) == []
    return design


@pytest.fixture
def one_start(brief_plans, monkeypatch):
    """Every kind of stage once, and briefly."""
    stages = (
        StagePlan("hop", 32, 1, visits=6),
        StagePlan("refine", 32, 15, 32, 0.1),
        StagePlan("finish", 32, 1, 32, 0.01, 6),
    )
    for kind in ("_small", "_large"):
        monkeypatch.setattr(effort.Plan, kind, lambda *_: [effort.Heat(1, stages)])


def either_or():
    shares = [(0, 0), *((share / 10, 0) for share in range(2, 6)), *((0, share / 10) for share in range(2, 6))]
    prior = {"terms": ["x1", "x2"], "mean": [7, -3], "sd": [0, 0]}
    study = make_study(3, 0, 4, 1, **EITHER_OR, model=LINEAR, prior=prior, lab={"proportion_step": 0.1})
    return study, [(1 - b - c, b, c) for b, c in shares]


def dose_only_with_seeds():
    study = make_study(2, 0, 4, 1, process_variables=TOPPING, model=LINEAR, lab={"proportion_step": 0.5})
    terms = list(build_model(study).terms.names)
    study = study.replace(prior={"terms": terms, "mean": [3, 1, -1], "sd": [0, 0, 0]})
    return study, [(a, 1 - a, *settings) for a in (0, 0.5, 1) for settings in ((0, 4), (1, 4), (1, 8))]


@pytest.mark.parametrize("criterion", ["D", "I-centred"])
@pytest.mark.parametrize("case", [either_or, dose_only_with_seeds])
def test_the_search_finds_the_best_of_all_designs_of_four_pairs(case, criterion, monkeypatch):
    monkeypatch.setitem(effort.BUDGETS, "quick", effort.Budget(1.5, 4, 0))
    study, products = case()
    model = build_model(study)

    def information(pairs):
        expansions = model.expand_real(np.array(pairs, float))
        return np.array([plain.information(each[None], model.prior.mean) for each in expansions])

    covariance = np.cov(model.expand(model.space.sample(100_000, np.random.default_rng(0))).T)

    def values(matrices):
        matrices = matrices[np.linalg.det(matrices) > 1e-12]
        if criterion == "D":
            return np.linalg.det(matrices) ** (-1 / len(covariance))
        return np.einsum("nij,ij->n", np.linalg.inv(matrices), covariance)

    of_pairs = information(list(combinations(products, 2)))
    designs = np.array(list(combinations_with_replacement(range(len(of_pairs)), 4)))
    least = values(of_pairs[designs].sum(axis=1)).min()
    found = values(information(planned(study, criterion=criterion).points).sum(axis=0)[None])[0]
    assert found == pytest.approx(least, rel=0.002)


def small_bread(**keys):
    return shared_study("bread").replace(panel={"respondents": 20, "sets_each": 2, "alternatives": 2}, **keys)


@pytest.mark.parametrize("criterion", ["I-centred", "best"])
def test_bread_keeps_its_rules_and_uses_every_flour(criterion, one_start):
    study = small_bread(lab={"proportion_step": 0.01, "max_products": 30})
    products = np.array(planned(study, criterion=criterion).products)
    assert {(rye > 0, spelt > 0) for rye, spelt in products[:, 1:3]} >= {(True, False), (False, True)}
    assert np.allclose(products[:, 1:3].round(2), products[:, 1:3])


@pytest.mark.parametrize("criterion", ["D", "best"])
def test_caps_on_linked_settings_hold_together_with_the_rules(criterion, one_start):
    variables = list(shared_study("bread").process_variables)
    variables[0], variables[3] = variables[0].replace(max_levels=3), variables[3].replace(max_levels=3)
    planned(small_bread(process_variables=variables, lab={"max_mixtures": 8}), criterion=criterion)


@pytest.mark.parametrize("criterion", ["I-centred", "best"])
def test_exact_rules_hold_without_any_steps(criterion, one_start):
    rules = [
        {"weights": {"A": 1, "B": 1}, "lower": 0.3, "upper": 0.3},
        {"weights": {"Z1": 1, "Z2": 3}, "lower": 80, "upper": 80},
    ]
    planned(make_study(4, 2, constraints=rules), criterion=criterion)


@pytest.mark.parametrize("criterion", ["D", "best"])
def test_far_more_pieces_than_products(criterion, one_start):
    spices = [{"name": name, "lower": 0.01, "upper": 0.05, "optional": True} for name in "BCDEFGH"]
    study = make_study(ingredients=[{"name": "A"}, *spices], model=LINEAR, lab={"max_products": 12})
    present = np.array(planned(study, criterion=criterion).products)[:, 1:] > 0
    assert present.any(axis=0).all()
    assert not present.all(axis=0).any()


def test_tasters_who_differ_keep_to_the_pieces(one_start):
    study = make_study(**EITHER_OR, process_variables=TOPPING, model=LINEAR, lab={"proportion_step": 0.1})
    terms = list(build_model(study).terms.names)
    planned(study.replace(tastes={"spread": {"terms": terms, "sd": [1] * len(terms)}}), criterion="I-centred")


def test_the_burgers_day_keeps_its_brief_and_tries_both_kinds_of_salt():
    study = shared_study("burger")
    design = planned(study)
    products = np.array(design.products)
    new, today = np.delete(products, design.reference, axis=0), products[design.reference]
    salt = [each.contents["Salt content"] for each in study.ingredients]
    cost = [each.cost for each in study.ingredients]
    assert (new[:, :9] @ salt <= 0.75 * today[:9] @ salt + 1e-9).all()
    assert (new[:, :9] @ cost <= today[:9] @ cost + 1e-9).all()
    assert (new[:, 7:9] > 0).any(axis=0).all()


def test_the_papers_algorithm_refuses_linked_settings():
    with pytest.raises(InputError, match="cannot handle upper bounds or rules"):
        find_design(make_study(process_variables=TOPPING, search={"effort": "paper"}).spec)
