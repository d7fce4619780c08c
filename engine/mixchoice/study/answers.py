"""Recording answers in a study, and counting them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeVar

import numpy as np

from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.design import AsMade, Design
from mixchoice.study.marks import Label, marks_of
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import NO_PREFERENCE, Respondent, Schedule
from mixchoice.study.study import Study

_Item = TypeVar("_Item")


class PrintRun(NamedTuple):
    """One print run of tasting sheets: a design of the study, and one of that design's schedules, by index."""

    design: int
    schedule: int

    def of(self, study: Study) -> Schedule:
        return study.designs[self.design].schedules[self.schedule]

    def parser(self, study: Study) -> AnswerParser:
        return AnswerParser(asked_panel(study, study.designs[self.design]), study.kit.words)

    def name(self, study: Study) -> str:
        design = study.designs[self.design]
        replaced = self.schedule < len(design.schedules) - 1
        return f"{design.name}, earlier sheets {self.schedule + 1}" if replaced else design.name


@dataclass(frozen=True)
class AnswerCounts:
    """How many trays have a code picked, "no preference", or no answer yet."""

    picked: int = 0
    no_preference: int = 0
    missing: int = 0

    @classmethod
    def of(cls, respondents: Iterable[Respondent]) -> Self:
        answers = [tray.answer for each in respondents for tray in each.trays if tray.answer or expected(each)]
        missing, no_preference = answers.count(None), answers.count(NO_PREFERENCE)
        return cls(len(answers) - missing - no_preference, no_preference, missing)

    @property
    def answered(self) -> int:
        return self.picked + self.no_preference

    @property
    def total(self) -> int:
        return self.answered + self.missing


def asked_panel(study: Study, design: Design) -> Panel:
    """The panel that the design was made for, with the questions that the study asks today."""
    asked = {key: getattr(study.panel, key) for key in marks_of(Panel, Label)}
    return design.spec.panel.model_copy(update=asked)


def expected(respondent: Respondent) -> bool:
    """Whether a blank of theirs is a missing answer. One who is absent, or an unused spare sheet, has none."""
    return not respondent.absent and (not respondent.spare or any(tray.answer is not None for tray in respondent.trays))


def open_days(schedule: Schedule) -> list[int]:
    """The days, counted from 0, that still lack answers."""
    waiting = (each for each in schedule.respondents if expected(each))
    return sorted({each.day for each in waiting if any(tray.answer is None for tray in each.trays)})


def all_sheets(study: Study) -> list[PrintRun]:
    """Every schedule in the study, oldest first."""
    return [
        PrintRun(index, each) for index, design in enumerate(study.designs) for each in range(len(design.schedules))
    ]


def current_sheets(study: Study) -> PrintRun | None:
    """The current design's schedule in use."""
    design = study.design
    if design is None or not design.schedules:
        return None
    return PrintRun(study.current_index, len(design.schedules) - 1)


def with_sheet(study: Study, sheets: PrintRun, respondent: int, **marks: bool) -> Study:
    """A copy in which one sheet, counted from 0, is or is not `absent` or `left_out`. It keeps its answers."""
    return with_respondent(study, sheets, respondent, sheets.of(study).respondents[respondent].replace(**marks))


def with_respondent(study: Study, sheets: PrintRun, index: int, filled_in: Respondent) -> Study:
    """A copy in which the sheet at this index is filled in otherwise."""
    schedule = sheets.of(study)
    respondents = _put(schedule.respondents, index, filled_in)
    return with_answers(study, sheets, schedule.model_copy(update={"respondents": respondents}))


def batch_rows(design: Design) -> dict[tuple[int, int | None], str]:
    """The title of each batch, by sample and cooking. A sample that is cooked only once needs no cooking."""
    batches = design.batches()
    repeated = {each.sample for each in batches if each.number > 1}
    several_days = max(design.cooking_days) > 0
    rows: dict[tuple[int, int | None], str] = {}
    for sample, cooking, day, number in sorted(batches, key=lambda each: each.cooking):
        words = [design.titles[sample], *([f"day {day + 1}"] if several_days else [])]
        if sample in repeated and len(set(design.cooking_days)) < len(design.cooking_days):
            words.append(f"batch {number}")
        rows[sample, cooking if sample in repeated else None] = ", ".join(words)
    return rows


