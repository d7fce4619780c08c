"""Typing sheets that have scores, attributes and comments."""

import pytest

from mixchoice.study.answers import current_sheets, without_answers
from mixchoice.study.questions.comment import Comment
from mixchoice.study.schedule import Tray
from mixchoice.tasting.sheet_lines import sheet_lines
from mixchoice.tasting.typist import Typist
from tests.asking import asking_study, filled_in


def typed(study, keys):
    """The sheets after those keys, and the typist. A line break is Enter."""
    sheets, parser = list(without_answers(study.design.schedule).respondents), current_sheets(study).parser(study)

    def lines_of(index):
        return sheet_lines(sheets[index], parser, study.kit.sheets)

    def record(index, line, answer):
        sheets[index] = lines_of(index)[line].answered(sheets[index], answer)

    typist = Typist(len(sheets), lines_of, record)
    for key in keys:
        typist.enter() if key == "\n" else typist.edit(typist.text + key)
    return sheets, typist


def keys_of(study, sheet):
    """What a typist reads off the paper, from top to bottom."""
    keys = "".join(str(each.options.index(sheet.facts[each.name]) + 1) for each in study.panel.facts if sheet.facts)
    for tray in sheet.trays:
        keys += tray.answer + "".join(map(str, tray.likings or ()))
        keys += "".join(str(tray.attributes[each.name][tray.asked]) for each in study.panel.attributes)
        if study.kit.sheets.comment_line:
            keys += max(tray.comments or [""]) + "\n"
    return keys + "\n"


@pytest.mark.parametrize("keys", [{}, {"attributes": []}, {"kit": {}}, {"days": 2, "returning": True}])
def test_whole_sheets_are_typed_without_a_key_between_the_answers(keys):
    study = filled_in(asking_study(respondents=4, **keys))
    wanted = list(study.design.schedule.respondents)
    sheets, typist = typed(study, "".join(keys_of(study, each) for each in wanted))
    assert (sheets, typist.refusal) == (wanted, "")


@pytest.mark.parametrize("kit", [{}, None])
def test_no_dropped_or_doubled_digit_reaches_the_next_sheet_unseen(kit):
    study = filled_in(asking_study(respondents=2, kit=kit))
    first, second = (keys_of(study, each) for each in study.design.schedule.respondents)
    blank = without_answers(study.design.schedule).respondents[1]
    for place, key in enumerate(first):
        if key.isdigit() and first[place - 1] != " ":
            for slip in ("", key * 2):
                sheets, typist = typed(study, first[:place] + slip + first[place + 1 :] + second)
                assert (typist.sheet, sheets[1]) == (0, blank)
                assert typist.refusal


def test_an_answer_off_the_scale_is_refused_with_its_place():
    study = asking_study(liking=False, facts=[])
    code = study.design.schedule.respondents[0].trays[0].codes[0]
    sheets, typist = typed(study, f"{code}06")
    assert '"6" is off the scale of Juiciness, in set 1' in typist.refusal
    assert sheets[0].trays[0].attributes is None


def test_a_comment_that_is_half_typed_is_kept_and_opens_again():
    study = asking_study(liking=False, facts=[], attributes=[])
    code = study.design.schedule.respondents[0].trays[0].codes[1]
    sheets, typist = typed(study, f"{code}{code} is burnt")
    typist.turn_page(1)
    assert sheets[0].trays[0].comments == ("", f"{code} is burnt")
    typist.go_to(0, 1)
    assert typist.text == f"{code} is burnt"


@pytest.mark.parametrize(
    ("text", "asked", "cups"),
    [
        ("nice", None, [0, 1]),
        ("nice", 1, [1]),
        ("512: nice", 1, [0]),
        ("drier than 512", 1, [1]),
        ("512 > 348", None, [0, 1]),
    ],
)
def test_which_cups_a_comment_is_about(text, asked, cups):
    tray = Tray(set=0, products=(0, 1), codes=("512", "348"), asked=asked)
    assert [cup for cup, reply in Comment().from_line(tray, text).items() if reply] == cups
