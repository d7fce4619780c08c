"""A design against two yardsticks: random designs of its size, and itself without weighing steps."""

import math

import numpy as np

from mixchoice.errors import InputError
from mixchoice.evaluation.efficiency import efficiency
from mixchoice.evaluation.evaluate import evaluate
from mixchoice.model.model import build_model
from mixchoice.progress import Progress
from mixchoice.search.relax import without_steps
from mixchoice.search.starts import random_design
from mixchoice.study.design import Design
from mixchoice.study.spec import Spec

RANDOM_DESIGNS = 7
_DRAWS = 2048
_ENTROPY = 0xD1B54A32D192ED03


def gain_over_random(spec: Spec, design: Design, progress: Progress | None = None) -> float:
    """The design's efficiency against the median random design of its size, under the same steps and caps.

    Raises `InputError` if the design is singular, or if most random ones are.
    """
    progress = progress or Progress()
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


def has_steps(spec: Spec) -> bool:
    """Whether proportions or settings are held to a grid."""
    return spec.lab.proportion_step is not None or any(each.step or each.levels for each in spec.process_variables)


def efficiency_on_steps(spec: Spec, design: Design, progress: Progress | None = None) -> float:
    """The design's efficiency against itself with its recipes and settings tuned off the grid. At most 1."""
    free = without_steps(spec.model_copy(update={"search": design.spec.search}), design, progress)
    on_grid, off_grid = (evaluate(spec, each, progress=progress) for each in (design, free))
    return min(efficiency(on_grid, off_grid, design.spec.search), 1.0)
