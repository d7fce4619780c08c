"""Tasters who guess, or who tick the first box whatever is in the cups."""

from itertools import product

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.assumptions import CARELESS_SHARES, SLIPS
from mixchoice.inference.likelihood.interface import split_by_class
from mixchoice.inference.record.tally import Tally

_TINY = 1e-300


class Careless:
    """The share of the known tasters who are careless is not known either, so it is summed out over a grid."""

    def __init__(self, tally: Tally) -> None:
        self._known = tally.known
        at_random = 1 / tally.offered.sum(axis=1, keepdims=True)
        first_offered = tally.offered & (tally.offered.cumsum(axis=1) == 1)
        first_box = np.where(tally.in_order[:, None], (1 - SLIPS) * first_offered + SLIPS * at_random, at_random)
        tie_rate = (tally.tied.sum() + 0.5) / (tally.may_tie.sum() + 1)
        by_habit = []
        for chances in (at_random, first_box):
            of_picks = (tally.chosen * np.log(chances)).sum(axis=1) + tally.may_tie * np.log(1 - tie_rate)
            of_picks[tally.tied] = np.log(tie_rate)
            by_habit.append(np.bincount(tally.tasters, of_picks)[: tally.known])
        self._log_likelihoods = np.column_stack(by_habit)

        grid = list(product(CARELESS_SHARES, repeat=2))
        self._shares = np.array([(1 - guess - first, guess, first) for guess, first in grid]).T
        self._log_prior = np.log([CARELESS_SHARES[guess] * CARELESS_SHARES[first] for guess, first in grid])

    def allow_for(self, attentive: Floats) -> tuple[float, Floats]:
        """From each taster's log-likelihood (tasters,) if they paid attention: what the careless add to the panel's
        log-likelihood, and each taster's chance (tasters,) of having paid attention.
        """
        known = attentive[: self._known]
        totals, relative = split_by_class(np.column_stack([known, self._log_likelihoods]))
        mixed = relative @ self._shares + _TINY
        evidence, weights = split_by_class((np.log(mixed).sum(axis=0) + self._log_prior)[None])
        attention = np.ones(len(attentive))
        attention[: self._known] = relative[:, 0] * ((self._shares[0] / mixed) @ weights[0])
        return float(evidence[0] + (totals - known).sum()), attention
