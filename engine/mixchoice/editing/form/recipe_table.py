"""Changing the recipe's table as a whole: taking in a developer's sheet, or scaling today's amounts."""

from collections.abc import Sequence

from mixchoice.editing.form.amounts import Amounts
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.rows import ContentColumn, IngredientRow
from mixchoice.editing.form.typed import pc_decimal_mark, typed_text
from mixchoice.errors import InputError
from mixchoice.limits import MAX_INGREDIENTS, MAX_PROPERTIES, MAX_VARYING_INGREDIENTS
from mixchoice.progress import Progress
from mixchoice.study.value import folded
from mixchoice.tables.reading.sheet import Sheet
from mixchoice.tables.shapes.costing import AmountsIn, Cell, Costing, read_costing
from mixchoice.text import capitalised, counted, listing

NO_HEADINGS = (
    "No recipe was found there. It needs a row for each ingredient, under headings such as Ingredient, Today, Least, "
    "Most and Price. Add them, or paste one column at a time."
)


def costing_in(sheets: Sequence[Sheet]) -> Costing | None:
    return read_costing(sheets, pc_decimal_mark())


def pasted_costing(cells: Sequence[Sequence[str]]) -> Costing | None:
    return costing_in([Sheet.from_rows(enumerate(cells, 1), Progress())])


def take_costing(draft: Draft, costing: Costing) -> list[str]:
    """Put a sheet's columns into the rows with its names, or into all in order. Returns what to tell the user.

    Raises `InputError`, and then changes nothing.
    """
    columns = {"today's amounts": costing.today, "ranges": costing.least or costing.most, "prices": costing.prices}
    if len({*map(folded, draft.content_names.values()), *map(folded, costing.contents)}) > MAX_PROPERTIES:
        raise InputError(f"That makes over {MAX_PROPERTIES} contents. Copy only those that you will limit.")
    count = max(len(costing.names), *map(len, (*columns.values(), *costing.contents.values())))
    if not count:
        raise InputError(NO_HEADINGS)
    rows = _rows_named(draft, costing.names) if costing.names else _rows_in_order(draft, count)
    notes = list(costing.notes)
    if costing.unit not in (None, draft.amounts_in) and not columns["ranges"] and draft.has_today:
        notes.append("Today's amounts are in another unit now. Check the ranges.")
    set_unit(draft, costing.unit or draft.amounts_in)
    for row, cell in zip(rows, costing.today, strict=False):
        draft.today.values[row.key] = _text(cell)
    for attribute, cells in (("lower", costing.least), ("upper", costing.most), ("cost", costing.prices)):
        for row, cell in zip(rows, cells, strict=False):
            setattr(row, attribute, _text(cell))
    draft.currency = costing.currency or draft.currency
    for name, cells in costing.contents.items():
        content = _content_named(draft, name)
        content.values.update({row.key: _text(cell) for row, cell in zip(rows, cells, strict=False)})
        columns[content.name] = cells
    _settle_what_varies(draft, rows, costing)
    if costing.today and all(row.lower == row.upper == "" for row in rows):
        cure = f"Tick up to {MAX_VARYING_INGREDIENTS}" if rows[0].fixed else "Untick those that must stay as they are"
        notes.append(f"Which of them may vary? {cure}.")
    taken = listing(name for name, cells in columns.items() if cells) or "no numbers"
    return [f"{capitalised(counted(count, 'ingredient'))} read, with {taken}.", *notes]


def set_unit(draft: Draft, unit: AmountsIn) -> None:
    """The numbers stay as they are shown, and are read in this unit from now on."""
    if unit == draft.amounts_in:
        return
    draft.amounts_in = unit
    for row in draft.used_ingredients:
        row.lower, row.upper = (each if isinstance(each, str) else _text(100 * each) for each in (row.lower, row.upper))
        if draft.has_today and not isinstance(amount := draft.today.values.get(row.key, ""), str):
            draft.today.values[row.key] = _text(100 * amount)


def scale_today(draft: Draft) -> None:
    """Make today's amounts add up to 100 %. The largest takes up what rounding leaves. Raises `InputError`."""
    amounts = Amounts(draft)
    shares = {key: round(amount / amounts.total, 6) for key, amount in amounts.today.items()}
    shares[max(shares, key=shares.__getitem__)] += 1 - sum(shares.values())
    draft.today.values.update({key: _text(100 * share) for key, share in shares.items()})


def _text(cell: Cell) -> str:
    return str(cell) if isinstance(cell, str) else typed_text(cell)


def _rows_named(draft: Draft, names: Sequence[str]) -> list[IngredientRow]:
    """A name that the sheet has twice gets two rows, so that neither amount is lost."""
    rows, unmatched = [], {folded(row.name.strip()): row for row in draft.used_ingredients}
    for name in names:
        is_known = folded(name) in unmatched
        rows.append(unmatched.pop(folded(name)) if is_known else IngredientRow(key=draft.new_key(), name=name))
    if (count := len(rows) + len(unmatched)) > MAX_INGREDIENTS:
        raise InputError(
            f"That makes {count} ingredients, and the limit is {MAX_INGREDIENTS}. Join some that never vary into one."
        )
    known = draft.used_ingredients
    draft.ingredients = [*known, *(row for row in rows if row not in known)]
    return rows


def _rows_in_order(draft: Draft, count: int) -> list[IngredientRow]:
    rows = draft.used_ingredients
    if count != len(rows):
        raise InputError(
            f"That has {counted(count, 'row')} of numbers, and the table has {counted(len(rows), 'ingredient')}. "
            "Copy the names with them, or a row for each ingredient and no total."
        )
    return rows


def _content_named(draft: Draft, name: str) -> ContentColumn:
    if folded(name) in map(folded, draft.names.values()):
        name = f"{name} content"
    for content in draft.contents:
        if folded(content.name.strip()) == folded(name):
            return content
    draft.contents.append(ContentColumn(key=draft.new_key(), name=name))
    return draft.contents[-1]


def _settle_what_varies(draft: Draft, rows: Sequence[IngredientRow], costing: Costing) -> None:
    """Where a sheet gives ranges, the rest stay as today. Without any, all vary unless they are too many."""
    unbounded = [row for row in rows if row.lower == row.upper == "" and not draft.former_thing(row.key)]
    if costing.least or costing.most:
        for row in rows:
            row.fixed = row in unbounded and draft.has_today and len(unbounded) < len(rows)
    if costing.today and len(unbounded) == len(rows) > MAX_VARYING_INGREDIENTS:
        for row in rows:
            row.fixed = True
