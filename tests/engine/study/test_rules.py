"""The keys that say what a recipe may be: they are saved, checked, and read back in words."""

import pytest

from mixchoice.errors import InputError
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.rules import Choose
from tests.studies import make_study, shared_study

TOPPING = {"name": "Topping", "categories": ["None", "Oats"]}
DOSE = {"name": "Dose", "low": 4, "high": 16, "only_with": {"Topping": ["Oats"]}}
MIX = {"A": 0.5, "B": 0.3, "C": 0.2}


@pytest.mark.parametrize("name", ["burger", "bread"])
def test_the_keys_are_saved(name):
    study = shared_study(name)
    assert parse_study(serialise_study(study)) == study


def test_a_choice_makes_its_ingredients_optional():
    optional = [each.name for each in shared_study("burger").spec.ingredients if each.optional]
    assert optional == ["Chilli", "KCl", "Yeast extract"]


def test_a_setting_that_is_not_used_has_no_value():
    today = {**MIX, "Topping": "None", "Dose": None}
    study = make_study(process_variables=[TOPPING, DOSE], reference={"name": "Today", "recipe": today})
    spec = parse_study(serialise_study(study)).spec
    rows = spec.rows([spec.reference.recipe, {**today, "Dose": 12}, {**today, "Topping": "Oats", "Dose": 12}])
    assert [spec.recipe(row)["Dose"] for row in rows] == [None, None, 12]
    assert (rows[0] == rows[1]).all()
    assert spec.outside_reference is None


@pytest.mark.parametrize(
    ("changes", "inside"),
    [
        ({}, True),
        ({"Chilli": 0, "Beans": 0.554}, True),
        ({"Chilli": 0.001, "Beans": 0.553}, False),
        ({"KCl": 0.004, "Beans": 0.546}, True),
        ({"KCl": 0.004, "Yeast extract": 0.004, "Beans": 0.542}, False),
    ],
)
def test_todays_recipe_is_inside_only_if_it_lies_in_a_piece(changes, inside):
    spec = shared_study("burger").spec
    spec = spec.replace(reference=spec.reference.replace(recipe=spec.reference.recipe | changes))
    assert (spec.outside_reference is None) == inside


def test_fixed_ingredients_do_not_count_against_the_limit():
    def ingredients(varying, fixed):
        free = [{"name": f"V{index}"} for index in range(varying)]
        return free + [{"name": f"F{index}", "lower": 0.01, "upper": 0.01} for index in range(fixed)]

    assert len(make_study(ingredients=ingredients(12, 28)).spec.ingredients) == 40
    with pytest.raises(InputError, match="13 ingredients vary"):
        make_study(ingredients=ingredients(13, 0))
    with pytest.raises(InputError, match="41 ingredients"):
        make_study(ingredients=ingredients(3, 38))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"choose": [{"among": ["A", "X"], "at_most": 1}]}, '"X", which is not an ingredient'),
        ({"choose": [{"among": ["A", "A"]}]}, "lists A twice"),
        ({"choose": [{"among": ["A", "B"], "at_least": 3}]}, "at least 3 and at most 2"),
        ({"constraints": [{"weights": {"A": 1, "Dose": 1}, "upper": 9}]}, "not on both"),
        ({"constraints": [{"weights": {"Topping": 1}, "upper": 9}]}, "not a number"),
        ({"forbidden": [{"Topping": ["Seeds"]}]}, "not a category of Topping"),
        ({"forbidden": [{"Dose": ["4"]}]}, "not a variable with categories"),
        ({"forbidden": [{}]}, "names no variable"),
        ({"process_variables": [{**TOPPING, "only_with": {"Topping": ["Oats"]}}]}, "depends on it in turn"),
        ({"reference": {"name": "T", "recipe": {**MIX, "Topping": "Oats", "Dose": None}}}, "no value for Dose"),
        ({"reference": {"name": "T", "recipe": {**MIX, "Topping": None, "Dose": None}}}, "Topping has no value"),
        ({"brief": [{"name": "A", "upper": 1.2, "relative": True}]}, "lacks today's recipe"),
        ({"goal": {"against": ["Rival"]}}, "neither today's recipe nor a benchmark"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        make_study(**{"process_variables": [TOPPING, DOSE], **keys})


@pytest.mark.parametrize(
    ("among", "least", "most", "words"),
    [
        ("AB", 0, 1, "either A or B or neither, never both"),
        ("AB", 1, 1, "either A or B, never both"),
        ("ABC", 0, 2, "at most 2 of A, B and C"),
        ("ABC", 1, None, "at least 1 of A, B and C"),
        ("ABC", 2, 2, "exactly 2 of A, B and C"),
    ],
)
def test_a_choice_reads_back(among, least, most, words):
    assert str(Choose(among=tuple(among), at_least=least, at_most=most)) == words
