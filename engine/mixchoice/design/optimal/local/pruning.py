"""Giving up a design's least useful product, so that the exchange has room for another.

Under a full cap the exchange can only pair the products anew, and the gradient moves none along a coarse grid. Without
this, a start would keep roughly the products that chance first gave it.
"""

from collections.abc import Iterator

import numpy as np

from mixchoice.design.optimal.arrays.layout import Layout, dated, keys
from mixchoice.design.optimal.arrays.problem import Problem
from mixchoice.design.optimal.criterion.objective import Objective
from mixchoice.design.optimal.rules.ledger import Ledger, offending

_MOST_TRIED = 16


def prune(objective: Objective, layout: Layout, rng: np.random.Generator) -> Layout:
    """The layout without the product that is missed least, whose uses go to other sets. Every rule still holds."""
    problem = objective.problem
    best, least = layout, np.inf
    for rest in _without_a_product(problem, layout):
        value = objective.value(problem.offered(rest.points), rest.counts) * rest.counts.sum()
        if value < least and (refilled := _refilled(problem, rest, rng)) is not None:
            best, least = refilled, value
    return best


def _without_a_product(problem: Problem, layout: Layout) -> Iterator[Layout]:
    """What is left without each of the least used products. Under a daily cap, a product leaves one day alone."""
    products = keys(layout.points)
    if problem.daily_cap:
        products = dated(products, layout.days[:, None])
    different, owners = np.unique(products.ravel(), return_inverse=True)
    uses = np.bincount(owners, np.repeat(layout.counts, problem.alternatives))
    for product in different[np.argsort(uses, kind="stable")[:_MOST_TRIED]]:
        rest = layout.only((products != product).all(axis=1))
        if len(np.unique(rest.days)) == problem.days:
            yield rest


def _refilled(problem: Problem, rest: Layout, rng: np.random.Generator) -> Layout | None:
    """The sets used so much more often that every day is full again, or None if that breaks a rule."""
    counts = rest.counts.copy()
    for day, wanted in enumerate(problem.sets_by_day):
        own = rest.counts[rest.days == day]
        counts[rest.days == day] += rng.multinomial(wanted - own.sum(), own / own.sum())
    layout = Layout(rest.points, counts, rest.days)
    if offending(problem, layout).any() or not Ledger(problem, layout).in_order or not problem.can_estimate(layout):
        return None
    return layout
