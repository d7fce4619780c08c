"""How much work each effort means for the search over each taster's sets."""

from math import ceil, comb

import numpy as np

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.panel_objective import SEARCH_PATTERNS
from mixchoice.design.optimal.local.stage import StagePlan
from mixchoice.design.optimal.panel.deal import sheet_count
from mixchoice.design.optimal.panel.deal_exchange import TRIALS
from mixchoice.design.optimal.racing.costs import power_of_two
from mixchoice.design.optimal.racing.effort import BUDGETS, Heat, Plan
from mixchoice.limits import MAX_DISTINCT_SETS
from mixchoice.model.hands import Hands
from mixchoice.study.spec import Effort

_STARTS = 2
_EXCHANGE_DRAWS = 32
_BATCHES, _RATES = (2, 16), (0.25, 0.025)
"""The draws in a batch, and Adam's learning rate, in the first stage and in the last."""
_LEAST_STEPS = 150
_STAGES = 2, 10
_JUDGE_SHARE, _JUDGE_DRAWS = 0.08, (8, 256)
_EARLY_EXCHANGE_SHARE, _RESTRICTED_EXCHANGE_SHARE, _FINISH_SHARE = 0.15, 0.5, 0.15
_SECONDS_PER_STEP, _SECONDS_PER_NUMBER = 2.5e-3, 1e-8


class DealPlan:
    """One round, in which each start goes through a few stages with a falling learning rate."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        tasters, budget = problem.tasters, BUDGETS[effort].dealing / _STARTS
        assert tasters is not None
        shape = (
            sheet_count(problem),
            problem.sets_each,
            problem.alternatives + problem.opt_out,
            problem.m,
        )
        panel = [Hands(np.empty(shape), np.ones(shape[0]), problem.task), *problem.earlier]
        self._judging = _SECONDS_PER_NUMBER * sum(tasters.work(sheets, SEARCH_PATTERNS) for sheets in panel)
        # A gradient in single precision takes about as long as a score in double.
        self._per_draw = self._judging if tasters.spread is None else sum(_spread_seconds(each) for each in panel)
        count = int(np.clip(np.sqrt(budget), *_STAGES))
        self.judge_draws = power_of_two(_JUDGE_SHARE * budget / count / self._judging, *_JUDGE_DRAWS)
        # Exchange is all that can change a coarse column, or which products meet under caps.
        # Elsewhere it only helps early on, and later fits its few draws at the cost of what Adam has found.
        shares = np.where(np.arange(count) < count // 3, _EARLY_EXCHANGE_SHARE, 0.0)
        if problem.caps or problem.coarse.any():
            shares[:] = 1 if problem.coarse.all() else _RESTRICTED_EXCHANGE_SHARE
        finishing = _FINISH_SHARE * budget if problem.stepped else 0
        seconds = (budget - finishing) / count
        stages = []
        rates, batches = np.geomspace(*_RATES, count), np.geomspace(*_BATCHES, count)
        for rate, wanted, share in zip(rates, batches, shares, strict=True):
            batch = power_of_two(min(wanted, seconds / _LEAST_STEPS / self._per_draw), *_BATCHES)
            steps = 0 if share == 1 else max(round((1 - share) * seconds / self._step(batch)), 10)
            stages.append(StagePlan("refine", _EXCHANGE_DRAWS, steps, batch, rate, self._rounds(share * seconds)))
        self.heats = [
            Heat(_STARTS, (*stages, StagePlan("finish", _EXCHANGE_DRAWS, 0, _BATCHES[0], 0, self._rounds(finishing))))
        ]

    def cost(self, stage: StagePlan) -> float:
        exchange = (stage.visits or 0) * self._exchange_round
        return self.judge_draws * self._judging + exchange + stage.steps * self._step(stage.batch)

    def seconds(self, workers: int) -> float:
        return ceil(_STARTS / workers) * sum(map(self.cost, self.heats[0].stages))

    @property
    def _exchange_round(self) -> float:
        """A trial needs no gradient, which is half of a step's work."""
        return (TRIALS + 4) * self._step(_EXCHANGE_DRAWS) / 2

    def _rounds(self, seconds: float) -> int:
        return round(seconds / self._exchange_round)

    def _step(self, draws: int) -> float:
        return _SECONDS_PER_STEP + draws * self._per_draw


def plans_for(problem: Problem, effort: Effort) -> tuple[Plan] | tuple[Plan, DealPlan]:
    """The search for tasters who are alike, and then any for those who differ.

    Without caps, the second moves every product again, so the first need only be quick.
    """
    if problem.tasters is None:
        return (Plan(problem, effort),)
    restricted = problem.caps or problem.coarse.any() or problem.max_sets < min(problem.total_sets, MAX_DISTINCT_SETS)
    return Plan(problem, effort if restricted else "quick"), DealPlan(problem, effort)


def _spread_seconds(sheets: Hands) -> float:
    """One draw's part in a gradient: an overhead for each sheet's small matrices, and then their arithmetic."""
    count, each, size, m = sheets.expansions.shape
    pairs = each * comb(size, 2)
    return count * (5e-6 + 1e-9 * pairs * m * (m + pairs + 20) + 2e-8 * each * sheets.task.subsets(size).size)
