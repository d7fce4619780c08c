"""The two ways that ask plain questions: "I know little" and "I have a hunch"."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QButtonGroup,
    QComboBox,
    QCompleter,
    QFormLayout,
    QGridLayout,
    QRadioButton,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from mixchoice.editing.edit import Edit
from mixchoice.editing.form.typed import typed_number
from mixchoice.errors import InputError
from mixchoice.inference.priors.hunch import complete_hunch
from mixchoice.study.prior import Belief, Differences, Sureness
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe
from mixchoice.text import listing, number, percent
from mixchoice_app.stages.describe.prior.way import Curable, NotYetGiven, Way
from mixchoice_app.widgets.number_field import NumberField, local_number
from mixchoice_app.widgets.text import ElidedLabel, Hint, PlainLabel, tooltip

_DIFFERENCES: dict[Differences, tuple[str, str]] = {
    "unknown": ("I cannot say", "A safe choice for most studies (the weak default prior)."),
    "slight": ("Slightly", "Tasters will have to concentrate, and will often disagree."),
    "clear": ("Clearly", "About two tasters in three will pick the same product."),
    "striking": ("Strikingly", "Some products will be far better, and most tasters will agree."),
}
_SURENESS: dict[Sureness, str] = {"guess": "It is a guess", "fairly_sure": "Fairly sure", "very_sure": "Very sure"}
_RADIO_INDENT = 23
_ROUNDING = 0.0011
"""Three times 33.3 % is meant as 100 %."""


class LittleWay(Way):
    title = "I know &little"

    def __init__(self) -> None:
        super().__init__()
        self.column.addWidget(PlainLabel("How much do you expect the products to differ?", wrap=True))
        self.buttons: dict[Differences, QRadioButton] = {}
        group = QButtonGroup(self)
        group.buttonClicked.connect(self.touch)
        self.column.setSpacing(0)
        for key, (words, explanation) in _DIFFERENCES.items():
            self.buttons[key] = radio = QRadioButton(words)
            radio.setAccessibleDescription(explanation)
            group.addButton(radio)
            hint = Hint(explanation)
            hint.setIndent(_RADIO_INDENT)
            self.column.addSpacing(10)
            self.column.addWidget(radio)
            self.column.addWidget(hint)
        self.column.addStretch()
        self.restore({})

    def adopt(self, belief: Belief) -> None:
        self.restore({"differences": belief.differences})

    def answer(self, spec: Spec) -> Belief:
        return Belief.from_dict(self.draft())

    def draft(self) -> dict[str, Any]:
        return {"differences": next(key for key, radio in self.buttons.items() if radio.isChecked())}

    def restore(self, draft: Mapping[str, Any]) -> None:
        self.buttons[draft.get("differences", "unknown")].setChecked(True)


class HunchWay(Way):
    title = "I have a &hunch"

    def __init__(self) -> None:
        super().__init__()
        # Typed text, or a number as the study holds it, whose unit is not known until there is a specification.
        self._entries: dict[str, str | float] = {}
        self.fields: dict[str, NumberField] = {}
        self.sureness = _drop_down("How sure are you?", _SURENESS)
        self.differences = _drop_down(
            "How much will the products differ?", {key: words for key, (words, _) in _DIFFERENCES.items()}
        )
        questions = QFormLayout()
        questions.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        for box in (self.sureness, self.differences):
            box.activated.connect(self.touch)
            questions.addRow(box.accessibleName(), box)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.column.addWidget(PlainLabel("Which product do you think will be liked best?", wrap=True))
        self.column.addWidget(Hint("One figure is enough. A field left empty takes the value in brackets."))
        self.column.addWidget(self._scroll, 1)
        self.column.addSpacing(6)
        self.column.addLayout(questions)
        self.column.addStretch()
        self.restore({})

    def adopt(self, belief: Belief) -> None:
        self.restore({"entries": belief.hunch, "sureness": belief.sureness, "differences": belief.differences})

    def set_spec(self, spec: Spec) -> None:
        factors = self.spec and (self.spec.ingredients, self.spec.process_variables)
        super().set_spec(spec)
        if factors != (spec.ingredients, spec.process_variables):
            self._build(spec)

    def follow(self, edit: Edit, old: Spec) -> None:
        entries = dict(self._entries)
        for each in old.process_variables:
            if not each.categories and isinstance(text := entries.get(each.name), str):
                # Text that is no number stays as it is, and gets its message.
                with suppress(InputError):
                    setting = typed_number(text, each.name, each.unit)
                    entries[each.name] = text if setting is None else setting
        hunch = edit.followed_part(Belief.model_construct(hunch=entries), old).hunch or {}
        self._entries = {name: entry for name, entry in hunch.items() if entry is not None}
        self.spec = None

    def answer(self, spec: Spec) -> Belief:
        hunch = self._typed(spec)
        if not hunch:
            raise NotYetGiven('Type your best guess for at least one amount, or choose "I know little".', ("prior",))
        for variable in spec.process_variables:
            if (
                variable.name in hunch
                and not variable.low <= variable.to_setting(hunch[variable.name]) <= variable.high
            ):
                raise InputError(
                    f"Your guess for {variable.name} lies outside its range. Give one from {number(variable.low)} to "
                    f"{number(variable.high)}, or widen the range.",
                    ("prior",),
                )
        total = 0.0
        for each in spec.ingredients:
            if not 0 <= (amount := float(hunch.get(each.name, each.lower))) <= 1:
                raise InputError(f"Your guess for {each.name} is {percent(amount)}. Give 0 to 100 %.", ("prior",))
            total += amount
        complete = all(each.fixed or each.name in hunch for each in spec.ingredients)
        if total > 1 + _ROUNDING or (complete and total < 1 - _ROUNDING):
            others = "" if all(each.name in hunch for each in spec.ingredients) else " with the least of the others"
            raise Curable(
                f"Your guess adds up to {percent(total)}{others}. Make it 100 %.",
                ("Scale to 100 %", partial(self._scale, spec)),
            )
        return Belief(hunch=hunch, sureness=self.sureness.currentData(), differences=self.differences.currentData())

    def draft(self) -> dict[str, Any]:
        return {
            "entries": dict(self._entries),
            "sureness": self.sureness.currentData(),
            "differences": self.differences.currentData(),
        }

    def restore(self, draft: Mapping[str, Any]) -> None:
        self._entries = dict(draft.get("entries", {}))
        self.sureness.setCurrentIndex(self.sureness.findData(draft.get("sureness", "fairly_sure")))
        self.differences.setCurrentIndex(self.differences.findData(draft.get("differences", "unknown")))
        if self.spec is not None:
            self._show_entries(self.spec)

    def _build(self, spec: Spec) -> None:
        units = {each.name: "%" for each in spec.ingredients if not each.fixed}
        units |= {each.name: each.unit for each in spec.process_variables}
        body = QWidget()
        grid = QGridLayout(body)
        grid.setContentsMargins(0, 0, 0, 0)
        self.fields = {}
        for row, (name, unit) in enumerate(units.items()):
            self.fields[name] = field = NumberField(
                f"Your guess for {name}", unit=unit, digits=10 if _categories(spec, name) else 8
            )
            if names := _categories(spec, name):
                field.setCompleter(QCompleter(list(names), field, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive))
                field.completer().activated.connect(partial(self._store, name))
                field.setToolTip(tooltip(listing(names, "or")))
            field.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
            field.textEdited.connect(partial(self._store, name))
            grid.addWidget(ElidedLabel(name, width=240), row, 0)
            grid.addWidget(field, row, 1)
        grid.setColumnStretch(2, 1)
        self._scroll.setWidget(body)
        self._scroll.setMaximumHeight(body.sizeHint().height() + 2 * self._scroll.frameWidth())
        # New fields would come last in the whole window. This puts them where the two questions were, and those after.
        for first, second in pairwise([self.differences, *self.fields.values(), self.sureness, self.differences]):
            QWidget.setTabOrder(first, second)
        self._show_entries(spec)

    def _show_entries(self, spec: Spec) -> None:
        for name, field in self.fields.items():
            entry = self._entries.get(name, "")
            field.setText(entry if isinstance(entry, str) else local_number(entry * _shown_as(spec, name)))
        self._show_defaults(spec)

    def _show_defaults(self, spec: Spec) -> None:
        # While a field holds no number, the others keep the values that they last showed.
        with suppress(InputError):
            whole = complete_hunch(spec, self._typed(spec))
            for name, field in self.fields.items():
                if _categories(spec, name):
                    field.setPlaceholderText("(any)")
                    continue
                value = float(whole[name]) * _shown_as(spec, name)
                field.setPlaceholderText(f"({local_number(value, 1 if abs(value) >= 2 else 3)})")

    def _typed(self, spec: Spec) -> Recipe:
        typed: Recipe = {}
        for name, field in self.fields.items():
            if _categories(spec, name) and field.text().strip():
                variable = next(each for each in spec.process_variables if each.name == name)
                typed[name] = variable.to_value(variable.to_setting(field.text()))
            elif (value := field.value()) is not None:
                typed[name] = round(value / _shown_as(spec, name), 12)
        return typed

    def _store(self, name: str, text: str) -> None:
        self._entries[name] = text
        if self.spec is not None:
            self._show_defaults(self.spec)
        self.touch()

    def _scale(self, spec: Spec) -> None:
        whole = complete_hunch(spec, self._typed(spec))
        self._entries |= {each.name: round(float(whole[each.name]), 5) for each in spec.ingredients if not each.fixed}
        self._show_entries(spec)
        self.touch()


def _categories(spec: Spec, name: str) -> tuple[str, ...]:
    return next((each.categories or () for each in spec.process_variables if each.name == name), ())


def _shown_as(spec: Spec, name: str) -> int:
    """Proportions are shown as percentages."""
    return 100 if any(each.name == name for each in spec.ingredients) else 1


def _drop_down(name: str, items: Mapping[Any, str]) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.setMinimumContentsLength(13)
    for key, words in items.items():
        box.addItem(words, key)
    return box
