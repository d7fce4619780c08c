"""Picking vectors one at a time so that each adds a dimension."""

import numpy as np

from mixchoice.arrays import Floats

INDEPENDENT = 1e-6
"""A vector adds a dimension if this much of it lies outside those before it."""
_LONG_ENOUGH = 0.1
"""The share of the longest vector's length that another needs to be picked."""


class Span:
    """A growing subspace. `rest` (vectors, m) is what is left of some vectors outside it."""

    def __init__(self, vectors: Floats) -> None:
        self.rest = vectors.copy()
        self.rank = 0

    def include(self, remainder: Floats) -> None:
        """Add a direction, given as what is left of it."""
        length = np.linalg.norm(remainder)
        if length > INDEPENDENT:
            self.rest -= np.outer(self.rest @ remainder, remainder / length**2)
            self.rank += 1


def pick_long(lengths: Floats, rng: np.random.Generator) -> int:
    """Any vector that is not much shorter than the longest. Those of negative length are ruled out."""
    longest = lengths.max()
    return int(rng.choice(np.flatnonzero(lengths >= min(_LONG_ENOUGH * longest, longest))))
