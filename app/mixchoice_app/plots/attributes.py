"""How many find too little and too much of each attribute, for the best recipe, today's and each product."""

import textwrap
from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QRectF

from mixchoice.arrays import Floats
from mixchoice.recipe.attributes import Ticks, expected_ticks, ticks_by_product
from mixchoice.recipe.findings import Findings
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.tables.writing import Cell, OutputTable
from mixchoice.text import capitalised, counted, percent
from mixchoice.wording.attributes import side_names
from mixchoice_app.plots.figure import Figure, Frame, Hit, KeyEntry
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, text_width

_ROW_HEIGHT, _LINE_HEIGHT, _KEY_AND_NOTE = 20, 14, 64
_HEADING_LETTERS = 72
"""About this many fit on a line of all the headings together."""
_MOST_PRODUCTS = 40
_WIDTH = 680
_GAP = 6.0
_STRENGTH = 0.55


class AttributesFigure(Figure):
    """A row for each recipe and a column for each attribute, with bars that go left and right from just right.

    `height` is how many pixels it needs.
    """

    title = "Too little, or too much?"
    is_wide = True
    key = (KeyEntry("Too little", 0, "dot", _STRENGTH), KeyEntry("Too much", 1, "dot", _STRENGTH))

    def __init__(self, rows: Mapping[str, Mapping[AttributeQuestion, Ticks]], note: str = "") -> None:
        self._rows, self.note = list(rows.items()), note
        self._questions = list(dict.fromkeys(question for own in rows.values() for question in own))
        letters = _HEADING_LETTERS // len(self._questions)
        self._headings = [textwrap.wrap(each.name, letters, max_lines=4, placeholder="…") for each in self._questions]
        self._top = 22 + _LINE_HEIGHT * max(map(len, self._headings))
        self.height = self._top + _ROW_HEIGHT * len(rows) + _KEY_AND_NOTE
        self.aspect = _WIDTH / self.height

    def frame(self, width: float) -> Frame:
        names = max(text_width(label, bold=True) for label, _ in self._rows)
        margins = (min(names + 2 * _GAP, width / 4), self._top, 4, 2)
        return Frame((0, len(self._questions)), (0, len(self._rows)), margins=margins)

    def draw(self, ink: Ink) -> None:
        area, style = ink.view.area, ink.style
        for row, (label, own) in enumerate(self._rows):
            expected = any(each.answers is None for each in own.values())
            middle, room = self._cell(ink.view, row, 0).center().y(), area.left() - ink.view.bounds.left() - _GAP
            ink.text((area.left() - _GAP, middle), label, (1, 0.5), bold=expected, room=room)
            for column, question in enumerate(self._questions):
                if question in own:
                    self._draw_bars(ink, self._cell(ink.view, row, column), own[question])
        for column, question in enumerate(self._questions):
            cell = self._cell(ink.view, 0, column)
            x, room = cell.center().x(), cell.width() / 2 - 3
            ink.line(np.array([[x, area.top()], [x, area.bottom()]]), style.muted)
            for above, words in enumerate(reversed(self._headings[column])):
                ink.text((x, area.top() - 18 - above * _LINE_HEIGHT), words, (0.5, 1), bold=True, room=cell.width())
            names = side_names(question)
            if max(text_width(each, SMALL_SIZE) for each in names) > room:
                names = "little", "much"
            for side, name in zip((-1, 1), names, strict=True):
                place, anchor = (x + 3 * side, area.top() - 2), ((1 - side) / 2, 1)
                ink.text(place, name, anchor, colour=style.muted, size=SMALL_SIZE, room=room)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        for row, (label, own) in enumerate(self._rows):
            for column, question in enumerate(self._questions):
                if question in own and self._cell(view, row, column).contains(*pixel):
                    ticks, (low, high) = own[question], side_names(question)
                    sides = (low, ticks.too_little), ("just right", ticks.just_right), (high, ticks.too_much)
                    basis = "expected" if ticks.answers is None else counted(ticks.answers, "answer")
                    lines = [f"{capitalised(name)}: {percent(share, 0)}" for name, share in sides]
                    return Hit("\n".join([f"{label}, {question.name} ({basis})", *lines]))
        return None

    def numbers(self) -> OutputTable:
        rows: list[list[Cell]] = []
        for label, own in self._rows:
            for question, ticks in own.items():
                rows.append([label, question.name, ticks.answers, ticks.too_little, ticks.just_right, ticks.too_much])
        return OutputTable(
            self.title, ["product", "attribute", "answers", "too_little", "just_right", "too_much"], rows
        )

    def _cell(self, view: View, row: int, column: int) -> QRectF:
        width, height = view.area.width() / len(self._questions), view.area.height() / len(self._rows)
        cell = QRectF(view.area.left() + column * width, view.area.top() + row * height, width, height)
        spare = max(height - _ROW_HEIGHT - 4, 3) / 2
        return cell.adjusted(_GAP / 2, spare, -_GAP / 2, -spare)

    def _draw_bars(self, ink: Ink, cell: QRectF, ticks: Ticks) -> None:
        style, middle = ink.style, cell.center()
        ink.box(cell, style.tint(style.grid, 0.5))
        for colour, (side, share) in enumerate(((-1, ticks.too_little), (1, ticks.too_much))):
            length = share * cell.width() / 2
            bar = QRectF(middle.x(), cell.top(), side * length, cell.height()).normalized()
            ink.box(bar, style.tint(style.series(colour), _STRENGTH))
            if words := str(round(100 * share) or ""):
                inside = length > text_width(words, SMALL_SIZE) + 5
                place = (middle.x() + side * (3 if inside else length + 2), middle.y())
                ink.text(place, words, ((1 - side) / 2, 0.5), size=SMALL_SIZE)


def attributes_figure(
    findings: Findings, recipes: Mapping[str, Floats], products: bool = True
) -> AttributesFigure | None:
    """What is expected of these real products (columns,), by name, and what was ticked for the tasted `products`.

    None if no attribute has answers.
    """
    rows = {f"{name} (expected)": expected_ticks(findings, real) for name, real in recipes.items()}
    tasted = list(ticks_by_product(findings).items()) if products else []
    rows = {label: own for label, own in (*rows.items(), *tasted[:_MOST_PRODUCTS]) if own}
    note = "In per cent of the tasters."
    if tasted:
        which = f"The best {_MOST_PRODUCTS} products" if len(tasted) > _MOST_PRODUCTS else "The products, best first,"
        counts = [ticks.answers or 0 for _, own in tasted for ticks in own.values()]
        note += f" {which} have about {counted(round(float(np.median(counts))), 'answer')} each."
    return AttributesFigure(rows, note) if rows else None
