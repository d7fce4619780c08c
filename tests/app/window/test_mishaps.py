"""The day does not go to plan, and nothing is lost."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

from mixchoice.inference.classical.fit import fit_record
from mixchoice.inference.record.record import Record
from mixchoice.study.file import load_study
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core.document import Document
from mixchoice_app.stages.answers.as_made import AsMadeDialog
from mixchoice_app.window import storage
from mixchoice_app.window.stages import Stage
from tests.app.stages.describe.wizard.driving import Driver
from tests.designs import random_design
from tests.kits import scheduled
from tests.panels import answered, tasted_study
from tests.studies import make_study


def tasted(**keys):
    return answered(scheduled(**keys), utility=lambda real: real[:, 0])


def test_a_ranking_is_typed_as_it_stands_on_paper(window, qtbot):
    study = scheduled(panel={"respondents": 4, "sets_each": 2, "alternatives": 3, "task": "rank"})
    entry = window.show_document(Document(study)).answers().entry
    qtbot.keyClicks(entry.field, "231010")
    first, second = window.document.study.design.schedule.respondents[0].trays
    assert (first.ranks, second.ranks) == ((2, 3, 1), (0, 1, 0))


def test_one_batch_is_misweighed_and_another_burnt(window, monkeypatch, user):
    user.will_press = ["Record it"]

    def fill_in(dialog):
        dialog.grams.setChecked(True)
        dialog.batch.setText("500")
        for column, grams in enumerate(("100", "150", "250"), 1):
            dialog.cells.item(0, column).setText(grams)
        dialog.cells.item(1, 0).setCheckState(Qt.CheckState.Checked)
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(AsMadeDialog, "exec", fill_in)
    view = window.show_document(Document(study := tasted())).answers()
    view.record_mishaps()
    assert view.counts.text().endswith("2 products not as planned")
    design, record = window.document.study.design, Record.of(window.document.study)
    assert (design.products, design.schedules) == (study.design.products, study.design.schedules)
    assert np.isclose(record.tally.products, [0.2, 0.3, 0.5]).all(axis=1).any()
    assert fit_record(record).count == 30 - design.servings[1]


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
    before, after = (np.sort(Record.of(each).tally.products[:, 3]) for each in (study, window.document.study))
    np.testing.assert_allclose(60 * after, before, atol=1e-6)
    assert window.document.study.process_variables[0].high == 3


def test_answers_are_kept_when_an_ingredient_is_added(window):
    window.show_document(Document(tasted_study()))
    window.edit("ingredients")
    window.describing.dialog.session.page("ingredients").set_names(["Salt"], 3)
    window.describing.dialog.accept()
    record = Record.of(window.document.study)
    assert (record.tally.weights.sum(), record.tally.products[:, 3].max()) == (160, 0)


def test_what_is_not_saved_is_named_and_can_be_recovered(window, user):
    window.show_document(Document(scheduled()))
    window.document.apply(study := tasted(), "answer")
    user.will_press = ["Don't save"]
    assert window.close_study()
    assert "30 answers" in user.read[0]
    assert load_study(max(storage.aside_folder().glob("*"), key=lambda path: path.stat().st_mtime)) == study


CONTROL = {"A": 0.5, "B": 0.3, "C": 0.2, "Time": 14, "Sweetener": "sugar"}


def biscuits():
    variables = [
        {"name": "Time", "unit": "min", "low": 10, "high": 18},
        {"name": "Sweetener", "categories": ["sugar", "stevia", "honey"]},
    ]
    model = {"mixture": "linear", "process": "additive"}
    study = make_study(respondents=20, process_variables=variables, model=model, required={"control": CONTROL})
    return answered(with_schedule(study.with_design(random_design(study.spec, 0))), utility=lambda real: real[:, 0])


def edit_variables(window, qtbot, texts):
    window.edit("process")
    Driver(qtbot, window.describing.dialog).settle().type(texts).dialog.accept()
    return window.document.study


def test_the_control_follows_a_new_unit_and_renamed_categories(window, qtbot, user):
    before = window.show_document(Document(biscuits())).document.study
    user.will_press = ["All 3 are only renamed"]
    names = {"Variable 2: names": "Cane sugar", "Variable 2: names 2": "maple", "Variable 2: names 3": "Acacia honey"}
    after = edit_variables(window, qtbot, {"Variable 1: unit": "s", **names})
    assert '"Cane sugar" over "sugar" in Sweetener' in user.read[0]
    assert after.required.control == CONTROL | {"Time": 840, "Sweetener": "Cane sugar"}
    old, new = ([cup.served.recipe["Sweetener"] for cup in Record.of(study).cups] for study in (before, after))
    assert dict(zip(old, new, strict=True)) == {"sugar": "Cane sugar", "stevia": "maple", "honey": "Acacia honey"}


def test_dropping_a_category_keeps_the_sets_without_it(window, qtbot, user):
    before = window.show_document(Document(biscuits())).document.study
    user.will_press = ["Change it anyway"]
    after = edit_variables(window, qtbot, {"Variable 2: names 2": ""})
    assert '16 cups of Random (they had Sweetener "stevia"' in user.read[0]
    without = (before.design.points[..., 4] != 1).all(axis=1).sum()
    assert 0 < without == Record.of(after).tally.weights.sum() < 60


def test_the_control_gets_an_added_ingredient_as_it_was_tasted(window):
    window.show_document(Document(biscuits()))
    window.edit("ingredients")
    session = window.describing.dialog.session
    session.page("ingredients").set_names(["Cocoa"], 3)
    session.draft.formerly[session.draft.used_ingredients[3].key] = "10"
    window.describing.dialog.accept()
    study = window.document.study
    assert study.required.control == pytest.approx(CONTROL | {"A": 0.45, "B": 0.27, "C": 0.18, "Cocoa": 0.1})
    assert np.isclose(Record.of(study).tally.products, study.rows([study.required.control])).all(axis=1).any()


def test_a_new_schedule_is_printed_for_everybody(window, qtbot):
    kit = window.show_document(Document(study := scheduled())).kit()
    kit.offer_from(7)
    window.document.apply(with_schedule(study.with_design(random_design(study.spec, 5))), "search")
    qtbot.waitUntil(lambda: kit.audience.value() is None, timeout=20_000)
