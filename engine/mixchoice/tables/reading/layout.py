"""Where a table lies in a file: its sheet, its row of headings, and the place of each column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from mixchoice.tables.reading.headings import Column, Headings, Match, fold, words_beside
from mixchoice.tables.reading.numbers import is_number, quoted
from mixchoice.tables.reading.sheet import Sheet, column_letter
from mixchoice.tables.reading.vocabulary import is_plain, names_attribute
from mixchoice.text import listing
from mixchoice.units import known_unit

NO_HEADER = -1
SHEET_HEADING = "(sheet)"
# How far down and across a sheet the headings are looked for.
HEADER_ROWS = 50
HEADER_COLUMNS = 500
_SHEETS = 50
_SAMPLE_ROWS = 200
_NEARLY_AS_MANY = 0.9
_MISSPELT = 0.6
_AS_MADE = re.compile(r"\b(actual|weighed|measured|real|made|corrected|used)\b")


class Rivalry(NamedTuple):
    """The `places` of the columns that could each be the one, and a `text` that says so."""

    text: str
    places: Sequence[int] = ()


@dataclass(frozen=True)
class TableLayout:
    """`header` indexes the sheet's rows, or is `NO_HEADER`. `places` maps a column's name to its index in a row.

    `rivals` tells of each column that could as well be another, or of the sheet under `SHEET_HEADING`. `shape` indexes
    the kind's shapes, `others` are the file's other sheets, and `replies` are the user's to the reader's questions.
    """

    sheet: Sheet
    header: int
    places: Mapping[str, int]
    rivals: Mapping[str, Rivalry] = field(default_factory=dict)
    shape: int = 0
    others: Sequence[Sheet] = ()
    replies: Mapping[str, str] = field(default_factory=dict)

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

    def heading_above(self, place: int, spanning: bool = False) -> str:
        """The text over a column's own heading. If `spanning`, it may be merged from a column further left."""
        if self.header < 1 or not self.sheet.cell(self.header, place):
            return ""
        cells = self.sheet.rows[self.header - 1]
        if not spanning:
            return self.sheet.cell(self.header - 1, place) if any(cells[1:]) else ""
        return next(filter(None, reversed(cells[: place + 1])), "")

    @property
    def first_rows(self) -> range:
        """The rows under the headings by which a column is judged."""
        return range(self.header + 1, min(len(self.sheet.rows), self.header + 1 + _SAMPLE_ROWS))

    def sample(self, place: int) -> list[str]:
        """A column's cells in the `first_rows`."""
        return [self.sheet.cell(row, place) for row in self.first_rows]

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
        rival = {SHEET_HEADING: Rivalry(f"The sheets {names} could each hold the {noun}.")}
        return TableLayout(best.sheet, best.header, best.places, {**rival, **best.rivals})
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
        can_join = layout.places and len(set(titles)) == len(titles)
        alike.setdefault((*titles, *_stated(layout, columns)) if can_join else id(sheet), []).append(layout)
    return [_stack(group) if len(group) > 1 else group[0].sheet for group in alike.values()]


def _stated(layout: TableLayout, columns: Sequence[Column]) -> list[str]:
    """The words over and beside the columns' names. Sheets that differ in these, such as in a unit, are not joined."""
    stated = []
    for column in columns:
        if column.measures and (place := layout.places.get(column.name)) is not None:
            words = words_beside(layout.heading(place), column)
            under = known_unit(layout.sheet.cell(layout.header + 1, place))
            above = known_unit(layout.heading_above(place))
            unit = known_unit(words) or words or under or above or ""
            is_usual = unit in ("%", "points", known_unit(column.unit))
            stated.append("" if is_usual else unit)
    return stated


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
    parts = [each.sheet for each in layouts]
    notes = tuple(dict.fromkeys([*(note for each in parts for note in each.notes), *joined, *copies]))
    return Sheet(rows, numbers, " + ".join(read), "", names, notes, parts if joined else ())


def _headings_above(sheet: Sheet, header: int, place: int) -> list[str]:
    """The column's cells in the row of headings and in the two rows above, from the bottom up. A title is not one."""
    rows = range(header, max(header - 3, -1), -1)
    return [sheet.cell(row, place) for row in rows if row == header or sum(map(bool, sheet.rows[row])) > 1]


def is_complete(layout: TableLayout, columns: Sequence[Column]) -> bool:
    return bool(layout.places) and not missing_columns(layout, columns)


def missing_columns(layout: TableLayout, columns: Sequence[Column]) -> list[str]:
    """The columns that are needed and absent. One part of a whole is not needed, unless it seems to be misspelt."""
    missing = [column for column in columns if column.required and column.name not in layout.places]
    parts = [column for column in missing if column.measures == "amount"]
    if len(parts) == 1 and not get_close_matches(
        fold(parts[0].name), list(map(fold, layout.unused_headings())), cutoff=_MISSPELT
    ):
        missing.remove(parts[0])
    return [column.name for column in missing]