def record_of(design: Design, sample: int, cooking: int | None = None) -> AsMade:
    """What is on record for a sample, or for its batch from one `cooking`. A further record starts from this."""
    records = {each.cooking: each for each in design.as_made if each.product == sample}
    record = records.get(cooking) or records.get(None) or AsMade(product=sample)
    return record.replace(cooking=cooking)


def with_rest_absent(study: Study, sheets: PrintRun, day: int) -> Study:
    """A copy in which all of that day's tasters who have no answers stayed away. Other days are left alone."""
    schedule = sheets.of(study)
    respondents = tuple(
        each.replace(absent=True)
        if each.day == day and not each.spare and not any(tray.answer for tray in each.trays)
        else each
        for each in schedule.respondents
    )
    return with_answers(study, sheets, schedule.model_copy(update={"respondents": respondents}))


def with_as_made(study: Study, index: int, made: Iterable[AsMade]) -> Study:
    """A copy in which these products of the design at `index` came out so. A record that says nothing is dropped."""
    design = study.designs[index]
    records = {(each.product, each.cooking): _without_plan(design, each) for each in (*design.as_made, *made)}
    kept = []
    for (product, cooking), record in records.items():
        otherwise = AsMade(product=product)
        if cooking is not None:
            otherwise = records.get((product, None), otherwise)
        if record != otherwise.replace(cooking=cooking):
            kept.append(record)
    kept.sort(key=lambda each: (each.product, -1 if each.cooking is None else each.cooking))
    return study.replace(designs=_put(study.designs, index, design.replace(as_made=kept)))


def _without_plan(design: Design, record: AsMade) -> AsMade:
    """The record, without a recipe that is just the planned one."""
    if record.recipe and np.allclose(record.recipe, design.products[record.product], rtol=0, atol=1e-9):
        return record.replace(recipe=None)
    return record


def with_answer(study: Study, sheets: PrintRun, respondent: int, line: int, answer: str | None) -> Study:
    """A copy with one tray's answer set, or cleared by None. `respondent` and `line` count from 0."""
    changed = sheets.of(study).respondents[respondent].with_tray(line, answer=answer)
    return with_respondent(study, sheets, respondent, changed)


def with_answers(study: Study, sheets: PrintRun, answered: Schedule) -> Study:
    """A copy in which `answered`, the same schedule with other answers, stands in its place."""
    # Answers cannot make a design invalid, and checking all its trays again would slow every keystroke.
    design = study.designs[sheets.design]
    design = design.model_copy(update={"schedules": _put(design.schedules, sheets.schedule, answered)})
    return study.model_copy(update={"designs": _put(study.designs, sheets.design, design)})


def without_answers(schedule: Schedule) -> Schedule:
    """The schedule as it was before anybody answered."""
    return schedule.replace(
        respondents=[
            each.replace(trays=[tray.replace(answer=None, **tray.of_cups(())) for tray in each.trays], facts=None)
            for each in schedule.respondents
        ]
    )


def next_missing(schedule: Schedule, respondent: int, line: int) -> tuple[int, int] | None:
    """The first unanswered tray after this one, as (respondent, line), going round to the start."""
    count = len(schedule.respondents)
    for turn in range(count + 1):
        index = (respondent + turn) % count
        for place, tray in enumerate(schedule.respondents[index].trays):
            if tray.answer is None and (turn or place > line) and expected(schedule.respondents[index]):
                return index, place
    return None


def sole_change(before: Schedule, after: Schedule) -> tuple[int, int] | None:
    """The (respondent, line) of the only tray that differs, if exactly one does."""
    changes = (
        (index, line)
        for index, (old, new) in enumerate(zip(before.respondents, after.respondents, strict=False))
        if old is not new
        for line, (was, now) in enumerate(zip(old.trays, new.trays, strict=False))
        if was is not now and was != now
    )
    first = next(changes, None)
    return None if next(changes, None) else first


def _put(items: tuple[_Item, ...], index: int, item: _Item) -> tuple[_Item, ...]:
    return (*items[:index], item, *items[index + 1 :])
