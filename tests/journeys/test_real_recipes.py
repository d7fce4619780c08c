"""A burger and a loaf with all their rules, from a blank window to the study that their files describe."""

import numpy as np
from PySide6.QtWidgets import QComboBox

from mixchoice.model.space import space_of
from tests.studies import shared_study

BURGER = """\
Bean burger: costing\t\t\t\t\t
Ingredient\tToday %\tMin %\tMax %\tPrice €/kg\tSalt g/100g
Beans\t55\t45\t65\t1,40\t0,3
Mushroom\t18\t8\t25\t4,20\t0
Oats\t10\t6\t18\t0,90\t0
Oil\t7\t3\t10\t2,60\t0
Onion\t8\t4\t14\t0,80\t0
Salt\t1,6\t0,5\t2\t0,30\t100
Chilli\t0,4\t0,2\t1\t9\t0
KCl\t0\t0,2\t0,8\t3,50\t0
Yeast extract\t0\t0,3\t1,5\t11\t12
Total\t100\t\t\t\t
"""


def add_setting(person, name, unit, low, high, step, adder="Add a process variable"):
    person.click(adder)
    person.type(f"{name}\t{unit}\t{low}\t{high}\t\t")
    person.press("Ctrl+A")
    person.type(str(step))


def add_categories(person, name, categories):
    person.click("Add a process variable")
    person.type(f"{name}\t\t{categories}")


def add_rule(person, kind, *ticks):
    person.click(f"Add a rule: {kind}")
    for tick in ticks:
        person.click(tick)


def choose(person, name, letters):
    person.find(name, QComboBox).setFocus()
    person.type(letters)


def finish(person):
    person.click("Find the design")
    person.wait_for(lambda: person.window.document is not None)
    return person.window.document.study.description


def check_the_region(typed, stated):
    """Each allows the other's recipes, and they agree on recipes from a little outside too."""
    assert typed.columns == stated.columns
    ours, theirs, rng = space_of(typed), space_of(stated), np.random.default_rng(0)
    inside = np.vstack([each.decode(each.sample(200, rng)) for each in (ours, theirs)])
    blends = inside.copy()
    blends[:, typed.factors.mixture] = (inside + rng.permutation(inside))[:, typed.factors.mixture] / 2
    assert [each.contains(each.encode(inside)).all() for each in (ours, theirs)] == [True, True]
    allowed = [each.contains(each.encode(blends)) for each in (ours, theirs)]
    assert (allowed[0] == allowed[1]).all()
    assert 0 < allowed[0].mean() < 1


def check_that_it_reopens_unharmed(person, spec, parts):
    person.window.edit("ingredients")
    for part in parts:
        person.pick(part)
    person.click("OK")
    person.wait_for(lambda: person.front is person.window)
    assert person.window.document.study.description == spec


def test_the_burger(person):
    person.click("Improve today's recipe")
    person.wait_to_read("What is today's recipe")
    person.paste(BURGER)
    person.click_cell("The recipe", 6, "Or none")
    person.click("Add a rule, such as either … or")
    add_rule(person, "Either … or", "Rule 1: KCl", "Rule 1: Yeast extract")
    person.wait_to_read("either KCl or Yeast extract or neither, never both")
    assert "Chilli is either left out or from 0.2 to 1 %." in person.reads()

    person.click("Go on")
    add_setting(person, "Grill temperature", "°C", 170, 230, 10, "Add a setting")
    person.type("\t200")
    add_setting(person, "Mixing time", "min", 2, 8, 1, "Add a setting")
    person.type("\t5")
    person.click("Next")

    person.wait_for(person.find("Add a limit on").isEnabled)
    person.click("Add a limit on", lambda: person.pick("Salt content"))
    person.type("25")
    person.click("Add a limit on", lambda: person.pick("Cost"))
    person.fill({"Benchmarks": "Market leader"})
    person.wait_for(lambda: person.find_all("Market leader"))
    person.click("Market leader")
    person.wait_to_read("25 % less Salt content, no dearer, and liked no worse than Today's recipe and Market leader.")
    # 0.55 × 0.3 + 0.016 × 100, and three quarters of that.
    assert "Today 1.77, so at most 1.32" in person.reads()
    person.click("Next")

    person.fill({"Tasters": "24", "Sets for each": "3"})
    person.wait_to_read("Day 4 sets the favourite against Today's recipe and Market leader, with 3 pairs")
    person.click("Next")
    typed, stated = finish(person), shared_study("burger").description
    person.wait_for(lambda: person.window.document.study.design is not None)

    check_the_region(typed, stated)
    for key in ("currency", "choose", "process_variables", "reference", "benchmarks", "brief", "goal", "search"):
        assert getattr(typed, key) == getattr(stated, key), key
    assert [each.replace(step=None) for each in typed.ingredients] == [
        each.replace(step=None) for each in stated.ingredients
    ]
    check_that_it_reopens_unharmed(person, typed, ["Rules", "Settings", "Goal", "Kitchen and week"])


def test_the_bread(person):
    stated = shared_study("bread").description
    person.click("Design one study")
    person.wait_to_read("What goes into the mixture?")
    person.paste("White flour\t25\t100\nRye flour\t5\t25\nSpelt flour\t5\t25\nWater\t36\t44\nSalt\t0\t2\n")
    person.click("Next")
    add_rule(person, "Either … or", "Rule 1: Rye flour", "Rule 1: Spelt flour")
    add_rule(person, "Share of others", "Rule 2: White flour", "Rule 2: Rye flour", "Rule 2: Spelt flour")
    choose(person, "Rule 2: ingredient", "Salt")
    person.fill({"Rule 2: share": "2"})
    person.wait_to_read("Salt is exactly 2 % of White flour + Rye flour + Spelt flour.")
    person.click("Next")

    add_setting(person, "Oven", "°C", 200, 250, 10)
    add_setting(person, "Baking", "min", 25, 45, 5)
    add_categories(person, "Topping", "None, Oats, Seeds")
    add_setting(person, "Dose", "g", 4, 16, 4)
    add_categories(person, "Shape", "Tin, Free")
    person.click("Rules on the settings")
    add_rule(person, "Only with", "Rule 1: Topping Oats", "Rule 1: Topping Seeds")
    choose(person, "Rule 1: setting", "Dose")
    add_rule(person, "Never with", "Rule 2: Topping Oats", "Rule 2: Shape Free")
    add_rule(person, "A limit on settings together")
    person.fill({"Rule 3: Oven": "1", "Rule 3: Baking": "3", "Rule 3: at least": "300", "Rule 3: at most": "360"})
    person.wait_to_read("Oven + 3 × Baking is from 300 to 360.")
    assert "Dose is used only when Topping is Oats or Seeds." in person.reads()
    assert "No recipe has Topping Oats with Shape Free." in person.reads()

    person.pick("Model")
    person.click("Each ingredient on its own (linear)")
    person.click("The same way, with a peak")
    person.click("To the last page")
    typed = finish(person)
    person.click("Stop and keep the best")
    person.wait_for_quiet()

    check_the_region(typed, stated)
    for key in ("choose", "constraints", "process_variables", "forbidden", "model"):
        assert getattr(typed, key) == getattr(stated, key), key
    check_that_it_reopens_unharmed(person, typed, ["Bounds and rules", "Process variables"])
