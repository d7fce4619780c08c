"""Putting a design on the grid."""

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.design.optimal.arrays.layout import Layout, first_of_each, keys
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.rules.ledger import Ledger, firsts
from mixchoice.design.optimal.rules.ties import tie

_STRIDES = np.geomspace(0.03, 1, 48)[:, None]
"""How far each stand-in for a product goes towards a random one."""
_MOST_DONORS = 200


def snap(problem: Problem, layout: Layout, columns: Bools) -> Layout:
    """The layout with `columns` (q + r,) rounded to their grids. Caps still hold, but a product may now repeat."""
    layout = snapped(problem, layout, columns).merged()
    return _part_twins(problem, layout) if columns.all() else layout


def snapped(problem: Problem, layout: Layout, columns: Bools) -> Layout:
    """The same sets in the same order, with `columns` rounded. Ties hold, and required products stay as they are.

    So do linked settings, which never leave their grid.
    """
    result = layout.moved(layout.points.copy())
    for part in problem.parts:
        if not columns[part.columns.start] or problem.linked[part.columns.start]:
            continue
        tied = tie(problem, layout, part.columns)
        if len(tied.leaders):
            rounded = part.values.snap(layout.slots[tied.leaders, part.columns])
            result.slots[tied.slots, part.columns] = rounded[tied.groups]
    return result


def _part_twins(problem: Problem, layout: Layout) -> Layout:
    """Put products close by in place of those copies within a set that the exchange cannot mend.

    It moves one alternative of one use of a set at a time. That cannot mend A, A, B, B, and under a cap on sets it may
    run out of room before the last use is mended.
    """
    originals = firsts(keys(layout.points))
    mendable = 1 if problem.max_sets >= problem.total_sets else 0
    crowded = np.flatnonzero((~originals).sum(axis=1) > mendable)
    if not len(crowded):
        return layout
    points = layout.points.copy()
    ledger = Ledger(problem, layout)
    rng = np.random.default_rng(0)
    for index in crowded:
        day = int(layout.days[index])
        ledger.enter(points[[index]], -layout.counts[[index]], day)
        recipes = points[~problem.benchmarks.among(points)]
        in_use = recipes[first_of_each(keys(recipes))]
        members, placed = points[index].copy(), originals[index].copy()
        for place in np.flatnonzero(~placed):
            options = _stand_ins(problem, members[place], in_use, rng)
            placed[place] = True
            candidates = np.repeat(members[None], len(options), axis=0)
            candidates[:, place] = options
            allowed = ledger.allows(candidates[:, placed], 1, day)
            if not allowed.any():
                break
            members = candidates[allowed.argmax()]
        else:
            points[index] = members
        ledger.enter(points[[index]], layout.counts[[index]], day)
    return layout.moved(points).merged()


def _stand_ins(problem: Problem, product: Floats, in_use: Floats, rng: np.random.Generator) -> Floats:
    """Grid products, nearest first: new ones and those in use, and `product` with one part of any of them."""
    targets = problem.random_products(len(_STRIDES), rng)
    strays = problem.grid.snap(product + _STRIDES * (targets - product))
    donors = np.vstack([strays, rng.permutation(in_use)[:_MOST_DONORS]])
    hybrids = np.tile(product, (len(problem.parts), len(donors), 1))
    for block, part in zip(hybrids, problem.parts, strict=True):
        block[:, part.columns] = donors[:, part.columns]
    options = np.vstack([donors, *hybrids])
    distances = np.square(options - product).sum(axis=1)
    return np.asarray(options[np.argsort(distances, kind="stable")])
