"""Fitting a table's columns to the page's width."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from mixchoice_app.core.font import Type
from mixchoice_app.documents.pages import Align

PADDING = 1.5
_PLAIN, _BOLD = Type(9), Type(9, bold=True)
_LONGEST_WORD = 70.0
_WIDEST_PASSAGE = 32.0
_LINES_WANTED = 4


@dataclass(frozen=True)
class Row:
    """Each cell's text, the lines that it is wrapped to, and its type."""

    texts: Sequence[str]
    cells: Sequence[Sequence[str]]
    types: Sequence[Type]

    @cached_property
    def height(self) -> float:
        return max(map(len, self.cells)) * _PLAIN.line_height + PADDING

    def pieces(self, height: float) -> Iterator["Row"]:
        """The row itself, or if it is taller than `height`, rows that share out its lines."""
        if self.height <= height:
            yield self
            return
        step = int((height - PADDING) / _PLAIN.line_height)
        for start in range(0, max(map(len, self.cells)), step):
            yield Row(self.texts, [lines[start : start + step] for lines in self.cells], self.types)


@dataclass(frozen=True)
class TablePart:
    """As many of a table's columns as fit side by side. `header` has one row or none."""

    header: Sequence[Row]
    rows: Sequence[Row]
    widths: Sequence[float]
    align: Sequence[Align]
    grid: bool

    @property
    def height(self) -> float:
        return sum(row.height for row in (*self.header, *self.rows))


def lay_out_table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    width: float,
    align: Sequence[Align] = (),
    bold_columns: Collection[int] = (),
    bold_rows: Collection[int] = (),
    widths: Sequence[float] = (),
    grid: bool = False,
) -> Iterator[TablePart]:
    """The table in parts no wider than `width`, each of which repeats the first column.

    A heading on the left of its column runs on into an empty one.
    """
    if not rows:
        return
    columns = range(len(rows[0]))
    aligned: list[Align] = [align[min(column, len(align) - 1)] if align else "left" for column in columns]
    heads = [(header, [_BOLD] * len(columns))] if header else []
    usual = [_BOLD if column in bold_columns else _PLAIN for column in columns]
    body = [(row, [_BOLD] * len(columns) if index in bold_rows else usual) for index, row in enumerate(rows)]
    if widths:
        parts = [(list(columns), list(widths))]
    else:
        contents = [{(row[column], types[column]) for row, types in heads + body} for column in columns]
        least, most = zip(*map(_width_range, contents), strict=True)
        if grid:
            least, most = _evened(least), _evened(most)
        parts = []
        for part in _split(least, width):
            own = [least[at] for at in part]
            if grid:
                # The names come first, or one long heading would widen every other column at their cost.
                own[0] = min(most[0], own[0] + max(width - sum(own), 0))
            parts.append((part, _share(own, [most[at] for at in part], width)))
    for part, shares in parts:
        spans = list(shares)
        for place in range(1, len(part)) if header else ():
            if not header[part[place]] and aligned[part[place - 1]] == "left":
                spans[place - 1] += shares[place]
        yield TablePart(
            [_wrapped(*row, part, spans) for row in heads],
            [_wrapped(*row, part, shares) for row in body],
            shares,
            [aligned[column] for column in part],
            grid,
        )


def _wrapped(cells: Sequence[str], types: Sequence[Type], columns: Sequence[int], widths: Sequence[float]) -> Row:
    lines = [types[at].wrap(cells[at], width - 2 * PADDING) for at, width in zip(columns, widths, strict=True)]
    return Row([cells[at] for at in columns], lines, [types[at] for at in columns])


def _width_range(cells: Collection[tuple[str, Type]]) -> tuple[float, float]:
    """The least width that reads well, and the width at which nothing wraps."""
    most = max(type.width(line) for text, type in cells for line in text.split("\n"))
    word = max(type.widest_word(text) for text, type in cells)
    least = max(min(word, _LONGEST_WORD), min(most / _LINES_WANTED, _WIDEST_PASSAGE))
    return least + 2 * PADDING, most + 2 * PADDING


def _evened(widths: Sequence[float]) -> tuple[float, ...]:
    first, *others = widths
    return first, *[max(others, default=0)] * len(others)


def _split(least: Sequence[float], width: float) -> list[list[int]]:
    parts = [[0]]
    for column in range(1, len(least)):
        if len(parts[-1]) > 1 and sum(least[each] for each in (*parts[-1], column)) > width + 1e-6:
            parts.append([0])
        parts[-1].append(column)
    return parts


def _share(least: Sequence[float], most: Sequence[float], width: float) -> list[float]:
    """Widths between the least and the most. Narrow columns get all that they want first, so numbers never wrap."""
    if sum(most) <= width:
        # A little air, but not so much that the eye loses its row.
        return [each + min((width - sum(most)) / len(most), 12) for each in most]
    shares, room = list(least), width - sum(least)
    for done, column in enumerate(sorted(range(len(most)), key=lambda column: most[column] - least[column])):
        extra = min(most[column] - least[column], room / (len(most) - done))
        shares[column] += extra
        room -= extra
    return shares
