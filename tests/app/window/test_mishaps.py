"""The day does not go to plan, and nothing is lost."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

from mixchoice.analysis.pooled import Pool
from mixchoice.study.file import load_study
from mixchoice_app.core.document import Document
from mixchoice_app.stages.answers.as_made import AsMadeDialog
from mixchoice_app.window import storage
from mixchoice_app.window.stages import Stage
from tests.app.stages.describe.wizard.driving import Driver
from tests.kits import scheduled
from tests.panels import answered, tasted_study


def tasted(**keys):
    return answered(scheduled(**keys), utility=lambda real: real[:, 0])


def test_a_ranking_is_typed_as_it_stands_on_paper(window, qtbot):
    study = scheduled(panel={"respondents": 4, "sets_each": 2, "alternatives": 3, "task": "rank"})
    entry = window.show_document(Document(study)).answers().entry
    qtbot.keyClicks(entry.field, "231010")
    first, second = window.document.study.design.schedule.respondents[0].trays
    assert (first.ranks, second.ranks) == ((2, 3, 1), (0, 1, 0))


def test_one_batch_is_misweighed_and_another_burnt(window, monkeypatch):
    def fill_in(dialog):
        for column, grams in enumerate(("100", "150", "250"), 1):
            dialog.cells.item(0, column).setText(grams)
        dialog.cells.item(1, 0).setCheckState(Qt.CheckState.Checked)
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(AsMadeDialog, "exec", fill_in)
    window.show_document(Document(study := tasted())).answers().record_mishaps()
    design, pool = window.document.study.design, Pool.of(window.document.study)
    assert (design.products, design.schedules) == (study.design.products, study.design.schedules)
    assert np.isclose(pool.tally.products, [0.2, 0.3, 0.5]).all(axis=1).any()
    assert pool.fit().count == 30 - design.servings[1]


def test_added_sheets_are_printed_alone(window, monkeypatch, qtbot):
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (3, True))
    workspace = window.show_document(Document(study := tasted()))
    workspace.answers().add_sheets()
    assert window.document.study.design.schedule.respondents[:10] == study.design.schedule.respondents
    assert workspace.stage == Stage.PRINT
    audience = workspace.kit().audience
    qtbot.waitUntil(lambda: (audience.first.value(), audience.last.value()) == (11, 13), timeout=20_000)


def test_another_unit_converts_what_was_tasted(window, qtbot):
    window.show_document(
        Document(study := tasted(process_variables=[{"name": "Time", "unit": "s", "low": 60, "high": 180}]))
    )
    window.edit("process")
    driver = Driver(qtbot, window.describing.dialog).settle().type({"Variable 1: unit": "min"})
    driver.dialog.accept()
    before, after = (np.sort(Pool.of(each).tally.products[:, 3]) for each in (study, window.document.study))
    np.testing.assert_allclose(60 * after, before, atol=1e-6)
    assert window.document.study.process_variables[0].high == 3


def test_answers_are_kept_when_an_ingredient_is_added(window):
    window.show_document(Document(tasted_study()))
    window.edit("ingredients")
    window.describing.dialog.session.page("ingredients").set_names(["Salt"], 3)
    window.describing.dialog.accept()
    pool = Pool.of(window.document.study)
    assert (pool.tally.weights.sum(), pool.tally.products[:, 3].max()) == (160, 0)


def test_what_is_not_saved_is_named_and_can_be_recovered(window, user):
    window.show_document(Document(scheduled()))
    window.document.apply(study := tasted(), "answer")
    user.will_press = ["Don't save"]
    assert window.close_study()
    assert "30 answers" in user.read[0]
    assert load_study(max(storage.aside_folder().glob("*"), key=lambda path: path.stat().st_mtime)) == study
