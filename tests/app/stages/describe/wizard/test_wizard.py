import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QWizard

from mixchoice.editing.form.parts import KEYS
from mixchoice.editing.form.pasted import pasted_ingredients
from mixchoice.errors import InputError
from mixchoice.limits import MAX_INGREDIENTS
from mixchoice.model.terms import Terms
from mixchoice.study.constraint import Constraint
from mixchoice_app.stages.describe.wizard import session
from mixchoice_app.stages.describe.wizard.wizard import StudyWizard
from mixchoice_app.wording.ways_in import WAYS_IN

JUICE = ("Mango", "Lemon", "Syrup")


def with_oven(driver, **texts):
    driver.go("process").click("Add a process variable")
    typed = {"name": "Oven", "unit": "°C", "lowest": "160", "highest": "200"} | texts
    return driver.type({f"Variable 1: {key}": text for key, text in typed.items()})


@pytest.mark.parametrize("way", WAYS_IN.values(), ids=WAYS_IN)
def test_typing_names_and_pressing_enter_is_enough(wizard, qtbot, way):
    driver = wizard(way=way)
    for name in JUICE:
        for letter in name:
            qtbot.keyClicks(driver.dialog.focusWidget(), letter)
        qtbot.keyClick(driver.dialog.focusWidget(), Qt.Key.Key_Return)
        driver.settle()
    for key in way.path:
        assert driver.settle().part == key
        assert driver.messages() == []
        qtbot.keyClick(driver.dialog.focusWidget() if key == "ingredients" else driver.dialog, Qt.Key.Key_Return)
    spec = driver.dialog.spec
    assert (spec.columns, spec.prior, spec.lab.proportion_step) == (JUICE, None, 0.01)
    assert 6 <= (spec.lab.products_per_day or spec.lab.max_products) <= 12


def test_back_goes_to_the_page_before_after_any_jump(wizard):
    driver = wizard(*JUICE).go("lab").go("process")
    driver.dialog.back()
    assert driver.part == "bounds"
    assert not driver.go("ingredients").dialog.button(QWizard.WizardButton.BackButton).isEnabled()


def test_a_pasted_list_fills_the_rows_and_says_what_had_no_room(wizard):
    driver = wizard()
    QGuiApplication.clipboard().setText("".join(f"Flour {index + 1}\r\n" for index in range(MAX_INGREDIENTS + 1)))
    driver["Ingredient 1"].paste()
    assert driver.settle()["Ingredient 12"].text() == "Flour 12"
    assert f"no room for Flour {MAX_INGREDIENTS + 1}" in driver.messages("warning")[0]


def test_proposals_follow_the_earlier_pages_until_they_are_touched(wizard):
    driver = with_oven(wizard(*JUICE))
    assert driver["Variable 1: step"].text() == "5"
    assert driver.type({"Variable 1: highest": "260"})["Variable 1: step"].text() == "10"
    driver.type({"Variable 1: step": "20"}).type({"Variable 1: highest": "200"})
    cap = int(driver.go("lab")["Different products"].text())
    driver.go("panel").type({"Tasters": "25"})
    driver.go("ingredients").type({"Ingredient 4": "Water"})
    assert int(driver.go("lab")["Different products"].text()) > cap
    assert driver.go("panel")["Tasters"].text() == "25"
    assert int(driver.click("Propose: Tasters")["Tasters"].text()) >= 40
    assert driver.finish().process_variables[0].step == 20


def test_rules_are_built_from_names_and_drawn(wizard):
    driver = wizard(*JUICE).go("bounds").type({"Least Mango": "33,3", "Most Lemon": "90 %"})
    assert "Lemon can reach only 66.7 %" in driver.messages("info")[0]
    driver.click("Add a rule: Total").click("Rule 1: Lemon").click("Rule 1: Syrup").type({"Rule 1: at most": "60"})
    driver.click("Add a rule: Cost or content").type(
        {"Rule 2: Mango": "4.5", "Rule 2: Syrup": "1", "Rule 2: at most": "4"}
    )
    driver.click("Add a rule: Ratio").type({"Rule 3: times as much": "2"})
    # 4.5 Mango + Syrup ≤ 4 peaks with no syrup, and Mango ≥ 2 Lemon likewise.
    assert [label.text() for label in driver.page.reach] == ["40 – 88.889 %", "0 – 33.333 %", "0 – 60 %"]
    assert driver.page.plot.figure is not None
    spec = driver.finish()
    assert spec.ingredients[0].lower == 0.333
    assert spec.constraints == (
        Constraint(weights={"Lemon": 1, "Syrup": 1}, upper=0.6),
        Constraint(weights={"Mango": 4.5, "Syrup": 1}, upper=4),
        Constraint(weights={"Mango": 1, "Lemon": -2}, lower=0),
    )


