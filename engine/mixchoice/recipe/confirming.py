"""The test of a head-to-head, which speaks of recipes and not only of the batches that were served.

Uneven batches make the counts vary more than a binomial's. They are shrunk by that design effect, and then tested and
bounded exactly (Clopper and Pearson). Several contenders share the risk of a false verdict by Holm's rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.inference.assumptions import USUAL_BATCH_SD
from mixchoice.recipe.contests import Contest

RISK = 0.025
"""The chance, at most, that any contender is confirmed although none deserves it."""


@dataclass(frozen=True)
class Outcome:
    """A contest's verdict. `low` and `high` bound the true share of those with a preference, with 95 % confidence.

    `contenders` is how many shared the risk.
    """

    contest: Contest
    passed: bool
    low: float
    high: float
    contenders: int

    @property
    def unwanted(self) -> bool:
        """Whether most tasters would buy neither product, so that the few who chose confirm nothing."""
        return 2 * self.contest.opted_out > self.contest.tasters

    @property
    def confirmed(self) -> bool:
        return self.passed and not self.unwanted

    @property
    def lost(self) -> bool:
        return self.high < 0.5 - self.contest.margin


def judged(contests: Sequence[Contest], batch_sd: float) -> list[Outcome]:
    """The outcomes of one head-to-head. `batch_sd` is what the study has shown of its batches."""
    from scipy.special import betaincinv

    wins, losses, batches = np.array([(each.wins, each.losses, len(each.batches)) for each in contests]).T
    wins, losses = effective_counts(wins, losses, batches.clip(min=1), batch_sd, contests[0].cooked)
    passed = passes(wins, losses, contests[0].margin)
    lows = np.where(wins > 0, betaincinv(wins, losses + 1, RISK), 0)
    highs = np.where(losses > 0, betaincinv(wins + 1, losses, 1 - RISK), 1)
    return [
        Outcome(contest, bool(own), float(low), float(high), len(contests))
        for contest, own, low, high in zip(contests, passed, lows, highs, strict=True)
    ]


def effective_counts(
    wins: Ints, losses: Ints, batches: Ints | int, batch_sd: float, cooked: bool
) -> tuple[Floats, Floats]:
    """The counts that would tell as much if every batch were even. A single batch speaks only of itself."""
    sides = 2 if cooked else 1
    between_batches = sides * max(batch_sd, USUAL_BATCH_SD) ** 2 / batches
    # The binomial variance of the log odds is 1 / information.
    information = wins * losses / np.maximum(wins + losses, 1)
    design_effect = np.where(batches > 1, 1 + information * between_batches, 1)
    return wins / design_effect, losses / design_effect


def passes(wins: Floats, losses: Floats, margin: float) -> Bools:
    """Which contenders (..., contenders) show a share above one half less the margin."""
    from scipy.special import betainc

    p_values = np.where(wins > 0, betainc(wins, losses + 1, 0.5 - margin), 1)
    order = np.argsort(p_values, axis=-1)
    thresholds = RISK / np.arange(p_values.shape[-1], 0, -1)
    in_order = np.logical_and.accumulate(np.take_along_axis(p_values, order, -1) < thresholds, axis=-1)
    return np.take_along_axis(in_order, np.argsort(order, axis=-1), -1)
