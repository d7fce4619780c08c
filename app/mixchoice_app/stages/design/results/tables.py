"""A design's products and sets as tables, in real units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QColor, QResizeEvent

from mixchoice.arrays import Floats, Ints
from mixchoice.model.allowed import Allowed
from mixchoice.study.factors import flour_in
from mixchoice.wording.tables import ABSENT, UNUSED, property_cells, property_headings
from mixchoice_app.core import theme
from mixchoice_app.plots.design_data import DesignData, Selection
from mixchoice_app.stages.design.results.selection import LinkedSelection
from mixchoice_app.widgets.table import ModelIndex, TableView, TextModel

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
# Looking these up costs more than all the rest of painting a cell.
_ALIGNMENT, _BACKGROUND = int(Qt.ItemDataRole.TextAlignmentRole), int(Qt.ItemDataRole.BackgroundRole)
_TEXTS = (int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.ToolTipRole))
_MOST_RANGES = 60
_MOST_STRETCH = 1.8
_WIDEST_CELL = 300
_WIDEST_HEADING = 110
_MOST_EXACT_DECIMALS = 4
_ROUNDED_DIGITS = 4


@dataclass(frozen=True)
class Rows:
    headings: Sequence[str] = ()
    cells: Sequence[Sequence[str]] = ()


def product_rows(data: DesignData) -> Rows:
    headings, recipes = _recipes(data)
    exact = [each for each in Allowed(data.spec).properties if each.exact]
    headings = [*headings, *property_headings(exact)]
    reals = [*data.products, *[None] * (len(recipes) - len(data.products))]
    recipes = [(*cells, *property_cells(exact, real)) for cells, real in zip(recipes, reals, strict=True)]
    labels, required = list(data.titles), data.spec.required
    for words, given in (("must-have", required.products), ("control", [*filter(None, [required.control])])):
        for row in data.spec.rows(given):
            for index in np.flatnonzero(np.isclose(data.products, row, rtol=0, atol=1e-6).all(axis=1)).tolist():
                if data.titles[index] == data.design.labels[index]:
                    labels[index] = f"{data.titles[index]} ({words})"
    rows = zip(labels, data.design.servings, recipes, strict=True)
    return Rows(["Product", "Cups", *headings], [[label, str(count), *recipe] for label, count, recipe in rows])


def set_rows(data: DesignData) -> Rows:
    """A row for each alternative of each distinct set."""
    headings, recipes = _recipes(data)
    cells = [
        [label, data.titles[product], *recipes[product]]
        for label, products in zip(data.set_labels, data.sets.tolist(), strict=True)
        for product in products
    ]
    return Rows(["Set", "Product", *headings], cells)


def chance_rows(data: DesignData, chances: Floats) -> Rows:
    """The rows of `set_rows`, with each alternative's share of the votes (sets, alternatives)."""
    rows = set_rows(data)
    cells = [[*row[:2], f"{100 * share:.0f}", *row[2:]] for row, share in zip(rows.cells, chances.flat, strict=True)]
    return Rows([*rows.headings[:2], "Picked by (%)", *rows.headings[2:]], cells)


def _recipes(data: DesignData) -> tuple[list[str], list[tuple[str, ...]]]:
    spec = data.spec
    percentages, settings = np.split(data.products, [len(spec.ingredients)], axis=1)
    # The ingredients share their decimals, so that a row can be seen to add up.
    places = [max(map(_decimals, 100 * percentages.T))] * len(spec.ingredients) + [*map(_decimals, settings.T)]
    unit, flours = "%", np.array([[flour_in(spec.ingredients, real)] for real in data.products])
    if flours.all():
        unit, percentages = "parts", percentages / flours
        places[: len(spec.ingredients)] = map(_decimals_of_parts, 100 * percentages.T)
    headings = [f"{each.name} ({unit})" for each in spec.ingredients] + [
        each.heading for each in spec.process_variables
    ]
    values = np.hstack([100 * percentages, settings]).T
    columns = [
        [f"{value:.{decimals}f}" for value in (column.round(decimals) + 0.0).tolist()]
        for column, decimals in zip(values, places, strict=True)
    ]
    used = spec.factors.used(data.products)
    for column, ingredient in enumerate(spec.ingredients):
        for product, share in enumerate(data.products[:, column]):
            if ingredient.is_absent(share):
                columns[column][product] = ABSENT
    for column, variable in spec.factors.variables.items():
        if variable.categories:
            columns[column] = list(map(variable.show, values[column]))
        for product in np.flatnonzero(~used[:, column]).tolist():
            columns[column][product] = UNUSED
    blanks = [("",) * len(headings) for _ in data.design.spec.benchmarks]
    return headings, [*zip(*columns, strict=True), *blanks]


def _decimals_of_parts(values: Floats) -> int:
    """Enough for three digits of the largest."""
    return max(0, 2 - int(np.floor(np.log10(values.max() or 100))))


def _decimals(values: Floats) -> int:
    """As many as show values on a grid exactly, or else a few digits of their range."""
    rounded = max(0, _ROUNDED_DIGITS - 1 - int(np.floor(np.log10(np.ptp(values) or 100))))
    for decimals in range(max(_MOST_EXACT_DECIMALS, rounded) + 1):
        if np.allclose(values, values.round(decimals), rtol=0, atol=1e-4 * 10.0 ** -max(decimals, rounded)):
            return decimals
    return rounded


