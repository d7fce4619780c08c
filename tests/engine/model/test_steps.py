"""Each ingredient keeps to its own step, and one makes up the balance."""

import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixchoice.design.optimal.run import search
from mixchoice.errors import InputError
from mixchoice.inference.posterior.basis import Basis
from mixchoice.model.model import build_model
from mixchoice.recipe.best import Optimiser
from tests.plain import broken_rules
from tests.random_studies import random_study
from tests.studies import make_study, shared_study

SAUCE = shared_study("sauce").replace(lab={"balance": "Tomato passata"})


def stepped(*ingredients, **lab):
    rows = [dict(zip(("lower", "upper", "step"), each, strict=False)) for each in ingredients]
    return make_study(ingredients=[{"name": name, **row} for name, row in zip("ABCD", rows, strict=False)], lab=lab)


def on_steps(values, step):
    return np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-6)


@given(st.integers(0, 10**6))
def test_snapping_and_trading_keep_to_each_step(seed):
    study, rng = random_study(seed, cut=True), np.random.default_rng(seed)
    steps = rng.choice([0.0001, 0.002, 0.0025, 0.003, 0.005, 0.01], len(study.ingredients)).tolist()
    ingredients = [each.replace(step=step) for each, step in zip(study.ingredients, steps, strict=True)]
    model = build_model(study.replace(ingredients=ingredients, lab={"balance": "A"}))
    region, grid = model.space.region, model.grid.mixtures
    snapped = grid.snap(np.vstack([region.vertices, region.sample(30, rng)]))
    mixtures = np.vstack([snapped, grid.neighbours(snapped[-1])])
    true = region.to_true(mixtures)
    assert len(mixtures) > len(snapped)
    assert region.contains(mixtures).all()
    assert on_steps(true[:, 1:], np.array(steps[1:]))
    np.testing.assert_allclose(true.sum(axis=1), 1, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "study",
    [
        stepped((0.6, 0.95), (0.05, 0.4, 0.01), (0.0002, 0.0015, 0.0001), balance="A"),
        stepped((0, 1, 0.1), (0, 1, 0.25), (0, 1), (0.013, 0.013), balance="C", max_products=8),
        stepped((0, 1, 0.1), (0, 1, 0.05), (0, 1, 0.2)),
        stepped((0, 0.002, 0.0005), (0, 1), (0, 1)),
    ],
    ids=["trace", "coarse", "no balance named", "one step alone"],
)
def test_a_design_keeps_to_each_step(study):
    spec = study.replace(search={"effort": "quick"}).spec
    assert broken_rules(spec, search(spec)) == []


@pytest.mark.parametrize("seed", range(4))
def test_the_best_recipe_is_the_best_of_all_that_can_be_weighed(seed):
    model = build_model(SAUCE.replace(process_variables=[]))
    ranges = np.arange(5, 26) / 100, np.arange(4, 21) / 200, np.arange(2, 13) / 200, np.arange(2, 16) / 10_000
    others = np.array(list(product(*ranges)))
    recipes = np.column_stack([1 - others.sum(axis=1), others])
    recipes = recipes[(recipes[:, 0] > 0.6 - 1e-12) & (recipes[:, 0] < 0.85 + 1e-12)]
    basis = Basis(model)
    coefficients = np.random.default_rng(seed).normal(size=model.terms.m)
    best = Optimiser(basis).best(coefficients)
    np.testing.assert_allclose(best, recipes[(basis.of(recipes) @ coefficients).argmax()], atol=1e-10)


@pytest.mark.parametrize(
    ("ingredients", "words"),
    [
        ([(0, 1), (0, 1, 0.01), (0.0002, 0.0015, 0.01)], "Steps of 1 % for C leave no recipe within the bounds"),
        ([(0, 1), (0, 1, 0.01), (0, 0.01, 0.01)], "too few recipes for this model"),
        ([(0.51, 0.54), (0, 1, 0.05), (0, 1, 0.05)], "no recipe in which the balance, A, stays within its own bounds"),
    ],
)
def test_steps_that_fail_name_steps_that_work(ingredients, words):
    study = stepped(*ingredients, balance="A")
    with pytest.raises(InputError, match=words) as caught:
        _ = build_model(study).grid
    named = {name: float(step) / 100 for step, name in re.findall(r"([\d.]+) % for (\w)", str(caught.value))}
    mended = [each.replace(step=named.get(each.name, each.step)) for each in study.ingredients]
    assert caught.value.field[::2] == ("ingredients", "step")
    assert len(build_model(study.replace(ingredients=mended)).grid.mixtures.pool) >= 6


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (stepped((0, 1, 0.02), (0, 0.5, 0.05), (0, 0.5, 0.05)), "Let A make up the balance"),
        (stepped((0, 1, 0.02), (0.6, 1, 0.02), (0.0002, 0.0015, 0.0001)), "Let . make up the balance"),
        (stepped((0, 1), (0, 1), (0.1, 0.1), balance="C"), "is fixed.*Choose A or B"),
        (stepped((0, 1), (0, 1), balance="Water"), "is not an ingredient"),
    ],
)
def test_a_balance_is_asked_for_where_one_is_needed(study, words):
    with pytest.raises(InputError, match=words) as caught:
        _ = build_model(study).grid
    assert caught.value.field == ("lab", "balance")