@pytest.mark.parametrize(
    ("part", "texts", "field", "words"),
    [
        ("ingredients", {"Ingredient 3": "MANGO"}, "Ingredient 3", "used twice"),
        ("ingredients", {"Ingredient 2": "Set"}, "Ingredient 2", "taken by a column"),
        ("ingredients", {"Ingredient 2": "", "Ingredient 3": ""}, "Ingredient 2", "at least two"),
        ("bounds", {"Least Mango": "40", "Least Lemon": "60"}, "Least Lemon", "add up to 100 %"),
        ("bounds", {"Least Mango": "<b>"}, "Least Mango", '"<b>" is not a number'),
        ("bounds", {f"Most {name}": "30" for name in JUICE}, "Most Syrup", "past 40 %"),
        ("panel", {"Tasters": "2", "Sets for each": "2"}, "Tasters", "at least"),
        ("panel", {"Tasters": "1000000"}, "Tasters", "from 1 to 5,000"),
        ("panel", {"Sets for each": "2.5"}, "Sets for each", "not a whole number"),
        ("panel", {"Products in a set": ""}, "Products in a set", "missing"),
        ("lab", {"Different products": "4"}, "Different products", "6"),
        ("lab", {"Weighing step": "100"}, "Weighing step", "A step of 50 % works"),
        ("lab", {"Weighing step": "0"}, "Weighing step", "Try 1 %"),
    ],
)
def test_bad_input_is_named_beside_its_field_and_kept(wizard, part, texts, field, words):
    driver = wizard(*JUICE).go(part).type(texts)
    driver.dialog.validateCurrentPage()
    assert (driver.part, driver.marked()) == (part, [field])
    assert words in driver.messages()[0]
    driver.go("goal")
    assert driver.finish() is None
    assert (driver.settle().part, driver.marked()) == (part, [field])
    assert {name: driver[name].text() for name in texts} == texts


def test_what_is_merely_missing_is_mentioned_only_on_moving_on(wizard):
    driver = with_oven(wizard(*JUICE), highest="")
    assert driver.messages() == []
    driver.dialog.next()
    assert driver.marked() == ["Variable 1: highest"]


@pytest.mark.parametrize("text", ["160; 180; 200", "160, 180, 200", "160,180,200", "160 °C 180,0 °C 200 °C"])
def test_levels_are_read_however_they_are_separated_and_give_the_range(wizard, text):
    driver = with_oven(wizard("A", "B"), lowest="", highest="")
    driver["Variable 1: kind of settings"].setCurrentText("Only these")
    (oven,) = driver.type({"Variable 1: levels": text}).finish().process_variables
    assert (oven.levels, oven.low, oven.high, oven.step) == ((160, 180, 200), 160, 200, None)


def test_a_variable_with_two_settings_loses_its_square(wizard):
    driver = with_oven(wizard(*JUICE), step="40").go("model")
    assert driver.messages("info") == ["Without Oven², the model has 8 parameters."]
    assert "z1^2" not in Terms(driver.finish()).names


def test_the_papers_criterion_is_warned_of_on_a_cut_region_only(wizard):
    driver = wizard(*JUICE).go("panel")
    driver.page.fold.set_open(True)
    driver.page.criterion.buttons["I"].click()
    assert driver.settle().page.criterion_notice.text() == ""
    driver.go("bounds").type({"Most Syrup": "30"}).go("panel")
    assert "outside" in driver.page.criterion_notice.text()


