"""For each population of tasters, the likelihood of the mean liking alone, by Laplace's method."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.assumptions import (
    CHANCE_ALIKE,
    CHANCE_OF_CURVED_GROUPS,
    CHANCE_OF_GROUPS,
    CHANCE_ONE_WAY,
    CHANCE_VARIED,
    SPREAD_WITHIN_PATTERN,
    USUAL_SPREAD,
)
from mixchoice.inference.likelihood.interface import Crowd, Likelihood, class_directions, taste_directions
from mixchoice.inference.posterior.populations import Classes, Groups, OneWay, Population
from mixchoice.inference.posterior.prior import LikingPrior
from mixchoice.inference.posterior.update import Quadratic
from mixchoice.progress import Progress

LEAST_REGULARS = 10
"""It takes this many tasters with several answers each to tell in what way they differ."""

_MOST_CURVES = 20
_MIRROR_IMAGES = 2
"""A direction can be reversed, and groups can swap places, so their posteriors have at least this many equal peaks."""
_HOPELESS = 5.0
"""A population whose log evidence is this far behind the best is dropped."""
_INFORMATION_OF_A_TASTER = 0.05
"""Roughly how much one taster tells of a population's parameter. It only scales the optimiser's steps."""
_SETTLED = 0.03
_NUDGE = 1e-4


class Account(NamedTuple):
    """One population's account of the answers, near its mode.

    `quadratic` is the likelihood of the reduced likings u, times the population's probability, with its parameters
    integrated out. Given u, those are normal with mean `parameters + (u − centre) @ response` and covariance
    `root @ root.T`. `evidence` is the log evidence under the prior's outline, and `crowd` is the one at the mode.
    """

    population: Population
    quadratic: Quadratic
    evidence: float
    crowd: Crowd
    centre: Floats
    parameters: Floats
    response: Floats
    root: Floats

    def classes(self, reduced: Floats, rng: np.random.Generator) -> Classes:
        """A draw of the classes for each draw of the reduced likings (draws, rank)."""
        noise = rng.standard_normal((len(reduced), self.root.shape[1])) @ self.root.T
        return self.population.classes(self.parameters + (reduced - self.centre) @ self.response + noise)


def accounts_of(prior: LikingPrior, likelihood: Likelihood, patterns: bool, progress: Progress) -> list[Account]:
    """The accounts worth keeping, best first. Directions and groups are looked for only with `patterns`."""
    fitter = _Fitter(prior, likelihood, progress)
    directions = taste_directions(prior.basis.model).shape[1]
    found = [fitter.fit(Population(CHANCE_ALIKE, directions, 0.0), np.zeros(1))]
    if likelihood.regulars:
        found.append(fitter.fit(Population(CHANCE_VARIED, directions, USUAL_SPREAD), np.zeros(1)))
    if patterns and likelihood.regulars >= LEAST_REGULARS:
        found += _patterns(fitter, directions, max(each.evidence for each in found))
    found.sort(key=lambda each: -each.evidence)
    return [each for each in found if each.evidence > found[0].evidence - _HOPELESS]


def _patterns(fitter: "_Fitter", directions: int, to_beat: float) -> list[Account]:
    """One direction, and then ever more groups for as long as they help."""
    rng = np.random.default_rng(0)
    population = OneWay(_MIRROR_IMAGES * CHANCE_ONE_WAY, directions, SPREAD_WITHIN_PATTERN)
    one_way = fitter.fit(population, *np.pad(rng.standard_normal((2, directions)), ((0, 0), (1, 0))))
    classes = population.classes(one_way.parameters)
    # The classes lie along the direction, so this is one sd of it.
    step = classes.offsets[-1] / np.linalg.norm(classes.offsets[-1]).clip(min=1e-9)
    step = step * np.sqrt(classes.shares @ np.square(classes.offsets).sum(axis=1))
    found = [one_way]
    for count, probability in CHANCE_OF_GROUPS.items():
        groups = Groups(_MIRROR_IMAGES * probability, directions, SPREAD_WITHIN_PATTERN, count)
        along = np.linspace(-1, 1, count)[:, None] * step
        starts = [groups.start(along + blur * rng.standard_normal(along.shape)) for blur in (0.2, 1.0)]
        found.append(fitter.fit(groups, *starts))
        best_before = found[-2].evidence if count > 2 else max(to_beat, one_way.evidence) - _HOPELESS / 2
        if found[-1].evidence < best_before:
            break
    with_curves = fitter.departures.shape[1]
    if directions < with_curves <= directions + _MOST_CURVES:
        groups = Groups(_MIRROR_IMAGES * CHANCE_OF_CURVED_GROUPS, with_curves, SPREAD_WITHIN_PATTERN, 2)
        found.append(fitter.fit(groups, *map(groups.start, rng.standard_normal((2, 2, with_curves)))))
    return found


class _Fitter:
    """A point is the reduced likings, then a population's parameters, and then the likelihood's habits."""

    def __init__(self, prior: LikingPrior, likelihood: Likelihood, progress: Progress) -> None:
        self._axes, self._likelihood, self._progress = prior.axes, likelihood, progress
        self._mean, self._precision = prior.outline
        self._rank = len(self._mean)
        self.departures = prior.values[:, : prior.basis.m] @ class_directions(prior.basis.model)
        indifferent = Crowd(np.zeros((len(self._axes), 1)), np.ones(1), 0.0, np.zeros(likelihood.habits))
        information = _without_negatives(likelihood.information(indifferent, self._axes))
        # In steps of this size, the posterior is about as wide in every direction.
        self._strides = np.linalg.inv(np.linalg.cholesky(self._precision + information)).T
        self._start: Floats = np.zeros(self._rank)

    def fit(self, population: Population, *starts: Floats) -> Account:
        """The account at the highest mode that is reached from any of these parameters."""
        habits = np.zeros(self._likelihood.habits)
        origins = [np.concatenate([self._start, each, habits]) for each in starts]
        if len(origins) > 1:
            # A minority with tastes of its own would otherwise pass for careless, and the climb would stop there.
            attentive = self._likelihood.attentive()
            origins = [max((self._climb(attentive, population, each) for each in origins), key=lambda top: top[0])[1]]
        point = self._climb(self._likelihood, population, origins[0])[1]
        rank = self._rank
        centre, own = point[:rank], point[rank:]
        if population.size == 1:
            self._start = centre
        value, gradient = self._log_likelihood(self._likelihood, population, point)
        crowd = self._crowd(population, point)[1]
        information: Floats = np.zeros((len(point), len(point)))
        information[:rank, :rank] = self._likelihood.information(crowd, self._axes)
        for index in range(rank, len(point)):
            nudged = point + _NUDGE * (np.arange(len(point)) == index)
            information[index] = information[:, index] = (
                gradient - self._log_likelihood(self._likelihood, population, nudged)[1]
            ) / _NUDGE
        information = _without_negatives(information)

        # The parameters have a standard normal prior. Integrating them out leaves a Schur complement.
        own_precision = information[rank:, rank:] + np.eye(len(own))
        own_covariance = np.linalg.inv(own_precision)
        response = -information[:rank, rank:] @ own_covariance
        own_gradient = gradient[rank:] - own
        curvature = information[:rank, :rank] + response @ information[rank:, :rank]
        slope = gradient[:rank] + response @ own_gradient
        value += np.log(population.probability) - (own @ own + np.linalg.slogdet(own_precision).logabsdet) / 2

        gap = centre - self._mean
        evidence = value - (gap @ self._precision @ gap + np.linalg.slogdet(self._precision + curvature).logabsdet) / 2
        level = value - slope @ centre - centre @ curvature @ centre / 2
        return Account(
            population=population,
            quadratic=Quadratic(float(level), slope + curvature @ centre, curvature),
            evidence=float(evidence),
            crowd=crowd,
            centre=centre,
            parameters=own[: population.size],
            response=response[:, : population.size],
            root=np.linalg.cholesky(own_covariance)[: population.size],
        )

    def _climb(self, likelihood: Likelihood, population: Population, origin: Floats) -> tuple[float, Floats]:
        """The height and the point of a mode, under the prior's outline."""
        from scipy.optimize import minimize

        rank = self._rank
        strides = np.eye(len(origin)) / np.sqrt(1 + _INFORMATION_OF_A_TASTER * self._likelihood.regulars)
        strides[:rank, :rank] = self._strides

        def loss(steps: Floats) -> tuple[float, Floats]:
            self._progress.report(0, "Fitting the model")
            point = origin + strides @ steps
            value, gradient = self._log_likelihood(likelihood, population, point)
            gap = np.append(point[:rank] - self._mean, point[rank:])
            restraint = np.append(self._precision @ gap[:rank], gap[rank:])
            return float(gap @ restraint / 2 - value), (restraint - gradient) @ strides

        options = {"gtol": _SETTLED, "ftol": 1e-10, "maxiter": 100, "maxcor": 20}
        found = minimize(loss, np.zeros(len(origin)), method="L-BFGS-B", jac=True, options=options)
        return -float(found.fun), origin + strides @ found.x

    def _crowd(self, population: Population, point: Floats) -> tuple[Classes, Crowd]:
        reduced, parameters, habits = np.split(point, [self._rank, self._rank + population.size])
        # A line search may try a wild step, and a spread is the exponential of its parameter.
        classes = population.classes(parameters.clip(-20, 20))
        likings = (self._axes @ reduced)[:, None] + self.departures[:, : population.directions] @ classes.offsets.T
        return classes, Crowd(likings, classes.shares, float(classes.spread), habits)

    def _log_likelihood(self, likelihood: Likelihood, population: Population, point: Floats) -> tuple[float, Floats]:
        classes, crowd = self._crowd(population, point)
        score = likelihood.score(crowd)
        by_offsets = score.by_likings.T @ self.departures[:, : population.directions]
        by_parameters = population.gradient(classes, score, by_offsets)
        return score.value, np.concatenate([score.by_likings.sum(axis=1) @ self._axes, by_parameters, score.by_habits])


def _without_negatives(information: Floats) -> Floats:
    """The nearest matrix with no negative eigenvalue. The likelihood of a mixture need not be concave."""
    values, vectors = np.linalg.eigh(information)
    return np.asarray(vectors * values.clip(min=0) @ vectors.T)
