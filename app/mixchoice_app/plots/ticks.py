"""Round numbers for the marks on a scale."""

import math

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.study.factors import ProcessVariable
from mixchoice.text import number


def round_ticks(low: float, high: float, most: float) -> Floats:
    """About `most` or fewer evenly spaced round numbers from `low` to `high`."""
    if not high > low:
        return np.array([low])
    least_step = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least_step * (1 - 1e-9))
    ticks = step * np.arange(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
    return ticks if len(ticks) > 1 else round_ticks(low, high, 1.5 * max(most, 2))


def even_ticks(low: float, high: float, most: int) -> Floats:
    """Both ends of a range, and up to `most` ticks in all: at a round step if one divides it, or else in the middle."""
    for count in range(min(most, 5), 3, -1):
        step = (high - low) / (count - 1)
        if np.isclose(step / 10.0 ** math.floor(math.log10(step)), (1, 2, 2.5, 5, 10)).any():
            return np.linspace(low, high, count)
    return np.linspace(low, high, 3 if most >= 3 else 2)


def log_ticks(low: float, high: float, most: float) -> Floats:
    """Round numbers for a logarithmic scale from `low` to `high`."""
    if high < 6 * low:
        return round_ticks(low, high, most - 1)
    powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for factors in ((1, 2, 5), (1, 3), (1,)):
        ticks = np.outer(powers, factors).ravel()
        ticks = ticks[(low <= ticks) & (ticks <= high)]
        if len(ticks) <= most:
            break
    return ticks[:: math.ceil(len(ticks) / max(most, 2)) or 1]


def figure_text(value: float, digits: int = 3) -> str:
    """The value to `digits` significant digits, with a real minus sign, and an exponent only if it is extreme."""
    if value == 0:
        return "0"
    if not 1e-6 <= abs(value) < 1e9:
        return f"{value:.{digits}g}".replace("-", "−")
    return number(value, max(0, digits - 1 - math.floor(math.log10(abs(value))))).replace("-", "−")


def tick_text(value: float) -> str:
    return figure_text(value, 9)


def setting_text(variable: ProcessVariable, setting: float) -> str:
    return variable.show(setting) if variable.categories else tick_text(setting)
