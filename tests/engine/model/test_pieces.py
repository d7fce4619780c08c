"""Regions of several pieces, against plain rejection sampling and the rules written out by hand."""

import numpy as np
import pytest

from mixchoice.errors import InputError
from mixchoice.inference.posterior.basis import Basis
from mixchoice.model.allowed import Allowed
from mixchoice.model.model import build_model
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.certainty import bounds_met
from mixchoice.recipe.profile import paths
from mixchoice.recipe.standard import middle_recipe
from mixchoice.study.file import load_study
from mixchoice.tasting.weighing import Weighing
from mixchoice.wording.rules import rule_sentences
from tests.studies import DATA, make_study, shared_study

EITHER_OR = {
    "ingredients": [
        {"name": "A", "lower": 0.2},
        {"name": "B", "upper": 0.5},
        {"name": "C", "lower": 0.1, "upper": 0.4},
        {"name": "D", "lower": 0.2, "upper": 0.3},
    ],
    "choose": [{"among": ["C", "D"], "at_most": 1}],
}


def case(name):
    return load_study(DATA / "cases" / "recipes" / f"{name}.mixchoice").spec


def weighable(spec, count=300):
    grid = build_model(spec).grid
    return grid.real(grid.sample(count, np.random.default_rng(0)))


def assert_are_burgers(real):
    chilli, kcl, yeast = real[:, 6:9].T
    assert real[:, :9].sum(axis=1) == pytest.approx(1)
    assert not (kcl * yeast).any()
    for amounts, least in ((chilli, 0.002), (kcl, 0.002), (yeast, 0.003)):
        assert ((amounts == 0) | (amounts > least - 1e-9)).all()


def assert_are_breads(real):
    white, rye, spelt, water, salt, oven, baking, topping, _, shape = real.T
    assert white + rye + spelt + water + salt == pytest.approx(1)
    assert salt == pytest.approx(0.02 * (white + rye + spelt), abs=1e-8)
    assert not (rye * spelt).any()
    assert (np.abs(oven + 3 * baking - 330) < 30 + 1e-6).all()
    assert not ((topping == 1) & (shape == 1)).any()


def test_the_moments_are_the_mean_of_each_pieces_own():
    model, rng = build_model(make_study(**EITHER_OR).spec), np.random.default_rng(0)
    moments = []
    for present in ([0, 1], [0, 1, 2], [0, 1, 3]):
        real = np.zeros((400_000, 4))
        real[:, present] = rng.dirichlet(np.ones(len(present)), len(real))
        inside = ((real >= [0.2, 0, 0.1, 0.2]) & (real <= [1, 0.5, 0.4, 0.3]))[:, present].all(axis=1)
        expansions = model.expand_real(real[inside])
        moments.append(expansions.T @ expansions / len(expansions))
    assert model.moments.matrix / model.moments.volume == pytest.approx(np.mean(moments, axis=0), rel=0.02)


def test_the_moments_of_linked_settings_match_plain_sampling():
    model, rng = build_model(case("time-temperature")), np.random.default_rng(0)
    chips, oven, time = rng.uniform([0.05, 160, 10], [0.2, 220, 22], (200_000, 3)).T
    real = np.column_stack([1 - chips, chips, oven, time])[np.abs(oven + 5 * time - 270) <= 30]
    expansions = model.expand_real(real)
    sampled = expansions.T @ expansions / len(real)
    assert model.moments.matrix / model.moments.volume == pytest.approx(sampled, abs=0.004)


@pytest.mark.parametrize("spec", [make_study(**EITHER_OR).spec, shared_study("bread").spec, case("two-blends")])
def test_the_terms_that_are_kept_can_all_be_told_apart_and_lose_nothing(spec):
    model, rng = build_model(spec), np.random.default_rng(0)
    coded = model.space.sample(2000, rng)
    whitened = model.whitened(coded)
    assert np.cov(whitened.T) == pytest.approx(np.eye(model.terms.m), abs=0.25)
    for term in model.terms.aliased:
        if max(term.columns) < model.space.q:
            values = coded[:, term.columns].prod(axis=1)
            assert np.ptp(values - whitened @ model.nearest_polynomial(coded, values)) < 1e-8


def test_a_pair_that_never_meets_is_dropped_and_named():
    terms = build_model(shared_study("burger").spec).terms
    assert [term.label for term in terms.aliased] == ["KCl × Yeast extract"]
    assert "leaves out KCl × Yeast extract" in terms.alias_note


@pytest.mark.parametrize(("name", "check"), [("burger", assert_are_burgers), ("bread", assert_are_breads)])
def test_the_grid_the_best_and_the_profiler_keep_to_the_rules(name, check):
    spec = shared_study(name).spec
    model, samples = build_model(spec), weighable(spec, 2000)
    check(samples)
    check(middle_recipe(model)[None])
    basis, allowed = Basis(model), Allowed(spec)
    optimiser, rivals = Optimiser(basis), samples[allowed.holds(samples)]
    for coefficients in np.random.default_rng(1).standard_normal((2, basis.size)):
        best = optimiser.best(coefficients, allowed=allowed)
        check(best[None])
        assert allowed.holds(best[None])[0]
        assert basis.at_real(best) @ coefficients >= (basis.at_real(rivals) @ coefficients).max() - 1e-9
    check(np.vstack([path.products for path in paths(model, best)]).round(9))


