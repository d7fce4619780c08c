"""The cost, contents and measurements of any recipe, behind one interface."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model, build_model
from mixchoice.model.regression import Regression
from mixchoice.study.brief import Measurement
from mixchoice.study.money import cost_text
from mixchoice.study.properties import COST, Total, totals
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing, significant

_FEWEST_BATCHES = 4
_CERTAIN = 1e-12
"""Probabilities are kept this far from 0 and 1, so that their quantiles are finite."""


@dataclass(frozen=True)
class Estimates:
    """Values with the ends of their 95 % intervals, all of one shape."""

    value: Floats
    low: Floats
    high: Floats


class Property:
    """A number that every recipe has. It can be worked out only if it is `known`.

    `name` is what a limit calls it, and `label` is what people read. `note` says what it lacks, with the cure,
    and `is_urgent` unless that is probably as the user meant it.
    """

    name: str
    label: str
    unit = ""
    note = ""
    is_urgent = True
    known = True
    exact = True

    @property
    def heading(self) -> str:
        """The label with its unit, such as "Hardness (N)"."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def show(self, value: float, unit: bool = True) -> str:
        """A value as people read it, such as "38.5 N"."""
        text = significant(value, 3)
        return f"{text} {self.unit}" if unit and self.unit else text

    def at(self, real: Floats) -> Estimates:
        """Its value (products,) in real products (products, columns)."""
        raise NotImplementedError

    def value_of(self, real: Floats) -> float:
        """The best figure that there is for one real product (columns,)."""
        return float(self.at(real[None]).value[0])

    def room(self, real: Floats, lower: float, upper: float, sure: float) -> Floats:
        """How far (products,) real products are within a range, with probability `sure`. It is negative beyond it.

        It is measured in about the property's own range, so that different properties can be weighed together.
        """
        raise NotImplementedError


class Summed(Property):
    """The cost or a content, which is exact."""

    def __init__(self, total: Total, spec: Spec, model: Model) -> None:
        self.name, self._weights, self._spec = total.name, total.weights, spec
        self.label = "Cost" if total.name == COST else total.name
        self._span = float(np.ptp(model.space.region.true_vertices @ total.weights)) or 1.0
        if total.lacking and total.name == COST:
            self.note = f"Counted as free, for want of a price: {listing(total.lacking)}. Add the missing prices."
        elif total.lacking:
            # Whoever lists some of an ingredient's contents usually leaves out those that it has none of.
            self.is_urgent = any(not each.contents for each in spec.ingredients)
            self.note = (
                f"{total.name} is not given for {listing(total.lacking)}, and counts as 0 there. Add it to the "
                "ingredients' contents, or give 0 if that is right."
            )

    def show(self, value: float, unit: bool = True) -> str:
        return cost_text(self._spec, value) if self.name == COST else super().show(value, unit)

    def at(self, real: Floats) -> Estimates:
        values = real[:, : len(self._weights)] @ self._weights
        return Estimates(values, values, values)

    def room(self, real: Floats, lower: float, upper: float, sure: float) -> Floats:
        values = self.at(real).value
        return np.minimum(values - lower, upper - values) / self._span


class Measured(Property):
    """A measurement, predicted from the batches that have one. Its interval is for a recipe's average batch."""

    exact = False

    def __init__(self, measurement: Measurement, spec: Spec, model: Model) -> None:
        self.name = self.label = measurement.name
        self.unit, self._model = measurement.unit, model
        batches = [each for each in spec.measured if self.name in each.values]
        self._products = spec.rows([each.recipe for each in batches])
        self._values = np.array([each.values[self.name] for each in batches])
        points = self._points(self._products)
        different, needed = len(np.unique(points.round(6), axis=0)), max(points.shape[1] + 2, _FEWEST_BATCHES)
        self.known = different >= needed
        if not self.known:
            self.note = (
                f"Too few batches have a value for {self.name} to predict it: "
                f"{counted(different, 'recipe')} so far, and it takes {needed}. Record it under As made."
            )

    @cached_property
    def _regression(self) -> Regression:
        return Regression.of(self._points(self._products), self._values)

    def _points(self, real: Floats) -> Floats:
        return self._model.standard_coordinates(self._model.space.encode(real))

    def value_of(self, real: Floats) -> float:
        """The mean of its own batches if any was measured, since it may lie where the regression does not reach."""
        own = np.isclose(self._products, real).all(axis=1)
        return float(self._values[own].mean()) if own.any() else super().value_of(real)

    def at(self, real: Floats) -> Estimates:
        from scipy.special import stdtrit

        regression = self._regression
        centre, scale = regression.at(self._points(real))
        margin = stdtrit(regression.df, 0.975) * scale
        return Estimates(*map(regression.real, (centre, centre - margin, centre + margin)))

    def room(self, real: Floats, lower: float, upper: float, sure: float) -> Floats:
        from scipy.special import stdtr, stdtrit

        regression = self._regression
        centre, scale = regression.at(self._points(real))
        above = (centre - regression.working(lower)) / scale
        below = (regression.working(upper) - centre) / scale
        nearer, further = np.minimum(above, below), np.maximum(above, below)
        if np.isfinite(further).any():
            # With two ends, this is the distance from one end alone that would give the same chance.
            chance = stdtr(regression.df, nearer) - stdtr(regression.df, -further)
            nearer = np.minimum(nearer, stdtrit(regression.df, chance.clip(_CERTAIN, 1 - _CERTAIN)))
        room = (nearer - stdtrit(regression.df, sure)) * scale / (4 * regression.spread)
        return np.asarray(room.clip(-1e3, 1e3))


def properties_of(spec: Spec) -> list[Property]:
    """The cost if there are prices, then each content, and then each measurement."""
    model = build_model(spec)
    return [
        *(Summed(each, spec, model) for each in totals(spec.ingredients)),
        *(Measured(each, spec, model) for each in spec.measurements),
    ]
