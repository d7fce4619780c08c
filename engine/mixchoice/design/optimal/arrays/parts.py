"""The groups of columns that move as one, each with the values that it can take."""

from typing import NamedTuple, Protocol

import numpy as np

from mixchoice.arrays import Floats


class Values(Protocol):
    def snap(self, values: Floats, /) -> Floats:
        """For each row (rows, columns), a value close by."""

    def neighbours(self, value: Floats, /) -> Floats:
        """The values (values, columns) that are one move away from one (columns,)."""


class ProductPart(NamedTuple):
    """A mixture, one setting, or where only existing products may be used, a whole product."""

    columns: slice
    values: Values


class Candidates:
    """Whole products (products, q + r), any of which can stand in for any other."""

    def __init__(self, products: Floats) -> None:
        self._products = products

    def snap(self, values: Floats) -> Floats:
        return self._products[np.square(values[:, None] - self._products).sum(axis=2).argmin(axis=1)]

    def neighbours(self, value: Floats) -> Floats:
        return self._products
