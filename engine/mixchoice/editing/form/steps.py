"""Making steps and must-have products agree: steps that suit the products, and recipes rounded to a step."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

import numpy as np

from mixchoice.apportion import largest_remainder
from mixchoice.model.steps import round_steps
from mixchoice.study.factors import ProcessVariable

_MOST_FINER = 100
_FEWEST_STEPS = 6


def on_step(amounts: Iterable[float], step: float) -> bool:
    """Whether each amount is a whole number of steps."""
    return all(abs(amount - round(amount / step) * step) < 1e-7 * step for amount in amounts)


def weighing_step(proposal: float, shares: Sequence[float]) -> float:
    """The proposal, or the largest round part of it in which all the `shares` can be weighed."""
    return _fitting(proposal, proposal, [proposal], shares)


def setting_step(proposal: float, variable: ProcessVariable, settings: Sequence[float], coarsest: float) -> float:
    """The proposal, or another round step up to `coarsest` that has all the `settings`."""
    span = variable.high - variable.low
    offsets = [each - variable.low for each in settings]
    largest = min(span / _FEWEST_STEPS, coarsest)
    return _fitting(proposal, largest, [span] if on_step([span], proposal) else [], offsets)


def rounded(shares: Mapping[int, float], step: float) -> dict[int, float]:
    """Whole steps with the same total. Those that lose most by rounding down get the steps that are left over."""
    counts = largest_remainder(np.array(list(shares.values())) / step, round(sum(shares.values()) / step))
    return {key: round(float(count) * step, 12) for key, count in zip(shares, counts, strict=True)}


def _fitting(proposal: float, largest: float, also: Sequence[float], amounts: Sequence[float]) -> float:
    if on_step(amounts, proposal):
        return proposal
    steps = takewhile(lambda step: step > 0.99 * proposal / _MOST_FINER, round_steps(largest))
    return next((step for step in steps if on_step([*also, *amounts], step)), proposal)
