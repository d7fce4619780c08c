"""Unsaved work outlives its process."""

import shutil
import subprocess
import sys

import pytest

from mixchoice.study.answers import current_sheets, with_answer
from mixchoice.study.file import save_study
from mixchoice_app.core import workers
from mixchoice_app.core.error_log import data_folder
from mixchoice_app.window.autosave import find_orphans

DIE_WITH_UNSAVED_WORK = """
import os, sys
from PySide6.QtCore import QCoreApplication
from mixchoice.study.file import load_study
from mixchoice_app.core import workers
from mixchoice_app.window.autosave import Autosave, Snapshot

app = QCoreApplication()
Autosave(lambda: Snapshot("Killed", load_study(sys.argv[1])), app).update()
while workers.running_jobs():
    app.processEvents()
os._exit(9)
"""


@pytest.fixture
def settle(qtbot):
    def settle(window):
        for _ in range(2):
            window.autosave.update()
            qtbot.waitUntil(lambda: not workers.running_jobs())

    return settle


@pytest.fixture
def after_crash(new_window, settle):
    """A new window that finds what `window` has on disk now, with nobody holding its lock."""

    def after_crash(window):
        settle(window)
        (folder,) = (data_folder() / "recovery").iterdir()
        shutil.copytree(folder, folder.with_name("crashed"), ignore=shutil.ignore_patterns("lock"))
        window.autosave.close()
        window.hide()
        return new_window()

    return after_crash


def test_the_work_of_a_killed_process_is_offered_until_it_is_recovered(new_window, study_file, settle):
    assert subprocess.run([sys.executable, "-c", DIE_WITH_UNSAVED_WORK, study_file]).returncode == 9
    assert new_window().close()
    window = new_window()
    assert '"Killed"' in window.recovery_bar.notice.text()
    window.recovery_bar.notice.button.click()
    assert (window.document.study.title, window.document.modified) == ("Lemonade", True)
    settle(window)
    assert not new_window().recovery_bar.isVisible()


def test_answers_are_recovered_and_go_back_to_their_file(window, after_crash, designed, study_file):
    save_study(designed, study_file)
    window.open_study(study_file)
    code = designed.design.schedule.respondents[1].trays[2].codes[0]
    window.document.apply(answered := with_answer(designed, current_sheets(designed), 1, 2, code), "enter an answer")
    again = after_crash(window)
    again.recovery_bar.notice.button.click()
    assert (again.document.study, again.document.path) == (answered, study_file)
    assert again.save()


def test_a_half_typed_wizard_is_recovered(window, after_crash):
    window.new_study()
    window.describing.dialog.session.page("ingredients").set_names(["Oats", "Oats", "Rye"])
    typed = window.describing.dialog.draft()
    window.describing.dialog.hide()
    again = after_crash(window)
    again.recovery_bar.notice.button.click()
    assert again.describing.dialog.draft() == typed


def test_an_open_editor_is_recovered_with_its_study(window, after_crash, study_file):
    window.open_study(study_file)
    window.edit("ingredients")
    window.describing.dialog.session.page("ingredients").set_names(["Oats", "Rye", "Spelt"])
    window.describing.dialog.hide()
    again = after_crash(window)
    again.recovery_bar.notice.button.click()
    again.describing.dialog.accept()
    assert again.document.study.columns == ("Oats", "Rye", "Spelt")


def test_a_living_window_keeps_its_copy_to_itself_and_removes_it_on_saving(window, study_file, settle):
    window.open_study(study_file)
    window.document.apply(window.document.study.replace(title="Edited"), "change the title")
    settle(window)
    assert (len(list((data_folder() / "recovery").iterdir())), find_orphans()) == (1, [])
    window.save()
    settle(window)
    assert list((data_folder() / "recovery").iterdir()) == []
