"""Prices and costs as people read them: in the study's currency, and always with the same decimals."""

from math import floor, log10

from mixchoice.study.spec import Spec
from mixchoice.text import number

_DIGITS = 3
_CENTS = 2
_PRICE_DECIMALS = 4
_MOST_DECIMALS = 8
_TOO_LARGE_FOR_CENTS = 1000


def cost_text(spec: Spec, cost: float) -> str:
    """A recipe's cost for one unit of amount. A study's costs all have the decimals that its middling recipe needs."""
    middles = [(each.lower + each.upper) / 2 for each in spec.ingredients]
    costs = [share * (each.cost or 0) for share, each in zip(middles, spec.ingredients, strict=True)]
    typical = sum(costs) / sum(middles)
    if typical >= _TOO_LARGE_FOR_CENTS:
        return money(cost, spec.currency, 0)
    needed = _DIGITS - 1 - floor(log10(typical or 1))
    return money(cost, spec.currency, min(max(needed, _CENTS), _MOST_DECIMALS))


def saving_text(spec: Spec, saving: float) -> str:
    """A difference in cost above 0, to two digits at least: it may be smaller than the costs' own rounding."""
    return money(saving, spec.currency, min(max(1 - floor(log10(saving)), _CENTS), _MOST_DECIMALS))


def price_text(spec: Spec, price: float, beside: float | None = None) -> str:
    """An ingredient's price. Prices have more than cents only if one of them was given so, to at most four decimals.

    One that stands only `beside` one other shares its decimals with that alone.
    """
    prices = [each.cost or 0 for each in spec.ingredients] if beside is None else [price, beside]
    given = [len(number(each).partition(".")[2]) for each in prices]
    return money(price, spec.currency, max([_CENTS, *(each for each in given if each <= _PRICE_DECIMALS)]))


def money(amount: float, currency: str, decimals: int = _CENTS) -> str:
    """A sign such as € stands close before the amount, and a code such as CHF a space before it."""
    gap = "\N{NO-BREAK SPACE}" if currency[-1:].isalpha() or currency.endswith(".") else ""
    return f"{currency}{gap}{amount:z.{decimals}f}"
