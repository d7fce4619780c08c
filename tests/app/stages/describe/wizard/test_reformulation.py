"""A real lab's job, typed in: a kitchen, today's recipe, contents, limits, likings and facts."""

from PySide6.QtGui import QGuiApplication

from mixchoice_app.wording.ways_in import TODAYS_RECIPE
from tests.studies import shared_study

JUICE = ("Mango", "Lemon", "Syrup")


def kitchen(wizard, products, days):
    return wizard(*JUICE, way=TODAYS_RECIPE).go("panel").type({"Products a day": products, "Days": days})


def test_days_that_learn_home_in_on_the_best(wizard):
    spec = kitchen(wizard, "4", "2").finish()
    assert (spec.lab.rounds, spec.lab.days, spec.lab.max_products, spec.search.criterion) == (2, 1, None, "best")
    assert spec.panel.respondents == 20


def test_days_that_cannot_learn_are_planned_ahead_by_i_if_the_kitchen_can_make_it(wizard):
    spec = kitchen(wizard, "5", "2").click("Learn between days").finish()
    assert (spec.lab.rounds, spec.lab.days, spec.search.criterion) == (None, 2, "I-centred")
    assert kitchen(wizard, "4", "1").finish().search.criterion == "best"


def test_a_goal_that_was_chosen_stays_and_gets_the_nearest_limit_that_works(wizard):
    driver = kitchen(wizard, "4", "1")
    driver.page.criterion.buttons["D"].click()
    assert driver.settle().marked() == ["Products a day"]
    assert "smallest that works is 6" in driver.messages()[0]


def test_todays_recipe_may_break_the_bounds_and_limits_use_the_pasted_contents(wizard):
    driver = wizard(*JUICE)
    driver.page.contents.set_open(True)
    QGuiApplication.clipboard().setText("\tSugars\nsyrup\t65\nMango\t12,5\n")
    driver.click("Paste a table").go("bounds").type({"Most Syrup": "20"})
    driver.click("Add a rule: Cost or content").type({"Rule 1: at most": "20"})
    model = driver.go("beat").click("Add today's recipe").page.table.products
    for column, grams in enumerate(("500", "200", "300")):
        model.setData(model.index(0, column), grams)
    driver.settle().press_cure().type({"Measurements": "Colour (L*); pH"})
    next(each for each in driver.page.add_limit.menu().actions() if each.text() == "Sugars").trigger()
    driver.settle()["Sugars: kind of limit"].setCurrentText("in its own units")
    spec = driver.settle().type({"Sugars at most": "15"}).finish()
    assert spec.outside_reference.recipe == {"Mango": 0.5, "Lemon": 0.2, "Syrup": 0.3}
    assert [each.contents["Sugars"] for each in spec.ingredients] == [12.5, 0, 65]
    assert (spec.constraints[0].weights, spec.brief[0].upper) == ({"Sugars": 1}, 15)
    assert [(each.name, each.unit) for each in spec.measurements] == [("Colour", "L*"), ("pH", "")]


def test_limits_follow_a_renamed_content_and_measurement(editor):
    driver = editor(shared_study("ice-cream").spec, "ingredients").type({"Content 2": "Total sugars"})
    spec = driver.go("beat").type({"Measurements": "Firmness (N)"}).finish()
    assert [(each.name, each.upper) for each in spec.brief] == [("cost", 1), ("Total sugars", 16), ("Firmness", 40)]


def test_a_liking_and_facts_are_asked_for(wizard):
    driver = wizard(*JUICE).go("panel")
    driver.page.extras.set_open(True)
    driver.page.extras.liking.click()
    driver.click("Add a fact about the taster").type({"Fact 1": "Age", "Fact 1: options": "young"})
    assert driver.finish() is None
    assert "at least two options for Age" in driver.messages()[0]
    panel = driver.type({"Fact 1: options": "young, old"}).finish().panel
    assert (panel.liking, panel.facts[0].options) == (True, ("young", "old"))
