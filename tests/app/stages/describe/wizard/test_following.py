"""Whatever names a thing follows it through the editor: the rules, and a prior that is being typed."""

import json

import pytest

from mixchoice.editing.form.parts import KEYS
from tests.studies import make_study

HUNCH, COEFFICIENTS = 1, 3


def ruled(chilli="Chilli", time="Time", cooker="Cooker", oven="oven", rival="Leader", salt="Salt", seconds=60):
    """A study with every kind of rule. Its time is in units of so many `seconds`."""
    return make_study(
        ingredients=[
            {"name": "Beans", "lower": 0.4},
            {"name": "Oats"},
            {"name": chilli, "lower": 0.01, "upper": 0.1},
            {"name": "Pepper", "lower": 0.01, "upper": 0.1},
        ],
        choose=[{"among": [chilli, "Pepper"], "at_most": 1}],
        process_variables=[
            {"name": time, "unit": {60: "min", 1: "s"}[seconds], "low": 300 / seconds, "high": 900 / seconds},
            {"name": cooker, "categories": ["pan", oven, "grill"]},
            {"name": "Heat", "unit": "°C", "low": 160, "high": 220, "only_with": {cooker: [oven]}},
            {"name": "Fat", "categories": ["oil", "butter"]},
        ],
        constraints=[{"weights": {time: seconds / 60}, "upper": 14}],
        forbidden=[{cooker: [oven, "grill"], "Fat": ["butter"]}],
        benchmarks=[{"name": rival}],
        reference={
            "name": "Today",
            "recipe": {"Beans": 0.6, "Oats": 0.35, chilli: 0.05, "Pepper": 0, time: 600 / seconds}
            | {cooker: "pan", "Heat": None, "Fat": "oil"},
        },
        goal={"against": ["Today", rival], "margin": 0.1},
        brief=[{"name": chilli, "upper": 1.5, "relative": True}, {"name": time, "upper": 1.2, "relative": True}],
        panel={"respondents": 30, "sets_each": 3, "alternatives": 2, "returning": True, "attributes": [{"name": salt}]},
        model={"mixture": "linear", "process": "additive"},
    ).spec


def kept(driver):
    """The edited description, whether or not a search could run on it."""
    found = driver.settle().dialog.session.checker.now(KEYS[-1])
    assert found.spec is not None, found.error
    return found.spec


def test_rules_come_through_every_page_and_a_recovered_draft_unharmed(editor):
    driver = editor(spec := ruled(), KEYS[0])
    for key in KEYS:
        driver.go(key)
    assert kept(driver) == kept(editor(spec, KEYS[0], json.loads(json.dumps(driver.dialog.draft())))) == spec


def test_rules_follow_new_names(editor):
    driver = editor(ruled(), "ingredients").cells({(2, "name"): "Paprika"}).go("process")
    driver.type({"Variable 1: name": "Minutes", "Variable 2: name": "Method", "Variable 2: names 2": "fan oven"})
    driver.go("beat").type({"Benchmarks": "Own brand"})
    driver.dialog.session.draft.attributes[0].name = "Saltiness"
    driver.dialog.session.checker.note_edit()
    assert kept(driver) == ruled("Paprika", "Minutes", "Method", "fan oven", "Own brand", "Saltiness")


def test_a_rule_on_a_tasted_setting_follows_its_new_unit(editor):
    driver = editor(ruled(), "process")
    driver.dialog.session.draft.has_answers = True
    found, expected = kept(driver.type({"Variable 1: unit": "s"})), ruled(seconds=1)
    assert found.constraints[0].weights == pytest.approx(expected.constraints[0].weights)
    assert found.replace(constraints=expected.constraints) == expected


def test_rules_lose_only_what_is_removed(editor):
    driver = editor(ruled(), "ingredients").remove_row(3)
    found = kept(driver.go("process").type({"Variable 2: names 3": ""}).go("beat").type({"Benchmarks": ""}))
    assert (found.choose[0].among, found.goal.against) == (("Chilli",), ("Today",))
    assert found.forbidden == ({"Cooker": ("oven",), "Fat": ("butter",)},)
    assert (found.constraints, found.brief) == (ruled().constraints, ruled().brief)


def test_a_setting_cannot_lose_the_only_category_that_uses_it(editor):
    driver = editor(ruled(), "process").type({"Variable 2: names 2": ""})
    assert "Heat is only used with" in driver.messages()[0]


def with_hunch(editor, spec, **entries):
    driver = editor(spec, "prior")
    driver.page.editor.buttons.button(HUNCH).click()
    for name, text in entries.items():
        driver.qtbot.keyClicks(driver.page.editor.hunch.fields[name], text)
    return driver.settle()


def test_a_typed_hunch_follows_names_that_swap(editor):
    driver = with_hunch(editor, make_study().spec, A="60", B="10")
    driver.go("ingredients").type({"Ingredient 1": "B", "Ingredient 2": "A"}).go("prior")
    assert driver.finish().belief.hunch == {"B": 0.6, "A": 0.1}


def test_an_ingredient_in_the_place_of_a_removed_one_takes_over_no_hunch(editor):
    driver = with_hunch(editor, make_study().spec, A="60", C="10")
    driver.go("ingredients").click("Remove ingredient 3").type({"Ingredient 3": "Lime"}).go("prior")
    assert driver.page.editor.hunch.fields["Lime"].text() == ""
    assert "Lime" not in driver.finish().belief.hunch


def test_typed_coefficients_follow_a_renamed_category(editor):
    variables = [{"name": "Syrup", "categories": ["maple", "honey"]}]
    driver = editor(make_study(2, process_variables=variables, model={"mixture": "linear"}).spec, "prior")
    driver.page.editor.buttons.button(COEFFICIENTS).click()
    table = driver.page.editor.coefficients.table
    for row in range(table.rowCount()):
        table.setData(table.index(row, 2), str(row + 1))
    typed = driver.page.editor.part()["prior"]
    driver.settle().go("process").type({"Variable 1: names": "birch", "Variable 1: names 2": "maple"}).go("prior")
    assert driver.finish().prior == typed
