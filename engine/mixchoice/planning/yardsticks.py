"""A design against three yardsticks: random designs, itself without weighing steps, and one that ignores tastes."""

import math

import numpy as np

from mixchoice.errors import InputError
from mixchoice.evaluation.efficiency import efficiency
from mixchoice.evaluation.evaluate import evaluate
from mixchoice.model.focus import focused
from mixchoice.model.model import build_model
from mixchoice.progress import Progress
from mixchoice.search.relax import without_steps
from mixchoice.search.run import search
from mixchoice.search.starts import random_design
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

RANDOM_DESIGNS = 7
_DRAWS = 2048
_ENTROPY = 0xD1B54A32D192ED03


def gain_over_random(spec: Spec, design: Design, progress: Progress | None = None) -> float:
    """The design's efficiency against the median random design of its size, for tasters who are alike.

    The random designs keep the lab's steps but not its caps. Under a cap they would get worse faster than the design
    does, and the gain would rise as the design fell. Raises `InputError` if the design, or most of them, are singular.
    """
    progress = progress or Progress()
    spec = _for_alike(focused(spec))
    variables = [each.replace(max_levels=None) for each in spec.process_variables]
    spec = spec.replace(lab={"proportion_step": spec.lab.proportion_step}, process_variables=variables)
    total, alternatives = len(design.sets), len(design.sets[0])
    if (total, alternatives) != (spec.panel.total_sets, spec.panel.alternatives):
        # An imported or outdated design need not fit the panel, whose limits do not apply to this yardstick.
        size = {"respondents": total, "sets_each": 1, "alternatives": alternatives}
        spec = spec.model_copy(update={"panel": spec.panel.model_copy(update=size)})
    # The same draws serve every design, which steadies the ratio far more than their number does.
    draws = build_model(spec).prior.draws(_DRAWS, np.random.SeedSequence(_ENTROPY))
    own = evaluate(spec, design, draws, progress)
    gains = []
    for seed in range(RANDOM_DESIGNS):
        try:
            gains.append(
                efficiency(own, evaluate(spec, random_design(spec, seed), draws, progress), design.spec.search)
            )
        except InputError:
            gains.append(math.inf)
    if math.isinf(gain := float(np.median(gains))):
        raise InputError("No random design of this size can estimate the model, so there is none to compare with.")
    return gain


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
    return spec.lab.proportion_step is not None or any(each.step or each.levels for each in spec.process_variables)


def efficiency_on_steps(spec: Spec, design: Design, progress: Progress | None = None) -> float:
    """The design's efficiency against itself with its recipes and settings tuned off the grid. At most 1."""
    free = without_steps(spec.model_copy(update={"search": design.spec.search}), design, progress)
    on_grid, off_grid = (evaluate(spec, each, progress=progress) for each in (design, free))
    return min(efficiency(on_grid, off_grid, design.spec.search), 1.0)
