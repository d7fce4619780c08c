"""How one attribute's answers follow the recipe."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats, Ints
from mixchoice.inference.attributes.regression import Answers, regress
from mixchoice.inference.record.cups import Cup, MadeBatch
from mixchoice.inference.record.record import Record
from mixchoice.model.model import build_model
from mixchoice.study.cup_answers import ATTRIBUTE_POINTS, JUST_RIGHT
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.spec import Spec

_FEWEST_ANSWERS = 12
_NOTICEABLE_SD = 0.2
"""In points, over the region. A shift of this size changes the answer of about one taster in five."""
_LEAST_DRIVE = 0.08
"""A column that adds a smaller sd than this is no driver, even if only one other adds more."""
_SURE = 0.75
"""How likely it must be that an attribute is moved, or that a column is one of its two strongest drivers, to say so."""
_MIRRORED = 0.95
"""Two columns that are this correlated over the region cannot be told apart, as with two free ingredients."""
_REGION_POINTS = 1000
_POINTS = np.array(ATTRIBUTE_POINTS) - JUST_RIGHT
_TILTS = np.linspace(-6, 6, 241)
_SCALING_STEPS = 30
_SAME = 1e-8


class Driver(NamedTuple):
    """A `column` of the recipe that moves an attribute. `effects` are in points: one for each unit of a number, or one
    for each category.
    """

    column: int
    effects: Floats


class Features:
    """Each column that varies, in sds over the `region` (points, columns). A category has a feature of its own.

    `columns` (features,) are those that they come from.
    """

    def __init__(self, spec: Spec) -> None:
        space = build_model(spec).space
        self.region = space.decode(space.sample(_REGION_POINTS, np.random.default_rng(0)))
        columns: list[int] = []
        categories: list[int] = []
        for column in _distinct_columns(self.region):
            variable = spec.factors.variables.get(column)
            own = range(len(variable.categories)) if variable and variable.categories else [-1]
            columns += [column] * len(own)
            categories += own
        self.columns, self._categories = np.array(columns), np.array(categories)
        raw = self._raw(self.region)
        self._means = raw.mean(axis=0)
        self.sds = np.sqrt(np.bincount(self.columns, raw.var(axis=0)))[self.columns]

    def at(self, real: Floats) -> Floats:
        """The features (products, features) of real products (products, columns)."""
        return np.asarray((self._raw(real) - self._means) / self.sds)

    def _raw(self, real: Floats) -> Floats:
        values = real[:, self.columns]
        return np.where(self._categories < 0, values, np.rint(values) == self._categories)


class AttributeModel:
    """`drivers` are strongest first, and only those that the answers are sure of. The attribute is `moved` if
    it has been seen to differ noticeably between the study's recipes.
    """

    def __init__(self, features: Features, real: Floats, replies: Ints, tasters: Ints) -> None:
        """For each answer: its real product (answers, columns), its point of the scale, and its taster from 0."""
        self._features = features
        self._tasted, recipes = np.unique(real.round(8), axis=0, return_inverse=True)
        answers = Answers((replies - JUST_RIGHT).astype(float), recipes.ravel(), tasters)
        self._draws = regress(answers, features.at(self._tasted), features.columns)
        self._shapes = _shapes(answers.points, self.offsets(self._tasted).mean(axis=0)[answers.recipes])
        covariance = np.atleast_2d(np.cov(features.at(features.region).T))
        slopes = self._draws.slopes
        variances = ((slopes @ covariance) * slopes).sum(axis=1) + np.square(self._draws.recipe_sd)
        self.moved = bool(np.mean(variances > _NOTICEABLE_SD**2) >= _SURE)
        self.drivers = self._drivers(covariance)

    def offsets(self, real: Floats) -> Floats:
        """Draws (draws, products) of the mean answer for real products (products, columns), with just right at 0."""
        draws = self._draws
        same = np.abs(real[:, None] - self._tasted).max(axis=2) < _SAME
        own = np.where(same.any(axis=1), draws.departures[:, same.argmax(axis=1)], draws.untasted[:, None])
        return np.asarray(self.trend(real) + own)

    def trend(self, real: Floats) -> Floats:
        """The same without each recipe's own departure."""
        return np.asarray(self._draws.level[:, None] + self._draws.slopes @ self._features.at(real).T)

    def shares(self, real: Floats) -> Floats:
        """The share (points,) who are expected to tick each point of the scale, for a real product (columns,)."""
        return np.asarray(_with_means(self._shapes, self.offsets(real[None])[:, 0]).mean(axis=0))

    def _drivers(self, covariance: Floats) -> list[Driver]:
        columns, slopes = np.unique(self._features.columns), self._draws.slopes
        sizes, agrees = [], []
        for column in columns:
            own = self._features.columns == column
            pulls = slopes[:, own] @ covariance[np.ix_(own, own)]
            sizes.append(np.sqrt((pulls * slopes[:, own]).sum(axis=1).clip(min=0)))
            agrees.append(pulls @ slopes[:, own].mean(axis=0) > 0)
        strengths = np.array(sizes)
        second = np.sort(strengths, axis=0)[-2:].min(axis=0)
        chances = (np.array(agrees) & (strengths >= np.maximum(second, _LEAST_DRIVE))).mean(axis=1)
        effects = slopes.mean(axis=0) / self._features.sds
        drivers = []
        for index in np.argsort(-strengths.mean(axis=1)):
            if chances[index] >= _SURE:
                drivers.append(Driver(int(columns[index]), effects[self._features.columns == columns[index]]))
        return drivers


