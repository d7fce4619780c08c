import math

import numpy as np
import pytest

from mixchoice.design.trace import TracePoint, lasting_trace
from mixchoice.study.file import load_study, save_study
from mixchoice_app.core.document import Document
from mixchoice_app.plots.ticks import figure_text
from mixchoice_app.plots.traces import leader, live_figure, saved_figure
from mixchoice_app.stages.design.searching.session import SearchSession
from mixchoice_app.stages.design.searching.setup import ready_to_search
from mixchoice_app.stages.design.searching.view import SearchView
from mixchoice_app.wording.timing import duration, seconds_left
from tests.designs import point_prior, random_design
from tests.studies import make_study


def test_the_live_plot_carries_the_best_start_on_and_never_takes_an_estimate_for_it():
    lead = {"products": np.eye(3)}
    points = [
        TracePoint(0, 0.1, 9, **lead),
        TracePoint(1, 0.1, 8, **lead),
        TracePoint(2, 0.1, math.inf),
        TracePoint(0, 0.5, 3, **lead),
        TracePoint(1, 0.5, 4),
        TracePoint(3, 0.5, 2, interim=True),
    ]
    trace = list(enumerate(points, 1))
    series = live_figure(trace, "D", 7).series
    assert [(each.name, each.x, each.y) for each in series] == [
        ("Other starts", [2, 5], [8, 4]),
        ("Latest", [6], [2]),
        ("Best start", [1, 4, 7], [9, 3, 3]),
    ]
    assert live_figure([], "D", 1) is None
    assert lasting_trace(points) == lasting_trace([points[index] for index in (1, 4, 0, 3)]) == [[9, 3], [8, 4]]


def test_the_lead_passes_on_when_rounding_costs_the_leader_more():
    lead = {"products": np.eye(3)}
    dropped, rounded = TracePoint(2, 0.1, 5.5), TracePoint(0, 0.6, 6)
    points = [dropped, TracePoint(0, 0.2, 5.2, **lead), rounded, TracePoint(1, 0.7, 5, **lead), TracePoint(1, 1, 7)]
    assert leader(list(enumerate(points))) == rounded


def test_a_search_by_the_chosen_criterion_shows_its_value_and_keeps_its_trace(qtbot, tmp_path):
    document = Document(make_study(2, respondents=3, model={"mixture": "linear"}, prior=point_prior(1)))
    session = SearchSession(document)
    qtbot.addWidget(view := SearchView(document, session))
    view.show()
    view.setup.goals["D"].click()
    view.setup.choices["quick"].click()
    with qtbot.waitSignal(session.finished, timeout=120_000):
        view.setup.start_button.click()
    design = document.study.design
    assert design.spec.search.criterion == "D"
    # With one coefficient and a point prior, D is the inverse of the information.
    gaps = np.diff(design.points[..., 0], axis=1)
    plain = 1 / (gaps**2 / (2 + 2 * np.cosh(gaps))).sum()
    assert design.trace[0][-1] == pytest.approx(plain, rel=1e-3)
    view.live._redraw()
    assert view.live.value.text().endswith(f"best so far {figure_text(plain, 4)}")
    save_study(document.study, tmp_path / "a.mixchoice")
    assert saved_figure(load_study(tmp_path / "a.mixchoice").design).series[-1].y == design.trace[0]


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
    assert ready_to_search(study, "standard", "I-centred").search.seed == 1
    assert ready_to_search(study, "thorough", "I-centred").search.seed == 0
    assert (
        ready_to_search(study.replace(panel=study.panel.replace(respondents=11)), "standard", "I-centred").search.seed
        == 0
    )
