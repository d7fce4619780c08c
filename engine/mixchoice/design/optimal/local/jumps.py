"""Products that no straight line leads to: those of another piece, and other values of settings that rules link."""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.optimal.arrays.problem import Problem

_NEIGHBOURING_PIECES = 2
_RANDOM_MIXTURES = 12
_RANDOM_SETTINGS = 6
_REACHES = np.array([-2, -0.3, -0.05, 0.05, 0.3, 2])
"""How far a linked setting is moved, in coded units. All but the longest are scaled by chance."""


def other_mixtures(problem: Problem, product: Floats, rng: np.random.Generator) -> Floats:
    """The product (q + r,) with mixtures of other pieces: its own with an ingredient added or dropped, and any."""
    grid, mixture = problem.grid.mixtures, product[: problem.q]
    mixtures = np.vstack([grid.elsewhere(mixture, _NEIGHBOURING_PIECES, rng), rng.choice(grid.pool, _RANDOM_MIXTURES)])
    mixtures = mixtures[problem.region.piece_of(mixtures) != problem.region.piece_of(mixture)]
    products = np.tile(product, (len(mixtures), 1))
    products[:, : problem.q] = mixtures
    return products


def other_settings(problem: Problem, product: Floats, rng: np.random.Generator) -> Floats:
    """The product (q + r,) with one linked setting moved, while the others give way to the rules, or with any."""
    region, own = problem.space.settings, product[problem.q :]
    reaches = _REACHES * np.where(np.abs(_REACHES) < 2, 3 ** rng.uniform(-1, 1), 1)
    moved = own + reaches[:, None, None] * np.eye(problem.r)[region.linked]
    anywhere = np.where(region.linked, region.place(rng.random((_RANDOM_SETTINGS, problem.r))), own)
    settings = problem.grid.snap_settings(np.vstack([*moved, anywhere]))
    settings = np.unique(np.where(region.linked, settings, own), axis=0)
    products = np.tile(product, (len(settings), 1))
    products[:, problem.q :] = settings
    return products
