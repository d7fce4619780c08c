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

from mixchoice.search.arrays.problem import Problem
from mixchoice.search.local.paper import PAPER_DRAWS
from mixchoice.search.local.stage import StagePlan
from mixchoice.search.racing.costs import Costs, power_of_two
from mixchoice.study.spec import Effort


class Budget(NamedTuple):
    """`seconds` for the search, and at least `stages` of the shortest, so that more effort helps a huge study too.

    With tasters who differ, `dealing` seconds follow.
    """

    seconds: float
    stages: int
    dealing: float


class Leg(NamedTuple):
    """One round of a race: its `share` of the budget, and the least and most starts in it."""

    share: float
    least: int
    most: int

    def starts(self, wanted: float) -> int:
        """An even number, so that two workers end together."""
        return int(np.clip(2 * round(wanted / 2), self.least, self.most))


BUDGETS = {"quick": Budget(4.8, 4, 11), "standard": Budget(66, 10, 120), "thorough": Budget(300, 30, 500)}
_FULL_MODEL = 9  # A model of fewer parameters is soon as good as it will get, and has less of the budget.
_JUDGE_SHARE, _JUDGE_DRAWS = 1 / 400, (512, 65536)
_FINALISTS = 2
_MOST_WORKERS = 8
_PAPER_STARTS, _PAPER_PASSES = 4, 10

# A design with sets to spare: a race of stages that each make one exchange pass and then steps of Adam.
_OPENING, _MIDDLE = Leg(0.15, 2, 16), Leg(0.35, 4, 12)
_CAPPED_OPENING, _CAPPED_PASSES = Leg(0.4, 2, 64), 3  # Caps make for more local minima.
_OPENERS_PER_SURVIVOR = 4
_OPENING_RATE, _MIDDLE_RATES, _FINAL_RATES = 0.1, (0.08, 0.04), (0.05, 0.01)  # In a round's first and last stage.
_STAGES, _LAST_STAGE_LENGTH = (1, 12), 3  # Against the first stage of the round.
_EXCHANGE_SHARE, _EXCHANGE_DRAWS = 0.45, (128, 16384)
_LONGEST_PASS_SHARE, _LONGEST_OPENING_PASS = 0.7, 2.0
_USUAL_STEPS, _STEPS = 250, (80, 1500)
_BATCH, _LARGE_MODEL, _LARGE_MODEL_BATCH = (128, 4096), 40, (64, 4096)

# Going onto the grid.
_FINISH_SHARE, _FINISH_DRAWS = 0.15, (256, 16384)
_FINISH = StagePlan("finish", draws=128, batch=256, learning_rate=0.01)

# A design with barely enough sets: annealing where it helps, iterated local search, and a polish.
_ALWAYS_SMALL, _NEVER_SMALL, _CONTRASTS_PER_PARAMETER = 16, 30, 2.5
_SMALL_BONUS = 2.3  # On the budget, above quick effort.
_ANNEAL, _ANNEAL_STEPS, _ANNEAL_RATE, _LEAST_CROWDS = Leg(0.45, 4, 64), 1000, 0.3, 3
_REHEATS, _REHEAT_RATE = ((1.7, Leg(0, 2, 32)), (3.5, Leg(0, 2, 16))), 0.7  # Each keeps one crowd in so many.
_AFTER_ANNEALING, _LAST_HOPS = Leg(0.12, 2, 8), Leg(0.1, 2, 2)
_FIRST_HOPS, _SECONDS_PER_START, _SECOND_HOPS, _HOPPERS_PER_SURVIVOR = Leg(0.45, 2, 32), 4, Leg(0.35, 2, 8), 3
_HOP_DRAWS, _HOP_STAGE_SECONDS = (128, 512), 3
_POLISH_SHARE, _POLISH_STEPS, _POLISH_DRAWS = 0.03, 40, (1024, 16384)


@dataclass(frozen=True)
class Round:
    """The best `starts` so far each go through `stages`."""

    starts: int
    stages: tuple[StagePlan, ...]


