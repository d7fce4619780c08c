"""How the search holds the things to taste that have no recipe."""

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints

_FIRST = 1000
"""Coded products lie between −1 and 1, so nothing that has a recipe comes near."""


class Benchmarks:
    """A study's benchmarks, each with a point that stands for it in arrays of coded products.

    Only this class knows what those points are. To the rest of the search they are required products, which never move.
    A reference that is off the steps or outside the region comes last among them, since nothing may borrow its parts.
    """

    def __init__(self, expansions: Floats, width: int) -> None:
        """`expansions` (benchmarks, m) are whitened. Products have `width` columns."""
        self.points: Floats = np.add.outer(_FIRST + np.arange(len(expansions)), np.zeros(width))
        self._expansions = expansions

    def __len__(self) -> int:
        return len(self.points)

    def numbers(self, coded: Floats) -> Ints:
        """Which benchmark (...) each point (..., q + r) is. A product has a negative number."""
        return np.rint(coded[..., 0] - _FIRST).astype(int)

    def among(self, coded: Floats) -> Bools:
        """Which points (..., q + r) are benchmarks."""
        return self.numbers(coded) >= 0

    def put_into(self, expansions: Floats, coded: Floats) -> None:
        """Give each benchmark among the points its whitened expansion."""
        if len(self):
            numbers = self.numbers(coded)
            expansions[numbers >= 0] = self._expansions[numbers[numbers >= 0]]
