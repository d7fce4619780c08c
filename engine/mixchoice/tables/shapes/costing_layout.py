"""Finding the headings of a developer's recipe sheet, below any titles and whichever way up it is."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from mixchoice.tables.reading.numbers import is_number, split_number
from mixchoice.tables.reading.sheet import Numeral, Sheet
from mixchoice.tables.shapes.costing_headings import CURRENCY, Heading, heading_of, unit_of

_TITLE_ROWS = 30
MOST_ROWS = 300
MOST_COLUMNS = 60


def layout_of(sheet: Sheet) -> "Layout":
    """Some keep the ingredients across the top."""
    upright = Layout(sheet)
    rows = list(zip_longest(*(row[:MOST_ROWS] for row in sheet.rows[:MOST_COLUMNS]), fillvalue=""))
    turned = Layout(Sheet(rows, range(1, len(rows) + 1), sheet.name, sheet.delimiter))
    return turned if turned.has_a_recipe and not upright.has_a_recipe else upright


def bare_number(cell: str) -> tuple[str, str]:
    """A cell's number, without any currency, and the words beside it."""
    return split_number(cell if isinstance(cell, Numeral) else CURRENCY.sub("", cell).strip())


def has_number(cell: str) -> bool:
    return is_number(bare_number(cell.partition("/")[0] if CURRENCY.search(cell) else cell)[0])


class Layout:
    """Where a sheet has its `headings`, and the `rows` beneath them. The `score` counts the headings that are known."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.score, self.top = sheet, 0, 0
        self.headings: list[str] = []
        self.rows: Sequence[Sequence[str]] = ()
        for top, row in enumerate(sheet.rows[:_TITLE_ROWS]):
            headings, rows = list(row[:MOST_COLUMNS]), sheet.rows[top + 1 : top + 1 + MOST_ROWS]
            if not rows or any(is_number(each) for each in headings):
                continue
            if self._are_units(rows[0]):
                pairs = zip_longest(headings, rows[0], fillvalue="")
                headings, rows = [f"{name} {unit}".strip() for name, unit in pairs], rows[1:]
            if (score := self._known(headings, rows)) > self.score:
                self.score, self.top, self.headings, self.rows = score, top, headings, rows

    @property
    def has_a_recipe(self) -> bool:
        headings = [heading_of(each) for each in self.headings]
        has_amounts = any(each.holds == "today" and unit_of(each.words) for each in headings)
        return has_amounts and Heading("name") in headings

    @staticmethod
    def _are_units(row: Sequence[str]) -> bool:
        cells = [each for each in row if each]
        return not any(map(has_number, cells)) and all(unit_of(each) or re.search("[/%]", each) for each in cells)

    @staticmethod
    def _known(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> int:
        """A name such as Sugar is a content's heading only above numbers, and beside other headings or a unit."""
        score = 0
        for column, text in enumerate(headings):
            heading = heading_of(text)
            cells = [row[column] for row in rows if column < len(row) and row[column]]
            numbers = sum(map(has_number, cells))
            if heading.holds == "name" and 2 * numbers < len(cells):
                score += 2
            elif heading.holds not in ("other", "name") and 2 * numbers >= len(cells) > 0:
                is_sure = heading.holds != "content" or score or heading.words != text or not any(headings[:1])
                score += 1 if is_sure else 0
        return score
