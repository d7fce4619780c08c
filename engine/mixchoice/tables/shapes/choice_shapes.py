"""Shapes that only choices come in: a row for each set, places by name, and a matrix of wins."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

from mixchoice.errors import InputError
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column, Headings, fold, split_unit, words_beside
from mixchoice.tables.reading.labels import as_label, is_missing
from mixchoice.tables.reading.layout import HEADER_COLUMNS, TableLayout
from mixchoice.tables.reading.numbers import is_zero, quoted, split_number
from mixchoice.tables.reading.remarks import Remark
from mixchoice.tables.reading.sheet import Numeral
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import is_plain
from mixchoice.tables.shapes.by_name import name_place
from mixchoice.tables.shapes.catalogue import Catalogue, Cells
from mixchoice.tables.shapes.columns import (
    BENCHMARK,
    BEST,
    CHOSEN,
    FREQUENCY,
    PLACE,
    RESPONDENT,
    SET,
    WORST,
    optional,
    own,
)
from mixchoice.tables.shapes.kind import LongRow, Shape
from mixchoice.tables.shapes.product_headings import products_in_headings
from mixchoice.tables.shapes.products import product_columns

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_WINNER = ("winner", "won", "preferred", "chosen", "better", "picked")
_LOSER = ("loser", "lost", "not preferred", "not chosen", "worse", "rejected", "other")
_NUMBER_LAST = re.compile(r"(?P<stem>.+?)(?:[\s_.-]*\(?(?P<number>\d{1,2})|[\s_.-]+\(?(?P<letter>[a-h]))\)?")
_NUMBER_FIRST = re.compile(
    r"(?:(?:alt|alternative|option|sample)[\s_.]*)?(?:(?P<number>\d)|(?P<letter>[a-h]))[\s_.:-]+(?P<stem>.+)"
)
_PICK = re.compile(
    r"(?:(?:sample|product|option|alternative|alt|choice|concept|profile|cup|player|recipe|position|no)[\s_.]*|#)?"
    r"(\d{1,2}|[a-h])"
)
_TIES = ("tie", "=", "draw", "equal", "same", "no preference", "no difference")
_WHO = replace(RESPONDENT, aliases=(*RESPONDENT.aliases, "id"))
_HOW_MANY = replace(FREQUENCY, aliases=(*FREQUENCY.aliases, "count", "wins", "times", "votes"))


def choice_shapes(catalogue: Catalogue) -> list[Shape]:
    spec = catalogue.spec
    chosen = own(spec, replace(CHOSEN, aliases=("choice", "picked", "selected", "preferred", "winner", "response")))
    return [
        Shape(
            "A matrix of wins",
            [optional(catalogue.column)],
            partial(_from_matrix, catalogue),
            "product, P1, P2\nP1, 0, 12",
            lambda layout: (
                name_place(catalogue, layout) is not None and len(_matrix_places(layout, catalogue.names(layout))) > 1
            ),
        ),
        Shape(
            "A row for each set",
            [_WHO, optional(SET), chosen, own(spec, BEST), own(spec, WORST), FREQUENCY],
            partial(_from_sets, catalogue),
            "respondent, product 1, product 2, choice\n1, P1, P4, 2",
            lambda layout: len(_alternatives(catalogue, layout)) > 1,
        ),
        Shape(
            "Winner and loser, or first, second and third",
            [_WHO, optional(SET), *_place_columns(), _HOW_MANY],
            partial(_from_places, catalogue),
            "respondent, winner, loser\n1, P4, P1",
        ),
    ]


def _set_cells(table: Table, row: int) -> Cells:
    """What all the alternatives on a row share. A row is a set of its own, whatever it is called."""
    shared = {name: table.text(row, name) for name in (RESPONDENT.name, FREQUENCY.name) if name in table}
    return shared | {SET.name: str(row)}


def _matrix_places(layout: TableLayout, names: Collection[str]) -> dict[str, int]:
    return {name: place for place, (name, words) in products_in_headings(layout, names).items() if is_plain(words)}


def _from_matrix(catalogue: Catalogue, table: Table) -> Iterator[LongRow]:
    lookup, sheet, chosen = catalogue.open(table), table.layout.sheet, own(catalogue.spec, CHOSEN).name
    names = name_place(catalogue, table.layout) or table.layout.places.get(catalogue.column.name, 0)
    places = _matrix_places(table.layout, lookup.cells)
    rows = {fold(as_label(sheet.cell(row, names))): row for row in table.rows()}
    if odd := sorted(rows.keys() ^ places.keys()):
        raise InputError(f"{quoted(odd[0])} needs a row and a column, and a recipe {lookup.where}. Correct the matrix.")
    table.read_places.update([names, *places.values()])
    table.note("Each cell is read as how often the row's product was preferred to the column's.")
    for number, pair in enumerate(combinations(rows, 2), 1):
        wins = [(name, rows[name], places[other]) for name, other in (pair, pair[::-1])]
        counts = [sheet.cell(row, place) for _, row, place in wins]
        if not all(is_missing(each) or is_zero(each) for each in counts):
            for name, row, place in wins:
                yield LongRow({SET.name: str(number), chosen: sheet.cell(row, place)} | lookup.cells[name], row, place)


def _place_columns() -> list[Column]:
    columns = []
    for number, word in enumerate(_ORDINALS, 1):
        short = f"{number}{word[-2:]}"
        aliases = [f"{each}{ending}" for each in (word, short) for ending in ("", " choice", " place", " preference")]
        aliases += [f"{each} {number}" for each in ("rank", "choice", "place")]
        aliases += {1: (*_WINNER, "best"), 2: (*_LOSER, "middle")}.get(number, ())
        columns.append(Column(word, number <= 2, tuple(aliases), measures="answer"))
    return [*columns, Column("last", False, ("worst",), measures="answer")]


def _from_places(catalogue: Catalogue, table: Table) -> Iterator[LongRow]:
    lookup, spec = catalogue.open(table), catalogue.spec
    places = [table.layout.places[each.name] for each in _place_columns() if each.name in table]
    for row in table.rows():
        named = [place for place in places if not is_missing(table.layout.sheet.cell(row, place))]
        samples = [lookup.at(row, place) for place in named]
        if len(named) == 1 or any(one == other for one, other in combinations(samples, 2)):
            raise table.error(row, None, "name two or more products here, each of them once.")
        for rank, (place, sample) in enumerate(zip(named, samples, strict=True), 1):
            answer = {own(spec, PLACE).name: str(rank)} if len(places) > 2 else {own(spec, CHOSEN).name: str(2 - rank)}
            yield LongRow(_set_cells(table, row) | sample | answer, row, place)


class _Numbered(NamedTuple):
    """One alternative's column, with the `words` that its heading has besides the name and the number."""

    place: int
    words: str


