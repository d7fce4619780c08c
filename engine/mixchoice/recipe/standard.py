"""The recipe that the best is measured against."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.model.model import Model, build_model
from mixchoice.study.spec import Spec


class Standard(NamedTuple):
    """What the best recipe is measured against, in words and as a real product (columns,)."""

    name: str
    real: Floats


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
    mixture = np.append(model.moments.mean[: space.q - 1], 1 - model.moments.mean[: space.q - 1].sum())
    return model.grid.real(model.grid.snap(np.concatenate([mixture, np.zeros(space.r)])[None]))[0]
