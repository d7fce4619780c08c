"""Reading lists of recipes: the products that exist, and a design's products as they were made."""

from collections.abc import Sequence
from functools import partial

from mixchoice.errors import InputError
from mixchoice.study.design import AsMade, Design
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import PRODUCT, mark, optional, own
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tables.shapes.products import ProductReader, product_columns
from mixchoice.text import counted, number

_LEFT_OUT = Column("left_out", False, ("leave out", "excluded", "exclude", "discarded"))


def candidates_table(spec: Spec) -> TableKind[tuple[Recipe, ...]]:
    """A row for each product that exists."""

    def convert(table: Table) -> tuple[Recipe, ...]:
        reader = ProductReader(table, spec, inside=True)
        for row in table.rows():
            reader.read(row)
        return tuple(map(spec.recipe, reader.finish()))

    return TableKind(
        "products", product_columns(spec), convert, lambda recipes: counted(len(recipes), "different product")
    )


def as_made_table(design: Design) -> TableKind[tuple[AsMade, ...]]:
    """A row for each product that went wrong. An empty cell, or a column that is not there, is as it was planned."""
    spec = design.spec
    columns = [own(spec, PRODUCT), *map(optional, product_columns(spec)), own(spec, _LEFT_OUT)]
    return TableKind("products as made", columns, partial(_as_made, design), lambda made: counted(len(made), "product"))


def _as_made(design: Design, table: Table) -> tuple[AsMade, ...]:
    spec, found = design.spec, dict[int, AsMade]()
    name, count = own(spec, PRODUCT).name, len(spec.ingredients)
    samples = {fold(text): index for names in (design.titles, design.labels) for index, text in enumerate(names)}
    for row in table.rows():
        label = fold(table.label(row, name))
        if (index := samples.get(label, samples.get(f"p{label}"))) is None:
            raise table.error(
                row,
                name,
                f"{quoted(table.text(row, name))} is not a product of this design. Use P1 to P{len(design.products)}.",
            )
        if index in found:
            raise table.error(row, name, f"{design.labels[index]} is listed twice. Give it one row.")
        recipe = None
        if any(not table.missing(row, column) for column in spec.columns):
            if index >= len(design.products):
                raise table.error(row, name, "a benchmark has no recipe. Leave its other cells empty.")
            planned = design.products[index]
            settings = [
                _setting(table, row, each, was)
                for each, was in zip(spec.process_variables, planned[count:], strict=True)
            ]
            recipe = (*_proportions(table, row, spec, planned[:count]), *settings)
        found[index] = AsMade(product=index, recipe=recipe, left_out=bool(mark(table, row, own(spec, _LEFT_OUT).name)))
    return tuple(found.values())


def _proportions(table: Table, row: int, spec: Spec, planned: Sequence[float]) -> list[float]:
    """A whole recipe may be in any unit. Part of one is in shares, and the other ingredients keep their ratios."""
    given = {
        place: table.number(row, each.name, "%") / (100 if table.text(row, each.name).endswith("%") else 1)
        for place, each in enumerate(spec.ingredients)
        if not table.missing(row, each.name)
    }
    if not given:
        return list(planned)
    rest = sum(share for place, share in enumerate(planned) if place not in given)
    total = sum(given.values())
    if min(given.values()) < 0 or not total + rest:
        raise table.error(row, None, "an amount is negative, or all are 0. Give what was weighed.")
    if rest:
        # Whichever reading is nearer to the plan: 0.9 for a planned 0.5 % is a percentage.
        scale = min(
            (1, 100), key=lambda each: sum(abs(value / each - planned[place]) for place, value in given.items())
        )
        if total / scale >= 1:
            raise table.error(
                row, None, "these amounts are not shares of the recipe. Give every ingredient's amount, or percentages."
            )
        given, left = {place: value / scale for place, value in given.items()}, 1 - total / scale
        return [given.get(place, share * left / rest) for place, share in enumerate(planned)]
    return [given.get(place, 0.0) / total for place in range(len(planned))]


def _setting(table: Table, row: int, variable: ProcessVariable, planned: float) -> float:
    if table.missing(row, variable.name):
        return planned
    if variable.categories:
        try:
            return variable.to_setting(table.text(row, variable.name))
        except InputError as error:
            raise table.error(row, variable.name, str(error)) from None
    value = table.number(row, variable.name, variable.unit, (variable.low, variable.high))
    if abs(value - planned) > 3 * (variable.high - variable.low):
        raise table.error(
            row,
            variable.name,
            f"{number(value)} is far from the planned {variable.show(planned)}. Check its unit, or leave the product "
            "out.",
        )
    return value
