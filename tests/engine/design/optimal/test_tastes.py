"""Designs for rankings, named alternatives and tasters who differ."""

from itertools import product

import numpy as np
import pytest

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.panel_objective import PanelObjective
from mixchoice.design.optimal.feasibility import check
from mixchoice.design.optimal.panel.deal import Deal
from mixchoice.design.optimal.rules.starts import random_layout
from mixchoice.errors import InputError
from mixchoice.model.hands import Hands
from mixchoice.model.model import build_model
from mixchoice.model.task import RANK
from mixchoice.model.tasters import Tasters
from tests import plain
from tests.designs import random_design
from tests.studies import make_study

TERMS = ["x1", "x2"]
LINEAR = {"mixture": "linear", "process": "additive"}
SPREAD = {"spread": {"terms": ["x1", "x2", "x3"], "sd": [2, 2, 2]}}
GROUPS = {
    "groups": [
        {"name": "Sweet", "share": 0.7, "prior": {"terms": TERMS, "mean": [3, 0], "sd": [0.5, 0.5]}},
        {"name": "Sharp", "share": 0.3, "prior": {"terms": TERMS, "mean": [-2, 2], "sd": [0.5, 0.5]}},
    ]
}
SWEETENER = {"name": "Sweetener", "categories": ["Sugar", "Stevia", "Honey"]}


def panel(respondents=12, sets_each=3, alternatives=2, **keys):
    return {"respondents": respondents, "sets_each": sets_each, "alternatives": alternatives, **keys}


def quick(**keys):
    return make_study(**keys, search={"effort": "quick"})


def score(study, design):
    draws = None if study.tastes else build_model(study).prior.draws(256, 99)
    return evaluate(study, design, draws).figure("I-centred").value


@pytest.mark.parametrize("tastes", [SPREAD, GROUPS])
@pytest.mark.parametrize("shape", [panel(), panel(opt_out=True), panel(6, 2, 3, task="rank")])
@pytest.mark.parametrize("criterion", ["D", "I"])
def test_the_panels_gradient_matches_finite_differences(tastes, shape, criterion):
    problem = Problem(make_study(model=LINEAR, panel=shape, tastes=tastes, search={"criterion": criterion}))
    rng = np.random.default_rng(0)
    deal = Deal.of(problem, random_layout(problem, rng))
    layout, hands = deal.indexed(problem)
    objective = PanelObjective(problem, problem.tasters.draws(4, 0), hands, rng.integers(1, 4, len(hands)), 0)
    expansions = problem.offered(layout.points)
    step = 1e-6 * rng.normal(size=expansions.shape)
    ahead, behind = (objective.log_value_and_gradient(expansions + sign * step, None)[0] for sign in (1, -1))
    gradient = objective.log_value_and_gradient(expansions, None)[1]
    assert (gradient * step).sum() == pytest.approx((ahead - behind) / 2, rel=1e-4)


@pytest.mark.parametrize("shape", [panel(30), panel(30, 3, 3, task="rank")])
def test_the_gradient_for_groups_is_the_same_in_single_precision(shape):
    problem = Problem(make_study(model=LINEAR, panel=shape, tastes=GROUPS))
    deal = Deal.of(problem, random_layout(problem, np.random.default_rng(0)))
    layout, hands = deal.indexed(problem)
    objective = PanelObjective(problem, problem.tasters.draws(4, 0), hands, deal.copies, 0)
    expansions = problem.offered(layout.points)
    double = objective.log_value_and_gradient(expansions, layout.counts)[1]
    objective.choose_precision(expansions, layout.counts)
    assert objective.dtype == np.float32
    single = objective.log_value_and_gradient(expansions, layout.counts)[1]
    assert np.linalg.norm(single - double) < 1e-3 * np.linalg.norm(double)


