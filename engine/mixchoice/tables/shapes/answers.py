"""Reading a filled-in answer sheet."""

import re
from dataclasses import replace
from functools import partial

from mixchoice.errors import InputError
from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.answers import AnswerCounts
from mixchoice.study.schedule import Schedule
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.answer_shapes import ANSWER, ORDER, TASTER, answer_shapes, index_in, is_by_cup
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.text import counted


def answers_table(schedule: Schedule, parser: AnswerParser) -> TableKind[Schedule]:
    """A row for each tray. The value is `schedule` with these answers: a blank leaves a tray's answer as it was."""
    words = parser.words
    columns = [
        replace(column, aliases=(*column.aliases, word))
        for column, word in ((TASTER, words.respondent), (ORDER, words.set), (ANSWER, words.question))
    ]
    return TableKind(
        "answers",
        columns,
        partial(_convert, schedule, parser),
        _summarise,
        lambda layout: replace(layout, places={}) if is_by_cup(layout) else layout,
        answer_shapes(schedule),
        "A row for each set",
    )


def _convert(schedule: Schedule, parser: AnswerParser, table: Table) -> Schedule:
    table.read_places |= {
        place for place in table.layout.unused if re.fullmatch(r"cup \d", table.layout.heading(place))
    }
    trays = [list(respondent.trays) for respondent in schedule.respondents]
    answered: dict[tuple[int, int], int] = {}
    changed = []
    person = None
    for row in table.rows():
        # An empty respondent repeats the one above, as under a merged cell.
        if person is None or table.text(row, TASTER.name):
            person = index_in(table, row, TASTER.name, len(trays), "The sheets are numbered")
        order = index_in(table, row, ORDER.name, len(trays[person]), f"Taster {person + 1} has sets")
        tray = trays[person][order]
        text = table.text(row, ANSWER.name)
        try:
            # A dash means no preference, as it does when it is typed.
            answer = None if table.missing(row, ANSWER.name) and text not in "-–—" else parser.parse(text, tray.codes)
        except InputError as error:
            raise table.error(row, ANSWER.name, f"for taster {person + 1}'s set {order + 1}, {error}") from None
        if answer is None:
            continue
        first = answered.setdefault((person, order), row)
        if answer != tray.answer:
            if first != row:
                raise table.error(
                    row,
                    ANSWER.name,
                    f"taster {person + 1}'s set {order + 1} has another answer in {table.describe([first])}. "
                    "Check both against the tasting sheet.",
                )
            if tray.answer is not None:
                changed.append(row)
            trays[person][order] = tray.replace(answer=answer)
    if not answered:
        table.note("The table holds no answers. Was it saved after they were filled in?")
    if changed:
        table.note(f"These replace a different answer in the study: {table.describe(changed)}.")
    return schedule.replace(
        respondents=[each.replace(trays=own) for each, own in zip(schedule.respondents, trays, strict=True)]
    )


def _summarise(schedule: Schedule) -> str:
    counts = AnswerCounts.of(schedule.respondents)
    tasters = sum(any(tray.answer for tray in each.trays) for each in schedule.respondents)
    ties = f" ({counts.no_preference:,} with no preference)" if counts.no_preference else ""
    return f"{counted(tasters, 'taster')}, {counted(counts.answered, 'answer')}{ties}, {counts.missing:,} missing"
