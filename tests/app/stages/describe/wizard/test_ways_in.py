"""The two ways in: what each shows, and which a study comes back in."""

import re

import pytest
from PySide6.QtWidgets import QAbstractButton, QLabel, QWizard

from mixchoice.design.caps import caps_of
from mixchoice.study.lab import Lab
from mixchoice_app.wording.ways_in import ONE_STUDY, TODAYS_RECIPE, WAYS_IN, way_for
from tests.studies import make_study, shared_study

JUICE = ("Mango", "Lemon", "Syrup")


def words_on(page):
    widgets = [*page.findChildren(QLabel), *page.findChildren(QAbstractButton)]
    return " ".join(each.text() for each in widgets if each.isVisibleTo(page))


def test_one_study_says_nothing_of_days_or_briefs_until_asked(wizard):
    driver = wizard(*JUICE, way=ONE_STUDY)
    for key in ONE_STUDY.path:
        assert not re.search(r"\b(days?|today|brief)\b", words_on(driver.go(key).page), re.IGNORECASE), key
    driver.go("panel").page.fold.button.click()
    spec = driver.type({"Products a day": "4", "Days": "2"}).finish()
    assert (spec.search.criterion, way_for(spec)) == ("best", TODAYS_RECIPE)


@pytest.mark.parametrize("way", WAYS_IN.values(), ids=WAYS_IN)
def test_the_search_starts_only_from_the_page_that_shows_the_limits(wizard, way):
    driver = wizard(*JUICE, way=way)
    find = driver.dialog.button(QWizard.WizardButton.FinishButton)
    assert [part.key for part in way.parts if driver.go(part.key) and find.isVisible()] == ["lab"]
    driver.go("model").dialog.button(QWizard.WizardButton.CustomButton1).click()
    assert driver.part == "lab"


def test_proposals_are_there_the_moment_that_their_page_opens(wizard):
    driver = wizard(*JUICE, way=ONE_STUDY)
    for key, names in (("panel", ["Tasters", "Sets for each"]), ("lab", ["Weighing step", "Different products"])):
        driver.dialog.go_to(key)
        assert all(float(driver[name].text()) > 0 for name in names)


def test_one_button_lifts_every_step_and_cap_and_another_puts_them_back(wizard):
    driver = wizard(*JUICE).go("process").click("Add a process variable")
    typed = {"name": "Oven", "lowest": "160", "highest": "200", "most different settings": "4"}
    driver.type({f"Variable 1: {key}": text for key, text in typed.items()}).go("lab")
    driver.type({"Step of Oven": "10", "Different sets": "30"})
    assert "2 steps and 4 caps" in driver.page.in_force.text()
    limited = driver.dialog.session.finish()

    free = driver.press_cure().dialog.session.finish()
    assert (free.lab, free.process_variables[0].step, caps_of(free)) == (Lab(), None, [])
    assert driver.press_cure().finish() == limited


def test_a_step_follows_the_prior_on_both_its_pages_and_a_coarse_one_is_warned_of(editor):
    driver = editor(shared_study("cocktail").spec, "lab").type({"Step of Temperature": "1"})
    assert "A step of 0.1 suits it" in driver.messages("warning")[0]
    assert driver.click("Propose: Step of Temperature").go("process")["Variable 1: step"].text() == "0.1"


def test_a_recovered_draft_keeps_its_way(wizard):
    saved = wizard(*JUICE, way=ONE_STUDY).dialog.draft()
    assert wizard(draft=saved, way=TODAYS_RECIPE).dialog.way is ONE_STUDY


def test_a_study_reopens_in_the_way_that_suits_it(editor):
    for study, way in (
        (shared_study("cocktail"), ONE_STUDY),
        (shared_study("ice-cream"), TODAYS_RECIPE),
        (make_study(lab={"days": 2}), TODAYS_RECIPE),
    ):
        assert way_for(study.description) is way
        assert editor(study.spec, "panel").page.kitchen.isVisible() == way.asks_for_days


def test_one_study_with_a_limit_on_the_kitchen_is_still_one_study(wizard):
    driver = wizard("Mango", "Lemon", "Syrup").go("panel")
    driver.page.fold.set_open(True)
    spec = driver.type({"Products a day": "8"}).finish()
    assert (spec.lab.products_per_day, way_for(spec)) == (8, ONE_STUDY)
