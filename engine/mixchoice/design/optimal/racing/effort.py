"""How much work each effort means for a study.

A plan is made of counts alone, worked out from the study's sizes by the costs in `costs.py`. So a seed gives the same
design however many workers share it and however fast they are. All seconds are on those costs' scale, for one core.
The counts below were chosen on `python -m tests.benchmarks.quality`. A pair of counts is a least and a most.
"""

import os
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

import numpy as np

from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.local.paper import PAPER_DRAWS
from mixchoice.design.optimal.local.stage import StagePlan
from mixchoice.design.optimal.racing.costs import Costs, power_of_two
from mixchoice.study.spec import Effort


class Budget(NamedTuple):
    """`seconds` for the search, and at least `stages` of the shortest, so that more effort helps a huge study too.

    With tasters who differ, `dealing` seconds follow.
    """

    seconds: float
    stages: int
    dealing: float


class Leg(NamedTuple):
    """One heat of a race: its `share` of the budget, and the least and most starts in it."""

    share: float
    least: int
    most: int

    def starts(self, wanted: float) -> int:
        """An even number, so that two workers end together."""
        return int(np.clip(2 * round(wanted / 2), self.least, self.most))


BUDGETS = {"quick": Budget(4.8, 4, 11), "standard": Budget(66, 10, 120), "thorough": Budget(300, 30, 500)}
_FULL_MODEL = 9
"""A model of fewer parameters is soon as good as it will get, so it has less of the budget."""
_JUDGE_SHARE = 1 / 400
"""Scoring one design may take this share of the budget."""
_JUDGE_DRAWS = 512, 65536
_FINALISTS = 2
_MOST_WORKERS = 8
_PAPER_STARTS = 4
_PAPER_PASSES = 10

# A design with sets to spare is a race of stages, each of which makes one exchange pass and then steps of Adam.
_OPENING = Leg(0.15, 2, 16)
_MIDDLE = Leg(0.35, 4, 12)
_CAPPED_OPENING = Leg(0.4, 2, 64)
_CAPPED_PASSES = 3
"""Caps make for more local minima, so more starts open the race, and each makes this many passes."""
_OPENERS_PER_SURVIVOR = 4
_OPENING_RATE = 0.1
_MIDDLE_RATES = 0.08, 0.04
_FINAL_RATES = 0.05, 0.01
"""Adam's learning rate in the first and the last stage of a heat."""
_PRUNED, _LEAST_RATE_TO_PRUNE = 2, 0.05
"""With a cap on products and a coarse grid, a stage with such long steps first gives up so many products."""
_STAGES = 1, 12
_LAST_STAGE_LENGTH = 3
"""The last stage of a heat is so many times as long as its first."""
_EXCHANGE_SHARE = 0.45
"""The share of a stage that its exchange pass should take."""
_EXCHANGE_DRAWS = 128, 16384
_LONGEST_PASS_SHARE = 0.7
_LONGEST_OPENING_PASS = 2.0
"""A pass that would take more than that share of its stage, and more than these seconds, visits only some sets."""
_USUAL_STEPS = 250
"""Adam's batch of draws is sized to allow about this many steps."""
_STEPS = 80, 1500
_BATCH = 128, 4096
_LARGE_MODEL = 40
_LARGE_MODEL_BATCH = 64, 4096

# Going onto the grid.
_FINISH_SHARE = 0.15
_FINISH_DRAWS = 256, 16384
_FINISH = StagePlan("finish", draws=128, batch=256, learning_rate=0.01)

# A design with barely enough sets gets iterated local search, and then a polish.
_ALWAYS_SMALL = 16
_NEVER_SMALL = 30
_CONTRASTS_PER_PARAMETER = 2.5
"""Between those numbers of sets, a design is small if it has fewer contrasts than this for each parameter."""
_SMALL_BONUS = 2.3
"""Above quick effort, a small design's budget is so many times as large."""
_FIRST_HOPS = Leg(0.45, 2, 32)
_SECOND_HOPS = Leg(0.35, 2, 8)
_LAST_HOPS = Leg(0.1, 2, 2)
_SECONDS_PER_START = 4
_HOPPERS_PER_SURVIVOR = 3
_HOP_DRAWS = 128, 512
_HOP_STAGE_SECONDS = 3
_POLISH_SHARE = 0.03
_POLISH_STEPS = 40
_POLISH_DRAWS = 1024, 16384


@dataclass(frozen=True)
class Heat:
    """The best `starts` so far each go through `stages`."""

    starts: int
    stages: tuple[StagePlan, ...]


