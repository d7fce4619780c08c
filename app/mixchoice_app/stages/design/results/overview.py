"""The design in words: what to make, how good it is, and what to watch for."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from mixchoice.advice.baselines import efficiency_on_steps, gain_over_random, has_steps
from mixchoice.advice.costly_limit import CostlyLimit
from mixchoice.advice.designs_by_kappa import is_for_another_kappa
from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.design.planner import planner_for
from mixchoice.errors import InputError
from mixchoice.study.calendar import day_number, is_round_over
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.text import counted, listing
from mixchoice.wording.design_summary import DesignSummary, costly_limit_sentence, homing_sentence
from mixchoice_app.core import theme
from mixchoice_app.stages.design.results.facts import DesignFacts
from mixchoice_app.stages.design.results.questions import (
    DesignContents,
    Votes,
    cap,
    contents,
    costly_limit,
    scores,
    tight_limits,
    votes,
)
from mixchoice_app.stages.design.results.scores import criterion_headline
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import PlainLabel
from mixchoice_app.wording.ways_in import ONE_STUDY, way_for


class Overview(QWidget):
    """`cap_wanted` carries the number of products to search again with, and `loosening_wanted` a `Loosening`."""

    search_wanted = Signal()
    figures_wanted = Signal()
    cap_wanted = Signal(int)
    loosening_wanted = Signal(object)

    def __init__(self, facts: DesignFacts) -> None:
        super().__init__()
        self._facts = facts
        self.outdated, self.too_many, self.costly, self.cautions = Notice(), Notice(), Notice(), Notice()
        self.headline, self.summary = theme.styled(PlainLabel(wrap=True), "heading"), PlainLabel(wrap=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        theme.styled(self.outdated.button, "primary")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.outdated, self.headline, self.summary, self.too_many, self.costly, self.cautions):
            layout.addWidget(widget)

    def show_none(self) -> None:
        self.headline.setText("The study has no design yet.")
        self.summary.setText("Search for one, or import one from a table.")
        for notice in (self.outdated, self.too_many, self.costly, self.cautions):
            notice.clear()

    def show_design(self, study: Study, spec: Spec, design: Design, *, for_cook: bool) -> None:
        """Say what is known of the design under `spec`, and ask for the rest. A cook is not told how good it is."""
        changes = study.changes_since(design)
        is_done = study.design is not None and not study.is_of_earlier_round(study.design)
        if study.is_of_earlier_round(design):
            action = None if is_done else ("Search again…", self.search_wanted.emit)
            self.outdated.info("This design is of an earlier round.", action)
        elif changes and is_round_over(study) and design.has_answers:
            self.outdated.info("This day has been tasted. Your changes hold from the next day on.")
        elif is_for_another_kappa(study, design):
            self.outdated.info("This design is for another κ. Its figures here are under the study's own prior.")
        else:
            figures = f"Its figures are for the study as it {'is now' if spec.columns == study.columns else 'was'}."
            self._mark_if_outdated(changes, "" if for_cook else figures)
        self._offer_cap(design, None if changes else self._facts.ask(cap, spec, design))
        self._name_costly_limit(study, spec, design)
        held = self._facts.ask(contents, spec, design)
        headline, *sentences = held.sentences if isinstance(held, DesignContents) else ("Reading the design…",)
        day = day_number(study, design, 0)
        is_one_day = for_cook and day is not None and not any(design.cooking_days)
        self.headline.setText(f"Day {day}. {headline}" if is_one_day else headline)
        if design.spec.confirm is not None:
            self.summary.setText(f"{_tasting_sentence(design)} It is a head-to-head: the tasters' counts alone decide.")
            self.cautions.clear()
            return
        if for_cook:
            self.summary.setText(_tasting_sentence(design))
            self.cautions.info(" ".join(DesignSummary(spec, design).cautions()))
            return
        evaluation = self._facts.ask(scores, spec, design)
        if isinstance(evaluation, InputError):
            self.summary.setText(" ".join(sentences))
            self.cautions.error(str(evaluation))
            return
        if not planner_for(design.spec).fits_whole_model:
            words = homing_sentence(evaluation) if evaluation else "Scoring the design…"
            self.summary.setText(" ".join([*sentences, words]))
            self.cautions.info(" ".join(DesignSummary(spec, design).cautions()))
            return
        gain = on_steps = None
        if evaluation is not None:
            if way_for(study.description) is ONE_STUDY and isinstance(held, DesignContents):
                self.headline.setText(f"{criterion_headline(design, evaluation)} {headline}")
            gain = self._facts.ask(gain_over_random, spec, design)
            # Any other design would also gain from tuning that has nothing to do with the steps.
            if has_steps(spec) and design.origin == "search" and not changes:
                on_steps = self._facts.ask(efficiency_on_steps, spec, design)
        expected = self._facts.ask(votes, spec, design)
        summary = DesignSummary(
            spec,
            design,
            gain if isinstance(gain, float) else None,
            on_steps if isinstance(on_steps, float) else None,
            expected.foregone if isinstance(expected, Votes) else None,
            _unsteady(design, evaluation),
        )
        self.summary.setText(" ".join([*sentences, *(["Scoring the design…"] if gain is None else summary.merits())]))
        action = ("See the figures", self.figures_wanted.emit) if summary.heavy_tailed else None
        self.cautions.info(" ".join(summary.cautions()), action)

    def _mark_if_outdated(self, changes: list[str], figures: str) -> None:
        if not changes:
            self.outdated.clear()
            return
        self.outdated.warning(
            f"Out of date: you have changed {listing(changes)} since this design was made. {figures}".strip(),
            ("Search again…", self.search_wanted.emit),
        )

    def _name_costly_limit(self, study: Study, spec: Spec, design: Design) -> None:
        """Only in the first round are the limits the description's own, and only a whole search shows their cost."""
        is_fresh = design.origin == "search" and not study.later_rounds and not study.changes_since(design)
        applies = is_fresh and planner_for(design.spec).fits_whole_model
        tight = self._facts.ask(tight_limits, spec, design) if applies else None
        if not isinstance(tight, list) or not tight:
            self.costly.clear()
            return
        costly = self._facts.ask(costly_limit, spec, design)
        if costly is None:
            self.costly.info(f"Working out what you lose by {listing(tight)}…")
        elif not isinstance(costly, CostlyLimit):
            self.costly.clear()
        elif costly.costs_much:
            self.costly.warning(
                costly_limit_sentence(costly, spec.panel.respondents),
                (f"{costly.loosening.cure} and search again", lambda: self.loosening_wanted.emit(costly.loosening)),
            )
        else:
            self.costly.info(costly_limit_sentence(costly, spec.panel.respondents))

    def _offer_cap(self, design: Design, most: object) -> None:
        if not isinstance(most, int) or not most:
            self.too_many.clear()
            return
        self.too_many.warning(
            f"{counted(len(design.products), 'product')} are more than most kitchens can make, as the study sets no "
            "cap. Less work shows what a cap costs.",
            (f"Search with at most {most}", lambda: self.cap_wanted.emit(most)),
        )


def _tasting_sentence(design: Design) -> str:
    if (schedule := design.schedule) is None:
        return ""
    sets = counted(len(schedule.respondents[0].trays), "set")
    return f"For {counted(schedule.panel_size, 'taster')}, with {sets} of {len(design.sets[0])} cups each."


def _unsteady(design: Design, evaluation: Evaluation | None) -> bool:
    goal = design.spec.search
    return evaluation is not None and goal.average == "mean" and evaluation.heavy_tailed(goal.criterion)
