"""The way through the five stages."""

import multiprocessing
import re
import subprocess
import sys
import threading

import pypdfium2
from PySide6.QtWidgets import QFileDialog

from mixchoice.design.optimal.run import search
from mixchoice.inference.record.record import Record
from mixchoice.study.answers import current_sheets, with_answer
from mixchoice.study.file import load_study
from mixchoice.tasting.schedule import with_printed, with_schedule
from mixchoice_app.core import workers
from mixchoice_app.core.document import Document
from mixchoice_app.stages.design.searching import session
from mixchoice_app.window.stages import Stage, next_step, standings
from mixchoice_app.wording.description import summary
from tests.designs import random_design
from tests.panels import answered, tasted_study
from tests.studies import DATA, make_study

SLOW = {"timeout": 120_000}


def until_stopped(spec, executor, progress, on_point):
    while not progress.cancelled:
        threading.Event().wait(0.005)
    return random_design(spec, 0).replace(origin="stopped")


def test_from_an_empty_wizard_to_each_respondents_codes_on_paper(window, qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(session, "find_design", lambda spec, **options: search(spec, workers=1, **options))
    window.start_screen.way_buttons["study"].click()
    wizard = window.describing.dialog
    wizard.session.page("ingredients").set_names(["Apple", "R&D <b>pear"])
    wizard.accept()
    workspace = window.workspace
    live = workspace.search_view.live
    qtbot.waitUntil(lambda: live.plot.figure is not None or not workspace.search.running, **SLOW)
    live.stop_button.click()
    qtbot.waitUntil(lambda: not workspace.search.running, **SLOW)

    assert workspace.bar.next_button.text() == "Next: print the kit"
    workspace.bar.next_button.click()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    workspace.shown_view.save_kit()
    qtbot.waitUntil(lambda: window.document.study.design.schedule.printed, **SLOW)

    respondents = window.document.study.design.schedule.respondents
    (sheets,) = tmp_path.rglob("tasting-sheets.pdf")
    pages = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(sheets)]
    assert len(pages) == len(respondents) == window.document.study.panel.respondents + 2
    for page, respondent in zip(pages, respondents, strict=True):
        assert re.findall(r"\b\d{3}\b", page) == [code for tray in respondent.trays for code in tray.codes]
        assert "Apple" not in page


def test_an_edit_marks_the_design_as_outdated_and_undo_unmarks_it(window, designed):
    workspace = window.show_document(Document(designed))
    describe, badge = workspace.shown_view, workspace.bar.buttons[Stage.DESIGN]
    window.document.apply(designed.replace(panel=designed.panel.replace(respondents=9)), "edit the panel")
    assert window.document.study.design == designed.design
    assert "9 tasters" in describe.cards["panel"].body.text()
    assert ("the panel" in describe.outdated.text(), badge.standing.state) == (True, "outdated")
    window.menus.undo.trigger()
    assert (describe.outdated.isVisible(), badge.standing.state) == (False, "done")


def test_opening_the_editor_and_changing_nothing_outdates_nothing(window, designed):
    window.show_document(Document(designed)).shown_view.cards["panel"].button.click()
    window.describing.dialog.accept()
    assert window.document.study.changes_since(designed.design) == []


def test_a_study_that_cannot_be_searched_leads_to_the_part_to_mend(window, qtbot):
    workspace = window.show_document(Document(make_study(respondents=1, sets_each=2)))
    workspace.run_searches([window.document.study.spec])
    verdict = workspace.search_view.setup.verdict
    qtbot.waitUntil(verdict.isVisible, **SLOW)
    verdict.button.click()
    assert window.describing.part == "panel"


def test_several_searches_run_in_turn_and_leave_the_description_alone(window, qtbot, monkeypatch):
    monkeypatch.setattr(session, "find_design", lambda spec, **options: random_design(spec, 0))
    study = make_study()
    workspace = window.show_document(Document(study))
    with qtbot.waitSignal(workspace.search.finished, **SLOW):
        workspace.run_searches([study.spec.replace(search={"criterion": each}) for each in ("D", "I")])
        workspace.show_stage(Stage.DESCRIBE)
    after = window.document.study
    assert [(each.spec.search.criterion, len(each.schedules)) for each in after.designs] == [("D", 1), ("I", 1)]
    assert (after.spec, after.design) == (study.spec, after.designs[0])


def test_a_bug_in_the_search_does_not_leave_it_running_for_ever(window, qtbot, monkeypatch):
    monkeypatch.setattr(session, "find_design", lambda spec, **options: 1 / 0)
    workspace = window.show_document(Document(make_study()))
    with qtbot.captureExceptions() as exceptions, qtbot.waitSignal(workspace.search.finished, **SLOW):
        workspace.run_searches([window.document.study.spec])
    assert (len(exceptions), workspace.search_view.setup.isVisible()) == (1, True)


