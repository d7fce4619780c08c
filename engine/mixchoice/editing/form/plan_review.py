"""Reading the parts of a draft from the panel on. They depend on each other, so they are read together."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from mixchoice.advice.pairs_or_rankings import equal_panels
from mixchoice.advice.search_time import effort_seconds
from mixchoice.advice.week import week_plan
from mixchoice.design.optimal import feasibility
from mixchoice.design.planner import check_design, planner_for
from mixchoice.editing.form import reading, recipes
from mixchoice.editing.form.following import source
from mixchoice.editing.form.frame_review import FrameReviewer
from mixchoice.editing.form.proposals import least_caps, with_proposed_caps, with_proposed_goal
from mixchoice.editing.form.weighing import WeighingSteps, coarsest_for_brief
from mixchoice.progress import Progress
from mixchoice.study.lab import Lab
from mixchoice.study.observations import Choices
from mixchoice.study.spec import Required, SearchSettings, Spec
from mixchoice.study.value import Recipe, Value

_Value = TypeVar("_Value", bound=Value)


class PlanReviewer:
    """A fault in one part leaves the proposals for the others on show, so the usual value stands in for that part."""

    def __init__(self, framing: FrameReviewer, progress: Progress) -> None:
        self._framing, self.progress = framing, progress
        self.draft, self.found = framing.draft, framing.found

    def whole(self) -> None:
        """Complete the frame, and check that a search can run on it. Raises `InputError`."""
        found, framing = self.found, self._framing
        found.earlier = self._or_none(self._earlier)
        required = self._or_none(self._required)
        search = self._or_none(lambda: reading.search(self.draft))
        found.panel = framing.panel()
        lab = self._with_weighing(reading.lab(self.draft))
        with found.noting_errors():
            lab = lab.replace(candidates=self._candidates())
        spec = framing.frame.replace(
            panel=found.panel,
            lab=lab,
            earlier=found.earlier or Choices(),
            required=required or Required(),
            search=search or SearchSettings(),
        )
        spec = self._with_proposals(spec)
        if found.earlier is not None and required is not None and search is not None:
            found.spec = spec
            self._check(spec)

    def _or_none(self, read: Callable[[], _Value]) -> _Value | None:
        with self.found.noting_errors():
            return read()
        return None

    def _required(self) -> Required:
        typed = recipes.products(self.draft) | {"sets": self._framing.sets()}
        return self._framing.frame.replace(required=typed).required

    def _with_proposals(self, spec: Spec) -> Spec:
        """Fill in the goal and the caps that were not typed, and work out the figures of the open page."""
        draft, found, lab = self.draft, self.found, spec.lab
        with found.noting_errors():
            if "criterion" not in draft.search:
                spec = spec.replace(search=with_proposed_goal(spec))
            if draft.part == "lab" and planner_for(spec).fits_whole_model:
                found.least = least_caps(spec)
            lab = with_proposed_caps(spec, draft.lab)
        found.lab, found.criterion = lab, spec.search.criterion
        if draft.part == "panel":
            found.formats = equal_panels(spec)
        return spec.replace(lab=lab)

    def _with_weighing(self, lab: Lab) -> Lab:
        """Give the ingredients their steps, and the lab its usual step and its balance."""
        assert self.found.region is not None
        coarsest = np.minimum(self._framing.coarsest_weighing, coarsest_for_brief(self._framing.frame))
        self.found.weighing = weighing = WeighingSteps.read(
            self.draft, self.found.region, self._framing.must_haves(), coarsest
        )
        rows = zip(self._framing.frame.ingredients, self.draft.used_ingredients, strict=True)
        self._framing.extend(ingredients=[each.replace(step=weighing.own.get(row.key)) for each, row in rows])
        balance = None if weighing.balance is None else self.draft.names[weighing.balance]
        return lab.replace(proportion_step=weighing.step, balance=balance)

    def _check(self, spec: Spec) -> None:
        self.progress.report(0.9)
        check_design(spec)
        centred = spec.replace(search=spec.search.replace(criterion="I-centred"))
        general = feasibility.advice(centred) if spec.search.criterion == "I" else None
        for text in feasibility.advice(spec):
            about_criterion = general is not None and text not in general
            self.found.notes.append(("warning", ("search", "criterion") if about_criterion else (), text))
        if self.draft.part == "panel":
            self.found.week = week_plan(spec)
        self.found.seconds = effort_seconds(spec)

    def _candidates(self) -> tuple[Recipe, ...]:
        old = source(self.draft, "candidates")
        return (
            self._framing.carried(Lab(candidates=old.lab.candidates), ("lab", "candidates")).candidates if old else ()
        )

    def _earlier(self) -> Choices:
        old = source(self.draft, "earlier")
        return self._framing.carried(old.earlier, ("earlier",)) if old else Choices()
