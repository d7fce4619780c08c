"""How the ingredients are weighed: what was typed, and for the rest, what suits their ranges and the must-haves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.editing.form import reading
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.steps import on_step, rounded, weighing_step
from mixchoice.model.allowed import Allowed
from mixchoice.model.model import build_model
from mixchoice.model.region import Region
from mixchoice.model.step_advice import STEPS_IN_A_RANGE, proposed_steps
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe

_SCALED_STEP = 0.001
_RECIPES_TRIED = 2000
_ENOUGH_ALLOWED = 20
_MUCH_NARROWER = 0.6


def coarsest_for_brief(spec: Spec) -> Floats:
    """The coarsest step (ingredients,) that suits what the brief's limits leave of each range.

    It is infinite where they leave most of it. A coarser step could keep the best recipe far from a limit.
    """
    count = len(spec.ingredients)
    if not spec.brief:
        return np.full(count, np.inf)
    grid = build_model(spec).grid
    recipes = grid.real(grid.sample(_RECIPES_TRIED, np.random.default_rng(0)))
    allowed = recipes[Allowed(spec).holds(recipes)]
    if len(allowed) < _ENOUGH_ALLOWED:
        return np.full(count, np.inf)
    whole, left = np.ptp(recipes[:, :count], axis=0), np.ptp(allowed[:, :count], axis=0)
    return np.where((left > 0) & (left < _MUCH_NARROWER * whole), left / STEPS_IN_A_RANGE, np.inf)


@dataclass(frozen=True)
class WeighingSteps:
    """The lab's usual `step`, the ingredients that have their `own`, and the `balance`. Ingredients go by key."""

    step: float | None = None
    own: Mapping[int, float] = field(default_factory=dict)
    balance: int | None = None

    @classmethod
    def read(cls, draft: Draft, region: Region, must_haves: Sequence[Recipe], coarsest: Floats) -> Self:
        """No proposal is above its ingredient's `coarsest`. Raises `InputError` for a step that cannot be read."""
        rows, proposal = draft.used_ingredients, proposed_steps(region, coarsest)
        shares = [[float(recipe[row.name.strip()]) for recipe in must_haves] for row in rows]
        usual = max(filter(None, proposal.each))
        if proposal.balance is None:
            usual = weighing_step(usual, [share for each in shares for share in each])
        step = reading.usual_step(draft, usual)
        own = {}
        for index, row in enumerate(rows):
            if row.fixed or row.key == draft.balance:
                continue
            if row.step is not None:
                own[row.key] = reading.own_step(row, index)
            elif step and proposal.balance is not None and index != proposal.balance:
                needed = weighing_step(min(proposal.each[index] or step, step), shares[index])
                own[row.key] = needed if needed < step else None
        found = {key: each for key, each in own.items() if each}
        if draft.balance is not None:
            return cls(step, found, next((row.key for row in rows if row.key == draft.balance), None))
        # A study from before has no balance, and gets none unless some ingredient is given a step of its own.
        if not found and (step is None or proposal.balance is None or draft.base is not None):
            return cls(step)
        widest_first = region.free[(region.reach[0] - region.reach[1])[region.free].round(9).argsort(kind="stable")]
        options = [rows[index].key for index in (proposal.balance, *widest_first) if index is not None]
        return cls(step, found, next((key for key in options if key not in found), options[0]))

    def step_of(self, key: int) -> float | None:
        return None if key == self.balance else self.own.get(key, self.step)

    def allows(self, shares: Mapping[int, float]) -> bool:
        """Whether each of a recipe's true proportions is on its step."""
        return all(on_step([share], step) for key, share in shares.items() if (step := self.step_of(key)))

    def with_a_decimal(self) -> Self:
        """Steps for a recipe that is being scaled to 100 %, where proposed steps will follow it."""
        own = {key: min(step, _SCALED_STEP) for key, step in self.own.items()}
        return type(self)(self.step and min(self.step, _SCALED_STEP), own, self.balance)

    def rounded(self, shares: Mapping[int, float]) -> dict[int, float]:
        """The free ingredients' proportions on their steps, with the same total."""
        if self.balance is None and not self.own:
            return rounded(shares, self.step) if self.step else dict(shares)
        steps = {key: self.step_of(key) for key in shares}
        found = {key: round(shares[key] / step) * step if step else shares[key] for key, step in steps.items()}
        # The balance has no step. If none is named, the ingredient with the finest stands in.
        balance = min(steps, key=lambda key: (key != self.balance, steps[key] or 0))
        found[balance] += sum(shares.values()) - sum(found.values())
        return {key: round(share, 12) for key, share in found.items()}