def attribute_models(record: Record) -> dict[AttributeQuestion, AttributeModel]:
    """A model of each of the study's attributes that has enough answers about recipes."""
    models, features = {}, None
    for question in AttributeQuestion.asked_of(record.spec.panel):
        cups, recipes = [], []
        for cup in record.cups_with(question):
            if isinstance(cup.served, MadeBatch) and cup.served.counts_as is not None:
                cups.append(cup)
                recipes.append(cup.served.counts_as)
        if len(cups) >= _FEWEST_ANSWERS:
            features = features or Features(record.fitted_spec if record.answers else record.rated_spec)
            replies = np.array([cup.said[question] for cup in cups])
            models[question] = AttributeModel(features, record.spec.rows(recipes), replies, taster_numbers(cups))
    return models


def taster_numbers(cups: Sequence[Cup]) -> Ints:
    """A number from 0 for each cup's taster. Where it is not known who answered, each set has its own."""
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(cup.taster if cup.taster.name else cup.set, len(numbers)) for cup in cups])


def _distinct_columns(region: Floats) -> list[int]:
    """The columns that vary. Of two that mirror each other, the smaller amount stands for both: oil, and not dough."""
    kept: list[int] = []
    for column in np.argsort(region.mean(axis=0)).tolist():
        if np.ptp(region[:, column]) > _SAME:
            correlations = [np.corrcoef(region[:, column], region[:, other])[0, 1] for other in kept]
            if np.abs(correlations).max(initial=0) < _MIRRORED:
                kept.append(column)
    return sorted(kept)


def _shapes(points: Floats, means: Floats) -> Floats:
    """How the answers fall on the scale (tilts, points), from a recipe with far too little to one with far too much.

    It is one shape that is tilted exponentially, and scaled until answers (answers,) with these expected `means`
    (answers,) would use each point as often as they did.
    """
    counts = (points[:, None] == _POINTS).sum(axis=0) + 0.1
    shapes = counts * np.exp(np.outer(_TILTS, _POINTS))
    for _ in range(_SCALING_STEPS):
        shapes /= shapes.sum(axis=1, keepdims=True)
        shapes *= counts / _with_means(shapes, means).sum(axis=0)
    return np.asarray(shapes / shapes.sum(axis=1, keepdims=True))


def _with_means(shapes: Floats, means: Floats) -> Floats:
    """The shapes (means, points) that have these means, or come nearest."""
    return np.column_stack([np.interp(means, shapes @ _POINTS, shares) for shares in shapes.T])
