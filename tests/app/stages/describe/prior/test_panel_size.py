import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from mixchoice.study.design import Design
from mixchoice_app.stages.describe.prior.panel_size import PanelSizeDialog
from tests.studies import make_study


@pytest.fixture
def dialog(qtbot):
    spec = make_study(2, respondents=20, model={"mixture": "linear"}, belief={"differences": "clear"}).spec
    dialog = PanelSizeDialog(spec, design=Design.from_points(spec, np.eye(2)[None], "Ends", "imported"))
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def test_results_come_in_live_and_a_size_can_be_adopted_after_stop(qtbot, dialog):
    assert not dialog.use_button.isEnabled()
    qtbot.waitUntil(lambda: dialog.power is not None, timeout=30_000)
    dialog.stop_button.click()
    qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=30_000)
    assert f"From {dialog.power.panels} simulated panels" in dialog.status.text()
    assert dialog.error_plot.figure.series[0].y == pytest.approx(np.median(dialog.power.errors, axis=0))
    assert dialog.respondents == 20
    qtbot.keyClick(dialog.table, Qt.Key.Key_Down)
    assert dialog.use_button.text() == "Use 30 tasters"
    dialog.gain_plot.picked.emit((0, 3))
    assert dialog.verdict.text().startswith("With 50 tasters")
    dialog.use_button.click()
    assert (dialog.result(), dialog.respondents) == (QDialog.DialogCode.Accepted, 50)


def test_closing_ends_the_simulation(dialog):
    dialog.reject()
    assert not dialog.runner.busy


def test_a_study_that_allows_no_design_says_why(qtbot):
    dialog = PanelSizeDialog(make_study(lab={"max_mixtures": 3}).spec)
    qtbot.addWidget(dialog)
    qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=30_000)
    assert "The smallest that works is 6" in dialog.notice.text()
    assert not dialog.use_button.isEnabled()
