"""What to weigh: batches that a pot allows, amounts that a scale can show, and a premix for any that it cannot."""

from dataclasses import dataclass
from math import ceil, floor, log10
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.study.kit import Portions
from mixchoice.study.spec import Spec
from mixchoice.text import number

_READINGS = 200
"""An amount is rounded to a power of ten of which it holds at least this many, if the scale is that fine."""
_FEWEST_READINGS = 50
"""An amount of fewer of the scale's readings than this could be over 1 % off, so it is too small to weigh."""
_PREMIX_TO_SPARE = 1.2
LARGE_UNITS = {"g": "kg", "ml": "l"}


class Premix(NamedTuple):
    """An `ingredient` stirred into a `carrier`, as one part in so many. `amounts` are those of both to make it from."""

    ingredient: int
    carrier: int
    dilution: int
    amounts: tuple[float, float]


@dataclass(frozen=True)
class Weighing:
    """What to weigh (mixes, ingredients), in the portion's unit.

    Where an ingredient has one of the `premixes`, its amount is that of the premix, and the carrier's is less by what
    the premix brings. `too_small` are the ingredients that cannot be weighed well even so.
    """

    amounts: Floats
    premixes: list[Premix]
    too_small: list[int]

    @classmethod
    def of(cls, spec: Spec, proportions: Floats, totals: Floats, scale: float) -> Self:
        """For mixtures (products, ingredients) in batches of these sizes (products,), on a scale
        that reads so finely.
        """
        amounts = proportions * totals[:, None]
        names = [each.name for each in spec.ingredients]
        carrier = names.index(spec.lab.balance) if spec.lab.balance in names else int(amounts.min(axis=0).argmax())
        premixes, too_small = [], []
        for ingredient in range(len(names)):
            own = amounts[:, ingredient]
            least = own[own > 1e-9 * totals].min(initial=np.inf)
            if least >= _FEWEST_READINGS * scale:
                continue
            dilution = 10 ** ceil(log10(_FEWEST_READINGS * scale / least))
            left = amounts[:, carrier] - (dilution - 1) * own
            if ingredient == carrier or (left[own > 0] < _FEWEST_READINGS * scale).any():
                too_small.append(ingredient)
                continue
            pure = _rounded_up(max(_PREMIX_TO_SPARE * own.sum(), 2 * _FEWEST_READINGS * scale), 2)
            premixes.append(Premix(ingredient, carrier, dilution, (pure, (dilution - 1) * pure)))
            amounts[:, carrier], amounts[:, ingredient] = left, dilution * own
        return cls(weighable(amounts, scale), premixes, too_small)

    @property
    def to_buy(self) -> Floats:
        """How much of each ingredient (ingredients,) all this takes, with the making of the premixes."""
        totals: Floats = self.amounts.sum(axis=0)
        for each in self.premixes:
            totals[each.ingredient] = each.amounts[0]
            totals[each.carrier] += each.amounts[1]
        return totals

    def names(self, spec: Spec) -> list[str]:
        """What each column of `amounts` is of."""
        names = [each.name for each in spec.ingredients]
        for each in self.premixes:
            names[each.ingredient] += f" premix (1 in {each.dilution:,})"
        return names

    def instructions(self, spec: Spec, unit: str) -> list[str]:
        """How to make each premix, and what cannot be weighed."""
        names = [each.name for each in spec.ingredients]
        premixes = [
            f"{names[each.ingredient]} is too little to weigh, so first make its premix: stir "
            f"{amount_text(each.amounts[0], unit)} of it into {amount_text(each.amounts[1], unit)} of "
            f"{names[each.carrier]}. The amounts of {names[each.carrier]} below allow for what the premix brings."
            for each in self.premixes
        ]
        cure = "Make larger batches, or use a finer scale."
        return premixes + [
            f"Some amounts of {names[each]} are too small to weigh well. {cure}" for each in self.too_small
        ]


def batch_sizes(cups: Ints, portions: Portions) -> Floats:
    """How much of each product (products,) goes into the pot, to fill so many cups after waste and cooking."""
    needed = cups * portions.size * (1 + portions.waste) / (1 - portions.loss)
    return np.maximum(needed, portions.smallest_batch or 0)


def weighable(amounts: Floats, scale: float) -> Floats:
    """Each amount to the digits that are worth weighing, which leaves it within a quarter of a per cent."""
    steps = _steps(amounts, scale)
    return np.asarray((np.round(amounts / steps) * steps).round(8) + 0.0)


def divided(total: float, parts: Floats, scale: float) -> tuple[float, Floats]:
    """A mix's total, and what to take from it in the ratios of `parts`, to the digits that are worth weighing.

    All are rounded down, so that the mix never runs short.
    """
    exact = np.array([total, *(total * parts / parts.sum())])
    steps = _steps(exact, scale)
    rounded = (np.floor(exact / steps + 1e-9) * steps).round(8)
    takes = rounded[1:]
    return float(max(rounded[0], takes.sum())), takes


def _steps(amounts: Floats, scale: float) -> Floats:
    powers = 10 ** np.floor(np.log10(np.maximum(amounts, scale) / _READINGS))
    return np.asarray(np.where(powers > scale, np.ceil(powers / scale - 1e-9), 1) * scale)


def amount_text(amount: float, unit: str) -> str:
    """An amount to weigh. From 10 kg on, it is in kilograms."""
    if amount >= 10_000:
        amount, unit = amount / 1000, LARGE_UNITS[unit]
    return f"{number(amount, 6)}\N{NO-BREAK SPACE}{unit}"


def purchase_text(amount: float, unit: str) -> str:
    """An amount to buy: rounded up, and from 1 kg on in kilograms."""
    amount = _rounded_up(amount, 3) if amount else 0
    if amount >= 1000:
        amount, unit = amount / 1000, LARGE_UNITS[unit]
    return amount_text(amount, unit) if unit in LARGE_UNITS else f"{number(amount)}\N{NO-BREAK SPACE}{unit}"


def _rounded_up(value: float, digits: int) -> float:
    step = 10.0 ** (floor(log10(value)) - digits + 1)
    return round(ceil(value / step - 1e-9) * step, 10)