class Plan:
    """The heats of a race between starts, and the number of draws that judge it."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._costs = problem, Costs(problem)
        if effort == "paper":
            self.judge_draws = PAPER_DRAWS
            self.heats = [Heat(_PAPER_STARTS, (StagePlan("paper", PAPER_DRAWS),) * _PAPER_PASSES)]
            return
        budget = max(BUDGETS[effort].seconds * min(problem.m / _FULL_MODEL, 1) ** 2, BUDGETS["quick"].seconds)
        self.judge_draws = self._costs.draws_in(_JUDGE_SHARE * budget, _JUDGE_DRAWS)
        sets = self._costs.sets
        is_tight = sets * (problem.alternatives - 1) < _CONTRASTS_PER_PARAMETER * problem.m
        if sets <= (_NEVER_SMALL if is_tight else _ALWAYS_SMALL):
            self.heats = self._small(budget if effort == "quick" else budget * _SMALL_BONUS * problem.stiffness**0.5)
        else:
            self.heats = self._large(max(budget, BUDGETS[effort].stages * self.cost(self._refine(0, _OPENING_RATE))))

    def cost(self, stage: StagePlan) -> float:
        return self._costs.stage(stage, self.judge_draws)

    def seconds(self, workers: int) -> float:
        return sum(ceil(each.starts / workers) * sum(map(self.cost, each.stages)) for each in self.heats)

    def _small(self, budget: float) -> list[Heat]:
        """Many local minima, and each cheap to find."""
        problem, costs = self._problem, self._costs
        draws = costs.draws_in(costs.gradient.fixed / 2, _HOP_DRAWS)
        heats = [self._hopping(_FIRST_HOPS, budget / _SECONDS_PER_START / problem.stiffness, draws // 2, budget)]
        heats.append(self._hopping(_SECOND_HOPS, heats[0].starts / _HOPPERS_PER_SURVIVOR, draws, budget))
        if _LAST_HOPS.share * budget > _FINALISTS:
            heats.append(self._hopping(_LAST_HOPS, _FINALISTS, 2 * draws, budget))
        seconds = _POLISH_SHARE * budget
        polish_draws = costs.draws_in(seconds / _POLISH_STEPS, _POLISH_DRAWS)
        polish = StagePlan("refine", polish_draws, round(_POLISH_STEPS * problem.stiffness), visits=0)
        return [*heats, Heat(_FINALISTS, (polish, self._finish(seconds)))]

    def _hopping(self, leg: Leg, wanted: float, draws: int, budget: float) -> Heat:
        """Short stages, so that each has new draws and the live plot moves."""
        seconds = leg.share * budget / leg.starts(wanted)
        count, fixed = ceil(seconds / _HOP_STAGE_SECONDS), self.cost(StagePlan("hop", draws))
        hops = (seconds / count - fixed) / (self.cost(StagePlan("hop", draws, 1)) - fixed)
        return Heat(leg.starts(wanted), (StagePlan("hop", draws, max(2, round(hops))),) * count)

    def _large(self, budget: float) -> list[Heat]:
        """Draws grow and steps shrink as the field narrows."""
        leg, passes = (_CAPPED_OPENING, _CAPPED_PASSES) if self._problem.caps else (_OPENING, 1)
        opening = (self._refine(0, _OPENING_RATE),) * passes
        starts = leg.starts(leg.share * budget / sum(map(self.cost, opening)))
        heats, left = [Heat(starts, opening)], budget - starts * sum(map(self.cost, opening))
        if starts > _MIDDLE.least:
            field = _MIDDLE.starts(starts / _OPENERS_PER_SURVIVOR)
            heats.append(Heat(field, self._cooling(_MIDDLE.share * left / field, *_MIDDLE_RATES)))
            left *= 1 - _MIDDLE.share
        finish = self._finish(_FINISH_SHARE * left)
        each = left / _FINALISTS - self.cost(finish)
        return [*heats, Heat(_FINALISTS, (*self._cooling(each, *_FINAL_RATES), finish))]

    def _cooling(self, seconds: float, first_rate: float, last_rate: float) -> tuple[StagePlan, ...]:
        """Stages that grow in length while the learning rate falls."""
        count = int(np.clip(np.sqrt(max(seconds, 0) / self.cost(self._refine(0, first_rate))), *_STAGES))
        shares, rates = np.geomspace(1, _LAST_STAGE_LENGTH, count), np.geomspace(first_rate, last_rate, count)
        return tuple(
            self._refine(seconds * share / shares.sum(), rate) for share, rate in zip(shares, rates, strict=True)
        )

    def _refine(self, seconds: float, rate: float) -> StagePlan:
        """A stage with one exchange pass, and gradient steps for the rest of the time."""
        costs = self._costs
        passing = _EXCHANGE_SHARE * seconds - costs.exchange.fixed
        draws = power_of_two(passing / costs.exchange.per_draw, *_EXCHANGE_DRAWS)
        visits = self._visits(draws, _LONGEST_PASS_SHARE * seconds)
        is_stuck = self._problem.most_products and self._problem.coarse.any()
        pruned = _PRUNED if is_stuck and rate >= _LEAST_RATE_TO_PRUNE else 0
        stage = StagePlan("refine", draws, learning_rate=float(rate), visits=visits, pruned=pruned)
        left = max(seconds - self.cost(stage), 0)
        batch = costs.draws_in(left / _USUAL_STEPS, _LARGE_MODEL_BATCH if self._problem.m > _LARGE_MODEL else _BATCH)
        return replace(stage, batch=batch, steps=int(np.clip(left / costs.step(batch), *_STEPS)))

    def _finish(self, seconds: float) -> StagePlan:
        """Two passes on the grid if there is time. Each has a third of it, and the rounding has the rest."""
        if not self._problem.stepped:
            return _FINISH
        costs = self._costs
        draws = power_of_two((seconds / 2 - costs.exchange.fixed) / costs.exchange.per_draw / 1.5, *_FINISH_DRAWS)
        passes = 2 if seconds > 2 * costs.sweep(draws) else 1
        return replace(_FINISH, draws=draws, steps=passes, visits=self._visits(draws, seconds))

    def _visits(self, draws: int, seconds: float) -> int | None:
        """How many sets a pass visits. In a huge design it leaves most of them to the gradient steps."""
        costs = self._costs
        fewest_steps = _STEPS[0] * costs.step(_LARGE_MODEL_BATCH[0])
        share = max(seconds, _LONGEST_OPENING_PASS, 2 * fewest_steps) / costs.sweep(draws)
        return ceil(share * costs.sets) if share < 1 else None


def default_workers() -> int:
    """One worker for each core that this process may use, up to as many as a search can keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS)
