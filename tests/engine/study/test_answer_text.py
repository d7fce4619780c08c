import pytest

from mixchoice.errors import InputError
from mixchoice.study.answer_text import AnswerParser, checked_ranks
from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel

CODES = ("286", "510", "047", "943")
PANEL = Panel(respondents=1, sets_each=1, alternatives=4)
PICK = AnswerParser(PANEL, Words(no_preference="Keine Präferenz", option="Probe"))
OPT_OUT = AnswerParser(PANEL.replace(opt_out=True))
RANK = AnswerParser(PANEL.replace(task="rank"))


@pytest.mark.parametrize(
    ("parser", "texts", "answer"),
    [
        (PICK, ["", "  "], None),
        (PICK, ["047", "47", "47.0", "47,0", " '047", "Sample 047", "#47", "PROBE 047", "０４７"], "047"),
        (PICK, ["N", "0", "-", "–", "None", "no preference", "Neither", "keine präferenz."], "none"),
        (PICK, ["510 = 286"], "286=510"),
        (PICK, ["510>286"], "510 286"),
        (OPT_OUT, ["opt-out", "Opt out", "X", "None of these", "I would buy none of these."], "opt-out"),
        (OPT_OUT, ["none"], "none"),
        (
            RANK,
            ["943 510 47 286", "943,510, 047", "943 > 510 > 047 > 286", "943;510;047;286;", "943510047", "943-510-047"],
            "943 510 047 286",
        ),
        (RANK, ["286 510", "286,510", "286510", "286.51", "Sample 286; Sample 510"], "286 510"),
        (RANK, ["943=510 286 47"], "510=943 286 047"),
        (RANK, ["2143", "2 1 4 3", "2,1,4,3", "2103"], "510 286 943 047"),
        (RANK, ["286=510=047=943", "n"], "none"),
    ],
)
def test_each_spelling_gives_the_same_answer(parser, texts, answer):
    assert {text: parser.parse(text, CODES) for text in texts} == dict.fromkeys(texts, answer)


@pytest.mark.parametrize(
    ("parser", "text", "message"),
    [
        (PICK, "268", '"268" is not a code of this set. Give 286, 510, 047 or 943, or N'),
        (PICK, "x", "not a code"),
        (PICK, "286, 510", "asked to pick one"),
        (PICK, "opt-out", "was not on the sheets"),
        (OPT_OUT, "neither", "two things"),
        (RANK, "286 511 943", '"511" is not a code.*best first'),
        (RANK, "286 510 286", "286 is in the ranking twice"),
        (RANK, "286 < 510", "not a code"),
        (RANK, "2 1 3", "numbers in the 4 boxes"),
        (RANK, "286=", "not a code"),
    ],
)
def test_an_impossible_answer_gets_the_cause_and_the_cure(parser, text, message):
    with pytest.raises(InputError, match=message):
        parser.parse(text, CODES)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("2143", "510 286 943 047"),
        ("2 1 0 0", "510 286"),
        ("1-4-", "286 510=943 047"),
        ("1111", "none"),
        ("N", "none"),
        ("0000", None),
    ],
)
def test_the_boxes_of_a_sheet(text, answer):
    assert RANK.parse_places(text, CODES) == answer


@pytest.mark.parametrize("places", [(1, 1, 2), (1, 1, 3), (1.5, 1.5, 3), (2, 2, 3)])
def test_every_way_to_write_a_tie(places):
    assert checked_ranks(places) == (1, 1, 2)


@pytest.mark.parametrize(
    ("text", "message"), [("213", "4 boxes"), ("1235", "Use 1 to 4"), ("2300", "gap"), ("1344", "gap"), ("0004", "gap")]
)
def test_impossible_boxes(text, message):
    with pytest.raises(InputError, match=message):
        RANK.parse_places(text, CODES)
