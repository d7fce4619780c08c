"""No slip of the hand spoils more than its own sheet without a refusal."""

from itertools import permutations

import numpy as np
import pytest

from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import Tray
from mixchoice.tasting.sheet_lines import TrayLine
from mixchoice.tasting.typist import Typist

ENTER, BACKSPACE = "\n", "\b"


class Desk:
    """Three blank sheets, and somebody to type on them."""

    def __init__(self, task, cups, lines):
        self.parser = AnswerParser(Panel(respondents=3, sets_each=lines, alternatives=cups, task=task))
        codes = iter(np.random.default_rng(0).permutation(np.arange(100, 1000).astype(str)).tolist())
        self.blank = [
            [Tray(set=0, products=range(cups), codes=[next(codes) for _ in range(cups)]) for _ in range(lines)]
            for _ in range(3)
        ]

    def type(self, keys):
        """Each sheet's answers after these keys, on blank sheets."""
        sheets = [[TrayLine(place, tray, self.parser) for place, tray in enumerate(sheet)] for sheet in self.blank]

        def record(sheet, line, answer):
            sheets[sheet][line] = TrayLine(
                line, self.blank[sheet][line].model_copy(update={"answer": answer}), self.parser
            )

        self.typist = typist = Typist(len(sheets), sheets.__getitem__, record)
        for key in keys:
            if key == ENTER:
                typist.enter()
            elif key == BACKSPACE:
                typist.backspace()
            else:
                typist.edit(typist.text + key)
        self.keys = [[line.keys for line in sheet] for sheet in sheets]
        return self.keys

    def paper(self, rng):
        """What tasters wrote, as the keys of each line."""
        cups = len(self.blank[0][0].codes)
        rankings = ["".join(each) for each in permutations("1234"[:cups])]
        special = ["N", "N", "112="] if (self.parser.panel.task, cups) == ("rank", 3) else ["N"]

        def answer(tray):
            usual = rankings if self.parser.panel.task == "rank" else tray.codes
            return str(rng.choice(special if rng.random() < 0.3 else usual))

        return [[answer(tray) for tray in sheet] for sheet in self.blank]


def slips(keys, place):
    """The keys with the one at `place` dropped, doubled, and changed to each other."""
    for instead in ("", 2 * keys[place], *f"01234789N={ENTER}".replace(keys[place], "")):
        yield keys[:place] + instead + keys[place + 1 :]


@pytest.mark.parametrize("after_answer", ["", ENTER], ids=["running on", "Enter after each"])
@pytest.mark.parametrize(
    ("task", "cups", "lines"),
    [("pick", 2, 4), ("pick", 3, 1), ("rank", 3, 4), ("rank", 3, 2), ("rank", 4, 3), ("rank", 3, 1)],
)
def test_a_slip_stays_on_its_sheet_or_is_refused(task, cups, lines, after_answer):
    desk, rng = Desk(task, cups, lines), np.random.default_rng(1)
    for _ in range(3):
        paper = desk.paper(rng)
        # With one line to a sheet, the Enter that ends the answer is the one that turns the sheet.
        typed = [(after_answer if lines > 1 else "").join([*sheet, ""]) + ENTER for sheet in paper]
        keys = "".join(typed)
        assert (desk.type(keys), desk.typist.refusal) == (paper, "")
        owners = [sheet for sheet in (0, 1) for _ in typed[sheet]]
        for place, own in enumerate(owners):
            for slipped in slips(keys, place):
                found = desk.type(slipped)
                others = [sheet for sheet in range(3) if sheet != own and found[sheet] != paper[sheet]]
                assert desk.typist.refusal or not others, slipped


@pytest.mark.parametrize("keys", ["112=", "112+", "1=12"])
def test_a_tie_needs_its_key(keys):
    desk = Desk("rank", 3, 2)
    assert desk.type("112321")[0] == ["", ""]
    assert "type = or +" in desk.typist.refusal
    assert desk.type(f"{keys}321")[0] == ["112=", "321"]


def test_a_backspace_too_many_overwrites_nothing():
    desk = Desk("rank", 3, 2)
    assert desk.type(f"213115{4 * BACKSPACE}132")[0] == ["213", ""]
    assert desk.typist.refusal


def test_backspace_reaches_the_sheet_before():
    assert Desk("rank", 3, 2).type(f"213132{ENTER}{3 * BACKSPACE}23")[0] == ["213", "123"]


def test_a_line_of_empty_boxes_is_passed_over():
    assert Desk("rank", 3, 2).type("000132")[0] == ["", "132"]
