"""Edits, merges and saves that release 1.1.0 got wrong, made in the window on studies that it saved."""

import pytest
from PySide6.QtWidgets import QFileDialog

from mixchoice.inference.record.record import Record
from mixchoice.recipe.findings import Findings
from mixchoice.study.file import save_study
from mixchoice_app.core.document import Document
from mixchoice_app.stages.answers.imports import import_copy
from mixchoice_app.stages.printing import output
from tests.app.stages.describe.wizard.driving import Driver
from tests.panels import with_second_day
from tests.studies import edited, record_case

GRAMS = [2240, 2309, 1898, 1100, 1469, 878, 1220, 809]


@pytest.fixture
def edit(window, qtbot):
    def start(study, part):
        window.show_document(Document(study))
        window.edit(part)
        return Driver(qtbot, window.describing.dialog).settle()

    return start


def readings(study, name):
    return [each.measured[name] for each in study.design.as_made if name in each.measured]


def ticks(study, fact):
    return [dict(each.taster.facts).get(fact) for each in Record.of(study).answers]


def test_a_study_with_readings_is_printed_twice_and_closed_unsaved(window, user, monkeypatch, tmp_path):
    monkeypatch.setattr(output, "ask_folder", lambda *_: tmp_path)
    save_study(study := record_case("measured"), path := tmp_path / "sauce.mixchoice")
    window.open_study(path)
    kit = window.workspace.kit()
    user.will_press = ["Replace"]
    for _ in range(2):
        kit.save_kit()
    assert len(list((tmp_path / "Sauce kit").glob("*.mixchoice"))) == 1
    window.document.apply(window.document.study.replace(title=f"{study.title} 2"), "edit")
    user.will_press = ["Don't save"]
    assert window.close_study()


@pytest.mark.parametrize(("answer", "size"), [("Convert them", 1000), ("Only the label was wrong", 1)])
def test_a_measurements_new_unit_converts_its_readings_and_its_limit(window, edit, user, answer, size):
    user.will_press = [answer]
    edit(record_case("measured"), "beat").type({"Measurements": "Hardness (kg)"}).finish()
    study = window.document.study
    assert "8 readings in g" in user.read[0]
    assert readings(study, "Hardness") == [each / size for each in GRAMS]
    assert (study.measurements[0].unit, study.brief[0].upper) == ("kg", 1500 / size)


@pytest.mark.parametrize(("answer", "same"), [("Something new", False), ("The same, renamed", True)])
def test_a_name_typed_over_a_measurement_is_asked_about(window, edit, user, answer, same):
    user.will_press = [answer]
    edit(record_case("measured"), "beat").type({"Measurements": "Viscosity (g)"}).finish()
    study = window.document.study
    assert [each.name for each in study.measurements] == ["Viscosity", "pH"]
    assert readings(study, "Viscosity") == (GRAMS if same else [])
    assert [each.name for each in study.brief] == (["Viscosity"] if same else [])


def test_cancelling_a_question_changes_nothing_and_it_is_asked_again(window, edit, user):
    driver = edit(study := record_case("measured"), "beat").type({"Measurements": "Viscosity (cP)"})
    user.will_press = ["The same, renamed", "Cancel"]
    assert driver.finish() is None
    assert window.document.study == study
    user.will_press = ["Something new"]
    driver.finish()
    assert readings(window.document.study, "Viscosity") == []


def test_a_fact_in_the_place_of_a_removed_one_has_no_answers(window, edit):
    driver = edit(study := record_case("tasted"), "panel").click("Remove fact 2").click("Add a fact about the taster")
    driver.type({"Fact 2": "Vegan", "Fact 2: options": "yes; no"}).finish()
    assert window.document.study.panel.facts[1].options == ("yes", "no")
    assert set(ticks(window.document.study, "Vegan")) == {None}
    assert ticks(window.document.study, "Age") == ticks(study, "Age")


def test_a_brief_follows_its_fact_and_its_option(window, edit, user):
    study = record_case("tasted").replace(brief=[{"name": "Age", "categories": ["young"]}])
    user.will_press = ["The same, renamed"] * 2
    edit(study, "panel").type({"Fact 1": "Generation", "Fact 1: options": "under 35"}).finish()
    (limit,) = window.document.study.brief
    assert (limit.name, limit.categories) == ("Generation", ("under 35",))
    assert ticks(window.document.study, "Generation") == ["under 35"] * len(ticks(study, "Age"))
    assert 0 < len(ticks(study, "Age")) < 96


@pytest.mark.parametrize(("answer", "sugar"), [("A correction", 0.181), ("A new recipe", 0.18)])
def test_a_change_to_todays_recipe_is_asked_about(window, edit, user, answer, sugar):
    driver = edit(study := record_case("tasted"), "ingredients")
    driver.cells({(0, "today"): "71.9", (2, "today"): "18.1"})
    user.will_press = [answer]
    driver.settle().finish()
    after = window.document.study
    assert after.reference.recipe["Sugar"] == 0.181
    assert max(cup.served.recipe["Sugar"] for cup in Record.of(after).cups) == pytest.approx(sugar)
    if answer == "A correction":
        before, now = (Findings.of(Record.of(each)).lead for each in (study, after))
        assert (now.low, now.high) == pytest.approx((before.low, before.high), abs=0.03)


def test_an_ingredient_is_added_to_the_table_of_a_tasted_recipe(window, edit):
    driver = edit(study := record_case("tasted"), "ingredients").cells({(3, "name"): "Salt"})
    driver.cells({(3, "most"): "2", (3, "formerly"): "1"}).finish()
    after = window.document.study
    expected = {name: 0.99 * share for name, share in study.reference.recipe.items()} | {"Salt": 0.01}
    assert after.reference.recipe == pytest.approx(expected)
    assert {cup.served.recipe["Salt"] for cup in Record.of(after).cups} == {0.01}


def test_merging_a_copy_brings_its_second_day_and_says_what_it_left(window, user, monkeypatch, tmp_path):
    study = record_case("tasted")
    save_study(edited(with_second_day(study), benchmarks=[{"name": "Leader"}]), path := tmp_path / "copy.mixchoice")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    window.show_document(Document(study))
    user.will_press = ["Merge", "OK"]
    import_copy(window, window.document)
    assert (len(Record.of(window.document.study).answers), window.document.study.round) == (192, 2)
    assert "of round 2, comes along" in user.read[0]
    assert "That copy differs in the benchmarks" in user.read[0]
    assert user.read[1] == "The answers in copy.mixchoice are now merged."


def test_an_ingredient_that_is_something_new_takes_over_no_cups(window, edit, user):
    driver = edit(record_case("tasted"), "ingredients").cells({(1, "name"): "Yoghurt"})
    user.will_press = ["Something new", "Change it anyway"]
    driver.finish()
    study = window.document.study
    assert study.columns == ("Base", "Yoghurt", "Sugar")
    assert {cup.served.recipe for cup in Record.of(study).cups} == {None}
    assert "they had Cream" in user.read[-1]
