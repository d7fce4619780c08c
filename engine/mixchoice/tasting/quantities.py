"""Products as percentages or amounts, rounded so that every printed sum is exact."""

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Floats
from mixchoice.study.design import Design


def shares(design: Design, total: str | None = None) -> tuple[Floats, int]:
    """Each product's ingredients (products, ingredients), and the decimals to show them with.

    They are amounts that add up to the setting of the process variable `total`, or without one, percentages.
    """
    products = np.array(design.products)
    proportions = products[:, design.spec.factors.mixture]
    totals = np.full(len(products), 100.0) if total is None else products[:, design.spec.columns.index(total)]
    exact = proportions * totals[:, None]
    if total is None:
        most, otherwise = 7, 4
    else:
        # Four digits are enough: nobody weighs up the cents of a holiday.
        most = otherwise = int(np.clip(3 - np.floor(np.log10(np.abs(totals).max() + 1e-9)), 0, 6))
    fitting = (each for each in range(most + 1) if np.allclose(exact, exact.round(each), rtol=0, atol=1e-9))
    decimals = next(fitting, otherwise)
    return split(proportions, totals, decimals), decimals


def split(proportions: Floats, totals: Floats, decimals: int) -> Floats:
    """Share each of the rounded `totals` (rows,) by `proportions` (rows, parts), by the largest remainders."""
    units = np.round(totals * 10**decimals)
    exact = proportions / proportions.sum(axis=1, keepdims=True) * units[:, None]
    return largest_remainder(exact, units) / 10**decimals + 0.0
