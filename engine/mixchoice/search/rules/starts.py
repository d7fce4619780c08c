"""Random designs that keep every rule and can estimate the model."""

from itertools import combinations
from math import comb

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.model import logit
from mixchoice.search.arrays.layout import Layout, keys
from mixchoice.search.arrays.problem import Problem

_TRIES = 12
_COVERAGE = 6
_INDEPENDENT = 1e-6


def random_layout(problem: Problem, rng: np.random.Generator, varied: bool = True) -> Layout | None:
    """A random design on the grid, or None if none of several tries can estimate the model.

    It has as many different sets as it may if `varied`, and otherwise as few as it needs, which is quicker to make.
    """
    most_sets = min(problem.max_sets, problem.total_sets)
    contrasts = min(most_sets * (problem.alternatives - 1), (problem.cap_on(slice(None)) or np.inf) - 1)
    if (
        contrasts + problem.opt_out < problem.m and not problem.earlier
    ) or most_sets * problem.respondents < problem.total_sets:
        return None
    for _ in range(_TRIES):
        products = _candidate_products(problem, rng, varied)
        layout = None if products is None else _arrange(problem, products, rng, varied)
        if layout is not None and (not problem.opt_out or problem.can_estimate(layout)):
            return layout
    return None


class _Span:
    """What is left of some vectors (vectors, m) outside a growing subspace."""

    def __init__(self, vectors: Floats) -> None:
        self.rest, self.rank = vectors.copy(), 0

    def include(self, remainder: Floats) -> None:
        """Add a direction, given as what is left of it."""
        if (length := np.linalg.norm(remainder)) > _INDEPENDENT:
            self.rest -= np.outer(self.rest @ remainder, remainder / length**2)
            self.rank += 1


def _pick(lengths: Floats, rng: np.random.Generator) -> int:
    """Any vector that is not much shorter than the longest. Those of negative length are ruled out."""
    return int(rng.choice(np.flatnonzero(lengths >= min(0.1 * lengths.max(), lengths.max()))))


def _candidate_products(problem: Problem, rng: np.random.Generator, varied: bool) -> Floats | None:
    """Different grid products (products, q + r), the required ones first, that keep the caps on their parts."""
    required = problem.required_products
    slots = min(problem.total_sets, problem.max_sets) * problem.alternatives
    count = 8 * problem.m + 100 + (min(slots, problem.cap_on(slice(None)) or slots) if varied else 0)
    # They are drawn with replacement, and a respondent's sets may need every product that a small grid has.
    count = max(count, _COVERAGE * _products_for_one_respondent(problem))
    drawn = rng.permutation(problem.candidates) if len(problem.candidates) else problem.random_products(count, rng)
    products = np.vstack([required, drawn])
    for cap in problem.caps:
        if cap.columns == slice(None):
            continue
        first = np.sort(np.unique(keys(products, cap.columns), return_index=True)[1])
        table = list(first[first < len(required)])
        if len(table) > cap.most:
            return None
        # Each value is judged by what it shows of the model at one arbitrary value of the other columns.
        probes = np.tile(rng.dirichlet(np.ones(8)) @ problem.random_products(8, rng), (len(first), 1))
        probes[:, cap.columns] = products[first, cap.columns]
        probes = np.where(problem.benchmark_numbers(products[first])[:, None] < 0, probes, products[first])
        span = _Span(np.column_stack([problem.whitened(probes), np.ones(len(first))]))
        for place in range(len(table)):
            span.include(span.rest[place])
        while len(table) < cap.most and (lengths := np.linalg.norm(span.rest, axis=1)).max() > _INDEPENDENT:
            place = _pick(lengths, rng)
            table.append(first[place])
            span.include(span.rest[place])
        table += list(rng.permutation(np.setdiff1d(first, table))[: cap.most - len(table)])
        if len(problem.candidates):
            products = products[np.isin(keys(products, cap.columns), keys(products[table], cap.columns))]
        elif recipes := [place for place in table if problem.benchmark_numbers(products[place]) < 0]:
            products[len(required) :, cap.columns] = products[rng.choice(recipes, count), cap.columns]
        else:
            return None
    return products[np.sort(np.unique(keys(products), return_index=True)[1])]


