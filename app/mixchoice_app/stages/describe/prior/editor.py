"""The prior page: four ways in, with a live preview."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypedDict

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QButtonGroup, QFrame, QHBoxLayout, QRadioButton, QStackedWidget, QVBoxLayout, QWidget

from mixchoice.editing.edit import Edit
from mixchoice.errors import InputError
from mixchoice.inference.priors.beliefs import belief_prior
from mixchoice.inference.priors.from_data import prior_from_choices, prior_from_ratings
from mixchoice.inference.priors.hunch import complete_hunch
from mixchoice.progress import Progress
from mixchoice.recipe.prior_summary import PriorSummary, summarise_prior
from mixchoice.study.prior import Belief, Prior
from mixchoice.study.spec import Spec
from mixchoice.text import listing
from mixchoice_app.core import theme
from mixchoice_app.core.workers import Runner
from mixchoice_app.stages.describe.prior.belief_ways import HunchWay, LittleWay
from mixchoice_app.stages.describe.prior.coefficients_way import CoefficientsWay
from mixchoice_app.stages.describe.prior.data_way import DataWay
from mixchoice_app.stages.describe.prior.preview import PriorPreview
from mixchoice_app.stages.describe.prior.way import Answer, Curable, NotYetGiven, PriorData, Way
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.wording.recipes import recipe_lines

_TYPING_PAUSE_MS = 150


class PriorKeys(TypedDict):
    """The editor's keys of a specification. A new belief has no prior yet: `follow_belief` makes it."""

    prior: Prior | None
    belief: Belief | None


@dataclass(frozen=True)
class _Outcome:
    spec: Spec
    summary: PriorSummary
    note: str


class PriorEditor(QWidget):
    """`changed` follows each of the user's edits, and comes again when imported data have been fitted."""

    changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("help_page", "priors")
        self.little, self.hunch, self.data, self.coefficients = LittleWay(), HunchWay(), DataWay(), CoefficientsWay()
        self._ways: list[Way] = [self.little, self.hunch, self.data, self.coefficients]
        self._spec: Spec | None = None
        self._loaded = PriorKeys(prior=None, belief=None)
        self._loaded_way: Way = self.little
        self._asked: tuple[Spec, Answer] | None = None
        self._outcome: _Outcome | InputError | None = None

        self.buttons = QButtonGroup(self)
        self._stack = QStackedWidget()
        bar = theme.styled(QFrame(), "card")
        choices = QHBoxLayout(bar)
        choices.setContentsMargins(theme.SPACING, 6, theme.SPACING, 6)
        choices.setSpacing(2 * theme.SPACING)
        for index, way in enumerate(self._ways):
            radio = QRadioButton(way.title)
            radio.setChecked(way is self.little)
            self.buttons.addButton(radio, index)
            choices.addWidget(radio)
            self._stack.addWidget(way)
            way.changed.connect(self._on_edit)
        choices.addStretch()
        self.buttons.idToggled.connect(self._on_toggle)
        self.buttons.idClicked.connect(self._on_edit)
        self.notice = Notice()
        self.preview = PriorPreview()
        inputs = QVBoxLayout()
        inputs.addWidget(self._stack, 1)
        inputs.addWidget(self.notice)
        body = QHBoxLayout()
        body.setSpacing(theme.MARGIN)
        body.addLayout(inputs, 1)
        body.addWidget(self.preview, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.SPACING)
        layout.addWidget(bar)
        layout.addLayout(body, 1)

        self._runner = Runner(self)
        self._runner.succeeded.connect(self._on_outcome)
        self._runner.failed.connect(self._on_outcome)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._work_out)

    @property
    def way(self) -> Way:
        return self._ways[self.buttons.checkedId()]

    @property
    def busy(self) -> bool:
        """Whether the preview has yet to catch up."""
        return self._pause.isActive() or self._runner.busy or self.preview.map.busy

    def load(self, spec: Spec) -> None:
        """Start afresh from a study's prior. Until the user edits it, `part` gives it back exactly."""
        belief = spec.belief if spec.belief and spec.belief.explains(spec.prior) else None
        self._loaded = PriorKeys(prior=spec.prior, belief=spec.belief)
        self._spec = None
        for way in self._ways:
            way.spec, way.edited = None, False
            way.restore({})
        self.coefficients.adopt(None if belief else spec.prior)
        if belief is None:
            self._loaded_way = self.coefficients if spec.prior else self.little
        else:
            plain = self.little if belief.hunch is None else self.hunch
            plain.adopt(belief)
            self._loaded_way = plain
        self._select(self._loaded_way)
        self.set_spec(spec)

    def set_spec(self, spec: Spec) -> None:
        """Follow the ingredients, bounds and model described so far. The specification's own prior is ignored."""
        before, self._spec = self._spec, spec.replace(prior=None, belief=None, tastes=None)
        if (
            before not in (None, self._spec)
            and (kept := self._loaded["belief"])
            and kept.explains(self._loaded["prior"])
        ):
            self._loaded["prior"] = None
        for way in self._ways:
            way.set_spec(self._spec)
        self._refresh()

    def part(self) -> PriorKeys:
        """What has been entered. Raises `InputError`, which is already on show."""
        if self._spec is None:
            return self._loaded
        answer = self.way.answer(self._spec) if self._asked is None else self._asked[1]
        if isinstance(answer, PriorData):
            if isinstance(self._outcome, _Outcome):
                return PriorKeys(prior=self._outcome.spec.prior, belief=None)
            raise self._outcome or NotYetGiven("The data are still being fitted. Wait a moment.", ("prior",))
        if isinstance(answer, Prior):
            return PriorKeys(prior=answer, belief=None)
        if self.way is self._loaded_way and not self.way.edited:
            kept = self._loaded["belief"]
            if kept is None or (kept.hunch or {}).keys() == (answer.hunch or {}).keys():
                return self._loaded
        return PriorKeys(prior=None, belief=None if answer == Belief() else answer)

    def show_error(self, error: InputError) -> None:
        if isinstance(error, NotYetGiven):
            self.notice.info(str(error))
        else:
            self.notice.error(str(error), error.cure if isinstance(error, Curable) else None)

    def draft(self) -> dict[str, Any]:
        """All that the user has changed, valid or not, as JSON."""
        changed = [way.edited or (way is self.way and way is not self._loaded_way) for way in self._ways]
        return {
            "way": self.buttons.checkedId(),
            "ways": [way.draft() if keep else None for way, keep in zip(self._ways, changed, strict=True)],
        }

    def follow(self, edit: Edit, old: Spec) -> None:
        """Take the new names and units of what was `old`. `set_spec` then shows them."""
        for way in self._ways:
            way.follow(edit, old)
        if belief := self._loaded["belief"]:
            self._loaded["belief"] = edit.followed_part(belief, old)

    def restore(self, draft: Mapping[str, Any], since: tuple[Edit, Spec] | None = None) -> None:
        """Put a draft back, on top of whatever was loaded. `since` is any edit after it, with what that was made to."""
        for way, entries in zip(self._ways, draft["ways"], strict=True):
            if entries is not None:
                way.restore(entries)
                way.edited = True
                if since is not None:
                    way.follow(*since)
        self._select(self._ways[draft["way"]])
        if self._spec is not None:
            self.set_spec(self._spec)

    def _select(self, way: Way) -> None:
        self._outcome = self._asked = None
        self.buttons.button(self._ways.index(way)).setChecked(True)

    def _on_toggle(self, index: int, checked: bool) -> None:
        if not checked:
            return
        self._stack.setCurrentIndex(index)
        table = self.coefficients
        # An untouched table opens on the numbers behind the way that the user comes from.
        if self.way is table and not table.edited and table is not self._loaded_way:
            table.adopt(self._outcome.spec.prior if isinstance(self._outcome, _Outcome) else None)

    def _on_edit(self) -> None:
        self._refresh()
        self.changed.emit()

    def _refresh(self) -> None:
        if self._spec is None:
            return
        try:
            asked = self._spec, self.way.answer(self._spec)
        except InputError as error:
            self._pause.stop()
            self._runner.cancel()
            self._asked = self._outcome = None
            self._show_fault(error)
            return
        if self._asked is None or _essence(*asked) != _essence(*self._asked):
            self._runner.cancel()
            self._outcome = None
            self.notice.clear()
            self._pause.start()
        self._asked = asked

    def _work_out(self) -> None:
        if self._asked is not None:
            self._runner.start(partial(_outcome_of, *self._asked))

    def _on_outcome(self, outcome: _Outcome | InputError) -> None:
        self._outcome = outcome
        if isinstance(outcome, InputError):
            self._show_fault(outcome)
        else:
            self.notice.info(outcome.note)
            self.preview.show_summary(outcome.spec, outcome.summary)
        if self.way is self.data:
            self.changed.emit()

    def _show_fault(self, error: InputError) -> None:
        self.show_error(error)
        self.preview.show_message("The liking that you expect will be drawn here.")


