"""Several figures as the lettered parts of one, with one key."""

import math
from collections.abc import Sequence
from itertools import cycle
from string import ascii_lowercase

from PySide6.QtCore import QRectF

from mixchoice.tables.writing import Cell, OutputTable
from mixchoice_app.plots.figure import Figure, Frame
from mixchoice_app.plots.ink import Ink, two_lines

_CAPTION = 21
_LINE = 15
_INSET = 4
_MOST_ACROSS_A_PAGE = 2


class Montage(Figure):
    """Each of the `parts` has a caption. Every `group` of neighbours stays in one row.

    The parts must share their scales of colour and size, since one key and one colour bar serve them all.
    """

    def __init__(self, title: str, parts: Sequence[tuple[str, Figure]], group: int = 1) -> None:
        self.title, self._group = title, group
        self.captions = [caption for caption, _ in parts]
        self.parts = [figure for _, figure in parts]
        self.key = list(dict.fromkeys(entry for each in self.parts for entry in each.key))
        self.colour_bar = next((each.colour_bar for each in self.parts if each.colour_bar is not None), None)
        self.note = " ".join(dict.fromkeys(each.note for each in self.parts if each.note))
        self.hint = " ".join(dict.fromkeys(each.hint for each in self.parts if each.hint))
        self.turnable = any(each.turnable for each in self.parts)
        self.has_set_lines = any(each.has_set_lines for each in self.parts)
        self._cell_aspect = self.parts[0].aspect
        across = 1 if self._cell_aspect > 2 else min(len(self.parts), _MOST_ACROSS_A_PAGE)
        self.aspect = 0.88 * self._cell_aspect * across / math.ceil(len(self.parts) / across)
        self.is_wide = across > 1

    def frame(self, width: float) -> Frame:
        return Frame((0, 1), (0, 1), margins=(0, 2, 0, 0))

    def cells(self, area: QRectF) -> list[QRectF]:
        """Where each part goes, below its caption, in whichever grid shows them largest."""
        count = len(self.parts)

        def part_height(across: int) -> float:
            return min(area.width() / across / self._cell_aspect, area.height() / math.ceil(count / across))

        across = max(range(self._group, count + 1, self._group), key=part_height)
        width, height = area.width() / across, area.height() / math.ceil(count / across)
        places = (divmod(index, across) for index in range(count))
        above = _CAPTION + _LINE * (max(map(len, self.caption_lines(width))) - 1)
        return [
            QRectF(area.left() + column * width, area.top() + row * height + above, width, height - above)
            for row, column in places
        ]

    def caption_lines(self, width: float) -> list[list[str]]:
        """Each part's lettered caption, on two lines if it is too long for a cell of this width."""
        lettered = zip(cycle(ascii_lowercase), self.captions)
        return [two_lines(f"({letter}) {caption}", width - 2 * _INSET) for letter, caption in lettered]

    def draw(self, ink: Ink) -> None:
        cells = self.cells(ink.view.area)
        for lines, cell in zip(self.caption_lines(cells[0].width()), cells, strict=True):
            for up, line in enumerate(reversed(lines)):
                corner = cell.left() + _INSET, cell.top() - up * _LINE
                ink.text(corner, line, (0, 1), bold=True, room=cell.width() - 2 * _INSET)

    def turn(self, across: float, down: float) -> None:
        for each in self.parts:
            each.turn(across, down)

    def for_print(self, set_lines: bool = False) -> Figure:
        parts = [each.for_print(set_lines) for each in self.parts]
        return Montage(self.title, list(zip(self.captions, parts, strict=True)), self._group)

    def numbers(self) -> OutputTable | None:
        """The first part of each group speaks for the group, whose parts show the same design."""
        tables = [each.numbers() for each in self.parts[:: self._group]]
        header = list(dict.fromkeys(name for table in tables if table for name in table.header))
        rows: list[list[Cell]] = []
        for caption, table in zip(self.captions[:: self._group], tables, strict=True):
            if table is not None:
                named = (dict(zip(table.header, row, strict=True)) for row in table.rows)
                rows += [[caption, *map(row.get, header)] for row in named]
        return OutputTable(self.title, ["design", *header], rows) if rows else None
