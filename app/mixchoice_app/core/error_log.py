"""A local record of unexpected errors. Nothing is ever sent anywhere."""

import os
import platform
import sys
import traceback
from datetime import datetime
from pathlib import Path

from mixchoice.version import __version__

MAX_LOG_BYTES = 2**20


def data_folder() -> Path:
    """Where this user's log and autosaves are kept. Found without Qt, which may be the very thing that has failed."""
    if folder := os.environ.get("XDG_DATA_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(folder) / "MixChoice"
    return Path.home() / ("Library/Application Support" if sys.platform == "darwin" else ".local/share") / "MixChoice"


def describe(error: BaseException) -> str:
    """The error with its traceback, and what a maintainer would ask about the installation."""
    return (
        f"{datetime.now():%Y-%m-%d %H:%M:%S}  MixChoice {__version__}, Python {platform.python_version()}, "
        f"{platform.platform()}\n{''.join(traceback.format_exception(error))}"
    )


def record(error: BaseException) -> str:
    """Add the error to the log. Returns a sentence that says where it went."""
    path = data_folder() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > MAX_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(describe(error) + "\n")
    except OSError:
        return f"The details could not be written to {path}."
    return f"The details are in {path}."


def report_failed_start(error: BaseException) -> None:
    """Log why the window could not open. A windowed program on Windows has no console, so there a box says so too."""
    where = record(error)
    if sys.platform == "win32":
        import ctypes

        text = f"MixChoice could not start: {error}\n\nInstalling it again may cure this. {where}"
        ctypes.windll.user32.MessageBoxW(None, text, "MixChoice", 0x10)
