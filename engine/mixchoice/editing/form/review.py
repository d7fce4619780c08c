"""Turning a draft into a specification: read it, fill in the proposals, and have the engine check it.

This can be slow, so it runs on a worker thread, on a snapshot of the draft.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, get_args

import numpy as np

from mixchoice.advice import proposals
from mixchoice.advice.pairs_or_rankings import equal_panels
from mixchoice.advice.search_time import effort_seconds
from mixchoice.arrays import Floats
from mixchoice.design.optimal import feasibility
from mixchoice.design.planner import check_design
from mixchoice.editing.carrying import carry_key, carry_products
from mixchoice.editing.form import reading, recipes
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import follow_products, source
from mixchoice.editing.form.parts import KEYS, part_of
from mixchoice.editing.form.proposals import least_caps, with_proposed_caps, with_proposed_goal
from mixchoice.editing.form.steps import setting_step
from mixchoice.editing.form.weighing import WeighingSteps
from mixchoice.editing.priors import carry_belief, carry_drop, carry_prior, carry_tastes
from mixchoice.errors import FieldPath, InputError
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.model.model import build_model
from mixchoice.model.prior_scale import coarsest_steps
from mixchoice.model.region import Region
from mixchoice.model.step_advice import proposed_setting_step
from mixchoice.model.terms import Terms, all_terms
from mixchoice.progress import Progress
from mixchoice.recipe.prior_summary import group_favourites
from mixchoice.study.lab import Lab
from mixchoice.study.observations import Choices
from mixchoice.study.panel import Panel
from mixchoice.study.spec import ModelChoice, Required, Spec
from mixchoice.study.tastes import Spread, Tastes
from mixchoice.study.value import Recipe, Value
from mixchoice.text import counted, listing, number

_Value = TypeVar("_Value", bound=Value)

WHOLE = KEYS[-1]
_FRAME_KEYS = (
    "title",
    "currency",
    "ingredients",
    "constraints",
    "process_variables",
    "benchmarks",
    "reference",
    "measurements",
    "brief",
    "model",
    "prior",
    "belief",
    "tastes",
)
_NOTABLY_BROAD = 2
_NO_PANEL_YET = Panel(respondents=1, sets_each=1, alternatives=2)


def depth_for(part: str) -> str:
    """The last part to review for a page. From the panel on, the parts depend on each other."""
    return part if KEYS.index(part) < KEYS.index("panel") else WHOLE


@dataclass
class Review:
    """What was found in the parts up to `depth`. Whatever could not be worked out, because of `error`, is empty.

    Some figures are worked out only for the `page` that was open. `frame` has the parts that could be read, up to the
    prior. `spec` has them all, and may fail its check. `limited` is the frame once it has all that a limit can be on.
    `sizes` has the number of parameters that each choice of model would give, and `least` the lowest workable caps.
    `loosened` says that the prior has made the proposed steps and caps looser than usual.
    """

    depth: str
    page: str
    error: InputError | None = None
    notes: list[tuple[Literal["info", "warning"], FieldPath, str]] = field(default_factory=list)
    frame: Spec | None = None
    limited: Spec | None = None
    region: Region | None = None
    steps: dict[int, float] = field(default_factory=dict)
    weighing: WeighingSteps | None = None
    terms: dict[str, str] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    dropped: set[str] = field(default_factory=set)
    parameters: int = 0
    loosened: bool = False
    favourites: list[Floats | None] = field(default_factory=list)
    panel: Panel | None = None
    lab: Lab | None = None
    criterion: str = ""
    earlier: Choices | None = None
    least: dict[str, int] = field(default_factory=dict)
    spec: Spec | None = None
    seconds: dict[str, float | None] = field(default_factory=dict)
    formerly: Recipe = field(default_factory=dict)
    formats: dict[str, tuple[int, int]] = field(default_factory=dict)


def review(draft: Draft, depth: str, progress: Progress) -> Review:
    """Review the parts up to `depth`. Raises only `Cancelled`."""
    follow_products(draft)
    reviewer = _Reviewer(draft, Review(depth, draft.part), progress)
    stages = {
        "ingredients": reviewer.names,
        "bounds": reviewer.bounds,
        "process": reviewer.process,
        "beat": reviewer.beat,
        "model": reviewer.model,
        "prior": reviewer.prior,
        WHOLE: reviewer.rest,
    }
    # A setting's proposed step follows the prior.
    last = "prior" if depth == "process" and source(draft, "prior") is not None else depth
    with reviewer.noting_errors():
        for done, (part, stage) in enumerate(stages.items()):
            progress.report(done / len(stages))
            stage()
            if part == last:
                break
    return reviewer.found


class _Reviewer:
    def __init__(self, draft: Draft, found: Review, progress: Progress) -> None:
        self.draft, self.found, self.progress = draft, found, progress

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        """Keep the error that belongs to the earliest page, and carry on after the block."""
        try:
            yield
        except InputError as error:
            errors = [*filter(None, [self.found.error]), error]
            self.found.error = min(errors, key=lambda each: KEYS.index(part_of(each.field)))

    @property
    def _frame(self) -> Spec:
        assert self.found.frame is not None
        return self.found.frame

    def _extend(self, **parts: Any) -> Spec:
        self.found.frame = self._frame.replace(**parts)
        return self.found.frame

    def names(self) -> None:
        parts = {"title": self.draft.title, "ingredients": reading.names(self.draft), "panel": _NO_PANEL_YET}
        self.found.frame = Spec.from_dict({**parts, "currency": self.draft.currency.strip()})

    def bounds(self) -> None:
        self._extend(ingredients=reading.ingredients(self.draft))
        # The bounds are drawn while a new rule is still being filled in.
        constraints = []
        with self.noting_errors():
            for constraint in reading.constraints(self.draft):
                constraints.append(constraint)
        frame = self._extend(constraints=constraints)
        self.found.region = region = Region(frame.ingredients, frame.constraints, frame.choose)
        self.found.notes += [("info", place, text) for place, text in region.unreachable()]
        if self.found.error is not None:
            raise self.found.error

    def process(self) -> None:
        variables, rows = reading.process_variables(self.draft), self.draft.used_variables
        self._extend(process_variables=variables)
        self.found.formerly = reading.formerly(self.draft, variables)
        for index, (each, row) in enumerate(zip(variables, rows, strict=True)):
            if each.categories and row.spacing != "names":
                text = f"{each.name} is taken as a choice among {listing(each.categories)}. Add others with commas."
                self.found.notes.append(("info", ("process_variables", index), text))
        self._propose_setting_steps([np.inf] * len(variables))

    def _propose_setting_steps(self, coarsest: Sequence[float]) -> None:
        """Propose a step for each variable, no larger than its `coarsest`, and give it to those that follow it."""
        variables, wanted = [], self._must_haves()
        for variable, row, most in zip(self._frame.process_variables, self.draft.used_variables, coarsest, strict=True):
            step = proposed_setting_step(variable, most)
            if not variable.categories:
                step = setting_step(step, variable, [float(recipe[variable.name]) for recipe in wanted], most)
            self.found.steps[row.key] = step
            follows = row.spacing == "step" and row.step is None and not variable.categories
            variables.append(variable.replace(step=step) if follows else variable)
        self._extend(process_variables=variables)

    def beat(self) -> None:
        draft = self.draft
        # The brief may aim at a fact about the tasters. A fault in one waits for its own page.
        with suppress(InputError):
            self._extend(panel=_NO_PANEL_YET.replace(facts=reading.facts(draft)))
        self._extend(measurements=reading.measurements(draft))
        if (old := source(draft, "brief")) is not None:
            self._extend(brief=carry_key("brief", old, self._frame, self.found.formerly))
        self.found.limited = self._frame
        self._extend(benchmarks=reading.benchmarks(draft), reference=recipes.reference(draft))
        recipes.control(draft)
        if draft.brief_fault:
            raise InputError(draft.brief_fault, ("brief",))

    def model(self) -> None:
        draft, found = self.draft, self.found
        model = proposals.propose_model(self._frame)
        model = model.replace(
            mixture=draft.mixture_model or model.mixture, process=draft.process_model or model.process
        )
        frame = self._extend(model=model)
        found.terms = all_terms(frame)
        for key in ("mixture", "process"):
            options = get_args(ModelChoice.model_fields[key].annotation)
            found.sizes |= {each: proposals.count_parameters(frame, model.replace(**{key: each})) for each in options}
        old = source(draft, "drop")
        drop = carry_drop(old, frame) if old else ()
        found.dropped = set(drop)
        terms = Terms(self._extend(model=model.replace(drop=drop)))
        found.dropped, found.parameters = set(found.terms) - set(terms.full_names), terms.m
        if found.dropped:
            left_out = [label for name, label in found.terms.items() if name in found.dropped]
            shown = listing(left_out) if len(left_out) < 5 else counted(len(left_out), "term")
            found.notes.append(("info", ("model",), f"Without {shown}, the model has {counted(terms.m, 'parameter')}."))

    def prior(self) -> None:
        # The opt-out has a term, though it is asked for later.
        frame = self._extend(panel=self._frame.panel.replace(opt_out=self.draft.opt_out))
        if (old := source(self.draft, "prior")) is not None:
            self._extend(prior=carry_prior(old, frame), belief=carry_belief(old, frame))
        if self.draft.prior_fault:
            raise InputError(self.draft.prior_fault, ("prior",))
        self.found.frame = follow_belief(self._frame)
        self.found.frame = follow_belief(self._frame.replace(tastes=self._tastes()))
        # The prior and the spread are matched to the terms when they are first used.
        model = build_model(self._frame)
        _ = model.prior, model.spread
        if model.groups:
            self.found.favourites = list(group_favourites(self._frame))
        self._suit_the_prior(coarsest_steps(model))
        # The panel's page then opens with its proposals, and a fault in it waits for that page.
        with suppress(InputError):
            self.found.panel = self._panel()

    def _suit_the_prior(self, coarsest: Floats) -> None:
        """Refine the proposed steps of the settings, and warn of a typed one that is too coarse."""
        self._coarsest_weighing, of_settings = np.split(coarsest, [len(self._frame.ingredients)])
        self._propose_setting_steps(of_settings.tolist())
        self.found.loosened = proposals.prior_breadth(self._frame) >= _NOTABLY_BROAD
        for variable, row, most in zip(
            self._frame.process_variables, self.draft.used_variables, of_settings, strict=True
        ):
            if variable.step and variable.step > _NOTABLY_BROAD * most:
                text = (
                    f"By your prior, one such step changes liking so much that most choices would be obvious. "
                    f"A step of {number(self.found.steps[row.key])} suits it."
                )
                self.found.notes.append(("warning", ("lab", "setting_step", row.key), text))

    def _panel(self) -> Panel:
        groups = len(self.draft.groups) if self.draft.tastes == "groups" else 1
        counts, lab = reading.panel_counts(self.draft), reading.lab(self.draft)
        return proposals.propose_panel(groups * self.found.parameters, lab.rounds or 1, **counts)

    def _tastes(self) -> Tastes | None:
        answer, old = self.draft.tastes, source(self.draft, "tastes")
        stated = carry_tastes(old, self._frame) if old else None
        if answer == "groups":
            return reading.groups(self.draft, (stated and stated.groups) or ())
        if answer == "alike":
            return None
        if answer == "stated" or (stated and stated.spread and stated.spread.disagreement == answer):
            return stated
        return Tastes(spread=Spread.to_be_made(answer))

    def rest(self) -> None:
        draft, found = self.draft, self.found
        parts: dict[str, Any] = {}
        with self.noting_errors():
            parts["earlier"] = found.earlier = self._earlier()
        with self.noting_errors():
            parts["required"] = self._frame.replace(required=recipes.products(draft) | {"sets": self._sets()}).required
        with self.noting_errors():
            parts["search"] = reading.search(draft)
        parts["panel"] = found.panel = self._panel()
        lab = self._with_weighing(reading.lab(draft))
        with self.noting_errors():
            lab = lab.replace(candidates=self._candidates())
        read = {key: getattr(self._frame, key) for key in _FRAME_KEYS}
        spec = Spec.from_dict({**read, "lab": lab, **parts})
        with self.noting_errors():
            if "criterion" not in draft.search:
                spec = spec.replace(search=with_proposed_goal(spec))
            if draft.part == "lab" and spec.search.criterion != "best":
                found.least = least_caps(spec)
            lab = with_proposed_caps(spec, draft.lab)
        found.lab, found.criterion = lab, spec.search.criterion
        if draft.part == "panel":
            found.formats = equal_panels(spec)
        if len(parts) == 4:
            found.spec = spec.replace(lab=lab)
            self._check(found.spec)

    def _with_weighing(self, lab: Lab) -> Lab:
        """Give the ingredients their steps, and the lab its usual step and its balance."""
        assert self.found.region is not None
        self.found.weighing = weighing = WeighingSteps.read(
            self.draft, self.found.region, self._must_haves(), self._coarsest_weighing
        )
        rows = zip(self._frame.ingredients, self.draft.used_ingredients, strict=True)
        self._extend(ingredients=[each.replace(step=weighing.own.get(row.key)) for each, row in rows])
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
        self.found.seconds = effort_seconds(spec)

    def _must_haves(self) -> list[Recipe]:
        """The products that proposed steps should allow. Their faults are left to their own page."""
        found: list[Recipe] = []
        with suppress(InputError):
            typed = recipes.products(self.draft)
            found += filter(None, [*typed["products"], typed.get("control")])
        with suppress(InputError):
            found += [recipe for each in self._sets() for recipe in each]
        return [recipe for recipe in found if recipe.keys() == set(self._frame.columns)]

    def _sets(self) -> tuple[tuple[Recipe, ...], ...]:
        old = source(self.draft, "sets")
        return self._carried(Required(sets=old.required.sets), ("required", "sets")).sets if old else ()

    def _candidates(self) -> tuple[Recipe, ...]:
        old = source(self.draft, "candidates")
        return self._carried(Lab(candidates=old.lab.candidates), ("lab", "candidates")).candidates if old else ()

    def _earlier(self) -> Choices:
        old = source(self.draft, "earlier")
        return self._carried(old.earlier, ("earlier",)) if old else Choices()

    def _carried(self, value: _Value, place: FieldPath) -> _Value:
        return carry_products(value, self._frame, self.found.formerly, place)
