"""Which of the user's own steps and caps costs a design most, and how far to loosen it."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import suppress
from math import ceil
from typing import NamedTuple

import numpy as np

from mixchoice.advice.proposals import propose_mixture_cap, propose_product_cap
from mixchoice.design.caps import Cap, caps_of
from mixchoice.design.evaluation.efficiency import efficiency
from mixchoice.design.optimal.feasibility import least_needed
from mixchoice.design.planner import find_design, score_design
from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.model.prior_scale import coarsest_steps
from mixchoice.model.step_advice import proposed_setting_step, proposed_steps
from mixchoice.model.steps import Steps
from mixchoice.model.terms import Terms
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec
from mixchoice.text import number, percent

_MUCH = 1.25
"""A limit costs much if it takes this many times the tasters to make up for it."""
_NEARLY_PROPOSED = 0.85


class Loosening(NamedTuple):
    """`limit` names a step or cap in a sentence, `cure` is a button's words, and `spec` has the limit loosened."""

    limit: str
    cure: str
    spec: Spec


class CostlyLimit(NamedTuple):
    """It takes `gain` times the tasters to match what the loosening gives."""

    loosening: Loosening
    gain: float

    @property
    def costs_much(self) -> bool:
        return self.gain >= _MUCH


def costliest_limit(
    spec: Spec, design: Design, progress: Progress, executor: Executor | None = None
) -> CostlyLimit | None:
    """The limit whose loosening gains most. Each that is tighter than proposed gets a quick search.

    The designs are compared by the geometric mean, as a few draws rule the plain mean of a tightly capped one.
    """
    options = loosenings(spec, design)
    if not options:
        return None
    quick = design.spec.search.replace(effort="quick")
    own, found = score_design(spec, design), []
    for done, option in enumerate(options):
        with suppress(InputError):
            part = progress.part(done / len(options), (done + 1) / len(options))
            freer = find_design(option.spec.replace(search=quick), executor=executor, progress=part)
            progress.report((done + 1) / len(options))
            gain = efficiency(score_design(option.spec, freer), own, quick.replace(average="geometric"))
            found.append(CostlyLimit(option, gain))
    return max(found, key=lambda each: each.gain, default=None)


def loosenings(spec: Spec, design: Design) -> list[Loosening]:
    """One for each limit that binds the design and is tighter than we would propose. The model stays the same."""
    options = [*_of_caps(spec, design), *_of_steps(spec)]
    return [each for each in options if Terms(each.spec).names == Terms(spec).names]


def _of_caps(spec: Spec, design: Design) -> Iterator[Loosening]:
    for cap in caps_of(spec):
        if cap.used_by(design) < cap.most:
            continue
        limit, proposed = f"the cap of {cap.most} on {cap.noun}", _proposed_cap(spec, cap)
        if proposed is None:
            yield Loosening(limit, "Lift this cap", cap.set_to(spec, None))
        elif cap.most < _NEARLY_PROPOSED * proposed:
            yield Loosening(limit, f"Allow {proposed}", cap.set_to(spec, proposed))


def _proposed_cap(spec: Spec, cap: Cap) -> int | None:
    if cap.counts not in ("products", "mixtures"):
        return None
    uncapped = spec
    for each in caps_of(spec):
        uncapped = each.set_to(uncapped, None)
    least = least_needed(uncapped)
    if cap.counts == "mixtures" and spec.process_variables:
        return propose_mixture_cap(spec, least["max_mixtures"], spec.lab.max_products)
    return ceil(propose_product_cap(spec, least["max_products"]) / (spec.lab.days if cap.daily else 1))


def _of_steps(spec: Spec) -> Iterator[Loosening]:
    model = build_model(spec)
    of_ingredients, of_settings = np.split(coarsest_steps(model), [len(spec.ingredients)])

    pairs = zip(Steps.of(spec).each, proposed_steps(model.space.region, of_ingredients).each, strict=True)
    if too_coarse := [(step, proposed) for step, proposed in pairs if step and proposed and step > 2 * proposed]:
        step, finer = max(step for step, _ in too_coarse), min(proposed for _, proposed in too_coarse)
        ingredients = [each.replace(step=each.step and min(each.step, finer)) for each in spec.ingredients]
        usual = spec.lab.proportion_step
        finely = spec.replace(
            ingredients=ingredients, lab=spec.lab.replace(proportion_step=usual and min(usual, finer))
        )
        yield Loosening(f"the weighing step of {percent(step)}", f"Weigh to {percent(finer)}", finely)

    for index, (variable, coarsest) in enumerate(zip(spec.process_variables, of_settings, strict=True)):
        gap = float(np.diff(sorted(variable.levels)).max(initial=0)) if variable.levels else variable.step
        if variable.categories or not gap or gap <= 2 * (finer := proposed_setting_step(variable, coarsest)):
            continue
        variables = list(spec.process_variables)
        variables[index] = variable.replace(step=finer, levels=None)
        kind = "the list of settings" if variable.levels else f"the step of {number(gap)} {variable.unit}".rstrip()
        cure = f"Allow steps of {number(finer)} {variable.unit}".rstrip()
        yield Loosening(f"{kind} for {variable.name}", cure, spec.replace(process_variables=variables))
