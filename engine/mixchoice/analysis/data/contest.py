"""Head-to-heads: how many tasters one needs, and its verdict from the counts alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model, build_model
from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT
from mixchoice.study.schedule import NO_PREFERENCE, Schedule
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe

_POWER = 0.8
_SHARES = 0.6, 0.85
"""A smaller lead needs a larger panel than a lab has, and a larger one should not be counted on."""


@dataclass(frozen=True)
class Contest:
    """How many tasters picked the `contender` and how many the `standard`. `ties` had no preference.

    `recipe` is the contender as it was made, or None if the present study cannot describe it.
    """

    contender: str
    recipe: Recipe | None
    standard: str
    wins: int
    losses: int
    ties: int

    @property
    def interval(self) -> tuple[float, float]:
        """The exact (Clopper–Pearson) 95 % interval of the share among those with a preference."""
        from scipy.special import betaincinv

        low = betaincinv(self.wins, self.losses + 1, 0.025) if self.wins else 0
        return float(low), float(betaincinv(self.wins + 1, self.losses, 0.975) if self.losses else 1)

    @property
    def confirmed(self) -> bool:
        return self.interval[0] > 0.5

    def verdict(self) -> str:
        low, high = self.interval
        outcome = "Confirmed" if self.confirmed else "It lost" if high < 0.5 else "Too close to call"
        ties = f", and {self.ties} had no preference" if self.ties else ""
        return (
            f"{outcome}: {self.wins} of {self.wins + self.losses} tasters picked {self.contender} over {self.standard}"
            f"{ties}. The true share is {floor(100 * low)} to {ceil(100 * high)} in 100."
        )


def contests_of(design: Design, schedule: Schedule, made: Mapping[int, Recipe]) -> list[Contest]:
    """The outcome for each contender that has answers, if the design is a head-to-head. `made` is by product."""
    spec, plan = design.spec, design.spec.confirm
    if plan is None:
        return []
    standard = plan.benchmark or standard_of(spec)[0]
    contests = []
    for number, recipe in enumerate(plan.products):
        index = int(np.abs(np.array(design.products) - spec.rows([recipe])).sum(axis=1).argmin())
        trays = [
            tray
            for each in schedule.respondents
            for tray in each.trays
            if index in tray.products and design.left_out.isdisjoint(tray.products)
        ]
        firsts = [tray.products[tray.ranks.index(1)] for tray in trays if 1 in tray.ranks]
        name = f"{f'rival {number}' if number else 'the favourite'} ({design.labels[index]})"
        ties = sum(tray.answer in (NO_PREFERENCE, OPT_OUT) for tray in trays)
        if firsts:
            wins = firsts.count(index)
            contests.append(Contest(name, made.get(index), standard, wins, len(firsts) - wins, ties))
    return contests


def standard_of(spec: Spec) -> tuple[str, Floats]:
    """What the best recipe is measured against, in words and as a real product (columns,)."""
    if spec.reference is not None:
        return spec.reference.name, spec.rows([spec.reference.recipe])[0]
    required = spec.required
    if required.control:
        return required.control_name or "your control", spec.rows([required.control])[0]
    if required.products:
        name = next(iter(required.product_names), "")
        return name or f"your {'first ' if len(required.products) > 1 else ''}must-have", spec.rows(required.products)[
            0
        ]
    return "the middle recipe", middle_recipe(build_model(spec))


def middle_recipe(model: Model) -> Floats:
    """The real product (columns,) on the grid nearest to the middle of the region."""
    space = model.space
    mixture = np.append(model.moments.mean[: space.q - 1], 1 - model.moments.mean[: space.q - 1].sum())
    return model.grid.real(model.grid.snap(np.concatenate([mixture, np.zeros(space.r)])[None]))[0]


def tasters_needed(share: float) -> tuple[int, float]:
    """The panel that confirms a contender with this share four times in five, and the share that was assumed."""
    from scipy.stats import binom

    share, sizes = float(np.clip(share, *_SHARES)), np.arange(6, 400)
    power = binom.sf(binom.isf(0.025, sizes, 0.5), sizes, share)
    # The power of an exact test is a sawtooth, so this is the size from which it stays high enough.
    return int(sizes[power < _POWER].max()) + 1, share
