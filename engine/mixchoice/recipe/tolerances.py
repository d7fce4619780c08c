"""Tolerances that hold together: with every amount and setting inside them at once, the recipe is still good."""

from dataclasses import dataclass
from math import floor, log10
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.model.allowed import Allowed
from mixchoice.recipe.predictions import NEARLY_AS_GOOD, SURE_ENOUGH, share_draws_over
from mixchoice.study.spec import Spec

_WIDEST = 0.15
"""No tolerance is wider than this share of the range that the study covered. No plant needs more."""
_FRACTIONS = np.append(0.8 ** np.arange(20), 0)
_MOST_CORNERS = 1024
_HARDEST_CORNERS = 8


@dataclass(frozen=True)
class Tolerances:
    """How far each column may fall `below` and rise `above` a recipe (columns,).

    The `balance` ingredient makes up to 100 %, so it has none of its own. Nor has a category or a fixed ingredient.
    """

    below: Floats
    above: Floats
    balance: int

    @classmethod
    def of(cls, spec: Spec, posterior: Posterior, allowed: Allowed, real: Floats) -> Self:
        """For a real product (columns,). They are all 0 if it breaks a limit already."""
        space = posterior.basis.model.space
        named = [index for index, each in enumerate(spec.ingredients) if each.name == spec.lab.balance]
        balance = named[0] if named else int(space.region.free[real[space.region.free].argmax()])
        moves = np.eye(len(real))
        moves[spec.factors.mixture, balance] -= 1
        spans = np.append(np.ptp(space.region.reach, axis=0), np.where(space.categories, 0, space.high - space.low))
        spans[balance] = 0

        def hold(changes: Floats) -> bool:
            products = real + changes @ moves
            if not allowed.holds(products).all():
                return False
            # Those that may lose most are enough to test, and a share is slow to work out.
            losses = np.quantile(posterior.draws(real[None]) - posterior.draws(products), SURE_ENOUGH, axis=0)
            shares = share_draws_over(posterior, products[np.argsort(-losses)[:_HARDEST_CORNERS]], real, stride=4)
            return bool(((shares >= NEARLY_AS_GOOD).mean(axis=1) >= SURE_ENOUGH).all())

        def furthest(changes: Floats) -> float:
            return float(next((each for each in _FRACTIONS if hold(each * changes)), 0))

        # Each side of each column first gets what it could have alone. Then all shrink together until every corner
        # holds.
        sides = np.array([[sign * furthest(sign * one[None]) for one in np.diag(_WIDEST * spans)] for sign in (-1, 1)])
        sides *= _WIDEST * spans
        picks = np.unique(np.random.default_rng(0).integers(2, size=(_MOST_CORNERS, len(real))) * (spans > 0), axis=0)
        corners = sides[picks, np.arange(len(real))]
        corners = np.vstack([corners, _worst_corners(allowed, real, moves, sides)])
        below, above = np.vectorize(_rounded_down)(np.abs(sides) * furthest(corners))
        return cls(below, above, balance)


def _worst_corners(allowed: Allowed, real: Floats, moves: Floats, sides: Floats) -> Floats:
    """For each limit, the corner (limits, columns) at which every column presses on it. A sample could miss that."""
    low, high = (allowed.room(real + own[:, None] * moves) for own in sides)
    return np.where((low < high).T, sides[0], sides[1])


def _rounded_down(value: float) -> float:
    step = 10.0 ** (floor(log10(value)) - 1) if value > 0 else 1.0
    return round(floor(value / step + 1e-9) * step, 12)
