"""The counts of a head-to-head, and the recipe that the best is measured against."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model, build_model
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.schedule import NO_PREFERENCE, Schedule, Tray
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe


class Standard(NamedTuple):
    """What the best recipe is measured against, in words and as a real product (columns,)."""

    name: str
    real: Floats


@dataclass(frozen=True)
class Contest:
    """In each batch, how many tasters picked the `contender` and how many the `standard`.

    `ties` had no preference, and `opted_out` would buy neither. `recipe` is the contender as it was made, or None if
    the present study cannot describe it. `cooked` says whether the standard was a recipe too. The contender had to
    show a share above one half less the `margin`.
    """

    contender: str
    recipe: Recipe | None
    standard: str
    batches: tuple[tuple[int, int], ...]
    ties: int = 0
    opted_out: int = 0
    cooked: bool = True
    margin: float = 0.0

    @property
    def wins(self) -> int:
        return sum(wins for wins, _ in self.batches)

    @property
    def losses(self) -> int:
        return sum(losses for _, losses in self.batches)

    @property
    def tasters(self) -> int:
        return self.wins + self.losses + self.ties + self.opted_out


def contests_of(design: Design, schedule: Schedule, made: Mapping[int, Recipe]) -> tuple[Contest, ...]:
    """The counts for each contender that has answers, if the design is a head-to-head. `made` is by product."""
    spec, plan = design.spec, design.spec.confirm
    if plan is None:
        return ()
    standard = plan.benchmark or plan.against_name or standard_of(spec).name
    contests = []
    for name, recipe in zip(plan.contender_names, plan.products, strict=True):
        index = int(np.abs(np.array(design.products) - spec.rows([recipe])).sum(axis=1).argmin())
        outcomes = Counter(
            (each.cooking, _outcome(tray, index))
            for each in schedule.respondents
            for tray in each.trays
            if tray.answer and index in tray.products and not each.left_out
            if not any(design.made(sample, each.cooking).left_out for sample in tray.products)
        )
        cookings = sorted({cooking for cooking, _ in outcomes})
        if cookings:
            contests.append(
                Contest(
                    contender=f"{name} ({design.labels[index]})",
                    recipe=made.get(index),
                    standard=standard,
                    batches=tuple((outcomes[each, "win"], outcomes[each, "loss"]) for each in cookings),
                    ties=sum(outcomes[each, NO_PREFERENCE] for each in cookings),
                    opted_out=sum(outcomes[each, OPT_OUT] for each in cookings),
                    cooked=plan.benchmark is None,
                    margin=plan.margin,
                )
            )
    return tuple(contests)


def _outcome(tray: Tray, contender: int) -> str:
    if tray.answer == OPT_OUT:
        return OPT_OUT
    if tray.ranks.count(1) != 1:
        return NO_PREFERENCE
    return "win" if tray.products[tray.ranks.index(1)] == contender else "loss"


def standard_of(spec: Spec) -> Standard:
    """Today's recipe, or else the control, or else the first must-have, or else the middle of the region."""
    if spec.reference is not None:
        return Standard(spec.reference.name, spec.rows([spec.reference.recipe])[0])
    required = spec.required
    if required.control:
        return Standard(required.control_name or "your control", spec.rows([required.control])[0])
    if required.products:
        unnamed = "your first must-have" if len(required.products) > 1 else "your must-have"
        return Standard(next(iter(required.product_names), "") or unnamed, spec.rows(required.products)[0])
    return Standard("the middle recipe", middle_recipe(build_model(spec)))


def middle_recipe(model: Model) -> Floats:
    """The real product (columns,) on the grid nearest to the middle of the region."""
    space = model.space
    mixture = np.append(model.moments.mean[: space.q - 1], 1 - model.moments.mean[: space.q - 1].sum())
    return model.grid.real(model.grid.snap(np.concatenate([mixture, np.zeros(space.r)])[None]))[0]
