"""Liking against cost: the best recipe for each budget."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.cache import cached_by_value
from mixchoice.model.allowed import on_property
from mixchoice.model.properties import Estimates
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.predictions import NEARLY_AS_GOOD, SURE_ENOUGH, Share, liking, share_draws_over
from mixchoice.study.properties import COST
from mixchoice.study.spec import Spec

_BUDGETS = 16


def has_prices(spec: Spec) -> bool:
    return any(each.cost for each in spec.ingredients)


@dataclass(frozen=True, eq=False)
class Frontier:
    """Allowed real `products` (budgets, columns) from the cheapest to the best, with their `costs` and `liking`.

    `shares` are each one's against the best, and `cheapest` indexes the first that is surely nearly as good.
    """

    spec: Spec
    products: Floats
    costs: Floats
    liking: Estimates
    shares: list[Share]
    cheapest: int

    @classmethod
    @cached_by_value
    def of(cls, findings: Findings) -> Self:
        """For a study that `has_prices`."""
        posterior, best, allowed, optimiser = findings.posterior, findings.best, findings.allowed, findings.optimiser
        cost = next(each for each in allowed.properties if each.name == COST)
        space = posterior.basis.model.space
        if allowed.has_list:
            options = allowed.listed
        else:
            lowest = optimiser.highest(lambda coded: -cost.at(space.decode(coded)).value, 1, allowed)
            least, most = cost.at(np.array([lowest, best])).value
            # The budgets crowd towards the best, since a recipe that is nearly as good is seldom much cheaper.
            budgets = most - (most - least) * np.linspace(1, 0, _BUDGETS, endpoint=False) ** 1.5
            limits = [allowed.under([*allowed.conditions, on_property(cost, -np.inf, each)]) for each in budgets]
            options = np.array([lowest, *(optimiser.best(posterior.mean, 1, each) for each in limits)])
            options = options[allowed.holds(options)]
        options = options[cost.at(options).value < cost.at(best[None]).value - 1e-9]
        options = options[posterior.liking(options) < posterior.liking(best[None]) - 1e-6]
        products = np.vstack([options[np.lexsort((-posterior.liking(options), cost.at(options).value))], best])
        # A larger budget that buys nothing better adds no point.
        likings = posterior.liking(products)
        products = products[likings > np.maximum.accumulate(np.append(-np.inf, likings[:-1])) + 1e-9]
        draws = share_draws_over(posterior, products, best, stride=2)
        cheapest = int(((draws >= NEARLY_AS_GOOD).mean(axis=1) >= SURE_ENOUGH).argmax())
        shares = list(map(Share.of, draws))
        return cls(findings.spec, products, cost.at(products).value, liking(posterior, products), shares, cheapest)
