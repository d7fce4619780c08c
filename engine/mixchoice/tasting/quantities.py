"""How much of each ingredient to weigh. Amounts are rounded once, so that every printed sum is exact."""

from dataclasses import dataclass

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.arrays import Floats, Ints
from mixchoice.study.design import Design
from mixchoice.study.kit import Portions

_WEIGHING_ERROR = 0.005


@dataclass(frozen=True)
class Batches:
    """What to make. `amounts` (products, ingredients) are in the serving's unit, with `decimals` decimals.

    `mixtures` groups the products that are served at all by their proportions: they differ in their settings alone.
    """

    servings: Ints
    amounts: Floats
    decimals: int
    mixtures: list[list[int]]


def batches(design: Design, servings: Ints, portions: Portions) -> Batches:
    """The batches for that many `servings` (products,) of each product, with the allowance for waste."""
    proportions = np.array(design.products)[:, : len(design.spec.ingredients)]
    totals = servings * portions.size * (1 + portions.waste)
    exact = proportions * totals[:, None]
    # As few decimals as keep every ingredient close to its due, down to a milligram.
    for decimals in (1, 2, 3):
        amounts = split(proportions, totals, decimals)
        if (np.abs(amounts - exact) <= _WEIGHING_ERROR * exact + 1e-9).all():
            break
    mixtures: dict[tuple[float, ...], list[int]] = {}
    for product in np.flatnonzero(servings).tolist():
        mixtures.setdefault(tuple(proportions[product]), []).append(product)
    return Batches(servings, amounts, decimals, list(mixtures.values()))


def shares(design: Design, total: str | None = None) -> tuple[Floats, int]:
    """Each product's ingredients (products, ingredients), and the decimals to show them with.

    They are amounts that add up to the setting of the process variable `total`, or without one, percentages.
    """
    products = np.array(design.products)
    proportions = products[:, : len(design.spec.ingredients)]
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
