"""Whether a specification allows any design, and if not, what would."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import ceil

import numpy as np

from mixchoice.design.caps import Cap, caps_of
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.arrays.problem import ColumnCap, Problem
from mixchoice.design.optimal.rules.requirements import check_days, check_required, check_tastes
from mixchoice.design.optimal.rules.span import Span
from mixchoice.design.optimal.rules.starts import random_layout
from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_DISTINCT_SETS, MAX_TOTAL_SETS
from mixchoice.model.model import build_model
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing

_LAB_CAPS = "max_mixtures", "max_settings", "max_products", "products_per_day", "max_sets"
_SETS_FIELD = ("lab", "max_sets")
_AMPLE = 400


def check(spec: Spec) -> None:
    """Raises `InputError` if no design is possible."""
    workable_layout(spec)


def workable_layout(spec: Spec) -> tuple[Problem, Layout]:
    """The problem, and a random design that shows it can be solved. Raises `InputError` if there is none."""
    check_required(spec)
    check_days(spec)
    problem = Problem(spec)
    _check_limits(spec, problem)
    check_tastes(spec)
    layout = random_layout(problem, np.random.default_rng(0), varied=False)
    if layout is None:
        raise _diagnose(spec, problem)
    return problem, layout


def least_needed(spec: Spec) -> dict[str, int]:
    """The smallest value that works for each of the lab's caps when it is the only one, keyed as in `Lab`.

    "total_sets" is the least that the panel must taste in all. Raises `InputError` if no value would do.
    """
    check_required(spec)
    problem = _unbounded(spec)
    least = {"total_sets": _least_total(problem)}
    every_cap = Problem(spec.replace(lab=spec.lab.replace(**dict.fromkeys(_LAB_CAPS, 1))))
    total_sets = max(spec.panel.total_sets, least["total_sets"], spec.lab.days * spec.panel.sets_each)
    problem = problem.limited(total_sets=total_sets, sets_each=spec.panel.sets_each, days=spec.lab.days)
    for field, vary in _dials(every_cap, problem):
        if field[0] == "lab":
            least[str(field[1])] = max((_least(vary) or 1) - _spare_places(every_cap, field), 1)
    return {"max_settings": 1} | least


def advice(spec: Spec) -> list[str]:
    """Warnings about a specification that is possible but unwise."""
    notes = []
    if spec.search.criterion == "I" and build_model(spec).space.region.is_cut:
        last = [each.name for each in spec.ingredients if not each.fixed][-1]
        notes.append(
            f"The paper's I compares every recipe with one that has as much {last} as the lower bounds leave room for. "
            "With upper bounds or rules, that recipe may lie far outside your region, and tastings are spent on "
            "predicting it. Choose I-centred, which compares with your region's average recipe."
        )
    return notes


def _check_limits(spec: Spec, problem: Problem) -> None:
    stated = min(spec.lab.max_sets or MAX_TOTAL_SETS, spec.panel.total_sets)
    if stated > MAX_DISTINCT_SETS and not _caps_products(spec):
        raise InputError(
            f"The panel tastes {spec.panel.total_sets:,} sets, and a design can hold at most {MAX_DISTINCT_SETS:,} "
            "different ones. Cap the number of different products or sets so that sets repeat, or make the panel "
            "smaller.",
            _SETS_FIELD if spec.lab.max_sets else ("panel", "respondents"),
        )
    extras = {
        "upper bounds or rules": problem.region.is_cut or problem.linked.any(),
        "steps or levels": problem.grid.stepped,
        "caps": bool(problem.caps or spec.lab.max_sets),
        "several days": problem.days > 1,
        "must-haves or benchmarks": bool(len(problem.required_products)),
        "existing products": bool(spec.lab.candidates),
        "tasters who differ": spec.tastes is not None,
    }
    if spec.search.effort == "paper" and any(extras.values()):
        raise InputError(
            f"The paper's algorithm cannot handle {listing((words for words, used in extras.items() if used), 'or')}. "
            "Choose the quick, standard or thorough effort.",
            ("search", "effort"),
        )


def _caps_products(spec: Spec) -> bool:
    """Whether the products are capped, outright or by caps on both their mixtures and their settings."""
    few_settings = spec.lab.max_settings or all(each.max_levels or each.settings for each in spec.process_variables)
    lab = spec.lab
    return bool(lab.max_products or lab.products_per_day or lab.candidates or (lab.max_mixtures and few_settings))


def _diagnose(spec: Spec, problem: Problem) -> InputError:
    """Find the first thing that is too small by itself, or else the one cap whose raising is enough."""
    unbounded = _unbounded(spec)
    panel, model = spec.panel, f"The model has {counted(problem.m, 'parameter')}"
    if panel.total_sets < (least := _least_total(unbounded)):
        besides = ", with the must-haves," if len(problem.required_products) else ""
        return InputError(
            f"{model} and{besides} needs at least {least} sets of {panel.alternatives}, but the panel tastes only "
            f"{panel.total_sets}. Use at least {counted(ceil(least / panel.sets_each), 'taster')}, give each more "
            "sets, or choose a simpler model.",
            ("panel", "respondents"),
        )
    uncapped = unbounded.limited(total_sets=panel.total_sets, sets_each=panel.sets_each, days=problem.days)
    if not _works(uncapped):
        return InputError(
            f"The steps and levels leave too few products for {panel.sets_each} different sets of "
            f"{panel.alternatives}. Use finer steps, fewer alternatives in a set, or fewer sets for each taster.",
            ("panel", "sets_each"),
        )
    stated = {cap.field: cap.most for cap in problem.caps} | {_SETS_FIELD: problem.max_sets}
    alone = {field: _least(vary) or 1 for field, vary in _dials(problem, uncapped)}
    too_low = [field for field in alone if alone[field] > stated[field]]
    for field, vary in _dials(problem, problem):
        if (not too_low or field in too_low) and (most := _least(vary, stated[field] + 1)):
            return _cap_error(spec, problem, field, most, "" if too_low else " together with the other caps")
    if too_low:
        return _cap_error(spec, problem, too_low[0], alone[too_low[0]], "")
    return InputError(
        "Together, the caps leave too little to estimate the model. Raise them, or remove some.", ("lab",)
    )


def _spare_places(problem: Problem, field: FieldPath) -> int:
    """By how much the search's cap exceeds the user's."""
    return next((cap.spare for cap in problem.caps if cap.field == field), 0)


def _cap_error(spec: Spec, problem: Problem, field: FieldPath, least: int, context: str) -> InputError:
    cap = next((each for each in caps_of(spec) if each.field == field), None)
    if cap is None:
        # The limit on the different sets of any design binds like a cap.
        cap = Cap(field, problem.max_sets, "different sets", "sets")
    cure = "Raise the cap, or choose a simpler model."
    if cap.daily:
        cure = "Raise it, use more days, or choose the goal that homes in on the best, which takes any number."
    return cap.too_low(f"for this model and panel{context}", least - _spare_places(problem, field), cure)


def _check_terms_on_list(problem: Problem) -> None:
    """If the existing products lack only a few of the model's terms, the cure is to drop those."""
    size = problem.terms.polynomial
    expansions = problem.terms.expand(problem.candidates)[:, :size]
    span = Span((expansions - expansions.mean(axis=0)).T)
    lost = []
    for term in range(size):
        rank = span.rank
        span.include(span.rest[term])
        lost += [term] if span.rank == rank else []
    if 0 < len(lost) <= size // 2:
        terms = listing(f"{problem.terms.labels[term]} ({problem.terms.names[term]})" for term in lost)
        raise InputError(
            f"The existing products cannot show {terms}. Drop {'that term' if len(lost) == 1 else 'those terms'} from "
            "the model, add products, or choose the goal that homes in on the best.",
            ("lab", "candidates"),
        )


