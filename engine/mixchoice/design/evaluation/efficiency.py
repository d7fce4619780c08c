"""How one design stands against another."""

import math

from mixchoice.design.evaluation.evaluate import Evaluation
from mixchoice.study.spec import SearchSettings


def efficiency(evaluation: Evaluation, reference: Evaluation, goal: SearchSettings) -> float:
    """The share of the panel with which the reference design would do as well, by the goal's criterion.

    Both D and I fall in proportion as the panel grows, so this is the plain ratio of the criteria.
    """
    return reference.figure(goal.criterion, goal.average).value / evaluation.figure(goal.criterion, goal.average).value


def extra_respondents(efficiency: float, respondents: int) -> int:
    """How many more respondents make up for an efficiency below 1."""
    return max(0, math.ceil(respondents / efficiency - 1e-9) - respondents)
