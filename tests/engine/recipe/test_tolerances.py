"""The plant's tolerances, judged by the tasters' true liking and by plain sums."""

import re
from itertools import product

import numpy as np
import pytest

from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.wording.plant import PlantRecipe
from tests.studies import DATA
from tests.tasters import Truth
from tests.weeks import planned_sauce


def plant_recipe(study, kilograms=50):
    findings = Findings.of(Record.of(study))
    return PlantRecipe.of(findings, "Launch", findings.assessment.real, 1000 * kilograms, study.kit.portions)


def corners(recipe):
    """Every batch that has each amount and setting at its least or its most."""
    tolerances, count = recipe.tolerances, len(recipe.findings.spec.ingredients)
    runs = np.array(list(product(*map(set, tolerances.ends.T))))
    runs[:, tolerances.balance] += 1 - runs[:, :count].sum(axis=1)
    return runs


@pytest.fixture(scope="module")
def burger():
    return load_study(DATA / "cases" / "week" / "day4-final.mixchoice")


@pytest.fixture(scope="module")
def launch(burger):
    return plant_recipe(burger)


def test_the_tolerances_hold_together():
    sauce = planned_sauce()
    truth = Truth(sauce.spec, "parabola", 0)
    recipe = plant_recipe(truth.answer(sauce).replace(brief=[{"name": "Cream", "upper": 0.15}]), 250)
    runs = corners(recipe)
    assert np.ptp(runs, axis=0).all()
    assert runs[:, 1].max() <= 0.15 + 1e-9
    assert min(truth.share(run, recipe.tolerances.target) for run in runs) > 0.43


def test_a_narrow_limit_tightens_only_what_presses_on_it(burger, launch):
    salt = [(each.contents or {}).get("Salt g/100g", 0) for each in burger.ingredients]
    now = launch.tolerances.target[:8] @ salt
    tight = plant_recipe(burger.replace(brief=[{"name": "Salt g/100g", "lower": now - 0.002, "upper": now + 0.002}]))
    assert np.abs(corners(tight)[:, :8] @ salt - now).max() <= 0.002 + 1e-9
    low, high = tight.tolerances.ends[:, burger.columns.index("Grill temperature")]
    assert low <= 205 and high >= 215  # noqa: PT018
    assert any(re.match(r"Salt cannot bear the usual ±2 %.*Salt g/100g at most", each) for each in tight.tight_spots())
    assert not any("Grill" in each for each in tight.tight_spots())
    assert (corners(launch)[:, :8] @ salt).max() <= 1.32 + 1e-9


def test_rounded_amounts_keep_a_limit_that_the_recipe_lies_on(burger, launch):
    real = launch.tolerances.target + np.array([-0.0001236, 0, 0, 0, 0, 0.0001236, 0, 0, 0, 0, 0])
    findings = Findings.of(Record.of(burger.replace(brief=[{"name": "Salt", "upper": real[5]}])))
    _, rows = PlantRecipe.of(findings, "On the limit", real, 70_000, burger.kit.portions).ingredient_table()
    grams = {name: float(text.split()[0]) * (1000 if "kg" in text else 1) for name, text, *_ in rows}
    assert grams["Salt"] == 778, "778.652 g would be nearer to 779, which is over the limit"
    assert grams.pop("Total") == pytest.approx(sum(grams.values())) == 70_000


def test_a_limit_that_was_never_measured_is_not_promised(burger):
    study = burger.replace(measurements=[{"name": "Firmness"}], brief=[{"name": "Firmness", "upper": 40}])
    promise, doubt = (each for each in plant_recipe(study).notes() if "keeps to" in each or "Firmness" in each)
    assert "Firmness" not in promise
    assert doubt.startswith("Not promised")


def test_rounded_amounts_keep_a_limit_on_cost(burger, launch):
    """Mushroom is dearer than the beans that make up the balance, so it may only be rounded down."""
    real = launch.tolerances.target + np.array([-0.00013, 0.00013, 0, 0, 0, 0, 0, 0, 0, 0, 0])
    prices = [each.cost for each in burger.ingredients]
    findings = Findings.of(Record.of(burger.replace(brief=[{"name": "cost", "upper": real[:8] @ prices}])))
    target = PlantRecipe.of(findings, "On the limit", real, 50_000, burger.kit.portions).tolerances.target
    assert target[:8] @ prices <= real[:8] @ prices
    assert 50_000 * target[1] == pytest.approx(7500), "7,506.5 g is nearer to 7,510"