def test_a_draft_with_faults_survives_as_json(wizard, qtbot):
    driver = with_oven(wizard(*JUICE), highest="2oo")
    driver.go("bounds").click("Add a rule: Ratio").type({"Least Lemon": "12,", "Rule 1: times as much": "2"})
    again = wizard(draft=json.loads(json.dumps(driver.dialog.draft())))
    assert (again.part, again["Least Lemon"].text()) == ("bounds", "12,")
    assert again.go("process").marked() == ["Variable 1: highest"]
    mend = {"Variable 1: highest": "200"}
    assert again.type(mend).finish() == driver.go("process").type(mend).finish()


def test_an_unreadable_draft_is_refused():
    with pytest.raises(InputError, match="cannot be read"):
        StudyWizard(draft={"part": "nowhere"})


def test_cancel_asks_before_discarding_typing(wizard, monkeypatch):
    monkeypatch.setattr(session, "confirm", lambda *_: False)
    untouched, typed = wizard().dialog, wizard(*JUICE).dialog
    for dialog in (untouched, typed):
        dialog.button(QWizard.WizardButton.CancelButton).click()
    assert (untouched.isVisible(), typed.isVisible()) == (False, True)


def test_every_input_has_a_name_for_screen_readers(wizard):
    driver = with_oven(wizard(*JUICE)).go("bounds")
    for kind in ("Either … or", "Total", "Share of others", "Cost or content", "Ratio"):
        driver.click(f"Add a rule: {kind}")
    for key in KEYS:
        page = driver.go(key).page
        inputs = [each for kind in (QLineEdit, QComboBox, QAbstractButton) for each in page.findChildren(kind)]
        for each in (
            each for each in inputs if each.isVisibleTo(page) and each.focusPolicy() & Qt.FocusPolicy.TabFocus
        ):
            assert each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()), (key, each)


def test_a_pasted_table_gives_the_names_and_their_bounds(wizard):
    driver = wizard()
    QGuiApplication.clipboard().setText("Ingredient\tMin\tMax\r\nOats\t35\t60 %\r\nHoney\t12,5\t\r\nNuts\t\t25\r\n")
    driver["Ingredient 1"].paste()
    found = [(each.name, each.lower, each.upper) for each in driver.settle().finish().ingredients]
    assert found == [("Oats", 0.35, 0.6), ("Honey", 0.125, 1), ("Nuts", 0, 0.25)]


@pytest.mark.parametrize(
    "text",
    [
        "Oats\tHoney\n",
        "Oats\t\nHoney\t\n",
        "Oats\tHoney\n60\t40\n",
        "Oats\t600\nHoney\t400",
        "No.\tName\n1\tOats\n2\tHoney",
        "Oats\t60\t1.20\nHoney\t40\t6",
    ],
)
def test_other_numbers_in_a_paste_are_neither_names_nor_bounds(text):
    assert pasted_ingredients(text)[:2] == (["Oats", "Honey"], [])


def with_product(driver, *cells):
    model = driver.go("required").click("Add a product").page.table.products
    for column, text in enumerate(cells):
        model.setData(model.index(0, column), text)
    return driver.settle()


def test_proposed_steps_allow_todays_recipe(wizard):
    driver = with_product(with_oven(wizard(*JUICE), lowest="150", highest="180"), "50", "22,5", "27.5", "165")
    spec = driver.finish()
    assert (spec.lab.proportion_step, spec.process_variables[0].step) == (0.005, 5)


def test_a_recipe_in_grams_is_scaled_to_one_that_can_be_weighed(wizard):
    spec = with_product(wizard(*JUICE), "400", "200", "100").press_cure().finish()
    assert spec.required.products == ({"Mango": 0.571, "Lemon": 0.286, "Syrup": 0.143},)


def test_a_recipe_can_be_rounded_to_a_step_that_was_typed(wizard):
    driver = with_product(wizard(*JUICE).go("lab").type({"Weighing step": "5"}), "52", "24", "24")
    assert driver.press_cure().finish().required.products == ({"Mango": 0.5, "Lemon": 0.25, "Syrup": 0.25},)


def test_a_kitchen_that_changes_the_proposed_goal_says_so(wizard):
    driver = wizard(*JUICE).go("panel")
    driver.page.fold.set_open(True)
    assert "goal has changed" in driver.type({"Products a day": "4"}).settle().page.week.text()
    assert "goal has changed" not in driver.type({"Products a day": "12"}).settle().page.week.text()
