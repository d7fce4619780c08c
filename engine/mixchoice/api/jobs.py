"""What the commands and the public functions both do with a study and some tables."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias, TypeVar, cast, get_args

from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import score_design
from mixchoice.editing.merging.merge import merge
from mixchoice.errors import InputError
from mixchoice.inference.posterior.populations import TastesName
from mixchoice.inference.record.record import Record, reading_spec
from mixchoice.limits import MAX_GROUPS
from mixchoice.progress import Progress
from mixchoice.recipe.findings import Findings
from mixchoice.study.answers import current_sheets, with_answers, with_as_made, without_answers
from mixchoice.study.design import Design
from mixchoice.study.observations import Imported
from mixchoice.study.study import Study
from mixchoice.tables.reading.asking import Interview, Replies, Unanswered
from mixchoice.tables.shapes.answers import answers_table
from mixchoice.tables.shapes.as_made import as_made_table
from mixchoice.tables.shapes.catalogue import known_products
from mixchoice.tables.shapes.choices import choices_table
from mixchoice.tables.shapes.coefficients import draws_table
from mixchoice.tables.shapes.design import design_table
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.ratings import ratings_table
from mixchoice.tasting.schedule import with_schedule
from mixchoice.text import listing
from mixchoice.wording import verdict

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | DataFrame"
"""A table: the path of its file, or a data frame with the same columns."""

_T = TypeVar("_T")


def score(
    study: Study, table: "Source | None", draws: "Source | None", progress: Progress, replies: Replies | None = None
) -> tuple[Design, Evaluation, list[str]]:
    """The design in `table`, or else the current one, with its figures and any warnings. Raises `InputError`."""
    notes: list[str] = []
    reader = _Reader(notes, replies)
    design = study.need_design() if table is None else reader.read(design_table(study.spec), table)
    spec = study.spec_for(design)
    if changes := study.changes_since(design):
        basis = "as it is now" if spec == study.spec else "as it was then"
        notes.append(f"The design was made before an edit of {listing(changes)}. It is scored for the study {basis}.")
    start = 0 if draws is None else 0.5
    rows = None if draws is None else reader.read(draws_table(spec), draws, progress.part(0, start))
    reader.note_unasked()
    evaluation = score_design(spec, design, rows, progress.part(start, 1))
    if design.spec.search.average == "mean" and evaluation.heavy_tailed(criterion := design.spec.search.criterion):
        notes.append(
            f"A few draws dominate the mean: the worst 1 % make up {100 * evaluation.tail_shares[criterion]:.0f} % of "
            f"{criterion}. The geometric mean is the steadier guide, and a search can use it (--average geometric)."
        )
    return design, evaluation, notes


def analyse(
    study: Study,
    answers: "Source | None",
    choices: "Source | None",
    ratings: "Source | None",
    replies: Replies | None = None,
) -> tuple[Findings, list[str]]:
    """What one table says, or else the study's own answers, and any warnings. Raises `InputError`."""
    if sum(each is not None for each in (answers, choices, ratings)) > 1:
        raise InputError("Answers, choices and ratings cannot be fitted together. Give one table.")
    notes: list[str] = []
    if choices is not None:
        spec = reading_spec(study)
        chosen = _read(choices_table(spec, known_products(study)), choices, notes, replies)
        record = Record.of_table(spec, Imported(name="the table", choices=chosen))
    elif ratings is not None:
        spec = reading_spec(study)
        rated = _read(ratings_table(spec, known_products(study)), ratings, notes, replies)
        record = Record.of_table(spec, Imported(name="the table", ratings=rated))
    else:
        record = Record.of(study if answers is None else answered(study, answers, notes, replies, afresh=True))
    findings = Findings.of(record)
    if unestimated := findings.fit.unestimated:
        # A script would take a zero with no error for an estimate.
        raise InputError(
            f"The rated products do not vary enough to estimate {listing(unestimated)}. "
            'List those terms under "drop" in the study\'s "model", or add ratings of other products.',
            ("model", "drop"),
        )
    return findings, [*notes, *filter(None, [findings.fit.notice]), *verdict.warnings(findings)]


