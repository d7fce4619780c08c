"""Making steps and must-have products agree: steps that suit the products, and recipes rounded to a step."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from math import floor

from mixchoice.model.grid import round_steps
from mixchoice.study.factors import ProcessVariable

_MOST_FINER = 100
_FEWEST_STEPS = 6


def on_step(amounts: Iterable[float], step: float) -> bool:
    """Whether each amount is a whole number of steps."""
    return all(abs(amount - round(amount / step) * step) < 1e-7 * step for amount in amounts)


def weighing_step(proposal: float, shares: Sequence[float]) -> float:
    """The proposal, or the largest round part of it in which all the `shares` can be weighed."""
    return _fitting(proposal, proposal, [proposal], shares)


def setting_step(proposal: float, variable: ProcessVariable, settings: Sequence[float]) -> float:
    """The proposal, or another round step that has all the `settings`."""
    span = variable.high - variable.low
    offsets = [each - variable.low for each in settings]
    return _fitting(proposal, span / _FEWEST_STEPS, [span] * on_step([span], proposal), offsets)


def rounded(shares: Mapping[int, float], step: float) -> dict[int, float]:
    """Whole steps with the same total. Those that lose most by rounding down get the steps that are left over."""
    counts = {key: floor(share / step + 1e-9) for key, share in shares.items()}
    left = round(sum(shares.values()) / step) - sum(counts.values())
    for key in sorted(shares, key=lambda key: counts[key] - shares[key] / step)[:left]:
        counts[key] += 1
    return {key: round(count * step, 12) for key, count in counts.items()}


def _fitting(proposal: float, largest: float, also: Sequence[float], amounts: Sequence[float]) -> float:
    if on_step(amounts, proposal):
        return proposal
    steps = takewhile(lambda step: step > 0.99 * proposal / _MOST_FINER, round_steps(largest))
    return next((step for step in steps if on_step([*also, *amounts], step)), proposal)
