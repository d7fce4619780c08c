import json
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from mixchoice.editing.edit import Edit
from mixchoice.errors import InputError
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.study.file import save_study
from mixchoice.study.renaming import Renaming, Thing
from mixchoice_app.stages.describe.prior import data_way
from mixchoice_app.stages.describe.prior.editor import PriorEditor
from mixchoice_app.widgets.importing.dialog import ImportDialog
from tests.studies import make_study, renamed, shared_study

LITTLE, HUNCH, DATA, COEFFICIENTS = range(4)
LINEAR = make_study(model={"mixture": "linear"})


@pytest.fixture
def open_editor(qtbot):
    def make(spec, way=None):
        editor = PriorEditor()
        qtbot.addWidget(editor)
        editor.load(spec)
        if way is not None:
            editor.buttons.button(way).click()
        return editor

    return make


def settle(qtbot, editor):
    qtbot.waitUntil(lambda: not editor.busy, timeout=30_000)


def paste(qtbot, editor, text, row=0, column=0):
    view = editor.coefficients.view
    QGuiApplication.clipboard().setText(text)
    view.selectionModel().setCurrentIndex(
        view.model().index(row, column), QItemSelectionModel.SelectionFlag.ClearAndSelect
    )
    qtbot.keyClick(view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def test_untouched_it_gives_no_prior_and_makes_up_no_map(qtbot, open_editor):
    editor = open_editor(make_study().spec)
    settle(qtbot, editor)
    assert editor.part() == {"prior": None, "belief": None}
    assert editor.preview.map.plot.figure is None
    assert not editor.preview.warning.text()
    with qtbot.waitSignal(editor.changed):
        editor.little.buttons["slight"].click()
    assert editor.part()["belief"].differences == "slight"


def test_tab_goes_from_the_way_through_the_hunch_to_how_sure(qtbot, open_editor):
    editor = open_editor(make_study().spec, HUNCH)
    with qtbot.waitActive(editor):
        editor.show()
    editor.buttons.button(HUNCH).setFocus()
    for field in (*editor.hunch.fields.values(), editor.hunch.sureness):
        editor.focusNextChild()
        assert editor.focusWidget() is field


def test_the_papers_prior_comes_back_exactly_and_is_called_too_easy(qtbot, open_editor):
    spec = shared_study("cocktail").spec
    spec = spec.replace(prior={key: getattr(spec.prior, key)[::-1] for key in ("terms", "mean", "sd")})
    editor = open_editor(spec)
    table = editor.coefficients.table
    table.setData(table.index(0, 2), "7.562")
    for way in (HUNCH, COEFFICIENTS):
        editor.buttons.button(way).click()
    settle(qtbot, editor)
    assert editor.part() == {"prior": spec.prior, "belief": None}
    assert "too easy" in editor.preview.warning.text()


def test_a_hunch_is_previewed_and_reopens_as_it_was(qtbot, open_editor):
    spec = make_study(3, 1).spec
    editor = open_editor(spec, HUNCH)
    qtbot.keyClicks(editor.hunch.fields["A"], "52,5")
    qtbot.keyClicks(editor.hunch.fields["Z1"], "12")
    settle(qtbot, editor)
    assert "expect" in editor.preview.map.plot.figure.title
    assert not editor.notice.text()
    assert editor.hunch.fields["B"].placeholderText() == "(23.8)"
    saved = follow_belief(spec.replace(**editor.part()))
    assert saved.belief.hunch == {"A": 0.525, "Z1": 12}

    again = open_editor(saved)
    assert (again.way, again.hunch.fields["A"].text()) == (again.hunch, "52.5")
    assert again.part() == {"prior": saved.prior, "belief": saved.belief}
    again.follow(Edit(Renaming({Thing("column", "A"): "<b>R&D"})), spec)
    again.set_spec(renamed(spec, {"A": "<b>R&D"}))
    assert again.part()["belief"].hunch == {"<b>R&D": 0.525, "Z1": 12}


@pytest.mark.parametrize(
    ("name", "text", "message"), [("A", "lots", "Your guess for A"), ("A", "120", "0 to 100"), ("Z1", "5", "10 to 30")]
)
def test_a_bad_hunch_is_explained_in_place_and_survives_in_the_draft(qtbot, open_editor, name, text, message):
    editor = open_editor(make_study(3, 1).spec, HUNCH)
    qtbot.keyClicks(editor.hunch.fields[name], text)
    recovered = open_editor(make_study(3, 1).spec)
    recovered.restore(json.loads(json.dumps(editor.draft())))
    for each in (editor, recovered):
        assert message in each.notice.text()
        assert each.hunch.fields[name].text() == text
        with pytest.raises(InputError, match=message):
            each.part()


def test_a_hunch_can_be_scaled_and_is_told_when_it_breaks_a_bound(qtbot, open_editor):
    editor = open_editor(make_study(ingredients=[{"name": "A", "upper": 0.5}, {"name": "B"}]).spec, HUNCH)
    qtbot.keyClicks(editor.hunch.fields["A"], "3")
    qtbot.keyClicks(editor.hunch.fields["B"], "1")
    assert "adds up to 4 %" in editor.notice.text()
    editor.notice.button.click()
    assert editor.part()["belief"].hunch == {"A": 0.75, "B": 0.25}
    settle(qtbot, editor)
    assert "does not keep" in editor.notice.text()
    assert "A 50 %" in editor.notice.text()


def test_ratings_become_a_prior_through_the_import_dialog(qtbot, open_editor, tmp_path, monkeypatch):
    path = tmp_path / "scores.csv"
    path.write_text("A,B,C,rating\n1,0,0,7\n0,1,0,4\n0,0,1,5\n")
    monkeypatch.setattr(data_way, "ask_open_path", lambda *_: path)

    def accept(dialog):
        qtbot.waitUntil(lambda: dialog.value is not None, timeout=30_000)
        return True

    monkeypatch.setattr(ImportDialog, "exec", accept)
    editor = open_editor(LINEAR.spec, DATA)
    with pytest.raises(InputError, match="Open a table"):
        editor.part()
    editor.data.ratings_button.click()
    qtbot.keyClicks(editor.data.utility_per_point, "0.5")
    qtbot.keyClicks(editor.data.variance, "4")
    recovered = open_editor(LINEAR.spec)
    recovered.restore(json.loads(json.dumps(editor.draft())))
    for each in (editor, recovered):
        settle(qtbot, each)
        prior = each.part()["prior"]
        assert (prior.mean, prior.sd) == (pytest.approx([1, -0.5, 0]), (2, 2, 2))


def test_imported_rankings_are_counted(qtbot, open_editor, monkeypatch):
    table = "set,A,B,C,rank\n1,1,0,0,2\n1,0,1,0,1\n1,0,0,1,3\n2,1,0,0,1\n2,0,1,0,3\n2,0,0,1,2\n"
    monkeypatch.setattr(data_way, "import_table", lambda parent, kind, *_: kind.parse(table))
    monkeypatch.setattr(data_way, "ask_open_path", lambda *_: Path("ranks.csv"))
    editor = open_editor(LINEAR.spec, DATA)
    editor.data.choices_button.click()
    settle(qtbot, editor)
    assert any("2 rankings among 3 products" in each.text() for each in editor.data.findChildren(QLabel))


def test_an_earlier_study_becomes_a_prior(qtbot, open_editor, tmp_path, monkeypatch):
    study = make_study(2, model={"mixture": "linear"})
    choices = {"products": [{"A": 1, "B": 0}, {"A": 0, "B": 1}], "choices": [{"products": [0, 1], "chosen": [30, 10]}]}
    save_study(study.replace(imported=[{"name": "Panel", "choices": choices}]), tmp_path / "old.mixchoice")
    monkeypatch.setattr(data_way, "ask_open_path", lambda *_: tmp_path / "old.mixchoice")
    editor = open_editor(study.spec, DATA)
    editor.data.study_button.click()
    settle(qtbot, editor)
    prior = editor.part()["prior"]
    assert (prior.mean[0], prior.covariance[0][0]) == pytest.approx((np.log(3), 1 / 30 + 1 / 10))
    editor.buttons.button(COEFFICIENTS).click()
    assert editor.part()["prior"] == prior


def test_a_block_from_a_spreadsheet_is_matched_by_its_names(qtbot, open_editor):
    editor = open_editor(LINEAR.spec, COEFFICIENTS)
    paste(qtbot, editor, "term\tmean\tsd\r\nB\t-1,5\t2\r\nx1\t0,25\t3\r\n")
    prior = editor.part()["prior"]
    assert (prior.terms, prior.mean, prior.sd) == (("x1", "x2"), (0.25, -1.5), (3, 2))


def test_bare_numbers_are_pasted_in_place_and_a_covariance_is_checked(qtbot, open_editor):
    editor = open_editor(LINEAR.spec, COEFFICIENTS)
    editor.coefficients.full_form.click()
    paste(qtbot, editor, "1\t2\n3\t4\n")
    qtbot.keyClicks(editor.coefficients.spread, "C")
    assert editor.part()["prior"].covariance == ((4, 0), (0, 16))
    paste(qtbot, editor, "4\t\n1\t9\n", column=3)
    assert (editor.part()["prior"].mean, editor.part()["prior"].covariance) == ((1, 3), ((4, 1), (1, 9)))
    paste(qtbot, editor, "4\t2\n1\t9\n", column=3)
    assert "not symmetric" in editor.notice.text()
    editor.coefficients.table.setData(editor.coefficients.table.index(0, 4), "50")
    assert "not positive semi-definite" in editor.notice.text()


def test_typed_coefficients_stay_with_their_ingredients_when_the_model_grows(qtbot, open_editor):
    editor = open_editor(LINEAR.spec, COEFFICIENTS)
    paste(qtbot, editor, "1\n2\n3\n")
    editor.set_spec(make_study(ingredients=[{"name": name} for name in "CAB"]).spec)
    assert "missing for C × A and 2 other terms" in editor.notice.text()
    editor.notice.button.click()
    prior = editor.part()["prior"]
    assert (prior.mean, prior.sd) == ((3, 1, 2, 0, 0, 0), (1.1, 1.1, 1.1, 3.9, 3.9, 3.9))
