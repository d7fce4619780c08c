"""Signs that a file has recipes of its own. Its "P1" may then be another product than the study's."""

import re
from collections.abc import Hashable, Mapping, Sequence

from mixchoice.errors import InputError
from mixchoice.tables.reading.asking import TableQuestion
from mixchoice.tables.reading.headings import Column, Headings, fold, split_unit
from mixchoice.tables.reading.labels import is_missing, is_summary
from mixchoice.tables.reading.layout import HEADER_COLUMNS, TableLayout
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.reading.vocabulary import names_attribute, names_liking
from mixchoice.tables.shapes.spare_columns import BOOKKEEPING, NO_INGREDIENT, has_amount_unit, holds_numbers, may_hold
from mixchoice.text import listing
from mixchoice.units import known_unit

_ABOUT_THE_TASTING = re.compile(r"\b(age|sex|gender|date|timestamp|duration|servings|rank|sd|se|std)\b")
_MOST_NAMED = 4

Served = Mapping[int, Hashable]
"""For each row of a sheet, something that is equal where the rows are about the same products."""


def recipe_places(layout: TableLayout, places: Sequence[int], parts: Sequence[Column], served: Served) -> list[int]:
    """Those of the columns that seem to hold amounts or settings. `parts` are the columns of the study's recipes."""
    headings = Headings(parts)
    named, likely = [], []
    for place in places[:HEADER_COLUMNS]:
        heading = fold(layout.heading(place))
        if headings.match(heading) or any(may_hold(layout, place, part) for part in parts):
            named.append(place)
        elif holds_numbers(layout, place) and not is_summary(heading):
            goes_with_product = not _is_something_else(heading) and _goes_with(layout, place, served)
            if goes_with_product or has_amount_unit(layout, place):
                likely.append(place)
    if len(likely) == 1:
        # One column alone is weak evidence: where no product comes twice, any column goes with the product.
        has_repeats = len(set(served.values())) < len(served)
        is_enough = sum(part.required and part.measures == "amount" for part in parts) <= 2
        is_telling = has_repeats or is_enough or has_amount_unit(layout, likely[0])
        if NO_INGREDIENT.search(fold(layout.heading(likely[0]))) or not is_telling:
            likely = []
    return sorted([*named, *likely])


def _is_something_else(heading: str) -> bool:
    words = heading.replace("_", " ")
    return bool(BOOKKEEPING.search(words) or _ABOUT_THE_TASTING.search(words)) or (
        names_attribute(heading) or names_liking(heading)
    )


def _goes_with(layout: TableLayout, place: int, served: Served) -> bool:
    """Whether the column is the same for the same products, and not for all."""
    cells: dict[Hashable, str] = {}
    for row, products in served.items():
        cell = layout.sheet.cell(row, place)
        if not is_missing(cell) and cells.setdefault(products, cell) != cell:
            return False
    return len(set(cells.values())) > 1


def refuse_rows_of_amounts(table: Table, parts: Sequence[Column], name: str) -> None:
    """Under a column for each product, its recipe may stand among the tasters, who are in the column `name`."""
    headings, rows = Headings(parts), []
    for row in table.rows():
        words, unit = split_unit(text := table.text(row, name))
        if len(words) > 2 and (headings.match(text) or known_unit(unit)):
            rows.append(row)
    if len(rows) > 1:
        raise table.error(
            rows[0],
            name,
            f"{quoted(table.text(rows[0], name))} seems to be a part of the recipes, and no taster. Move "
            f'{table.describe(rows)} to a sheet named "recipes", with a row for each product.',
        )


def confirm_the_studys_recipes(table: Table, parts: Sequence[Column], served: Served, long_name: str) -> None:
    """Names stand for the study's recipes only if the table has none, or the user agrees. Raises `InputError`."""
    layout = table.layout
    spare = [place for place in layout.unused if place not in table.read_places]
    if not (places := recipe_places(layout, spare, parts, served)):
        return
    headings = [quoted(layout.heading(place)) for place in places[:_MOST_NAMED]]
    columns = listing(headings + ["others"] * (len(places) > _MOST_NAMED))
    cure = (
        "To read the table's own, head its columns as the study names its ingredients and settings, or choose the "
        f"shape {quoted(long_name)} in the app and match them by hand."
    )
    question = TableQuestion(
        "Whose recipes",
        {"study": "The study's products of those names", "table": "The table's own columns"},
        f"The products have the names of the study's, but the table seems to describe them itself, under {columns}. "
        "Whose recipes were tasted?",
        cure,
    )
    if table.interview.ask(question) == "table":
        raise InputError(f"The recipes under {columns} are not matched to the study. {cure}")
