"""A design as the search holds it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints

_MULTIPLIERS = np.random.default_rng(0).integers(-(2**63), 2**63 - 1, 32) | 1
"""Odd random numbers, by which a hash mixes its values. The last two are kept for sets and for days."""
_SET_MULTIPLIER = _MULTIPLIERS[-1]
_DAY_MULTIPLIER = _MULTIPLIERS[-2]
_RESOLUTION = 1e9 * np.e
"""Irrational, so that no grid value sits on a rounding boundary."""

WHOLE = slice(None)
"""All the columns of a product."""


def keys(points: Floats, columns: slice = WHOLE) -> Ints:
    """A hash (...,) of coded products (..., q + r) that is equal where they agree in `columns`."""
    values = np.rint(points[..., columns] * _RESOLUTION).astype(np.int64)
    return np.asarray(values @ _MULTIPLIERS[: values.shape[-1]])


def set_keys(product_keys: Ints) -> Ints:
    """A hash (...,) of sets of products (..., alternatives) that does not depend on their order."""
    # The products' hashes are linear in their values. Without this shift, sets with equal sums would collide.
    scrambled = product_keys ^ (product_keys >> 29)
    return np.asarray((scrambled * _SET_MULTIPLIER).sum(axis=-1))


def dated(hashes: Ints, days: Ints) -> Ints:
    """Hashes that are equal only where the days are equal too."""
    return hashes + days * _DAY_MULTIPLIER


def first_of_each(hashes: Ints) -> Ints:
    """Where each different hash first stands, in the order of the hashes."""
    return np.unique(hashes, return_index=True)[1]


@dataclass(frozen=True, eq=False)
class Layout:
    """Choice sets of coded products (sets, alternatives, q + r), how often each is used, and on which day (sets,).

    There are no tables of products or mixtures: equal values are the same product, mixture or setting. A set that is
    served on two days is listed twice. A *slot* is one alternative of one set.
    """

    points: Floats
    counts: Ints
    days: Ints

    @classmethod
    def once_each(cls, points: Floats) -> Self:
        """Sets that are each used once, all on the first day."""
        return cls(points, np.ones(len(points), int), np.zeros(len(points), int))

    @classmethod
    def joined(cls, layouts: list["Layout"]) -> Self:
        """The sets of several layouts, one after another."""
        return cls(
            np.concatenate([each.points for each in layouts]),
            np.concatenate([each.counts for each in layouts]),
            np.concatenate([each.days for each in layouts]),
        )

    @property
    def slots(self) -> Floats:
        """The products (sets · alternatives, q + r), set by set. It is a view of `points`."""
        return self.points.reshape(-1, self.points.shape[-1])

    @property
    def labels(self) -> Ints:
        """A hash (sets,) that is equal for the same set on the same day."""
        return dated(set_keys(keys(self.points)), self.days)

    def moved(self, points: Floats) -> "Layout":
        """The same counts and days with other products."""
        return Layout(points, self.counts, self.days)

    def only(self, sets: Ints | Bools) -> "Layout":
        """Some of the sets, by index or by mask."""
        return Layout(self.points[sets], self.counts[sets], self.days[sets])

    def merged(self) -> "Layout":
        """The same design with each of a day's distinct sets once."""
        used = self.only(self.counts > 0)
        _, first, group = np.unique(used.labels, return_index=True, return_inverse=True)
        return Layout(used.points[first], np.bincount(group, used.counts).astype(int), used.days[first])
