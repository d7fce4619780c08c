"""What a head-to-head's counts say of the true share who prefer one recipe to another.

A taster's picks resemble each other, so the counts are shrunk by that design effect. Each pair of batches is a little
off its recipes, and now and then far off. The prior on the share is flat, and the posterior is a sum on a grid.
"""

from functools import cache

import numpy as np

from mixchoice.arrays import Bools, Floats, Ints
from mixchoice.inference.assumptions import (
    CHANCE_OF_FAULTY_PAIR,
    FAULTY_PAIR_SD,
    USUAL_AGREEMENT,
    USUAL_BATCH_SD,
    WEIGHT_OF_USUAL_AGREEMENT,
)

RISK = 0.025
"""A contender is confirmed once it is less probable than this that it misses the goal."""

_STEP = 0.05
_LOG_ODDS = np.arange(-130, 131) * _STEP
_EDGES = np.append(_LOG_ODDS - _STEP / 2, _LOG_ODDS[-1] + _STEP / 2)
_LOG_WIN, _LOG_LOSS = -np.logaddexp(0, -_LOG_ODDS), -np.logaddexp(0, _LOG_ODDS)


class TrueShare:
    """The posterior, from the `wins` and `losses` (..., batches) once they are shrunk by the `design_effect`.

    The standard is `cooked` unless it is a benchmark. A single pair speaks only of itself.
    """

    def __init__(self, wins: Floats, losses: Floats, cooked: bool) -> None:
        log_likelihoods = wins[..., None] * _LOG_WIN + losses[..., None] * _LOG_LOSS
        likelihoods = np.exp(log_likelihoods - log_likelihoods.max(axis=-1, keepdims=True))
        if wins.shape[-1] > 1:
            likelihoods = (likelihoods.reshape(-1, len(_LOG_ODDS)) @ _batch_errors(cooked)).reshape(likelihoods.shape)
        density = likelihoods.prod(axis=-2) * np.exp(_LOG_WIN + _LOG_LOSS)
        self._density = density / density.sum(axis=-1, keepdims=True)

    def below(self, share: float) -> Floats:
        """The probability (...) that the true share is below this."""
        part_of_cell = ((np.log(share / (1 - share)) - _EDGES[:-1]) / _STEP).clip(0, 1)
        return np.asarray(self._density @ part_of_cell)

    def interval(self) -> tuple[float, float]:
        """The ends of the 95 % interval, for the counts of one contest."""
        log_odds = np.interp([RISK, 1 - RISK], np.append(0, self._density.cumsum()), _EDGES)
        low, high = 1 / (1 + np.exp(-log_odds))
        return float(low), float(high)


def design_effect(wins: Ints, picks: Ints, batches: Ints) -> Floats:
    """How many times as much (...) the counts vary as they would if every pick came from another taster.

    Each taster has so many `wins` among their `picks` (..., tasters), all about one of the `batches` (tasters,).
    """
    members = (batches[:, None] == np.unique(batches)).astype(float)
    shares = (wins @ members / np.maximum(picks @ members, 1)) @ members.T
    variances = picks * shares * (1 - shares)
    tells = variances > 0
    chi_squared = (np.square(wins - picks * shares) / np.where(tells, variances, np.inf)).sum(axis=-1)
    degrees = np.maximum(tells @ members - 1, 0).sum(axis=-1)
    picks_each = np.square(picks).sum(axis=-1) / np.maximum(picks.sum(axis=-1), 1)
    usual = 1 + (picks_each - 1) * USUAL_AGREEMENT
    found = (chi_squared + WEIGHT_OF_USUAL_AGREEMENT * usual) / (degrees + WEIGHT_OF_USUAL_AGREEMENT)
    return np.asarray(np.maximum(np.minimum(found, picks_each), 1))


def passes(risks: Floats) -> Bools:
    """Which contenders (..., contenders) pass, given each one's probability of missing the goal.

    They share the `RISK` by Holm's rule.
    """
    order = np.argsort(risks, axis=-1)
    thresholds = RISK / np.arange(risks.shape[-1], 0, -1)
    in_order = np.logical_and.accumulate(np.take_along_axis(risks, order, -1) < thresholds, axis=-1)
    return np.take_along_axis(in_order, np.argsort(order, axis=-1), -1)


@cache
def _batch_errors(cooked: bool) -> Floats:
    """The chance of each log odds of a pair of batches (rows), given that of the recipes (columns)."""
    usual_sd = USUAL_BATCH_SD * np.sqrt(2 if cooked else 1)
    gaps = _LOG_ODDS[:, None] - _LOG_ODDS
    chances = np.zeros(gaps.shape)
    for weight, sd in ((1 - CHANCE_OF_FAULTY_PAIR, usual_sd), (CHANCE_OF_FAULTY_PAIR, FAULTY_PAIR_SD)):
        normal = np.exp(-np.square(gaps / sd) / 2)
        chances += weight * normal / normal.sum(axis=0)
    return chances