def test_salt_that_follows_the_flour_is_not_said_to_lie_on_its_bound():
    bread = np.array([0.6 / 1.02 - 0.07, 0.07, 0, 0.4, 0.012 / 1.02, 230, 35, 0, 4, 0])
    assert bounds_met(shared_study("bread").spec, bread) == []


def test_an_exact_rule_holds_on_the_scale_to_one_reading():
    spec = shared_study("bread").spec
    mixtures = weighable(spec, 50)[:, :5]
    grams = Weighing.of(spec, mixtures, np.full(50, 1234.0), 0.1).amounts
    assert grams[:, 4] == pytest.approx(0.02 * grams[:, :3].sum(axis=1), abs=0.1)
    assert not grams[mixtures == 0].any()


def test_a_relative_limit_is_a_multiple_of_todays_value():
    spec = shared_study("burger").spec
    real, today = weighable(spec), spec.rows([spec.reference.recipe])[0, :9]
    salt, prices = np.array([(each.contents["Salt content"], each.cost) for each in spec.ingredients]).T
    within = (real[:, :9] @ salt <= 0.75 * today @ salt + 1e-9) & (real[:, :9] @ prices <= today @ prices + 1e-9)
    assert 0 < within.sum() < len(real)
    assert (Allowed(spec).holds(real) == within).all()


def test_a_rule_that_repeats_a_fixed_amount_takes_nothing_away():
    assert len(build_model(case("exact-total")).space.region.vertices) == 5


def test_an_exact_total_holds_and_takes_one_dimension():
    spec = case("two-blends")
    assert build_model(spec).space.region.dimension == 3
    assert weighable(spec)[:, 3:].sum(axis=1) == pytest.approx(0.3, abs=1e-12)


def test_salt_is_a_share_of_the_flour():
    white, rye, _, salt = weighable(case("bakers-exact-salt")).T
    assert salt == pytest.approx(0.02 * (white + rye), abs=1e-9)


def test_a_rule_on_two_settings_leaves_just_the_pairs_that_keep_it():
    pairs = {(oven, time) for oven in range(160, 221, 10) for time in range(10, 23, 2) if 240 <= oven + 5 * time <= 300}
    assert set(map(tuple, weighable(case("time-temperature"), 3000)[:, 2:])) == pairs


def test_twelve_of_forty_ingredients_vary():
    fixed = [{"name": f"F{index}", "lower": 0.01, "upper": 0.01} for index in range(28)]
    free = [{"name": f"V{index}", "lower": 0.01} for index in range(12)]
    real = weighable(make_study(ingredients=free + fixed).spec)
    assert (real[:, 12:] == 0.01).all()
    assert real.sum(axis=1) == pytest.approx(1)
    assert np.linalg.matrix_rank(real - real[0]) == 11


@pytest.mark.parametrize(
    ("keys", "named", "innocent"),
    [
        (
            {"constraints": [{"weights": {"C": 1}, "lower": 0.05}, {"weights": {"D": 1}, "lower": 0.05}]},
            ["either C or D", "C at least 5 %", "D at least 5 %"],
            "B at most",
        ),
        (
            {"choose": [*EITHER_OR["choose"], {"among": ["C", "D"], "at_least": 2}]},
            ["either C or D", "all of C and D"],
            "A at least",
        ),
        (
            {
                "process_variables": [{"name": "Oven", "low": 160, "high": 220}, {"name": "Time", "low": 5, "high": 9}],
                "constraints": [{"weights": {"Oven": 1, "Time": 5}, "lower": 300}],
            },
            ["Oven at most 220", "Time at most 9", "Oven + 5 × Time at least 300"],
            "Oven at least",
        ),
    ],
)
def test_rules_that_leave_no_recipe_are_named(keys, named, innocent):
    with pytest.raises(InputError) as refusal:
        build_model(make_study(**EITHER_OR | keys).spec)
    assert all(words in str(refusal.value) for words in named)
    assert innocent not in str(refusal.value)


def test_too_many_pieces_are_refused_with_a_cure_that_works():
    spices = [{"name": f"S{index}", "lower": 0.01, "upper": 0.02, "optional": True} for index in range(11)]
    keys = {"ingredients": [{"name": "Base"}, *spices], "model": {"mixture": "linear"}}
    with pytest.raises(InputError, match=r"2,048 ways.*at most 3 of them"):
        build_model(make_study(**keys).spec)
    choose = [{"among": [each["name"] for each in spices], "at_most": 3}]
    assert len(build_model(make_study(**keys, choose=choose).spec).space.region.pieces) == 1 + 11 + 55 + 165


def test_each_rule_reads_back_as_a_sentence():
    specs = shared_study("burger").spec, shared_study("bread").spec, case("two-blends"), case("bakers-exact-salt")
    assert {sentence for spec in specs for sentence in rule_sentences(spec).values()} >= {
        "Chilli is either left out or from 0.2 to 1 %.",
        "A recipe has either KCl or Yeast extract or neither, never both.",
        "Salt is exactly 2 % of White flour + Rye flour + Spelt flour.",
        "Oven + 3 × Baking is from 300 to 360.",
        "Dose is used only when Topping is Oats or Seeds.",
        "No recipe has Topping Oats with Shape Free.",
        "Raisins and Dates together make up exactly 30 %.",
        "Rye flour is at most 40 % of White flour + Rye flour.",
    }
