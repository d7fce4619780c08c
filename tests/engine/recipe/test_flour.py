"""A loaf that was typed per 100 of the flour is given back so, and can be weighed in a plant."""

import numpy as np
import pytest

from mixchoice.advice.next_round import next_round
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.kit import Portions
from mixchoice.study.study import Study
from mixchoice.wording.plant import PlantRecipe
from mixchoice.wording.tables import recipe_table
from tests.engine.editing.test_recipe_table import EXTRAS, LOAF, loaf
from tests.tasters import Truth
from tests.weeks import planned


@pytest.fixture(scope="module")
def study():
    panel = {"respondents": 30, "sets_each": 6, "alternatives": 2}
    keys = {"panel": panel, "lab": {"max_products": 8}, "search": {"criterion": "best", "effort": "quick"}}
    table = loaf(LOAF + EXTRAS).model_dump(include={"ingredients", "constraints", "reference"})
    study = planned(Study.from_dict({**table, **keys}))
    return Truth(study.spec, "parabola", 0).answer(study)


@pytest.fixture(scope="module")
def findings(study):
    return Findings.of(Record.of(study))


@pytest.fixture(scope="module")
def cornered(findings):
    """The least wheat and water, with the most honey."""
    parts, fixed = np.array([60, 40, 62, 2, 8, 12]), [each.lower for each in findings.spec.ingredients[6:]]
    return np.array([*parts / parts.sum() * (1 - sum(fixed)), *fixed])


def test_the_result_is_in_parts_of_the_flour(findings, cornered):
    _, rows = recipe_table(findings, cornered, "Favourite")
    assert rows[2:4] == [["Water", "62 % of flour", "68 % of flour"], ["Salt", "2 % of flour", "2 % of flour"]]


def test_a_loaf_at_the_ends_of_its_ranges_leaves_room_to_weigh(findings, cornered):
    recipe = PlantRecipe.of(findings, "Loaf", cornered, 50_000, Portions())
    low, high = np.delete(recipe.tolerances.ends, recipe.tolerances.balance, axis=1)
    assert (high - low > 0.01 * low).all()
    headings, rows = recipe.ingredient_table()
    grams = {name: float(text.split()[0]) * (1000 if "kg" in text else 1) for name, text, *_ in rows}
    assert grams["Salt"] / (grams["Wheat flour"] + grams["Rye flour"]) == pytest.approx(0.02, rel=5e-4)
    assert grams["Yeast"] == 306.9
    assert (headings[-1], rows[2][-1]) == ("Of the flour", "62 %")
    assert any("range per 100 of the flour" in note for note in recipe.notes())


def test_the_last_day_sets_the_favourite_against_todays_loaf_within_the_rules(study, findings):
    last = next_round(study, "confirm", findings=findings)
    for real in last.design.products:
        wheat, rye, _, salt, _, walnuts, *_ = real
        assert salt / (wheat + rye) == pytest.approx(0.02, rel=1e-3)
        assert walnuts == 0 or walnuts / (wheat + rye) >= 0.06
    assert last.design.products[0] == pytest.approx(list(study.reference.recipe.values()))
    assert len(last.design.products) > 1
