"""The recipe that the best is measured against."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.basis import Sample
from mixchoice.model.model import Model, build_model
from mixchoice.study.spec import Benchmark, Spec


class Standard(NamedTuple):
    """What the best recipe is measured against, in words and as a real product (columns,)."""

    name: str
    real: Floats


class Contestant(NamedTuple):
    """A real product (columns,) with its name. A benchmark has none."""

    name: str
    real: Floats | None

    @property
    def product(self) -> Sample:
        """The real product, or the benchmark, as predictions take them."""
        return Benchmark(name=self.name) if self.real is None else self.real

    def is_same(self, other: "Contestant") -> bool:
        if self.real is None or other.real is None:
            return self.real is other.real and self.name == other.name
        return bool(np.allclose(self.real, other.real))


def rivals_of_goal(spec: Spec) -> list[Contestant]:
    """What the goal names, or else the standard."""
    standard = Contestant(*standard_of(spec))
    if spec.goal is None or not spec.goal.against:
        return [standard]
    return [Contestant(name, None) if name in spec.without_recipe else standard for name in spec.goal.against]


def standard_of(spec: Spec) -> Standard:
    """Today's recipe, or else the control, or else the first must-have, or else the middle of the region."""
    if spec.reference is not None:
        return Standard(spec.reference.name, spec.rows([spec.reference.recipe])[0])
    required = spec.required
    if required.control:
        return Standard(required.control_name or "your control", spec.rows([required.control])[0])
    if required.products:
        unnamed = "your first must-have" if len(required.products) > 1 else "your must-have"
        return Standard(next(iter(required.product_names), "") or unnamed, spec.rows(required.products)[0])
    return Standard("the middle recipe", middle_recipe(build_model(spec)))


def middle_recipe(model: Model) -> Floats:
    """The real product (columns,) on the grid nearest to the middle of the region."""
    space = model.space
    means = model.moments.mean[: model.terms.linear]
    mixture = np.append(means, 1 - means.sum())
    if len(mixture) < space.q:
        # An exact rule has taken some ingredient's own term out of the model.
        nodes, weights = space.region.quadrature(1)
        mixture = weights @ nodes
    return model.grid.real(model.grid.snap(np.concatenate([mixture, np.zeros(space.r)])[None]))[0]
