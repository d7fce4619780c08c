"""What a tasting sheet asks beside the choice."""

import re

import pytest

from mixchoice.progress import Progress
from mixchoice_app.documents.labels import cup_labels
from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.documents.pages import Box, Text
from mixchoice_app.documents.serving_schedule import serving_schedule
from mixchoice_app.documents.tasting_sheets import tasting_sheets
from tests.app.documents.test_paper import assert_nothing_is_cut_or_overprinted
from tests.asking import LONG_ATTRIBUTES, asking_study

LONG = "At home with my family on a weekday evening, with some bread and a salad, and " * 2 + "more often in winter"


def booklet(study, sheet=0, part=tasting_sheets):
    return part(PrintOrder.of(study, [sheet]), Progress())


def marks(pages, kind=Text):
    return [mark for page in pages for mark in page.marks if isinstance(mark, kind)]


def words(pages):
    return " ".join(mark.text for mark in marks(pages))


def test_each_set_names_the_cup_that_its_attributes_are_about():
    study = asking_study(liking=False, facts=[])
    (page,) = booklet(study).pages
    codes = [tray.codes[tray.asked] for tray in study.design.schedule.respondents[0].trays]
    assert re.findall(r"for cup (\d+)", words([page])) == re.findall(r"Comment \((\d+)", words([page])) == codes
    assert words([page]).count("Juiciness 1 far too dry 2 too dry 3 just right 4 too wet 5 far too wet") == 3


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize("panel", [{"alternatives": 5, "opt_out": True}, {"alternatives": 3, "task": "rank"}])
def test_long_words_stay_whole_and_readable(paper, panel):
    kit = {"paper": paper, "sheets": {"comment_line": True, "consent": LONG}, "words": {"opt_out": LONG[:60]}}
    facts = [{"name": "Where", "options": [LONG, "Out"]}]
    sheets = booklet(asking_study(attributes=LONG_ATTRIBUTES, facts=facts, kit=kit, **panel))
    assert_nothing_is_cut_or_overprinted(sheets)
    assert min(mark.type.size for mark in marks(sheets.pages) if not mark.text.isdigit()) >= 7.5
    assert words(sheets.pages).count(LONG) == 2
    for each in LONG_ATTRIBUTES:
        assert words(sheets.pages).count(f"{each['name']} 1 far {each['low']} 2 {each['low']} 3") == 3
    for page in sheets.pages:
        text = words([page])
        assert "just right" not in text or text.index("for cup") < text.index("just right")


def test_beside_a_ranking_scores_are_circled_and_have_no_box_to_write_in():
    ranked = {"attributes": [], "facts": [], "task": "rank", "alternatives": 3}
    with_scores, without = (booklet(asking_study(liking=liking, **ranked)).pages for liking in (True, False))
    assert words(with_scores).count("1 2 3 4 5 6 7 8 9") == 9
    outlines = [sum(not each.shade for each in marks(pages, Box)) for pages in (with_scores, without)]
    assert outlines[0] == outlines[1]


def test_a_returning_taster_has_one_number_on_all_paper_and_gives_facts_once():
    study = asking_study(days=2, returning=True)
    first, second = (words(booklet(study, sheet).pages) for sheet in (1, 5))
    assert "Taster 2 Round 1 · Day 1" in first
    assert "Taster 2 Round 1 · Day 2" in second
    assert ("young" in first, "young" in second) == (True, False)
    assert set(re.findall(r"Taster \d", words(booklet(study, 5, cup_labels).pages))) == {"Taster 2"}
    assert re.search(r"cup +2 1 \d{3}", words(booklet(study, 5, serving_schedule).pages))
