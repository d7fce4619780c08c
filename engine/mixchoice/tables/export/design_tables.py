"""The tables of a study: its design, products, schedule and answer sheet."""

from collections.abc import Sequence

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import NO_PREFERENCE, Schedule
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.sheet import column_letter
from mixchoice.tables.shapes.columns import BENCHMARK, PRODUCT, own
from mixchoice.tables.writing import Cell, EntryColumn, OutputTable
from mixchoice.text import listing


def sample_cells(design: Design, products: Floats) -> tuple[list[str], list[list[Cell]]]:
    """The headings, and each sample's cells: its recipe, and a benchmark's name if the design has any."""
    spec = design.spec
    recipes: list[list[Cell]] = [list(spec.recipe(row).values()) for row in products]
    if not spec.benchmarks:
        return list(spec.columns), recipes
    benchmarks: list[list[Cell]] = [[each.name, *[None] * len(spec.columns)] for each in spec.benchmarks]
    return [own(spec, BENCHMARK).name, *spec.columns], [[None, *each] for each in recipes] + benchmarks


def design_rows(design: Design) -> OutputTable:
    """A row for each alternative of each set, in true proportions and real units."""
    header, cells = sample_cells(design, np.array(design.products))
    tasters = [[each + 1] for each in design.respondents or ()] or [[]] * len(design.sets)
    rows: list[list[Cell]] = [
        [*taster, number, alternative, *cells[product]]
        for number, (taster, products) in enumerate(zip(tasters, design.sets, strict=True), 1)
        for alternative, product in enumerate(products, 1)
    ]
    return OutputTable("Design", (*(["respondent"] if design.respondents else []), "set", "alternative", *header), rows)


def product_rows(design: Design) -> OutputTable:
    """A row for each sample as it was made, with how often the schedule serves it, or else the design."""
    servings = design.schedule.servings(design.samples) if design.schedule else design.servings
    header, cells = sample_cells(design, design.tasted_products)
    header = [own(design.spec, PRODUCT).name, *header, own(design.spec, Column("servings")).name]
    rows: list[list[Cell]] = [[label, *cells[index], int(servings[index])] for index, label in enumerate(design.labels)]
    names = [title.removeprefix(label).strip() for title, label in zip(design.titles, design.labels, strict=True)]
    extras: dict[str, Sequence[Cell]] = {
        "name": names,
        "left_out": [int(index in design.left_out) for index in range(design.samples)],
    }
    for heading, extra in extras.items():
        if any(extra):
            header.append(own(design.spec, Column(heading)).name)
            rows = [[*row, cell] for row, cell in zip(rows, extra, strict=True)]
    return OutputTable("Products", header, rows)


def schedule_rows(design: Design, schedule: Schedule) -> OutputTable:
    """A row for each serving, with the product as it was made."""
    cells = {}
    for cooking in {each.cooking for each in schedule.respondents}:
        made = [design.made(index, cooking).recipe or planned for index, planned in enumerate(design.products)]
        header, cells[cooking] = sample_cells(design, np.array(made))
    rows: list[list[Cell]] = [
        [respondent, order, tray.set + 1, position, _code(code), *cells[each.cooking][product]]
        for respondent, each in enumerate(schedule.respondents, 1)
        for order, tray in enumerate(each.trays, 1)
        for position, (code, product) in enumerate(zip(tray.codes, tray.products, strict=True), 1)
    ]
    return OutputTable("Schedule", ("respondent", "order", "set", "position", "code", *header), rows)


def cup_rows(design: Design, schedule: Schedule) -> OutputTable:
    """A row for each cup, with the day and the batch that it comes from."""
    batches = {(each.sample, each.cooking): each.number for each in design.batches(schedule)}
    labels = design.labels
    rows: list[list[Cell]] = [
        [
            respondent,
            each.day + 1,
            sitting + 1,
            order,
            position,
            _code(code),
            labels[sample],
            batches[sample, each.cooking],
        ]
        for respondent, (each, (sitting, _)) in enumerate(zip(schedule.respondents, schedule.seats(), strict=True), 1)
        for order, tray in enumerate(each.trays, 1)
        for position, (code, sample) in enumerate(zip(tray.codes, tray.products, strict=True), 1)
    ]
    return OutputTable("Cups", ("respondent", "day", "sitting", "order", "position", "code", "product", "batch"), rows)


