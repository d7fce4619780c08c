"""A criterion's value as the screen shows it."""

import math

from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.study.spec import Average, Criterion
from mixchoice_app.plots.ticks import figure_text


def score_text(evaluation: Evaluation, criterion: Criterion, average: Average) -> str:
    """The figure with its Monte Carlo error, to as many digits as that error leaves sure."""
    figure = evaluation.on_screen(criterion, average)
    if not figure.error:
        return figure_text(figure.value, 4)
    magnitude = math.floor(math.log10(figure.value))
    digits = min(max(magnitude - math.floor(math.log10(figure.error)) + 1, 2), 4)
    last_place = 10.0 ** (magnitude - digits + 1)
    if not 1e-4 <= figure.value < 1e6:
        return f"{figure.value:.{digits - 1}e} ± {figure.error:.0e}"
    decimals = max(digits - 1 - magnitude, 0)
    return f"{figure.value:.{decimals}f} ± {math.ceil(figure.error / last_place) * last_place:.{decimals}f}"
