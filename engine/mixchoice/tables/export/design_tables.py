"""The tables of a study: its design, products, schedule and answer sheet."""

from collections.abc import Sequence

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.study.answers import asked_panel
from mixchoice.study.design import Design
from mixchoice.study.schedule import Schedule
from mixchoice.study.study import Study
from mixchoice.tables.export.answer_sheet import answer_rows, code_cell, taster_cells
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.shapes.columns import BENCHMARK, PRODUCT, own
from mixchoice.tables.writing import Cell, OutputTable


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
    who, tasters = taster_cells(schedule)
    rows: list[list[Cell]] = [
        [*taster, order, tray.set + 1, position, code_cell(code), *cells[each.cooking][product]]
        for taster, each in zip(tasters, schedule.respondents, strict=True)
        for order, tray in enumerate(each.trays, 1)
        for position, (code, product) in enumerate(zip(tray.codes, tray.products, strict=True), 1)
    ]
    return OutputTable("Schedule", (*who, "order", "set", "position", "code", *header), rows)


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
            code_cell(code),
            labels[sample],
            batches[sample, each.cooking],
        ]
        for respondent, each, (sitting, _) in zip(schedule.numbers, schedule.respondents, schedule.seats(), strict=True)
        for order, tray in enumerate(each.trays, 1)
        for position, (code, sample) in enumerate(zip(tray.codes, tray.products, strict=True), 1)
    ]
    return OutputTable("Cups", ("respondent", "day", "sitting", "order", "position", "code", "product", "batch"), rows)


def serving_plan(design: Design, schedule: Schedule) -> OutputTable:
    """A row for each taster, with every cup's code and product in serving order, as booth software imports it."""
    labels = design.labels
    rows: list[list[Cell]] = []
    for respondent, each, (sitting, booth) in zip(
        schedule.numbers, schedule.respondents, schedule.seats(), strict=True
    ):
        cups = [cup for tray in each.trays for cup in zip(tray.codes, tray.products, strict=True)]
        served = [cell for code, sample in cups for cell in (code_cell(code), labels[sample])]
        rows.append([respondent, each.day + 1, sitting + 1, booth + 1, *served])
    trays = schedule.respondents[0].trays
    places = [(order, position) for order in range(1, len(trays) + 1) for position in range(1, len(trays[0].codes) + 1)]
    header = [f"set {order} {what} {position}" for order, position in places for what in ("code", "product")]
    return OutputTable("Serving plan", ("respondent", "day", "sitting", "booth", *header), rows)


def study_tables(study: Study) -> list[OutputTable]:
    """The current design and its products, and the tables of the tasting day if it has a schedule."""
    design = study.need_design()
    tables = [design_rows(design), product_rows(design)]
    if schedule := design.schedule:
        tables += [schedule_rows(design, schedule), answer_rows(schedule, asked_panel(study, design), study.kit)]
        tables += [cup_rows(design, schedule), serving_plan(design, schedule)]
    return tables
