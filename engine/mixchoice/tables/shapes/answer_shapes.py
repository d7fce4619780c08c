"""Answers to the study's own sheets, as online forms and sensory software lay them out."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from mixchoice.errors import InputError
from mixchoice.study.answer_text import AnswerParser, answer_of_places
from mixchoice.study.kit import Words
from mixchoice.study.panel import Panel
from mixchoice.study.questions.table import cup_questions
from mixchoice.study.schedule import Schedule
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.labels import as_label
from mixchoice.tables.reading.layout import TableLayout, layout_at
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import PLACE, SET, WORST_FIRST, mark, optional
from mixchoice.tables.shapes.cup_replies import CupColumns
from mixchoice.tables.shapes.kind import LongRow, Shape
from mixchoice.tables.shapes.sheet_numbers import TASTER, SheetNumbers

ORDER = Column("order", aliases=("serving order", "tray", "line", SET.name, *SET.aliases))
ANSWER = Column(
    "answer",
    aliases=("code picked", "picked", "choice", "chosen", "preferred", "preference", "ranking", "response"),
    backwards=WORST_FIRST,
    measures="answer",
)
ABOUT = Column("asked about", False)
"""The code of the cup that a row's attributes are about."""
_FEWEST_TO_SHOW_A_PATTERN = 20
_CODE = Column("code", aliases=("blinding code", "sample code", "cup", "cup code", "sample", "blind code"))
_MARK = Column(
    "mark",
    aliases=(ANSWER.name, *ANSWER.aliases, PLACE.name, *PLACE.aliases, "selected"),
    backwards=WORST_FIRST,
    measures="answer",
)


def fact_columns(panel: Panel) -> list[Column]:
    return [Column(each.name, required=False) for each in panel.facts]


def cup_columns(panel: Panel, words: Words | None = None) -> CupColumns:
    return CupColumns(cup_questions(panel), [each.name for each in panel.facts], words)


def answer_shapes(schedule: Schedule, parser: AnswerParser, numbers: SheetNumbers) -> list[Shape]:
    panel, first = parser.panel, schedule.respondents[0].trays
    code = replace(_CODE, holds=lambda text, _: as_label(text) in numbers.codes)
    more = cup_columns(panel)
    scales = [name for question, name in more.names.items() if question.form != "text"]
    return [
        Shape(
            "A row for each cup",
            [
                *numbers.columns,
                optional(ORDER),
                code,
                replace(_MARK, required=not scales),
                *more.columns,
                *fact_columns(panel),
            ],
            partial(_from_cups, schedule, parser, numbers),
            f"respondent, code, {'rank' if panel.task == 'rank' else 'chosen'}\n1, {first[0].codes[0]}, 1",
            lambda layout: not scales or any(name in layout.places for name in (_MARK.name, *scales)),
        ),
        Shape(
            "A row for each taster",
            [*numbers.columns, *fact_columns(panel)],
            partial(_from_tasters, schedule, numbers.codes),
            f"respondent, set 1, set 2\n1, {first[0].codes[0]}, {first[-1].codes[-1]}",
            lambda layout: bool(_answer_places(layout, numbers.codes)),
        ),
    ]


def ticked(table: Table, row: int, panel: Panel, before: Mapping[str, str]) -> dict[str, str]:
    """A taster's facts: those that the table gave `before`, and those on this row. Raises `InputError`."""
    facts = dict(before)
    for fact in panel.facts:
        text = table.text(row, fact.name)
        if table.missing(row, fact.name) and text not in fact.options:
            continue
        try:
            option = fact.option(text)
        except InputError as error:
            raise table.error(row, fact.name, str(error)) from None
        if facts.setdefault(fact.name, option) != option:
            raise table.error(row, fact.name, f"this taster has {quoted(facts[fact.name])} above. Correct one of them.")
    return facts


def is_by_cup(layout: TableLayout) -> bool:
    """Whether a table that has the long form's headings also lists each cup's code."""
    return _CODE.name in layout_at(layout.sheet, layout.header, [_CODE, TASTER, ORDER, ANSWER]).places


