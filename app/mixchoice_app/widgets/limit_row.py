"""The limits of the brief, each as a row of fields."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from mixchoice.study.brief import Limit
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.text import capitalised
from mixchoice_app.core import theme
from mixchoice_app.widgets.fields import tick_box
from mixchoice_app.widgets.number_field import NumberField
from mixchoice_app.widgets.text import ElidedLabel, Hint, PlainLabel, caption


class LimitRow(QWidget):
    """The limit on one thing, and under it what that costs. Ingredients are typed in per cent.

    A relative limit is typed in per cent of today's value.
    """

    edited = Signal()
    removed = Signal()

    def __init__(self, spec: Spec, name: str) -> None:
        super().__init__()
        self.name = name
        units = {each.name: "%" for each in spec.ingredients}
        units |= {each.name: each.unit for each in spec.process_variables} | {m.name: m.unit for m in spec.measurements}
        self._relative = any(each.relative and self.is_about(each) for each in spec.brief)
        self._factor = 100 if self._relative or name in [each.name for each in spec.ingredients] else 1
        unit = "%" if self._relative else units.get(name, "")
        lists = {each.name: each.options for each in spec.panel.facts}
        lists |= {each.name: each.categories or () for each in spec.process_variables}
        categories = lists.get(name, ())
        self.boxes = {each: tick_box(each, True) for each in categories}
        self.least = NumberField(f"{name} at least", unit=unit)
        self.most = NumberField(f"{name} at most", unit=unit)
        self.cost = Hint()
        remove = theme.styled(QPushButton("Remove", autoDefault=False), "link")
        remove.setAccessibleName(f"Remove the limit on {name}")
        remove.clicked.connect(self.removed)

        line = QHBoxLayout()
        line.setSpacing(theme.SPACING)
        label = ElidedLabel(capitalised(name), width=150)
        label.setFixedWidth(155)
        line.addWidget(label)
        for box in self.boxes.values():
            box.clicked.connect(self.edited)
            line.addWidget(box)
        for words, field in () if categories else (("at least", self.least), ("at most", self.most)):
            field.editingFinished.connect(self.edited)
            line.addWidget(PlainLabel(words))
            line.addWidget(field)
        if self._relative:
            line.addWidget(PlainLabel("of today's"))
        line.addStretch()
        line.addWidget(remove)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(line)
        layout.addWidget(self.cost)

    def is_about(self, limit: Limit) -> bool:
        return folded(limit.name) == folded(self.name)

    def show_limit(self, limit: Limit) -> None:
        for field, bound in ((self.least, limit.lower), (self.most, limit.upper)):
            field.set_value(None if bound is None else self._factor * bound)
        for category, box in self.boxes.items():
            box.setChecked(folded(category) in map(folded, limit.categories or ()))

    def limit(self) -> dict[str, Any] | None:
        """What is typed, or None while it limits nothing. Raises `InputError`."""
        if self.boxes:
            ticked = [category for category, box in self.boxes.items() if box.isChecked()]
            return {"name": self.name, "categories": ticked} if 0 < len(ticked) < len(self.boxes) else None
        typed = {"lower": self.least.value(), "upper": self.most.value()}
        bounds = {key: round(value / self._factor, 12) for key, value in typed.items() if value is not None}
        return {"name": self.name, **bounds, "relative": self._relative} if bounds else None


class LimitList(QVBoxLayout):
    """The `rows` of a brief, and a button for its owner to place, whose menu adds one.

    `edited` follows any change, `added` carries a row that is new, and `begun` one that the user has asked for.
    """

    edited = Signal()
    added = Signal(object)
    begun = Signal(object)

    def __init__(self, words: str) -> None:
        super().__init__()
        self.rows: list[LimitRow] = []
        self.add_button = QPushButton(words, autoDefault=False)
        self.add_button.setMenu(QMenu(self.add_button))

    def offer(self, spec: Spec, names: Iterable[str]) -> None:
        """Fill the menu with what can be limited."""
        menu = self.add_button.menu()
        menu.clear()
        for name in names:
            menu.addAction(caption(capitalised(name)), partial(self._begin, spec, name))

    def row(self, spec: Spec, name: str) -> LimitRow:
        """The row for one thing, which is added if there is none."""
        if name not in (each.name for each in self.rows):
            self.rows.append(new := LimitRow(spec, name))
            new.edited.connect(self.edited)
            new.removed.connect(partial(self._remove, new))
            self.addWidget(new)
            self.added.emit(new)
        return next(each for each in self.rows if each.name == name)

    def drop(self, row: LimitRow) -> None:
        self.rows.remove(row)
        row.blockSignals(True)
        row.hide()
        row.deleteLater()

    def limits(self) -> list[dict[str, Any]]:
        """What is typed, with the keys of the study file. Raises `InputError`."""
        return [limit for row in self.rows if (limit := row.limit())]

    def _begin(self, spec: Spec, name: str) -> None:
        row = self.row(spec, name)
        next(iter(row.boxes.values()), row.most).setFocus()
        self.begun.emit(row)

    def _remove(self, row: LimitRow) -> None:
        self.drop(row)
        self.edited.emit()
