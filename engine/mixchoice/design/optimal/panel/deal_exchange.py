"""Changing which sets each taster gets: swaps between sheets, and replacements."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.panel_objective import PanelObjective
from mixchoice.design.optimal.local.rounding import snapped
from mixchoice.design.optimal.panel.deal import Deal
from mixchoice.design.optimal.rules.ledger import Ledger

TRIALS = 5
"""How many other sheets are tried in place of each in one exchange pass."""
_FIRST_CHECK = 2
_CHECK_GROWTH = 3
"""The criterion is checked once two sheets have changed, and then each time that their number has trebled."""
_REPAIRS = 40
_SMALL_REPAIRS = 10
"""The first so many tries at mending a rounded deal keep to steps on the grid."""
_WHOLE_SET, _STEP, _PRODUCT = _REPLACEMENTS = range(3)


class _Change(NamedTuple):
    """One or two `sheets` as they are in `trial`, and what that is expected to gain."""

    gain: float
    sheets: list[int]
    trial: Floats


def exchange_sets(objective: PanelObjective, deal: Deal, gridded: Bools, rng: np.random.Generator) -> Deal:
    """One pass. Columns that `gridded` (q + r,) marks stay on their grid.

    One sheet is a small part of the information, so its merit foretells what a change to it gains. The changes are made
    best first, and as many are kept as really lower the criterion.
    """
    problem = objective.problem
    value, changes = _promising_changes(objective, deal, gridded, rng)
    changed = deal.moved(deal.points.copy())
    ledger = Ledger(problem, deal.layout)
    touched: set[int] = set()
    best, next_check = deal, _FIRST_CHECK
    for change in sorted(changes, key=lambda each: -each.gain):
        if touched.isdisjoint(change.sheets) and _take(ledger, changed, change.sheets, change.trial):
            touched.update(change.sheets)
        if len(touched) < next_check:
            continue
        new_value, _ = objective.log_value(objective.of(problem.offered(changed.points)))
        if new_value >= value:
            break
        best, value = deal.moved(changed.points.copy()), new_value
        next_check *= _CHECK_GROWTH
    return best


def on_grid(problem: Problem, deal: Deal, rng: np.random.Generator) -> Deal | None:
    """The deal rounded, with any set that then breaks a rule on repeats replaced. None if that fails."""
    layout, hands = deal.indexed(problem)
    everything = np.ones_like(problem.coarse)
    deal = deal.moved(snapped(problem, layout, everything).points[hands])
    ledger = Ledger(problem, deal.layout)
    for attempt in range(_REPAIRS):
        faults = deal.faults()
        if not faults.any():
            return deal
        trial = _replacements(problem, deal, faults.argmax(axis=1), everything, rng, small=attempt < _SMALL_REPAIRS)
        has_fewer = deal.moved(trial).faults().sum(axis=1) < faults.sum(axis=1)
        for sheet in np.flatnonzero(has_fewer).tolist():
            _take(ledger, deal, [sheet], trial)
    return None


def _promising_changes(
    objective: PanelObjective, deal: Deal, gridded: Bools, rng: np.random.Generator
) -> tuple[float, list[_Change]]:
    """The logarithm of the deal's criterion, and the random changes that raise their sheets' merits."""
    problem, count = objective.problem, len(deal.copies)
    information = objective.of(problem.offered(deal.points))
    value, sensitivity = objective.log_value(information)
    merits = information.merits(sensitivity)
    changes = []
    for number in range(TRIALS):
        places = rng.integers(deal.points.shape[1], size=count)
        if number % 2 and count > 1:
            partners = _partners(deal, rng)
            trial = deal.points.copy()
            trial[np.arange(count), places] = deal.points[partners, places[partners]]
        else:
            partners = np.arange(count)
            trial = _replacements(problem, deal, places, gridded, rng)
        gains = deal.copies * (objective.of(problem.offered(trial)).merits(sensitivity) - merits)
        gains[deal.moved(trial).faults().any(axis=1)] = -np.inf
        gains = (gains + gains[partners]) / 2
        for sheet in np.flatnonzero(gains > 0).tolist():
            changes.append(_Change(gains[sheet], sorted({sheet, int(partners[sheet])}), trial))
    return value, changes


def _partners(deal: Deal, rng: np.random.Generator) -> Ints:
    """For each sheet (sheets,), a random one of the same day to swap with. An odd one out has itself."""
    partners = np.arange(len(deal.days))
    for day in np.unique(deal.days):
        sheets = rng.permutation(np.flatnonzero(deal.days == day))
        first, second = sheets[: len(sheets) // 2 * 2].reshape(2, -1)
        partners[first], partners[second] = second, first
    return partners


def _replacements(
    problem: Problem, deal: Deal, places: Ints, gridded: Bools, rng: np.random.Generator, small: bool = False
) -> Floats:
    """Every sheet with its set at `places` (sheets,) changed: to another set of its day, or in one alternative.

    That alternative becomes a product of the day, or takes one part a step further on its grid, which `small` prefers.
    """
    trial, layout = deal.points.copy(), deal.layout
    sets_by_day = [layout.points[layout.days == day] for day in range(problem.days)]
    stepping = [] if problem.caps else [part for part in problem.parts if gridded[part.columns.start]]
    for sheet, place in enumerate(places):
        alternative = rng.integers(problem.has_control, problem.alternatives)
        kind = _STEP if small else rng.integers(len(_REPLACEMENTS))
        sets = sets_by_day[deal.days[sheet]]
        donor = sets[rng.integers(len(sets))]
        product = trial[sheet, place, alternative]
        if kind == _WHOLE_SET:
            trial[sheet, place] = donor
        elif kind == _STEP and stepping and not problem.benchmarks.among(product):
            part = stepping[rng.integers(len(stepping))]
            options = part.values.neighbours(product[part.columns])
            stepped = np.tile(product, (len(options), 1))
            stepped[:, part.columns] = options
            stepped = stepped[problem.admits(stepped)]
            if len(stepped):
                product[:] = rng.choice(stepped)
        else:
            product[:] = rng.choice(donor[problem.has_control :])
    return trial


def _take(ledger: Ledger, deal: Deal, sheets: list[int], trial: Floats) -> bool:
    """Put the trial's `sheets`, all of one day, into the deal in place, if every cap and requirement then holds."""
    day = int(deal.days[sheets[0]])
    uses = np.repeat(deal.copies[sheets], trial.shape[1])
    in_and_out = np.concatenate([uses, -uses])
    old = deal.points[sheets].reshape(len(uses), *trial.shape[2:])
    new = trial[sheets].reshape(old.shape)
    ledger.enter(np.concatenate([new, old]), in_and_out, day)
    if ledger.in_order:
        deal.points[sheets] = trial[sheets]
        return True
    ledger.enter(np.concatenate([old, new]), in_and_out, day)
    return False
