"""Random changes that throw a design out of its local minimum."""

import numpy as np

from mixchoice.design.optimal.arrays.layout import Layout, keys, set_keys
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.rules.ledger import keeps_rules
from mixchoice.design.optimal.rules.ties import tie

_SHARE_OF_MOVES = 0.6
"""Without caps, so many of the changes move products, and the rest pair them anew."""
_MOST_CHANGED = 3
"""How many products are moved, or sets paired anew, at most."""


def perturb(problem: Problem, layout: Layout, rng: np.random.Generator) -> Layout:
    """The layout with a few products moved, or paired anew. Every rule still holds."""
    changed = layout.moved(layout.points.copy())
    if problem.caps or rng.random() < _SHARE_OF_MOVES:
        _move(problem, changed, rng)
    else:
        _pair_anew(problem, changed, rng)
    changed = changed.merged()
    return changed if keeps_rules(problem, changed) else layout


def _move(problem: Problem, layout: Layout, rng: np.random.Generator) -> None:
    """Put a few products in random places, wherever they are used."""
    slots = layout.slots
    ties = [tie(problem, layout, part.columns) for part in problem.parts]
    count = rng.integers(1, _MOST_CHANGED + 1)
    for slot in rng.integers(len(slots), size=count):
        target = problem.random_products(1, rng)[0]
        for tied in ties:
            # A required product's slot is in no group.
            for group in tied.groups[tied.slots == slot]:
                slots[tied.members(group), tied.columns] = target[tied.columns]


def _pair_anew(problem: Problem, layout: Layout, rng: np.random.Generator) -> None:
    """Pass one alternative round among two or three sets, which no exchange of a single set can do."""
    points = layout.points
    is_required = np.isin(set_keys(keys(points)), set_keys(keys(problem.required_sets)))
    sets = rng.permutation(np.flatnonzero(~is_required))[: rng.integers(2, _MOST_CHANGED + 1)]
    places = rng.integers(problem.has_control, problem.alternatives, len(sets))
    points[sets, places] = np.roll(points[sets, places], 1, axis=0)
