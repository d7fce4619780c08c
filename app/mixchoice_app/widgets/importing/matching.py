"""The controls that say where a table lies in a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QWidget

from mixchoice.tables.reading.layout import (
    HEADER_COLUMNS,
    HEADER_ROWS,
    NO_HEADER,
    TableLayout,
    layout_at,
    missing_columns,
)
from mixchoice.tables.reading.sheet import Sheet, column_letter
from mixchoice.tables.shapes.kind import TableKind
from mixchoice_app.core import theme
from mixchoice_app.widgets.text import ElidedLabel, PlainLabel

_UNMATCHED = -1


class ColumnMatcher(QScrollArea):
    """A choice of shape, of sheet, of the row of headings, and of the file's column for each that the shape has.

    `changed` is emitted when the user has altered `table_layout`.
    """

    changed = Signal()

    def __init__(self, sheets: Sequence[Sheet], kind: TableKind[Any], layout: TableLayout) -> None:
        super().__init__(widgetResizable=True)
        self._sheets, self._kind = [*sheets, *(part for each in sheets for part in each.parts)], kind
        self.boxes: dict[str, QComboBox] = {}
        self.table_layout = layout
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(340)
        body = QWidget()
        self._form = QFormLayout(body)
        self._form.setContentsMargins(0, 0, theme.SPACING, 0)

        self.shape = self._add_box("Shape")
        self.shape.addItems(kind.shape_names)
        self.shape.activated.connect(self._choose_shape)
        self._form.setRowVisible(self.shape, bool(kind.shapes))
        self.sheet = self._add_box("Sheet")
        self.sheet.addItems([sheet.name for sheet in self._sheets])
        self.sheet.activated.connect(self._choose_sheet)
        self._form.setRowVisible(self.sheet, len(self._sheets) > 1)
        self.header = self._add_box("Headings")
        self.header.activated.connect(self._choose_header)
        self._form.addRow(theme.styled(PlainLabel("Which column holds what?"), "heading"))
        self.setWidget(body)
        self._show(layout)

    def _add_box(self, name: str) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(name)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        label = ElidedLabel(name, width=120)
        label.setMinimumHeight(box.sizeHint().height())
        self._form.addRow(label, box)
        return box

    def _show(self, layout: TableLayout, complete: bool = True) -> None:
        read = {layout.sheet.name, *(part.name for part in layout.sheet.parts)}
        others = [each for each in self._sheets if each.name not in read and not each.parts]
        layout = replace(layout, others=others, replies=self.table_layout.replies)
        self.table_layout = layout = self._kind.completed(layout) if complete else layout
        self._columns = self._kind.columns_of(layout.shape)
        self.shape.setCurrentIndex(layout.shape)
        if list(self.boxes) != [column.name for column in self._columns]:
            for box in self.boxes.values():
                self._form.removeRow(box)
            self.boxes = {column.name: self._add_box(column.name) for column in self._columns}
            for box in self.boxes.values():
                box.activated.connect(self._choose_column)
        sheet = layout.sheet
        self.sheet.setCurrentIndex(next(index for index, each in enumerate(self._sheets) if each is sheet))
        self.header.clear()
        self.header.addItem("None", NO_HEADER)
        for row, number in enumerate(sheet.numbers[:HEADER_ROWS]):
            self.header.addItem(f"In row {number}", row)
        self.header.setCurrentIndex(self.header.findData(layout.header))
        places = range(min(max(map(len, sheet.rows[:HEADER_ROWS])), HEADER_COLUMNS))
        choices = [f"{column_letter(place)}: {layout.heading(place)[:60]}".removesuffix(": ") for place in places]
        for column in self._columns:
            box = self.boxes[column.name]
            box.clear()
            box.addItems(["Choose a column…" if column.required else "Not in the table", *choices])
        self.show_places(layout.places)

    def show_places(self, places: Mapping[str, int]) -> None:
        """Show where the columns are, which the user's replies may have changed."""
        for name, box in self.boxes.items():
            box.setCurrentIndex(places.get(name, _UNMATCHED) + 1)

    def _choose_shape(self) -> None:
        parts = {part.name for each in self._sheets for part in each.parts}
        whole = [each for each in self._sheets if each.name not in parts]
        self._show(self._kind.layout(whole, self.shape.currentIndex()))
        self.changed.emit()

    def _choose_sheet(self) -> None:
        self._show(self._kind.layout([self._sheets[self.sheet.currentIndex()]], self.table_layout.shape))
        self.changed.emit()

    def _choose_header(self) -> None:
        layout = layout_at(self.table_layout.sheet, self.header.currentData(), self._columns)
        # Headings that say nothing leave the columns as they were matched.
        self._show(
            replace(layout, places=layout.places or self.table_layout.places, shape=self.table_layout.shape),
            complete=False,
        )
        self.changed.emit()

    def _choose_column(self) -> None:
        # No other box is cleared: the arrow keys and the wheel pass through every column on their way.
        places = {name: box.currentIndex() - 1 for name, box in self.boxes.items() if box.currentIndex()}
        before = self.table_layout
        rivals = {name: each for name, each in before.rivals.items() if places.get(name) == before.places.get(name)}
        self.table_layout = replace(before, places=places, rivals=rivals)
        self.changed.emit()

    def correct(self, row: int, column: int, text: str) -> None:
        """Read a cell of the present sheet as `text`. The file stays as it is."""
        old = self.table_layout.sheet
        cells = [*old.rows[row], *[""] * (column + 1 - len(old.rows[row]))]
        cells[column] = text
        sheet = replace(old, rows=[*old.rows[:row], tuple(cells), *old.rows[row + 1 :]])
        self._sheets = [sheet if each is old else each for each in self._sheets]
        self.table_layout = replace(self.table_layout, sheet=sheet)
        self.changed.emit()

    def reply(self, label: str, reply: str) -> None:
        """Take the user's reply to one of the reader's questions. It may show where further columns are."""
        layout = replace(self.table_layout, replies={**self.table_layout.replies, label: reply})
        self.table_layout = layout
        if missing_columns(layout, self._columns):
            self._show(layout)
        self.changed.emit()
