"""How many cups are served at each setting of each process variable."""

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.tables.writing import Cell, OutputTable
from mixchoice.text import counted
from mixchoice_app.plots.design_data import DesignData, Selection
from mixchoice_app.plots.figure import UNUSED, Figure, Frame, Hit, lowest_place, setting_places
from mixchoice_app.plots.ink import SMALL_SIZE, Ink, View, text_width
from mixchoice_app.plots.ticks import round_ticks, setting_text

_DOT = 7.0
_FEW = 5
_MOST_LABELLED = 15
"""With more stacks than this, they stand at even steps, and only the tallest says how many cups it has."""


class DotPlots(Figure):
    """A row for each process variable, with a dot for each serving. Tall stacks are squeezed to fit.

    They are squeezed as if the tallest had `most_cups`. Give it where several figures are to share one scale.
    """

    title = "Process settings"
    hint = "A stack's height shows how many cups are served at that setting."

    def __init__(self, data: DesignData, most_cups: int = 0) -> None:
        self._data, self._most_cups = data, most_cups
        self._variables = data.spec.process_variables
        self.aspect = float(np.clip(3.2 / len(self._variables), 0.9, 2.8))

    def frame(self, width: float) -> Frame:
        return Frame((0, 1), (0, 1), margins=(22, 2, 22, 0))

    def draw(self, ink: Ink) -> None:
        for row, variable in enumerate(self._variables):
            left, right, top, base = self._room(ink.view, row)
            ink.line(np.array([[left, base], [right, base]]), ink.style.muted)
            lowest = lowest_place(variable)
            used = {variable.low, variable.high, *self._settings(row).round(6).clip(min=variable.low).tolist()}
            usual = used if len(used) <= _FEW else round_ticks(variable.low, variable.high, (right - left) / 48)
            ticks = variable.settings or usual
            edge = -np.inf
            for tick in sorted({*ticks, lowest} if variable.only_with else ticks):
                x = left + (right - left) * (tick - lowest) / (variable.high - lowest)
                ink.line(np.array([[x, base], [x, base + 4]]), ink.style.muted)
                words = UNUSED if variable.only_with and tick == lowest else setting_text(variable, tick)
                room = (right - left) / len(variable.categories or " ")
                if x - (half := min(text_width(words, SMALL_SIZE), room) / 2 + 3) > edge or variable.categories:
                    ink.text((x, base + 4), words, (0.5, 0), size=SMALL_SIZE, room=room)
                    edge = x + half
            ink.text(((left + right) / 2, base + 17), variable.heading, (0.5, 0), bold=True, room=right - left)
            xs, of = self._stacks(ink.view, row)
            counts = np.bincount(of, self._data.servings).astype(int)
            tops = self._draw_stacks(ink, row, counts, False)
            labelled: list[tuple[float, float]] = []
            for stack in np.argsort(-counts, kind="stable")[
                : np.count_nonzero(counts > 1) if len(xs) <= _MOST_LABELLED else 1
            ]:
                words = counted(int(counts[stack]), "cup")
                half = text_width(words, 10) / 2 + 1
                clear = (np.abs(xs - xs[stack]) > half + _DOT / 2) | (counts <= counts[stack])
                if clear.all() and all(abs(x - xs[stack]) > half + other for x, other in labelled):
                    ink.text((xs[stack], max(tops[stack], top)), words, (0.5, 1), size=10)
                    labelled.append((xs[stack], half))

    def draw_highlight(self, ink: Ink, value: object) -> None:
        if isinstance(value, Selection):
            chosen = np.where(np.isin(np.arange(len(self._data.products)), value.products), self._data.servings, 0)
            for row in range(len(self._variables)):
                self._draw_stacks(ink, row, np.bincount(self._stacks(ink.view, row)[1], chosen).astype(int), True)

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        for row in range(len(self._variables)):
            _, _, top, base = self._room(view, row)
            xs, of = self._stacks(view, row)
            if top - 12 <= pixel[1] <= base + 4 and (gaps := np.abs(xs - pixel[0])).min() < _DOT:
                products = np.flatnonzero(of == gaps.argmin())
                return Hit(self._data.describe_products(products), self._data.select_products(products))
        return None

    def numbers(self) -> OutputTable:
        rows: list[list[Cell]] = [
            [
                variable.heading,
                None if variable.only_with and setting == lowest_place(variable) else variable.to_value(setting),
                cups,
            ]
            for row, variable in enumerate(self._variables)
            for setting, cups in self._cups(row).items()
        ]
        return OutputTable(self.title, ["variable", "setting", "cups"], rows)

    @property
    def tallest(self) -> int:
        """The most cups at one setting."""
        return max(max(self._cups(row).values(), default=0) for row in range(len(self._variables)))

    def _cups(self, row: int) -> dict[float, int]:
        settings, of = np.unique(self._settings(row), return_inverse=True)
        return dict(zip(settings.tolist(), np.bincount(of, self._data.servings).astype(int).tolist(), strict=True))

    def _settings(self, row: int) -> Floats:
        return setting_places(self._data.spec, self._data.products)[:, row]

    def _room(self, view: View, row: int) -> tuple[float, float, float, float]:
        """The left, right, top and base of a row's stacks."""
        height = view.area.height() / len(self._variables)
        base = view.area.top() + height * (row + 1) - 36
        return view.area.left(), view.area.right(), min(view.area.top() + height * row + 13, base - _DOT - 2), base

    def _stacks(self, view: View, row: int) -> tuple[Floats, Ints]:
        """Where each stack stands (stacks,), and the stack of each product (products,)."""
        variable, (left, right, _, _) = self._variables[row], self._room(view, row)
        settings = self._settings(row)
        xs = left + (right - left) * (settings - lowest_place(variable)) / (variable.high - lowest_place(variable))
        step = (right - left) / max((right - left) // (_DOT + 1), 1)
        bins, of = np.unique(np.rint((xs - left) / step), return_inverse=True)
        if len(bins) > _MOST_LABELLED:
            return left + step * bins, of
        return np.bincount(of, xs) / np.bincount(of), of

    def _draw_stacks(self, ink: Ink, row: int, counts: Ints, selected: bool) -> Floats:
        """Draw `counts` dots on each stack, and return the stacks' tops."""
        _, _, top, base = self._room(ink.view, row)
        xs, of = self._stacks(ink.view, row)
        tallest = max(np.bincount(of, self._data.servings).max(), self._most_cups)
        pitch = min(_DOT + 1, (base - top - _DOT - 1) / max(tallest - 1, 1))
        colour, foot = ink.style.selection if selected else ink.style.accent, base - _DOT / 2 - 1
        heads = foot - pitch * (counts - 1)
        xs, sizes = xs[counts > 0], counts[counts > 0]
        if pitch < 2.5:
            ends = np.stack(
                [np.column_stack([xs, np.full(len(xs), foot)]), np.column_stack([xs, heads[counts > 0]])], 1
            )
            ink.segments(ends, colour, _DOT)
            ink.dots(ends.reshape(-1, 2), _DOT / 2, colour, None)
        elif len(xs):
            heights = foot - pitch * np.concatenate([np.arange(size) for size in sizes])
            ink.dots(np.column_stack([np.repeat(xs, sizes), heights]), _DOT / 2, colour, ink.style.background, 0.5)
        return heads - _DOT / 2
