"""Opening and saving a document, with the questions that keep work from being lost."""

from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from mixchoice.api.overwriting import free_name, save_without_loss, study_holds
from mixchoice.editing.merging.merge import merge
from mixchoice.errors import InputError, WouldLose, WriteError
from mixchoice.files import make_folder, remove_stale
from mixchoice.progress import Progress
from mixchoice.study.file import EXTENSION, load_study, save_study
from mixchoice.study.losses import losses
from mixchoice.study.study import Study
from mixchoice.text import listing
from mixchoice_app.core.document import Document, fingerprint
from mixchoice_app.core.error_log import data_folder
from mixchoice_app.core.workers import run_with_dialog
from mixchoice_app.widgets.file_dialogs import ask_save_path, safe_file_name
from mixchoice_app.widgets.merging import offer_merge
from mixchoice_app.widgets.messages import choose, confirm, show_error, show_info
from mixchoice_app.window.preferences import note_recent
from mixchoice_resources import FOLDER

_KEPT_DAYS = 90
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
    if path.resolve().is_relative_to(aside_folder().resolve()):
        return Document.unsaved(study)
    if not path.resolve().is_relative_to(FOLDER.resolve()):
        document.mark_saved(study, path.absolute(), digest)
        note_recent(path)
    return document


def save(parent: QWidget, document: Document) -> bool:
    """Save to the document's own file, unless somebody else has changed that. Returns whether it was saved."""
    path = document.path
    if path is None:
        return save_as(parent, document)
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
    study, path = document.study, document.path
    lost = run_with_dialog(parent, "Checking…", lambda _: _unsaved(study, path))
    question = f'Save the changes to "{document.name}"?'
    if lost:
        question += (
            f"\n\nWithout saving, {lost} would go. For a while, File > Recover a closed study can bring that back."
        )
    choice = choose(parent, "Unsaved changes", question, ["Save", "Don't save"])
    if choice == 1 and lost:
        return keep_aside(parent, document)
    return choice == 1 or (choice == 0 and save(parent, document))


def aside_folder() -> Path:
    """Where studies are kept that hold work and were not saved."""
    return data_folder() / "closed without saving"


def keep_aside(parent: QWidget, document: Document) -> bool:
    """Put a copy of the study there. Returns whether that worked."""
    study, name = document.study, f"{safe_file_name(document.name)} {datetime.now():%Y-%m-%d %H.%M}{EXTENSION}"

    def write(_: Progress) -> None:
        make_folder(aside_folder())
        save_without_loss(study, free_name(aside_folder() / name, lambda path: study_holds(path, study)))
        remove_stale(aside_folder(), f"*{EXTENSION}", _KEPT_DAYS)

    try:
        run_with_dialog(parent, "Keeping a copy…", write)
    except WriteError as error:
        return confirm(parent, "No copy could be kept", str(error), "Go on without one")
    return True


def _unsaved(study: Study, path: Path | None) -> str:
    try:
        saved = load_study(path) if path else None
    except InputError:
        saved = None
    return listing(losses(study, saved))


def _write(parent: QWidget, document: Document, path: Path, overwrite: bool = False) -> bool:
    study, own, known = document.study, path == document.path, document.fingerprint

    def holds(each: Path) -> str:
        changed = own and fingerprint(each) not in (None, known)
        return study_holds(each, study, known if own else None) or (
            "changes that somebody else has made since you opened it" if changed else ""
        )

    def write(progress: Progress) -> str | None:
        save_study(study, path, None if overwrite else holds)
        return fingerprint(path)

    try:
        written = run_with_dialog(parent, f"Saving {path.name}…", write)
    except WriteError as error:
        if own and isinstance(error, WouldLose) and (merged := _merge_with_file(parent, document, path)) is not None:
            if saved := merged and _write(parent, document, path):
                show_info(parent, "Merge the answers", f"Their answers and yours are merged, and saved in {path.name}.")
            return saved
        # Mere edits may be overwritten on request. Answers and printed codes may not.
        edits_only = isinstance(error, WouldLose) and not study_holds(path, study)
        actions = ["Save under another name…", *(["Overwrite their changes"] if edits_only else [])]
        choice = choose(parent, "The study was not saved", str(error), actions)
        return (
            _write(parent, document, path, overwrite=True) if choice == 1 else choice == 0 and save_as(parent, document)
        )
    document.mark_saved(study, path, written)
    note_recent(path)
    return True


def _merge_with_file(parent: QWidget, document: Document, path: Path) -> bool | None:
    """Offer to take in what somebody else has typed. Returns whether that was done, or None if it would not help."""
    ours = document.study
    try:
        digest, theirs = fingerprint(path), load_study(path)
        found = merge(ours, theirs)
        # The file is about to be replaced, so it must hold nothing that a merge leaves behind.
        if not (found.added or found.disagreements) or losses(theirs, merge(ours, theirs, prefer_theirs=True).study):
            return None
    except InputError:
        return None
    merged = offer_merge(parent, ours, theirs, found, f"Somebody else has saved answers in {path.name}.")
    if merged is not None:
        document.apply(merged, "merge the answers")
        document.fingerprint = digest
    return merged is not None
