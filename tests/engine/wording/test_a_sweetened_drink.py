"""What is said of a drink that has one sweetener or the other, and water for its balance."""

from itertools import product

import numpy as np
import pytest

from mixchoice.advice.next_round import next_round
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.wording.attributes import attribute_sentences
from mixchoice.wording.manager import reasons
from tests.panels import tasted_study
from tests.studies import make_study


def drink(juice, stevia=0.0, sucralose=0.0):
    water = 1 - juice - stevia - sucralose
    return {"Water": water, "Juice": juice, "Stevia": stevia, "Sucralose": sucralose}


@pytest.fixture(scope="module")
def findings():
    """Both sweeteners sweeten, sucralose the more. Tasters like it sweeter, and with less juice."""
    study = make_study(
        ingredients=[
            {"name": "Water"},
            {"name": "Juice", "lower": 0.1, "upper": 0.3},
            {"name": "Stevia", "upper": 0.02},
            {"name": "Sucralose", "upper": 0.02},
        ],
        choose=[{"among": ["Stevia", "Sucralose"], "at_most": 1}],
        reference={"name": "Today", "recipe": drink(0.28)},
        lab={"balance": "Water", "proportion_step": 0.001},
    )
    rng, ratings = np.random.default_rng(0), {"products": [], "ratings": [], "attributes": {"Sweetness": []}}
    doses = [(0, 0), (0.01, 0), (0.02, 0), (0, 0.01), (0, 0.02)]
    for _, juice, (stevia, sucralose) in product(range(12), (0.1, 0.2, 0.3), doses):
        sweetness = 70 * stevia + 130 * sucralose
        ratings["products"].append(drink(juice, stevia, sucralose))
        ratings["ratings"].append(7 + sweetness - 15 * juice + rng.normal(0, 0.3))
        ratings["attributes"]["Sweetness"].append(int(np.clip(round(1.5 + sweetness + rng.normal(0, 0.4)), 1, 5)))
    panel = study.panel.replace(attributes=[{"name": "Sweetness"}])
    return Findings.of(Record.of(study.replace(panel=panel, imported=[{"name": "Old", "ratings": ratings}])))


def test_the_remedy_is_never_the_sweetener_that_a_rule_excludes(findings):
    neither, stevia = findings.spec.rows([drink(0.2), drink(0.2, stevia=0.002)])
    assert "More Sucralose would" in attribute_sentences(findings, neither)["Sweetness"]
    assert "More Stevia would" in attribute_sentences(findings, stevia)["Sweetness"]


def test_the_balance_is_not_given_as_a_reason(findings):
    said = reasons(findings, findings.spec.rows([drink(0.12, sucralose=0.01)])[0])
    assert "less Juice" in said
    assert "Water" not in said


def test_a_recipe_of_ones_own_that_cannot_be_weighed_is_called_by_its_name():
    study = tasted_study(lab={"proportion_step": 0.01}).keeping("Mine", {"A": 0.505, "B": 0.295, "C": 0.2, "Z1": 20})
    with pytest.raises(InputError, match="The recipe of Mine cannot be weighed in steps of 1 %"):
        next_round(study, "narrow", recipes="Mine")
