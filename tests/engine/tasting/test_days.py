"""Schedules, spares and absences of a round that takes several days."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixchoice.errors import InputError
from mixchoice.study.answers import current_sheets, open_days, with_answer, with_rest_absent, with_sheet
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.study.numbering import numbered
from mixchoice.tasting.schedule import schedule_is_current, with_more_sheets, with_printed, with_schedule
from tests.engine.tasting.test_schedule import positions, spreads
from tests.kits import by_day, designed, scheduled
from tests.studies import make_study


def products_of(schedule, day):
    return {
        product
        for index in schedule.of_day(day)
        for tray in schedule.respondents[index].trays
        for product in tray.products
    }


@settings(max_examples=25)
@given(
    days=st.integers(2, 4),
    respondents=st.integers(4, 25),
    alternatives=st.integers(2, 3),
    spares=st.integers(0, 7),
    booths=st.none() | st.integers(1, 5),
    named=st.booleans(),
)
def test_tasters_and_spares_get_only_what_their_day_cooks(days, respondents, alternatives, spares, booths, named):
    serving = {"spares": spares, "booths": booths, "few_products": True}
    study = by_day(days, named, respondents=respondents, alternatives=alternatives, kit={"serving": serving})
    design, everybody = study.design, study.design.schedule.respondents
    assert schedule_is_current(study)
    assert parse_study(serialise_study(study)) == study

    panel = everybody[:respondents]
    assert sorted(tray.set for each in panel for tray in each.trays) == list(range(len(design.sets)))
    assert all(design.cookings[tray.set] == each.day for each in everybody for tray in each.trays)
    for group in (panel, everybody[respondents:]):
        assert [each.day for each in group] == sorted(each.day for each in group)
        assert np.ptp(np.bincount([each.day for each in group], minlength=days)) <= 1
    for day in range(days):
        assert max(spreads(positions([each for each in panel if each.day == day]), alternatives)) <= 1


def test_a_design_with_no_days_of_its_own_is_spread_over_the_labs():
    study = scheduled(24, 30, respondents=20, lab={"days": 3})
    schedule = study.design.schedule
    assert Counter(each.day for each in schedule.respondents) == {0: 7, 1: 7, 2: 6}
    assert len(study.design.batches()) == sum(len(products_of(schedule, day)) for day in range(3)) < 0.75 * 3 * 24
    assert not schedule_is_current(study.replace(lab={"days": 2}))


def test_each_day_seats_its_tasters_from_the_first_booth():
    schedule = by_day(2, respondents=10, kit={"serving": {"booths": 3, "spares": 2}}).design.schedule
    day = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1)]
    assert schedule.seats() == [*day, *day, (1, 2), (1, 2)]


def test_more_sheets_are_for_the_day_under_way_and_fill_only_its_gaps():
    study = by_day(3, respondents=9)
    sheets = current_sheets(study)
    study = with_answer(study, sheets, 0, 0, "none")
    study = with_rest_absent(study, sheets, 0)
    assert [each.absent for each in sheets.of(study).respondents] == [False, True, True] + [False] * 6
    for line in (1, 2):
        study = with_answer(study, sheets, 0, line, "none")
    assert open_days(sheets.of(study)) == [1, 2]

    everybody = with_more_sheets(with_sheet(study, sheets, 4, absent=True), 2).design.schedule.respondents
    assert [each.day for each in everybody[9:]] == [1, 1]
    assert {tray.set for tray in everybody[9].trays} == {tray.set for tray in everybody[4].trays}
    assert with_more_sheets(study, 1, day=2).design.schedule.respondents[-1].day == 2
    with pytest.raises(InputError, match="no day 4"):
        with_more_sheets(study, 1, day=3)


def test_added_sheets_belong_to_their_schedule_and_not_to_the_next():
    study = with_more_sheets(scheduled(), 20)
    assert with_schedule(study) is study
    assert len(with_schedule(designed(with_printed(study), seed=1)).design.schedule.respondents) == 10


def test_a_number_means_one_recipe_for_the_whole_study():
    first = with_printed(with_schedule(designed(make_study(), products=6)))
    old = first.design
    rows = (old.products[3], (0.111, 0.222, 0.667), old.products[0], (0.5, 0.001, 0.499))
    second = first.with_design(old.replace(products=rows, sets=[[0, 1], [2, 3]], schedules=()))
    assert numbered(second.designs)[0] == old
    assert numbered(second.designs)[1].labels == ("P4", "P7", "P1", "P8")
    assert designed(designed(make_study()), seed=1).design.labels[0] == "P1"


def test_numbers_that_older_rounds_used_twice_are_kept_and_not_used_again():
    rounds = [with_printed(with_schedule(designed(make_study(), 6, seed=seed))).design for seed in (0, 1)]
    study = make_study().replace(designs=rounds).with_design(rounds[1].replace(schedules=()))
    assert [each.labels[0] for each in numbered(study.designs)] == ["P1", "P1", "P7"]


def test_printing_one_design_moves_the_numbers_of_its_rivals():
    study = with_printed(with_schedule(designed(designed(make_study(), 6), 6, seed=1)))
    assert [each.labels[0] for each in study.designs] == ["P7", "P1"]
