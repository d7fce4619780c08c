"""How much work each effort means for a study.

A plan is made of counts alone, worked out from the study's sizes by the costs in `costs.py`. So a seed gives the same
design however many workers share it and however fast they are. All seconds are on those costs' scale, for one core.
"""

import os
from dataclasses import dataclass, replace
from math import ceil, log2
from typing import NamedTuple

import numpy as np

from mixchoice.search.costs import gradient_cost, pass_cost
from mixchoice.search.paper import PAPER_DRAWS
from mixchoice.search.problem import Problem
from mixchoice.search.stage import COOL_STEPS, CROWD, StagePlan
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

# A design with sets to spare. Caps make for more local minima, and so for more starts.
_OPENING, _CAPPED_OPENING, _MIDDLE = Leg(0.15, 2, 16), Leg(0.4, 2, 64), Leg(0.35, 4, 12)
_ON_GRID_SHARE = 0.15
_OPENING_RATE, _MIDDLE_RATES, _FINAL_RATES = 0.1, (0.08, 0.04), (0.05, 0.01)
"""Adam's learning rates, in a round's first stage and in its last."""

# A design with barely enough sets. Each annealing round keeps one in so many of the first round's crowds.
_ANNEAL, _REHEATS = Leg(0.45, 4, 64), ((1.7, Leg(0, 2, 32)), (3.5, Leg(0, 2, 16)))
_AFTER_ANNEALING, _FIRST_HOPS, _SECOND_HOPS, _LAST_HOPS = (
    Leg(0.12, 2, 8),
    Leg(0.45, 2, 32),
    Leg(0.35, 2, 8),
    Leg(0.1, 2, 2),
)
_POLISH_SHARE, _SMALL_BONUS = 0.03, 1.7

_EXCHANGE_SHARE, _JUDGE_SHARE = 0.45, 1 / 400
_STEPS = 80, 250, 1500
"""The least, the usual and the most steps of Adam in a stage."""
_LONGEST_OPENING_PASS = 2.0
_PAPER_STARTS, _PAPER_PASSES = 4, 10


@dataclass(frozen=True)
class Round:
    """The best `starts` so far each go through `stages`."""

    starts: int
    stages: tuple[StagePlan, ...]


