"""Columns that no heading claims, but that would change the result if they were passed over."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from mixchoice.errors import InputError
from mixchoice.tables.reading.amount_units import amount_unit
from mixchoice.tables.reading.asking import Interview, TableQuestion
from mixchoice.tables.reading.headings import Column, fold, split_unit, without_name
from mixchoice.tables.reading.labels import is_missing
from mixchoice.tables.reading.layout import HEADER_COLUMNS, TableLayout
from mixchoice.tables.reading.numbers import is_number, parse_number, quoted, split_number
from mixchoice.tables.reading.sheet import column_letter
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import names_attribute, words_in
from mixchoice.tables.shapes.amounts import amount_at, sampled_rows

NO_INGREDIENT = re.compile(
    r"\b(total|sum|batch|serving|portion|sample|yield|weight|mass|volume|size|loss|cost|price|force|age|eaten|consumed)"
)
_SOMETHING_ELSE = re.compile(
    r"\b(age|sex|gender|group|segment|type|status|e?mail|country|language|time|date|duration|comments?|reason|why|"
    r"sample|product|option|alt|alternative)\b"
)
BOOKKEEPING = re.compile(
    r"\b(run|order|rep|replicate|block|day|week|year|session|sitting|round|trial|set|position|booth|id|no|number|code|count|n)\b"
)
_EXCLUDES = re.compile(
    r"\b(exclu(de|ded|sion)|(leave|left) out|omit(ted)?|discard(ed)?|ignored?|invalid|outlier|disqualified)\b"
)
_INCLUDES = re.compile(r"(included?|valid|keep|usable)( in( the)? analysis)?")
_NO = ("no", "n", "false", "0")


def with_named_columns(layout: TableLayout, columns: Sequence[Column], interview: Interview | None) -> TableLayout:
    """The layout, with each absent column whose name stands among other words or is shortened.

    The user has to agree. Without an `interview`, it is enough that they have not said no.
    """
    for column in columns:
        if column.name in layout.places or not (column.measures or (column.labels and not column.required)):
            continue
        for place in layout.unused[:HEADER_COLUMNS]:
            if not may_hold(layout, place, column):
                continue
            question = TableQuestion(
                f"Column {column_letter(place)} and {column.name}",
                {"yes": f"It holds {column.name}", "no": "It holds something else"},
                f"No column is headed {quoted(column.name)}, but column {column_letter(place)} is headed "
                f"{quoted(layout.heading(place))}. Is that the same?",
                f"If so, head it {quoted(column.name)}. If not, rename or delete it.",
            )
            reply = interview.ask(question) if interview else Interview(layout.replies).reply(question)
            if reply != "no":
                layout = replace(layout, places={**layout.places, column.name: place})
                break
    return layout


def may_hold(layout: TableLayout, place: int, column: Column) -> bool:
    heading, is_quantity = fold(layout.heading(place)), column.measures in ("amount", "setting")
    if is_quantity and _is_short_for(heading, column):
        return holds_numbers(layout, place)
    for name in (column.name, *column.aliases):
        if len(name) < 3 or (words := without_name(heading, fold(name))) is None or names_attribute(words):
            continue
        if is_quantity:
            return holds_numbers(layout, place)
        # A number or a letter beside the name is a sample's or a taster's.
        is_numbered = all(len(word) < 2 for word in words_in(words))
        return not is_numbered and not _SOMETHING_ELSE.search(words) and any(layout.sample(place))
    return False


def _is_short_for(heading: str, column: Column) -> bool:
    """As "Rice (g)" is for "Rice flour"."""
    name = split_unit(heading, column.unit)[0]
    return len(name) > 2 and without_name(fold(column.name), name) is not None


def has_amount_unit(layout: TableLayout, place: int) -> bool:
    """Whether the column's heading or its last cell has a unit of amounts."""
    words = split_unit(layout.heading(place))[1] or fold(split_number(layout.sample(place)[-1])[1])
    unit = amount_unit(words)
    return unit is not None and unit.kind != "unstated"


