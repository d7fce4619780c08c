"""The ways in which tasters may differ. Each turns standard normal parameters into classes of tasters."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.assumptions import GROUP_SD, LOG_SPREAD_SD, LOGIT_SHARE_SD, ONE_WAY_SD
from mixchoice.inference.likelihood.interface import LogLikelihood
from mixchoice.model.logit import probabilities

TastesName = Literal["alike", "varied", "groups"]

_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)


class Classes(NamedTuple):
    """Classes of tasters, for any leading axes: their `offsets` (..., classes, directions) from the mean liking in the
    first of the `class_directions`, their `shares` (..., classes), and the even `spread` (...) within each.
    """

    offsets: Floats
    shares: Floats
    spread: Floats


@dataclass(frozen=True)
class Population:
    """Tasters who are alike, apart from an even spread with a log-normal prior about `usual_spread`, if that is not 0.

    `probability` is the population's before any answers. The first parameter is the spread's.
    """

    probability: float
    directions: int
    usual_spread: float

    @property
    def name(self) -> TastesName:
        return "varied" if self.usual_spread else "alike"

    @property
    def size(self) -> int:
        """The number of parameters."""
        return 1

    def classes(self, parameters: Floats) -> Classes:
        """For parameters (..., size)."""
        offsets, shares = self._offsets_and_shares(parameters[..., 1:])
        return Classes(offsets, shares, self.usual_spread * np.exp(LOG_SPREAD_SD * parameters[..., 0]))

    def gradient(self, classes: Classes, score: LogLikelihood, by_offsets: Floats) -> Floats:
        """The log-likelihood's gradient (size,), given that by the offsets (classes, directions)."""
        by_spread = score.by_spread * LOG_SPREAD_SD * classes.spread
        return np.append(by_spread, self._own_gradient(classes, score, by_offsets))

    def _offsets_and_shares(self, own: Floats) -> tuple[Floats, Floats]:
        return np.zeros((*own.shape[:-1], 1, self.directions)), np.ones((*own.shape[:-1], 1))

    def _own_gradient(self, classes: Classes, score: LogLikelihood, by_offsets: Floats) -> Floats:
        return np.empty(0)


@dataclass(frozen=True)
class OneWay(Population):
    """Tasters who are spread normally along one direction, such as weak to strong, more than along the others."""

    @property
    def size(self) -> int:
        return 1 + self.directions

    def _offsets_and_shares(self, own: Floats) -> tuple[Floats, Floats]:
        shares = np.broadcast_to(_NODE_WEIGHTS / _NODE_WEIGHTS.sum(), (*own.shape[:-1], len(_NODES)))
        return ONE_WAY_SD * _NODES[:, None] * own[..., None, :], shares

    def _own_gradient(self, classes: Classes, score: LogLikelihood, by_offsets: Floats) -> Floats:
        return np.asarray(ONE_WAY_SD * _NODES @ by_offsets)


@dataclass(frozen=True)
class Groups(Population):
    """So many groups. Each has the logit of its share as a parameter, and then its step in each direction."""

    count: int

    @property
    def name(self) -> TastesName:
        return "groups"

    @property
    def size(self) -> int:
        return 1 + self.count * (1 + self.directions)

    def start(self, offsets: Floats) -> Floats:
        """The parameters of equal groups with these offsets (groups, directions)."""
        return np.concatenate([np.zeros(1 + self.count), offsets.ravel() / GROUP_SD])

    def _offsets_and_shares(self, own: Floats) -> tuple[Floats, Floats]:
        shares = probabilities(LOGIT_SHARE_SD * own[..., : self.count])
        steps = GROUP_SD * own[..., self.count :].reshape(*shares.shape, self.directions)
        # The mean liking stays the mean of all tasters, whatever the shares.
        return steps - shares[..., None, :] @ steps, shares

    def _own_gradient(self, classes: Classes, score: LogLikelihood, by_offsets: Floats) -> Floats:
        shares, by_mean = classes.shares, by_offsets.sum(axis=0)
        by_logits = score.sizes - shares * (score.sizes.sum() + classes.offsets @ by_mean)
        by_steps = by_offsets - np.outer(shares, by_mean)
        return np.append(LOGIT_SHARE_SD * by_logits, GROUP_SD * by_steps)
