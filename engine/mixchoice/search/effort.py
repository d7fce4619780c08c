"""How much work each effort means for a study.

A plan is made of counts alone, worked out from the study's sizes. So a seed gives the same design however many workers
share it and however fast they are. The costs below are in seconds on the machine of docs/performance.md.
"""

import os
from dataclasses import dataclass, replace
from math import ceil, comb, log2

import numpy as np

from mixchoice.search.paper import PAPER_DRAWS
from mixchoice.search.problem import Problem
from mixchoice.search.stage import COOL_STEPS, CROWD, StagePlan
from mixchoice.study.spec import Effort

_BUDGETS = {"quick": 4.0, "standard": 56.0, "thorough": 300.0}
_LEAST_STAGES = {"quick": 4, "standard": 10, "thorough": 30}
"""A large study gets at least this many of the shortest stages, so that more effort always buys a better design."""
_LEAST_STEPS, _LONGEST_OPENING_PASS = 80, 2.0
_PAPER_STARTS, _PAPER_PASSES = 4, 10
_SMALL_BONUS = 1.35


@dataclass(frozen=True)
class Round:
    """The best `starts` so far each go through `stages`."""

    starts: int
    stages: tuple[StagePlan, ...]


class Plan:
    """The rounds of a race between starts, and the number of draws that judge it."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem = problem
        m, size = problem.m, problem.alternatives
        self._sets = problem.typical_sets
        self._is_point = not problem.prior_root.any()
        self._pairs = self._sets * comb(size, 2)
        self._per_draw = 1e-6 * (3.5e-4 * m**3 + 0.008 * m**2 + self._pairs * (4e-5 * m**2 + 0.008))
        if effort == "paper":
            self.judge_draws = PAPER_DRAWS
            passes = (StagePlan("paper", PAPER_DRAWS),) * _PAPER_PASSES
            self.rounds = [Round(_PAPER_STARTS, passes)]
            return
        # A model of few parameters is soon as good as it will get.
        budget = max(_BUDGETS[effort] * min(m / 9, 1) ** 2, _BUDGETS["quick"])
        self.judge_draws = _power_of_two(budget / 400 / self._per_draw, 512, 65536)
        if (self._sets * (size - 1) < 2.5 * m and self._sets <= 30) or self._sets <= 16:
            self.rounds = self._small(budget * (1 if effort == "quick" else _SMALL_BONUS * problem.stiffness**0.5))
        else:
            self.rounds = self._large(max(budget, _LEAST_STAGES[effort] * self.cost(self._refine(0, 0.1))))

    def cost(self, stage: StagePlan) -> float:
        """About how long a stage takes."""
        problem, judging = self._problem, self._step(self.judge_draws) / 2
        sweep = self._sweep(stage.draws, stage.visits)
        match stage.kind:
            case "paper":
                return problem.total_sets * problem.alternatives * (problem.q + problem.r) * 20 * self._step(0) / 5
            case "anneal" | "reheat":
                steps = stage.steps * self._step(stage.batch) + COOL_STEPS * self._step(4 * stage.batch)
                return judging + CROWD * (2 * sweep * any(problem.coarse) + self._step(8 * stage.draws)) + 1.7 * steps
            case "hop":
                # A stiff problem's descents are longer, and fewer of them end early.
                length = problem.stiffness**1.5
                rough, fine = sweep + 32 * length * self._step(stage.draws), 20 * length * self._step(8 * stage.draws)
                return judging + rough + fine + stage.steps * (rough + fine / 3)
            case "refine":
                return judging + sweep + stage.steps * self._step(stage.batch if stage.rate else stage.draws)
            case "finish":
                return judging + stage.steps * (sweep + bool(problem.caps) * self._sets * self._step(stage.draws))

    @property
    def retouch(self) -> tuple[StagePlan, ...]:
        """A few short stages of gradient steps alone, for a design that is already good."""
        steps = int(np.clip(0.4 / self._step(256), 30, 150))
        return tuple(StagePlan("refine", 256, steps, 256, rate, visits=0) for rate in (0.03, 0.015, 0.007))

    def seconds(self, workers: int) -> float:
        return sum(ceil(each.starts / workers) * sum(map(self.cost, each.stages)) for each in self.rounds)

    def _small(self, budget: float) -> list[Round]:
        """Many local minima, and each cheap to find.

        Annealing finds the deepest, unless the prior is so strong that a long step makes a choice foregone.
        """
        problem, draws = self._problem, _power_of_two(6e-4 / self._per_draw, 128, 512)
        anneal = StagePlan("anneal", 128, 1000, 128, 0.3 / max(problem.utility_sd, 1) ** 0.5)
        reheat = replace(anneal, kind="reheat", steps=500, rate=0.7 * anneal.rate)
        crowds = 0.45 * budget / self.cost(anneal)
        smooth = not (self._is_point or problem.caps or problem.coarse[0]) and problem.stiffness == 1
        if smooth and crowds >= 3:
            rounds = [Round(_even(crowds, 4, 64), (anneal,)), Round(_even(crowds / 1.7, 2, 32), (reheat,))]
            rounds.append(Round(_even(crowds / 3.5, 2, 16), (reheat,)))
            rounds.append(self._hopping(_even(crowds / 3.5, 2, 8), draws, 0.12 * budget))
        else:
            starts = _even(budget / 4 / problem.stiffness, 2, 32)
            opening = self._hopping(starts, draws // 2, 0.45 * budget)
            rounds = [opening, self._hopping(_even(starts / 3, 2, 8), draws, 0.35 * budget)]
        if budget > 20:
            rounds.append(self._hopping(2, 2 * draws, 0.1 * budget))
        last = _power_of_two(0.03 * budget / 40 / self._per_draw, 1024, 16384)
        refine = StagePlan("refine", last, round(40 * problem.stiffness), visits=0)
        return [*rounds, Round(2, (refine, *self._finish(0.03 * budget)))]

    def _hopping(self, starts: int, draws: int, seconds: float) -> Round:
        """Stages of a few seconds each, so that each has new draws and the live plot moves."""
        count = ceil(seconds / starts / 3)
        fixed = self.cost(StagePlan("hop", draws))
        hops = (seconds / starts / count - fixed) / (self.cost(StagePlan("hop", draws, 1)) - fixed)
        return Round(starts, (StagePlan("hop", draws, max(2, round(hops))),) * count)

    def _large(self, budget: float) -> list[Round]:
        """Draws grow and steps shrink as the field narrows. Caps make for more local minima, and so more starts."""
        capped = bool(self._problem.caps)
        opening = (self._refine(0, 0.08),) * (3 if capped else 1)
        starts = _even((0.4 if capped else 0.15) * budget / sum(map(self.cost, opening)), 2, 64 if capped else 16)
        rounds = [Round(starts, opening)]
        left = budget - starts * sum(map(self.cost, opening))
        if starts > 4:
            field = _even(starts / 4, 4, 12)
            rounds.append(Round(field, self._cooling(0.35 * left / field, 0.06 if capped else 0.04, 0.02)))
            left *= 0.65
        finish = self._finish(0.15 * left if self._problem.grid.stepped else 0)
        left -= 2 * sum(map(self.cost, finish))
        return [*rounds, Round(2, (*self._cooling(left / 2, 0.03, 0.004 if starts > 4 else 0.015), *finish))]

    def _cooling(self, seconds: float, first_rate: float, last_rate: float) -> tuple[StagePlan, ...]:
        count = int(np.clip(np.sqrt(max(seconds, 0) / self.cost(self._refine(0, first_rate))), 1, 12))
        shares = np.geomspace(1, 3, count)
        rates = np.geomspace(last_rate, first_rate, count)[::-1]
        return tuple(
            self._refine(seconds * share / shares.sum(), rate) for share, rate in zip(shares, rates, strict=True)
        )

    def _refine(self, seconds: float, rate: float) -> StagePlan:
        """A stage that spends about as long on exchange as on gradient steps."""
        draws = _power_of_two((0.45 * seconds - self._sweep(0)) / self._per_sweep_draw, 128, 16384)
        stage = StagePlan("refine", draws, 0, rate=float(rate), visits=self._visits(draws, 0.7 * seconds))
        left = max(seconds - self.cost(stage), 0)
        batch = _power_of_two(left / 250 / self._per_draw, 64 if self._problem.m > 40 else 128, 4096)
        return replace(stage, batch=batch, steps=int(np.clip(left / self._step(batch), _LEAST_STEPS, 1500)))

    def _finish(self, seconds: float) -> tuple[StagePlan, ...]:
        if not self._problem.grid.stepped:
            return (StagePlan("finish", 128),)
        draws = _power_of_two((seconds / 2 - self._sweep(0)) / self._per_sweep_draw / 1.5, 256, 16384)
        passes = 2 if seconds > 2 * self._sweep(draws) else 1
        return (StagePlan("finish", draws, passes, 256, 0.01, self._visits(draws, seconds)),)

    def _visits(self, draws: int, seconds: float) -> int | None:
        """How many sets a pass visits. In a huge design it leaves most of them to the gradient steps."""
        share = max(seconds, _LONGEST_OPENING_PASS, 2 * _LEAST_STEPS * self._step(64)) / self._sweep(draws)
        return ceil(share * self._sets) if share < 1 else None

    def _step(self, draws: int) -> float:
        """One gradient."""
        problem = self._problem
        fixed = 6e-4 + 5e-8 * self._sets * problem.alternatives * problem.m + 4e-9 * self._pairs * problem.m**2
        return fixed + (0 if self._is_point else draws) * self._per_draw

    @property
    def _per_sweep_draw(self) -> float:
        size = self._problem.alternatives
        return 1e-6 * self._sets * size * comb(size, 2) * (0.7 + 0.013 * self._problem.m**2)

    def _sweep(self, draws: int, visits: int | None = None) -> float:
        """One exchange pass."""
        problem = self._problem
        whole = self._sets * problem.alternatives * 1.1e-3 + (0 if self._is_point else draws) * self._per_sweep_draw
        return whole * min((self._sets if visits is None else visits) / self._sets, 1)


def default_workers() -> int:
    """One worker for each core that this process may use, up to as many as a search can keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 8)


def _power_of_two(wanted: float, least: int, most: int) -> int:
    return int(2 ** round(log2(np.clip(wanted, least, most))))


def _even(wanted: float, least: int, most: int) -> int:
    return int(np.clip(2 * round(wanted / 2), least, most))