def leave_out_marked_rows(table: Table) -> None:
    """A column such as "Excluded" marks rows that may not be meant to count. The user says whether they do."""
    layout = table.layout
    for place in layout.unused[:HEADER_COLUMNS]:
        if not (marked := _marked_rows(table, place)):
            continue
        table.read_places.add(place)
        heading = quoted(layout.heading(place))
        question = TableQuestion(
            f"The rows marked under {heading}",
            {"leave out": "Leave them out", "keep": "They count all the same"},
            f"The column {heading} seems to rule out {table.describe(marked)}. Are they to be left out?",
            "If so, delete those rows. If not, delete the column.",
        )
        if table.interview.ask(question) == "keep":
            continue
        if not (kept := sorted(set(table.rows()) - set(marked))):
            raise InputError(f"The column {heading} rules out every row. Let them count, or correct the column.")
        table.keep_rows(kept)
        table.note(f"Left out, as marked under {heading}: {table.describe(marked)}.")


def _marked_rows(table: Table, place: int) -> list[int]:
    """Those with any mark but a no under a heading that excludes, or without one under a heading that includes."""
    heading = " ".join(words_in(fold(table.layout.heading(place))))
    excludes = bool(_EXCLUDES.search(heading))
    if not excludes and not (_INCLUDES.fullmatch(heading) and any(table.layout.sample(place))):
        return []
    if holds_numbers(table.layout, place) and not set(table.layout.sample(place)) <= {"", "0", "1"}:
        # Such as the grams of a sourdough's discard.
        return []
    marked = []
    for row in table.rows():
        cell = table.layout.sheet.cell(row, place)
        says_yes = not is_missing(cell) and fold(cell) not in _NO
        if says_yes == excludes:
            marked.append(row)
    return marked


def check_for_other_ingredients(table: Table, names: Sequence[str], has_remainder: bool) -> None:
    """Before recipes are scaled or filled up: a spare column may be an ingredient that the study lacks."""
    layout, headings = table.layout, {fold(name) for name in names}
    places = [layout.places[name] for name in names] or [0]
    for place in layout.unused[:HEADER_COLUMNS]:
        name, words = split_unit(layout.heading(place))
        if place in table.read_places or name in headings or NO_INGREDIENT.search(name) or names_attribute(name):
            continue
        if not holds_numbers(layout, place):
            continue
        under = layout.sheet.cell(table.sorter.subheading, place) if table.sorter.subheading is not None else ""
        unit = amount_unit(words or fold(under) or fold(split_number(layout.sample(place)[-1])[1]))
        completes = _completes(table, names, place)
        if has_remainder:
            is_ingredient = bool(unit and unit.kind == "share") and not completes
        else:
            is_measured = bool(unit and (unit.kind in ("weight", "volume", "parts") or unit.is_relative))
            is_ingredient = completes or is_measured or (not words and _stands_with(layout, places, place))
        if is_ingredient:
            question = TableQuestion(
                f"The column {quoted(layout.heading(place))}",
                {"ignore": "It is no part of the recipe"},
                f"The column {quoted(layout.heading(place))} looks like an ingredient, and the study has none of that "
                "name. Can it be left out of the recipe?",
                "If so, delete the column. If not, give it the study's name for it, or add it to the study.",
            )
            table.interview.ask(question)


def _stands_with(layout: TableLayout, ingredients: Sequence[int], place: int) -> bool:
    """Whether the column is among those of the ingredients, or in a run of spare ones that follows the last."""
    if place < max(ingredients):
        return place > min(ingredients)
    run = range(max(ingredients) + 1, place + 1)
    names = [fold(layout.heading(each)) for each in run]
    if any(BOOKKEEPING.search(name) or NO_INGREDIENT.search(name) or names_attribute(name) for name in names):
        return False
    return set(run) <= set(layout.unused)


def holds_numbers(layout: TableLayout, place: int) -> bool:
    cells = [cell for cell in layout.sample(place) if not is_missing(cell)]
    return 2 * sum(is_number(split_number(cell)[0]) for cell in cells) > len(cells)


def _completes(table: Table, names: Sequence[str], place: int) -> bool:
    """Whether the column makes every recipe add up to 1 or 100."""
    totals = []
    for row in sampled_rows(table):
        with suppress(InputError):
            spare = parse_number(split_number(table.layout.sheet.cell(row, place))[0] or "0", ".")
            totals.append(
                spare + sum(amount_at(table, row, name).value for name in names if not table.missing(row, name))
            )
    return any(bool(totals) and all(abs(each / whole - 1) < 0.003 for each in totals) for whole in (1, 100))
