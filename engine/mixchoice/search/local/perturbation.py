"""Random changes that throw a design out of its local minimum."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.search.arrays.layout import Layout, keys, set_keys
from mixchoice.search.arrays.problem import Problem
from mixchoice.search.rules.ledger import keeps_rules
from mixchoice.search.rules.ties import tie

_SHARE_OF_MOVES = 0.6


def perturb(problem: Problem, layout: Layout, rng: np.random.Generator) -> Layout:
    """The layout with a few products moved, or paired anew. Every rule still holds."""
    points = layout.points.copy()
    (_move if problem.caps or rng.random() < _SHARE_OF_MOVES else _pair_anew)(problem, points, rng)
    perturbed = Layout(points, layout.counts).merged()
    return perturbed if keeps_rules(problem, perturbed) else layout


def _move(problem: Problem, points: Floats, rng: np.random.Generator) -> None:
    """Put a few products in random places, wherever they are used."""
    slots = points.reshape(-1, problem.q + problem.r)
    ties = [tie(problem, slots, part.columns) for part in problem.parts]
    for slot in rng.integers(len(slots), size=rng.integers(1, 4)):
        target = problem.random_products(1, rng)[0]
        for each in ties:
            moved = each.slots[np.isin(each.groups, each.groups[each.slots == slot])]
            slots[moved, each.columns] = target[each.columns]


def _pair_anew(problem: Problem, points: Floats, rng: np.random.Generator) -> None:
    """Pass one alternative round among two or three sets, which no exchange of a single set can do."""
    free = np.flatnonzero(~np.isin(set_keys(keys(points)), set_keys(keys(problem.required_sets))))
    sets = rng.permutation(free)[: rng.integers(2, 4)]
    places = rng.integers(problem.has_control, problem.alternatives, len(sets))
    points[sets, places] = np.roll(points[sets, places], 1, axis=0)
