"""Asking for a file or a folder. Each dialog starts in the folder that the last one ended in."""

import re
from pathlib import Path

from PySide6.QtCore import QMimeData, QSettings, QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from mixchoice.files import exists, is_folder
from mixchoice_app.widgets.messages import confirm

_FOLDER_KEY = "files/last_folder"
_CHOSEN_KEY = "files/chosen_folders"
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$)", re.IGNORECASE)
_MAX_STEM_BYTES = 100


def safe_file_name(text: str, fallback: str = "study") -> str:
    """`text` as the stem of a file name that Windows, macOS and Linux all accept."""
    stem = " ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", text).split())
    stem = stem.encode(errors="ignore")[:_MAX_STEM_BYTES].decode(errors="ignore").strip(". ")
    return f"_{stem}" if _RESERVED_ON_WINDOWS.match(stem) else stem or fallback


def ask_open_path(parent: QWidget | None, title: str, filters: str, folder: Path | None = None) -> Path | None:
    """An existing file, or None if cancelled. `filters` is as Qt has it: "Tables (*.csv *.xlsx);;All files (*)"."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder or _last_folder()), filters)
    if not name:
        return None
    if folder is None:
        _remember(Path(name).parent)
    return Path(name)


def dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None


def ask_save_path(parent: QWidget | None, title: str, name: str, filters: str) -> Path | None:
    """A file to write, with one of the filters' extensions, or None if cancelled.

    `name` is the name to propose, without extension. It may be any text, such as the study's title.
    """
    extensions = _extensions(filters)
    proposed = _last_folder() / (safe_file_name(name) + extensions[0])
    typed, chosen_filter = QFileDialog.getSaveFileName(parent, title, str(proposed), filters)
    if not typed:
        return None
    path = Path(typed)
    if path.suffix.lower() not in extensions:
        path = path.with_name(path.name + (_extensions(chosen_filter) or extensions)[0])
        # The dialog asked about the name as typed, not about this one.
        if exists(path) and not confirm(parent, title, f"{path.name} exists already. Replace it?", "Replace"):
            return None
    _remember(path.parent)
    return path


def ask_folder(parent: QWidget | None, title: str) -> Path | None:
    """A folder to write into, or None if cancelled. It starts in the one that was last chosen under this title."""
    key = f"{_CHOSEN_KEY}/{title}"
    start = str(QSettings().value(key, ""))
    if not start or not is_folder(start):
        start = str(_last_folder())
    name = QFileDialog.getExistingDirectory(parent, title, start)
    if not name:
        return None
    QSettings().setValue(key, name)
    _remember(Path(name))
    return Path(name)


def _extensions(filters: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", filters)


def _last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (str(QSettings().value(_FOLDER_KEY, "")), documents)
    return next((Path(folder) for folder in folders if folder and is_folder(folder)), Path.home())


def _remember(folder: Path) -> None:
    QSettings().setValue(_FOLDER_KEY, str(folder))
