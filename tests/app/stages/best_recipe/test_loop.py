"""The whole loop in the main window."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from mixchoice.design import planner
from mixchoice.inference.record.record import Record, record_before
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice_app.core.document import Document
from mixchoice_app.stages.design.searching import session
from mixchoice_app.window.main_window import MainWindow
from mixchoice_app.window.stages import Stage
from mixchoice_resources import FOLDER
from tests.panels import pick
from tests.studies import make_study

SLOW = {"timeout": 40_000}
FAVOURITE = 0.62


@pytest.fixture
def window():
    window = MainWindow()
    window.show()
    yield window
    window.deleteLater()


def brief_search(spec, executor, progress, on_point):
    """The real search, stopped as soon as it has a design."""
    with ThreadPoolExecutor(1) as executor:
        return planner.find_design(
            spec, workers=1, executor=executor, progress=progress, on_point=lambda _: progress.cancel()
        )


def give_hunch(qtbot, window):
    window.edit("prior")
    dialog = window.describing.dialog
    qtbot.waitUntil(lambda: dialog.session.checker.settled, **SLOW)
    editor = dialog.session.page("prior").editor
    editor.buttons.button(1).click()
    qtbot.keyClicks(editor.hunch.fields["A"], "45")
    dialog.accept()
    assert window.document.study.belief.hunch["A"] == 0.45


def find_design(qtbot, window):
    setup, count = window.workspace.search_view.setup, len(window.document.study.designs)
    assert setup.isVisible()
    setup.choices["quick"].click()
    qtbot.waitUntil(setup.start_button.isEnabled, **SLOW)
    setup.start_button.click()
    qtbot.waitUntil(lambda: len(window.document.study.designs) > count, **SLOW)


def taste_and_analyse(qtbot, window):
    design, rng = window.document.study.design, np.random.default_rng(0)
    liking = -12 * (np.array(design.products)[:, 0] - FAVOURITE) ** 2
    field = window.workspace.answers().entry.field
    for respondent in design.schedule.respondents:
        for tray in respondent.trays:
            qtbot.keyClicks(field, tray.codes[pick(liking[list(tray.products)], rng).argmax()])
        qtbot.keyClicks(field, "\r")
    view = window.workspace.best_recipe()
    qtbot.waitUntil(lambda: view.findings is not None, **SLOW)
    return view


def test_from_a_hunch_to_the_next_round(qtbot, window, monkeypatch):
    monkeypatch.setattr(session, "find_design", brief_search)
    lab = {"proportion_step": 0.05, "max_sets": 4}
    document = Document(make_study(q=2, respondents=30, sets_each=3, lab=lab))
    window.show_document(document)
    give_hunch(qtbot, window)
    hunch = document.study.prior
    window.workspace.show_stage(Stage.DESIGN)
    find_design(qtbot, window)
    view = taste_and_analyse(qtbot, window)
    first = view.findings
    assert first.fit.count == 90
    assert first.best[0] == pytest.approx(FAVOURITE, abs=0.1)

    def plan():
        dialog = QApplication.activeModalWidget()
        dialog.choose("learn")
        dialog.respondents.setValue(10)
        dialog.accept()

    QTimer.singleShot(0, plan)
    view.side.next_button.click()
    assert (document.study.prior, document.study.panel.respondents) == (hunch, 30)
    find_design(qtbot, window)
    assert document.study.design.name.startswith("Round 2: ")
    searched = document.study.planned_spec(document.study.design)
    assert sum(each.weight for each in record_before(searched).answers) == 90
    assert taste_and_analyse(qtbot, window).findings.fit.count == 120


def test_the_example_is_marked_as_simulated_and_finds_its_tasters_favourite():
    study = load_study(FOLDER / "examples" / "berry-smoothie.mixchoice")
    findings = Findings.of(Record.of(study))
    favourite = np.array([0.44, 0.40, 0.16, 60])
    assert "simulated" in study.title
    assert not study.changes_since(study.design)
    assert (findings.area.low <= favourite).all()
    assert (favourite <= findings.area.high).all()
