"""Shapes in which products go by name, with their recipes on another sheet or in the study."""

from collections.abc import Container, Iterator, Mapping, Sequence
from functools import partial

from mixchoice.errors import InputError
from mixchoice.progress import Progress
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.tables.reading.headings import Column, fold, split_unit
from mixchoice.tables.reading.layout import TableLayout, find_layout, is_complete, layout_at
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.sheet import Numeral
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import BENCHMARK, PRODUCT, RESPONDENT, SET, optional, own
from mixchoice.tables.shapes.kind import LongRow, Shape
from mixchoice.tables.shapes.products import ProductReader, constant_named, product_columns

Known = Mapping[str, Recipe]
"""The study's own products, by every name that they have."""


def known_products(study: Study) -> Known:
    """The current design's products as they were made, by label and by title, and those that the user has named."""
    known = dict(study.spec.named)
    if (design := study.design) is not None and study.can_read(design.spec):
        for label, title, row in zip(design.labels, design.titles, design.tasted_products, strict=False):
            known[label] = known[title] = design.spec.recipe(row)
    return known


def named_shapes(spec: Spec, known: Known, others: Sequence[Column], value: Column) -> list[Shape]:
    """The shapes with a column of names beside the `others`, and with a column of `value` for each product."""
    product = own(spec, PRODUCT)
    return [
        Shape(
            "Products by name",
            [product, *others],
            partial(_joined, spec, known),
            lambda layout: _lacks_recipes(spec, layout),
        ),
        Shape(
            "A column for each product",
            [RESPONDENT, optional(SET)],
            partial(_melted, spec, known, value),
            lambda layout: len(_product_places(layout, _names(spec, known, layout))) > 1,
        ),
    ]


def _lacks_recipes(spec: Spec, layout: TableLayout) -> bool:
    return not layout_at(layout.sheet, layout.header, product_columns(spec)).places.keys() & {
        each.name for each in spec.ingredients
    }


def _catalogue(spec: Spec, known: Known, layout: TableLayout) -> tuple[dict[str, dict[str, str]], Table | None]:
    """Each name's cells in the long form, and the table of recipes if the file has one. That outranks the study."""
    product = own(spec, PRODUCT)
    columns = [product, *product_columns(spec)]
    found = find_layout(layout.others, columns, "products") if layout.others else None
    constants = {fold(name): {own(spec, BENCHMARK).name: name} for name in spec.without_recipe}
    if found is None or not is_complete(found, columns):
        cells = {fold(name): {key: _cell(value) for key, value in recipe.items()} for name, recipe in known.items()}
        return cells | constants, None
    if found.doubt:
        raise InputError(found.doubt)
    return constants, Table(found, Progress(), None)


def _names(spec: Spec, known: Known, layout: TableLayout) -> set[str]:
    cells, recipes = _catalogue(spec, known, layout)
    return (
        {*cells, *(fold(recipes.label(row, own(spec, PRODUCT).name)) for row in recipes.rows())}
        if recipes
        else {*cells}
    )


def _recipes(spec: Spec, known: Known, table: Table) -> dict[str, dict[str, str]]:
    cells, recipes = _catalogue(spec, known, table.layout)
    if recipes is None:
        return cells
    recipes.note = table.note
    reader, name = ProductReader(recipes, spec, inside=False), own(spec, PRODUCT).name
    indices: dict[str, int] = {}
    for row in recipes.rows():
        label = fold(recipes.label(row, name))
        if label not in cells and indices.setdefault(label, index := reader.read(row)) != index:
            raise recipes.error(
                row, name, f"{quoted(recipes.text(row, name))} has another recipe above. Give each its own name."
            )
    rows = reader.finish()
    table.read_sheets.add(recipes.layout.sheet.name)
    return cells | {
        label: {key: _cell(value) for key, value in spec.recipe(rows[index]).items()}
        for label, index in indices.items()
    }


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else Numeral(f"{value:.12f}")


def _joined(spec: Spec, known: Known, table: Table) -> Iterator[LongRow]:
    recipes, name = _recipes(spec, known, table), own(spec, PRODUCT).name
    if not table.read_sheets:
        table.note("The products' recipes are taken from the study's current design.")
    for row in table.rows():
        text = table.label(row, name)
        cells = recipes.get(fold(text)) or (constant_named(spec, text) and {own(spec, BENCHMARK).name: text})
        if not cells:
            where = (
                f"on the sheet {quoted(next(iter(table.read_sheets)))}"
                if table.read_sheets
                else "in the study, or on a sheet of recipes"
            )
            raise table.error(row, name, f"{quoted(text)} has no recipe {where}. Correct the name, or add its recipe.")
        yield LongRow(table.cells(row) | cells, row)


def _product_places(layout: TableLayout, names: Container[str]) -> dict[int, str]:
    """The columns that are headed by a product's name, alone or in brackets after a question."""
    places = {}
    for place in layout.unused:
        heading = layout.heading(place)
        if name := next((each for each in (fold(heading), *split_unit(heading)[::-1]) if each in names), None):
            places[place] = name
    return places


def _melted(spec: Spec, known: Known, value: Column, table: Table) -> Iterator[LongRow]:
    recipes, sheet = _recipes(spec, known, table), table.layout.sheet
    if not (places := _product_places(table.layout, recipes)):
        raise InputError("No column is headed by a product's name. Use the study's names, or add a sheet of recipes.")
    table.read_places |= places.keys()
    for row in table.rows():
        cells = {SET.name: str(row), RESPONDENT.name: str(row)} | table.cells(row)
        for place, name in places.items():
            if text := sheet.cell(row, place):
                yield LongRow(cells | recipes[name] | {value.name: text}, row, place)
