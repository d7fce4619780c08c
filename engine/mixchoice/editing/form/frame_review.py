"""Reading the parts of a draft up to the prior, each of which builds on those before it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeVar, get_args

import numpy as np

from mixchoice.advice import proposals
from mixchoice.arrays import Floats
from mixchoice.editing.carrying import carry_key, carry_products
from mixchoice.editing.form import reading, recipes
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import source
from mixchoice.editing.form.region_review import add_mixture, add_settings, warn_if_out_of_reach
from mixchoice.editing.form.review import Review
from mixchoice.editing.form.steps import setting_step
from mixchoice.editing.priors import carry_belief, carry_drop, carry_prior, carry_tastes
from mixchoice.errors import FieldPath, InputError
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.model.model import build_model
from mixchoice.model.prior_scale import coarsest_steps
from mixchoice.model.step_advice import proposed_setting_step
from mixchoice.model.terms import Terms, all_terms
from mixchoice.recipe.prior_summary import group_favourites
from mixchoice.study.panel import Panel
from mixchoice.study.spec import ModelChoice, Required, Spec
from mixchoice.study.tastes import Spread, Tastes
from mixchoice.study.value import Recipe, Value
from mixchoice.text import counted, listing, number

_Value = TypeVar("_Value", bound=Value)

_NOTABLY_BROAD = 2
_NO_PANEL_YET = Panel(respondents=1, sets_each=1, alternatives=2)


class FrameReviewer:
    """Each part's method adds it to the `frame`, or raises `InputError`. What has no page is carried from the study."""

    def __init__(self, draft: Draft, found: Review) -> None:
        self.draft, self.found = draft, found
        self._study = source(draft)

    @property
    def frame(self) -> Spec:
        assert self.found.frame is not None
        return self.found.frame

    def extend(self, **parts: Any) -> Spec:
        self.found.frame = self.frame.replace(**parts)
        return self.found.frame

    def names(self) -> None:
        parts = {"title": self.draft.title, "ingredients": reading.names(self.draft), "panel": _NO_PANEL_YET}
        self.found.frame = Spec.from_dict({**parts, "currency": self.draft.currency.strip()})

    def bounds(self) -> None:
        add_mixture(self.draft, self.found)

    def process(self) -> None:
        variables, rows = reading.process_variables(self.draft), self.draft.used_variables
        add_settings(self.draft, self.found, variables, self._study)
        self.found.formerly = reading.formerly(self.draft, variables)
        for index, (each, row) in enumerate(zip(variables, rows, strict=True)):
            if each.categories and row.spacing != "names":
                text = f"{each.name} is taken as a choice among {listing(each.categories)}. Add others with commas."
                self.found.notes.append(("info", ("process_variables", index), text))
        self._propose_setting_steps([np.inf] * len(variables))
        if self.draft.has_today:
            self.extend(reference=recipes.reference(self.draft))

    def _propose_setting_steps(self, coarsest: Sequence[float]) -> None:
        """Propose a step for each variable, no larger than its `coarsest`, and give it to those that follow it."""
        variables, wanted = [], self.must_haves()
        for variable, row, most in zip(self.frame.process_variables, self.draft.used_variables, coarsest, strict=True):
            step = proposed_setting_step(variable, most)
            if not variable.categories:
                settings = [float(each) for recipe in wanted if (each := recipe[variable.name]) is not None]
                step = setting_step(step, variable, settings, most)
            self.found.steps[row.key] = step
            follows = row.spacing == "step" and row.step is None and not variable.categories
            variables.append(variable.replace(step=step) if follows else variable)
        self.extend(process_variables=variables)

    def beat(self) -> None:
        draft = self.draft
        # The brief may aim at a fact about the tasters. A fault in one waits for its own page.
        with suppress(InputError):
            self.extend(panel=_NO_PANEL_YET.replace(facts=reading.facts(draft)))
        self.extend(measurements=reading.measurements(draft))
        # The limits are shown even while today's recipe has a fault, unless one is relative to it.
        with self.found.noting_errors():
            self.extend(reference=recipes.reference(draft))
        old = source(draft, "brief")
        if old is not None:
            self.extend(brief=carry_key("brief", old, self.frame, self.found.formerly))
        if old is None or self.found.error is None or not any(each.relative for each in old.brief):
            self.found.limited = self.frame
        if self.found.error is not None:
            raise self.found.error
        self.extend(benchmarks=reading.benchmarks(draft))
        self.found.aimed = self.extend(goal=reading.goal(draft, self.frame))
        if draft.part == "beat":
            warn_if_out_of_reach(self.found, self.frame)
        recipes.control(draft)
        if draft.brief_fault:
            raise InputError(draft.brief_fault, ("brief",))

    def model(self) -> None:
        draft, found = self.draft, self.found
        model = proposals.propose_model(self.frame)
        model = model.replace(
            mixture=draft.mixture_model or model.mixture, process=draft.process_model or model.process
        )
        frame = self.extend(model=model)
        found.terms = all_terms(frame)
        for key in ("mixture", "process"):
            options = get_args(ModelChoice.model_fields[key].annotation)
            found.sizes |= {each: proposals.count_parameters(frame, model.replace(**{key: each})) for each in options}
        old = source(draft, "drop")
        drop = carry_drop(old, frame) if old else ()
        found.dropped = set(drop)
        terms = Terms(self.extend(model=model.replace(drop=drop)))
        found.dropped, found.parameters = set(found.terms) - set(terms.full_names), terms.m
        if found.dropped:
            left_out = [label for name, label in found.terms.items() if name in found.dropped]
            shown = listing(left_out) if len(left_out) < 5 else counted(len(left_out), "term")
            found.notes.append(("info", ("model",), f"Without {shown}, the model has {counted(terms.m, 'parameter')}."))

    def prior(self) -> None:
        # The opt-out has a term, though it is asked for later.
        frame = self.extend(panel=self.frame.panel.replace(opt_out=self.draft.opt_out))
        if (old := source(self.draft, "prior")) is not None:
            self.extend(prior=carry_prior(old, frame), belief=carry_belief(old, frame))
        if self.draft.prior_fault:
            raise InputError(self.draft.prior_fault, ("prior",))
        self.found.frame = follow_belief(self.frame)
        self.found.frame = follow_belief(self.frame.replace(tastes=self._tastes()))
        # The prior and the spread are matched to the terms when they are first used.
        model = build_model(self.frame)
        _ = model.prior, model.spread
        if model.groups:
            self.found.favourites = list(group_favourites(self.frame))
        self._suit_the_prior(coarsest_steps(model))
        # The panel's page then opens with its proposals, and a fault in it waits for that page.
        with suppress(InputError):
            self.found.panel = self.panel()

    def _suit_the_prior(self, coarsest: Floats) -> None:
        """Refine the proposed steps of the settings, and warn of a typed one that is too coarse."""
        self.coarsest_weighing, of_settings = np.split(coarsest, [len(self.frame.ingredients)])
        self._propose_setting_steps(of_settings.tolist())
        self.found.loosened = proposals.prior_breadth(self.frame) >= _NOTABLY_BROAD
        for variable, row, most in zip(
            self.frame.process_variables, self.draft.used_variables, of_settings, strict=True
        ):
            if variable.step and variable.step > _NOTABLY_BROAD * most:
                text = (
                    f"By your prior, one such step changes liking so much that most choices would be obvious. "
                    f"A step of {number(self.found.steps[row.key])} suits it."
                )
                self.found.notes.append(("warning", ("lab", "setting_step", row.key), text))

    def panel(self) -> Panel:
        groups = len(self.draft.groups) if self.draft.tastes == "groups" else 1
        counts, lab = reading.panel_counts(self.draft), reading.lab(self.draft)
        return proposals.propose_panel(groups * self.found.parameters, lab.rounds or 1, **counts)

    def _tastes(self) -> Tastes | None:
        answer, old = self.draft.tastes, source(self.draft, "tastes")
        stated = carry_tastes(old, self.frame) if old else None
        if answer == "groups":
            return reading.groups(self.draft, (stated and stated.groups) or ())
        if answer == "alike":
            return None
        if answer == "stated" or (stated and stated.spread and stated.spread.disagreement == answer):
            return stated
        return Tastes(spread=Spread.to_be_made(answer))

    def must_haves(self) -> list[Recipe]:
        """The products that proposed steps should allow. Their faults are left to their own page."""
        found: list[Recipe] = []
        with suppress(InputError):
            typed = recipes.products(self.draft)
            found += filter(None, [*typed["products"], typed.get("control")])
        with suppress(InputError):
            found += [recipe for each in self.sets() for recipe in each]
        return [recipe for recipe in found if recipe.keys() == set(self.frame.columns)]

    def sets(self) -> tuple[tuple[Recipe, ...], ...]:
        old = source(self.draft, "sets")
        return self.carried(Required(sets=old.required.sets), ("required", "sets")).sets if old else ()

    def carried(self, value: _Value, place: FieldPath) -> _Value:
        return carry_products(value, self.frame, self.found.formerly, place)