def _alternatives(catalogue: Catalogue, layout: TableLayout) -> list[dict[str, _Numbered]]:
    """For each alternative, its numbered columns, by their names in the long form."""
    spec, product = catalogue.spec, catalogue.column
    columns = [
        *product_columns(spec),
        own(spec, BENCHMARK),
        own(spec, PLACE),
        replace(product, aliases=(*product.aliases, "player", "alternative", "alt", "option", "cup")),
        own(spec, replace(CHOSEN, aliases=(*CHOSEN.aliases, "win", "wins"))),
    ]
    headings, by_name = Headings(columns), {column.name: column for column in columns}
    found: dict[int, dict[str, _Numbered]] = {}
    for place in layout.unused:
        heading = fold(layout.heading(place))
        if heading in map(fold, spec.columns):
            continue
        for stem, position in _numberings(heading):
            if match := headings.match(stem):
                own_columns = found.setdefault(position, {})
                column = _Numbered(place, words_beside(stem, by_name[match.name]))
                # Of two answers for one alternative, the overall one counts.
                if match.name not in own_columns or not is_plain(own_columns[match.name].words):
                    own_columns[match.name] = column
                break
    samples = {product.name, *(each.name for each in spec.ingredients)}
    numbered = [found[number] for number in sorted(found) if not samples.isdisjoint(found[number])]
    return numbered or [{product.name: _Numbered(place, "")} for place in _unnumbered(catalogue, layout)]


def _unnumbered(catalogue: Catalogue, layout: TableLayout) -> list[int]:
    """Beside a pick, the columns of products' names under any headings: by their letters, or else from the left."""
    if not any(own(catalogue.spec, each).name in layout.places for each in (CHOSEN, BEST)):
        return []
    places = catalogue.places_of_names(layout, layout.unused[:HEADER_COLUMNS])
    if all(len(layout.heading(place)) == 1 for place in places):
        places.sort(key=lambda place: fold(layout.heading(place)))
    return places


