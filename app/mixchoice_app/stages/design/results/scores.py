"""A criterion's value as the screen shows it."""

import math

from mixchoice.design.evaluation.evaluate import CriterionValue, Evaluation
from mixchoice.study.criteria import CRITERION_NAMES
from mixchoice.study.design import Design
from mixchoice_app.plots.ticks import figure_text


def criterion_headline(design: Design, evaluation: Evaluation) -> str:
    """The design's own criterion on the paper's scale, as `mixchoice evaluate` gives it."""
    goal = design.spec.search
    value = f"{goal.criterion} = {score_text(evaluation.figure(goal.criterion, goal.average))}"
    if goal.average == "geometric":
        value += " (geometric mean)"
    return f"{value}." if design.origin == "imported" else f"{CRITERION_NAMES[goal.criterion].design}: {value}."


def score_text(figure: CriterionValue) -> str:
    """The figure with its Monte Carlo error, to as many digits as that error leaves sure."""
    if not figure.error:
        return figure_text(figure.value, 4)
    magnitude = math.floor(math.log10(figure.value))
    digits = min(max(magnitude - math.floor(math.log10(figure.error)) + 1, 2), 4)
    last_place = 10.0 ** (magnitude - digits + 1)
    if not 1e-4 <= figure.value < 1e6:
        return f"{figure.value:.{digits - 1}e} ± {figure.error:.0e}"
    decimals = max(digits - 1 - magnitude, 0)
    return f"{figure.value:.{decimals}f} ± {math.ceil(figure.error / last_place) * last_place:.{decimals}f}"
