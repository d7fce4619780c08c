"""One rule, built from the study's own names and read back as a sentence."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QGridLayout, QVBoxLayout, QWidget

from mixchoice.editing.form.rows import Rule
from mixchoice.errors import FieldPath
from mixchoice.text import capitalised
from mixchoice_app.core.theme import styled
from mixchoice_app.stages.describe.wizard.inputs import EntryField, Store, drop_down, line, remove_button
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import ElidedLabel, PlainLabel, caption, tooltip
from mixchoice_app.wording.parts import RULE_KINDS

_NAME_WIDTH = 118
_RELATIONS = {each: each for each in ("at least", "at most", "exactly")}


class RuleCard(QFrame):
    """`places` has fields relative to the rule."""

    def __init__(self, page: WizardPage, rule: Rule, number: int, remove: Callable[[], None]) -> None:
        super().__init__()
        styled(self, "card")
        self._page, self._draft, self._rule, self._title = page, page.draft, rule, f"Rule {number}"
        self._names = {row.key: row.name.strip() for row in page.draft.used_ingredients}
        self._notice, self._sentence = Notice(), PlainLabel(wrap=True)
        self._category_boxes: dict[int, dict[int, QCheckBox]] = {}
        self.places: dict[FieldPath, Place] = {(): Place(self._notice)}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(10, 6, 6, 8)
        self._layout.addLayout(line(self._sentence, remove_button(f"Remove rule {number}", remove), fill=True))
        builders = {
            "choice": self._add_choice,
            "total": self._add_total,
            "share": self._add_share,
            "weighted": self._add_weights,
            "property": self._add_property,
            "ratio": self._add_ratio,
            "only_with": self._add_only_with,
            "forbidden": self._add_categories,
            "settings": self._add_settings,
        }
        self.first_input = builders[rule.kind]()
        self._layout.addWidget(self._notice)
        self.read_back("")

    def read_back(self, sentence: str) -> None:
        """Until the rule can be read, say how to fill it in."""
        self._sentence.setText(sentence or RULE_KINDS[self._rule.kind])
        styled(self._sentence, "question" if sentence else "muted")

    def _store(self, target: object, key: object) -> Store:
        def put(value: object) -> None:
            self._rule.origin = None
            self._page.store(target, key)(value)

        return put

    def _choose(self, words: str, items: Mapping[int, str], key: str) -> QComboBox:
        return drop_down(f"{self._title}: {words}", items, getattr(self._rule, key), self._store(self._rule, key))

    def _choose_relation(self) -> QComboBox:
        store = self._store(self._rule, "relation")
        return drop_down(f"{self._title}: at least, at most or exactly", _RELATIONS, self._rule.relation, store)

    def _tick_box(self, name: str, title: str, ticked: bool) -> QCheckBox:
        shown = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
        box = QCheckBox(caption(shown))
        box.setChecked(ticked)
        box.setAccessibleName(f"{self._title}: {title}")
        box.setToolTip(tooltip(name) if shown != name else "")
        return box

    def _add_ticks(self, keys: Collection[int]) -> QWidget:
        grid, boxes = QGridLayout(), []
        for place, key in enumerate(keys):
            boxes.append(box := self._tick_box(self._names[key], self._names[key], key in self._rule.weights))
            box.toggled.connect(partial(self._tick, key))
            grid.addWidget(box, *divmod(place, 3))
        self._layout.addLayout(grid)
        return boxes[0] if boxes else self

    def _tick(self, key: int, ticked: bool) -> None:
        keys = {*self._rule.weights, key} if ticked else self._rule.weights.keys() - {key}
        self._store(self._rule, "weights")({each: 1 for each in self._names if each in keys})

    def _add_choice(self) -> QWidget:
        rows = self._draft.used_ingredients
        first = self._add_ticks([row.key for row in rows if not row.fixed or row.key in self._rule.weights])
        self._add_limits("Use at least", "", "of them", no_least="0")
        return first

    def _add_total(self) -> QWidget:
        first = self._add_ticks(self._names)
        self._add_limits("Together at least", "%")
        return first

    def _add_share(self) -> QWidget:
        part = self._choose("ingredient", self._names, "first")
        share = EntryField(f"{self._title}: share", self._rule.times, self._store(self._rule, "times"), unit="%")
        self._layout.addLayout(line(part, "is", self._choose_relation(), share, "of"))
        self._add_ticks(self._names)
        self.places["times",] = Place(self._notice, share)
        return part

    def _add_weights(self) -> QWidget:
        properties = {key: name for key, name in self._draft.property_names.items() if key in self._rule.weights}
        first = self._add_weight_fields(self._names | properties, "")
        self._add_limits("For the recipe, at least", "")
        return first

    def _add_settings(self) -> QWidget:
        rows = self._draft.used_variables
        first = self._add_weight_fields({row.key: row.name.strip() for row in rows if row.spacing != "names"}, " ×")
        self._add_limits("Added up, at least", "")
        return first

    def _add_weight_fields(self, names: Mapping[int, str], sign: str) -> QWidget:
        grid, fields, weights = QGridLayout(), [], self._rule.weights
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(4, 1)
        for place, (key, name) in enumerate(names.items()):
            field = EntryField(f"{self._title}: {name}", weights.get(key, ""), self._store(weights, key), empty="0")
            fields.append(field)
            row, column = divmod(place, 2)
            grid.addWidget(ElidedLabel(name + sign, width=_NAME_WIDTH + 30), row, 2 * column)
            grid.addWidget(field, row, 2 * column + 1)
            self.places["weights", name] = Place(self._notice, field)
        self._layout.addLayout(grid)
        return fields[0] if fields else self

    def _add_property(self) -> QWidget:
        names = {key: capitalised(name) for key, name in self._draft.property_names.items()}
        self._layout.addLayout(line(box := self._choose("what it limits", names, "first")))
        self._add_limits("For the recipe, at least", "")
        return box

    def _add_limits(self, opening: str, unit: str, *closing: str, no_least: str = "any") -> None:
        fields = []
        for key, words, empty in (("lower", "at least", no_least), ("upper", "at most", "any")):
            entry, store = getattr(self._rule, key), self._store(self._rule, key)
            fields.append(EntryField(f"{self._title}: {words}", entry, store, unit=unit, empty=empty, digits=5))
            self.places[(key,)] = Place(self._notice, fields[-1])
        self._layout.addLayout(line(opening, fields[0], "and at most", fields[1], *closing))

    def _add_ratio(self) -> QWidget:
        times = EntryField(
            f"{self._title}: times as much", self._rule.times, self._store(self._rule, "times"), digits=4
        )
        first = self._choose("first ingredient", self._names, "first")
        second = self._choose("second ingredient", self._names, "second")
        self._layout.addLayout(line("Use", self._choose_relation(), times, "times as much"))
        pair = line(first, "as", second, fill=True)
        pair.setStretch(0, 1)
        pair.setStretch(2, 1)
        self._layout.addLayout(pair)
        self.places["second",] = Place(self._notice, second)
        for key in ("times", "lower", "upper"):
            self.places[(key,)] = Place(self._notice, times)
        return times

    def _add_only_with(self) -> QWidget:
        setting = self._choose("setting", {row.key: row.name.strip() for row in self._draft.used_variables}, "first")
        self._layout.addLayout(line(setting, "is used only with"))
        self._add_categories()
        return setting

    def _add_categories(self) -> QWidget:
        grid, row = QGridLayout(), 0
        grid.setColumnStretch(5, 1)
        for variable, categories in self._draft.category_names.items():
            owner, ticked = self._draft.names[variable], self._rule.categories.get(variable, ())
            grid.addWidget(ElidedLabel(owner, width=_NAME_WIDTH), row, 0)
            boxes = {key: self._tick_box(name, f"{owner} {name}", key in ticked) for key, name in categories.items()}
            for place, box in enumerate(boxes.values()):
                box.toggled.connect(self._take_categories)
                grid.addWidget(box, row + place // 4, 1 + place % 4)
            self._category_boxes[variable], row = boxes, grid.rowCount()
        self._layout.addLayout(grid)
        return next((box for boxes in self._category_boxes.values() for box in boxes.values()), self)

    def _take_categories(self) -> None:
        ticked = {}
        for variable, boxes in self._category_boxes.items():
            if keys := [key for key, box in boxes.items() if box.isChecked()]:
                ticked[variable] = keys
        self._store(self._rule, "categories")(ticked)
