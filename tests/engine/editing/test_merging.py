"""Two copies of a study come together entry by entry, and whatever is not taken is named."""

import pytest

import mixchoice
from mixchoice.editing.merging.merge import merge
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.study.answers import current_sheets, with_as_made, with_respondent
from mixchoice.study.design import AsMade
from mixchoice.study.losses import losses
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.questions.comment import Comment
from mixchoice.tasting.schedule import with_more_sheets, with_schedule
from tests.panels import answered, tasted_study, with_second_day
from tests.studies import edited, record_case


@pytest.fixture(scope="module")
def tasted():
    return record_case("tasted")


def with_batch(study, **keys):
    return with_as_made(study, 0, [AsMade(product=0, **keys)])


def with_said(study, question, reply, person=0):
    sheet = question.with_reply(study.design.schedule.respondents[person], 0, 0, reply)
    return with_respondent(study, current_sheets(study), person, sheet)


def test_a_second_day_comes_along_in_either_direction(tasted):
    further = with_second_day(tasted)
    for ours, theirs in ((tasted, further), (further, tasted)):
        found = merge(ours, theirs)
        assert (len(Record.of(found.study).answers), found.study.design, found.left) == (192, further.design, [])


@pytest.mark.parametrize(
    ("theirs", "both"),
    [
        ({"measured": {"pH": 4.1}}, {"measured": {"Hardness": 12, "pH": 4.1}}),
        ({"left_out": True}, {"measured": {"Hardness": 12}, "left_out": True}),
    ],
)
def test_different_fields_of_one_batch_are_no_disagreement(tasted, theirs, both):
    found = merge(with_batch(tasted, measured={"Hardness": 12}), with_batch(tasted, **theirs))
    assert (found.study, found.disagreements, found.added) == (with_batch(tasted, **both), [], 1)


@pytest.mark.parametrize(("prefer_theirs", "kept"), [(False, 12), (True, 13)])
def test_two_readings_of_one_thing_are(tasted, prefer_theirs, kept):
    ours, theirs = (with_batch(tasted, measured={"Hardness": each}) for each in (12, 13))
    found = merge(ours, theirs, prefer_theirs)
    assert found.study == with_batch(tasted, measured={"Hardness": kept})
    assert found.disagreement_lines() == ["P1, Hardness: 12 here, and 13 there"]


def test_an_attribute_here_and_a_comment_there_are_both_kept(tasted):
    study = edited(tasted, panel=tasted.panel.replace(attributes=[{"name": "Salt"}]))
    theirs = with_said(with_said(study, Comment(), "burnt"), AttributeQuestion("Salt"), 2, person=1)
    ours = with_said(study, AttributeQuestion("Salt"), 5)
    found = merge(ours, edited(theirs, {"Salt": "Saltiness"}))
    assert found.study == with_said(theirs, AttributeQuestion("Salt"), 5)


@pytest.mark.parametrize("renamer", [0, 1])
def test_what_either_copy_renamed_comes_under_this_ones_name(tasted, renamer):
    sheet = tasted.design.schedule.respondents[0]
    copies = [
        with_respondent(tasted, current_sheets(tasted), 0, sheet.replace(facts=None)),
        with_batch(tasted, measured={"Hardness": 12}),
    ]
    names = {"Age": "Generation", "old": "senior", "Hardness": "Firmness"}
    expected = copies[1] if renamer else edited(copies[1], names)
    copies[renamer] = edited(copies[renamer], names)
    found = merge(*copies)
    assert (found.study.designs, found.disagreements, found.left) == (expected.designs, [], [])


def test_readings_come_in_this_copys_unit():
    study = record_case("measured")
    in_kilograms = edited(study, measurements=[{"name": "Hardness", "unit": "kg"}, {"name": "pH"}])
    found = merge(study.with_current(study.design.replace(as_made=[])), in_kilograms)
    assert (found.study.design.as_made, found.left) == (study.design.as_made, [])


def test_sheets_that_each_copy_added_do_not_hide_the_shared_ones(tasted):
    ours = with_said(with_more_sheets(tasted, 2), Comment(), "ours", person=24)
    theirs = with_said(with_more_sheets(with_more_sheets(tasted, 1), 2), Comment(), "theirs", person=26)
    theirs = with_said(theirs, Comment(), "shared")
    merged = merge(ours, theirs).study
    assert merged.design.schedule.respondents[:24] == theirs.design.schedule.respondents[:24]
    assert losses(ours, merged) == losses(theirs, merged) == []
    assert len(Record.of(merged).answers) == 96


def test_what_this_study_does_not_ask_is_named_and_counts_once_it_does(tasted):
    without = record_case("tasted").replace(measurements=[], panel=tasted.panel.replace(facts=tasted.panel.facts[:1]))
    found = merge(without, with_batch(tasted, measured={"Hardness": 12}))
    assert any("does not measure Hardness (N)" in each for each in found.left)
    assert any('no "Smoker", for which that copy has the answers of 24 tasters' in each for each in found.left)
    assert edited(found.study, measurements=tasted.measurements).design.as_made[0].measured == {"Hardness": 12}


@pytest.mark.parametrize("adder", [0, 1])
def test_a_table_comes_along_though_one_copy_has_another_ingredient(tasted, adder):
    copies = [tasted, tasted]
    copies[adder] = edited(tasted, formerly={"Salt": 0}, ingredients=[*tasted.ingredients, {"name": "Salt"}])
    products = [copies[1].reference.recipe, dict.fromkeys(copies[1].columns, 1 / len(copies[1].columns))]
    theirs = copies[1].replace(imported=[{"name": "Scores", "ratings": {"products": products, "ratings": [4, 7]}}])
    found = merge(copies[0], theirs)
    assert (found.study.imported, found.brought) == (theirs.imported, ['The imported table "Scores" comes along.'])


def test_a_script_is_warned_where_a_copy_disagrees(tasted, tmp_path):
    ours, theirs = (mixchoice.Study.of(with_batch(tasted, measured={"Hardness": each})) for each in (12, 13))
    mixchoice.save_study(theirs, tmp_path / "theirs.mixchoice")
    with pytest.warns(UserWarning, match="12 here, and 13 there"):
        assert mixchoice.add_answers(ours, tmp_path / "theirs.mixchoice") == ours


def test_sheets_that_only_the_other_copy_printed_come_along_and_ours_stay_in_use(tasted):
    again = with_schedule(tasted.replace(kit=tasted.kit.replace(serving=tasted.kit.serving.replace(seed=99))))
    theirs = answered(again, utility=lambda real: real[:, 0])
    theirs = theirs.with_current(theirs.design.replace(schedules=[*tasted.design.schedules, theirs.design.schedule]))
    assert theirs.design.schedule.mark != tasted.design.schedule.mark
    assert merge(tasted, theirs).study.design.schedules == (theirs.design.schedule, tasted.design.schedule)


def test_a_study_with_other_sheets_is_no_copy(tasted):
    with pytest.raises(InputError, match="none of this study's sheets"):
        merge(tasted, tasted_study())
