"""The limits of the brief, each as a row of fields."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Any, Literal

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from mixchoice.errors import InputError
from mixchoice.study.brief import Limit
from mixchoice.study.properties import COST
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.text import capitalised, number
from mixchoice.wording.brief import beside_today
from mixchoice_app.core import theme
from mixchoice_app.widgets.fields import tick_box
from mixchoice_app.widgets.number_field import NumberField
from mixchoice_app.widgets.text import ElidedLabel, Hint, PlainLabel, caption

_Against = Literal["less", "no more", "no less", "more", "share", "own"]
_AGAINST: dict[_Against, str] = {
    "less": "less than today, by",
    "no more": "no more than today",
    "no less": "no less than today",
    "more": "more than today, by",
    "share": "as a share of today's",
    "own": "in its own units",
}
_FOR_THE_COST: dict[_Against, str] = {"less": "cheaper than today, by", "no more": "no dearer than today"}


class LimitRow(QWidget):
    """The limit on one thing, and under it today's value and what the limit costs. Ingredients are typed in per cent.

    If there is a recipe for today, the limit may be said against that, and starts so if it is `against_today`.
    `typed` follows each key, and `edited` each finished entry.
    """

    edited = Signal()
    typed = Signal()
    removed = Signal()

    def __init__(self, spec: Spec, name: str, against_today: bool = False) -> None:
        super().__init__()
        self.name, self._spec = name, spec
        units = {each.name: "%" for each in spec.ingredients}
        units |= {each.name: each.unit for each in spec.process_variables} | {m.name: m.unit for m in spec.measurements}
        self._unit = units.get(name, "")
        self._own_factor = 100 if name in [each.name for each in spec.ingredients] else 1
        lists = {each.name: each.options for each in spec.panel.facts}
        lists |= {each.name: each.categories or () for each in spec.process_variables}
        categories = lists.get(name, ())
        self.boxes = {each: tick_box(each, True) for each in categories}
        self.least, self.most = NumberField(f"{name} at least"), NumberField(f"{name} at most")
        self.change = NumberField(f"{name}: change from today", unit="%", digits=4)
        self._against = QComboBox()
        self._against.setAccessibleName(f"{name}: kind of limit")
        self._against.addItems(list((_AGAINST | (_FOR_THE_COST if folded(name) == COST else {})).values()))
        self._today = Hint()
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
        self._bounds = [PlainLabel("at least"), self.least, PlainLabel("at most"), self.most]
        for widget in (self._against, self.change, *self._bounds):
            line.addWidget(widget)
        line.addWidget(self._today, 1)
        for field in (self.change, self.least, self.most):
            field.editingFinished.connect(self.edited)
            field.textChanged.connect(self._on_typing)
        line.addWidget(remove)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(line)
        layout.addWidget(self.cost)
        can_compare = spec.reference is not None and not categories
        self._against.setVisible(can_compare)
        self._set_against("own")
        if can_compare and against_today:
            self._set_against("no more" if folded(name) == COST else "less")
        self._against.currentIndexChanged.connect(self._on_kind)

    @property
    def first_input(self) -> QWidget:
        shown = [each for each in (*self.boxes.values(), self.change, self.most) if not each.isHidden()]
        return shown[0] if shown else self._against

    def is_about(self, limit: Limit) -> bool:
        return folded(limit.name) == folded(self.name)

    def show_limit(self, limit: Limit) -> None:
        with QSignalBlocker(self):
            self._set_against(against := _kind_of(limit))
            for field, bound in ((self.least, limit.lower), (self.most, limit.upper)):
                field.set_value(None if bound is None else self._factor * bound)
            if against in ("less", "more"):
                self.change.set_value(100 * abs(1 - (limit.lower or limit.upper or 0)))
        for category, box in self.boxes.items():
            box.setChecked(folded(category) in map(folded, limit.categories or ()))

    def limit(self) -> dict[str, Any] | None:
        """What is typed, or None while it limits nothing. Raises `InputError`."""
        if self.boxes:
            ticked = [category for category, box in self.boxes.items() if box.isChecked()]
            return {"name": self.name, "categories": ticked} if 0 < len(ticked) < len(self.boxes) else None
        bounds = {key: round(value, 12) for key, value in self._typed_bounds().items()}
        return {"name": self.name, **bounds, "relative": self._kind != "own"} if bounds else None

    @property
    def _kind(self) -> _Against:
        return list(_AGAINST)[self._against.currentIndex()]

    @property
    def _factor(self) -> int:
        return self._own_factor if self._kind == "own" else 100

    def _typed_bounds(self) -> dict[str, float]:
        if self._kind in ("no more", "no less"):
            return {"upper" if self._kind == "no more" else "lower": 1}
        if self._kind in ("less", "more"):
            if (change := self.change.value()) is None:
                return {}
            if change < 0 or (self._kind == "less" and change > 100):
                raise InputError(
                    f"{capitalised(self.name)} cannot be {number(change)} % {self._kind}. Type such as 25."
                )
            return {"upper": 1 - change / 100} if self._kind == "less" else {"lower": 1 + change / 100}
        typed = {"lower": self.least.value(), "upper": self.most.value()}
        return {key: value / self._factor for key, value in typed.items() if value is not None}

    def _set_against(self, kind: _Against) -> None:
        with QSignalBlocker(self._against):
            self._against.setCurrentIndex(list(_AGAINST).index(kind))
        self.change.setVisible(kind in ("less", "more"))
        for widget in self._bounds:
            widget.setVisible(kind in ("share", "own") and not self.boxes)
        for field in (self.least, self.most):
            field.set_unit(self._unit if kind == "own" else "%")
        self._show_today()

    def _on_kind(self) -> None:
        """The numbers of one kind would mean something else in another."""
        with QSignalBlocker(self):
            self.least.clear()
            self.most.clear()
        self._set_against(self._kind)
        self.edited.emit()

    def _on_typing(self) -> None:
        self._show_today()
        self.typed.emit()

    def _show_today(self) -> None:
        limit = None
        with suppress(InputError):
            limit = Limit.from_dict(typed) if (typed := self.limit()) else None
        self._today.setText(beside_today(self._spec, self.name, limit))


def _kind_of(limit: Limit) -> _Against:
    if not limit.relative:
        return "own"
    if limit.lower is None and limit.upper is not None and 0 <= limit.upper <= 1:
        return "no more" if limit.upper == 1 else "less"
    if limit.upper is None and limit.lower is not None and limit.lower >= 1:
        return "no less" if limit.lower == 1 else "more"
    return "share"


class LimitList(QVBoxLayout):
    """The `rows` of a brief, and a button for its owner to place, whose menu adds one.

    `edited` follows any change, `added` carries a row that is new, and `begun` one that the user has asked for.
    """

    edited = Signal()
    added = Signal(object)
    begun = Signal(object)

    def __init__(self, words: str, against_today: bool = False) -> None:
        super().__init__()
        self._against_today = against_today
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
            self.rows.append(new := LimitRow(spec, name, self._against_today))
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
        row.first_input.setFocus()
        self.begun.emit(row)
        if self._against_today:
            self.edited.emit()

    def _remove(self, row: LimitRow) -> None:
        self.drop(row)
        self.edited.emit()
