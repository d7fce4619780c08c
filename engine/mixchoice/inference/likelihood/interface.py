"""What every kind of answer must be able to say about a crowd of tasters."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model
from mixchoice.model.prior import normal_points


class Crowd(NamedTuple):
    """Tasters who each belong to one class throughout, with its `likings` (alternatives, classes) in logits.

    `shares` (classes,) add up to 1. Within a class, each taster departs with an sd of `spread` in every one of the
    `taste_directions`. `habits` are the likelihood's own unknowns, scaled to have a standard normal prior.
    """

    likings: Floats
    shares: Floats
    spread: float = 0.0
    habits: Floats = np.empty(0)


class LogLikelihood(NamedTuple):
    """The log-likelihood of a crowd and its derivatives. `sizes` (classes,) are the expected numbers of tasters."""

    value: float
    by_likings: Floats
    sizes: Floats
    by_spread: float
    by_habits: Floats


class Likelihood(Protocol):
    """Answers about some alternatives, which are the tasted batches and then the model's named constants."""

    habits: int
    """How many unknowns of its own it has."""
    regulars: int
    """How many tasters are known to have answered several times. Only they can show how tasters differ."""
    unit: float
    """What one logit is on the scale of the answers."""

    def score(self, crowd: Crowd) -> LogLikelihood:
        """The log-likelihood and its first derivatives."""

    def information(self, crowd: Crowd, axes: Floats) -> Floats:
        """Minus the Hessian (rank, rank), by a shift of every class's likings along `axes` (alternatives, rank)."""

    def attentive(self) -> "Likelihood":
        """The same if nobody were careless."""

    def carelessness(self, crowd: Crowd) -> Floats:
        """Each known taster's chance (tasters,) of having answered without regard to the samples."""


def taste_directions(model: Model) -> Floats:
    """Whitened coefficients (m, directions) in which tasters differ: each slope, and each named constant.

    With standard normal weights, the slopes together give liking a variance of 1 over the region.
    """
    constants = np.eye(model.terms.m)[:, model.terms.polynomial :]
    return np.hstack([model.slopes / np.linalg.norm(model.slopes), constants])


def class_directions(model: Model) -> Floats:
    """The `taste_directions`, followed by the polynomial's curves (m, directions). A class may use any first few.

    With standard normal weights, the curves together give liking a variance of 1 over the region too.
    """
    straight = taste_directions(model)
    curves = np.linalg.svd(straight)[0][:, straight.shape[1] :]
    return np.hstack([straight, curves / np.sqrt(max(curves.shape[1], 1))])


def taste_departures(model: Model, products: Floats, constants: Sequence[str]) -> Floats:
    """What a unit step in each direction adds (alternatives, directions) to real products and named constants."""
    return model.alternatives(products, constants) @ taste_directions(model)


@cache
def spread_points(directions: int, count: int) -> Floats:
    """Points (directions, points) with the mean and covariance of a standard normal, to integrate a spread over.

    There are `count` of them, or more if that is too few to span so many directions.
    """
    return normal_points(max(count, 2 * directions + 2), directions).T


def split_by_class(joint: Floats) -> tuple[Floats, Floats]:
    """From log p(answers, class) (tasters, classes): log p(answers) (tasters,), and p(class | answers)."""
    highest = joint.max(axis=1, keepdims=True)
    odds = np.exp(joint - highest)
    total = odds.sum(axis=1, keepdims=True)
    return (highest + np.log(total))[:, 0], odds / total
