"""Where a table lies in a file: its sheet, its row of headings, and the place of each column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mixchoice.tables.reading.headings import Column, Headings, fold, split_unit, units_differ
from mixchoice.tables.reading.numbers import is_number, quoted
from mixchoice.tables.reading.sheet import Sheet, column_letter
from mixchoice.text import listing

NO_HEADER = -1
SHEET_HEADING = "(sheet)"
# How far down and across a sheet the headings are looked for.
HEADER_ROWS = 50
HEADER_COLUMNS = 500
_SHEETS = 50


@dataclass(frozen=True)
class TableLayout:
    """`header` indexes the sheet's rows, or is `NO_HEADER`. `places` maps a column's name to its index in a row.

    `doubt` is a reason not to read the table until a person has settled the layout. `shape` indexes the kind's
    shapes, and `others` are the file's other sheets.
    """

    sheet: Sheet
    header: int
    places: Mapping[str, int]
    doubt: str = ""
    shape: int = 0
    others: Sequence[Sheet] = ()

    @property
    def width(self) -> int:
        return (
            0 if self.header == NO_HEADER else max(map(len, self.sheet.rows[max(self.header - 2, 0) : self.header + 1]))
        )

    @property
    def unused(self) -> list[int]:
        """The places of the columns that have a heading and are not read."""
        return [place for place in range(self.width) if self.heading(place) and place not in self.places.values()]

    def heading(self, place: int) -> str:
        """The text above a column of the sheet. A heading that is merged over several rows is in the highest."""
        return next(filter(None, _headings_above(self.sheet, self.header, place)), "")

    def unused_headings(self) -> list[str]:
        """The headings of the columns that are not read."""
        return list(map(self.heading, self.unused))


def find_layout(sheets: Sequence[Sheet], columns: Sequence[Column], noun: str) -> TableLayout:
    """The layout that accounts for most columns. Among equals, that of a sheet named after the `noun`."""
    headings = Headings(columns)
    layouts = [_best_header(sheet, columns, headings) for sheet in sheets[:_SHEETS]]
    scores = [(is_complete(each, columns), fold(each.sheet.name) == noun, len(each.places)) for each in layouts]
    best, *rivals = [layout for layout, score in zip(layouts, scores, strict=True) if score == max(scores)]
    if rivals and max(scores)[0]:
        names = listing(quoted(each.sheet.name) for each in (best, *rivals))
        doubt = f'The sheets {names} could each hold the {noun}. Name the right one "{noun}", or join them into one.'
        return TableLayout(best.sheet, best.header, best.places, doubt)
    return best


def layout_at(sheet: Sheet, header: int, columns: Sequence[Column]) -> TableLayout:
    """The layout with its headings in a given row."""
    return _match(sheet, header, columns, Headings(columns))


def stacked(sheets: Sequence[Sheet], columns: Sequence[Column]) -> list[Sheet]:
    """The sheets, with those that have the same headings joined into one. A mere copy is left out."""
    headings = Headings(columns)
    alike: dict[object, list[TableLayout]] = {}
    for sheet in sheets:
        layout = _best_header(sheet, columns, headings)
        titles = sorted(_titles(layout))
        alike.setdefault(tuple(titles) if layout.places and len(set(titles)) == len(titles) else id(sheet), []).append(
            layout
        )
    return [_stack(group) if len(group) > 1 else group[0].sheet for group in alike.values()]


def _titles(layout: TableLayout) -> list[str]:
    names = {place: name for name, place in layout.places.items()}
    return [names.get(place) or fold(layout.heading(place)) or f"#{place}" for place in range(layout.width)]


def _stack(layouts: list[TableLayout]) -> Sheet:
    first = layouts[0]
    rows = [(*map(first.heading, range(first.width)), SHEET_HEADING)]
    numbers, names, bodies, copies = [first.sheet.numbers[first.header]], [first.sheet.name], [], []
    for layout in layouts:
        sheet, order = layout.sheet, list(map(_titles(layout).index, _titles(first)))
        body = [tuple(sheet.cell(row, place) for place in order) for row in range(layout.header + 1, len(sheet.rows))]
        if body in bodies:
            copies.append(f"The sheet {quoted(sheet.name)} is a copy of another, and is not read.")
            continue
        bodies.append(body)
        rows += [(*cells, sheet.name) for cells in body]
        numbers += sheet.numbers[layout.header + 1 :]
        names += [sheet.name] * len(body)
    read = list(dict.fromkeys(names))
    joined = [f"The sheets {listing(map(quoted, read))} are read as one table."] if len(read) > 1 else []
    notes, parts = (*first.sheet.notes, *joined, *copies), [each.sheet for each in layouts]
    return Sheet(rows, numbers, " + ".join(read), "", names, notes, parts if joined else ())


def _headings_above(sheet: Sheet, header: int, place: int) -> list[str]:
    """The column's cells in the row of headings and in the two rows above, from the bottom up. A title is not one."""
    rows = range(header, max(header - 3, -1), -1)
    return [sheet.cell(row, place) for row in rows if row == header or sum(map(bool, sheet.rows[row])) > 1]