def _products_for_one_respondent(problem: Problem) -> int:
    """The fewest products, the control aside, that make as many different sets as a respondent tastes."""
    size, sets = problem.alternatives - problem.has_control, -(-problem.total_sets // problem.respondents)
    return next(count for count in range(size, size + sets) if comb(count, size) >= sets)


def _arrange(problem: Problem, products: Floats, rng: np.random.Generator, varied: bool) -> Layout | None:
    """First the required sets, then sets that raise the rank using few products, and then sets at random."""
    size = problem.alternatives
    most_products = min(problem.cap_on(slice(None)) or len(products), len(products))
    if most_products < max(size, len(problem.required_products)):
        return None
    place_of = {key: place for place, key in enumerate(keys(problem.required_products).tolist())}
    uses: dict[tuple[int, ...], int] = {}
    for row in keys(problem.required_sets).tolist():
        members = tuple(sorted(place_of[key] for key in row))
        uses[members] = uses.get(members, 0) + 1
    most_sets = min(problem.max_sets, problem.total_sets - sum(uses.values()) + len(uses))

    expansions = problem.whitened(products)
    known = [logit.differences(sheets.expansions).reshape(-1, problem.m) for sheets in problem.earlier]
    if problem.opt_out:
        known.append(np.eye(problem.m)[-1:])
    known += [expansions[list(members[1:])] - expansions[members[0]] for members in uses]
    span = _Span(expansions)
    if known:
        _, spread, axes = np.linalg.svd(np.vstack(known), full_matrices=False)
        for axis in axes[spread > _INDEPENDENT]:
            span.include(axis)

    if span.rank + np.linalg.matrix_rank(span.rest - span.rest[0], tol=_INDEPENDENT) < problem.m:
        return None
    used = {place for members in uses for place in members}
    waiting = [place for place in range(problem.has_control, len(place_of)) if place not in used]
    while span.rank < problem.m or waiting:
        if len(uses) >= most_sets:
            return None
        members = _next_set(problem, span, used, waiting, most_products, rng)
        if members in uses:
            return None
        uses[members] = 1

    spare = rng.permutation(np.setdiff1d(np.arange(len(products)), [*used, *range(len(place_of))]))
    table = sorted(used | set(range(len(place_of))))
    wanted = most_sets if varied else -(-problem.total_sets // problem.respondents)
    _fill(uses, np.array(table + list(spare[: most_products - len(table)])), wanted, problem, rng)
    counts = _share_out(np.array(list(uses.values())), problem)
    return None if counts is None or len(uses) > most_sets else Layout(products[np.array(list(uses))], counts)


def _next_set(
    problem: Problem, span: _Span, used: set[int], waiting: list[int], most_products: int, rng: np.random.Generator
) -> tuple[int, ...]:
    """A set that starts from a product in use, and takes required products and those that add most to the rank."""
    if problem.has_control:
        members = [0]
    elif waiting and (not used or len(used) + len(waiting) + problem.m - span.rank <= most_products):
        members = [waiting.pop()]
    else:
        members = [int(rng.choice(sorted(used))) if used else int(rng.integers(len(span.rest)))]
    used.add(members[0])
    while len(members) < problem.alternatives:
        remainders = span.rest - span.rest[members[0]]
        lengths = np.linalg.norm(remainders, axis=1)
        if len(used) >= most_products:
            lengths[np.setdiff1d(np.arange(len(lengths)), list(used))] = -1
        lengths[members] = -1
        members.append(waiting.pop() if waiting else _pick(lengths, rng))
        used.add(members[-1])
        span.include(remainders[members[-1]])
    return tuple(sorted(members))


def _fill(
    uses: dict[tuple[int, ...], int], table: Ints, most_sets: int, problem: Problem, rng: np.random.Generator
) -> None:
    """Add different random sets of the products in `table` until there are `most_sets`, or no more can be made."""
    control, others = ((0,), table[1:]) if problem.has_control else ((), table)
    size = problem.alternatives - len(control)
    if comb(len(others), size) <= 4 * most_sets + 50:
        options = rng.permutation(np.array(list(combinations(others, size))))
    else:
        options = np.array([rng.choice(others, size, replace=False) for _ in range(2 * most_sets + 8)])
    for option in np.sort(options, axis=1).tolist():
        if len(uses) < most_sets:
            uses.setdefault((*control, *option), 1)


def _share_out(counts: Ints, problem: Problem) -> Ints | None:
    """Raise the smallest counts until they add up to the panel's sets."""
    if (
        counts.max() > problem.respondents
        or not counts.sum() <= problem.total_sets <= len(counts) * problem.respondents
    ):
        return None
    while missing := problem.total_sets - counts.sum():
        counts[np.flatnonzero(counts == counts.min())[:missing]] += 1
    return counts
