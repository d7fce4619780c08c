"""A kind of table, and the shapes that it comes in. Every shape becomes the long form here, and is checked as that."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from mixchoice.decoding import SAVE_AS_UTF8
from mixchoice.errors import InputError
from mixchoice.files import PathLike, read_bytes
from mixchoice.progress import Progress
from mixchoice.tables.reading.asking import Interview, OnQuestion, Replies, TableQuestion, Unanswered
from mixchoice.tables.reading.headings import Column
from mixchoice.tables.reading.layout import NO_HEADER, SHEET_HEADING, TableLayout, find_layout, missing_columns, stacked
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.reader import parse_sheets
from mixchoice.tables.reading.sheet import Sheet, column_letter
from mixchoice.tables.reading.table import OnNote, Places, Table
from mixchoice.tables.shapes.one_question import keep_one_question
from mixchoice.tables.shapes.own_recipes import confirm_the_studys_recipes
from mixchoice.tables.shapes.spare_columns import leave_out_marked_rows, with_named_columns
from mixchoice.text import counted, listing

T = TypeVar("T")
_OWN_SHEETS = ("Design", "Products", "Schedule", "Answers", "Cups", "Serving plan")


class LongRow(NamedTuple):
    """A row of the long form, as `cells` by column name. It came from this `row`, and its answer from this `place`."""

    cells: dict[str, str]
    row: int
    place: Places = None


class Shape(NamedTuple):
    """Another way to lay a table out. `fits` says whether a layout that has its `columns` looks like it.

    The `example` is a row of headings and a row of cells. `complete` adds to a layout the columns that are known by
    their content.
    """

    name: str
    columns: Sequence[Column]
    to_long: Callable[[Table], Iterable[LongRow]]
    example: str
    fits: Callable[[TableLayout], bool] = lambda _: True
    complete: Callable[[TableLayout], TableLayout] | None = None


@dataclass(frozen=True)
class TableKind(Generic[T]):
    """One kind of table: what it is called, the columns of its long form, and how its rows become a value.

    `summarise` puts that value into a few words. `complete` adds to a layout the columns that are known by their
    content. A kind that has other `shapes` may also be spread over several sheets. Reading raises `InputError`, and
    `on_note` hears of anything left out or adjusted.
    """

    noun: str
    columns: Sequence[Column]
    convert: Callable[[Table], T]
    summarise: Callable[[T], str]
    complete: Callable[[TableLayout], TableLayout] | None = None
    shapes: Sequence[Shape] = ()
    long_name: str = ""
    example: str = ""

    @property
    def shape_names(self) -> list[str]:
        return [self.long_name, *(each.name for each in self.shapes)]

    def columns_of(self, shape: int) -> Sequence[Column]:
        return self.shapes[shape - 1].columns if shape else self.columns

    def hint(self, shape: int) -> str:
        """Lines that show the shape, to follow a message about a table that is nearly in it."""
        example = self.shapes[shape - 1].example if shape else self.example
        return f'\nThe nearest shape is "{self.shape_names[shape]}", such as:\n{example}' if example else ""

    def read(
        self,
        path: PathLike,
        on_note: OnNote | None = None,
        progress: Progress | None = None,
        interview: Interview | None = None,
    ) -> T:
        """The value in a file."""
        content, name = read_bytes(path), Path(path).name
        try:
            return self.parse(content, on_note, progress, interview)
        except Unanswered as error:
            raise Unanswered(f"{name}: {error.asked}", error.question, error.field) from None
        except InputError as error:
            raise InputError(f"{name}: {error}", error.field) from None

    def parse(
        self,
        content: bytes | str,
        on_note: OnNote | None = None,
        progress: Progress | None = None,
        interview: Interview | None = None,
    ) -> T:
        """The value in a file's content or in pasted text."""
        interview = interview or Interview()
        layout = self.layout(self.sheets(content, progress), replies=interview.replies)
        return self.from_layout(layout, on_note, progress, interview.on_question)

    def sheets(self, content: bytes | str, progress: Progress | None = None) -> list[Sheet]:
        """The content's sheets. Where a table may be spread over several, those with the same headings are joined."""
        words = [word for column in self.columns for word in (column.name, column.unit, *column.aliases)]
        sheets = parse_sheets(content, words, progress)
        return stacked(sheets, self.columns) if self.shapes and len(sheets) > 1 else sheets

    def layout(self, sheets: Sequence[Sheet], shape: int | None = None, replies: Replies | None = None) -> TableLayout:
        """The likeliest place of this table among the sheets, in this shape or the likeliest. It may lack columns."""
        if shape is None:
            layouts = []
            for each in range(len(self.shapes) + 1):
                layouts.append(self.layout(sheets, each, replies))
                if self._fits(layouts[-1]):
                    return layouts[-1]
            return max(layouts, key=self._nearness)
        layout = find_layout(sheets, self.columns_of(shape), self.noun)
        others = [each for each in sheets if each is not layout.sheet]
        return self.completed(replace(layout, shape=shape, others=others, replies=replies or {}))

    def completed(self, layout: TableLayout) -> TableLayout:
        """The layout with the columns that its shape knows by their content."""
        complete = self.shapes[layout.shape - 1].complete if layout.shape else self.complete
        return replace(complete(layout), others=layout.others, replies=layout.replies) if complete else layout

    def from_layout(
        self,
        layout: TableLayout,
        on_note: OnNote | None = None,
        progress: Progress | None = None,
        on_question: OnQuestion | None = None,
        on_table: Callable[[Table], None] | None = None,
    ) -> T:
        """The value in a layout, which may have been made by hand and may hold replies to the reader's questions.

        `on_table` is shown the table as soon as its columns are settled.
        """
        columns, interview = self.columns_of(layout.shape), Interview(layout.replies, on_question)
        layout = with_named_columns(layout, columns, interview)
        if missing := missing_columns(layout, columns):
            raise InputError(f"{_lacking(layout, missing)}{self.hint(layout.shape)}", ("columns", *missing))
        layout = _with_rivals_settled(layout, interview)
        _check_each_column_is_used_once(layout)
        table = Table(layout, [*self.columns, *columns], interview, on_note, progress)
        if on_table:
            on_table(table)
        for note in layout.sheet.notes:
            table.note(note)
        leave_out_marked_rows(table)
        table.check()
        if any(column.measures == "answer" for column in self.columns):
            keep_one_question(table)
        value = self.convert(self._long_form(table) if layout.shape else table)
        if unread := [
            each for each in layout.unused if each not in table.read_places and layout.heading(each) != SHEET_HEADING
        ]:
            table.note(f"Columns that are not read: {_few([layout.heading(place) for place in unread])}.")
        if others := [each.name for each in layout.others if each.name not in (*table.read_sheets, *_OWN_SHEETS)]:
            table.note(f"Sheets that are not read: {_few(others)}.")
        return value

    def _fits(self, layout: TableLayout) -> bool:
        if missing_columns(layout, self.columns_of(layout.shape)):
            return False
        return self.shapes[layout.shape - 1].fits(layout) if layout.shape else bool(layout.places)

    def _nearness(self, layout: TableLayout) -> tuple[float, int]:
        """The share of a shape's necessary columns that the layout has, and then how many it has of any."""
        needed = [each.name for each in self.columns_of(layout.shape) if each.required]
        if not needed or (layout.shape and not self.shapes[layout.shape - 1].fits(layout)):
            return 0, -1
        named = with_named_columns(layout, self.columns_of(layout.shape), None)
        found = sum(name in named.places for name in needed)
        return found / len(needed), len(named.places) if found else 0

    def _long_form(self, table: Table) -> Table:
        """Columns that the shape does not read come along, since they may show how the rows belong together."""
        layout, rows = table.layout, list(self.shapes[table.layout.shape - 1].to_long(table))
        table.check_formulas(sorted(table.read_places))
        if table.taken_from_study:
            self._confirm_recipes(table, rows)
        names = list(dict.fromkeys(name for row in rows for name in row.cells))
        spare = [place for place in layout.unused if place not in table.read_places]
        cells = [(*names, *map(layout.heading, spare))]
        cells += [
            (*(each.cells.get(name, "") for name in names), *(layout.sheet.cell(each.row, place) for place in spare))
            for each in rows
        ]
        sheet = Sheet(cells, [0, *(layout.sheet.numbers[each.row] for each in rows)], delimiter=layout.sheet.delimiter)
        long_layout = TableLayout(sheet, 0, {name: place for place, name in enumerate(names)})
        return table.derived(long_layout, [(0, None), *((each.row, each.place) for each in rows)])

    def _confirm_recipes(self, table: Table, rows: Sequence[LongRow]) -> None:
        parts = table.taken_from_study
        served: dict[int, tuple[str, ...]] = {}
        for each in rows:
            recipe = [each.cells.get(part.name, "") for part in parts]
            if any(recipe):
                served[each.row] = (*served.get(each.row, ()), *recipe)
        confirm_the_studys_recipes(table, parts, served, self.long_name)


