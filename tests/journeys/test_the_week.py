"""The burger's four days, from its description to a verdict, with a recipe of one's own and an edit on the way."""

import json
import re

import numpy as np
import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QTableView
from scipy.stats import binomtest

from tests.journeys.judging import codes_on, pdf_pages
from tests.studies import DATA

TASTERS = 18
PAPERS = ["cup-labels.pdf", "preparation-sheets.pdf", "serving-schedule.pdf", "tasting-sheets.pdf"]
OUR_WORDS = re.compile(r"model|effort|precis|criterion|doubt|prior|too few", re.IGNORECASE)


def small_burger(path):
    study = json.loads((DATA / "studies" / "burger.mixchoice").read_text(encoding="utf-8"))
    study["panel"] = {"respondents": TASTERS, "sets_each": 3, "alternatives": 2, "returning": True}
    study["lab"]["products_per_day"] = 6
    study["search"]["effort"] = "quick"
    path.write_text(json.dumps(study), encoding="utf-8")
    return study["ingredients"]


def liking(recipe):
    """These tasters find today's recipe much too salty, like mushrooms, and do not care for the market leader."""
    if recipe is None:
        return -4
    return -4 * max(100 * recipe[5] - 1.1, 0) / 0.5 + 10 * recipe[1] - 1


def blue_button(person):
    (button,) = [each for each in person.shown(QAbstractButton) if each.property("role") == "primary"]
    return button.text().replace("&", "")


def what_to_cook(person):
    """Each product's cells by its name. All of the table is in view."""
    person.wait_to_read("cups each")
    person.wait_for_quiet()
    assert not OUR_WORDS.search(person.reads())
    table = person.find("What to cook", QTableView)
    assert (table.horizontalScrollBar().maximum(), table.verticalScrollBar().maximum()) == (0, 0)
    model, rows = table.model(), {}
    headings = [model.headerData(each, Qt.Orientation.Horizontal) for each in range(model.columnCount())]
    for row in range(model.rowCount()):
        name = model.headerData(row, Qt.Orientation.Vertical)
        rows[name] = {heading: model.index(row, column).data() for column, heading in enumerate(headings)}
    return rows


def percentages(cells, ingredients):
    return np.array([float(cells[f"{each['name']} (%)"].replace("none", "0")) for each in ingredients])


def taste(person, folder, day, rng):
    """Save the day's papers, fill in its answer sheet and import that. Returns each pair's winner and loser."""
    person.click("Next: print the kit")
    person.click("Save the day's papers…", lambda: person.name_file(folder))
    person.wait_to_read(f"Day {day}, with a copy")
    (own,) = folder.glob(f"* kit/Day {day}")
    (copy,) = own.glob("*.mixchoice")
    assert {each.name for each in own.glob("[!.]*")} == {"answer-sheet.xlsx", copy.name, *PAPERS}

    design = json.loads(copy.read_text(encoding="utf-8"))["designs"][-1]
    recipes, sheets = [*design["products"], None], design["schedules"][-1]["respondents"]
    workbook, pairs = openpyxl.load_workbook(own / "answer-sheet.xlsx"), []
    headings, *rows = workbook.active.rows
    answer = [each.value for each in headings].index("answer")
    trays = [tray for sheet in sheets for tray in sheet["trays"]]
    assert codes_on(" ".join(pdf_pages(own / "tasting-sheets.pdf"))) == [c for tray in trays for c in tray["codes"]]
    for row, tray in zip(rows, trays, strict=True):
        served = [recipes[each] for each in tray["products"]]
        pick = int(np.argmax([liking(each) + rng.gumbel() for each in served]))
        row[answer].value = tray["codes"][pick]
        pairs.append((served[pick], served[1 - pick]))
    workbook.save(filled := folder / f"answers {day}.xlsx")

    def confirm():
        person.wait_for(person.find("Import").isEnabled)
        person.click("Import")

    person.click("Next: enter the answers")
    person.click(
        "Import…  ", lambda: person.pick("The filled-in answer sheet…"), lambda: person.name_file(filled), confirm
    )
    person.wait_to_read("none missing")
    return pairs


