"""Reading a filled-in answer sheet."""

import re
from dataclasses import replace
from functools import partial

from mixchoice.errors import InputError
from mixchoice.study.answer_text import AnswerParser
from mixchoice.study.answers import AnswerCounts
from mixchoice.study.questions.question import Reply
from mixchoice.study.questions.table import said_of_cups
from mixchoice.study.schedule import Schedule, Tray
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.labels import as_label
from mixchoice.tables.reading.layout import TableLayout, layout_at
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.answer_shapes import (
    ABOUT,
    ANSWER,
    ORDER,
    answer_shapes,
    cup_columns,
    fact_columns,
    is_by_cup,
    ticked,
)
from mixchoice.tables.shapes.cup_replies import CupColumns
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.scores import LIKING
from mixchoice.tables.shapes.sheet_numbers import SheetNumbers, index_in
from mixchoice.text import counted, listing


def answers_table(schedule: Schedule, parser: AnswerParser) -> TableKind[Schedule]:
    """A row for each tray. The value is `schedule` with these answers: a blank leaves a tray's answer as it was."""
    words, numbers, codes = parser.words, SheetNumbers(schedule), schedule.respondents[0].trays[0].codes
    taster, *day = numbers.columns
    columns = [
        replace(column, aliases=(*column.aliases, word))
        for column, word in ((taster, words.respondent), (ORDER, words.set), (ANSWER, words.question))
    ]
    more, rare = cup_columns(parser.panel), list[Column]()
    for question in more.names:
        by_cup = [
            replace(more.column(question), name=more.of_cup(question, cup), aliases=()) for cup in range(len(codes))
        ]
        if question.form == "numbers":
            columns += by_cup
        else:
            columns.append(more.column(question))
            rare += by_cup
    if any(each.form == "ticks" for each in more.names):
        columns.append(ABOUT)
    return TableKind(
        "answers",
        [*columns, *day, *fact_columns(parser.panel)],
        partial(_convert, schedule, parser, numbers),
        partial(_summarise, schedule),
        partial(_complete, rare),
        answer_shapes(schedule, parser, numbers),
        "A row for each set",
        f"respondent, order, answer\n1, 1, {' > '.join(codes) if parser.panel.task == 'rank' else codes[0]}",
    )


def _complete(rare: list[Column], layout: TableLayout) -> TableLayout:
    """The `rare` columns are read where a table has them, but are not offered for matching by hand."""
    if is_by_cup(layout):
        return replace(layout, places={})
    found = layout_at(layout.sheet, layout.header, rare).places
    spare = {name: place for name, place in found.items() if place in layout.unused}
    return replace(layout, places={**layout.places, **spare})


def _convert(schedule: Schedule, parser: AnswerParser, numbers: SheetNumbers, table: Table) -> Schedule:
    layout = table.layout
    table.read_places |= {place for place in layout.unused if re.fullmatch(r"cup \d", layout.heading(place))}
    sheets, more, tasters = list(schedule.respondents), cup_columns(parser.panel, parser.words), schedule.numbers
    places = {
        row: (person, index_in(table, row, ORDER.name, len(sheets[person].trays), f"Taster {tasters[person]} has sets"))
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
        tray, name = sheets[person].trays[order], f"taster {tasters[person]}'s set {order + 1}"
        try:
            answer = _answer(table, row, parser, tray, boxes_first)
        except InputError as error:
            raise table.error(row, ANSWER.name, f"for {name}, {error}") from None
        if answer is not None and answered.setdefault((person, order), row) != row and answer != tray.answer:
            first = table.describe([answered[person, order]])
            raise table.error(
                row, ANSWER.name, f"{name} has another answer in {first}. Check both against the tasting sheet."
            )
        filled_in = _with_replies(table, row, more, tray.replace(answer=answer) if answer else tray)
        if filled_in != tray:
            if _replaces(tray, filled_in):
                changed.append(row)
            sheets[person] = sheets[person].with_tray(order, **dict(filled_in))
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


def _with_replies(table: Table, row: int, more: CupColumns, tray: Tray) -> Tray:
    """The tray with this row's replies on its cups, whether they have a column for the set or one for each cup."""
    for question, name in more.names.items():
        replies: dict[int, Reply | None] = {}
        if question.form != "numbers" and (reply := more.reply(table, row, question, name)):
            asking = _as_asked(table, row, tray)
            if not (replies := question.from_line(asking, reply)):
                raise table.error(
                    row, name, f'this set\'s sheet asks about no cup. Give its code in a column headed "{ABOUT.name}".'
                )
            if reply == question.on_line(asking):
                replies = {}
        for cup in range(len(tray.codes)):
            if reply := more.reply(table, row, question, more.of_cup(question, cup)):
                replies[cup] = reply
        if replies:
            tray = question.written(tray, replies)
    return tray


def _as_asked(table: Table, row: int, tray: Tray) -> Tray:
    """The tray as asking about the cup that the row names, if it names one."""
    if not (code := table.label(row, ABOUT.name)):
        return tray
    codes = list(map(as_label, tray.codes))
    if code not in codes:
        raise table.error(row, ABOUT.name, f"{quoted(code)} is not in this set. Give {listing(tray.codes, 'or')}.")
    return tray.model_copy(update={"asked": codes.index(code)})


def _replaces(old: Tray, new: Tray) -> bool:
    cups = zip(said_of_cups(old), said_of_cups(new), strict=True)
    return old.answer not in (None, new.answer) or any(not was.items() <= now.items() for was, now in cups)


def _summarise(before: Schedule, schedule: Schedule) -> str:
    counts = AnswerCounts.of(schedule.respondents)
    tasters = sum(any(tray.answer for tray in each.trays) for each in schedule.respondents)
    ties = f" ({counts.no_preference:,} with no preference)" if counts.no_preference else ""
    total = f"{counted(tasters, 'taster')}, {counted(counts.answered, 'answer')}{ties}, {counts.missing:,} missing"
    if not (earlier := AnswerCounts.of(before.respondents).answered):
        return total
    return f"{counted(counts.answered - earlier, 'new answer')}, which makes {total}"
