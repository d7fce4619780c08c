"""Shapes of both choices and ratings in which products go by name."""

import re
from collections.abc import Container, Iterator, Sequence
from functools import partial

from mixchoice.errors import InputError
from mixchoice.tables.reading.headings import Column, fold, split_unit
from mixchoice.tables.reading.layout import HEADER_COLUMNS, NO_HEADER, TableLayout, layout_at
from mixchoice.tables.reading.numbers import is_zero, quoted
from mixchoice.tables.reading.table import Table, as_label, is_missing, is_summary
from mixchoice.tables.shapes.catalogue import Catalogue
from mixchoice.tables.shapes.columns import FREQUENCY, PLACE, RESPONDENT, SET, optional
from mixchoice.tables.shapes.kind import LongRow, Shape
from mixchoice.tables.shapes.products import product_columns
from mixchoice.text import listing

_FEWEST_NAMED_TASTERS = 8
"""Fewer columns than this, with headings that are not numbered, are more likely attributes than people."""


def named_shapes(catalogue: Catalogue, others: Sequence[Column], value: Column) -> list[Shape]:
    """The shapes with a column of names beside the `others`, and with a `value` for each product and taster."""
    ranked = value.name.endswith(PLACE.name)
    first, second = ("2", "1") if ranked else ("6", "7")
    return [
        Shape(
            "A column for each taster",
            [optional(catalogue.column)],
            partial(_from_taster_columns, catalogue, value),
            f"product, Taster 1, Taster 2\nP1, {first}, {second}",
            lambda layout: bool(_taster_places(catalogue, layout)),
        ),
        Shape(
            "Products by name",
            [catalogue.column, *others],
            partial(_joined, catalogue),
            f"respondent, {'set, ' * ranked}product, {value.name}\n1, {'1, ' * ranked}P1, {first}",
            lambda layout: _lacks_recipes(catalogue, layout),
        ),
        Shape(
            "A column for each product",
            [RESPONDENT, optional(SET), *[FREQUENCY] * ranked],
            partial(_from_product_columns, catalogue, value),
            f"respondent, P1, P2\n1, {first}, {second}",
            lambda layout: len(product_places(layout, catalogue.names(layout))) > 1,
        ),
    ]


def product_places(layout: TableLayout, names: Container[str]) -> dict[int, str]:
    """The columns that are headed by a product's name, alone or in brackets after a question."""
    places = {}
    for place in layout.unused:
        heading = layout.heading(place)
        if name := next((each for each in (fold(heading), *split_unit(heading)[::-1]) if each in names), None):
            places[place] = name
    return places


def name_place(catalogue: Catalogue, layout: TableLayout) -> int | None:
    """The column with a different product on each row, if there is one. It needs no heading."""
    if layout.header == NO_HEADER:
        return None
    known, headed = catalogue.names(layout), layout.places.get(catalogue.column.name)
    blank = (place for place in range(min(layout.width + 1, HEADER_COLUMNS)) if not layout.heading(place))
    for place in [0, *blank] if headed is None else [headed]:
        cells = [fold(as_label(each)) for each in layout.sample(place) if each and not is_summary(each)]
        if len(set(cells)) == len(cells) > 1 and 2 * sum(each in known for each in cells) > len(cells):
            return place
    return None


def _lacks_recipes(catalogue: Catalogue, layout: TableLayout) -> bool:
    found = layout_at(layout.sheet, layout.header, product_columns(catalogue.spec)).places
    return not any(each.name in found for each in catalogue.spec.ingredients)


def _joined(catalogue: Catalogue, table: Table) -> Iterator[LongRow]:
    lookup, place = catalogue.open(table), table.layout.places[catalogue.column.name]
    for row in table.rows():
        yield LongRow(table.cells(row) | lookup.at(row, place), row)


def _from_product_columns(catalogue: Catalogue, value: Column, table: Table) -> Iterator[LongRow]:
    lookup = catalogue.open(table)
    if not (places := product_places(table.layout, lookup.cells)):
        raise InputError("No column is headed by a product's name. Use the study's names, or add a sheet of recipes.")
    for row, place, text in _served(table, list(places), value):
        cells = {SET.name: str(row), RESPONDENT.name: str(row)} | table.cells(row)
        yield LongRow(cells | lookup.cells[places[place]] | {value.name: text}, row, place)


def _taster_places(catalogue: Catalogue, layout: TableLayout) -> list[int]:
    if (names := name_place(catalogue, layout)) is None or not _lacks_recipes(catalogue, layout):
        return []
    places = [place for place in layout.unused if place != names and not is_summary(layout.heading(place))]
    stems = {place: re.sub(r"\d+", "#", fold(layout.heading(place))) for place in places}
    commonest = max(stems.values(), key=list(stems.values()).count, default="")
    numbered = [place for place in places if stems[place] == commonest]
    if len(numbered) > max(len(places) / 2, 1):
        return numbered
    return places if len(places) >= _FEWEST_NAMED_TASTERS else []


def _from_taster_columns(catalogue: Catalogue, value: Column, table: Table) -> Iterator[LongRow]:
    layout = table.layout
    names = name_place(catalogue, layout) or layout.places.get(catalogue.column.name, 0)
    places = _taster_places(catalogue, layout) or [place for place in layout.unused if place != names]
    lookup = catalogue.open(table)
    table.read_places.add(names)
    table.note(f'Each column is read as one taster\'s "{value.name}" of the products.')
    for row, place, text in sorted(_served(table, places, value), key=lambda each: each[1]):
        cells = {SET.name: "1", RESPONDENT.name: layout.heading(place), value.name: text}
        yield LongRow(cells | lookup.at(row, names), row, place)


def _served(table: Table, places: Sequence[int], value: Column) -> list[tuple[int, int, str]]:
    """The row, place and text of each cell that has an answer. Every mark for "missing" means "not served".

    Among ranks, 0 is such a mark. Among ticks it means "not picked", and among ratings it may be a score.
    """
    table.read_places.update(places)
    cells = [(row, place, table.layout.sheet.cell(row, place)) for row in table.rows() for place in places]
    given = [each for each in cells if not is_missing(each[2])]
    if value.name.endswith(PLACE.name) and any(as_label(text) == "2" for _, _, text in given):
        given = [each for each in given if not is_zero(each[2])]
    if marks := {text for _, _, text in cells} - {text for _, _, text in given} - {""}:
        table.note(f"A cell with {listing(map(quoted, sorted(marks)), 'or')} is read as a product that was not served.")
    if not given:
        raise InputError("The table holds no answers. Fill it in, or choose another file.")
    return given
