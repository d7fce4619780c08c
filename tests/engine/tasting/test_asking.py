"""Which cup each set asks about, and the numbers and facts of returning tasters."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

from mixchoice.study.answers import current_sheets, with_sheet
from mixchoice.study.questions.returning import known_facts
from mixchoice.study.schedule import Respondent, Tray
from mixchoice.tasting.asked_cups import asked_cups
from mixchoice.tasting.schedule import with_more_sheets, with_printed, with_schedule
from tests.asking import ATTRIBUTES, asking_study, filled_in
from tests.kits import designed
from tests.studies import edited


def asked(study, day=None):
    sheets = study.design.schedule.respondents
    return [tray.asked for each in sheets for tray in each.trays if day in (None, each.day)]


def with_panel(study, **keys):
    return edited(study, panel=study.panel.replace(**keys))


@pytest.mark.parametrize("seed", range(20))
def test_no_other_choice_of_cups_is_more_even(seed):
    rng = np.random.default_rng(seed)
    sets = [rng.choice(5, 2, replace=False, p=[0.45, 0.25, 0.15, 0.1, 0.05]).tolist() for _ in range(10)]
    trays = [Tray(set=0, products=each, codes=("101", "202")) for each in sets]
    places = np.ravel(asked_cups([Respondent(trays=trays[:5]), Respondent(trays=trays[5:])], Counter()))
    found = np.bincount([each[place] for each, place in zip(sets, places, strict=True)])
    assert (found**2).sum() == min((np.bincount(each) ** 2).sum() for each in product(*sets))


def test_products_and_tasting_positions_get_equal_shares():
    study = asking_study(respondents=25)
    trays = [tray for each in study.design.schedule.respondents for tray in each.trays]
    assert sorted(Counter(tray.products[tray.asked] for tray in trays).values()) == [12, 12, 12, 13, 13, 13]
    assert np.mean(asked(study)) == pytest.approx(0.5, abs=0.1)


def test_further_sheets_ask_too_and_change_no_other():
    study = filled_in(with_printed(asking_study()))
    more = with_more_sheets(study, 2)
    assert more.design.schedule.respondents[:8] == study.design.schedule.respondents
    assert None not in asked(more)


def test_attributes_that_are_added_in_mid_study_are_asked_from_the_next_day():
    study = filled_in(with_printed(asking_study(days=2, attributes=[])), days=[0])
    later = with_printed(with_panel(study, attributes=ATTRIBUTES))
    assert set(asked(later, 0)) == {None}
    assert set(asked(later, 1)) == {0, 1}
    assert with_printed(with_panel(later, attributes=[])).design.schedule == study.design.schedule


def test_returning_tasters_keep_their_numbers_and_give_their_facts_once():
    study = with_more_sheets(asking_study(days=3, returning=True), 1, day=2)
    schedule = study.design.schedule
    assert schedule.numbers == [1, 2, 3, 1, 2, 3, 1, 2, 4]
    assert [each.skips_facts for each in schedule.respondents] == [False] * 3 + [True] * 5 + [False]


def test_one_who_missed_the_first_day_is_asked_on_the_second():
    study = asking_study(days=2, returning=True)
    study = with_printed(with_sheet(study, current_sheets(study), 1, absent=True))
    assert [each.skips_facts for each in study.design.schedule.respondents[4:]] == [True, False, True, True]


def test_a_later_design_asks_only_the_facts_that_are_not_known():
    study = filled_in(with_printed(asking_study(respondents=4, returning=True)))
    assert known_facts(study.designs).keys() == {1, 2, 3, 4}
    later = with_schedule(designed(with_panel(study, respondents=5)))
    assert [each.skips_facts for each in later.design.schedule.respondents] == [True] * 4 + [False]


def test_a_sheet_that_has_answers_keeps_its_number():
    study = with_printed(asking_study(days=2))
    for days, numbers in (([0], [1, 2, 3, 4] * 2), ([0, 1], list(range(1, 9)))):
        later = with_printed(with_panel(filled_in(study, days), returning=True))
        assert later.design.schedule.numbers == numbers