def _essence(spec: Spec, answer: Answer) -> tuple[object, ...]:
    """All that the preview depends on."""
    rules = spec.constraints, spec.choose, spec.forbidden
    return spec.ingredients, rules, spec.process_variables, spec.model, spec.constants, answer


def _outcome_of(spec: Spec, answer: Answer, progress: Progress) -> _Outcome:
    prior, note = None, ""
    if isinstance(answer, Prior):
        prior = answer
    elif isinstance(answer, Belief):
        prior = belief_prior(spec, answer)
    elif answer.data.choices is not None:
        prior, note = prior_from_choices(spec, answer.data.choices)
    elif answer.data.ratings is not None:
        prior, note = prior_from_ratings(spec, answer.data.ratings, answer.utility_per_point, answer.variance)
    progress.report(0.5)
    spec = spec.replace(prior=prior)
    summary = summarise_prior(spec)
    if isinstance(answer, Belief) and answer.hunch is not None:
        note = _hunch_note(spec, answer.hunch, summary)
    return _Outcome(spec, summary, note)


def _hunch_note(spec: Spec, hunch: Mapping[str, float | str], summary: PriorSummary) -> str:
    """Why the prior's best is not the guess, if it is not."""
    guess = spec.rows([complete_hunch(spec, hunch)])[0]
    if summary.best is None:
        return "This model cannot peak in the middle of the region, so the prior favours no product."
    if summary.peaks_at(guess):
        return ""
    broken = spec.broken_by(guess)
    cause = f"Your guess does not keep {listing(broken)}" if broken else "This model cannot peak at your guess"
    return f"{cause}, so the prior likes this best: {'; '.join(recipe_lines(spec, summary.best))}."
