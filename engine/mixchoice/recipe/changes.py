"""How a recipe differs from the standard, and what each of the differences does to its liking."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.recipe.profile import moved
from mixchoice.study.spec import Spec


class Change(NamedTuple):
    """One `column` that differs. The recipe would lose `gain` logits if that alone were changed back.

    `probability` is that the gain is above 0. It is one half where the change cannot be taken back by itself.
    """

    column: int
    gain: float
    probability: float


def changes(spec: Spec, posterior: Posterior, real: Floats, standard: Floats) -> list[Change]:
    """For one real product against another (columns,). A setting that only one of them uses differs too."""
    used = spec.factors.used(np.array([real, standard]))
    differs = (~np.isclose(real, standard) & used.any(axis=0)) | (used[0] != used[1])
    found = []
    for column in np.flatnonzero(differs).tolist():
        is_fixed = spec.factors.is_ingredient(column) and spec.ingredients[column].fixed
        undone = real
        if used[:, column].all() and not is_fixed:
            undone = moved(posterior.basis.model, real, column, standard[column])
        if np.allclose(undone, real):
            found.append(Change(column, 0.0, 0.5))
            continue
        own, other = posterior.draws(np.array([real, undone])).T
        found.append(Change(column, float((own - other).mean()), float((own > other).mean())))
    return found
