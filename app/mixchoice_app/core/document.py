"""The open study: one immutable value, replaced on each edit."""

from pathlib import Path
from typing import Self

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from mixchoice.api.overwriting import digest
from mixchoice.errors import InputError
from mixchoice.files import read_bytes
from mixchoice.study.study import Study
from mixchoice.text import counted, listing

UNDO_LIMIT = 500


def fingerprint(path: Path) -> str | None:
    """A digest of the file's content, or None if it cannot be read. Times of change are unreliable on shared drives."""
    try:
        return digest(read_bytes(path))
    except InputError:
        return None


class Document(QObject):
    """Holds the study, its undo history and its file.

    `changed` fires when `study` is replaced, and `saved` when it has been written. `fingerprint` is that of the file
    as this document last read or wrote it. `codes_printed` asks the window to see that they outlive it, and says
    whether a copy of the study has been saved with them.
    """

    changed = Signal()
    saved = Signal()
    codes_printed = Signal(bool)

    def __init__(self, study: Study, path: Path | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._study = study
        self._saved_study: Study | None = study
        self.path = path
        self.fingerprint: str | None = None
        self.history = QUndoStack(self)
        self.history.setUndoLimit(UNDO_LIMIT)

    @classmethod
    def unsaved(cls, study: Study, path: Path | None = None) -> Self:
        """A document that counts as modified from the start, because no file holds this study."""
        document = cls(study, path)
        document._saved_study = None
        return document

    @property
    def study(self) -> Study:
        return self._study

    @property
    def name(self) -> str:
        """What to call the study on screen, and in a suggested file name."""
        return " ".join(self._study.title.split()) or (self.path.stem if self.path else _by_ingredients(self._study))

    @property
    def modified(self) -> bool:
        return self._study is not self._saved_study

    def apply(self, study: Study, label: str) -> None:
        """Replace the study, as one undo step. `label` completes "Undo …", such as "edit the panel"."""
        if study != self._study:
            self.history.push(_Replacement(self, study, label))

    def mark_saved(self, study: Study, path: Path, fingerprint: str | None) -> None:
        """Note that the file at `path` now holds `study`."""
        self._saved_study, self.path, self.fingerprint = study, path, fingerprint
        self.saved.emit()

    def _swap(self, study: Study) -> None:
        self._study = study
        self.changed.emit()


def _by_ingredients(study: Study) -> str:
    names = [each.name for each in study.ingredients]
    return listing(names if len(names) <= 3 else [*names[:2], counted(len(names) - 2, "other")])


class _Replacement(QUndoCommand):
    def __init__(self, document: Document, study: Study, label: str) -> None:
        # A menu would take a single ampersand for a shortcut.
        super().__init__(label.replace("&", "&&"))
        self._document, self._before, self._after = document, document.study, study

    def redo(self) -> None:
        self._document._swap(self._after)

    def undo(self) -> None:
        self._document._swap(self._before)
