"""The likelihood of picks and rankings: the logit, for whole tasters."""

from copy import copy
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.assumptions import TIE_MEAN, TIE_SD
from mixchoice.inference.likelihood.careless import Careless
from mixchoice.inference.likelihood.interface import (
    Crowd,
    LogLikelihood,
    split_by_class,
    spread_points,
    taste_departures,
)
from mixchoice.inference.likelihood.outcomes import OutcomeCounts
from mixchoice.inference.record.tally import Tally
from mixchoice.model.model import Model

_SPREAD_POINTS = 64
_POINTS_IN_A_CLASS = 16
"""A spread is integrated over this many points, or over the fewer in each class if there are several classes."""


class _State(NamedTuple):
    """What a crowd implies. Each class is split into `points` (directions, points) of its spread.

    `chances` are (outcomes, menus, classes · points), and `membership` (tasters, classes · points) leaves room for
    carelessness.
    """

    value: float
    points: Floats
    chances: Floats
    membership: Floats


class ChoiceLikelihood:
    """A `Likelihood`. If it is `plain`, nobody is careless and "no preference" is an equal share for each sample."""

    unit = 1.0

    def __init__(self, model: Model, tally: Tally, plain: bool = False) -> None:
        self._departures = taste_departures(model, tally.products, model.terms.constants)
        self._menus = OutcomeCounts(tally, len(self._departures), ties=not plain)
        self._copies, self._known = tally.copies, tally.known
        self.habits = int(self._menus.ties)
        self.regulars = int((np.bincount(tally.tasters)[: tally.known] > 1).sum())
        self._careless = Careless(tally) if self.regulars and not plain else None

    def score(self, crowd: Crowd) -> LogLikelihood:
        state = self._state(crowd)
        weights = state.membership * self._copies[:, None]
        observed = self._menus.observed(weights)
        residuals = observed - observed.sum(axis=0) * state.chances
        by_point = self._menus.by_alternative(residuals).reshape(*crowd.likings.shape, -1)
        return LogLikelihood(
            value=state.value,
            by_likings=by_point.sum(axis=2),
            sizes=weights.sum(axis=0).reshape(len(crowd.shares), -1).sum(axis=1),
            by_spread=float(np.vdot(by_point.sum(axis=1), self._departures @ state.points)),
            by_habits=np.full(self.habits, TIE_SD * residuals[-1].sum()),
        )

    def information(self, crowd: Crowd, axes: Floats) -> Floats:
        # Louis's formula: the information if the classes were known, less the variance of their scores.
        state = self._state(crowd)
        within = self._menus.information_within(state.chances, state.membership * self._copies[:, None], axes)
        return within - self._menus.score_variance(state.chances, state.membership, self._copies, axes)

    def attentive(self) -> "ChoiceLikelihood":
        attentive = copy(self)
        attentive._careless = None
        return attentive

    def carelessness(self, crowd: Crowd) -> Floats:
        return 1 - self._state(crowd).membership[: self._known].sum(axis=1)

    def _state(self, crowd: Crowd) -> _State:
        points: Floats = np.zeros((self._departures.shape[1], 1))
        if crowd.spread:
            points = spread_points(len(points), _SPREAD_POINTS if len(crowd.shares) == 1 else _POINTS_IN_A_CLASS)
        likings = crowd.likings[:, :, None] + crowd.spread * (self._departures @ points)[:, None]
        log_shares = np.repeat(np.log(crowd.shares / points.shape[1]), points.shape[1])
        tie = TIE_MEAN + TIE_SD * float(crowd.habits.sum())
        log_chances = self._menus.log_chances(likings.reshape(len(likings), -1), tie)
        by_taster, membership = split_by_class(
            self._menus.counts @ log_chances.reshape(-1, len(log_shares)) + log_shares
        )
        value = float(self._copies @ by_taster)
        if self._careless is not None:
            gain, attention = self._careless.allow_for(by_taster)
            value += gain
            membership *= attention[:, None]
        return _State(value, points, np.exp(log_chances), membership)
