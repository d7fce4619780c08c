"""Two people type answers into copies of one study, and disks misbehave."""

import errno
import os
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QSettings

import mixchoice
from mixchoice.errors import InputError, WriteError
from mixchoice.files import write_files
from mixchoice.study.answers import PrintRun, with_answer
from mixchoice.study.file import load_study, save_study
from mixchoice.tasting.schedule import with_schedule
from tests.designs import random_design


def typed(study, *cups):
    """The study with the cup at each (sheet, set, position) picked."""
    for sheet, line, position in cups:
        code = study.design.schedule.respondents[sheet].trays[line].codes[position]
        study = with_answer(study, PrintRun(0, 0), sheet, line, code)
    return study


@pytest.mark.parametrize(("button", "kept"), [("Merge, and keep mine", 0), ("Merge, and take theirs", 1)])
def test_saving_over_the_other_typists_answers_merges_them(window, user, designed, tmp_path, button, kept):
    save_study(designed, path := tmp_path / "shared.mixchoice")
    window.open_study(path)
    window.document.apply(typed(designed, (0, 0, 0), (1, 2, 0)), "type")
    save_study(typed(designed, (3, 1, 1), (1, 2, 1)), path)
    user.will_press = [button, "OK"]
    assert window.save()
    assert load_study(path) == window.document.study == typed(designed, (0, 0, 0), (3, 1, 1), (1, 2, kept))
    assert "Taster 2" in user.read[0]
    assert "set 3" in user.read[0]
    assert "merged, and saved in shared.mixchoice" in user.read[1]


def test_a_script_adds_another_copy_and_hears_of_disagreements(designed, tmp_path):
    save_study(typed(designed, (0, 0, 0)), tmp_path / "ours.mixchoice")
    save_study(typed(designed, (0, 0, 1), (2, 0, 1)), other := tmp_path / "theirs.mixchoice")
    ours = mixchoice.load_study(tmp_path / "ours.mixchoice")
    for source in (other, mixchoice.load_study(other)):
        with pytest.warns(UserWarning, match="Taster 1 .*, set 1"):
            assert mixchoice.add_answers(ours, source).designs == typed(designed, (0, 0, 0), (2, 0, 1)).designs
    save_study(
        with_schedule(designed.replace(designs=(), current_design=None).with_design(random_design(designed.spec, 1))),
        other,
    )
    with pytest.raises(InputError, match="none of this study's sheets"):
        mixchoice.add_answers(ours, other)


def test_a_last_folder_that_cannot_be_entered_does_not_stop_saving(window, user, study_file, tmp_path, monkeypatch):
    window.open_study(study_file)
    QSettings().setValue("files/last_folder", str(tmp_path / "share"))
    real = os.stat

    def stat(path, **options):
        if str(path).endswith("share"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, **options)

    monkeypatch.setattr(os, "stat", stat)
    user.will_save_as(tmp_path / "copy.mixchoice")
    assert window.save_as()


def test_the_only_copy_is_never_moved_and_a_dropped_share_is_named(tmp_path, monkeypatch):
    (path := tmp_path / "study.mixchoice").write_text("old")
    moved = []

    def replace(source, target):
        moved.append(source)
        raise OSError(errno.ESTALE, "Stale file handle")

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(WriteError, match="network share cannot be reached"):
        write_files({path: b"new"})
    assert path not in moved
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]


def test_saving_clears_away_stale_drafts_only(tmp_path):
    for name in (".mixchoice-00000000.tmp", ".mixchoice-11111111.tmp", ".mixchoice-22222222.old"):
        (tmp_path / name).touch()
        if "1" not in name:
            os.utime(tmp_path / name, (0, 0))
    write_files({tmp_path / "a": b""})
    assert {each.name for each in tmp_path.iterdir()} == {"a", ".mixchoice-11111111.tmp", ".mixchoice-22222222.old"}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no groups of this kind")
def test_saving_keeps_the_files_group(tmp_path):
    groups = {1} if os.geteuid() == 0 else set(os.getgroups()) - {os.getegid()}
    if not groups:
        pytest.skip("This user is in only one group")
    (path := tmp_path / "a").touch()
    os.chown(path, -1, min(groups))
    write_files({path: b"new"})
    assert path.stat().st_gid == min(groups)
