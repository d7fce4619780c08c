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

    The `balance` ingredient makes up to 100 %, so it has none of its own. Nor have those that are `following` the
    others by an exact rule, a category, or an ingredient that is fixed or absent.
    """

    below: Floats
    above: Floats
    balance: int
    following: tuple[int, ...] = ()

    @classmethod
    def of(cls, spec: Spec, posterior: Posterior, allowed: Allowed, real: Floats) -> Self:
        """For a real product (columns,). They are all 0 if it breaks a limit already."""
        model = posterior.basis.model
        space, region = model.space, model.space.region
        grid = model.grid.mixtures.around(space.encode(real)[: space.q])
        moving, settled = region.free[grid.piece.moving], region.free[grid.settled].tolist()
        if len(settled) <= 1:
            named = [index for index in moving if spec.ingredients[index].name == spec.lab.balance]
            settled = [int(max(named or (moving if len(moving) else region.free), key=real.__getitem__))]
        balance, *following = settled
        moves = np.eye(len(real))
        moves[np.ix_(region.free, region.free)] = grid.axes
        moves[spec.factors.mixture, balance] -= 1
        spans = np.zeros(len(real))
        spans[region.free] = region.scale * grid.piece.widths * grid.piece.moving
        spans[spec.factors.settings] = np.where(space.categories, 0, space.high - space.low)
        spans[settled] = 0
        spans *= spec.factors.used(real)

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
        return cls(below, above, balance, tuple(following))


def _worst_corners(allowed: Allowed, real: Floats, moves: Floats, sides: Floats) -> Floats:
    """For each limit, the corner (limits, columns) at which every column presses on it. A sample could miss that."""
    low, high = (allowed.room(real + own[:, None] * moves) for own in sides)
    return np.where((low < high).T, sides[0], sides[1])


def _rounded_down(value: float) -> float:
    step = 10.0 ** (floor(log10(value)) - 1) if value > 0 else 1.0
    return round(floor(value / step + 1e-9) * step, 12)
