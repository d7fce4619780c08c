"""Shapes of both choices and ratings in which products go by name."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import partial

from mixchoice.errors import InputError
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column, fold, split_unit, without_name
from mixchoice.tables.reading.labels import as_label, is_missing, is_summary
from mixchoice.tables.reading.layout import HEADER_COLUMNS, NO_HEADER, TableLayout, layout_at
from mixchoice.tables.reading.numbers import is_zero, quoted
from mixchoice.tables.reading.remarks import Remark
from mixchoice.tables.reading.sheet import column_letter
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import names_attribute, says_overall, words_in
from mixchoice.tables.shapes.catalogue import Catalogue, Lookup
from mixchoice.tables.shapes.columns import FREQUENCY, PLACE, RESPONDENT, SET, optional
from mixchoice.tables.shapes.kind import LongRow, Shape
from mixchoice.tables.shapes.one_question import by_question, questions_to_read
from mixchoice.tables.shapes.own_recipes import refuse_rows_of_amounts
from mixchoice.tables.shapes.product_headings import products_in_headings
from mixchoice.tables.shapes.products import product_columns
from mixchoice.tables.shapes.spare_columns import with_named_columns
from mixchoice.text import listing

_NOT_READ = ""
_MOST_TO_MATCH = 100
_MISSPELT = 0.75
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
            catalogue.with_names,
        ),
        Shape(
            "A column for each product",
            [RESPONDENT, optional(SET), *[FREQUENCY] * ranked],
            partial(_from_product_columns, catalogue, value),
            f"respondent, P1, P2\n1, {first}, {second}",
            lambda layout: (
                len({name for name, _ in _product_headings(catalogue, layout, catalogue.names(layout)).values()}) > 1
            ),
        ),
    ]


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
    """Whether no ingredient heads a column, and the headings that nearly name one do not make up a recipe."""
    columns = product_columns(catalogue.spec)
    found = replace(layout_at(layout.sheet, layout.header, columns), replies=layout.replies)
    if any(each.name in found.places for each in catalogue.spec.ingredients):
        return False
    nearly = with_named_columns(found, columns, None).places
    return any(each.required and each.name not in nearly for each in columns)


def _joined(catalogue: Catalogue, table: Table) -> Iterator[LongRow]:
    lookup, place = catalogue.open(table), table.layout.places[catalogue.column.name]
    for row in table.rows():
        yield LongRow(table.cells(row) | lookup.at(row, place), row)


def _product_headings(catalogue: Catalogue, layout: TableLayout, names: Collection[str]) -> dict[int, tuple[str, str]]:
    """An ingredient's heading may have a product's name in it, and is still the ingredient's."""
    recipe = layout_at(layout.sheet, layout.header, product_columns(catalogue.spec)).places.values()
    found = products_in_headings(layout, names)
    return {place: (name, words) for place, (name, words) in found.items() if not (words and place in recipe)}


def _from_product_columns(catalogue: Catalogue, value: Column, table: Table) -> Iterator[LongRow]:
    lookup = catalogue.open(table)
    if not (places := _product_places(catalogue, value, table, lookup)):
        raise InputError(
            f"No heading names a product that has a recipe {lookup.where}. Use the same names in both, or say in the "
            "app which column holds which product."
        )
    refuse_rows_of_amounts(table, product_columns(catalogue.spec), RESPONDENT.name)
    for row, place, text in _served(table, list(places), value):
        cells = {SET.name: str(row), RESPONDENT.name: str(row)} | table.cells(row)
        yield LongRow(cells | lookup.cells[places[place]] | {value.name: text}, row, place)


