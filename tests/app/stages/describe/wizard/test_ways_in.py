"""The two ways in: what each shows, and which a study comes back in."""

import re

import pytest
from PySide6.QtWidgets import QAbstractButton, QLabel, QWizard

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
