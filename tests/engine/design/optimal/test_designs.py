"""What the search returns."""

import numpy as np
import pytest

from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.design.optimal import run
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.local.stage import StagePlan
from mixchoice.design.optimal.racing import effort
from mixchoice.design.optimal.relax import without_steps
from mixchoice.model.model import build_model
from tests import plain
from tests.designs import random_design
from tests.random_studies import random_study
from tests.studies import make_study, shared_study

FEATURES = [
    {},
    {"cut": True},
    {"cut": True, "steps": True},
    {"caps": True},
    {"cut": True, "steps": True, "caps": True},
    {"steps": True, "required": True},
    {"cut": True, "caps": True, "required": True},
]


def score(study, design):
    draws = build_model(study).prior.draws(256, 99)
    return evaluate(study, design, draws).figure(study.search.criterion, study.search.average).value


def quick(study, **settings):
    return study.replace(search=study.search.replace(effort="quick", **settings))


@pytest.mark.parametrize("seed", range(21))
def test_a_random_study_gets_a_design_that_keeps_every_rule(brief_search, seed):
    study = random_study(seed, **FEATURES[seed % len(FEATURES)])
    design, chance = brief_search(study), random_design(study.spec, 0)
    assert plain.broken_rules(study, design) == plain.broken_rules(study, chance) == []
    assert score(study, design) < score(study, chance)
    assert max(len(repr(value)) for row in design.products for value in row) <= 9


@pytest.mark.parametrize("name", ["region-mclean-anderson", "region-piepel"])
def test_published_regions_get_feasible_designs(brief_search, name):
    study = quick(shared_study(name))
    assert plain.broken_rules(study, brief_search(study)) == []


def test_even_the_briefest_search_beats_opdesmixr(brief_search):
    study = quick(shared_study("cocktail"))
    assert evaluate(study, brief_search(study)).figure("I").value < 26.43


def test_the_known_optimum_of_a_one_parameter_logit_is_found(brief_search):
    """The information Δ² p(1 − p) is greatest where the utilities differ by 2.3994."""
    prior = {"terms": ["x1"], "mean": [6], "sd": [0]}
    design = brief_search(quick(make_study(2, 0, 4, 1, model={"mixture": "linear"}, prior=prior), criterion="D"))
    np.testing.assert_allclose(6 * np.ptp(design.points[..., 0], axis=1), 2.3994, atol=0.01)


def test_repeats_are_forced_apart_where_the_optimum_wants_them(brief_search):
    """With no prior effect, only the two pure ingredients are wanted, but one taster needs six different triples."""
    prior = {"terms": ["x1"], "mean": [0], "sd": [0]}
    study = quick(make_study(2, 0, 1, 6, 3, model={"mixture": "linear"}, prior=prior, lab={"proportion_step": 0.25}))
    assert plain.broken_rules(study, brief_search(study)) == []


@pytest.mark.parametrize(("alternatives", "lab"), [(4, {}), (3, {"max_sets": 3})])
def test_copies_within_a_set_are_parted_at_little_cost(brief_search, alternatives, lab):
    """A set holds most information as A, A, B or A, A, B, B: the variance of the share of A, 2/9 or 1/4."""
    prior = {"terms": ["x1"], "mean": [0], "sd": [0]}
    study = make_study(2, 0, 10, 3, alternatives, model={"mixture": "linear"}, prior=prior, lab=lab)
    design = brief_search(study := quick(study, criterion="D"))
    assert plain.broken_rules(study, design) == []
    assert score(study, design) < 1.15 / (30 * {3: 2 / 9, 4: 1 / 4}[alternatives])


def test_a_singular_winner_gives_way_to_a_design_that_says_it_is_random(brief_search, monkeypatch):
    monkeypatch.setattr(run, "settle", lambda _, layout: Layout(layout.points[:1], np.array([2]), np.array([0])))
    study = quick(make_study(2, 0, 2, 1))
    design = brief_search(study)
    assert design.name.startswith("Random")
    assert np.isfinite(score(study, design))


