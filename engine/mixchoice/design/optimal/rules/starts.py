"""Random designs that keep every rule and can estimate the model."""

from math import comb

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.optimal.arrays.layout import WHOLE, Layout, first_of_each, keys
from mixchoice.design.optimal.arrays.problem import ColumnCap, Problem
from mixchoice.design.optimal.rules.arranging import arrange
from mixchoice.design.optimal.rules.span import INDEPENDENT, Span, pick_long

_TRIES = 12
_DRAWN_PER_PARAMETER = 8
_DRAWN_BESIDES = 100
_COVERAGE = 6
"""Products are drawn with replacement. This many times as many as a small grid has will nearly always hold them all."""
_PROBE_BLEND = 8
"""So many random products are blended into one that is in no special place."""


def random_layout(problem: Problem, rng: np.random.Generator, varied: bool = True) -> Layout | None:
    """A random design on the grid, or None if none of several tries can estimate the model.

    It has as many different sets as it may if `varied`, and otherwise as few as it needs, which is quicker to make.
    """
    if _too_small(problem):
        return None
    for _ in range(_TRIES):
        products = _products_to_choose_from(problem, rng, varied)
        layout = None if products is None else arrange(problem, products, rng, varied)
        if layout is not None and (not problem.opt_out or problem.can_estimate(layout)):
            return layout
    return None


def _too_small(problem: Problem) -> bool:
    """Whether counting alone shows that there is no design."""
    most_sets = min(problem.max_sets, problem.total_sets)
    if most_sets < problem.sets_each or problem.respondents < problem.days:
        return True
    contrasts = min(most_sets * (problem.alternatives - 1), (problem.most_products or np.inf) - 1)
    return contrasts + problem.opt_out < problem.m and not problem.earlier


def _products_to_choose_from(problem: Problem, rng: np.random.Generator, varied: bool) -> Floats | None:
    """Different grid products (products, q + r), the required ones first, that keep the caps on their parts."""
    required = problem.required_products
    if len(problem.candidates):
        drawn = rng.permutation(problem.candidates)
    else:
        drawn = problem.random_products(_how_many_to_draw(problem, varied), rng)
    products = np.vstack([required, drawn])
    for cap in problem.caps:
        if cap.columns == WHOLE:
            continue
        kept = _values_to_keep(problem, products, cap, rng)
        if kept is None:
            return None
        if len(problem.candidates):
            # An existing product cannot be altered, so those with another value drop out.
            products = products[np.isin(keys(products, cap.columns), keys(products[kept], cap.columns))]
            continue
        recipes = [place for place in kept if not problem.benchmarks.among(products[place])]
        if not recipes:
            return None
        donors, free = products[rng.choice(recipes, len(drawn))], products[len(required) :]
        free[:, cap.columns] = donors[:, cap.columns]
        # Where one setting cannot be had with the others, those come along.
        broken = ~problem.admits(free)
        free[broken, problem.q :] = donors[broken, problem.q :]
    return products[np.sort(first_of_each(keys(products)))]


def _how_many_to_draw(problem: Problem, varied: bool) -> int:
    count = _DRAWN_PER_PARAMETER * problem.m + _DRAWN_BESIDES
    if varied:
        slots = min(problem.total_sets, problem.max_sets) * problem.alternatives
        count += min(slots, problem.most_products or slots)
    return max(count, _COVERAGE * _products_for_one_taster(problem))


def _products_for_one_taster(problem: Problem) -> int:
    """The fewest products, the control aside, that make as many different sets as a taster gets."""
    size = problem.alternatives - problem.has_control
    return next(count for count in range(size, size + problem.sets_each) if comb(count, size) >= problem.sets_each)


def _values_to_keep(problem: Problem, products: Floats, cap: ColumnCap, rng: np.random.Generator) -> list[int] | None:
    """Which products' values fill a cap: the required ones, those that show most of the model, and then any.

    It is None if the required ones alone are too many.
    """
    different = np.sort(first_of_each(keys(products, cap.columns)))
    kept = list(different[different < len(problem.required_products)])
    if len(kept) > cap.most:
        return None
    # Each value is judged by what it shows of the model at one arbitrary value of the other columns.
    arbitrary = rng.dirichlet(np.ones(_PROBE_BLEND)) @ problem.random_products(_PROBE_BLEND, rng)
    probes = np.tile(arbitrary, (len(different), 1))
    probes[:, cap.columns] = products[different, cap.columns]
    probes = np.where(problem.benchmarks.among(products[different])[:, None], products[different], probes)
    # The column of ones stands for the level, which choices cannot show.
    span = Span(np.column_stack([problem.whitened(probes), np.ones(len(different))]))
    for place in range(len(kept)):
        span.include(span.rest[place])
    while len(kept) < cap.most:
        lengths = np.linalg.norm(span.rest, axis=1)
        if not lengths.max() > INDEPENDENT:
            break
        place = pick_long(lengths, rng)
        kept.append(different[place])
        span.include(span.rest[place])
    others = rng.permutation(np.setdiff1d(different, kept))
    return kept + list(others[: cap.most - len(kept)])
