"""What only some studies need: categories, benchmarks, rankings, the opt-out and tastes."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from mixchoice_app.stages.describe.wizard.pages.tastes import TastesQuestion

JUICE = ("Mango", "Lemon", "Syrup")


def test_names_typed_where_a_number_was_expected_are_categories(wizard):
    driver = wizard(*JUICE).go("process").click("Add a process variable")
    driver.type({"Variable 1: name": "Sweetener", "Variable 1: lowest": "Sucrose, stevia or honey"})
    assert driver.messages() == []
    assert driver.finish().process_variables[0].categories == ("Sucrose", "stevia", "honey")


def test_benchmarks_go_by_name_and_may_not_repeat(wizard):
    driver = wizard(*JUICE).go("beat").type({"Benchmarks": "Leader; leader"})
    assert driver.finish() is None
    assert "Two products are called" in driver.messages()[0]
    assert driver.type({"Benchmarks 2": "<b>Own & co"}).finish().constants == ("Leader", "<b>Own & co")


def test_a_ranking_has_no_opt_out(wizard):
    driver = wizard(*JUICE).go("panel")
    driver.page.formats.buttons["rank four"].click()
    driver.page.extras.opt_out.click()
    assert driver.settle().finish() is None
    assert "no place in a ranking" in driver.messages()[0]
    driver.page.extras.opt_out.click()
    panel = driver.settle().finish().panel
    assert (panel.task, panel.alternatives, panel.sets_each) == ("rank", 4, 3)


def test_tab_goes_from_number_to_number(wizard, qtbot):
    driver = wizard(*JUICE).go("panel")
    with qtbot.waitActive(driver.dialog):
        driver.dialog.activateWindow()
    driver["Tasters"].setFocus()
    driver["Tasters"].selectAll()
    for text in ("50", "4", "3"):
        qtbot.keyClicks(QApplication.focusWidget(), text)
        driver.settle()
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
    panel = driver.finish().panel
    assert (panel.respondents, panel.sets_each, panel.alternatives) == (50, 4, 3)


def test_groups_are_a_name_a_share_and_a_hunch(wizard):
    driver = wizard(*JUICE).go("prior")
    question = driver.page.findChild(TastesQuestion)
    question.answer.setCurrentText("They fall into groups")
    for row, column, text in ((0, 0, "Sweet"), (0, 1, "70"), (0, 4, "70"), (1, 3, "70")):
        question.table.item(row, column).setText(text)
    assert driver.settle().finish() is None
    assert "add up to 120 %" in driver.messages()[0]
    question.table.item(1, 1).setText("30")
    driver.settle()
    assert [line.partition(":")[0] for line in question.favourites.text().splitlines()[1:]] == ["Sweet", "Group 2"]
    groups = driver.finish().tastes.groups
    assert [(each.name, each.share) for each in groups] == [("Sweet", 0.7), ("Group 2", 0.3)]
    assert groups[0].prior != groups[1].prior


def test_tasters_who_differ_get_a_spread(wizard):
    driver = wizard(*JUICE).go("prior")
    driver.page.findChild(TastesQuestion).answer.setCurrentText("They differ a lot")
    spread = driver.settle().finish().tastes.spread
    assert (spread.disagreement, "x1" in spread.terms) == ("a_lot", True)