def _numberings(heading: str) -> Iterator[tuple[str, int]]:
    """The ways to split a heading into a name and an alternative's number. Words in brackets may come last."""
    name, words = split_unit(heading)
    for text, rest in ((heading, ""), (name, f" ({words})" if words else "")):
        for pattern in (_NUMBER_LAST, _NUMBER_FIRST):
            if parts := pattern.fullmatch(text):
                yield parts["stem"] + rest, _position(parts["number"] or parts["letter"])


def _position(text: str) -> int:
    return int(text) if text.isdecimal() else ord(text) - ord("a") + 1


def _from_sets(catalogue: Catalogue, table: Table) -> Iterator[LongRow]:
    product = catalogue.column.name
    if len(alternatives := _alternatives(catalogue, table.layout)) < 2:
        raise InputError(
            "The samples of each set were not found. Choose the column of the pick, or head the samples' columns "
            '"product 1", "product 2" and so on.'
        )
    for columns in alternatives:
        _check_headings(table, columns)
    lookup = catalogue.open(table) if any(product in each for each in alternatives) else None
    picks = [name for each in (CHOSEN, BEST, WORST) if (name := own(catalogue.spec, each).name) in table]
    for row in table.rows():
        cells = [{name: _cell(table, row, name, column) for name, column in each.items()} for each in alternatives]
        served = [each.get(product, "") for each in cells]
        shares = {name: _shares(table, row, name, served, lookup.cells if lookup else ()) for name in picks}
        for index, (columns, own_cells) in enumerate(zip(alternatives, cells, strict=True)):
            if all(map(is_missing, own_cells.values())) and not any(each[index] == 1 for each in shares.values()):
                continue
            places = {name: column.place for name, column in columns.items()}
            recipe = lookup.at(row, places[product]) if lookup and product in places else {}
            answer = {name: f"{each[index]:.6f}" for name, each in shares.items()}
            yield LongRow(_set_cells(table, row) | recipe | own_cells | answer, row, places)


def _check_headings(table: Table, columns: dict[str, _Numbered]) -> None:
    for name, (place, words) in columns.items():
        table.read_places.add(place)
        if name in table.remarks.columns and table.remarks.columns[name].measures == "answer":
            remark = Remark(words, table.layout.header, place)
            table.remarks.check_words(name, remark)
            table.remarks.add(name, remark)


def _cell(table: Table, row: int, name: str, column: _Numbered) -> str:
    """An amount or a setting takes its unit along, since each alternative's column may have its own."""
    sheet, below = table.layout.sheet, table.sorter.subheading
    text = sheet.cell(row, column.place)
    if name not in table.remarks.columns or table.remarks.columns[name].measures not in ("amount", "setting"):
        return text
    words = column.words or ("" if below is None else sheet.cell(below, column.place).strip("()[]-"))
    digits, own_words = split_number(text)
    if not words or is_missing(text) or (own_words and not words.startswith(own_words)):
        return text
    return Numeral(digits, words) if isinstance(digits, Numeral) else f"{digits} {words}"


def _shares(table: Table, row: int, name: str, products: Sequence[str], known: Collection[str]) -> list[float]:
    """Each alternative's share of the pick, which goes by its product's name, its number or its letter."""
    text, count = fold(table.label(row, name)), len(products)
    if not text or text in _TIES:
        return [bool(text) / count] * count
    names = [fold(as_label(each)) for each in products]
    parts = _PICK.fullmatch(text)
    position = _position(parts[1]) if parts else 0
    if text in names:
        position = names.index(text) + 1
    elif text in known or (parts and not 1 <= position <= count):
        raise table.error(
            row,
            name,
            f"{quoted(table.text(row, name))} is not on this row. Give the number of the pick, from 1 to {count}, or "
            '"tie".',
        )
    elif not parts:
        question = TableQuestion(
            f"{quoted(text)} under {name}",
            {str(each): f"Sample {each}" for each in range(1, count + 1)} | {"tie": "A tie", "0": "No answer"},
            f"{quoted(table.text(row, name))} names no sample of this row. What does it stand for?",
            f'Give the number of the pick, from 1 to {count}, or "tie".',
        )
        if (reply := table.ask(question, row, name)) == "tie":
            return [1 / count] * count
        position = int(reply)
    return [float(index == position) for index in range(1, count + 1)]