def test_the_information_of_a_spread_matches_quadrature_and_sampling_agrees():
    tastes = {"spread": {"terms": ["x1"], "sd": [3]}}
    model = build_model(make_study(2, model=LINEAR, tastes=tastes))
    sets = model.whitened(np.array([[[1, 0], [0.2, 0.8], [0, 1]], [[0.6, 0.4], [0, 1], [0.3, 0.7]]]))
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)

    def chance(answers, mean):
        thetas = mean + 3 * model.moments.root[0, 0] * nodes
        each = [
            [plain.chance(own[:, 0] * theta, answer) for own, answer in zip(sets, answers, strict=True)]
            for theta in thetas
        ]
        return weights @ np.prod(each, axis=1) / weights.sum()

    patterns = product(RANK.answers(3), repeat=2)
    exact = sum(((chance(y, 0.4001) - chance(y, 0.3999)) / 2e-4) ** 2 / chance(y, 0.4) for y in patterns)
    hands, rng = Hands(sets[None], np.ones(1), RANK), np.random.default_rng(0)
    assert Tasters(model).information(hands, np.full((1, 1, 1), 0.4), 36, rng).item() == pytest.approx(exact, rel=0.01)
    assert Tasters(model).information(hands, np.full((200, 1, 1), 0.4), 30, rng).mean() == pytest.approx(
        exact, rel=0.05
    )


@pytest.mark.parametrize("tastes", [SPREAD, GROUPS])
def test_allowing_for_tastes_beats_ignoring_them(brief_search, tastes):
    study = quick(model=LINEAR, panel=panel(), tastes=tastes)
    design, blind = brief_search(study), brief_search(study.replace(tastes=None))
    assert plain.broken_rules(study, design) == []
    assert design == brief_search(study)
    assert score(study, design) < 0.95 * score(study, blind)


@pytest.mark.parametrize(
    "keys",
    [
        {"panel": panel(6, 2, 4, task="rank"), "lab": {"max_products": 8}},
        {"panel": panel(4, 2, 6, task="rank"), "lab": {"proportion_step": 0.1}},
        {"process_variables": [SWEETENER], "lab": {"max_products": 16}},
        {"benchmarks": [{"name": "Leader"}, {"name": "Own label"}], "panel": panel(opt_out=True)},
        {"benchmarks": [{"name": "Leader"}], "r": 1, "lab": {"max_mixtures": 6, "max_settings": 3, "max_products": 11}},
        {
            "tastes": SPREAD,
            "lab": {"max_products": 8, "max_sets": 12},
            "required": {"products": [{"A": 0.3, "B": 0.3, "C": 0.4}]},
        },
        {
            "tastes": SPREAD,
            "process_variables": [SWEETENER],
            "benchmarks": [{"name": "Leader"}],
            "lab": {"proportion_step": 0.05},
        },
        {
            "tastes": GROUPS,
            "model": LINEAR,
            "panel": panel(80, 3, 3, task="rank"),
            "required": {"control": {"A": 0.3, "B": 0.3, "C": 0.4}},
        },
    ],
)
def test_every_feature_keeps_every_rule(brief_search, keys):
    study = quick(**{"panel": panel(), **keys})
    design = brief_search(study)
    assert plain.broken_rules(study, design) == []
    assert design.servings.all()
    assert (design.respondents is not None) == ("tastes" in keys)
    assert score(study, design) < score(study, random_design(study.spec, 0))


def test_two_categories_do_as_well_as_two_levels(brief_search):
    variables = {"name": "S", "categories": ["a", "b"]}, {"name": "S", "low": 0, "high": 1, "levels": [0, 1]}
    studies = [quick(process_variables=[each], panel=panel(20), lab={"max_products": 12}) for each in variables]
    named, numbered = (evaluate(study, brief_search(study)).figure("D").value for study in studies)
    assert named < 1.1 * numbered


def test_only_existing_products_are_used(brief_search):
    study = quick(panel=panel())
    candidates = [study.recipe(row) for row in np.random.default_rng(0).dirichlet(np.ones(3), 20).round(12)]
    study = study.replace(lab={"candidates": candidates, "max_products": 8, "proportion_step": 0.1})
    design = brief_search(study)
    gaps = np.abs(np.array(design.products)[:, None] - study.rows(candidates)).max(axis=2).min(axis=1)
    assert len(design.products) <= 8
    assert gaps.max() < 1e-9
    assert score(study, design) < 0.8 * score(study, random_design(study.spec, 0))
    with pytest.raises(InputError, match=r"cannot show B × C"):
        check(study.replace(lab={"candidates": candidates[:5]}))


def test_too_few_sets_to_tell_groups_apart_is_refused():
    with pytest.raises(InputError, match="at least 3 sets"):
        check(make_study(model=LINEAR, panel=panel(30, 2), tastes=GROUPS))