def _product_places(catalogue: Catalogue, value: Column, table: Table, lookup: Lookup) -> dict[int, str]:
    """The product of each column that answers the question to be read. The user may change any of them."""
    layout = table.layout
    found = _product_headings(catalogue, layout, lookup.cells)
    questions = by_question(found)
    products: dict[str, set[str]] = {}
    for place, (name, _) in found.items():
        products.setdefault(questions[place], set()).add(name)
    named = {name for name, _ in found.values()}
    incomplete = [question for question, names in products.items() if names != named]
    wanted = questions_to_read(table, list(products), incomplete) if found else set()
    table.read_places.update(found)
    places, absent = {}, lookup.options.keys() - named
    for place in sorted({*layout.unused[:_MOST_TO_MATCH], *found}):
        name, words = found[place] if questions.get(place) in wanted else (_NOT_READ, "")
        heading = layout.heading(place) or " ".join(found[place])
        question = TableQuestion(
            f"Product in column {column_letter(place)}, {quoted(heading)}",
            {_NOT_READ: "Not read"} | lookup.options | {name: lookup.options.get(name, name or "Not read")},
            f"{quoted(heading)} is nearly the name of a product. Which one is it?",
            "Correct the heading, or delete the column.",
            None if place not in found and get_close_matches(fold(heading), absent, 1, _MISSPELT) else name,
        )
        if product := table.ask(question, max(layout.header, 0), heading, place):
            places[place] = product
            table.remarks.add(value.name, Remark(words, max(layout.header, 0), place))
    table.passed_over.update(found.keys() - places.keys())
    return places


def _taster_places(catalogue: Catalogue, layout: TableLayout) -> list[int]:
    if (names := name_place(catalogue, layout)) is None or not _lacks_recipes(catalogue, layout):
        return []
    places = [place for place in layout.unused if place != names and not is_summary(layout.heading(place))]
    stems = _stems(layout, places)
    if asked := [place for place in places if _is_a_question(stems[place])]:
        # Each is a question about the product. Numbered, they are those of several tasters.
        is_numbered = all("#" in stems[place] for place in asked)
        return [place for place in places if "#" in stems[place]] if is_numbered else []
    if len(numbered := _numbered_alike(stems)) > max(len(places) / 2, 1):
        return list(numbered)
    return places if len(places) >= _FEWEST_NAMED_TASTERS else []


def _stems(layout: TableLayout, places: list[int]) -> dict[int, str]:
    return {place: re.sub(r"\d+", "#", fold(layout.heading(place))) for place in places}


def _numbered_alike(stems: dict[int, str]) -> dict[int, str]:
    """The columns that have the commonest heading, such as "taster #", each with any other words that it has."""
    commonest = max(stems.values(), key=list(stems.values()).count, default="")
    words = {place: without_name(stem, commonest) for place, stem in stems.items()}
    return {place: rest for place, rest in words.items() if rest is not None}


def _is_a_question(heading: str) -> bool:
    return names_attribute(heading) or says_overall(heading)


def _from_taster_columns(catalogue: Catalogue, value: Column, table: Table) -> Iterator[LongRow]:
    layout = table.layout
    names = name_place(catalogue, layout) or layout.places.get(catalogue.column.name, 0)
    places = _taster_places(catalogue, layout) or [place for place in layout.unused if place != names]
    lookup = catalogue.open(table)
    table.read_places.add(names)
    places = _of_one_question(table, places)
    for place, words in _numbered_alike(_stems(layout, places)).items():
        table.remarks.check_words(value.name, Remark(words, max(layout.header, 0), place))
    for place in places:
        table.remarks.add(value.name, Remark(split_unit(layout.heading(place))[1], max(layout.header, 0), place))
    table.note(f'Each column is read as one taster\'s "{value.name}" of the products.')
    for row, place, text in sorted(_served(table, places, value), key=lambda each: each[1]):
        cells = {SET.name: "1", RESPONDENT.name: layout.heading(place), value.name: text}
        yield LongRow(cells | lookup.at(row, names), row, place)


def _of_one_question(table: Table, places: list[int]) -> list[int]:
    """Among tasters' columns that also name a question, in their headings or above, those of the one to be read."""
    layout, questions = table.layout, {}
    for place in places:
        words = words_in(fold(f"{layout.heading_above(place, spanning=True)} {layout.heading(place)}"))
        questions[place] = " ".join(filter(_is_a_question, words)) or ("liking" if "liking" in words else "")
    if set(questions.values()) <= {"", "liking"}:
        return places
    wanted = questions_to_read(table, list(dict.fromkeys(questions.values())))
    table.read_places.update(places)
    table.passed_over.update(place for place in places if questions[place] not in wanted)
    return [place for place in places if questions[place] in wanted]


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
