"""Checks on the products and sets that a design must hold."""

from collections import Counter
from math import ceil, log

import numpy as np

from mixchoice.design.optimal.arrays.layout import keys, set_keys
from mixchoice.errors import FieldPath, InputError
from mixchoice.model.model import build_model
from mixchoice.model.task import task_of
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe
from mixchoice.text import counted, listing, number, percent


def check_required(spec: Spec) -> None:
    """Raises `InputError` unless every required product can be made, and every required set can be served."""
    _check_products(spec)
    space, required = build_model(spec).space, spec.required
    uses: Counter[int] = Counter()
    for index, recipes in enumerate(required.sets):
        words, field = f"Must-have set {index + 1}", ("required", "sets", index)
        products = keys(space.encode(spec.rows(recipes)))
        if len(recipes) != spec.panel.alternatives:
            raise InputError(
                f"{words} has {counted(len(recipes), 'product')}, but the panel tastes sets of "
                f"{spec.panel.alternatives}. Make them agree.",
                field,
            )
        if len(set(products)) < len(products):
            raise InputError(f"{words} holds the same product twice. Replace one of them.", field)
        if required.control and keys(space.encode(spec.rows([required.control])))[0] not in products:
            raise InputError(
                f"{words} lacks the control, which must be in every set. Add it, or remove the set.", field
            )
        uses[key := int(set_keys(products))] += 1
        if uses[key] > spec.panel.respondents:
            raise InputError(f"{words} is listed more often than there are tasters. Remove the repeats.", field)


def check_days(spec: Spec) -> None:
    """Raises `InputError` unless every day has a taster."""
    tasters, days = spec.panel.respondents, spec.lab.days
    if tasters < days:
        raise InputError(
            f"With {counted(tasters, 'taster')}, some of the {days} days would have nobody. "
            f"Use at most {counted(tasters, 'day')}, or more tasters.",
            ("lab", "days"),
        )


def check_tastes(spec: Spec) -> None:
    """Raises `InputError` if the spread does not fit the model, or if no design could tell the groups apart."""
    model, panel = build_model(spec), spec.panel
    if model.spread is not None or not model.groups:
        return
    # Kruskal's condition: for pairs, 2 · groups − 1 answers from each taster tell that many latent classes apart.
    answers = len(task_of(spec).answers(panel.alternatives + panel.opt_out))
    least = 2 * ceil(log(len(model.groups), answers) - 1e-9) + 1
    if panel.sets_each < least:
        raise InputError(
            f"With {counted(panel.sets_each, 'set')} each, a taster's answers cannot show which of the "
            f"{len(model.groups)} groups they belong to. Give each taster at least {least} sets.",
            ("panel", "sets_each"),
        )


def _check_products(spec: Spec) -> None:
    for field, words, recipe in spec.named_recipes():
        if field[0] in ("reference", "earlier", "measured", "confirm", "focus"):
            continue
        row = spec.rows([recipe])[0]
        if broken := spec.broken_by(row):
            raise InputError(
                f"{words} lies outside the study, which has {listing(broken)}. "
                "Change the product, or widen the bounds.",
                field,
            )
        check_on_steps(spec, recipe, words, field)


def check_on_steps(spec: Spec, recipe: Recipe, words: str, field: FieldPath = ()) -> None:
    """Raises `InputError` unless the lab can weigh and set this recipe, which the message calls `words`."""
    if spec.lab.candidates:
        return
    model, row = build_model(spec), spec.rows([recipe])[0]
    steps = model.grid.mixtures.kept_steps
    for index in steps.missed(row[spec.factors.mixture]):
        raise InputError(
            f"{words} cannot be weighed in steps of {percent(steps.each[index] or 0)}: it has "
            f"{percent(row[index])} of {spec.ingredients[index].name}. Round its recipe, or use a finer step.",
            field,
        )
    settings = model.space.encode(row)[model.space.q :]
    for variable, grid, setting in zip(spec.process_variables, model.grid.settings, settings, strict=True):
        if grid.stepped and abs(grid.snap(np.array([setting]))[0] - setting) > 1e-8:
            raise InputError(
                f"{words} has {variable.name} at {number(float(recipe[variable.name]))}, which is not one of its "
                "settings. Change the product, or the variable's step or levels.",
                field,
            )
