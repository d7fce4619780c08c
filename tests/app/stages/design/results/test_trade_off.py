import threading

import pytest
from PySide6.QtCore import QPoint, Qt

from mixchoice.advice import trade_off
from mixchoice.errors import InputError
from mixchoice_app.stages.design.results.view import DesignTab
from tests.designs import point_prior, sampled_design
from tests.studies import edited, make_study


@pytest.fixture
def gate(monkeypatch):
    """Stands a random design in for each search, of which the one for 8 products waits for the gate to open."""
    gate = threading.Event()

    def search(spec, workers, progress):
        cap = spec.lab.max_products
        if cap == 2:
            raise InputError("Allow 3 products.")
        while cap == 8 and not gate.wait(0.01):
            progress.report(0.5)
        return sampled_design(spec, cap or 30, name=f"Up to {cap}", origin="search")

    monkeypatch.setattr(trade_off, "find_design", search)
    return gate


@pytest.fixture
def opened(open_view, settle):
    study = make_study(model={"mixture": "linear"}, prior=point_prior(1, 0))
    view, document = open_view(study.with_design(sampled_design(study.spec, 9)))
    view.tabs.setCurrentIndex(DesignTab.LESS_WORK)
    settle()
    return view.trade_off, document


def test_it_fills_in_stops_resumes_and_adopts(opened, gate, qtbot, settle):
    page, document = opened
    assert page.caps.text() == "3, 4, 6, 8, 12"
    page.caps.setText("8 2, 4")
    page.run.click()
    qtbot.waitUntil(lambda: 4 in page.found, timeout=60_000)
    assert list(page.efficiency.figure.series[0].x) == [4]
    assert page.notice.text() == "Allow 3 products."
    page.run.click()
    settle()
    assert list(page.found) == [None, 4]

    gate.set()
    page.run.click()
    settle()
    (series,) = page.efficiency.figure.series
    free, eight = (page.found[cap].evaluation.figure("I-centred").value for cap in (None, 8))
    assert series.y[1] == pytest.approx(100 * free / eight)

    for _ in range(2):
        pixel = page.efficiency.canvas.view.pixels((8, series.y[1]))
        qtbot.mouseClick(page.efficiency.canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(*map(round, pixel)))
    study = document.study
    assert (study.lab.max_products, study.design.name, len(study.designs)) == (8, "Up to 8", 2)
    assert study.design.schedule
    assert not study.changes_since(study.design)
    assert len(page.found) == 3

    document.apply(edited(study, prior=point_prior(0, 0)), "edit")
    assert not page.found
    assert "no longer hold" in page.notice.text()


@pytest.mark.parametrize("typed", ["", "0", "1.5"])
def test_caps_that_are_not_counts_are_refused(opened, typed):
    page, _ = opened
    page.caps.setText(typed)
    page.run.click()
    assert "whole numbers" in page.notice.text()
    assert (page.caps.text(), page.busy) == (typed, False)