class _Model(TextModel):
    """Every column but the first is aligned to the right. Rows are shaded in bands of `band`."""

    band = 1
    marked: frozenset[int] = frozenset()
    """Bands that are painted as if selected."""

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == _ALIGNMENT:
            return _RIGHT if index.column() else None
        if role == _BACKGROUND:
            band, colours = index.row() // self.band, theme.colours()
            return QColor(colours.accent_fill) if band in self.marked else QColor(colours.stripe) if band % 2 else None
        return super().data(index, role) if role in _TEXTS else None


class RowsView(TableView):
    """Read-only rows that are selected whole. `natural_width` is what shows every column."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._model = _Model(self)
        self._widths: list[int] = []
        self.setAlternatingRowColors(False)
        self.setModel(self._model)
        self.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.wrap_headings()
        header = self.horizontalHeader()
        # To paint itself, a header would ask of every selected row whether its column is selected too.
        header.setSelectionModel(QItemSelectionModel(self._model, header))
        header.setSectionsClickable(False)

    def show_rows(self, rows: Rows) -> None:
        self._model.set_rows(rows.headings, rows.cells)
        metrics, height = self.fontMetrics(), 0
        self._widths = []
        for column, heading in enumerate(rows.headings):
            widest = max((row[column] for row in (*rows.cells[:50], *rows.cells[-20:])), key=len, default="")
            # Headings wrap, on two lines if they can, so that more columns fit.
            width = max(
                min(metrics.horizontalAdvance(widest) - 6, _WIDEST_CELL),
                min(max(map(metrics.horizontalAdvance, heading.split())), _WIDEST_HEADING),
            )
            while (lines := self._lines(heading, width)) > 2 and width < _WIDEST_HEADING:
                width += 8
            self._widths.append(width + 19)
            height = max(height, min(lines, 3) * metrics.lineSpacing())
        self.horizontalHeader().setFixedHeight(height + 10)
        self._spread()

    @property
    def natural_width(self) -> int:
        return sum(self._widths) + self.verticalScrollBar().sizeHint().width() + 2 * self.frameWidth()

    def fit_height(self) -> None:
        """Be just as tall as the rows."""
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(sum(self._widths) + 2 * self.frameWidth())
        self.setFixedHeight(self.horizontalHeader().height() + self.verticalHeader().length() + 2 * self.frameWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()

    def _spread(self) -> None:
        scrolling = self._widths[self.holds_names :]
        stretch = min(max(self.viewport().width() / max(sum(scrolling), 1), 1), _MOST_STRETCH)
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, int(width * stretch))

    def _lines(self, text: str, width: int) -> int:
        metrics = self.fontMetrics()
        box = metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, text)
        return round(box.height() / metrics.lineSpacing())

    def selected_rows(self) -> Ints:
        selection = self.selectionModel().selection()
        ranges = [selection.at(index) for index in range(selection.count())]
        return np.array(sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)}), int)


class LinkedTable(RowsView):
    """The rows of `product_rows`, or with `of_sets` those of `set_rows`, that follow the shared selection."""

    def __init__(self, name: str, selection: LinkedSelection, *, of_sets: bool) -> None:
        super().__init__(name)
        self._selection, self._of_sets = selection, of_sets
        if not of_sets:
            self.hold_names()
        self._data: DesignData | None = None
        self._in_step = False
        self.selectionModel().selectionChanged.connect(self._lead)
        selection.changed.connect(self._follow)

    def show_design(self, data: DesignData | None, rows: Rows) -> None:
        self._data = data
        self._model.band = data.sets.shape[1] if data and self._of_sets else 1
        self.show_rows(rows)
        self._follow(self._selection.value)

    def _lead(self) -> None:
        if self._data is None or self._in_step:
            return
        rows = self.selected_rows()
        self._mark(())
        self._in_step = True
        if self._of_sets:
            self._selection.select(self._data.select_sets(np.unique(rows // self._data.sets.shape[1])))
        else:
            self._selection.select(self._data.select_products(rows))
        self._in_step = False

    def _mark(self, bands: Sequence[int]) -> None:
        if bands or self._model.marked:
            self._model.marked = frozenset(bands)
            self.viewport().update()

    def _follow(self, value: Selection) -> None:
        if self._data is None or self._in_step:
            return
        chosen, height = (value.sets, self._data.sets.shape[1]) if self._of_sets else (value.products, 1)
        ranges, model = QItemSelection(), self._model
        breaks = np.flatnonzero(np.diff(chosen) > 1) + 1
        # Qt takes quadratic time over a selection in many pieces.
        self._mark(chosen if len(breaks) > _MOST_RANGES else ())
        for run in np.split(chosen, breaks) if chosen and not model.marked else ():
            top, bottom = int(run[0]) * height, (int(run[-1]) + 1) * height - 1
            ranges.select(model.index(top, 0), model.index(bottom, model.columnCount() - 1))
        self._in_step = True
        self.selectionModel().select(ranges, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._in_step = False
        if chosen:
            for row in ((chosen[0] + 1) * height - 1, chosen[0] * height):
                self.scrollTo(model.index(row, max(self.columnAt(1), 0)))
