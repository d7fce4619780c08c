"""A constraint, built from the ingredients' names."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QVBoxLayout, QWidget

from mixchoice.editing.form.rows import RuleKind
from mixchoice.errors import FieldPath
from mixchoice.text import capitalised
from mixchoice_app.core.theme import styled
from mixchoice_app.stages.describe.wizard.inputs import EntryField, drop_down, line, remove_button
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel, Hint, caption, tooltip
from mixchoice_app.wording.parts import Option

RULE_KINDS: dict[RuleKind, Option] = {
    "total": Option("Total", "A limit on the total of the ticked ingredients."),
    "weighted": Option("Cost or content", "Each ingredient's cost, fat or energy per kilogram."),
    "ratio": Option("Ratio", "One ingredient against another."),
}
_ON_A_PROPERTY = "A limit on the cost or on a content, from the Ingredients page."
_NAME_WIDTH = 118


class RuleCard(QFrame):
    """`places` has fields relative to the constraint."""

    def __init__(self, page: WizardPage, index: int, remove: Callable[[int], None]) -> None:
        super().__init__()
        styled(self, "card")
        self._page, self._rule, self._title = page, page.draft.rules[index], f"Rule {index + 1}"
        self._names = {row.key: row.name.strip() for row in page.draft.used_ingredients}
        self._notice = Notice()
        self.places: dict[FieldPath, Place] = {(): Place(self._notice)}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(10, 6, 6, 8)
        kind = self._rule.kind
        explanation = Hint(f"{self._title}. {_ON_A_PROPERTY if kind == 'property' else RULE_KINDS[kind].explanation}")
        remover = remove_button(f"Remove rule {index + 1}", lambda: remove(index))
        self._layout.addLayout(line(explanation, remover, fill=True))
        builders = {
            "total": self._add_ticks,
            "weighted": self._add_weights,
            "property": self._add_property,
            "ratio": self._add_ratio,
        }
        self.first_input = builders[self._rule.kind]()
        self._layout.addWidget(self._notice)

    def _add_ticks(self) -> QWidget:
        grid, boxes = QGridLayout(), []
        for index, (key, name) in enumerate(self._names.items()):
            shown = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
            boxes.append(box := QCheckBox(caption(shown)))
            box.setChecked(key in self._rule.weights)
            box.setAccessibleName(f"{self._title}: {name}")
            box.setToolTip(tooltip(name) if shown != name else "")
            box.toggled.connect(lambda ticked, key=key: self._tick(key, ticked))
            grid.addWidget(box, *divmod(index, 3))
        self._layout.addLayout(grid)
        self._add_limits("Together at least", "%")
        return boxes[0] if boxes else self

    def _tick(self, key: int, ticked: bool) -> None:
        others = {each: weight for each, weight in self._rule.weights.items() if each != key}
        weights = others | ({key: 1} if ticked else {})
        self._page.store(self._rule, "weights")({each: weights[each] for each in self._names if each in weights})

    def _add_weights(self) -> QWidget:
        grid, fields, weights = QGridLayout(), [], self._rule.weights
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(4, 1)
        properties = {key: name for key, name in self._page.draft.property_names.items() if key in weights}
        for index, (key, name) in enumerate((self._names | properties).items()):
            field = EntryField(
                f"{self._title}: {name}", weights.get(key, ""), self._page.store(weights, key), empty="0"
            )
            fields.append(field)
            row, column = divmod(index, 2)
            grid.addWidget(ElidedLabel(name, width=_NAME_WIDTH), row, 2 * column)
            grid.addWidget(field, row, 2 * column + 1)
            self.places["weights", name] = Place(self._notice, field)
        self._layout.addLayout(grid)
        self._add_limits("For the recipe, at least", "")
        return fields[0] if fields else self

    def _add_property(self) -> QWidget:
        names = {key: capitalised(name) for key, name in self._page.draft.property_names.items()}
        box = drop_down(
            f"{self._title}: what it limits", names, self._rule.first, self._page.store(self._rule, "first")
        )
        self._layout.addLayout(line(box))
        self._add_limits("For the recipe, at least", "")
        return box

    def _add_limits(self, opening: str, unit: str) -> None:
        fields = []
        for key, words in (("lower", "at least"), ("upper", "at most")):
            entry, store = getattr(self._rule, key), self._page.store(self._rule, key)
            fields.append(EntryField(f"{self._title}: {words}", entry, store, unit=unit, empty="any", digits=5))
            self.places[(key,)] = Place(self._notice, fields[-1])
        self._layout.addLayout(line(opening, fields[0], "and at most", fields[1]))

    def _add_ratio(self) -> QWidget:
        rule, store, title = self._rule, self._page.store, self._title
        senses = {True: "At least", False: "At most"}
        sense = drop_down(f"{title}: at least or at most", senses, rule.at_least, store(rule, "at_least"))
        times = EntryField(f"{title}: times as much", rule.times, store(rule, "times"), digits=4)
        first = drop_down(f"{title}: first ingredient", self._names, rule.first, store(rule, "first"))
        second = drop_down(f"{title}: second ingredient", self._names, rule.second, store(rule, "second"))
        self._layout.addLayout(line(sense, times, "times as much"))
        pair = line(first, "as", second, fill=True)
        pair.setStretch(0, 1)
        pair.setStretch(2, 1)
        self._layout.addLayout(pair)
        self.places["second",] = Place(self._notice, second)
        for key in ("times", "lower", "upper"):
            self.places[(key,)] = Place(self._notice, times)
        return times
