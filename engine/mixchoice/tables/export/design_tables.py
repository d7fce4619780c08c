"""The tables of a study: its design, products, schedule and answer sheet."""

from collections.abc import Sequence

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.panel import Panel
from mixchoice.study.schedule import NO_PREFERENCE, Schedule
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.shapes.columns import BENCHMARK, PRODUCT, own
from mixchoice.tables.writing import Cell, EntryColumn, OutputTable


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
    header = [own(design.spec, PRODUCT).name, *header, "servings"]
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
    header, cells = sample_cells(design, design.tasted_products)
    rows: list[list[Cell]] = [
        [respondent, order, tray.set + 1, position, _code(code), *cells[product]]
        for respondent, each in enumerate(schedule.respondents, 1)
        for order, tray in enumerate(each.trays, 1)
        for position, (code, product) in enumerate(zip(tray.codes, tray.products, strict=True), 1)
    ]
    return OutputTable("Schedule", ("respondent", "order", "set", "position", "code", *header), rows)


def answer_rows(schedule: Schedule, panel: Panel) -> OutputTable:
    """A row for each tray, with its answer if there is one yet, and beside it the codes that could be picked."""
    rows: list[list[Cell]] = [
        [respondent, order, tray.answer and _code(tray.answer), *map(_code, tray.codes)]
        for respondent, each in enumerate(schedule.respondents, 1)
        for order, tray in enumerate(each.trays, 1)
    ]
    cups = [f"cup {position}" for position in range(1, len(rows[0]) - 2)]
    rule, refusal = "COUNTIF(D2:I2,C2)>0", "Type one of the codes on this row"
    if panel.task == "rank":
        # Every digit that is typed belongs to a different code of this row.
        digits = 'SUMPRODUCT(LEN(C2)-LEN(SUBSTITUTE(C2,ROW($1:$10)-1,"")))'
        rule = f"SUMPRODUCT(LEN(D2:I2)*ISNUMBER(FIND(D2:I2,C2)))={digits}"
        refusal = "Type this row's codes with the best first and spaces between them"
    if panel.opt_out:
        rule, refusal = f'{rule},C2="{OPT_OUT}"', f'{refusal}, {OPT_OUT} for "None of these"'
    entry = EntryColumn(2, f'OR(C2="{NO_PREFERENCE}",{rule})', f"{refusal}, or {NO_PREFERENCE} for no preference.")
    return OutputTable("Answers", ("respondent", "order", "answer", *cups), rows, entry)


def study_tables(design: Design) -> list[OutputTable]:
    """The design and its products, and the schedule and answer sheet if it has a schedule."""
    tables = [design_rows(design), product_rows(design)]
    if design.schedule:
        tables += [schedule_rows(design, design.schedule), answer_rows(design.schedule, design.spec.panel)]
    return tables


def _code(code: str) -> Cell:
    """A code as a number, which is what Excel makes of it when it is typed."""
    return int(code) if code.isascii() and code.isdigit() and code[0] != "0" else code
