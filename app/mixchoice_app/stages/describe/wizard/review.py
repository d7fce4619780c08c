"""Turning a draft into a specification: read it, fill in the proposals, and have the engine check it.

This can be slow, so it runs on a worker thread, on a snapshot of the draft.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from mixchoice.errors import FieldPath, InputError
from mixchoice.model.carry import carry_belief, carry_drop, carry_prior, carry_recipe
from mixchoice.model.grid import suggest_steps
from mixchoice.model.model import build_model
from mixchoice.model.region import Region
from mixchoice.model.terms import Terms, all_terms
from mixchoice.planning import defaults
from mixchoice.priors.beliefs import follow_belief
from mixchoice.progress import Progress
from mixchoice.search import feasibility
from mixchoice.study.observations import Choices
from mixchoice.study.spec import Lab, Panel, Spec
from mixchoice.study.value import Recipe
from mixchoice.text import counted, listing
from mixchoice_app.stages.describe.wizard import reading
from mixchoice_app.stages.describe.wizard.draft import Draft
from mixchoice_app.stages.describe.wizard.steps import setting_step, weighing_step
from mixchoice_app.widgets.notice import Level
from mixchoice_app.wording.parts import KEYS, MIXTURE_MODELS, PROCESS_MODELS, part_of
from mixchoice_app.wording.timing import effort_times

WHOLE = KEYS[-1]
_FRAME_KEYS = ("title", "ingredients", "constraints", "process_variables", "model", "prior", "belief")
_RECODED = (
    "The prior's coefficients were given for other lower bounds or ranges, so their meaning has shifted. "
    "Check the liking that they imply, under What you know."
)
_NO_PANEL_YET = Panel(respondents=1, sets_each=1, alternatives=2)


def depth_for(part: str) -> str:
    """The last part to review for a page. From the panel on, the parts depend on each other."""
    return part if KEYS.index(part) < KEYS.index("panel") else WHOLE


@dataclass
class Review:
    """What was found in the parts up to `depth`. Whatever could not be worked out, because of `error`, is empty.

    `frame` has the parts that could be read, up to the prior. `spec` has them all, and may fail its check.
    `sizes` has the number of parameters that each choice of model would give, and `least` the lowest workable caps.
    """

    depth: str
    error: InputError | None = None
    notes: list[tuple[Level, FieldPath, str]] = field(default_factory=list)
    frame: Spec | None = None
    region: Region | None = None
    steps: dict[int, float] = field(default_factory=dict)
    weighing_step: float | None = None
    terms: dict[str, str] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    dropped: set[str] = field(default_factory=set)
    parameters: int = 0
    panel: Panel | None = None
    lab: Lab | None = None
    earlier: Choices | None = None
    least: dict[str, int] = field(default_factory=dict)
    spec: Spec | None = None
    times: dict[str, str] = field(default_factory=dict)


def review(draft: Draft, depth: str, progress: Progress) -> Review:
    """Review the parts up to `depth`. Raises only `Cancelled`."""
    reviewer = _Reviewer(draft, Review(depth), progress)
    stages = {
        "ingredients": reviewer.names,
        "bounds": reviewer.bounds,
        "process": reviewer.process,
        "model": reviewer.model,
        "prior": reviewer.prior,
        WHOLE: reviewer.rest,
    }
    with reviewer.noting_errors():
        for done, (part, stage) in enumerate(stages.items()):
            progress.report(done / len(stages))
            stage()
            if part == depth:
                break
    return reviewer.found


class _Reviewer:
    def __init__(self, draft: Draft, found: Review, progress: Progress) -> None:
        self.draft, self.found, self.progress = draft, found, progress
        self._proposed_step = 0.0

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
        self.found.frame = Spec.from_dict(parts)

    def bounds(self) -> None:
        self._extend(ingredients=reading.ingredients(self.draft))
        # The bounds are drawn while a new rule is still being filled in.
        constraints = []
        with self.noting_errors():
            for constraint in reading.constraints(self.draft):
                constraints.append(constraint)
        frame = self._extend(constraints=constraints)
        self.found.region = region = Region(frame.ingredients, frame.constraints)
        self.found.notes += [("info", place, text) for place, text in region.unreachable()]
        if self.found.error is not None:
            raise self.found.error

    def process(self) -> None:
        variables, rows = reading.process_variables(self.draft), self.draft.used_variables
        proportion, proposals = suggest_steps(self._extend(process_variables=variables))
        wanted = self._must_haves()
        shares = [float(recipe[each.name]) for recipe in wanted for each in self._frame.ingredients]
        self._proposed_step = weighing_step(proportion, shares)
        steps = [
            setting_step(step, each, [float(recipe[each.name]) for recipe in wanted])
            for each, step in zip(variables, proposals, strict=True)
        ]
        self.found.steps = {row.key: step for row, step in zip(rows, steps, strict=True)}
        self._extend(
            process_variables=[
                variable.replace(step=step) if row.spacing == "step" and row.step is None else variable
                for variable, row, step in zip(variables, rows, steps, strict=True)
            ]
        )

    def model(self) -> None:
        draft, found = self.draft, self.found
        model = defaults.propose_model(self._frame)
        model = model.replace(
            mixture=draft.mixture_model or model.mixture, process=draft.process_model or model.process
        )
        frame = self._extend(model=model)
        found.terms = all_terms(frame)
        for key, options in (("mixture", MIXTURE_MODELS), ("process", PROCESS_MODELS)):
            found.sizes |= {each: defaults.count_parameters(frame, model.replace(**{key: each})) for each in options}
        source = draft.source("drop")
        drop = carry_drop(source[0], frame, source[1]) if source else defaults.propose_drop(frame)
        found.dropped = set(drop)
        terms = Terms(self._extend(model=model.replace(drop=drop)))
        found.dropped, found.parameters = set(found.terms) - set(terms.full_names), terms.m
        if found.dropped:
            left_out = [label for name, label in found.terms.items() if name in found.dropped]
            shown = listing(left_out) if len(left_out) < 5 else counted(len(left_out), "term")
            found.notes.append(("info", ("model",), f"Without {shown}, the model has {counted(terms.m, 'parameter')}."))

    def prior(self) -> None:
        if (source := self.draft.source("prior")) is not None:
            old, names = source
            frame = self._extend(
                prior=carry_prior(old, self._frame, names), belief=carry_belief(old, self._frame, names)
            )
            if frame.prior is not None and frame.belief is None and _coding(old, names) != _coding(frame):
                # On each page that can cause it, since an editor need not visit the prior's.
                places = ("constraints",), ("process_variables",), ("prior",)
                self.found.notes += [("warning", place, _RECODED) for place in places]
        if self.draft.prior_fault:
            raise InputError(self.draft.prior_fault, ("prior",))
        self.found.frame = follow_belief(self._frame)
        # The prior is matched to the terms when it is first used.
        _ = build_model(self._frame).prior

    def rest(self) -> None:
        draft, found = self.draft, self.found
        parts: dict[str, Any] = {}
        with self.noting_errors():
            parts["earlier"] = found.earlier = self._earlier()
        with self.noting_errors():
            parts["required"] = self._frame.replace(required=reading.products(draft) | {"sets": self._sets()}).required
        with self.noting_errors():
            parts["search"] = reading.search(draft)
        parts["panel"] = found.panel = defaults.propose_panel(found.parameters, **reading.panel_counts(draft))
        lab = reading.lab(draft, self._proposed_step)
        found.weighing_step = lab.proportion_step
        # Starting from the study keeps any key that no page edits.
        kept = dict(draft.base.spec) if draft.base else {}
        read = {key: getattr(self._frame, key) for key in _FRAME_KEYS}
        spec = Spec.from_dict({**kept, **read, "required": {}, "earlier": {}, "lab": lab, **parts})
        proposing = draft.lab.get("max_products") is None
        with self.noting_errors():
            if proposing or draft.part == "lab":
                uncapped = spec.replace(lab={"proportion_step": lab.proportion_step})
                found.least = _least_needed(uncapped.model_dump_json(exclude={"title", "search", "prior", "belief"}))
            if proposing:
                lab = lab.replace(max_products=defaults.propose_product_cap(spec, found.least["max_products"]))
        found.lab = lab
        if len(parts) == 4:
            found.spec = spec.replace(lab=lab)
            self._check(found.spec)

    def _check(self, spec: Spec) -> None:
        self.progress.report(0.9)
        feasibility.check(spec)
        centred = spec.replace(search=spec.search.replace(criterion="I-centred"))
        general = feasibility.advice(centred) if spec.search.criterion == "I" else None
        for text in feasibility.advice(spec):
            about_criterion = general is not None and text not in general
            self.found.notes.append(("warning", ("search", "criterion") if about_criterion else (), text))
        self.found.times = effort_times(spec)

    def _must_haves(self) -> list[Recipe]:
        """The products that proposed steps should allow. Their faults are left to their own page."""
        found: list[Recipe] = []
        with suppress(InputError):
            typed = reading.products(self.draft)
            found += filter(None, [*typed["products"], typed["control"]])
        with suppress(InputError):
            found += [recipe for each in self._sets() for recipe in each]
        return [recipe for recipe in found if recipe.keys() == set(self._frame.columns)]

    def _sets(self) -> list[list[Recipe]]:
        if (source := self.draft.source("sets")) is None:
            return []
        old, names = source
        words, place = "The required sets", ("required", "sets")
        return [
            [carry_recipe(recipe, self._frame, names, words, place) for recipe in each] for each in old.required.sets
        ]

    def _earlier(self) -> Choices:
        if (source := self.draft.source("earlier")) is None:
            return Choices()
        old, names = source
        words = "The sets already tasted"
        products = [carry_recipe(recipe, self._frame, names, words, ("earlier",)) for recipe in old.earlier.products]
        return old.earlier.replace(products=products)


@lru_cache(maxsize=4)
def _least_needed(spec_json: str) -> dict[str, int]:
    """Remembered, because it is the slowest step, and typing a cap does not change it."""
    return feasibility.least_needed(Spec.model_validate_json(spec_json))


def _coding(spec: Spec, names: dict[str, str] | None = None) -> dict[str | None, tuple[float, ...]]:
    """What fixes the coded values that coefficients refer to, by each column's present name."""
    coding = {each.name: (each.lower,) for each in spec.ingredients if each.lower > 0}
    ranges = {each.name: (each.low, each.high) for each in spec.process_variables}
    return {name if names is None else names.get(name): ends for name, ends in (*coding.items(), *ranges.items())}
