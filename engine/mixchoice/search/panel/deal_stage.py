"""One stage of the search over each taster's sets. Like every stage, it is a pure function of its arguments."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.model.earlier import Hands
from mixchoice.search.arrays.problem import Problem
from mixchoice.search.criterion.panel_objective import SEARCH_PATTERNS, PanelObjective, panel_criterion
from mixchoice.search.local.polish import adam
from mixchoice.search.local.rounding import snapped
from mixchoice.search.local.stage import Context, StagePlan, one_thread
from mixchoice.search.panel.deal import Deal
from mixchoice.search.rules.ledger import Ledger

TRIALS = 5
"""How many other sheets are tried in place of each in one exchange round."""


def run_deal_stage(
    context: Context, stage: StagePlan, deal: Deal, seed: np.random.SeedSequence, fresh: bool
) -> tuple[Deal, float]:
    """The deal after `visits` exchange rounds and `steps` steps of Adam, and its score. "finish" goes onto the grid."""
    problem, rng = context.problem, np.random.default_rng(seed)
    with one_thread():
        frozen, dtype = problem.coarse | (stage.kind == "finish"), None
        if stage.kind == "finish":
            deal = on_grid(problem, deal, rng) or deal
        for objective in islice(_objectives(problem, deal, stage.draws, rng), stage.visits):
            objective.dtype = dtype = dtype or _precision(objective, deal)
            deal = _exchange(objective, deal, frozen, rng)
        layout, hands = deal.indexed(problem)
        layout = adam(_objectives(problem, deal, stage.batch, rng), layout, frozen, stage.steps, stage.learning_rate)
        deal = Deal(layout.points[hands], deal.copies)
        return deal, score_deal(context, deal)


def score_deal(context: Context, deal: Deal) -> float:
    """The true criterion on the judge's draws."""
    problem, rng = context.problem, np.random.default_rng(0)
    assert problem.tasters is not None
    draws = context.judge.group_draws(context.judge_draws, rng)
    panel = [Hands(problem.offered(deal.points), deal.copies.astype(float), problem.task), *problem.earlier]
    information = np.sum([problem.tasters.information(each, draws, SEARCH_PATTERNS, rng) for each in panel], axis=0)
    return float(problem.averaged(panel_criterion(problem, information)[0]))


def on_grid(problem: Problem, deal: Deal, rng: np.random.Generator) -> Deal | None:
    """The deal rounded, with any set that then breaks a rule on repeats replaced. None if that fails."""
    layout, hands = deal.indexed(problem)
    everything = np.ones_like(problem.coarse)
    deal = Deal(snapped(problem, layout.points, everything)[hands], deal.copies)
    ledger = Ledger(problem, deal.layout)
    for attempt in range(40):
        if not (faults := deal.faults()).any():
            return deal
        trial = _replacements(problem, deal, faults.argmax(axis=1), everything, rng, small=attempt < 10)
        fewer = Deal(trial, deal.copies).faults().sum(axis=1) < faults.sum(axis=1)
        for sheet in np.flatnonzero(fewer).tolist():
            _take(ledger, deal, [sheet], trial)
    return None


def _objectives(problem: Problem, deal: Deal, count: int, rng: np.random.Generator) -> Iterator[PanelObjective]:
    assert problem.tasters is not None
    hands = deal.indexed(problem)[1]
    while True:
        normals = rng.standard_normal((count // 2, len(problem.tasters.shares) * problem.m))
        draws = problem.tasters.from_normals(np.vstack([normals, -normals]))
        yield PanelObjective(problem, draws, hands, deal.copies, int(rng.integers(2**62)))


def _precision(objective: PanelObjective, deal: Deal) -> type[np.floating]:
    layout = deal.indexed(objective.problem)[0]
    objective.choose_precision(objective.problem.offered(layout.points), layout.counts)
    return objective.dtype


def _exchange(objective: PanelObjective, deal: Deal, on_grid: Bools, rng: np.random.Generator) -> Deal:
    """Swap sets between sheets, and replace others.

    One sheet is a small part of the information, so its merit foretells what a change to it gains. The changes are made
    best first, and as many are kept as really lower the criterion.
    """
    problem, count = objective.problem, len(deal.copies)
    information = objective.of(problem.offered(deal.points))
    value, sensitivity = objective.log_value(information)
    merits = information.merits(sensitivity)
    changes = []
    for number in range(TRIALS):
        places, partners = rng.integers(deal.points.shape[1], size=count), np.arange(count)
        if number % 2 and count > 1:
            first, second = rng.permutation(count)[: count // 2 * 2].reshape(2, -1)
            partners[first], partners[second] = second, first
            trial = deal.points.copy()
            trial[np.arange(count), places] = deal.points[partners, places[partners]]
        else:
            trial = _replacements(problem, deal, places, on_grid, rng)
        gains = deal.copies * (objective.of(problem.offered(trial)).merits(sensitivity) - merits)
        gains[Deal(trial, deal.copies).faults().any(axis=1)] = -np.inf
        gains = (gains + gains[partners]) / 2
        changes += [
            (gains[sheet], sorted({int(sheet), int(partners[sheet])}), trial) for sheet in np.flatnonzero(gains > 0)
        ]
    changed, ledger, touched = Deal(deal.points.copy(), deal.copies), Ledger(problem, deal.layout), set[int]()
    best, next_check = deal, 2
    for _, sheets, trial in sorted(changes, key=lambda change: -change[0]):
        if touched.isdisjoint(sheets) and _take(ledger, changed, sheets, trial):
            touched.update(sheets)
        if len(touched) >= next_check:
            if (new_value := objective.log_value(objective.of(problem.offered(changed.points)))[0]) >= value:
                break
            best, value, next_check = Deal(changed.points.copy(), deal.copies), new_value, 3 * next_check
    return best


def _replacements(
    problem: Problem, deal: Deal, places: Ints, on_grid: Bools, rng: np.random.Generator, small: bool = False
) -> Floats:
    """Every sheet with its set at `places` (sheets,) changed: to another sheet's set, or in one alternative.

    That alternative becomes a product in use, or takes one part a step further on its grid, which `small` prefers.
    """
    trial, sets = deal.points.copy(), deal.layout.points
    stepping = [part for part in problem.parts if on_grid[part.columns.start]]
    for sheet, place in enumerate(places):
        alternative, kind = rng.integers(problem.has_control, problem.alternatives), 1 if small else rng.integers(3)
        donor, product = sets[rng.integers(len(sets))], trial[sheet, place, alternative]
        if kind == 0:
            trial[sheet, place] = donor
        elif kind == 1 and stepping and not problem.caps and problem.benchmark_numbers(product) < 0:
            part = stepping[rng.integers(len(stepping))]
            if len(options := part.values.neighbours(product[part.columns])):
                product[part.columns] = rng.choice(options)
        else:
            product[:] = rng.choice(donor[problem.has_control :])
    return trial


def _take(ledger: Ledger, deal: Deal, sheets: list[int], trial: Floats) -> bool:
    """Put the trial's `sheets` into the deal, in place, if every cap and requirement then still holds."""
    uses = np.repeat(deal.copies[sheets], trial.shape[1])
    old, new = (points[sheets].reshape(len(uses), *trial.shape[2:]) for points in (deal.points, trial))
    missing = ledger.missing_uses
    ledger.enter(np.concatenate([new, old]), np.concatenate([uses, -uses]))
    if ledger.in_order and ledger.missing_uses <= missing:
        deal.points[sheets] = trial[sheets]
        return True
    ledger.enter(np.concatenate([old, new]), np.concatenate([uses, -uses]))
    return False
