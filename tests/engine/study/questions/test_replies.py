"""Every kind of reply is listed, written and cleared in one way."""

import pytest

from mixchoice.errors import InputError
from mixchoice.study.observations import Choice, Ratings
from mixchoice.study.panel import Panel
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.questions.comment import Comment
from mixchoice.study.questions.replies import replies, with_reply
from mixchoice.study.questions.table import said_of_cups
from mixchoice.study.schedule import Respondent, Tray

TRAY = Tray(set=0, products=(0, 1), codes=("512", "348"))
BLANK = Respondent(trays=(TRAY,))
SAID = {"likings": (7, 0), "attributes": {"Heat": (0, 4), "Salt": (1, 3)}, "comments": ("", "burnt")}
FILLED = Respondent(trays=(TRAY.replace(answer="348", **SAID),), facts={"Age": "young"})


def test_a_sheet_lists_all_that_is_filled_in():
    assert {slot.describe(FILLED): reply for slot, reply in replies(FILLED).items()} == {
        "Age": "young",
        "set 1": "348",
        "set 1, liking of 512": 7,
        "set 1, Salt of 512": 1,
        "set 1, Salt of 348": 3,
        "set 1, Heat of 348": 4,
        "set 1, comment of 348": "burnt",
    }


def test_copying_and_clearing_the_replies_leaves_nothing_over():
    copied, cleared = BLANK, FILLED
    for slot, reply in replies(FILLED).items():
        copied, cleared = with_reply(copied, slot, reply), with_reply(cleared, slot, None)
    assert (copied, cleared) == (FILLED, BLANK)


def test_replies_stay_with_their_cups_when_others_are_left_out():
    said = {"attributes": {"Heat": (1, 0, 5), "Salt": (2, 0, 0)}, "comments": ("a", "b", "")}
    choice = Choice(products=(0, 1, 2), chosen=(0, 1, 0), **said)
    ratings = Ratings(products=({"A": 0.1}, {"A": 0.2}, {"A": 0.3}), ratings=(5, 6, 7), **said)
    for holder in (choice, ratings):
        assert said_of_cups(holder.without({0})) == [{Comment(): "b"}, {AttributeQuestion("Heat"): 5}]
    assert len({choice, choice.replace()}) == 1


@pytest.mark.parametrize("keys", [{"attributes": {"Heat": [1]}}, {"attributes": {"Heat": [6, 0]}}, {"asked": 2}])
def test_a_file_whose_replies_do_not_fit_their_tray_is_refused(keys):
    with pytest.raises(InputError) as refusal:
        TRAY.replace(**keys)
    assert refusal.value.field[0] in keys


@pytest.mark.parametrize(
    ("names", "words"),
    [("abcdefg", "at most 6"), (["Heat", "heat"], "another attribute"), (["AGE"], "a fact"), (["Rank"], "a column")],
)
def test_attributes_are_few_and_have_names_of_their_own(names, words):
    panel = Panel(respondents=2, sets_each=1, alternatives=2, facts=[{"name": "Age", "options": ["young", "old"]}])
    with pytest.raises(InputError, match=words):
        panel.replace(attributes=[{"name": name} for name in names])
