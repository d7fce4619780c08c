"""Pairs or rankings? The panel that each needs for the same precision."""

import numpy as np

from mixchoice.model.model import build_model
from mixchoice.model.task import PICK, RANK, Task, task_of
from mixchoice.recipe.best import outer_settings
from mixchoice.study.spec import Spec

FORMATS: dict[str, tuple[Task, int]] = {"pairs": (PICK, 2), "rank three": (RANK, 3), "rank four": (RANK, 4)}
_SETS, _DRAWS = 400, 32


def equal_panels(spec: Spec) -> dict[str, tuple[int, int]]:
    """The tasters and the cups that each format needs to match the study's panel, with about as many cups each.

    The ratio is that of I for random sets from the region's edges, which needs no search. Optimised rankings gain more.
    """
    model, rng = build_model(spec), np.random.default_rng(0)
    vertices, size = model.space.region.vertices, model.terms.polynomial
    count = _SETS * 6
    mixtures = vertices[rng.integers(len(vertices), size=(2, count))].mean(axis=0)
    products = model.whitened(np.hstack([mixtures, outer_settings(model.space, count, rng)]))[:, :size]
    draws = (model.prior.draws(_DRAWS, 0) @ model.moments.root.T)[:, :size]

    def variance(task: Task, alternatives: int) -> float:
        information = task.information(products[: _SETS * alternatives].reshape(_SETS, alternatives, size), draws)
        return float(np.median(np.einsum("dii->d", np.linalg.pinv(information, hermitian=True))))

    panel, found = spec.panel, {}
    wanted = variance(task_of(spec), panel.alternatives) / panel.total_sets
    for name, (task, alternatives) in FORMATS.items():
        sets_each = max(round(panel.sets_each * panel.alternatives / alternatives), 1)
        tasters = max(round(variance(task, alternatives) / wanted / sets_each), 1)
        found[name] = tasters, tasters * sets_each * alternatives
    return found