class Plan:
    """The rounds of a race between starts, and the number of draws that judge it."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._costs = problem, Costs(problem)
        if effort == "paper":
            self.judge_draws = PAPER_DRAWS
            self.rounds = [Round(_PAPER_STARTS, (StagePlan("paper", PAPER_DRAWS),) * _PAPER_PASSES)]
            return
        budget = max(BUDGETS[effort].seconds * min(problem.m / _FULL_MODEL, 1) ** 2, BUDGETS["quick"].seconds)
        self.judge_draws = self._costs.draws_in(_JUDGE_SHARE * budget, _JUDGE_DRAWS)
        sets = self._costs.sets
        is_tight = sets * (problem.alternatives - 1) < _CONTRASTS_PER_PARAMETER * problem.m
        if sets <= (_NEVER_SMALL if is_tight else _ALWAYS_SMALL):
            self.rounds = self._small(budget if effort == "quick" else budget * _SMALL_BONUS * problem.stiffness**0.5)
        else:
            self.rounds = self._large(max(budget, BUDGETS[effort].stages * self.cost(self._refine(0, _OPENING_RATE))))

    def cost(self, stage: StagePlan) -> float:
        return self._costs.stage(stage, self.judge_draws)

    def seconds(self, workers: int) -> float:
        return sum(ceil(each.starts / workers) * sum(map(self.cost, each.stages)) for each in self.rounds)

    def _small(self, budget: float) -> list[Round]:
        """Many local minima, and each cheap to find.

        Annealing finds the deepest, unless the prior is so strong that a long step makes a choice foregone.
        """
        problem, costs = self._problem, self._costs
        draws = costs.draws_in(costs.gradient.fixed / 2, _HOP_DRAWS)
        rate = _ANNEAL_RATE / max(problem.utility_sd, 1) ** 0.5
        anneal = StagePlan("anneal", _HOP_DRAWS[0], _ANNEAL_STEPS, _BATCH[0], rate)
        reheat = replace(anneal, kind="reheat", steps=anneal.steps // 2, learning_rate=_REHEAT_RATE * rate)
        crowds = _ANNEAL.share * budget / self.cost(anneal)
        smooth = not (costs.is_point or problem.caps or problem.coarse[0]) and problem.stiffness == 1
        if smooth and crowds >= _LEAST_CROWDS:
            rounds = [Round(_ANNEAL.starts(crowds), (anneal,))]
            rounds += [Round(leg.starts(crowds / one_in), (reheat,)) for one_in, leg in _REHEATS]
            rounds.append(self._hopping(_AFTER_ANNEALING, rounds[-1].starts, draws, budget))
        else:
            rounds = [self._hopping(_FIRST_HOPS, budget / _SECONDS_PER_START / problem.stiffness, draws // 2, budget)]
            rounds.append(self._hopping(_SECOND_HOPS, rounds[0].starts / _HOPPERS_PER_SURVIVOR, draws, budget))
        if _LAST_HOPS.share * budget > _FINALISTS:
            rounds.append(self._hopping(_LAST_HOPS, _FINALISTS, 2 * draws, budget))
        seconds = _POLISH_SHARE * budget
        polish_draws = costs.draws_in(seconds / _POLISH_STEPS, _POLISH_DRAWS)
        polish = StagePlan("refine", polish_draws, round(_POLISH_STEPS * problem.stiffness), visits=0)
        return [*rounds, Round(_FINALISTS, (polish, self._finish(seconds)))]

    def _hopping(self, leg: Leg, wanted: float, draws: int, budget: float) -> Round:
        """Short stages, so that each has new draws and the live plot moves."""
        seconds = leg.share * budget / leg.starts(wanted)
        count, fixed = ceil(seconds / _HOP_STAGE_SECONDS), self.cost(StagePlan("hop", draws))
        hops = (seconds / count - fixed) / (self.cost(StagePlan("hop", draws, 1)) - fixed)
        return Round(leg.starts(wanted), (StagePlan("hop", draws, max(2, round(hops))),) * count)

    def _large(self, budget: float) -> list[Round]:
        """Draws grow and steps shrink as the field narrows."""
        leg, passes = (_CAPPED_OPENING, _CAPPED_PASSES) if self._problem.caps else (_OPENING, 1)
        opening = (self._refine(0, _OPENING_RATE),) * passes
        starts = leg.starts(leg.share * budget / sum(map(self.cost, opening)))
        rounds, left = [Round(starts, opening)], budget - starts * sum(map(self.cost, opening))
        if starts > _MIDDLE.least:
            field = _MIDDLE.starts(starts / _OPENERS_PER_SURVIVOR)
            rounds.append(Round(field, self._cooling(_MIDDLE.share * left / field, *_MIDDLE_RATES)))
            left *= 1 - _MIDDLE.share
        finish = self._finish(_FINISH_SHARE * left)
        each = left / _FINALISTS - self.cost(finish)
        return [*rounds, Round(_FINALISTS, (*self._cooling(each, *_FINAL_RATES), finish))]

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
        stage = StagePlan("refine", draws, learning_rate=float(rate), visits=visits)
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