def _with_rivals_settled(layout: TableLayout, interview: Interview) -> TableLayout:
    """The layout with the user's choice among columns that could each be the one. Raises `Unanswered`."""
    places = dict(layout.places)
    for name, rivalry in layout.rivals.items():
        if name == SHEET_HEADING:
            options = {layout.sheet.name: f"{layout.sheet.name}, as matched here"}
            cure = "Give them the same headings and units, or keep one."
            interview.ask(TableQuestion("The sheet to read", options, rivalry.text, cure))
            continue
        offered = {f"Column {column_letter(place)}": place for place in rivalry.places}
        options = {reply: f"{reply}: {layout.heading(place)}" for reply, place in offered.items()}
        cure = f"Head the right one, and no other, {quoted(name)}."
        places[name] = offered[interview.ask(TableQuestion(f"The column for {name}", options, rivalry.text, cure))]
    return replace(layout, places=places, rivals={})


def _check_each_column_is_used_once(layout: TableLayout) -> None:
    owners: dict[int, str] = {}
    for name, place in layout.places.items():
        if (other := owners.setdefault(place, name)) != name:
            raise InputError(
                f"Column {column_letter(place)} is chosen for both {quoted(other)} and {quoted(name)}. Change one.",
                ("places",),
            )


def _few(names: list[str], conjunction: str = "and") -> str:
    more = [counted(len(names) - 12, "other")] if len(names) > 12 else []
    return listing([*map(quoted, names[:12]), *more], conjunction)


def _lacking(layout: TableLayout, missing: list[str]) -> str:
    lacks = f"No column is headed {_few(missing, 'or')}."
    if layout.header == NO_HEADER:
        return f"{lacks} Put a row of headings above the table, or match the columns by hand in the app."
    if not (spare := layout.unused_headings()):
        return f"{lacks} Add what is missing to the table."
    garbled = not layout.sheet.name and not "".join(missing).isascii() and not "".join(spare).isascii()
    return (
        f"{lacks} Row {layout.sheet.numbers[layout.header]} has {_few(spare)}, not recognised. "
        f"Correct the headings, or match the columns by hand in the app.{f' {SAVE_AS_UTF8}' if garbled else ''}"
    )
