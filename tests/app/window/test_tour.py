"""Every page, way and tab opens for each kind of study. pytest-qt fails a test in which a slot raises."""

import pytest
from PySide6.QtWidgets import QLabel, QRadioButton, QTableView, QTabWidget

from mixchoice.editing.form.parts import KEYS
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core import workers
from mixchoice_app.core.document import Document
from mixchoice_app.plots.plot import Plot
from mixchoice_app.stages.design.results.trade_off_page import TradeOffPage
from mixchoice_app.widgets.notice import Notice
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
    study = window.document.study
    words = {
        Stage.DESCRIBE: study.ingredients[0].name,
        Stage.DESIGN: f"Make {len(study.design.products)} products",
        Stage.PRINT: f"of {len(study.design.schedule.respondents)}",
        Stage.ANSWERS: "none missing",
        Stage.BEST_RECIPE: "would pick it over",
    }
    for stage in Stage:
        window.workspace.show_stage(stage)
        rest(qtbot)
        for tabs in window.workspace.shown_view.findChildren(QTabWidget)[:1]:
            for tab in filter(tabs.isTabVisible, range(tabs.count())):
                tabs.setCurrentIndex(tab)
                rest(qtbot)
                assert_filled(tabs.currentWidget())
        assert words[stage] in " ".join(each.text() for each in window.findChildren(QLabel) if each.isVisible())


def assert_filled(page):
    """Every plot on show has its figure, every table its rows, and nothing reports an error."""
    plots, tables, notices = (
        [each for each in page.findChildren(kind) if each.isVisible()] for kind in (Plot, QTableView, Notice)
    )
    awaits_a_click = page.findChild(TradeOffPage) is not None
    assert plots or tables or notices or awaits_a_click
    assert awaits_a_click or all(each.figure is not None for each in plots)
    assert awaits_a_click or all(each.model().rowCount() for each in tables)
    assert [each.text() for each in notices if each.level == "error"] == []


@pytest.mark.parametrize("design", DESIGNS)
def test_everything_opens(window, qtbot, user, design):
    study = shared_study(design.rpartition("-")[0])
    study = with_schedule(study.with_design(reference_design(study, design)))
    window.show_document(Document(Truth(study.spec, "groups", 0).answer(study)))
    tour_of_the_description(window, qtbot, user)
    tour_of_the_stages(window, qtbot)
