"""A design as the search holds it."""

from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats, Ints

_MULTIPLIERS = np.random.default_rng(0).integers(-(2**63), 2**63 - 1, 32) | 1
_RESOLUTION = 1e9 * np.e
"""Irrational, so that no grid value sits on a rounding boundary."""


def keys(points: Floats, columns: slice = slice(None)) -> Ints:
    """A hash (...,) of coded products (..., q + r) that is equal where they agree in `columns`."""
    values = np.rint(points[..., columns] * _RESOLUTION).astype(np.int64)
    return np.asarray(values @ _MULTIPLIERS[: values.shape[-1]])


def set_keys(product_keys: Ints) -> Ints:
    """A hash (...,) of sets of products (..., alternatives) that does not depend on their order."""
    return np.asarray(((product_keys ^ (product_keys >> 29)) * _MULTIPLIERS[-1]).sum(axis=-1))


@dataclass(frozen=True, eq=False)
class Layout:
    """Choice sets of coded products (sets, alternatives, q + r), and how often each is used (sets,).

    There are no tables of products or mixtures: equal values are the same product, mixture or setting.
    """

    points: Floats
    counts: Ints

    def merged(self) -> "Layout":
        """The same design with each distinct set once."""
        points, counts = self.points[self.counts > 0], self.counts[self.counts > 0]
        _, first, group = np.unique(set_keys(keys(points)), return_index=True, return_inverse=True)
        return Layout(points[first], np.bincount(group, counts).astype(int))
