"""Steps for each ingredient, and the balance, as they are proposed and typed."""

from tests.studies import make_study, shared_study

BOUNDS = {"Least Passata": "60", "Most Cream": "25", "Least Chilli": "0.02", "Most Chilli": "0.15", "Most Sugar": "6"}


def sauce(wizard):
    return wizard("Chilli", "Cream", "Passata", "Sugar").go("bounds").type(BOUNDS).go("lab")


def steps(spec):
    return [each.step for each in spec.ingredients], spec.lab.proportion_step, spec.lab.balance


def test_a_trace_gets_its_own_step_and_the_bulk_makes_up_the_balance(wizard):
    driver = sauce(wizard)
    assert (driver["Step of Chilli"].text(), driver["Balance"].currentText()) == ("0.01", "Passata")
    assert steps(driver.finish()) == ([0.0001, None, None, 0.005], 0.01, "Passata")


def test_a_step_too_coarse_is_marked_and_one_that_works_is_named(wizard):
    driver = sauce(wizard).type({"Step of Chilli": "1"})
    assert driver.marked() == ["Step of Chilli"]
    assert "A step of 0.05 % for Chilli works" in driver.messages()[0]
    assert steps(driver.type({"Step of Chilli": "0.05"}).finish())[0][0] == 0.0005


def test_a_must_have_is_rounded_to_each_typed_step(wizard):
    driver = sauce(wizard).type({"Step of Chilli": "0.02", "Step of Cream": "5", "Step of Sugar": "1"})
    model = driver.go("required").click("Add a product").page.table.products
    for column, text in enumerate(("0.073", "12", "84.527", "3.4")):
        model.setData(model.index(0, column), text)
    rounded = {"Chilli": 0.0008, "Cream": 0.1, "Passata": 0.8692, "Sugar": 0.03}
    assert driver.settle().press_cure().finish().required.products == (rounded,)


def test_steps_the_balance_and_the_currency_survive_the_editor_and_a_rename(editor):
    ingredients = shared_study("sauce").ingredients
    spec = make_study(ingredients=ingredients, lab={"balance": "Tomato passata"}, currency="€").spec
    edited = editor(spec, "ingredients").type({"Ingredient 1": "Purée"}).finish()
    assert (steps(edited), edited.currency) == ((steps(spec)[0], None, "Purée"), "€")


def test_a_study_with_one_step_is_not_given_others(editor):
    spec = make_study(ingredients=[{"name": "A"}, {"name": "B"}, {"name": "C", "upper": 0.04}]).spec
    spec = spec.replace(lab={"proportion_step": 0.01})
    driver = editor(spec, "lab").settle()
    assert not driver.page.own_steps.is_open
    assert steps(driver.finish()) == steps(spec)