def tastes_model(tastes: str | None, groups: int | None) -> TastesName:
    """The model that the options of `fit` name. Raises `InputError`."""
    tastes = tastes or ("alike" if groups is None else "groups")
    if tastes not in get_args(TastesName):
        raise InputError(f'Tastes cannot be "{tastes}". Choose {listing(get_args(TastesName), "or")}.')
    if groups is not None and (tastes != "groups" or groups not in range(1, MAX_GROUPS + 1)):
        raise InputError(
            f'A number of groups goes with the tastes "groups", and is from 1 to {MAX_GROUPS}. Correct it.'
        )
    return cast(TastesName, tastes)


def as_made(study: Study, table: Source, notes: list[str], replies: Replies | None = None) -> Study:
    """The study with the current design's products as the table says that they were made. Raises `InputError`."""
    made = _read(as_made_table(study.need_design(), study.spec), table, notes, replies)
    return with_as_made(study, study.current_index, made)


def scheduled(study: Study) -> Study:
    """The study with the schedule that `mixchoice sheets` prints: its own, or else a new one."""
    return study if study.need_design().schedule else with_schedule(study)


def answered(
    study: Study, answers: Source, notes: list[str], replies: Replies | None = None, afresh: bool = False
) -> Study:
    """The study with the table's answers on its current sheets. If `afresh`, those that it had are cleared."""
    study = scheduled(study)
    sheets = current_sheets(study)
    assert sheets is not None
    before = without_answers(sheets.of(study)) if afresh else sheets.of(study)
    schedule = _read(answers_table(before, sheets.parser(study)), answers, notes, replies)
    if not schedule.has_answers:
        raise InputError('The answer sheet holds no answers. Fill in its "answer" column, and save it.')
    return with_answers(study, sheets, schedule)


def merged(study: Study, other: Study, notes: list[str]) -> Study:
    """The study with the answers of another copy. Where they disagree, its own stay. Raises `InputError`."""
    found = merge(study, other)
    if found.disagreements:
        notes.append(f"The copies disagree, and this one's entries stay. {'; '.join(found.disagreement_lines())}.")
    notes += found.left
    return found.study


def _read(kind: TableKind[_T], source: Source, notes: list[str], replies: Replies | None) -> _T:
    reader = _Reader(notes, replies)
    value = reader.read(kind, source)
    reader.note_unasked()
    return value


class _Reader:
    """Reads tables with a script's replies to their questions, and says how to reply to one that is left open."""

    def __init__(self, notes: list[str], replies: Replies | None) -> None:
        if not isinstance(replies, Mapping | None) or not all(isinstance(label, str) for label in replies or ()):
            raise InputError('Give the replies as a dict, such as {"A blank amount": "Blanks are zero"}.')
        self._notes = notes
        self._asked: set[str] = set()
        self._interview = Interview(replies or {}, lambda question, _: self._asked.add(question.label))

    def read(self, kind: TableKind[_T], source: Source, progress: Progress | None = None) -> _T:
        try:
            if isinstance(source, str | PathLike):
                return kind.read(source, self._notes.append, progress, self._interview)
            return kind.parse(_frame_text(source, kind.noun), self._notes.append, progress, self._interview)
        except Unanswered as error:
            raise InputError(f"{error} {error.question.how_to_reply}", error.field) from None

    def note_unasked(self) -> None:
        for label in self._interview.unasked(self._asked):
            self._notes.append(f'The table raised no question called "{label}", so that reply was not used.')


def _frame_text(frame: "DataFrame", noun: str) -> str:
    if not hasattr(frame, "columns") or not hasattr(frame, "to_csv"):
        given = type(frame).__name__
        raise InputError(f"The {noun} cannot be read from a value of type {given}. Give a path or a DataFrame.")
    frame = frame.reset_index([name for name in frame.index.names if name and name not in frame.columns])
    return frame.to_csv(sep="\t", index=False)
