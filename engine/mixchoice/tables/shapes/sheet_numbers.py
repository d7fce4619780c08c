"""Which of the study's sheets a row of answers belongs to: by its number, or else by its blinding codes."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mixchoice.study.schedule import Schedule
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.labels import filled_down
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.columns import RESPONDENT
from mixchoice.text import listing

TASTER = replace(RESPONDENT, required=True, aliases=(*RESPONDENT.aliases, "id", "your number", "name"))
DAY = Column("day", False)


class SheetNumbers:
    """Returning tasters have a sheet on each day, and then the day or the codes on a row tell which is meant."""

    def __init__(self, schedule: Schedule) -> None:
        self._own = [{code for tray in each.trays for code in tray.codes} for each in schedule.respondents]
        self.codes: set[str] = set().union(*self._own)
        self._numbers, self._returning = schedule.numbers, schedule.returning
        self._days = [each.day + 1 for each in schedule.respondents]
        self._sheets: dict[int, list[int]] = {}
        for index, number in enumerate(self._numbers):
            self._sheets.setdefault(number, []).append(index)

    @property
    def columns(self) -> list[Column]:
        """The tasters' column, and any day's. Among several, it is the one whose numbers agree with the codes."""
        return [replace(TASTER, holds=self._agrees), *([DAY] if self._returning else [])]

    def cells(self, sheet: int) -> dict[str, str]:
        """The cells that name a sheet in the long form."""
        day = {DAY.name: str(self._days[sheet])} if self._returning else {}
        return {TASTER.name: str(self._numbers[sheet]), **day}

    def of_rows(self, table: Table) -> dict[int, int]:
        """Each row's sheet, counted from 0. An empty taster repeats the one above. Raises `InputError`."""
        rows, cells = list(table.rows()), table.layout.sheet.rows
        labels = dict(zip(rows, filled_down(table.label(row, TASTER.name) for row in rows), strict=True))
        coded = [row for row in rows if self._codes_in(cells[row])]
        if 2 * sum(self._agrees(labels[row], cells[row]) for row in coded) < len(coded):
            found = self._by_codes(table, labels)
            if found is not None:
                table.note("The tasters do not go by their sheets' numbers, so their sheets were found by the codes.")
                return found
        sheets: dict[int, int] = {}
        number = day = 0
        for row in rows:
            if not number or table.text(row, TASTER.name):
                number = self._numbered(table, row)
            if self._returning and not table.missing(row, DAY.name):
                day = table.whole(row, DAY.name)
            sheets[row] = self._sheet_of(table, row, number, day)
        return sheets

    def _sheet_of(self, table: Table, row: int, number: int, day: int) -> int:
        own = self._sheets[number]
        if on_the_day := [each for each in own if self._days[each] == day]:
            return on_the_day[0]
        if len(own) == 1 and not day:
            return own[0]
        codes = self._codes_in(table.layout.sheet.rows[row])
        shared = [len(codes & self._own[each]) for each in own]
        if max(shared) and shared.count(max(shared)) == 1:
            return own[shared.index(max(shared))]
        days = listing((str(self._days[each]) for each in own), "or")
        raise table.error(
            row,
            TASTER.name,
            f'it is not clear which of taster {number}\'s sheets this is. Give {days} in a column headed "day".',
        )

    def _numbered(self, table: Table, row: int) -> int:
        if not re.search(r"\d", text := table.text(row, TASTER.name)) and text:
            raise table.error(
                row,
                TASTER.name,
                f"{quoted(text)} is not a sheet's number, and the codes do not show whose sheet it is. "
                "Give the number that is printed on the sheet.",
            )
        return 1 + index_in(table, row, TASTER.name, len(self._sheets), "The sheets are numbered")

    def _agrees(self, text: str, row: Sequence[str]) -> bool:
        digits = re.fullmatch(r"\D*?(\d{1,9})(?:[.,]0+)?", text)
        sheets = self._sheets.get(int(digits[1]), []) if digits else []
        return any(not self._codes_in(row).isdisjoint(self._own[each]) for each in sheets)

    def _codes_in(self, cells: Iterable[str]) -> set[str]:
        return self.codes.intersection(re.findall(r"\d+", " ".join(cells)))

    def _by_codes(self, table: Table, labels: dict[int, str]) -> dict[int, int] | None:
        """None unless each taster's codes point to one sheet, which is nobody else's."""
        seen: dict[str, set[str]] = {}
        for row, label in labels.items():
            seen.setdefault(label, set()).update(self._codes_in(table.layout.sheet.rows[row]))
        sheets = {}
        for label, codes in seen.items():
            overlaps = Counter({index: len(codes & own) for index, own in enumerate(self._own)})
            (sheet, most), *runner_up = overlaps.most_common(2)
            if 2 * most <= len(codes) or (runner_up and runner_up[0][1] == most):
                return None
            sheets[label] = sheet
        if len(set(sheets.values())) < len(sheets):
            return None
        return {row: sheets[label] for row, label in labels.items()}


def index_in(table: Table, row: int, name: str, count: int, words: str) -> int:
    """The cell's number, counted from 0. `words` say what there are `count` of. Raises `InputError`."""
    if not 1 <= (value := table.whole(row, name)) <= count:
        noun = "taster" if name == TASTER.name else "set"
        raise table.error(
            row, name, f"there is no {noun} {value}. {words} 1 to {count}. Correct it from the tasting sheet."
        )
    return value - 1
