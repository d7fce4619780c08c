"""Telling the rows of data from what else stands under the headings: units, totals, comments and footnotes."""

import re
from collections.abc import Collection
from functools import cached_property

from mixchoice.tables.reading.headings import fold
from mixchoice.tables.reading.labels import is_missing, is_summary
from mixchoice.tables.reading.layout import NO_HEADER, TableLayout
from mixchoice.tables.reading.numbers import is_number
from mixchoice.tables.reading.vocabulary import names_attribute
from mixchoice.units import known_unit

_COMMENT = re.compile(r"# \D|```")
_LIKE_A_QUESTION = re.compile(r"[?{]|.{26}|(?i:response)$")
_ROWS_TO_COMPARE = 5
_LONGEST_FOOTNOTE = 20


class RowSorter:
    """A `row` is an index into the sheet's rows. `quantities` are the places of the amounts and settings."""

    def __init__(self, layout: TableLayout, quantities: Collection[int] = ()) -> None:
        self._layout, self._sheet, self._header = layout, layout.sheet, layout.header
        self._quantities = quantities

    def is_data(self, row: int) -> bool:
        filled = self._filled(row)
        if not filled:
            return False
        if filled[0][0].isdigit() and len(filled) > 1:
            return row != self.subheading
        if _COMMENT.match(filled[0]) or self._is_summary(row, filled[0]):
            return False
        if _has_numbers(filled):
            return True
        is_heading = self._repeats_the_headings(row) or row == self.subheading or self._repeats_the_questions(row)
        return not is_heading and not self._is_footnote(row)

    @cached_property
    def subheading(self) -> int | None:
        """The row under the headings, if it goes on with them: with each column's unit, or its question."""
        row = self._header + 1
        filled = self._filled(row)
        if not filled or _has_numbers(filled) or self._repeats_the_headings(row):
            return None
        if any(known_unit(cell) or cell[0] + cell[-1] in ("()", "[]", "--") for cell in filled):
            return row
        worded = self._words_over_numbers(row)
        is_nobodys = not any(self._sheet.cell(row, place) for place in self._layout.places.values())
        if not worded.isdisjoint(self._quantities) or (is_nobodys and len(worded) > 1):
            return row
        return row if self._repeats_the_questions(row) else None

    def _filled(self, row: int) -> list[str]:
        """The cells that are not empty, without the name of the sheet that a stacked row came from."""
        cells = self._sheet.rows[row] if row < len(self._sheet.rows) else ()
        return [cell for cell in cells[: -1 if self._sheet.names else None] if cell]

    def _is_summary(self, row: int, first: str) -> bool:
        """A taster may be called Max, and a question Overall. A summary's label stands once, or on rows with gaps."""
        if not is_summary(first):
            return False
        sheet = self._sheet
        place = sheet.rows[row].index(first)
        if not all(sheet.cell(row, each) for each in self._layout.places.values() if each < 3):
            return True
        neighbours = [sheet.cell(each, place) for each in (row - 1, row + 1) if each > self._header]
        is_question = fold(first) == "overall" and any(names_attribute(fold(each)) for each in neighbours)
        return not (first.title() in ("Max", "Min") or first in neighbours or is_question)

    def _repeats_the_headings(self, row: int) -> bool:
        if self._header == NO_HEADER:
            return False
        return list(map(fold, self._filled(row))) == list(map(fold, self._filled(self._header)))

    def _repeats_the_questions(self, row: int) -> bool:
        """Online forms write each question out under its heading, in one or two rows."""
        if self._header == NO_HEADER or row > self._header + 2:
            return False
        cells, worded = self._sheet.rows[row], self._words_over_numbers(row, self._header + 3)
        are_long = bool(worded) and all(len(cells[place]) > 2 for place in worded)
        return are_long and any(map(_LIKE_A_QUESTION.search, cells))

    def _words_over_numbers(self, row: int, start: int | None = None) -> set[int]:
        """The places where the row has words, and the rows from `start`, or else the next, have only numbers."""
        start = start or row + 1
        below = range(start, min(start + _ROWS_TO_COMPARE, len(self._sheet.rows)))
        places = set()
        for place, cell in enumerate(self._sheet.rows[row]):
            under = [text for each in below if not is_missing(text := self._sheet.cell(each, place))]
            is_words = not is_missing(cell) and not re.match(r"[-+.,]?\d", cell)
            if is_words and under and all(is_number(text, "%") for text in under):
                places.add(place)
        return places

    def _is_footnote(self, row: int) -> bool:
        """A line of words after the last row of data, even if its commas have split it."""
        sheet, filled = self._sheet, self._filled(row)
        if " " not in filled[0] and len(filled) > 1:
            return False
        for later in range(row, min(row + _LONGEST_FOOTNOTE, len(sheet.rows))):
            if sheet.names and sheet.names[later] != sheet.names[row]:
                break
            cells = self._filled(later)
            if len(cells) >= max(len(self._layout.places), 2) or any(map(is_number, cells)):
                return False
        return True


def _has_numbers(cells: list[str]) -> bool:
    return any(is_number(cell, "%") for cell in cells)
