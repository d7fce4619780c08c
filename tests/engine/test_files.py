"""Writing when something else holds or occupies the place."""

import errno
import os
from contextlib import nullcontext
from pathlib import Path

import pytest

from mixchoice import files
from mixchoice.errors import WriteError


@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (99, b"old")])
def test_a_file_that_is_held_for_a_moment_is_waited_for(refusals, content, tmp_path, monkeypatch):
    (path := tmp_path / "study").write_bytes(b"old")
    held, real = iter(range(refusals)), Path.replace

    def replace(draft, target):
        if next(held, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(draft, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)
    with pytest.raises(WriteError, match="open in another program") if content == b"old" else nullcontext():
        files.write_files({path: b"new"})
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (content, [path])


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
