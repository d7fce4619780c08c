"""Which sets to serve from each day's products, and how often."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import ceil, comb

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.design.adaptive.aim import Aim
from mixchoice.design.adaptive.kitchen import Day
from mixchoice.model import logit
from mixchoice.model.task import task_of
from mixchoice.study.spec import Spec

_MOST_OPTIONS = 1200
_DRAWS = 96
_STEPS = 150
"""A large panel's sets are added several at a time, so that there are about this many steps."""
_FLOOR = 0.5
"""Every sample is served at least this share of an even part of the cups."""


class Batches:
    """The batches of a round, and what any sets of them would show.

    `days` are each day's real products. A day's samples are those, then the benchmarks, and then any opt-out. Each has
    a place of its own on every day, from `starts` (days,) on.
    """

    def __init__(self, spec: Spec, aim: Aim, days: Sequence[Floats]) -> None:
        current_belief = aim.current_belief
        self._task, self._opt_out = task_of(spec), spec.panel.opt_out
        self._sizes = [len(products) + len(current_belief.constants) for products in days]
        self.starts = np.cumsum([0, *self._sizes[:-1]])
        self.count = sum(self._sizes)
        likings = [np.vstack([current_belief.likings(products), current_belief.constants]) for products in days]
        self.features = aim.features_of(np.vstack(likings))
        self._felt = np.vstack(
            [
                own[:, :_DRAWS] + current_belief.departures(products, _DRAWS)
                for own, products in zip(likings, days, strict=True)
            ]
        )
        self._prior = self.features @ self.features.T + current_belief.batch_sd**2 * np.eye(self.count)
        self._aimed = self.features @ aim.weighting @ self.features.T

    def pairs(self, day: int, sets: Ints) -> tuple[Ints, Ints, Floats]:
        """The batches at both ends of each pair in a day's sets (sets, alternatives), and its expected information.

        All three are (sets, pairs).
        """
        if self._opt_out:
            sets = np.column_stack([sets, np.full(len(sets), self._sizes[day] - 1)])
        sets = sets + self.starts[day]
        first, second = logit.pairs(sets.shape[1])
        felt = self._felt[sets].astype(np.float32)
        weights = self._task.weigh(felt[:, 1:] - felt[:, :1]).values.mean(axis=2, dtype=float)
        return sets[:, first], sets[:, second], weights

    def information(self, first: Ints, second: Ints, weights: Floats) -> Floats:
        """What these pairs show (batches, batches) of the batches' likings."""
        links = np.bincount((first * self.count + second).ravel(), weights.ravel(), self.count**2)
        links = links.reshape(self.count, -1)
        links = links + links.T
        return np.asarray(np.diag(links.sum(axis=1)) - links)

    def covariance(self, information: Floats) -> Floats:
        """The covariance (axes, axes) of the aim's z, once the batches have been seen with this information."""
        seen = np.linalg.solve(np.eye(self.count) + information @ self._prior, information)
        return np.asarray(np.eye(self.features.shape[1]) - self.features.T @ seen @ self.features)

    def worth_and_doubt(self, information: Floats) -> tuple[Floats, Floats]:
        """For each two batches, how fast the criterion falls as they are compared, and their difference's variance."""
        left = np.linalg.inv(np.eye(self.count) + self._prior @ information)
        return _of_differences(left @ self._aimed @ left.T), _of_differences(left @ self._prior)


@dataclass(eq=False)
class _DayOptions:
    """The `sets` (sets, alternatives) that a day could serve, with their pairs, and how often each is served so far."""

    day: Day
    sets: Ints
    first: Ints
    second: Ints
    weights: Floats
    counts: Ints
    most_copies: int
    servings: Ints

    @property
    def room(self) -> int:
        return self.day.sets - int(self.counts.sum())

    def serve(self, index: int, copies: int) -> None:
        self.counts[index] += copies
        self.servings[self.sets[index]] += copies

    def best(self, gains: Floats) -> int:
        """The set with the most gain, among those that do most for samples that are not yet served enough."""
        is_open = self.counts < self.most_copies
        if np.count_nonzero(self.counts) >= self.day.most_sets:
            is_open &= self.counts > 0
        floor = _FLOOR * self.day.sets * self.sets.shape[1] / len(self.servings)
        unserved = (self.servings == 0)[self.sets].sum(axis=1)
        if self.servings.any():
            # A set of nothing but new samples would not link them to the rest.
            unserved = np.where(unserved < self.sets.shape[1], unserved, 0.5)
        needs = 2 * unserved + (self.servings < floor)[self.sets].any(axis=1)
        needs = np.where(is_open, needs, -1)
        return int(np.where(needs == needs.max(), gains, -np.inf).argmax())


def choose_sets(
    spec: Spec, aim: Aim, days: Sequence[Day], menu: Sequence[Floats], rng: np.random.Generator, steps: int = _STEPS
) -> list[Ints]:
    """Each day's sets (sets, alternatives) with their repeats written out. They index its products and the benchmarks.

    Sets are added one after another, each time the one that lowers the criterion most.
    """
    batches = Batches(spec, aim, menu)
    options = [_day_options(spec, batches, index, days[index], len(menu[index]), rng) for index in range(len(days))]
    information = sum(batches.information(o.first, o.second, o.weights * o.counts[:, None]) for o in options)
    assert isinstance(information, np.ndarray)
    stride = ceil(sum(day.sets for day in days) / steps)
    while waiting := [each for each in options if each.room]:
        worth, doubt = batches.worth_and_doubt(information)
        for own in waiting:
            pairs = own.first, own.second
            gains = (own.weights * worth[pairs] / (1 + stride * own.weights * doubt[pairs])).sum(axis=1)
            best = own.best(gains)
            # A stride must not use up the sets before every sample has been served.
            spare = max(own.room // len(own.servings), 1)
            copies = min(stride, spare, own.most_copies - own.counts[best])
            own.serve(best, copies)
            information += batches.information(own.first[best], own.second[best], copies * own.weights[best])
    return [np.repeat(each.sets, each.counts, axis=0) for each in options]


def _day_options(
    spec: Spec, batches: Batches, index: int, day: Day, products: int, rng: np.random.Generator
) -> _DayOptions:
    samples, size = products + len(spec.benchmarks), spec.panel.alternatives
    if spec.required.control is None:
        sets = _subsets(samples, size, rng)
    else:
        sets = np.pad(1 + _subsets(samples - 1, size - 1, rng), ((0, 0), (1, 0)))
    sets, places = np.unique(np.vstack([np.sort(day.required_sets), sets]), axis=0, return_inverse=True)
    # With very few products, a taster has to get some sets twice.
    most_copies = day.tasters * ceil(spec.panel.sets_each / len(sets))
    counts, servings = np.zeros(len(sets), int), np.zeros(samples, int)
    options = _DayOptions(day, sets, *batches.pairs(index, sets), counts, most_copies, servings)
    for place in places.ravel()[: len(day.required_sets)]:
        options.serve(place, 1)
    return options


def _subsets(count: int, size: int, rng: np.random.Generator) -> Ints:
    """Sorted subsets (subsets, size) of so many samples: all of them, or a great many at random."""
    if comb(count, size) <= _MOST_OPTIONS or size <= 2:
        return np.array(list(combinations(range(count), size)))
    return np.sort(rng.random((_MOST_OPTIONS, count)).argsort(axis=1)[:, :size])


def _of_differences(matrix: Floats) -> Floats:
    """(eₐ − e_b)ᵀ M (eₐ − e_b) for all a and b."""
    diagonal = np.diag(matrix)
    return np.asarray(diagonal[:, None] + diagonal - matrix - matrix.T)
