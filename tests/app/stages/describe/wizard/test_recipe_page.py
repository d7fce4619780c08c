"""The way in that starts from today's recipe: its table, its rules and its goal."""

import re

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mixchoice_app.wording.ways_in import TODAYS_RECIPE
from tests.app.stages.describe.wizard.test_ways_in import words_on
from tests.engine.editing.test_recipe_table import SHEET

MUESLI = "Ingredient\tToday %\tMin\tMax\tPrice\nOats\t60\t40\t80\t1\nNuts\t25\t10\t40\t8\nHoney\t15\t5\t30\t5\n"


def paste(driver, text, row=0, holds="name"):
    QGuiApplication.clipboard().setText(text)
    driver.page.table.setCurrentIndex(driver.page.recipe.index(row, driver.page.recipe.column_of(holds)))
    driver.page.table.paste()
    return driver.settle()


def shown(driver, row):
    recipe = driver.page.recipe
    return [recipe.index(row, recipe.column_of(each)).data() for each in ("name", "today", "least", "most")]


@pytest.fixture
def blank(wizard):
    return wizard(way=TODAYS_RECIPE)


def test_a_file_is_dropped_on_any_page(blank):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(SHEET))])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    blank.go("process")
    for event in (QDragEnterEvent(QPointF(), *how), QDropEvent(QPointF(), *how)):
        QApplication.sendEvent(blank.dialog, event)
    blank.qtbot.waitUntil(lambda: len(blank.dialog.session.draft.used_ingredients) == 9)
    assert (blank.settle().part, shown(blank, 5)) == ("ingredients", ["Salt", "1.6", "0.5", "2"])


def test_a_file_that_holds_no_recipe_says_what_one_needs(blank, tmp_path):
    (path := tmp_path / "list.csv").write_text("milk,eggs\nbread,jam\n")
    blank.page.take_file(path)
    assert "under headings such as Ingredient" in blank.messages()[0]


def test_the_table_is_typed_with_a_spreadsheets_keys(blank):
    for letter in "Oats\t600\t500\t700\nNuts\t400\n":
        key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
        QTest.keyClick(blank.dialog.focusWidget(), key)
        QTest.qWait(0)
    assert [shown(blank.settle(), row) for row in (0, 1)] == [
        ["Oats", "600", "500", "700"],
        ["Nuts", "400", "300", "500"],
    ]
    blank.dialog.next()
    assert "adds up to 1000 %" in blank.messages()[0]
    oats = blank.press_cure().finish().ingredients[0]
    assert (oats.lower, oats.upper) == (0.5, 0.7)


def test_a_review_that_ends_meanwhile_leaves_the_open_cell_alone(blank):
    paste(blank, MUESLI).page.table.setFocus()
    QTest.keyClick(blank.page.table, "R")
    blank.dialog.session.checker.note_edit()
    assert blank.settle().dialog.focusWidget().text() == "R"


def test_bare_columns_go_where_the_cursor_is_and_a_total_is_refused(blank):
    paste(paste(blank, "Oats\nNuts\nHoney\n"), "60\n25\n15\n100\n", holds="today")
    assert "leave out any total" in blank.messages()[0]
    paste(paste(blank, "60\n25\n15\n", holds="today"), "1,20 €\n8\n5\n", holds="cost")
    spec = blank.cells({(1, "most"): "40"}).finish()
    assert [(each.lower, each.upper, each.cost) for each in spec.ingredients][:2] == [(0.5, 0.7, 1.2), (0.18, 0.4, 8)]


def test_a_fault_is_shown_in_its_cell(blank):
    paste(blank, MUESLI).cells({(1, "least"): "50"})
    assert "is above its upper bound" in blank.messages()[0]
    assert blank.page.recipe.fault == (1, blank.page.recipe.column_of("least"))
    assert blank.cells({(1, "least"): "5"}).page.recipe.fault is None


def test_a_conflict_is_named_beside_its_rule(blank):
    paste(blank, MUESLI).go("bounds").click("Add a rule: Either … or").click("Rule 1: Nuts").click("Rule 1: Honey")
    blank.click("Add a rule: Total").click("Rule 2: Nuts").click("Rule 2: Honey")
    blank.type({"Rule 2: at least": "50", "Rule 2: at most": "50"})
    assert "Nuts and Honey together make up exactly 50 %." in words_on(blank.page)
    assert "never both" in blank.messages()[0]
    assert blank.page.rules.cards[0].places[()].notice.text() == blank.messages()[0]


def test_too_many_pieces_are_refused_with_the_cure(blank):
    rows = "".join(f"Spice {letter}\t1\t0.5\t2\n" for letter in "ABCDEFGHIJ")
    paste(blank, f"Ingredient\t%\tMin\tMax\nBase\t90\t70\t100\n{rows}")
    for row in range(1, 11):
        blank.page.recipe.setData(
            blank.page.recipe.index(row, blank.page.recipe.column_of("optional")),
            Qt.CheckState.Checked,
            Qt.ItemDataRole.CheckStateRole,
        )
    assert "Allow at most 3 of them in one recipe" in blank.settle().messages()[0]
    blank.go("bounds").click("Add a rule: At most so many of")
    for letter in "ABCDEFGHIJ":
        blank[f"Rule 1: Spice {letter}"].click()
    assert blank.settle().messages() == []


def test_a_setting_asks_for_todays_value(blank):
    paste(blank, MUESLI).go("process").click("Add a setting")
    blank.type({"Variable 1: name": "Oven", "Variable 1: lowest": "150", "Variable 1: highest": "190"}).dialog.next()
    assert (blank.part, blank.messages()) == ("process", ["Today's recipe, Oven: the number is missing. Type one."])
    assert blank.type({"Variable 1: today": "170"}).finish().reference.recipe["Oven"] == 170


def test_the_goal_is_to_be_liked_better_until_something_is_given_up(blank):
    assert "Liked better than Today's recipe." in paste(blank, MUESLI).go("beat").messages("info")
    next(each for each in blank.page.add_limit.menu().actions() if each.text() == "Honey").trigger()
    blank.settle().type({"Honey: change from today": "20"})
    assert "20 % less Honey, and liked no worse than Today's recipe." in blank.messages("info")
    assert "Today 15 %, so at most 12 %" in words_on(blank.page)
    blank["How it must be liked"].setCurrentText("better than")
    spec = blank.settle().finish()
    assert (spec.goal.margin, spec.brief[0].upper, spec.brief[0].relative) == (0, 0.8, True)


def test_a_goal_that_the_ranges_rule_out_is_warned_of(blank):
    paste(blank, MUESLI).go("beat")
    next(each for each in blank.page.add_limit.menu().actions() if each.text() == "Cost").trigger()
    blank.settle()["cost: kind of limit"].setCurrentText("cheaper than today, by")
    # Today's costs 3.35, and the cheapest, with 80 % oats and 10 % nuts, costs 2.10, which is 37.3 % less.
    assert blank.type({"cost: change from today": "37"}).messages("warning") == []
    assert "out of reach" in blank.type({"cost: change from today": "38"}).messages("warning")[0]


def test_no_model_effort_or_precision_is_met_on_the_way(blank):
    paste(blank, MUESLI)
    for key in TODAYS_RECIPE.path:
        words = words_on(blank.go(key).dialog.currentPage())
        assert not re.search(r"\b(model|effort|precis\w+|prior|optimal|criterion)\b", words, re.IGNORECASE), key
