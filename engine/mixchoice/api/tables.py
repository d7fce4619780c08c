"""The tables that a script can ask for by name."""

from typing import Literal, get_args

from mixchoice.api import jobs
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record
from mixchoice.progress import Progress
from mixchoice.study.study import Study
from mixchoice.tables.export.design_tables import study_tables
from mixchoice.tables.export.long_form import choice_rows
from mixchoice.tables.writing import Cell, OutputTable
from mixchoice.text import listing

TableName = Literal["design", "products", "schedule", "answers", "cups", "choices", "fds"]


def named_table(study: Study, name: TableName, notes: list[str]) -> OutputTable:
    """Raises `InputError`."""
    if name not in get_args(TableName):
        raise InputError(f'There is no table called "{name}". Choose {listing(get_args(TableName), "or")}.')
    if name == "choices":
        return _choices(study)
    if name == "fds":
        return _fds(study, notes)
    tables = study_tables(study if name == "design" else jobs.scheduled(study))
    return next(each for each in tables if each.name.lower() == name)


def _choices(study: Study) -> OutputTable:
    table = choice_rows(Record.of(study))
    if not table.rows:
        raise InputError("The study holds no choices yet. Add some answers first (add_answers).")
    return table


def _fds(study: Study, notes: list[str]) -> OutputTable:
    """Each variance is sorted by itself, so the two in a row belong to different products."""
    _, evaluation, warnings = jobs.score(study, None, None, Progress())
    notes += warnings
    pairs = zip(evaluation.fds.tolist(), evaluation.fds_centred.tolist(), strict=True)
    rows: list[list[Cell]] = [[rank / len(evaluation.fds), *pair] for rank, pair in enumerate(pairs, 1)]
    return OutputTable("FDS", ("fraction", "variance", "variance_centred"), rows)
