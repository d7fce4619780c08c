"""What a stage minimises when the mean over the prior is more than its draws can show.

Under a strong prior, coarse steps and few products can leave a criterion that is thousands of times larger on a few
draws than on the rest. The mean of a batch is then its worst draw alone, and following that undoes what the last batch
taught. A power mean, which lies between the geometric and the plain one, reaches a lower plain mean.
"""

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.design.optimal.arrays.layout import Layout
from mixchoice.design.optimal.criterion.objective import Objective

_POWERS = np.linspace(1, 0, 11)
_LEAST_EFFECTIVE_DRAWS = 12


def bearable_power(objective: Objective, layout: Layout, batch: int) -> float:
    """The highest power, up to 1, at which a batch of so many draws is still worth a dozen that count equally."""
    values = objective.values(objective.problem.offered(layout.points), layout.counts)
    values = values[np.isfinite(values) & (values > 0)]
    if not len(values):
        return 1.0
    bearable = (power for power in _POWERS if batch * _effective_share(values, power) >= _LEAST_EFFECTIVE_DRAWS)
    return float(next(bearable, 0.0))


def _effective_share(values: Floats, power: float) -> float:
    """Kish's effective sample size, as a share of the draws, when each counts by its value to that power."""
    weights = (values / values.max()) ** power
    return float(weights.mean() ** 2 / np.square(weights).mean())
