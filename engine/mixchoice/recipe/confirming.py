"""The verdicts of head-to-heads. A day that repeats a contest adds its batches to those of the days before."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.recipe.contests import Contest
from mixchoice.recipe.true_share import TrueShare, passes
from mixchoice.study.value import Recipe


@dataclass(frozen=True)
class Outcome:
    """The verdict on a `contest`, with any `earlier` ones of the same two. `low` and `high` bound the true share.

    `contenders` is how many shared the risk.
    """

    contest: Contest
    earlier: tuple[Contest, ...]
    passed: bool
    low: float
    high: float
    contenders: int

    @property
    def days(self) -> tuple[Contest, ...]:
        return *self.earlier, self.contest

    @property
    def total(self) -> Contest:
        """The counts of all the `days` together."""
        keys = "tasters", "ties", "opted_out", "other_tasters", "other_recipes"
        sums: dict[str, Any] = {key: sum(getattr(day, key) for day in self.days) for key in keys}
        return replace(self.contest, batches=tuple(each for day in self.days for each in day.batches), **sums)

    @property
    def unwanted(self) -> bool:
        """Whether most tasters would buy neither product, so that the few who chose confirm nothing."""
        return 2 * self.total.opted_out > self.total.answers

    @property
    def confirmed(self) -> bool:
        return self.passed and not self.unwanted

    @property
    def lost(self) -> bool:
        return self.high < 0.5 - self.contest.margin


def judged(contests: Sequence[Contest], before: Sequence[Contest] = ()) -> list[Outcome]:
    """The outcomes of one head-to-head. `before` are the contests of those before it.

    The contenders against one standard share the risk. One that must pass against two standards runs no more risk.
    """
    earlier = [tuple(each for each in before if _is_repeat(contest, each)) for contest in contests]
    shares = [
        TrueShare(*effective_counts([*days, contest]), contest.cooked)
        for contest, days in zip(contests, earlier, strict=True)
    ]
    risks = np.array([share.below(0.5 - contest.margin) for contest, share in zip(contests, shares, strict=True)])
    outcomes = []
    for index, contest in enumerate(contests):
        sharing = [place for place, each in enumerate(contests) if each.standard == contest.standard]
        passed = bool(passes(risks[sharing])[sharing.index(index)])
        outcomes.append(Outcome(contest, earlier[index], passed, *shares[index].interval(), len(sharing)))
    return outcomes


def judged_in_turn(head_to_heads: Sequence[Sequence[Contest]]) -> list[list[Outcome]]:
    """The outcomes of each head-to-head, oldest first, by all that had been counted up to it."""
    before: list[Contest] = []
    outcomes = []
    for contests in head_to_heads:
        outcomes.append(judged(contests, before))
        before += contests
    return outcomes


def effective_counts(contests: Sequence[Contest]) -> tuple[Floats, Floats]:
    """The wins and losses (batches,) that would tell as much if every pick came from another taster."""
    counts = [np.divide(batch, each.design_effect) for each in contests for batch in each.batches]
    wins, losses = np.reshape(counts, (-1, 2)).T
    return wins, losses


def _is_repeat(contest: Contest, earlier: Contest) -> bool:
    if contest.cooked != earlier.cooked or not _is_same(contest.recipe, earlier.recipe):
        return False
    if contest.cooked:
        return _is_same(contest.standard_recipe, earlier.standard_recipe)
    return contest.standard == earlier.standard


def _is_same(first: Recipe | None, second: Recipe | None) -> bool:
    if first is None or second is None:
        return False
    for name, value in first.items():
        other = second.get(name)
        if isinstance(value, int | float) and isinstance(other, int | float):
            if not np.isclose(value, other):
                return False
        elif value != other:
            return False
    return True
