"""The one rule on replacing files: never one that holds something which MixChoice did not write, or does not have.

A file that cannot be read counts as holding something. `write_files` asks at the moment of writing.
"""

import csv
import hashlib
import os
from collections.abc import Callable, Mapping
from itertools import chain, count
from pathlib import Path

from mixchoice.decoding import decode
from mixchoice.errors import InputError
from mixchoice.files import make_folder, read_bytes, write_files
from mixchoice.study.file import EXTENSION, parse_study, save_study, serialise_study
from mixchoice.study.losses import losses
from mixchoice.study.study import Study
from mixchoice.text import listing

_UNREADABLE = "something that MixChoice cannot read"
RECORD = ".mixchoice-written"
"""In a kit's folder, the digests of the files as they were written."""


def study_holds(path: Path, successor: Study, known: str | None = None) -> str:
    """In words, what the study file holds that its successor does not, or nothing.

    `known` is the digest of the file as the user opened or last saved it. What they removed since may go.
    """
    try:
        if not os.path.isfile(path) or not (content := read_bytes(path)).strip() or digest(content) == known:  # noqa: PTH113
            return ""
        return listing(losses(parse_study(content), successor))
    except InputError:
        return _UNREADABLE


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def design_table_holds(path: Path, study: Study) -> str:
    """The same for a file that a design's table is to replace. An earlier design, with nothing added to it, may go."""
    try:
        lines = decode(read_bytes(path)).splitlines() if os.path.lexists(path) else []
    except InputError:
        return _UNREADABLE
    headings = next(csv.reader(lines), [])
    answers = {"chosen", "answer", "rank", "rating", "code"}.intersection(
        each.casefold() for each in headings if each not in study.columns
    )
    return (
        ""
        if not lines or ({"set", "alternative"} <= set(headings) and not answers)
        else "something other than a design"
    )


def save_without_loss(study: Study, path: Path, known: str | None = None) -> None:
    """Save the study. Raises `WouldLose` if the file holds something more, and `WriteError`."""
    save_study(study, path, lambda each: study_holds(each, study, known))


def free_name(path: Path, holds: Callable[[Path], str]) -> Path:
    """The path, or the first of name-2, name-3 and so on, that holds nothing."""
    names = chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))
    return next(each for each in names if not holds(each))


def write_folder(folder: Path, contents: Mapping[str, bytes], study: Study, study_name: str) -> list[Path]:
    """Write files and a copy of the study, each beside any predecessor that must be kept. Raises `WriteError`."""
    make_folder(folder)
    try:
        written = read_bytes(folder / RECORD).decode(errors="replace").split()
    except InputError:
        written = []
    ours = {*written, *map(digest, contents.values())}

    def holds(path: Path) -> str:
        if path.name == RECORD or not os.path.lexists(path):
            return ""
        if path.suffix == EXTENSION:
            return study_holds(path, study)
        try:
            return "" if digest(read_bytes(path)) in ours else "changes that were not made by MixChoice"
        except InputError:
            return _UNREADABLE

    files = {
        free_name(folder / name, holds): content
        for name, content in {**contents, study_name: serialise_study(study)}.items()
    }
    write_files(files | {folder / RECORD: "\n".join(sorted(ours)).encode()}, holds)
    return list(files)
