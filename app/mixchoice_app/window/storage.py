"""Opening and saving a document, with the questions that keep work from being lost."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from mixchoice.errors import InputError, WriteError
from mixchoice.progress import Progress
from mixchoice.study.file import load_study, save_study
from mixchoice.study.study import Study
from mixchoice_app.core.document import Document, fingerprint
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.widgets.file_dialogs import ask_save_path
from mixchoice_app.widgets.messages import choose, show_error
from mixchoice_app.window.preferences import note_recent
from mixchoice_resources import FOLDER

STUDY_FILTER = "MixChoice studies (*.mixchoice)"


def open_document(parent: QWidget, path: Path) -> Document | None:
    """The file's document, or None once the user has been told why not. A bundled example gets no path to save to."""

    def read(progress: Progress) -> tuple[str | None, Study]:
        # In this order, a change between the two reads counts as somebody else's.
        return fingerprint(path), load_study(path)

    try:
        digest, study = run_with_dialog(parent, f"Opening {path.name}…", read)
    except InputError as error:
        note_recent(path, keep=False)
        show_error(parent, "The study cannot be opened", str(error))
        return None
    document = Document(study)
    if not path.resolve().is_relative_to(FOLDER.resolve()):
        document.mark_saved(study, path.absolute(), digest)
        note_recent(path)
    return document


def save(parent: QWidget, document: Document) -> bool:
    """Save to the document's own file, unless somebody else has changed that. Returns whether it was saved."""
    path = document.path
    if path is None:
        return save_as(parent, document)
    on_disk = run_with_dialog(parent, f"Saving {path.name}…", lambda progress: fingerprint(path))
    if on_disk not in (None, document.fingerprint):
        choice = choose(
            parent,
            "The file has changed",
            f"Somebody else, or another program, has changed {path.name} since you opened it. "
            "Save your study under another name to keep both.",
            ["Save under another name…", "Overwrite their changes"],
        )
        if choice != 1:
            return choice == 0 and save_as(parent, document)
    return _write(parent, document, path)


def save_as(parent: QWidget, document: Document) -> bool:
    """Ask for a file and save to it. Returns whether it was saved."""
    name = f"{document.path.stem} copy" if document.path else document.name
    path = ask_save_path(parent, "Save the study", name, STUDY_FILTER)
    return path is not None and _write(parent, document, path)


def may_discard(parent: QWidget, document: Document) -> bool:
    """Offer to save any changes. Returns whether the document may now be closed."""
    if not document.modified:
        return True
    choice = choose(parent, "Unsaved changes", f'Save the changes to "{document.name}"?', ["Save", "Don't save"])
    return choice == 1 or (choice == 0 and save(parent, document))


def _write(parent: QWidget, document: Document, path: Path) -> bool:
    study = document.study

    def write(progress: Progress) -> str | None:
        save_study(study, path)
        return fingerprint(path)

    try:
        digest = run_with_dialog(parent, f"Saving {path.name}…", write)
    except WriteError as error:
        elsewhere = choose(parent, "The study was not saved", str(error), ["Save under another name…"]) == 0
        return elsewhere and save_as(parent, document)
    document.mark_saved(study, path, digest)
    note_recent(path)
    return True
