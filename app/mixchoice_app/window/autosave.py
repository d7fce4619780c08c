"""A copy of unsaved work on disk, from which it can be recovered after the process is killed.

Each window has a folder of its own with a lock in it. A folder whose lock has no living owner is left from a crash.
"""

import json
import secrets
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from mixchoice.errors import InputError, WriteError
from mixchoice.files import files_in, read_bytes, write_files
from mixchoice.progress import Progress
from mixchoice.study.file import load_study, serialise_study
from mixchoice.study.study import Study
from mixchoice_app.core.error_log import data_folder
from mixchoice_app.core.workers import Runner

INTERVAL_MS = 1000

_STUDY, _NOTES, _LOCK = "study.mixchoice", "notes.json", "lock"


@dataclass(frozen=True)
class Snapshot:
    """Unsaved work. `draft` is what an open dialog holds: the editor of `part`, or without one the wizard."""

    name: str
    study: Study | None = None
    path: str | None = None
    fingerprint: str | None = None
    draft: dict[str, Any] | None = None
    part: str | None = None


class Autosave(QObject):
    """Asks `take` for the unsaved work every second, and keeps the folder in step with it. `failed` has a message."""

    failed = Signal(str)

    def __init__(self, take: Callable[[], Snapshot | None], parent: QObject) -> None:
        super().__init__(parent)
        self._take = take
        self._kept: Snapshot | None = None
        self._folder = data_folder() / "recovery" / secrets.token_hex(8)
        self._lock = _lock_of(self._folder)
        self._runner = Runner(self)
        self._runner.failed.connect(self._report)
        self._timer = QTimer(self, interval=INTERVAL_MS)
        self._timer.timeout.connect(self.update)
        self._timer.start()

    def update(self) -> None:
        if not self._runner.busy and (snapshot := self._take()) != self._kept:
            self._kept = snapshot
            self._runner.start(lambda progress: self._write(snapshot))

    def adopt(self, orphan: "Orphan", snapshot: Snapshot) -> None:
        """Take over recovered work. The old copy goes only once the new one is on disk."""

        def take_over(progress: Progress) -> None:
            self._write(snapshot)
            orphan.discard()

        self._kept = snapshot
        self._runner.start(take_over)

    def close(self) -> None:
        """Remove the copy. No write may be under way."""
        self._timer.stop()
        _remove(self._folder, self._lock)

    def _report(self, error: Exception) -> None:
        self.failed.emit(f"Autosave is not working, so save often. {error}")

    def _write(self, snapshot: Snapshot | None) -> None:
        if snapshot is None:
            _remove(self._folder, self._lock)
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WriteError(f"The folder {self._folder.parent} could not be made: {error.strerror}.") from error
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        notes = vars(snapshot) | {"study": snapshot.study is not None}
        contents = {} if snapshot.study is None else {self._folder / _STUDY: serialise_study(snapshot.study)}
        write_files(contents | {self._folder / _NOTES: json.dumps(notes).encode()})


class Orphan:
    """The work that a dead process left. While this object lives, no other window offers it."""

    def __init__(self, folder: Path, lock: QLockFile) -> None:
        self._folder, self._lock = folder, lock
        self._notes = json.loads(read_bytes(folder / _NOTES))
        self.name = str(self._notes["name"])
        self.time = datetime.fromtimestamp((folder / _NOTES).stat().st_mtime)

    def read(self) -> Snapshot:
        """Raises `InputError`."""
        return Snapshot(**self._notes | {"study": load_study(self._folder / _STUDY) if self._notes["study"] else None})

    def discard(self) -> None:
        _remove(self._folder, self._lock)

    def release(self) -> None:
        """Leave the work for another day."""
        self._lock.unlock()


def find_orphans() -> list[Orphan]:
    """The latest first."""
    orphans = []
    for notes in files_in(data_folder() / "recovery", f"*/{_NOTES}"):
        if (lock := _lock_of(notes.parent)).tryLock(0):
            with suppress(InputError, OSError, ValueError, LookupError, TypeError):
                orphans.append(Orphan(notes.parent, lock))
    return sorted(orphans, key=lambda orphan: orphan.time, reverse=True)


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / _LOCK))
    # Age must never make it stale, only its owner's death.
    lock.setStaleLockTime(0)
    return lock


def _remove(folder: Path, lock: QLockFile) -> None:
    with suppress(OSError):
        (folder / _NOTES).unlink()
    lock.unlock()
    shutil.rmtree(folder, ignore_errors=True)
