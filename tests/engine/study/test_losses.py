"""The guard on lost work knows every kind of entry, under any name."""

import pytest

from mixchoice.api.overwriting import save_without_loss
from mixchoice.errors import WouldLose
from mixchoice.study.answers import current_sheets, with_as_made, with_respondent
from mixchoice.study.design import AsMade
from mixchoice.study.file import load_study, save_study
from mixchoice.study.losses import losses
from mixchoice.study.questions.replies import ChoiceQuestion, FactQuestion
from mixchoice.study.questions.table import KINDS
from mixchoice.tasting.schedule import with_printed
from tests.kits import scheduled
from tests.panels import answered
from tests.studies import edited

PANEL = {"respondents": 3, "sets_each": 2, "alternatives": 2, "liking": True}
PANEL |= {"facts": [{"name": "Age", "options": ["young", "old"]}], "attributes": [{"name": "Salt"}]}
RECIPES = [{"A": 1, "B": 0, "C": 0}, {"A": 0, "B": 1, "C": 0}]
RENAMED = {"A": "Apple", "Age": "Generation", "young": "junior", "Salt": "Saltiness", "Hardness": "Firmness"}


@pytest.fixture(scope="module")
def blank():
    return scheduled(panel=PANEL, measurements=[{"name": "Hardness", "unit": "g"}])


def with_reply(study, question, reply):
    sheet = question.with_reply(study.design.schedule.respondents[1], 1, 0, reply)
    return with_respondent(study, current_sheets(study), 1, sheet)


def assert_guarded(blank, filled, words):
    assert losses(filled, blank) == losses(filled, None) == [words]
    assert losses(blank, filled) == losses(filled, filled) == []
    renamed = edited(filled, RENAMED)
    assert losses(filled, renamed) == losses(renamed, filled) == []
    assert losses(renamed, blank) == [words]


@pytest.mark.parametrize("kind", KINDS)
def test_a_reply_to_any_question_on_a_cup_is_work(blank, kind):
    (question,) = kind.asked_of(blank.panel)
    one, other = ("burnt", "raw") if question.form == "text" else question.points[:2]
    assert_guarded(blank, with_reply(blank, question, one), f"1 {question.noun}")
    assert losses(with_reply(blank, question, one), with_reply(blank, question, other)) == [f"1 {question.noun}"]


def test_so_are_a_choice_and_a_fact(blank):
    code = blank.design.schedule.respondents[1].trays[1].codes[0]
    assert_guarded(blank, with_reply(blank, ChoiceQuestion(), code), "1 answer")
    assert_guarded(blank, with_reply(blank, FactQuestion("Age"), "young"), "1 fact about the tasters")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"measured": {"Hardness": 799}}, "1 reading"),
        ({"left_out": True}, "1 record of how a batch was made"),
        ({"recipe": (0.21, 0.29, 0.5)}, "1 record of how a batch was made"),
    ],
)
def test_so_is_each_field_of_a_batch(blank, keys, words):
    assert_guarded(blank, with_as_made(blank, 0, [AsMade(product=0, **keys)]), words)


def test_so_are_printed_codes_and_answers_from_elsewhere(blank):
    assert_guarded(blank, with_printed(blank), "the codes of 3 printed sheets")
    ratings = {"name": "Scores", "ratings": {"products": RECIPES, "ratings": [4, 7]}}
    assert_guarded(blank, blank.replace(imported=[ratings]), "1 imported table")
    earlier = {"products": RECIPES, "choices": [{"products": [0, 1], "chosen": [1, 0]}]}
    assert_guarded(blank, blank.replace(earlier=earlier), "1 answer")


def test_a_reading_is_the_same_in_another_unit_and_is_not_saved_over(blank, tmp_path):
    measured = with_as_made(blank, 0, [AsMade(product=0, measured={"Hardness": 799})])
    save_study(measured, path := tmp_path / "a.mixchoice")
    with pytest.raises(WouldLose, match="1 reading"):
        save_without_loss(blank, path)
    assert load_study(path) == measured
    save_without_loss(edited(measured, measurements=[{"name": "Hardness", "unit": "kg"}]), path)
    assert load_study(path).design.as_made[0].measured == {"Hardness": 0.799}


def test_a_file_that_holds_more_is_never_replaced(tmp_path):
    blank, path = scheduled(), tmp_path / "study.mixchoice"
    tasted = answered(with_printed(blank), utility=lambda real: real[:, 0])
    save_without_loss(blank, path)
    save_without_loss(tasted, path)
    with pytest.raises(WouldLose, match="30 answers and the codes of 10 printed sheets"):
        save_without_loss(blank, path)
    assert load_study(path) == tasted
    path.write_bytes(b"\0 no study")
    with pytest.raises(WouldLose, match="cannot read"):
        save_without_loss(tasted, path)
