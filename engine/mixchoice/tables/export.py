"""The tables of a study: its design, products, schedule and answer sheet."""

from mixchoice.study.design import Design, product_label
from mixchoice.study.schedule import NO_PREFERENCE, Schedule
from mixchoice.tables.export_formats import Cell, EntryColumn, OutputTable


def design_rows(design: Design) -> OutputTable:
    """A row for each alternative of each set, in true proportions and real units."""
    rows: list[list[Cell]] = [
        [number, alternative, *design.products[product]]
        for number, products in enumerate(design.sets, 1)
        for alternative, product in enumerate(products, 1)
    ]
    return OutputTable("Design", ("set", "alternative", *design.spec.columns), rows)


def product_rows(design: Design) -> OutputTable:
    """A row for each product, with how often the schedule serves it, or the design if there is no schedule."""
    servings = design.schedule.servings(len(design.products)) if design.schedule else design.servings
    rows: list[list[Cell]] = [
        [product_label(index), *product, int(servings[index])] for index, product in enumerate(design.products)
    ]
    return OutputTable("Products", ("product", *design.spec.columns, "servings"), rows)


def schedule_rows(design: Design, schedule: Schedule) -> OutputTable:
    """A row for each serving."""
    rows: list[list[Cell]] = [
        [respondent, order, tray.set + 1, position, _code(code), *design.products[product]]
        for respondent, each in enumerate(schedule.respondents, 1)
        for order, tray in enumerate(each.trays, 1)
        for position, (code, product) in enumerate(zip(tray.codes, tray.products, strict=True), 1)
    ]
    return OutputTable("Schedule", ("respondent", "order", "set", "position", "code", *design.spec.columns), rows)


def answer_rows(schedule: Schedule) -> OutputTable:
    """A row for each tray, with its answer if there is one yet, and beside it the codes that could be picked."""
    rows: list[list[Cell]] = [
        [respondent, order, tray.answer and _code(tray.answer), *map(_code, tray.codes)]
        for respondent, each in enumerate(schedule.respondents, 1)
        for order, tray in enumerate(each.trays, 1)
    ]
    cups = [f"cup {position}" for position in range(1, len(rows[0]) - 2)]
    entry = EntryColumn(
        column=2,
        rule=f'OR(C2="{NO_PREFERENCE}",COUNTIF(D2:I2,C2)>0)',
        refusal=f"Type one of the codes on this row, or {NO_PREFERENCE} for no preference.",
    )
    return OutputTable("Answers", ("respondent", "order", "answer", *cups), rows, entry)


def study_tables(design: Design) -> list[OutputTable]:
    """The design and its products, and the schedule and answer sheet if it has a schedule."""
    tables = [design_rows(design), product_rows(design)]
    if design.schedule:
        tables += [schedule_rows(design, design.schedule), answer_rows(design.schedule)]
    return tables


def _code(code: str) -> Cell:
    """A code as a number, which is what Excel makes of it when it is typed."""
    return int(code) if code.isascii() and code.isdigit() and code[0] != "0" else code