def read_the_evening(person):
    """The screen's sentences, once the bars are drawn, and the bars' figures by name."""
    person.click("Next: see the best recipe")
    person.wait_to_read("Next:")
    person.wait_for_quiet()
    assert not OUR_WORDS.search(person.reads())
    bars = person.window.workspace.best_recipe().products_tab.plot.figure.numbers().rows
    return person.reads(), {name: value for name, value, *_ in bars}


def add_my_recipe(person):
    amounts = {"Mushroom": "20", "Oats": "10", "Oil": "5", "Onion": "8", "Salt": "1", "KCl": "0.4"}
    person.fill({"Name": "Mine <b>", **amounts, "Chilli": "", "Yeast extract": "0.5"})
    person.click("Add it")
    assert "does not keep to" in person.reads()
    person.fill({"Yeast extract": ""})
    person.click("Add it")


def plan(person, *steps):
    def accept():
        if steps:
            person.click("Add a recipe of your own…", *steps)
        person.wait_for(person.find("Plan it").isEnabled)
        person.click("Plan it")

    person.click(blue_button(person), accept)


def correct_the_price_of_mushrooms(person, price):
    def edit():
        person.click_cell("The recipe", 1, "Price per kg")
        person.type(f"{price}\n")
        person.wait_for_quiet()
        person.click("OK")

    person.press("Ctrl+1")
    person.click("Edit recipe", edit)
    person.wait_for(lambda: person.front is person.window)


def test_the_burgers_week(person, tmp_path):
    ingredients, rng = small_burger(tmp_path / "burger.mixchoice"), np.random.default_rng(0)
    person.window.open_study(tmp_path / "burger.mixchoice")
    person.click("Next: find the design")
    assert not OUR_WORDS.search(person.reads())
    person.click(blue_button(person))

    cooked = set()
    for day in (1, 2, 3):
        products = what_to_cook(person)
        assert f"Day {day}. Make 6 products" in person.reads()
        assert all("none" in (each["KCl (%)"], each["Yeast extract (%)"]) for each in products.values())
        assert any(name.endswith("(the favourite)") for name in products) == (day > 1)
        if day == 2:
            (mine,) = [cells for name, cells in products.items() if name.endswith("Mine <b>")]
            assert percentages(mine, ingredients).tolist() == [55.6, 20, 10, 5, 8, 1, 0, 0.4, 0]
        cooked |= {name.split()[0] for name in products if "Today" not in name}
        taste(person, tmp_path, day, rng)
        if day == 2:
            ingredients[1]["cost"] = 4.6
            correct_the_price_of_mushrooms(person, 4.6)
        words, bars = read_the_evening(person)
        assert cooked <= {name.split()[0] for name in bars}
        assert re.search(r"The favourite so far(.|\n)*The chance is", words)
        assert f"Next: plan day {day + 1} of 4" in words
        assert blue_button(person) == f"Plan day {day + 1} of 4…"
        plan(person, *([lambda: add_my_recipe(person)] if day == 1 else []))

    rows = what_to_cook(person)
    today, favourite = (percentages(rows[name], ingredients) for name in sorted(rows, key=lambda n: "Today" not in n))
    pairs = taste(person, tmp_path, 4, rng)
    words, _ = read_the_evening(person)

    costs, salts = np.array([(each["cost"], each["contents"]["Salt content"]) for each in ingredients]).T
    assert favourite @ costs <= today @ costs
    assert favourite @ salts <= 0.75 * today @ salts
    assert f"It costs €{favourite @ costs / 100:.2f}" in words

    def is_favourite(recipe):
        return recipe is not None and np.allclose(100 * np.array(recipe[:9]), favourite)

    assert len(pairs) == 3 * TASTERS
    for is_leader, rival in ((False, "Today's recipe"), (True, "Market leader")):
        won = [is_favourite(first) for first, second in pairs if (None in (first, second)) == is_leader]
        assert binomtest(sum(won), len(won), 0.4, "greater").pvalue < 0.025
        assert re.search(rf"Met: liked no worse than {rival}\. .*\b{sum(won)} of (the )?{len(won)}\b", words)
    assert person.find("Confirmed")
    assert blue_button(person) == "Sheet for the pilot plant…"
    assert sorted(each.name for each in tmp_path.glob("* kit/*")) == ["Day 1", "Day 2", "Day 3", "Day 4"]
