"""Putting a design on the grid, and moving shared products along it."""

from collections.abc import Iterator

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.search.arrays.layout import Layout, keys
from mixchoice.search.arrays.problem import Problem
from mixchoice.search.criterion.objective import Objective
from mixchoice.search.rules.ledger import Ledger, firsts, keeps_rules
from mixchoice.search.rules.ties import Tie, tie

_STRIDES = np.geomspace(0.03, 1, 48)[:, None]


def snap(problem: Problem, layout: Layout, columns: Bools) -> Layout:
    """The layout with `columns` (q + r,) rounded to their grids. Caps still hold, but a product may now repeat."""
    layout = Layout(snapped(problem, layout.points, columns), layout.counts).merged()
    return _part_twins(problem, layout) if columns.all() else layout


def snapped(problem: Problem, points: Floats, columns: Bools) -> Floats:
    """Points (..., q + r) with `columns` rounded. Tied values stay tied, and required products as they are."""
    slots = points.reshape(-1, len(columns))
    result = slots.copy()
    for part in problem.parts:
        if columns[part.columns.start] and len((groups := tie(problem, slots, part.columns)).leaders):
            result[groups.slots, part.columns] = part.values.snap(slots[groups.leaders, part.columns])[groups.groups]
    return result.reshape(points.shape)


def _part_twins(problem: Problem, layout: Layout) -> Layout:
    """Put products close by in place of those copies within a set that the exchange cannot mend.

    It moves one alternative of one use of a set at a time. That cannot mend A, A, B, B, and under a cap on sets it may
    run out of room before the last use is mended.
    """
    originals = firsts(keys(layout.points))
    crowded = np.flatnonzero((~originals).sum(axis=1) > (1 if problem.max_sets >= problem.total_sets else 0))
    if not len(crowded):
        return layout
    points, ledger, rng = layout.points.copy(), Ledger(problem, layout), np.random.default_rng(0)
    for index in crowded:
        ledger.enter(points[[index]], -layout.counts[[index]])
        slots = points[problem.benchmark_numbers(points) < 0]
        in_use = slots[np.unique(keys(slots), return_index=True)[1]]
        members, placed = points[index].copy(), originals[index].copy()
        for place in np.flatnonzero(~placed):
            options = _stand_ins(problem, members[place], in_use, rng)
            placed[place] = True
            candidates = np.repeat(members[None], len(options), axis=0)
            candidates[:, place] = options
            if not (allowed := ledger.allows(candidates[:, placed], 1)).any():
                break
            members = candidates[allowed.argmax()]
        else:
            points[index] = members
        ledger.enter(points[[index]], layout.counts[[index]])
    return Layout(points, layout.counts).merged()


def _stand_ins(problem: Problem, product: Floats, in_use: Floats, rng: np.random.Generator) -> Floats:
    """Grid products, nearest first: new ones and those in use, and `product` with one part of any of them."""
    strays = problem.grid.snap(product + _STRIDES * (problem.random_products(len(_STRIDES), rng) - product))
    donors = np.vstack([strays, rng.permutation(in_use)[:200]])
    options = np.tile(product, (len(problem.parts), len(donors), 1))
    for block, part in zip(options, problem.parts, strict=True):
        block[:, part.columns] = donors[:, part.columns]
    options = np.vstack([donors, *options])
    return np.asarray(options[np.argsort(np.square(options - product).sum(axis=1), kind="stable")])


def nudge(objective: Objective, layout: Layout, columns: Bools, evaluations: int) -> Layout:
    """Move a mixture or a setting by one step of its grid, wherever it is used, as long as that helps.

    Such a move changes too many sets for an update of low rank. So the gradient lists the steps that might help,
    steepest first, and each is tried in full.
    """
    problem = objective.problem
    objective.choose_precision(problem.offered(layout.points), layout.counts)
    improved = bool(columns.any())
    while improved and evaluations > 0:
        improved = False
        log_value, gradient = objective.log_value_and_gradient(problem.offered(layout.points), layout.counts)
        value = np.exp(log_value)
        moved: set[tuple[int, int]] = set()
        for _, groups, group, target in sorted(_steps(problem, layout, gradient, columns), key=lambda step: step[0]):
            if (groups.columns.start, group) in moved or evaluations <= 0:
                continue
            points = layout.points.copy()
            points.reshape(-1, len(columns))[groups.slots[groups.groups == group], groups.columns] = target
            trial = Layout(points, layout.counts)
            evaluations -= 1
            trial_value = objective.value(problem.offered(points), trial.counts)
            if trial_value < value * (1 - 1e-5) and keeps_rules(problem, trial.merged()):
                layout, value, improved = trial, trial_value, True
                moved.add((groups.columns.start, group))
    return layout.merged()


def _steps(
    problem: Problem, layout: Layout, gradient: Floats, columns: Bools
) -> Iterator[tuple[float, Tie, int, Floats]]:
    """Each downhill step: the change that the gradient by the expansions predicts, who moves, and where to."""
    slots, slopes = layout.points.reshape(-1, len(columns)), gradient[:, : problem.alternatives].reshape(-1, problem.m)
    for part in problem.parts:
        if not columns[part.columns.start]:
            continue
        groups = tie(problem, slots, part.columns)
        for group, leader in enumerate(groups.leaders):
            members, targets = groups.slots[groups.groups == group], part.values.neighbours(slots[leader, part.columns])
            moved = np.repeat(slots[None, members], len(targets), axis=0)
            moved[..., part.columns] = targets[:, None]
            changes = np.einsum(
                "tsm,sm->t", problem.whitened(moved) - problem.whitened(slots[members]), slopes[members]
            )
            for best in np.argsort(changes)[:4]:
                if changes[best] < -1e-5:
                    yield float(changes[best]), groups, group, targets[best]
