"""Writing when something else holds or occupies the place."""

import errno
import os
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from mixchoice import files
from mixchoice.errors import InputError, WriteError


def refuse(monkeypatch, method, target, error, times):
    """Make a method of Path fail so many times, in calls that name the target."""
    held, real = iter(range(times)), getattr(Path, method)

    def act(*arguments):
        if target in arguments and next(held, None) is not None:
            raise error
        return real(*arguments)

    monkeypatch.setattr(Path, method, act)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)


@pytest.mark.parametrize("step", ["open", "rename", "replace"])
@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (99, b"old")])
def test_a_file_that_is_held_for_a_moment_is_waited_for(step, refusals, content, tmp_path, monkeypatch):
    (path := tmp_path / "study").write_bytes(b"old")
    refuse(monkeypatch, step, path, PermissionError(errno.EACCES, "Access is denied"), refusals)
    with pytest.raises(WriteError, match="open in another program") if content == b"old" else nullcontext():
        files.write_files({path: b"new"})
    monkeypatch.undo()
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (content, [path])


def test_reading_waits_for_a_file_that_is_held(tmp_path, monkeypatch):
    (path := tmp_path / "study").write_bytes(b"old")
    refuse(monkeypatch, "open", path, PermissionError(errno.EACCES, "Access is denied"), 2)
    assert files.read_bytes(path) == b"old"


def test_a_file_with_accents_in_its_path_can_be_saved_again(tmp_path):
    (folder := tmp_path / "Dégustation 味").mkdir()
    for content in (b"first", b"second"):
        files.write_files({folder / "crème": content})
    assert (folder / "crème").read_bytes() == b"second"


@pytest.mark.parametrize(("attributes", "in_cloud"), [(0x401620, True), (0x20, False)])
def test_a_file_that_the_cloud_cannot_fetch_is_called_that(attributes, in_cloud, tmp_path, monkeypatch):
    (path := tmp_path / "study").write_bytes(b"old")
    refuse(monkeypatch, "open", path, OSError(errno.EINVAL, "Invalid argument"), 99)
    monkeypatch.setattr(Path, "lstat", lambda _: SimpleNamespace(st_file_attributes=attributes))
    with pytest.raises(WriteError) as writing:
        files.write_files({path: b"new"})
    with pytest.raises(InputError) as reading:
        files.read_bytes(path)
    assert ["OneDrive" in str(each.value) for each in (writing, reading)] == [in_cloud, in_cloud]
    assert ("too long" in str(writing.value)) != in_cloud


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with pytest.raises(WriteError, match="a device has that name"):
        files.write_files({path: b"new"})
    assert path.is_fifo()


@pytest.mark.skipif(os.name != "nt", reason="only Windows refuses to replace an open file")
def test_a_file_held_without_delete_sharing_leaves_all_files_as_they_were(tmp_path):
    paths = [tmp_path / name for name in ("first", "held")]
    files.write_files(dict.fromkeys(paths, b"old"))
    with paths[1].open("rb"), pytest.raises(WriteError, match="open in another program"):
        files.write_files(dict.fromkeys(paths, b"new"))
    assert [path.read_bytes() for path in sorted(tmp_path.iterdir())] == [b"old", b"old"]
