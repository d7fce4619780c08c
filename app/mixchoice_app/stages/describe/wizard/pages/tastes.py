"""The question whether tasters agree, and the table of their groups."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from mixchoice.editing.form.draft import Draft, TastesAnswer
from mixchoice.editing.form.rows import GroupRow
from mixchoice.limits import MAX_GROUPS
from mixchoice_app.stages.describe.wizard.inputs import button, drop_down, entry_text, line
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import Hint, PlainLabel

_ANSWERS = {
    "alike": "They mostly agree",
    "somewhat": "They differ somewhat",
    "a_lot": "They differ a lot",
    "groups": "They fall into groups",
}
_GROUPS_HINT = "Give each group a name, a rough share, and a guess at its favourite. One figure for each is enough."
_STATED_HINT = "A group with no guess keeps the liking that it had."
_FAVOURITES = "Within your bounds, rules and model, the expected favourites are:"


class TastesQuestion(QWidget):
    """It edits the draft, and says so by `edited`."""

    edited = Signal()

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft, self._keys = draft, list[int]()
        answers = _ANSWERS | ({"stated": "As fitted, or stated in the file"} if draft.tastes == "stated" else {})
        self.answer = drop_down("Do tasters agree?", answers, draft.tastes, self._choose)
        self.answer.setMinimumContentsLength(26)
        self.table, self.notice, self._hint = QTableWidget(), Notice(), Hint(_GROUPS_HINT)
        self.table.setAccessibleName("The groups")
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setMinimumSectionSize(90)
        self.table.itemChanged.connect(self._store)
        QShortcut(QKeySequence.StandardKey.Delete, self.table, self._clear, context=Qt.ShortcutContext.WidgetShortcut)
        self.favourites = PlainLabel(wrap=True)
        self._add, self._remove = button("Add a group", self._add_group), button("Remove the last", self._remove_group)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(line("Do tasters agree?", self.answer, self._add, self._remove))
        for widget in (self._hint, self.table, self.notice, self.favourites):
            layout.addWidget(widget)

    def refresh(self) -> None:
        draft, count = self._draft, len(self._draft.used_ingredients)
        for widget in (self._hint, self.table, self.favourites, self._add, self._remove):
            widget.setVisible(draft.tastes == "groups")
        stated = any(group.origin is not None and not group.values for group in draft.groups)
        self._hint.setText(f"{_GROUPS_HINT} {_STATED_HINT}" if stated else _GROUPS_HINT)
        self._add.setEnabled(len(draft.groups) < MAX_GROUPS)
        self._remove.setEnabled(len(draft.groups) > 2)
        self._keys = list(draft.names)
        units = ["%"] * count + ["" if row.spacing == "names" else row.unit.strip() for row in draft.used_variables]
        headings = [
            f"{name} ({unit})" if unit else name for name, unit in zip(draft.names.values(), units, strict=True)
        ]
        with QSignalBlocker(self.table):
            self.table.setColumnCount(2 + len(headings))
            self.table.setRowCount(len(draft.groups))
            self.table.setHorizontalHeaderLabels(["Group", "Tasters (%)", *headings])
            for row, group in enumerate(draft.groups):
                guesses = [
                    entry_text(group.values.get(key, ""), column < count) for column, key in enumerate(self._keys)
                ]
                for column, text in enumerate([group.name, entry_text(group.share, as_percent=True), *guesses]):
                    self.table.setItem(row, column, QTableWidgetItem(text))
        self.table.setFixedHeight((MAX_GROUPS + 2) * self.table.verticalHeader().defaultSectionSize())

    def show_favourites(self, lines: list[str]) -> None:
        self.favourites.setText("\n".join([_FAVOURITES, *lines]) if lines else "")

    def _clear(self) -> None:
        for item in self.table.selectedItems():
            item.setText("")

    def _choose(self, answer: TastesAnswer) -> None:
        self._draft.tastes = answer
        if answer == "groups" and not self._draft.groups:
            self._draft.groups += [GroupRow(name=f"Group {number}", share=0.5) for number in (1, 2)]
        self._changed()

    def _add_group(self) -> None:
        self._draft.groups.append(GroupRow(name=f"Group {len(self._draft.groups) + 1}"))
        self._changed()

    def _remove_group(self) -> None:
        self._draft.groups.pop()
        self._changed()

    def _changed(self) -> None:
        self.refresh()
        self.edited.emit()

    def _store(self, item: QTableWidgetItem) -> None:
        group = self._draft.groups[item.row()]
        if item.column() < 2:
            setattr(group, ("name", "share")[item.column()], item.text())
        else:
            group.values[self._keys[item.column() - 2]], group.origin = item.text(), None
        self.edited.emit()