def is_complete(layout: TableLayout, columns: Sequence[Column]) -> bool:
    return bool(layout.places) and all(column.name in layout.places for column in columns if column.required)


def _best_header(sheet: Sheet, columns: Sequence[Column], headings: Headings) -> TableLayout:
    rows = range(min(len(sheet.rows), HEADER_ROWS))
    best = max((_match(sheet, row, columns, headings) for row in rows), key=lambda layout: len(layout.places))
    if best.places:
        return best
    # Nothing is recognised, so offer the fullest row of words, for the columns to be matched by hand.
    filled = [[cell for cell in sheet.rows[row][:HEADER_COLUMNS] if cell] for row in rows]
    header = max(rows, key=lambda row: len(filled[row]))
    return TableLayout(sheet, NO_HEADER if any(map(is_number, filled[header])) else header, {})


def _match(sheet: Sheet, header: int, columns: Sequence[Column], headings: Headings) -> TableLayout:
    found: dict[str, list[tuple[int, int]]] = {}
    cells: dict[int, str] = {}
    is_text = header != NO_HEADER and not any(map(is_number, sheet.rows[header][:HEADER_COLUMNS]))
    for place in range(min(TableLayout(sheet, header, {}).width, HEADER_COLUMNS)):
        for level, cell in enumerate(_headings_above(sheet, header, place)[: 3 if is_text else 1]):
            if not (match := headings.match(cell)) or place in cells:
                continue
            cells[place], match = cell, (match[0] + 20 * level, match[1])
            # Forms of one name compete as equals: "salt" beside "Salt" is a repeat, "Salt (g)" beside it is not.
            found.setdefault(match[1], []).append((match[0] if match[0] >= 10 else match[0] // 3, place))
    places, doubts = {}, []
    for column in columns:
        if candidates := sorted(found.get(column.name, ())):
            places[column.name] = place = candidates[0][1]
            if len(candidates) > 1 and candidates[1][0] == candidates[0][0]:
                doubts.append(
                    f"Row {sheet.numbers[header]}: columns {column_letter(place)} and "
                    f"{column_letter(candidates[1][1])} are both headed {quoted(column.name)}. Rename or delete one."
                )
            elif column.backwards and re.search(column.backwards, split_unit(cells[place])[1]):
                doubts.append(
                    f"Row {sheet.numbers[header]}, column {column_letter(place)}: {quoted(cells[place])} runs the "
                    "other way than MixChoice reads, where the best has rank 1, the tick or the highest rating. Turn "
                    "the values round, and correct the heading."
                )
            elif candidates[0][0] and units_differ(split_unit(cells[place], column.unit)[1], column.unit):
                doubts.append(_other_unit(sheet, header, place, column))
            elif header + 1 < len(sheet.rows) and units_differ(sheet.cell(header + 1, place), column.unit):
                doubts.append(_other_unit(sheet, header + 1, place, column))
    return TableLayout(sheet, header, places, doubts[0] if doubts else "")


def _other_unit(sheet: Sheet, row: int, place: int, column: Column) -> str:
    return (
        f"Row {sheet.numbers[row]}, column {column_letter(place)}: {quoted(sheet.cell(row, place))} has another unit "
        f"than the study, which has {column.unit}. Convert the values, and correct the unit."
    )