def _unbounded(spec: Spec) -> Problem:
    """The problem with no caps and sets to spare. Raises `InputError` if even that cannot be solved."""
    problem = Problem(spec)
    ample = _AMPLE + len(problem.required_products) + len(problem.required_sets)
    problem = problem.limited(caps=(), max_sets=MAX_DISTINCT_SETS, total_sets=ample, sets_each=1, days=1)
    if _works(problem):
        return problem
    if spec.lab.candidates:
        _check_terms_on_list(problem)
        raise InputError(
            f"The {counted(len(spec.lab.candidates), 'existing product')} are too few or too alike for this model, "
            f"which needs at least {problem.terms.polynomial + 1} that differ in every ingredient and setting. "
            "Add products, or choose a simpler model.",
            ("lab", "candidates"),
        )
    raise InputError(
        f"The steps and levels leave too few products for this model with sets of {spec.panel.alternatives}. "
        "Use finer steps, or fewer alternatives in a set.",
        ("panel", "alternatives"),
    )


def _dials(capped: Problem, base: Problem) -> Iterator[tuple[FieldPath, Callable[[int], Problem]]]:
    """For each cap of `capped`, its field and a function that gives `base` with that cap at some value."""
    for cap in capped.caps:

        def vary(most: int, cap: ColumnCap = cap) -> Problem:
            kept = {each.field: each for each in base.caps} | {cap.field: replace(cap, most=most)}
            return base.limited(caps=tuple(kept[each.field] for each in capped.caps if each.field in kept))

        yield cap.field, vary
    yield _SETS_FIELD, lambda most: base.limited(max_sets=most)


def _least_total(problem: Problem) -> int:
    return (
        _least(lambda total: problem.limited(total_sets=total, sets_each=1), 1, problem.total_sets)
        or problem.total_sets
    )


def _least(vary: Callable[[int], Problem], low: int = 1, most: int = _AMPLE) -> int | None:
    """The smallest count from `low` that works, by doubling and then halving the gap."""
    failed, count = low - 1, low
    while not _works(vary(count)):
        if count >= most:
            return None
        failed, count = count, min(2 * count, most)
    while count - failed > 1:
        middle = (count + failed) // 2
        failed, count = (failed, middle) if _works(vary(middle)) else (middle, count)
    return count


def _works(problem: Problem) -> bool:
    return random_layout(problem, np.random.default_rng(0), varied=False) is not None
