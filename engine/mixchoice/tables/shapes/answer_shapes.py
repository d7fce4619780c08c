"""Answers to the study's own sheets, as online forms and sensory software lay them out."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from mixchoice.errors import InputError
from mixchoice.study.answer_text import answer_of_places
from mixchoice.study.schedule import Schedule
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.layout import TableLayout, layout_at
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import PLACE, RESPONDENT, SET, WORST_FIRST, mark, optional
from mixchoice.tables.shapes.kind import LongRow, Shape

TASTER = replace(RESPONDENT, required=True, aliases=(*RESPONDENT.aliases, "id", "your number", "name"))
ORDER = Column("order", aliases=("serving order", "tray", "line", SET.name, *SET.aliases))
ANSWER = Column(
    "answer",
    aliases=("code picked", "picked", "choice", "chosen", "preferred", "preference", "ranking", "response"),
    backwards=WORST_FIRST,
)
_CODE = Column("code", aliases=("blinding code", "sample code", "cup", "cup code", "sample", "blind code"))
_MARK = Column(
    "mark", aliases=(ANSWER.name, *ANSWER.aliases, PLACE.name, *PLACE.aliases, "selected"), backwards=WORST_FIRST
)


def answer_shapes(schedule: Schedule) -> list[Shape]:
    codes = {code for each in schedule.respondents for tray in each.trays for code in tray.codes}
    return [
        Shape("A row for each cup", [TASTER, optional(ORDER), _CODE, _MARK], partial(_from_cups, schedule)),
        Shape(
            "A row for each taster",
            [TASTER],
            partial(_from_tasters, schedule, codes),
            lambda layout: bool(_answer_places(layout, codes)),
        ),
    ]


def is_by_cup(layout: TableLayout) -> bool:
    """Whether a table that has the long form's headings also lists each cup's code."""
    return _CODE.name in layout_at(layout.sheet, layout.header, [_CODE, TASTER, ORDER, ANSWER]).places


def index_in(table: Table, row: int, name: str, count: int, words: str) -> int:
    """The cell's number, counted from 0. `words` say what there are `count` of. Raises `InputError`."""
    if not 1 <= (value := table.whole(row, name)) <= count:
        noun = "taster" if name == TASTER.name else "set"
        raise table.error(
            row, name, f"there is no {noun} {value}. {words} 1 to {count}. Correct it from the tasting sheet."
        )
    return value - 1


def _answer_places(layout: TableLayout, codes: set[str]) -> list[int]:
    """The columns in which most cells hold a code of the schedule, or a word for no preference."""
    sheet, places = layout.sheet, []
    rows = range(layout.header + 1, min(len(sheet.rows), layout.header + 200))
    for place in layout.unused:
        cells = [cell for row in rows if (cell := sheet.cell(row, place)) and not re.search("[?{]", cell)]
        count = sum(len(cell) < 60 and not codes.isdisjoint(re.findall(r"\d+", cell)) for cell in cells)
        wordless = sum(not re.search("[1-9]", cell) for cell in cells)
        if (
            count
            and 2 * count > len(cells) - wordless
            and not re.search(r"(?i)comment|duration|time|cup \d", layout.heading(place))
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


def _from_cups(schedule: Schedule, table: Table) -> Iterator[LongRow]:
    trays: dict[tuple[int, int], dict[str, int]] = {}
    person = None
    for row in table.rows():
        if person is None or table.text(row, TASTER.name):
            person = index_in(table, row, TASTER.name, len(schedule.respondents), "The sheets are numbered")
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
    for (person, order), rows in trays.items():
        codes, first = schedule.respondents[person].trays[order].codes, min(rows.values())
        marks = [mark(table, rows[code], _MARK.name) if code in rows else 0.0 for code in codes]
        try:
            if set(marks) == {0, 1} and sum(marks) > 1:
                raise InputError("several cups of this set are marked. Mark one, or all of them for no preference.")
            answer = answer_of_places(marks, codes) or ""
        except InputError as error:
            raise table.error(first, _MARK.name, str(error)) from None
        yield LongRow(
            {TASTER.name: str(person + 1), ORDER.name: str(order + 1), ANSWER.name: answer.replace(" ", " > ")}, first
        )