def test_closing_during_a_search_can_keep_the_best_design(window, user, study_file, monkeypatch):
    monkeypatch.setattr(session, "find_design", until_stopped)
    window.open_study(study_file)
    window.workspace.run_searches([window.document.study.spec])
    user.will_press = ["Cancel"]
    assert (window.close(), window.workspace.search.running) == (False, True)
    user.will_press = ["Stop and keep the best design", "Save"]
    assert window.close()
    assert load_study(study_file).design.origin == "stopped"


def test_closing_during_a_search_leaves_no_process_and_no_thread(window, user, study_file, qtbot, monkeypatch):
    monkeypatch.setattr(session, "find_design", lambda spec, **options: search(spec, workers=2, **options))
    window.open_study(study_file)
    window.workspace.run_searches([window.document.study.spec.replace(search={"effort": "thorough"})])
    qtbot.waitUntil(lambda: bool(multiprocessing.active_children()), **SLOW)
    user.will_press = ["Abandon the search"]
    assert window.close()
    assert (multiprocessing.active_children(), workers.running_jobs()) == ([], 0)


def test_there_is_one_next_step_all_the_way(designed):
    printed = with_printed(designed)
    begun = with_answer(printed, current_sheets(printed), 0, 0, "none")
    assert standings(begun)[Stage.ANSWERS].words == "1 of 12"
    for study, current, expected in [
        (make_study(), Stage.DESCRIBE, (Stage.DESIGN, "Next: find the design", True)),
        (make_study(), Stage.DESIGN, None),
        (make_study(), Stage.ANSWERS, (Stage.DESIGN, "First: find the design", True)),
        (designed, Stage.DESIGN, (Stage.PRINT, "Next: print the kit", True)),
        (designed, Stage.PRINT, (Stage.ANSWERS, "Next: enter the answers", False)),
        (printed, Stage.PRINT, (Stage.ANSWERS, "Next: enter the answers", True)),
        (begun, Stage.BEST_RECIPE, None),
    ]:
        assert next_step(standings(study), current) == expected


def test_bounds_and_rules_read_as_percentages():
    study = make_study(
        ingredients=[
            {"name": "A", "lower": 0.1},
            {"name": "B", "upper": 0.005},
            {"name": "C", "lower": 0.2, "upper": 0.2},
        ],
        constraints=[
            {"weights": {"A": 1, "B": 1}, "lower": 0.3, "upper": 0.9},
            {"weights": {"A": 1, "B": -2}, "lower": 0},
        ],
    )
    assert summary(study.spec, "bounds") == [
        "A: at least 10 %",
        "B: at most 0.5 %",
        "C: fixed at 20 %",
        "A and B together make up from 30 to 90 %.",
        "A recipe has at least 2 times as much A as B.",
    ]


def test_nothing_slow_is_imported_on_the_way_to_the_start_screen():
    script = "import sys, mixchoice_app.cli, mixchoice_app.window.launch; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pandas", "scipy", "openpyxl", "pyqtgraph"} & set(modules)


def test_answers_are_not_passed_on_to_an_ingredient_that_replaces_another(window, user, qtbot):
    """Every cup had some C, since one without it would still count."""
    study = make_study(r=1, ingredients=[{"name": "A"}, {"name": "B"}, {"name": "C", "lower": 0.1}])
    study = answered(with_schedule(study.with_design(random_design(study.spec, 0))))
    workspace = window.show_document(Document(study))
    window.describing.open_editor(window.document, "ingredients")
    editor = window.describing.dialog
    editor.session.draft.remove_ingredient(2)
    editor.session.page("ingredients").set_names(["Raisins"], 2)
    user.will_press = ["Cancel", "Change it anyway"]
    editor.accept()
    assert (editor.isVisible(), window.document.study) == (True, study)
    editor.accept()
    assert window.document.study.designs == study.designs
    assert workspace.bar.buttons[Stage.BEST_RECIPE].standing.state == "outdated"
    view = workspace.best_recipe()
    qtbot.waitUntil(view.restore_button.isVisible, **SLOW)
    view.restore_button.click()
    assert window.document.study.spec == study.spec


def test_answers_follow_a_name_that_is_typed_over(window, user):
    user.will_press = ["The same, renamed"]
    window.show_document(Document(tasted_study()))
    window.describing.open_editor(window.document, "ingredients")
    window.describing.dialog.session.page("ingredients").set_names(["Raisins"], 2)
    window.describing.dialog.accept()
    record = Record.of(window.document.study)
    assert (record.spec.columns[2], len(record.sources), record.undescribed) == ("Raisins", 1, [])


def test_after_an_edit_the_blue_buttons_lead_to_the_next_day(window, qtbot):
    study = load_study(DATA / "cases" / "week" / "day2-bound-widened.mixchoice")
    assert study.changes_since(study.design)
    workspace = window.show_document(Document.unsaved(study))
    workspace.show_stage(Stage.DESIGN)
    workspace.offer_search()
    assert workspace.stage == Stage.BEST_RECIPE
    workspace.show_stage(Stage.DESCRIBE)
    workspace.bar.next_button.click()
    assert (workspace.stage, workspace.bar.day.text()) == (Stage.BEST_RECIPE, "Day 2 of 4")
    assert [each.state for each in standings(study)[:4]] == ["done"] * 4
