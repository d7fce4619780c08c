"""Choosing the respondents to print for."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from mixchoice_app.documents.order import PrintOrder
from mixchoice_app.widgets.fields import ChoiceField, count_field
from mixchoice_app.widgets.text import PlainLabel

_ALL, _RANGE = "all", "range"


class AudienceField(QWidget):
    """Everybody, one day, one sitting, or a range. It is not saved in the study: the next printing is of everybody
    again.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._parts: dict[str, list[int]] = {}
        self._mark = ""
        self.choice = ChoiceField({_ALL: "All tasters"})
        self.first, self.last = count_field(1, 1), count_field(1, 1)
        self._ends = QWidget()
        ends = QHBoxLayout(self._ends)
        ends.setContentsMargins(0, 0, 0, 0)
        ends.addWidget(self.first, 1)
        ends.addWidget(PlainLabel("to"))
        ends.addWidget(self.last, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.choice)
        layout.addWidget(self._ends)
        self._ends.hide()
        self.choice.setAccessibleName("Tasters to print for")
        self.first.setAccessibleName("First taster")
        self.last.setAccessibleName("Last taster")
        self.choice.currentIndexChanged.connect(self._announce)
        self.first.valueChanged.connect(lambda first: self.last.setValue(max(first, self.last.value())))
        self.last.valueChanged.connect(lambda last: self.first.setValue(min(last, self.first.value())))
        self.first.valueChanged.connect(self._announce)
        self.last.valueChanged.connect(self._announce)

    def offer(self, everybody: PrintOrder) -> None:
        """Follow the schedule, keeping the present choice for as long as it is the same schedule."""
        count, mark = len(everybody.respondents), everybody.schedule.mark
        chosen, self._mark = self.choice.value() if mark == self._mark else _ALL, mark
        days, sittings = everybody.days(), everybody.sittings()
        names = {day: everybody.when(day).partition(" · ")[2] if len(days) > 1 else "" for day in days}
        self._parts = {f"{names[day]} ({len(own)} tasters)": own for day, own in days.items() if len(days) > 1}
        for (day, sitting), own in sittings.items() if len(sittings) > len(days) else ():
            name = f"{names[day]}, sitting {sitting + 1}" if names[day] else f"Sitting {sitting + 1}"
            self._parts[name if names[day] else f"{name} ({own[0] + 1} to {own[-1] + 1})"] = own
        with QSignalBlocker(self):
            # A returning taster has a sheet on each day, and a range then counts through all the sheets.
            noun = "sheets" if everybody.schedule.returning else "tasters"
            choices = {_ALL: f"All {noun} ({count:,})", _RANGE: f"A range of {noun}"}
            self.choice.set_choices(choices | {name: name for name in self._parts})
            self.choice.set_value(chosen)
            to_the_end = self.last.value() == self.last.maximum()
            self.first.setMaximum(count)
            self.last.setMaximum(count)
            if to_the_end:
                self.last.setValue(count)

    def select_from(self, first: int) -> None:
        """Choose the sheets from this one, counted from 0, to the last."""
        self.choice.set_value(_RANGE)
        self.last.setValue(self.last.maximum())
        self.first.setValue(first + 1)

    def value(self) -> Sequence[int] | None:
        """The respondents, counted from 0, or None for everybody."""
        if (chosen := self.choice.value()) == _RANGE:
            return range(self.first.value() - 1, self.last.value())
        return self._parts.get(chosen)

    def _announce(self) -> None:
        self._ends.setVisible(self.choice.value() == _RANGE)
        self.changed.emit()