def _answer_places(layout: TableLayout, codes: set[str]) -> list[int]:
    """The columns in which most cells hold a code of the schedule, or a word for no preference."""
    places = []
    for place in layout.unused:
        cells = [cell for cell in layout.sample(place) if cell and not re.search("[?{]", cell)]
        count = sum(len(cell) < 60 and not codes.isdisjoint(re.findall(r"\d+", cell)) for cell in cells)
        wordless = sum(not re.search("[1-9]", cell) for cell in cells)
        if (
            count
            and 2 * count > len(cells) - wordless
            and not re.search(r"(?i)comment|duration|time|cup \d|asked about", layout.heading(place))
        ):
            places.append(place)
    return places


def _from_tasters(schedule: Schedule, codes: set[str], table: Table) -> Iterator[LongRow]:
    layout, sets_each = table.layout, len(schedule.respondents[0].trays)
    if not (places := _answer_places(layout, codes)):
        raise InputError("No column holds the codes of this study's sheets. Check that the table belongs to them.")
    numbers = [int(found[0]) if (found := re.search(r"\d{1,3}", layout.heading(place))) else 0 for place in places]
    if not all(1 <= each <= sets_each for each in numbers) or (
        len(set(numbers)) < sets_each and len(places) % sets_each == 0
    ):
        # The questions' numbers are not the sets', so the columns are taken in their order.
        numbers = [1 + index * sets_each // len(places) for index in range(len(places))]
    table.read_places |= set(places)
    for row in table.rows():
        for order in dict.fromkeys(numbers):
            own = [place for place, each in zip(places, numbers, strict=True) if each == order]
            answer = " > ".join(filter(None, (layout.sheet.cell(row, place) for place in own)))
            yield LongRow(table.cells(row) | {ORDER.name: str(order), ANSWER.name: answer}, row, own[0])


def _from_cups(schedule: Schedule, parser: AnswerParser, numbers: SheetNumbers, table: Table) -> Iterator[LongRow]:
    trays: dict[tuple[int, int], dict[str, int]] = {}
    facts: dict[int, dict[str, str]] = {}
    for row, person in numbers.of_rows(table).items():
        facts[person] = ticked(table, row, parser.panel, facts.get(person, {}))
        code, own = table.label(row, _CODE.name), schedule.respondents[person].trays
        orders = [order for order, tray in enumerate(own) if code in tray.codes]
        if len(orders) > 1 and ORDER.name in table:
            orders = [order for order in orders if order + 1 == table.whole(row, ORDER.name)]
        if len(orders) != 1:
            cause = (
                "is in several sets. Add a column for the set"
                if orders
                else "is not a code of that set on this taster's sheet. Correct it"
            )
            raise table.error(row, _CODE.name, f"{quoted(code)} {cause}.")
        if (first := trays.setdefault((person, orders[0]), {}).setdefault(code, row)) != row:
            raise table.error(
                row, _CODE.name, f"this cup is also in {table.describe([first])}. Correct the taster or the code."
            )
    marks = {
        (person, order): [
            mark(table, rows[code], _MARK.name) if code in rows else 0.0 for code in _codes(schedule, person, order)
        ]
        for (person, order), rows in trays.items()
    }
    if len(marks) >= _FEWEST_TO_SHOW_A_PATTERN and all(own == list(range(1, len(own) + 1)) for own in marks.values()):
        table.note(
            f"{quoted(table.layout.heading(table.layout.places[_MARK.name]))} is the serving order in every set, so "
            "it is not read as an answer."
        )
        marks = {tray: [0.0] * len(own) for tray, own in marks.items()}
    more = cup_columns(parser.panel, parser.words)
    for (person, order), rows in trays.items():
        codes, first = _codes(schedule, person, order), min(rows.values())
        cells = {**numbers.cells(person), ORDER.name: str(order + 1), **facts[person]}
        cells[ANSWER.name] = _answer(table, first, marks[person, order], codes)
        for code, row in rows.items():
            for question, reply in more.said(table, row).items():
                cells[more.of_cup(question, codes.index(code))] = str(reply)
        yield LongRow(cells, first)


def _codes(schedule: Schedule, person: int, order: int) -> tuple[str, ...]:
    return schedule.respondents[person].trays[order].codes


def _answer(table: Table, row: int, marks: list[float], codes: tuple[str, ...]) -> str:
    try:
        if set(marks) == {0, 1} and sum(marks) > 1:
            raise InputError("several cups of this set are marked. Mark one, or all of them for no preference.")
        return (answer_of_places(marks, codes) or "").replace(" ", " > ")
    except InputError as error:
        raise table.error(row, _MARK.name, str(error)) from None
