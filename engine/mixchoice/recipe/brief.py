"""What the limits of the brief cost in liking, and which of them conflict."""

from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.posterior.posterior import Posterior
from mixchoice.model.allowed import Allowed
from mixchoice.recipe.best import Optimiser
from mixchoice.recipe.predictions import Share, share_over

_STARTS = 3
_NO_GAIN = 0.005
"""In logits. A limit whose lifting gains less than this costs nothing."""


class LimitCost(NamedTuple):
    """Without the limit in `words`, the best would be `freed`, and this `share` would pick that over the present best.

    Both are None if the limit does not hold the best recipe back.
    """

    words: str
    freed: Floats | None = None
    share: Share | None = None


def limit_costs(posterior: Posterior, optimiser: Optimiser, allowed: Allowed, best: Floats) -> list[LimitCost]:
    """What lifting each limit alone would gain."""
    costs = []
    for limit in allowed.conditions:
        others = allowed.under(each for each in allowed.conditions if each is not limit)
        freed = optimiser.best(posterior.mean, _STARTS, others)
        gain = float(np.diff(posterior.draws(np.array([best, freed])).mean(axis=0))[0])
        if gain < _NO_GAIN or limit.words not in allowed.beyond_brief(freed):
            costs.append(LimitCost(limit.words))
        else:
            costs.append(LimitCost(limit.words, freed, share_over(posterior, freed, best)))
    return costs


def conflicting_limits(posterior: Posterior, optimiser: Optimiser, allowed: Allowed) -> list[str]:
    """Of a brief that nothing meets, some limits that cannot all hold, and of which none could be left out."""
    conflicting = list(allowed.conditions)
    for limit in allowed.conditions:
        others = allowed.under(each for each in conflicting if each is not limit)
        if others.beyond_brief(optimiser.best(posterior.mean, _STARTS, others)):
            conflicting.remove(limit)
    return [each.words for each in conflicting]
