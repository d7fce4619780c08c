"""A list of rules in the user's words, with a button for each kind that the study can have."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from mixchoice.editing.form.review import Review
from mixchoice.editing.form.rows import Rule, RuleKind
from mixchoice.errors import FieldPath
from mixchoice.limits import MAX_CONSTRAINTS
from mixchoice_app.stages.describe.wizard.inputs import button
from mixchoice_app.stages.describe.wizard.page import Place, WizardPage, empty
from mixchoice_app.stages.describe.wizard.pages.rule_card import RuleCard
from mixchoice_app.widgets.text import PlainLabel, tooltip
from mixchoice_app.wording.parts import RULE_KINDS

_ACROSS = 3


class RuleList(QWidget):
    """Shows and changes the draft's rules under `key`, which also begins their fields.

    `offers` has the words of each button, with the rule that it starts from.
    """

    def __init__(self, page: WizardPage, key: str, offers: Mapping[str, Rule]) -> None:
        super().__init__()
        self._page, self._key, self._offers = page, key, offers
        self.cards: list[RuleCard] = []
        self._cards, grid = QVBoxLayout(), QGridLayout()
        grid.addWidget(PlainLabel("Add a rule:"), 0, 0)
        self._adders = {words: button(words, partial(self.add, words), f"Add a rule: {words}") for words in offers}
        for place, (words, adder) in enumerate(self._adders.items()):
            adder.setToolTip(tooltip(RULE_KINDS[offers[words].kind]))
            grid.addWidget(adder, place // _ACROSS, 1 + place % _ACROSS)
        grid.setColumnStretch(1 + _ACROSS, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self._cards)
        layout.addLayout(grid)

    @property
    def _rules(self) -> list[Rule]:
        rules: list[Rule] = getattr(self._page.draft, self._key)
        return rules

    def refresh(self) -> None:
        empty(self._cards)
        self.cards = []
        for index, rule in enumerate(self._rules):
            self.cards.append(RuleCard(self._page, rule, index + 1, partial(self._remove, index)))
            self._cards.addWidget(self.cards[-1])
        for adder in self._adders.values():
            adder.setEnabled(len(self.cards) < MAX_CONSTRAINTS)
        self._page.order_tabs()

    def offer_only(self, kinds: set[RuleKind]) -> None:
        for words, adder in self._adders.items():
            adder.setEnabled(self._offers[words].kind in kinds and len(self.cards) < MAX_CONSTRAINTS)

    def add(self, words: str) -> None:
        draft, rule = self._page.draft, self._offers[words].model_copy(deep=True)
        if rule.kind == "ratio":
            rule.first, rule.second, *_ = *(row.key for row in draft.used_ingredients), None, None
        if rule.kind == "weighted" and draft.property_names:
            rule = Rule(kind="property", first=next(iter(draft.property_names)))
        self._rules.append(rule)
        self.refresh()
        self.cards[-1].first_input.setFocus()
        self._page.scroll_to(self._adders[words])
        self._page.edited.emit()

    def places(self) -> dict[FieldPath, Place]:
        places: dict[FieldPath, Place] = {}
        for index, card in enumerate(self.cards):
            places.update({(self._key, index, *field): place for field, place in card.places.items()})
        return places

    def show_findings(self, review: Review) -> None:
        for index, card in enumerate(self.cards):
            card.read_back(review.sentences.get((self._key, index), ""))

    def _remove(self, index: int) -> None:
        del self._rules[index]
        self.refresh()
        next(iter(self._adders.values())).setFocus()
        self._page.edited.emit()
