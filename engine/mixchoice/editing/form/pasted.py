"""Finding ingredients in cells that were pasted from a spreadsheet."""

import re
from typing import NamedTuple

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.rows import ContentColumn
from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.study.value import folded


class Pasted(NamedTuple):
    """`bounds` has the least and the most of each name as text, or is empty. `surplus` means numbers went unused."""

    names: list[str]
    bounds: list[tuple[str, str]]
    surplus: bool


def pasted_ingredients(text: str) -> Pasted:
    """A row or a column of names, or a table with numbers beside or under the names, and perhaps with headings."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in re.split(r"[\r\n]+", text) if line.strip()]
    has_numbers = [any(_number(cell) is not None for cell in row) for row in rows]
    words = [[cell for cell in row if cell and _number(cell) is None] for row in rows]
    if not any(has_numbers) or not any(words) or max(map(len, rows)) == 1:
        return Pasted([cell for row in rows for cell in row if cell], [], False)
    if not any(words[1:]) and not has_numbers[0]:
        return Pasted(words[0], [], True)
    start = int(len(words[0]) > 1 and not has_numbers[0])
    named = [row[row.index(found[0]) :] for row, found in zip(rows[start:], words[start:], strict=True) if found]
    bounds = [(lower, upper) for _, lower, upper, *_ in ([*row, "", ""] for row in named)]
    usable = max(map(len, named)) == 3 and _are_bounds(bounds)
    return Pasted([row[0] for row in named], bounds if usable else [], not usable)


def _are_bounds(pairs: list[tuple[str, str]]) -> bool:
    """Whether they leave room for a recipe, as amounts and prices hardly would."""
    least = most = 0.0
    for lower_text, upper_text in pairs:
        lower, upper = _number(lower_text or "0"), _number(upper_text or "100")
        if lower is None or upper is None or not 0 <= lower <= upper <= 100:
            return False
        least, most = least + lower, most + upper
    return least < 100 < most


def _number(cell: str) -> float | None:
    try:
        return typed_number(cell, "", "%")
    except InputError:
        return None


def paste_contents(draft: Draft, text: str) -> None:
    """Take contents from a table with their names across the top, and ingredients down the side.
    Raises `InputError`.
    """
    header, *rows = [[cell.strip() for cell in line.split("\t")] for line in text.splitlines() if line.strip()] or [[]]
    keys = {folded(row.name.strip()): row.key for row in draft.used_ingredients}
    known = [row for row in rows if folded(row[0]) in keys]
    if not known or not any(header[1:]):
        raise InputError(
            "Copy a table from a spreadsheet first. It needs the ingredients' names in its first column, and a content "
            "at the head of each other column."
        )
    for place, name in list(enumerate(header))[1:]:
        column = next((each for each in draft.contents if folded(each.name.strip()) == folded(name)), None)
        if column is None and name:
            column = ContentColumn(key=draft.new_key(), name=name)
            draft.contents.append(column)
        if column is not None:
            column.values.update({keys[folded(row[0])]: row[place] for row in known if place < len(row)})