def serving_plan(design: Design, schedule: Schedule) -> OutputTable:
    """A row for each taster, with every cup's code and product in serving order, as booth software imports it."""
    labels = design.labels
    rows: list[list[Cell]] = []
    for respondent, (each, (sitting, booth)) in enumerate(zip(schedule.respondents, schedule.seats(), strict=True), 1):
        cups = [cup for tray in each.trays for cup in zip(tray.codes, tray.products, strict=True)]
        served = [cell for code, sample in cups for cell in (_code(code), labels[sample])]
        rows.append([respondent, each.day + 1, sitting + 1, booth + 1, *served])
    trays = schedule.respondents[0].trays
    places = [(order, position) for order in range(1, len(trays) + 1) for position in range(1, len(trays[0].codes) + 1)]
    header = [f"set {order} {what} {position}" for order, position in places for what in ("code", "product")]
    return OutputTable("Serving plan", ("respondent", "day", "sitting", "booth", *header), rows)


def answer_rows(schedule: Schedule, panel: Panel) -> OutputTable:
    """A row for each tray, with its answer if there is one yet, and beside it the codes that could be picked.

    Any scores follow the codes. Any facts come last, on each taster's first row.
    """
    positions = range(1, len(schedule.respondents[0].trays[0].codes) + 1)
    rows: list[list[Cell]] = []
    for respondent, each in enumerate(schedule.respondents, 1):
        for order, tray in enumerate(each.trays, 1):
            scores = [score or None for score in tray.likings or [0] * len(positions)] if panel.liking else []
            facts = [(each.facts or {}).get(fact.name) if order == 1 else None for fact in panel.facts]
            rows.append(
                [respondent, order, tray.answer and _code(tray.answer), *map(_code, tray.codes), *scores, *facts]
            )
    header = ["respondent", "order", "answer", *(f"cup {position}" for position in positions)]
    entries = [_answer_entry(panel, len(positions))]
    for position in positions if panel.liking else ():
        cell = f"{column_letter(len(header))}2"
        entries.append(EntryColumn(len(header), f"AND({cell}>=1,{cell}<=9)", "Type this cup's score, from 1 to 9."))
        header.append(f"liking {position}")
    for fact in panel.facts:
        entries.append(EntryColumn(len(header), "", f"On a taster's first row: {listing(fact.options, 'or')}.", True))
        header.append(fact.name)
    return OutputTable("Answers", header, rows, entries)


def _answer_entry(panel: Panel, cups: int) -> EntryColumn:
    codes = f"D2:{column_letter(2 + cups)}2"
    rule, advice = f"COUNTIF({codes},C2)>0", "Type one of the codes on this row"
    if panel.task == "rank":
        # Either there is one digit for each box, or every digit that is typed belongs to a different code of this row.
        digits = 'SUMPRODUCT(LEN(C2)-LEN(SUBSTITUTE(C2,ROW($1:$10)-1,"")))'
        rule = f"LEN(C2)={cups},SUMPRODUCT(LEN({codes})*ISNUMBER(FIND({codes},C2)))={digits}"
        example = "".join(map(str, (2, 1, *range(3, cups + 1))))
        advice = f"Type the numbers in the boxes from left to right, such as {example}, with 0 for an empty box"
    if panel.opt_out:
        rule, advice = f'{rule},C2="{OPT_OUT}"', f'{advice}, {OPT_OUT} for "None of these"'
    advice = f"{advice}, or {NO_PREFERENCE} for no preference."
    return EntryColumn(2, f'OR(C2="{NO_PREFERENCE}",{rule})', advice, is_text=panel.task == "rank")


def study_tables(design: Design) -> list[OutputTable]:
    """The design and its products, and the tables of the tasting day if it has a schedule."""
    tables = [design_rows(design), product_rows(design)]
    if schedule := design.schedule:
        tables += [schedule_rows(design, schedule), answer_rows(schedule, design.spec.panel)]
        tables += [cup_rows(design, schedule), serving_plan(design, schedule)]
    return tables


def _code(code: str) -> Cell:
    """A code as a number, which is what Excel makes of it when it is typed."""
    return int(code) if code.isascii() and code.isdigit() and code[0] != "0" else code
