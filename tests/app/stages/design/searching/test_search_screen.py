import math

import pytest

from mixchoice.design.trace import TracePoint
from mixchoice_app.stages.design.searching.live import trace_figure
from mixchoice_app.stages.design.searching.setup import ready_to_search
from mixchoice_app.wording.timing import duration, seconds_left
from tests.designs import random_design
from tests.studies import make_study


def test_the_live_plot_has_a_curve_for_each_start_with_the_best_on_top():
    rows = [(0, 0.1, 9), (1, 0.1, 8), (2, 0.1, math.inf), (0, 0.5, 3), (1, 0.5, 4)]
    series = trace_figure([TracePoint(*row) for row in rows], "D").series
    assert [(each.name, each.y) for each in series] == [("Other starts", [8, 4]), ("Best start", [9, 3])]
    assert trace_figure([], "D") is None


def test_the_time_left_moves_from_the_estimate_to_the_pace_so_far():
    assert seconds_left(estimate=40, elapsed=2, fraction=0) == 40
    assert seconds_left(estimate=40, elapsed=60, fraction=0.5) == 60


@pytest.mark.parametrize(
    ("seconds", "words"), [(0.1, "1 second"), (43, "45 seconds"), (350, "6 minutes"), (7000, "2 hours")]
)
def test_durations_are_rounded(seconds, words):
    assert duration(seconds) == words


def test_searching_again_takes_a_new_seed_only_if_it_would_repeat_a_search():
    study = make_study()
    study = study.with_design(random_design(study.spec, 0).replace(origin="search"))
    assert ready_to_search(study, "standard").search.seed == 1
    assert ready_to_search(study, "thorough").search.seed == 0
    assert ready_to_search(study.replace(panel=study.panel.replace(respondents=11)), "standard").search.seed == 0