class Plan:
    """The rounds of a race between starts, and the number of draws that judge it."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._sets = problem, problem.typical_sets
        self._is_point = not problem.prior_root.any()
        self._gradient, self._pass = gradient_cost(problem, self._sets), pass_cost(problem, self._sets)
        if effort == "paper":
            self.judge_draws = PAPER_DRAWS
            self.rounds = [Round(_PAPER_STARTS, (StagePlan("paper", PAPER_DRAWS),) * _PAPER_PASSES)]
            return
        # A model of under nine parameters is soon as good as it will get.
        budget = max(BUDGETS[effort].seconds * min(problem.m / 9, 1) ** 2, BUDGETS["quick"].seconds)
        self.judge_draws = self._draws_in(_JUDGE_SHARE * budget, 512, 65536)
        if (self._sets * (problem.alternatives - 1) < 2.5 * problem.m and self._sets <= 30) or self._sets <= 16:
            self.rounds = self._small(budget * (1 if effort == "quick" else _SMALL_BONUS * problem.stiffness**0.5))
        else:
            self.rounds = self._large(max(budget, BUDGETS[effort].stages * self.cost(self._refine(0, _OPENING_RATE))))

    def cost(self, stage: StagePlan) -> float:
        """About how long a stage takes. The counts here follow the stage's own code."""
        problem, judging = self._problem, self._step(self.judge_draws) / 2
        sweep = self._sweep(stage.draws, stage.visits)
        match stage.kind:
            case "paper":
                return 4 * problem.total_sets * problem.alternatives * (problem.q + problem.r) * self._step(0)
            case "anneal" | "reheat":
                steps = stage.steps * self._step(stage.batch) + COOL_STEPS * self._step(4 * stage.batch)
                return judging + CROWD * (2 * sweep * any(problem.coarse) + self._step(8 * stage.draws)) + 1.7 * steps
            case "hop":
                # A stiff problem's descents are longer, and fewer of them end early.
                length = problem.stiffness**1.5
                rough, fine = sweep + 32 * length * self._step(stage.draws), 20 * length * self._step(8 * stage.draws)
                return judging + rough + fine + stage.steps * (rough + fine / 3)
            case "refine":
                return judging + sweep + stage.steps * self._step(stage.batch if stage.learning_rate else stage.draws)
            case "finish":
                return judging + stage.steps * (sweep + bool(problem.caps) * self._sets * self._step(stage.draws))

    @property
    def retouch(self) -> tuple[StagePlan, ...]:
        """About a second of gradient steps alone, for a design that is already good."""
        steps = int(np.clip(0.4 / self._step(256), 30, 150))
        return tuple(StagePlan("refine", 256, steps, 256, rate, visits=0) for rate in (0.03, 0.015, 0.007))

    def seconds(self, workers: int) -> float:
        return sum(ceil(each.starts / workers) * sum(map(self.cost, each.stages)) for each in self.rounds)

    def _small(self, budget: float) -> list[Round]:
        """Many local minima, and each cheap to find.

        Annealing finds the deepest, unless the prior is so strong that a long step makes a choice foregone.
        """
        problem, draws = self._problem, self._draws_in(self._gradient.fixed / 2, 128, 512)
        anneal = StagePlan("anneal", 128, 1000, 128, 0.3 / max(problem.utility_sd, 1) ** 0.5)
        reheat = replace(anneal, kind="reheat", steps=anneal.steps // 2, learning_rate=0.7 * anneal.learning_rate)
        crowds = _ANNEAL.share * budget / self.cost(anneal)
        smooth = not (self._is_point or problem.caps or problem.coarse[0]) and problem.stiffness == 1
        if smooth and crowds >= 3:
            rounds = [Round(_ANNEAL.starts(crowds), (anneal,))]
            rounds += [Round(leg.starts(crowds / one_in), (reheat,)) for one_in, leg in _REHEATS]
            rounds.append(self._hopping(_AFTER_ANNEALING, rounds[-1].starts, draws, budget))
        else:
            rounds = [self._hopping(_FIRST_HOPS, budget / 4 / problem.stiffness, draws // 2, budget)]
            rounds.append(self._hopping(_SECOND_HOPS, rounds[0].starts / 3, draws, budget))
        if budget > BUDGETS["standard"].seconds / 3:
            rounds.append(self._hopping(_LAST_HOPS, 2, 2 * draws, budget))
        seconds, steps = _POLISH_SHARE * budget, 40
        polish = StagePlan(
            "refine", self._draws_in(seconds / steps, 1024, 16384), round(steps * problem.stiffness), visits=0
        )
        return [*rounds, Round(2, (polish, *self._finish(seconds)))]

    def _hopping(self, leg: Leg, wanted: float, draws: int, budget: float) -> Round:
        """Stages of three seconds or so, so that each has new draws and the live plot moves."""
        seconds = leg.share * budget / leg.starts(wanted)
        count, fixed = ceil(seconds / 3), self.cost(StagePlan("hop", draws))
        hops = (seconds / count - fixed) / (self.cost(StagePlan("hop", draws, 1)) - fixed)
        return Round(leg.starts(wanted), (StagePlan("hop", draws, max(2, round(hops))),) * count)

    def _large(self, budget: float) -> list[Round]:
        """Draws grow and steps shrink as the field narrows."""
        leg, passes = (_CAPPED_OPENING, 3) if self._problem.caps else (_OPENING, 1)
        opening = (self._refine(0, _OPENING_RATE),) * passes
        starts = leg.starts(leg.share * budget / sum(map(self.cost, opening)))
        rounds, left = [Round(starts, opening)], budget - starts * sum(map(self.cost, opening))
        if starts > _MIDDLE.least:
            field = _MIDDLE.starts(starts / 4)
            rounds.append(Round(field, self._cooling(_MIDDLE.share * left / field, *_MIDDLE_RATES)))
            left *= 1 - _MIDDLE.share
        finish = self._finish(_ON_GRID_SHARE * left if self._problem.stepped else 0)
        left -= 2 * sum(map(self.cost, finish))
        return [*rounds, Round(2, (*self._cooling(left / 2, *_FINAL_RATES), *finish))]

    def _cooling(self, seconds: float, first_rate: float, last_rate: float) -> tuple[StagePlan, ...]:
        """Stages that grow threefold in length while the learning rate falls."""
        count = int(np.clip(np.sqrt(max(seconds, 0) / self.cost(self._refine(0, first_rate))), 1, 12))
        shares, rates = np.geomspace(1, 3, count), np.geomspace(first_rate, last_rate, count)
        return tuple(
            self._refine(seconds * share / shares.sum(), rate) for share, rate in zip(shares, rates, strict=True)
        )

    def _refine(self, seconds: float, rate: float) -> StagePlan:
        """A stage with one exchange pass, and gradient steps for the rest of the time."""
        least, usual, most = _STEPS
        draws = power_of_two((_EXCHANGE_SHARE * seconds - self._pass.fixed) / self._pass.per_draw, 128, 16384)
        stage = StagePlan("refine", draws, 0, learning_rate=float(rate), visits=self._visits(draws, 0.7 * seconds))
        left = max(seconds - self.cost(stage), 0)
        batch = self._draws_in(left / usual, 64 if self._problem.m > 40 else 128, 4096)
        return replace(stage, batch=batch, steps=int(np.clip(left / self._step(batch), least, most)))

    def _finish(self, seconds: float) -> tuple[StagePlan, ...]:
        if not self._problem.stepped:
            return (StagePlan("finish", 128),)
        draws = power_of_two((seconds / 2 - self._pass.fixed) / self._pass.per_draw / 1.5, 256, 16384)
        passes = 2 if seconds > 2 * self._sweep(draws) else 1
        return (StagePlan("finish", draws, passes, 256, 0.01, self._visits(draws, seconds)),)

    def _visits(self, draws: int, seconds: float) -> int | None:
        """How many sets a pass visits. In a huge design it leaves most of them to the gradient steps."""
        share = max(seconds, _LONGEST_OPENING_PASS, 2 * _STEPS[0] * self._step(64)) / self._sweep(draws)
        return ceil(share * self._sets) if share < 1 else None

    def _draws_in(self, seconds: float, least: int, most: int) -> int:
        """How many draws add that much to one gradient."""
        return power_of_two(seconds / self._gradient.per_draw, least, most)

    def _step(self, draws: int) -> float:
        return self._gradient.fixed + (0 if self._is_point else draws) * self._gradient.per_draw

    def _sweep(self, draws: int, visits: int | None = None) -> float:
        whole = self._pass.fixed + (0 if self._is_point else draws) * self._pass.per_draw
        return whole * min((self._sets if visits is None else visits) / self._sets, 1)


def default_workers() -> int:
    """One worker for each core that this process may use, up to as many as a search can keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 8)


def power_of_two(wanted: float, least: int, most: int) -> int:
    return int(2 ** round(log2(np.clip(wanted, least, most))))
