"""Reading a filled-in answer sheet."""

import re
from dataclasses import replace
from functools import partial

from mixchoice.errors import InputError
from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.answers import AnswerCounts
from mixchoice.study.schedule import Schedule, Tray
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.layout import layout_at
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.answer_shapes import (
    ANSWER,
    ORDER,
    answer_shapes,
    fact_columns,
    is_by_cup,
    liking_of_cup,
    ticked,
)
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.scores import LIKING, nine_point
from mixchoice.tables.shapes.sheet_numbers import SheetNumbers, index_in
from mixchoice.text import counted


def answers_table(schedule: Schedule, parser: AnswerParser) -> TableKind[Schedule]:
    """A row for each tray. The value is `schedule` with these answers: a blank leaves a tray's answer as it was."""
    words, numbers, codes = parser.words, SheetNumbers(schedule), schedule.respondents[0].trays[0].codes
    columns = [
        replace(column, aliases=(*column.aliases, word))
        for column, word in ((numbers.column, words.respondent), (ORDER, words.set), (ANSWER, words.question))
    ]
    if parser.panel.liking:
        columns += [Column(liking_of_cup(position), False) for position in range(1, len(codes) + 1)]
    return TableKind(
        "answers",
        [*columns, *fact_columns(parser.panel)],
        partial(_convert, schedule, parser, numbers),
        _summarise,
        lambda layout: replace(layout, places={}) if is_by_cup(layout) else layout,
        answer_shapes(schedule, parser, numbers),
        "A row for each set",
        f"respondent, order, answer\n1, 1, {' > '.join(codes) if parser.panel.task == 'rank' else codes[0]}",
    )


def _convert(schedule: Schedule, parser: AnswerParser, numbers: SheetNumbers, table: Table) -> Schedule:
    layout = table.layout
    table.read_places |= {place for place in layout.unused if re.fullmatch(r"cup \d", layout.heading(place))}
    sheets = list(schedule.respondents)
    places = {
        row: (person, index_in(table, row, ORDER.name, len(sheets[person].trays), f"Taster {person + 1} has sets"))
        for row, person in numbers.of_rows(table).items()
    }
    boxes_first = any(
        parser.is_boxes(table.text(row, ANSWER.name), sheets[person].trays[order].codes)
        for row, (person, order) in places.items()
    )
    answered: dict[tuple[int, int], int] = {}
    facts: dict[int, dict[str, str]] = {}
    changed = []
    for row, (person, order) in places.items():
        facts[person] = ticked(table, row, parser.panel, facts.get(person, {}))
        tray, name = sheets[person].trays[order], f"taster {person + 1}'s set {order + 1}"
        try:
            answer = _answer(table, row, parser, tray, boxes_first)
        except InputError as error:
            raise table.error(row, ANSWER.name, f"for {name}, {error}") from None
        likings = _likings(table, row, tray)
        if answer is not None and answered.setdefault((person, order), row) != row and answer != tray.answer:
            first = table.describe([answered[person, order]])
            raise table.error(
                row, ANSWER.name, f"{name} has another answer in {first}. Check both against the tasting sheet."
            )
        before, after = [tray.answer, *(tray.likings or ())], [answer or tray.answer, *(likings or ())]
        if any(old and old != new for old, new in zip(before, after, strict=False)):
            changed.append(row)
        if before != after:
            sheets[person] = sheets[person].with_tray(order, answer=answer or tray.answer, likings=likings)
    for person, own in facts.items():
        if own:
            sheets[person] = sheets[person].replace(facts={**(sheets[person].facts or {}), **own})
    if not answered:
        table.note("The table holds no answers. Was it saved after they were filled in?")
    if changed:
        table.note(f"These replace a different answer in the study: {table.describe(changed)}.")
    if not parser.panel.liking and layout_at(layout.sheet, layout.header, [LIKING]).places:
        table.note('To read the scores of liking too, edit the study, tick "A 9-point liking", and import again.')
    return schedule.replace(respondents=sheets)


def _answer(table: Table, row: int, parser: AnswerParser, tray: Tray, boxes_first: bool) -> str | None:
    text = table.text(row, ANSWER.name)
    # A dash means no preference, as it does when it is typed.
    if table.missing(row, ANSWER.name) and text not in "-–—":
        return None
    return parser.parse(text, tray.codes, boxes_first)


def _likings(table: Table, row: int, tray: Tray) -> list[int] | None:
    """The tray's scores, with those on this row in their places."""
    likings = [
        nine_point(table, row, liking_of_cup(position)) or old
        for position, old in enumerate(tray.likings or [0] * len(tray.codes), 1)
    ]
    return likings if any(likings) else None


def _summarise(schedule: Schedule) -> str:
    counts = AnswerCounts.of(schedule.respondents)
    tasters = sum(any(tray.answer for tray in each.trays) for each in schedule.respondents)
    ties = f" ({counts.no_preference:,} with no preference)" if counts.no_preference else ""
    return f"{counted(tasters, 'taster')}, {counted(counts.answered, 'answer')}{ties}, {counts.missing:,} missing"
