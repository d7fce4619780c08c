"""Reading and writing files safely."""

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from mixchoice.errors import InputError, WouldLose, WriteError
from mixchoice.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]
_T = TypeVar("_T")

_DRAFT_NAME = ".mixchoice-{}.tmp"
_NETWORK_ERRORS = (
    errno.ESTALE,
    errno.EHOSTDOWN,
    errno.EHOSTUNREACH,
    errno.ENETDOWN,
    errno.ENETUNREACH,
    errno.ENOTCONN,
    errno.ETIMEDOUT,
)
_WINDOWS_NETWORK_ERRORS = (21, 51, 53, 54, 55, 58, 59, 64, 67, 121, 1222, 1231, 2250)
# Windows' attributes for a file whose content is kept elsewhere: offline, recall on open, and recall on data access.
_NOT_ON_THIS_PC = 0x1000 | 0x40000 | 0x400000
_CLOUD_FAULT = (
    "it is kept in the cloud, by OneDrive or the like, which cannot fetch it just now. Go online and start that program"
)


def read_bytes(path: PathLike) -> bytes:
    """The file's content. Raises `InputError` if it cannot be read or is over the size limit."""
    try:
        with _patiently(lambda: Path(path).open("rb")) as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        if _is_stuck_in_cloud(error, Path(path)):
            raise InputError(f"{path} cannot be read: {_CLOUD_FAULT}.") from None
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check that it is a file, that you may open it, "
            "and that no other program has locked it."
        ) from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. Use a smaller file.")
    return content


def exists(path: PathLike) -> bool:
    """Unlike `Path.exists`, this and the next two never raise, whatever has become of a drive or a share."""
    return os.path.exists(path)  # noqa: PTH110


def is_folder(path: PathLike) -> bool:
    return os.path.isdir(path)  # noqa: PTH112


def files_in(folder: Path, pattern: str) -> list[Path]:
    with suppress(OSError):
        return list(folder.glob(pattern))
    return []


def remove_stale(folder: Path, pattern: str, days: float) -> None:
    """Delete the files that match and have not changed for so long, as far as that is possible."""
    for path in files_in(folder, pattern):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > days * 86400:
                path.unlink()


def make_folder(path: Path) -> None:
    """Make the folder and those above it, unless it exists. Raises `WriteError`."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        blocked = isinstance(error, FileExistsError | NotADirectoryError)
        cause = "a file has that name" if blocked else (error.strerror or "it is not allowed").lower()
        raise WriteError(f"The folder {path} could not be made: {cause}. Choose another folder.") from error


def check_writable(path: Path) -> None:
    """Raise `WriteError` now if `write_files` could not write `path` later. The file is left as it was."""
    with _explained(path):
        _write_draft(path, b"").unlink()
        if not (target := path.resolve()).exists():
            # Only making the file shows whether its name is allowed.
            target.touch(exist_ok=False)
            target.unlink()


def write_files(contents: Mapping[Path, bytes], holds: Callable[[Path], str] | None = None) -> None:
    """Write each file atomically. None replaces its predecessor until all are safely on disk.

    At the last moment, `holds` is asked what each predecessor holds that would be lost. Raises `WouldLose` if it names
    anything, and `WriteError`. Every file is then whole.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            with _explained(path):
                drafts[path] = _write_draft(path, content)
        for path in drafts:
            if holds and (lost := holds(path)):
                raise WouldLose(f"{path} was not replaced, because it holds {lost}. Choose another name to keep that.")
        for path, draft in drafts.items():
            with _explained(path):
                _patiently(partial(draft.replace, path.resolve()))
    finally:
        for draft in drafts.values():
            _discard(draft)
    for folder in {draft.parent for draft in drafts.values()}:
        # A crash or a dropped share may have left some behind.
        remove_stale(folder, _DRAFT_NAME.format("????????"), days=1)


def _write_draft(path: Path, content: bytes) -> Path:
    target = path.resolve()
    if path.exists():
        if not path.is_file():
            raise IsADirectoryError(errno.EISDIR, "not a file")
        # A rename would slip past a read-only flag, and would meet a lock only after other files had changed.
        _patiently(partial(target.open, "r+b")).close()
        # On Windows a program may let others write to its file, and still not let them replace it. Renaming the file
        # to itself needs the same right as replacing it, and changes nothing.
        _patiently(partial(target.rename, target))
    draft = target.with_name(_DRAFT_NAME.format(secrets.token_hex(4)))
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        _discard(draft)
        raise
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, -1, target.stat().st_gid)
    with suppress(OSError):
        shutil.copymode(target, draft)
    return draft


def _patiently(act: Callable[[], _T]) -> _T:
    """On Windows a virus scanner or a sync program holds a file for a moment, so that it cannot be used."""
    for pause in (0.05, 0.1, 0.2, 0.4, 0.8):
        with suppress(PermissionError):
            return act()
        time.sleep(pause)
    return act()


def _discard(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise WriteError(f"{path} could not be written: {_cause_and_cure(error, path)}") from error


def _is_stuck_in_cloud(error: OSError, path: Path) -> bool:
    """Python reports each failure to fetch a file from the cloud as an invalid argument."""
    with suppress(OSError):
        return error.errno == errno.EINVAL and bool(getattr(path.lstat(), "st_file_attributes", 0) & _NOT_ON_THIS_PC)
    return False


def _cause_and_cure(error: OSError, path: Path) -> str:
    if _is_stuck_in_cloud(error, path):
        return f"{_CLOUD_FAULT}, or choose another name."
    unreachable = "its drive or network share cannot be reached. Connect it again, or choose another folder."
    if error.errno in _NETWORK_ERRORS or getattr(error, "winerror", None) in _WINDOWS_NETWORK_ERRORS:
        return unreachable
    match error.errno:
        case errno.ENOSPC | errno.EDQUOT | errno.EFBIG:
            return "the disk is full. Free some space, or choose another drive."
        case errno.EACCES | errno.EPERM | errno.EROFS | errno.EBUSY:
            return (
                "it is open in another program, or it or its folder is read-only. "
                "Close it there, or choose another name or folder."
            )
        case errno.ENOENT | errno.ENOTDIR if not is_folder(path.parent):
            if not is_folder(path.absolute().anchor):
                return unreachable
            return "its folder does not exist. Create the folder, connect its drive, or choose another."
        # Opening a file on Windows reports most faults of the network as an invalid argument.
        case errno.EINVAL if not is_folder(path.parent):
            return unreachable
        # Windows reports a path that is too long as one that does not exist.
        case errno.ENOENT | errno.ENAMETOOLONG | errno.EINVAL:
            return "its name or path is too long, or is not allowed there. Choose a shorter, plainer name or folder."
        case errno.EISDIR:
            return "a folder or a device has that name. Choose another name."
        case _:
            return f"{error.strerror or error}. Choose another name or folder."