def _best_header(sheet: Sheet, columns: Sequence[Column], headings: Headings) -> TableLayout:
    rows = range(min(len(sheet.rows), HEADER_ROWS))
    best = max((_match(sheet, row, columns, headings) for row in rows), key=lambda layout: len(layout.places))
    if best.places:
        return best
    # Nothing is recognised, so offer the fullest row of words, for the columns to be matched by hand.
    filled = [[cell for cell in sheet.rows[row][:HEADER_COLUMNS] if cell] for row in rows]
    fullest = max(map(len, filled))
    for row in rows:
        # Above a column of names, the corner is often empty.
        cornered = len(filled[row]) == fullest - 1 > 1 and row + 1 in rows and len(filled[row + 1]) >= fullest - 1
        if cornered or len(filled[row]) == fullest:
            break
    return TableLayout(
        sheet, NO_HEADER if any(map(is_number, filled[row])) and (not cornered or sheet.cell(row, 0)) else row, {}
    )


class _Candidate(NamedTuple):
    """A column of the sheet whose `heading`, so many `rows_up` from the row of headings, has a `match`."""

    rows_up: int
    match: Match
    place: int
    heading: str

    @property
    def distance(self) -> tuple[int, ...]:
        """Spellings of one name compete as equals: "salt" beside "Salt" is a repeat, "Salt (g)" beside it is not."""
        return self.rows_up, self.match.alias, self.match.trimmed, self.match.alias * self.match.spelling


def _match(sheet: Sheet, header: int, columns: Sequence[Column], headings: Headings) -> TableLayout:
    bare = TableLayout(sheet, header, {})
    found: dict[str, list[_Candidate]] = {}
    is_text = header != NO_HEADER and not any(map(is_number, sheet.rows[header][:HEADER_COLUMNS]))
    for place in range(min(bare.width, HEADER_COLUMNS)):
        for rows_up, cell in enumerate(_headings_above(sheet, header, place)[: 3 if is_text else 1]):
            if match := headings.match(cell):
                found.setdefault(match.name, []).append(_Candidate(rows_up, match, place, cell))
                break
    places, ambiguities = {}, {}
    for column in columns:
        if column.name in found:
            best, *rivals = _likeliest(bare, column, found[column.name])
            places[column.name] = best.place
            if rivals:
                text = _ambiguity(bare, column, best, rivals[0])
                ambiguities[column.name] = Rivalry(text, [each.place for each in (best, *rivals)])
    layout = TableLayout(sheet, header, places, ambiguities)
    for column in columns:
        if column.describes and column.name not in places and places:
            spare = layout.unused[:HEADER_COLUMNS]
            if len(described := [each for each in spare if column.describes(fold(layout.heading(each)))]) == 1:
                places[column.name] = described[0]
    return layout


def _likeliest(layout: TableLayout, column: Column, candidates: list[_Candidate]) -> list[_Candidate]:
    """Those that what they hold, and then their headings, cannot tell apart."""
    if len(candidates) > 1 and (holds := column.holds):
        rows = [layout.sheet.rows[row] for row in layout.first_rows]
        counts = [sum(map(holds, layout.sample(each.place), rows)) for each in candidates]
        candidates = [
            each for each, count in zip(candidates, counts, strict=True) if count >= _NEARLY_AS_MANY * max(counts)
        ]
    if len(candidates) > 1 and column.labels:
        candidates = [each for each in candidates if any(layout.sample(each.place))] or candidates[:1]
    if len(candidates) > 1 and column.measures == "answer":
        candidates = [each for each in candidates if _is_overall(layout, column, each)] or candidates
    nearest = min(each.distance for each in candidates)
    best, *rivals = [each for each in candidates if each.distance == nearest]
    if column.measures in ("amount", "setting"):
        rivals += [each for each in candidates if each.distance != nearest and _AS_MADE.search(fold(each.heading))]
    if column.labels:
        rivals = [each for each in rivals if not _label_alike(layout.sample(best.place), layout.sample(each.place))]
    return [best, *rivals]


def _is_overall(layout: TableLayout, column: Column, found: _Candidate) -> bool:
    """Whether nothing beside or over the heading makes it the answer to a narrower question."""
    return is_plain(words_beside(found.heading, column)) and not names_attribute(
        fold(layout.heading_above(found.place))
    )


def _label_alike(one: list[str], other: list[str]) -> bool:
    """Whether the columns name the same things, each in its own way. Two with the same names must agree."""
    pairs = {(fold(first), fold(second)) for first, second in zip(one, other, strict=True) if first and second}
    firsts, seconds = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    return len(pairs) == len(firsts) == len(seconds) and (firsts != seconds or one == other)


def _ambiguity(layout: TableLayout, column: Column, one: _Candidate, other: _Candidate) -> str:
    where = (
        f"Row {layout.sheet.numbers[layout.header]}: columns {column_letter(one.place)} and "
        f"{column_letter(other.place)}"
    )
    if fold(one.heading) == fold(other.heading):
        return f"{where} are both headed {quoted(column.name)}."
    return f"{where}, {quoted(one.heading)} and {quoted(other.heading)}, could each hold the {column.name}."
