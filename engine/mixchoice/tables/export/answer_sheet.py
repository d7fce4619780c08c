"""The answer sheet: a table to fill in, with a row for each tray, that reads back as the study's answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mixchoice.study.kit import Kit
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.panel import Panel
from mixchoice.study.questions.question import CupQuestion, ScaleQuestion
from mixchoice.study.questions.table import cup_questions, printed_questions
from mixchoice.study.schedule import NO_PREFERENCE, Schedule, Tray
from mixchoice.tables.reading.sheet import column_letter
from mixchoice.tables.shapes.answer_shapes import ABOUT, cup_columns
from mixchoice.tables.writing import Cell, EntryColumn, OutputTable
from mixchoice.text import listing

_COMMENT_WIDTH = 50


@dataclass(frozen=True)
class _SheetColumn:
    """A column with a cell for each tray. With `advice` people fill it in, and with `most`, as a number up to that."""

    heading: str
    cells: Sequence[Cell]
    advice: str = ""
    most: int | None = None
    width: int | None = None

    def entry(self, place: int) -> EntryColumn:
        if self.most is None:
            return EntryColumn(
                place, "", self.advice, is_text=True, width=self.width, align="left" if self.width else "right"
            )
        cell = f"{column_letter(place)}2"
        return EntryColumn(place, f"AND({cell}>=1,{cell}<={self.most},{cell}=INT({cell}))", self.advice)


def answer_rows(schedule: Schedule, panel: Panel, kit: Kit | None = None) -> OutputTable:
    """Each tray's answer if there is one yet, and beside it the codes that could be picked.

    The questions on its cups follow the codes. Any facts come last, on each taster's first row.
    """
    header, who = taster_cells(schedule)
    trays = [tray for each in schedule.respondents for tray in each.trays]
    cups = len(trays[0].codes)
    rows: list[list[Cell]] = [
        [*own, order, tray.answer and code_cell(tray.answer), *map(code_cell, tray.codes)]
        for own, each in zip(who, schedule.respondents, strict=True)
        for order, tray in enumerate(each.trays, 1)
    ]
    entries = [_answer_entry(panel, len(header) + 1, cups)]
    header += ["order", "answer", *(f"cup {position}" for position in range(1, cups + 1))]
    for column in (*_question_columns(trays, panel, kit or Kit()), *_fact_columns(schedule, panel)):
        if column.advice:
            entries.append(column.entry(len(header)))
        header.append(column.heading)
        for row, cell in zip(rows, column.cells, strict=True):
            row.append(cell or None)
    return OutputTable("Answers", header, rows, entries)


def taster_cells(schedule: Schedule) -> tuple[list[str], list[list[Cell]]]:
    """The headings that tell the sheets apart, and each one's cells: its number, and its day if numbers recur."""
    if not schedule.returning:
        return ["respondent"], [[number] for number in schedule.numbers]
    numbered = zip(schedule.numbers, schedule.respondents, strict=True)
    return ["respondent", "day"], [[number, each.day + 1] for number, each in numbered]


def code_cell(code: str) -> Cell:
    """A code as a number, which is what Excel makes of it when it is typed."""
    return int(code) if code.isascii() and code.isdigit() and code[0] != "0" else code


def _question_columns(trays: Sequence[Tray], panel: Panel, kit: Kit) -> Iterator[_SheetColumn]:
    """A question that paper asks on one line has one column. Replies that the line cannot hold get one for each cup."""
    names, printed = cup_columns(panel), printed_questions(panel, kit.sheets)
    about: list[Cell] = [None if tray.asked is None else code_cell(tray.codes[tray.asked]) for tray in trays]
    first_about_a_cup = next((each for each in printed if each.form == "ticks"), None)
    for question in cup_questions(panel):
        if question not in printed and not any(any(question.of(tray)) for tray in trays):
            continue
        if question == first_about_a_cup:
            yield _SheetColumn(ABOUT.name, about)
        on_line = [question.form != "numbers" and question.fits_line(tray) for tray in trays]
        if question.form != "numbers":
            cells = [question.on_line(tray) if fits else None for tray, fits in zip(trays, on_line, strict=True)]
            yield _to_fill_in(names.names[question], cells, question, kit)
        for cup in () if all(on_line) else range(len(trays[0].codes)):
            cells = [None if fits else question.of(tray)[cup] for tray, fits in zip(trays, on_line, strict=True)]
            yield _to_fill_in(names.of_cup(question, cup), cells, question, kit)


def _to_fill_in(heading: str, cells: Sequence[Cell], question: CupQuestion, kit: Kit) -> _SheetColumn:
    if not isinstance(question, ScaleQuestion):
        return _SheetColumn(heading, cells, "Type what the taster wrote.", width=_COMMENT_WIDTH)
    most = question.points[-1]
    advice = f"Type this cup's {question.noun}, from 1 to {most}."
    if question.form == "ticks":
        boxes = (f"{point} {label}" for point, label in enumerate(question.labels(kit.words), 1))
        advice = f"Type the box that was ticked, from 1 to {most}: {', '.join(boxes)}."
    return _SheetColumn(heading, cells, advice, most)


def _fact_columns(schedule: Schedule, panel: Panel) -> Iterator[_SheetColumn]:
    for fact in panel.facts:
        cells: list[Cell] = []
        for each in schedule.respondents:
            cells += [(each.facts or {}).get(fact.name), *[None] * (len(each.trays) - 1)]
        yield _SheetColumn(fact.name, cells, f"On a taster's first row: {listing(fact.options, 'or')}.")


def _answer_entry(panel: Panel, place: int, cups: int) -> EntryColumn:
    cell, codes = f"{column_letter(place)}2", f"{column_letter(place + 1)}2:{column_letter(place + cups)}2"
    rule, advice = f"COUNTIF({codes},{cell})>0", "Type one of the codes on this row"
    if panel.task == "rank":
        # Either there is one digit for each box, or every digit that is typed belongs to a different code of this row.
        digits = f'SUMPRODUCT(LEN({cell})-LEN(SUBSTITUTE({cell},ROW($1:$10)-1,"")))'
        rule = f"LEN({cell})={cups},SUMPRODUCT(LEN({codes})*ISNUMBER(FIND({codes},{cell})))={digits}"
        example = "".join(map(str, (2, 1, *range(3, cups + 1))))
        advice = f"Type the numbers in the boxes from left to right, such as {example}, with 0 for an empty box"
    if panel.opt_out:
        rule, advice = f'{rule},{cell}="{OPT_OUT}"', f'{advice}, {OPT_OUT} for "None of these"'
    advice = f"{advice}, or {NO_PREFERENCE} for no preference."
    return EntryColumn(place, f'OR({cell}="{NO_PREFERENCE}",{rule})', advice, panel.task == "rank", width=28)
