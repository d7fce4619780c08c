"""What the app remembers between runs about its look and its files."""

from pathlib import Path
from typing import get_args

from PySide6.QtCore import QSettings

from mixchoice_app.core.theme import Mode

MAX_RECENT = 8


def theme_mode() -> Mode:
    stored = QSettings().value("window/theme")
    return next((mode for mode in get_args(Mode) if mode == stored), "system")


def set_theme_mode(mode: Mode) -> None:
    QSettings().setValue("window/theme", mode)


def recent_files() -> list[Path]:
    """The latest first. Whether they exist is not checked, because a lost network drive would hang the window."""
    return [Path(line) for line in str(QSettings().value("files/recent", "")).splitlines()]


def note_recent(path: Path, keep: bool = True) -> None:
    """Move the file to the head of the list, or take it off."""
    path = path.absolute()
    others = [each for each in recent_files() if each != path]
    paths = [path, *others] if keep else others
    QSettings().setValue("files/recent", "\n".join(map(str, paths[:MAX_RECENT])))
