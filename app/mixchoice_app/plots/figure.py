"""What a figure is: plain data that knows how to draw itself. It may be built on any thread."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.tables.writing import OutputTable
from mixchoice_app.plots.ink import Ink, View

UNUSED = "none"
"""How a scale marks the products that do not use its setting."""


@dataclass(frozen=True)
class Axis:
    """A scale. Without `limits` it fits the data. `ticks` fixes where it is marked, and `unit` follows each number.

    With `names`, it is marked with those at 0, 1 and so on. At `unused_at` stand the products that have no value.
    """

    label: str = ""
    limits: tuple[float, float] | None = None
    log: bool = False
    unit: str = ""
    ticks: Sequence[float] | None = None
    names: Sequence[str] | None = None
    unused_at: float | None = None

    @classmethod
    def of(cls, variable: ProcessVariable) -> Self:
        """The scale of a process variable, marked at its levels or with its categories."""
        limits, unused_at = (variable.low, variable.high), lowest_place(variable) if variable.only_with else None
        return cls(variable.heading, limits, ticks=variable.levels, names=variable.categories, unused_at=unused_at)


def lowest_place(variable: ProcessVariable) -> float:
    """Where a variable's scale starts. If some products do not use it, they stand there, below its range."""
    if not variable.only_with:
        return variable.low
    return variable.low - (1 if variable.categories else (variable.high - variable.low) / 3)


def setting_places(spec: Spec, real: Floats) -> Floats:
    """Where the settings of real products (products, columns) lie on their scales (products, variables)."""
    factors, lowest = spec.factors, [lowest_place(each) for each in spec.process_variables]
    return np.where(factors.used(real)[:, factors.settings], real[:, factors.settings], lowest)


@dataclass(frozen=True)
class Frame:
    """The part of the plane that a figure shows. An axis is drawn for `x_axis` and `y_axis`, if given.

    `margins` are pixels (left, top, right, bottom) kept for the figure's own labels. `equal` keeps circles round.
    """

    x: tuple[float, float]
    y: tuple[float, float]
    x_axis: Axis | None = None
    y_axis: Axis | None = None
    margins: tuple[float, float, float, float] = (0, 8, 16, 0)
    equal: bool = False


@dataclass(frozen=True)
class KeyEntry:
    """One line of the key. `colour` numbers the style's series, and None is the colour of text."""

    label: str
    colour: int | None
    mark: Literal["line", "dashed", "dot", "ring", "diamond"] = "line"
    strength: float = 1
    radius: float = 5


@dataclass(frozen=True)
class Hit:
    """What lies under the pointer: the words for a tooltip, and the value that a click reports."""

    text: str
    value: object = None


class Figure:
    """`title` is the caption. A `note` is a fact without which the picture misleads, and a `hint` helps to read it.

    `aspect` is the best width ÷ height, and a figure that `is_wide` needs the whole width of a page. One that
    `has_set_lines` can join the products of each set, and does so if `set_lines`.
    """

    title = ""
    note = ""
    hint = ""
    aspect = 1.5
    is_wide = False
    has_set_lines = False
    set_lines = False
    key: Sequence[KeyEntry] = ()
    colour_bar: Axis | None = None
    turnable = False

    def frame(self, width: float) -> Frame:
        """What to show in a picture `width` pixels wide."""
        raise NotImplementedError

    def draw(self, ink: Ink) -> None:
        raise NotImplementedError

    def draw_highlight(self, ink: Ink, value: object) -> None:
        """Mark whatever `value` selects, over the finished picture."""

    def hit(self, view: View, pixel: Floats) -> Hit | None:
        """What lies at `pixel` (2,), if anything."""
        return None

    def turn(self, across: float, down: float) -> None:
        """Rotate a `turnable` figure by these angles, in radians."""

    def for_print(self, set_lines: bool = False) -> "Figure":
        """A copy as a journal wants it, without the hint."""
        printed = copy(self)
        printed.hint, printed.set_lines = "", set_lines and self.has_set_lines
        return printed

    def numbers(self) -> OutputTable | None:
        """What is plotted, for drawing it with another program. None if the figure holds no data."""
        return None
