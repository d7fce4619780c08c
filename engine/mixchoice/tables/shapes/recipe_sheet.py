"""Finding the sheet of a workbook that holds the recipes, and the column by which the answers refer to them."""

from dataclasses import replace

from mixchoice.study.spec import Spec
from mixchoice.tables.reading.asking import Interview, TableQuestion
from mixchoice.tables.reading.headings import Headings, fold
from mixchoice.tables.reading.labels import as_label
from mixchoice.tables.reading.layout import (
    HEADER_COLUMNS,
    HEADER_ROWS,
    SHEET_HEADING,
    TableLayout,
    find_layout,
    missing_columns,
)
from mixchoice.tables.reading.numbers import is_number, quoted
from mixchoice.tables.reading.sheet import column_letter
from mixchoice.tables.shapes.columns import PRODUCT, own
from mixchoice.tables.shapes.own_recipes import recipe_places
from mixchoice.tables.shapes.products import product_columns
from mixchoice.tables.shapes.spare_columns import with_named_columns
from mixchoice.text import listing

_NONE = ""


def find_recipes(spec: Spec, answers: TableLayout, interview: Interview) -> TableLayout | None:
    """The layout of the recipes, among the answers' other sheets. Raises `Unanswered` where that is not plain."""
    key = own(spec, PRODUCT)
    columns = [key, *product_columns(spec)]
    layouts = {sheet.name: find_layout([sheet], columns, "products") for sheet in answers.others}
    if (name := _sheet_name(spec, layouts, answers, interview)) == _NONE:
        return None
    layout = with_named_columns(layouts[name], columns, interview)
    headings = {
        str(place): f"{column_letter(place)}: {layout.heading(place)}"
        for place in range(min(layout.width, HEADER_COLUMNS))
    }
    places = dict(layout.places)
    for column in dict.fromkeys([key.name, *missing_columns(layout, columns), *layout.rivals]):
        what = "the products' names" if column == key.name else column
        likely = _key_place(layout, answers, key.name) if column == key.name else None
        question = TableQuestion(
            f"Column of {what} on {quoted(name)}",
            headings,
            f"On the sheet {quoted(name)}, which column holds {what}?",
            f"Head that one, and no other, {quoted(column)}.",
            None if likely is None else str(likely),
        )
        places[column] = int(interview.ask(question))
    return replace(layout, places=places, rivals={})


def _sheet_name(spec: Spec, layouts: dict[str, TableLayout], answers: TableLayout, interview: Interview) -> str:
    if not layouts:
        return _NONE
    key, recipe = own(spec, PRODUCT).name, product_columns(spec)
    found = {name: each for name, each in layouts.items() if any(part.name in each.places for part in spec.ingredients)}
    whole = [name for name, each in found.items() if not missing_columns(each, recipe)]
    keyed = [name for name in whole if key in found[name].places]
    named = [name for name in whole if fold(name) in ("products", "recipes")]
    likely = [name for name in keyed if name in named] or keyed or named or whole
    if not found:
        found = {name: each for name, each in layouts.items() if _seems_to_hold_recipes(spec, each, answers)}
    is_plain = len(likely) == 1 or not found
    question = TableQuestion(
        "Sheet of recipes",
        {_NONE: "None: use the study's products"} | {name: name for name in layouts},
        f"Recipes seem to be on {listing(map(quoted, likely or found))}. Which sheet is to be read for them?",
        'Name it "products", and give it a column for each ingredient and setting.',
        next(iter(likely), _NONE) if is_plain else None,
    )
    return interview.ask(question)


def _seems_to_hold_recipes(spec: Spec, layout: TableLayout, answers: TableLayout) -> bool:
    """Whether a sheet has amounts for the answers' products under unknown headings, or with ingredients in rows."""
    parts, sheet = product_columns(spec), layout.sheet
    place = _key_place(layout, answers, own(spec, PRODUCT).name)
    if place is not None:
        names = {row: name for row in layout.first_rows if (name := sheet.cell(row, place))}
        spare = [each for each in layout.unused if each != place]
        if len(set(names.values())) == len(names) and recipe_places(layout, spare, parts, names):
            return True
    headings = Headings(parts)
    listed = {match.name for row in sheet.rows[:HEADER_ROWS] for cell in row[:2] if (match := headings.match(cell))}
    shared = _texts(layout) & _texts(answers)
    return len(listed) > 1 and sum(bool(text) and not is_number(text) for text in shared) > 1


def _texts(layout: TableLayout) -> set[str]:
    return {fold(as_label(cell)) for row in layout.sheet.rows[: layout.first_rows.stop] for cell in row}


def _key_place(recipes: TableLayout, answers: TableLayout, key: str) -> int | None:
    """The column with a known heading, or else the only one that the answers share: by its heading, or its names."""
    if key in recipes.places:
        return None if key in recipes.rivals else recipes.places[key]
    headings = {fold(answers.heading(place)) for place in range(answers.width)} - {"", SHEET_HEADING}
    texts = _texts(answers)
    by_heading, by_names = [], []
    for place in range(min(recipes.width, HEADER_COLUMNS)):
        names = [fold(as_label(cell)) for cell in recipes.sample(place) if cell]
        if place in recipes.places.values() or len(set(names)) < len(names):
            continue
        shared = [name for name in names if name in texts or any(name in each for each in headings)]
        if 2 * len(shared) > len(names):
            if fold(recipes.heading(place)) in headings:
                by_heading.append(place)
            elif not any(is_number(name) and len(name) < 3 for name in names):
                by_names.append(place)
    likely = by_heading or by_names
    return likely[0] if len(likely) == 1 else None
