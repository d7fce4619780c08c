"""A design against three yardsticks: random designs, itself without weighing steps, and one that ignores tastes."""

import math

import numpy as np

from mixchoice.design.evaluation.efficiency import efficiency
from mixchoice.design.evaluation.evaluate import evaluate
from mixchoice.design.optimal.relax import without_steps
from mixchoice.design.optimal.run import search
from mixchoice.errors import InputError
from mixchoice.limits import MAX_DISTINCT_SETS
from mixchoice.model.model import build_model
from mixchoice.model.steps import Steps
from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

_RANDOM_DESIGNS, _RANDOM_DEALS = 7, 3
"""Scoring for tasters who differ is slow, so they get fewer random designs."""
_DRAWS = 2048
_ENTROPY = 0xD1B54A32D192ED03


def gain_over_random(spec: Spec, design: Design, progress: Progress | None = None) -> float:
    """The design's efficiency against the same with a random recipe in every cup.

    The random designs keep no caps. Under a cap they would get worse faster than the design does, and the gain would
    rise as the design fell. Raises `InputError` if the design, or most of them, are singular.
    """
    progress = progress or Progress()
    # The same draws serve every design, which steadies the ratio far more than their number does.
    draws = None if spec.tastes else build_model(spec).prior.draws(_DRAWS, np.random.SeedSequence(_ENTROPY))
    own = evaluate(spec, design, draws, progress)
    gains = []
    for seed in range(_RANDOM_DEALS if spec.tastes else _RANDOM_DESIGNS):
        try:
            gains.append(
                efficiency(own, evaluate(spec, _at_random(spec, design, seed), draws, progress), design.spec.search)
            )
        except InputError:
            gains.append(math.inf)
    if math.isinf(gain := float(np.median(gains))):
        raise InputError("No random design of this size can estimate the model, so there is none to compare with.")
    return gain


def _at_random(spec: Spec, design: Design, seed: int) -> Design:
    """Benchmarks stay in their cups. A very large design repeats its sets."""
    model, rng = build_model(spec), np.random.default_rng(seed)
    sets = np.resize(rng.permutation(design.sets)[:MAX_DISTINCT_SETS], np.shape(design.sets))
    count = min(len(sets), MAX_DISTINCT_SETS) * sets.shape[1]
    recipes = model.grid.real(model.grid.snap(model.space.sample(count, rng)))
    points = np.resize(recipes, (*sets.shape, recipes.shape[1]))
    return Design.from_points(design.spec, points, "Random", "imported", sets - len(design.products))


def gain_from_tastes(spec: Spec, design: Design, progress: Progress | None = None) -> float:
    """The design's efficiency against one from a quick search for tasters who are alike, both under `spec.tastes`."""
    progress = progress or Progress()
    goal = design.spec.search
    alike = search(_for_alike(spec).replace(search=goal.replace(effort="quick")), progress=progress.part(0, 0.6))
    progress.report(0.6)
    own, other = (evaluate(spec, each, progress=progress.part(0.6, 1)) for each in (design, alike))
    return efficiency(own, other, goal)


def _for_alike(spec: Spec) -> Spec:
    """The specification without tastes. Groups' priors are mixed into one."""
    model = build_model(spec)
    if not model.groups:
        return spec.replace(tastes=None)
    mixed = {
        "terms": model.terms.names,
        "mean": model.prior.mean.tolist(),
        "covariance": model.prior.covariance.tolist(),
    }
    return spec.replace(tastes=None, prior=mixed, belief=None)


def has_steps(spec: Spec) -> bool:
    """Whether `efficiency_on_steps` applies: the search chose the recipes, on a grid, for tasters who are alike."""
    if spec.tastes or spec.confirm or spec.lab.candidates:
        return False
    return Steps.of(spec).stepped or any(each.step or each.levels for each in spec.process_variables)


def efficiency_on_steps(spec: Spec, design: Design, progress: Progress | None = None) -> float:
    """The design's efficiency against itself with its recipes and settings tuned off the grid. At most 1."""
    free = without_steps(spec.model_copy(update={"search": design.spec.search}), design, progress)
    on_grid, off_grid = (evaluate(spec, each, progress=progress) for each in (design, free))
    return min(efficiency(on_grid, off_grid, design.spec.search), 1.0)
