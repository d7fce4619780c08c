"""Opening, saving and closing lose nothing."""

import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent

from mixchoice.study.file import load_study, save_study
from mixchoice_app.core.error_log import data_folder
from mixchoice_app.window.error_dialog import ErrorReporter
from mixchoice_app.window.preferences import recent_files
from mixchoice_app.window.start_screen import StudyButton
from mixchoice_resources.examples import examples


def retitle(window, title="Edited"):
    window.document.apply(window.document.study.replace(title=title), "change the title")


def test_undo_and_redo_follow_the_saved_state(window, study_file):
    window.open_study(study_file)
    retitle(window, "R&D [*] <b>")
    assert window.isWindowModified()
    assert window.windowHandle().title() == "R&D [*] <b>* – MixChoice"
    assert window.menus.undo.text() == "&Undo change the title"
    window.menus.undo.trigger()
    assert (window.document.study.title, window.isWindowModified()) == ("Lemonade", False)
    window.menus.redo.trigger()
    assert window.save()
    assert (load_study(study_file).title, window.isWindowModified()) == ("R&D [*] <b>", False)
    window.menus.undo.trigger()
    assert window.isWindowModified()


@pytest.mark.parametrize(
    ("button", "closes", "title"),
    [("Save", True, "Edited"), ("Don't save", True, "Lemonade"), ("Cancel", False, "Lemonade")],
)
def test_closing_asks_about_unsaved_work(window, user, study_file, button, closes, title):
    window.open_study(study_file)
    retitle(window)
    user.will_press = [button]
    assert window.close() == closes
    assert load_study(study_file).title == title


def test_a_file_changed_by_somebody_else_is_not_overwritten_silently(window, user, study_file, tmp_path):
    window.open_study(study_file)
    retitle(window, "Mine")
    save_study(load_study(study_file).replace(title="Theirs"), study_file)
    user.will_press = ["Cancel"]
    assert not window.save()
    user.will_press = ["Save under another name…"]
    user.will_save_as(tmp_path / "mine")
    assert window.save()
    assert [load_study(path).title for path in (study_file, tmp_path / "mine.mixchoice")] == ["Theirs", "Mine"]


def test_a_failed_save_keeps_the_window_and_its_work(window, user, study_file, tmp_path):
    window.open_study(study_file)
    retitle(window)
    window.document.path = tmp_path / "unplugged" / "study.mixchoice"
    user.will_press = ["Save", "Cancel"]
    assert not window.close()
    assert "folder does not exist" in user.read[-1]
    assert window.document.modified


def test_a_bad_file_leaves_the_open_study_alone(window, user, study_file, tmp_path):
    window.open_study(study_file)
    (cut := tmp_path / "cut.mixchoice").write_bytes(study_file.read_bytes()[:120])
    user.will_press = ["OK"]
    window.open_study(cut)
    assert "cut off" in user.read[0]
    assert (window.document.path, recent_files()) == (study_file, [study_file])


def test_an_example_is_saved_elsewhere_and_then_listed_as_recent(window, user, tmp_path):
    example = examples()[0]
    before = example.path.read_bytes()
    next(each for each in window.findChildren(StudyButton) if each.accessibleName() == example.title).click()
    retitle(window)
    user.will_save_as(tmp_path / "my tea.mixchoice")
    assert window.save()
    assert example.path.read_bytes() == before
    assert window.close_study()
    assert "my tea" in [each.accessibleName() for each in window.findChildren(StudyButton)]


def test_a_dropped_study_opens(window, study_file, qtbot):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(study_file))])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    qtbot.waitUntil(lambda: window.document is not None)
    assert window.document.path == study_file


def test_the_size_of_the_window_is_remembered(new_window):
    first = new_window()
    first.resize(first.width(), 555)
    first.close()
    assert new_window().height() == 555


def test_a_bug_is_logged_and_the_study_can_still_be_saved(window, user, study_file, qtbot, monkeypatch):
    window.open_study(study_file)
    retitle(window)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", ErrorReporter(window, lambda: True, window.save).report)
        user.will_press = ["Save the study"]
        QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(lambda: not window.document.modified)
    assert load_study(study_file).title == "Edited"
    assert "ZeroDivisionError" in (data_folder() / "errors.log").read_text()