def test_the_smallest_caps_work_together(brief_search):
    study = quick(make_study(3, 1, lab={"max_mixtures": 6, "max_settings": 3, "max_products": 10, "max_sets": 9}))
    design = brief_search(study)
    assert plain.broken_rules(study, design) == []
    assert np.isfinite(score(study, design))


def test_a_large_panel_shares_few_sets(brief_search):
    study = quick(make_study(3, 0, 5000, 4, lab={"max_products": 8}))
    assert plain.broken_rules(study, brief_search(study)) == []


def test_new_sets_complete_those_already_tasted(brief_search):
    corners = [{"A": 1, "B": 0, "C": 0}, {"A": 0, "B": 1, "C": 0}, {"A": 0, "B": 0, "C": 1}]
    earlier = {"products": corners, "choices": [{"products": [0, 1, 2], "chosen": [50, 50, 50]}]}
    study = quick(make_study(3, 0, 3, 1, earlier=earlier))
    design = brief_search(study)
    assert len(design.sets) == 3
    assert score(study, design) < 0.5 * score(study, random_design(study.spec, 0))


@pytest.mark.parametrize(("sd", "bound"), [([100] * 5, 1e4), ([10, 10, 0.01, 0.01, 0.01], 100)])
def test_extreme_priors_get_a_usable_design(brief_search, sd, bound):
    prior = {"terms": ["x1", "x2", "x1*x2", "x1*x3", "x2*x3"], "mean": [0] * 5, "sd": sd}
    study = quick(make_study(prior=prior))
    design = brief_search(study)
    assert plain.broken_rules(study, design) == []
    assert score(study, design) < bound


def test_the_papers_algorithm_lowers_the_criterion_on_its_halton_draws(brief_search, monkeypatch):
    monkeypatch.setattr(effort, "_PAPER_STARTS", 1)
    monkeypatch.setattr(effort, "_PAPER_PASSES", 3)
    study = make_study(3, 1, 6, 2, search={"effort": "paper", "criterion": "I"})
    trace = []
    design = brief_search(study, on_point=trace.append)
    own = evaluate(study, design, build_model(study).prior.halton_draws(128)).on_screen("I").value
    assert trace[0].value > trace[1].value > trace[2].value == pytest.approx(own, rel=1e-3)
    assert plain.broken_rules(study, design) == []


def test_lifting_coarse_steps_gains_and_keeps_the_caps(brief_search):
    cocktail = shared_study("cocktail-weighable")
    study = quick(cocktail.replace(lab={"proportion_step": 0.05, "max_products": 14}))
    design = brief_search(study)
    lifted = without_steps(study.spec, design)
    assert len(lifted.products) <= 14
    assert score(study, lifted) < score(study, design)


def test_few_respondents_who_must_taste_every_set_still_get_good_products(brief_search):
    study = quick(make_study(3, 0, 3, 15, model={"mixture": "linear"}, lab={"max_products": 6}))
    design = brief_search(study)
    assert plain.broken_rules(study, design) == []
    assert score(study, design) < 0.5 * score(study, random_design(study.spec, 0))


def test_hopping_keeps_what_is_required(brief_search, monkeypatch):
    control, product = {"A": 0.4, "B": 0.3, "C": 0.3}, {"A": 0.1, "B": 0.2, "C": 0.7}
    study = quick(make_study(3, 0, 4, 1, 3, required={"control": control, "products": [product]}))
    stages = StagePlan("hop", 32, 8), StagePlan("finish", 32)
    monkeypatch.setattr(effort.Plan, "_small", lambda *_: [effort.Heat(1, stages)])
    design = brief_search(study)
    assert plain.broken_rules(study, design) == []
    assert score(study, design) < 0.5 * score(study, random_design(study.spec, 0))
