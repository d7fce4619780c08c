"""The As made dialog. In both studies, P7 is 70, 0 and 30 % of A, B and C."""

from pathlib import Path

import pytest

from mixchoice.study.file import load_study
from mixchoice_app.stages.answers import as_made

CASES = Path(__file__).parents[3] / "data" / "cases" / "life"
P7 = 6
A, B, C, TIME = 1, 2, 3, 5


@pytest.fixture
def questions(monkeypatch):
    """What the dialog asked. Each question is declined."""
    asked = []
    monkeypatch.setattr(as_made, "confirm", lambda _parent, _title, text, _action: asked.append(text))
    return asked


@pytest.fixture
def dialog(qtbot, questions):
    study = load_study(CASES / "minutes.mixchoice")
    dialog = as_made.AsMadeDialog(study.design, study.spec)
    qtbot.addWidget(dialog)
    dialog.table.setCurrentIndex(dialog.cells.index(P7, A))
    return dialog


def type_in(dialog, column, text):
    dialog.cells.item(P7, column).setText(text)


def test_a_per_cent_sign_changes_nothing_and_the_result_is_shown(dialog, questions):
    type_in(dialog, A, "72%")
    shown = dialog.comparison.model()
    assert [shown.index(line, A).data() for line in (0, 1)] == ["70 %", "70.59 %"]
    dialog.accept()
    assert dialog.made[P7].recipe[:3] == pytest.approx((72 / 102, 0, 30 / 102))
    assert (questions, [each.product for each in dialog.made if each.recipe]) == ([], [P7])


@pytest.mark.parametrize(
    ("column", "text", "asked"), [(A, "63", "93 %"), (B, "63", "163 %"), (C, "", "add up to 70 %")]
)
def test_a_lone_weight_or_a_forgotten_ingredient_is_asked_about(dialog, questions, column, text, asked):
    type_in(dialog, column, text)
    dialog.accept()
    assert asked in questions[0]
    assert (dialog.result(), dialog.made[P7].recipe) == (0, None)


def test_one_weight_is_read_among_the_planned_weights(dialog, questions):
    type_in(dialog, A, "63 g")
    assert "Choose grams" in dialog.notice.text()
    dialog.grams.setChecked(True)
    dialog.batch.setText("80")
    assert dialog.cells.item(P7, A).text() == "56"
    type_in(dialog, A, "63 g")
    dialog.per_cent.setChecked(True)
    dialog.accept()
    assert (dialog.made[P7].recipe[:3], questions) == (pytest.approx((63 / 87, 0, 24 / 87)), [])


def test_settings_are_in_the_present_unit(dialog):
    assert (dialog.cells.horizontalHeaderItem(TIME).text(), dialog.cells.item(P7, TIME).text()) == ("T (min)", "1")
    type_in(dialog, TIME, "2.5")
    dialog.accept()
    assert dialog.made[P7].recipe == pytest.approx((0.7, 0, 0.3, 0, 150))
