"""The screens of a week, on studies that were saved in the middle of one."""

import re

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QLabel

from mixchoice.advice.next_round import next_round
from mixchoice.design.planner import find_design
from mixchoice.inference.record.record import Record
from mixchoice.model.space import space_of
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import load_study
from mixchoice.tasting.schedule import with_schedule
from mixchoice_app.core.document import Document
from mixchoice_app.stages.best_recipe.typed_recipe import read_recipe, recipe_texts
from mixchoice_app.stages.printing import output
from mixchoice_app.window.stages import Stage
from tests.asking import asking_study
from tests.studies import DATA, shared_study

SLOW = {"timeout": 60_000}


def case(name):
    return load_study(DATA / "cases" / "week" / f"{name}.mixchoice")


def blue_button(window):
    (button,) = [e for e in window.findChildren(QAbstractButton) if e.isVisible() and e.property("role") == "primary"]
    return button


def test_friday_leads_with_the_verdict_and_marks_the_tasted_recipe(window, qtbot):
    view = window.show_document(Document(case("day4-price-corrected"))).best_recipe()
    qtbot.waitUntil(lambda: view.products_tab.plot.figure is not None, **SLOW)
    assert (view.side.title.text(), blue_button(window).text()) == ("Beyond your limits", "Save the &report…")
    (marked,) = [each for each in view.products_tab.plot.figure._bars if each.strong]
    assert (marked.name, marked.words.endswith("beyond your limits")) == ("P23", True)


def test_the_favourites_bar_has_the_share_that_the_verdicts_give(window, qtbot):
    view = window.show_document(Document(case("day1-answered"))).best_recipe()
    qtbot.waitUntil(lambda: view.products_tab.plot.figure is not None, **SLOW)
    words = " ".join(each.text() for each in view.side.findChildren(QLabel))
    (favourite,) = [each for each in view.products_tab.plot.figure._bars if each.strong]
    assert re.findall(r"(\d+ in 100) would pick it over Today's", words) == [favourite.words]
    assert blue_button(window).text() == "&Plan day 2 of 4…"


def test_a_planned_day_is_gone_on_with_until_an_edit_outdates_it(window, qtbot):
    study = case("day1-answered")
    findings = Findings.of(Record.of(study))
    study = study.keeping("The favourite as it is", study.recipe(findings.best))
    study = next_round(study, "narrow", products=5, recipes=["The favourite as it is"], findings=findings)
    study = with_schedule(study.with_design(find_design(study.spec)))
    assert sum(each.endswith("as it is") for each in study.design.titles) == 1
    workspace = window.show_document(Document(study))
    view = workspace.best_recipe()
    qtbot.waitUntil(lambda: view.findings is not None, **SLOW)
    assert blue_button(window).text() == "&Go on with day 2 of 4"
    blue_button(window).click()
    assert (workspace.stage, window.document.study) == (Stage.DESIGN, study)

    first, *others = study.ingredients
    window.document.apply(study.replace(ingredients=[first.replace(upper=0.6), *others]), "edit")
    blue_button(window).click()
    assert "Plan day 2 of 4" in [each.text() for each in workspace.shown_view.findChildren(QLabel)]
    blue_button(window).click()
    qtbot.waitUntil(lambda: len(window.document.study.designs) == 3, **SLOW)
    assert [each.round for each in window.document.study.designs] == [1, 2, 2]


def test_a_round_of_several_days_has_a_table_and_a_folder_for_each(window, qtbot, monkeypatch, tmp_path):
    study = asking_study(days=2)
    workspace = window.show_document(Document(study))
    page = workspace.design().cooking
    qtbot.waitUntil(lambda: page.table.model().rowCount() > 0, **SLOW)
    qtbot.keyClicks(page.day, "Day 2")
    page.table.copy_all()
    copied = [line.split("\t")[0] for line in QGuiApplication.clipboard().text().splitlines()[1:]]
    design = study.design
    sheets = [each for each in design.schedule.respondents if each.day == 1]
    served = {product for sheet in sheets for tray in sheet.trays for product in tray.products}
    assert set(copied) == {design.titles[each] for each in served if each < len(design.products)}

    monkeypatch.setattr(output, "ask_folder", lambda *_: tmp_path)
    workspace.kit().save_button.click()
    found = sorted(each.relative_to(each.parents[1]).as_posix() for each in tmp_path.rglob("tasting-sheets*.pdf"))
    assert found == ["Day 1/tasting-sheets-day-1.pdf", "Day 2/tasting-sheets-day-2.pdf"]
    assert not list(tmp_path.rglob("design*"))


def test_what_is_absent_is_typed_as_nothing():
    spec = shared_study("bread").description
    space, absent = space_of(spec), set()
    optional = [each.name for each in spec.ingredients if each.optional]
    for real in space.decode(space.sample(30, np.random.default_rng(0))):
        recipe, texts = spec.recipe(real), recipe_texts(spec, real)
        own = {name for name, value in recipe.items() if value is None or (name in optional and value < 1e-9)}
        assert {name for name, text in zip(spec.columns, texts, strict=True) if not text} == own
        assert read_recipe(spec, texts) == pytest.approx(real, abs=1e-7)
        absent |= own
    assert absent > set(optional)
