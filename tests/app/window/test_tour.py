"""Every page, way and tab opens for each kind of study. pytest-qt fails a test in which a slot raises."""

import pytest
from PySide6.QtWidgets import QRadioButton, QTabWidget

from mixchoice.editing.form.parts import KEYS
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core import workers
from mixchoice_app.core.document import Document
from mixchoice_app.window.stages import Stage
from tests.app.stages.describe.wizard.driving import Driver
from tests.studies import reference_design, shared_study
from tests.tasters import Truth

DESIGNS = ("yoghurt-sweeteners-random", "lemonade-ranked-best", "lemonade-groups-best")


def rest(qtbot):
    qtbot.wait(20)
    qtbot.waitUntil(lambda: not workers.running_jobs(), timeout=120_000)


def tour_of_the_description(window, qtbot, user):
    before = window.document.study
    window.edit(KEYS[0])
    driver = Driver(qtbot, window.describing.dialog).settle()
    for part in KEYS:
        assert not driver.go(part).messages()
    ways = [each for each in driver.go("prior").page.findChildren(QRadioButton) if each.text().startswith("I ")]
    for way in ways:
        way.click()
        driver.settle()
    user.will_press = ["Discard"]
    driver.dialog.reject()
    assert len(ways) >= 4
    assert window.document.study == before


def tour_of_the_stages(window, qtbot):
    for stage in Stage:
        window.workspace.show_stage(stage)
        rest(qtbot)
        for tabs in window.workspace.shown_view.findChildren(QTabWidget):
            for tab in filter(tabs.isTabVisible, range(tabs.count())):
                tabs.setCurrentIndex(tab)
                rest(qtbot)
                assert not window.grab().isNull()


@pytest.mark.parametrize("design", DESIGNS)
def test_everything_opens(window, qtbot, user, design):
    study = shared_study(design.rpartition("-")[0])
    study = with_schedule(study.with_design(reference_design(study, design)))
    window.show_document(Document(Truth(study.spec, "groups", 0).answer(study)))
    tour_of_the_description(window, qtbot, user)
    tour_of_the_stages(window, qtbot)
