"""Liking against cost: the best recipe for each budget."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.analysis.findings import Findings, Share, share_over
from mixchoice.analysis.recipe.best import Optimiser
from mixchoice.analysis.recipe.predictions import Estimates, liking
from mixchoice.analysis.report.verdict import in_100
from mixchoice.arrays import Floats
from mixchoice.study.money import cost_text
from mixchoice.study.spec import Spec
from mixchoice.text import percent

NEARLY_AS_GOOD = 0.45
"""A recipe is nearly as good if at least this share of the tasters would pick it over the best."""
_BUDGETS = 21


def prices_of(spec: Spec) -> Floats | None:
    """The ingredients' prices (ingredients,), or None if none has one. One without a price is free."""
    prices = np.array([each.cost or 0.0 for each in spec.ingredients])
    return prices if prices.any() else None


@dataclass(frozen=True, eq=False)
class Frontier:
    """Real `products` (budgets, columns) from the cheapest to the best, with their `costs` and `liking`.

    `shares` are each one's against the best, and `cheapest` indexes the first that is nearly as good.
    """

    spec: Spec
    products: Floats
    costs: Floats
    liking: Estimates
    shares: list[Share]
    cheapest: int

    @classmethod
    def of(cls, findings: Findings, prices: Floats) -> Self:
        posterior, best, count = findings.posterior, findings.best, len(prices)
        model = posterior.basis.model
        mixtures = model.space.region.to_true(model.grid.mixtures.snap(model.space.region.vertices))
        lowest = np.append(mixtures[(mixtures @ prices).argmin()], best[count:])
        known = np.array(sorted([lowest, best], key=lambda each: each[:count] @ prices))
        budgets = np.linspace(known[0, :count] @ prices, best[:count] @ prices, _BUDGETS)
        products = Optimiser(posterior.basis).within(posterior.mean, prices, budgets[:-1], known)
        products = np.vstack([products[posterior.liking(products) < posterior.liking(best[None]) - 1e-6], best])
        # A larger budget that buys nothing better adds no point.
        likings = posterior.liking(products)
        products = products[likings > np.maximum.accumulate(np.append(-np.inf, likings[:-1])) + 1e-9]
        shares = [share_over(posterior, each, best) for each in products]
        cheapest = next(index for index, each in enumerate(shares) if each.share >= NEARLY_AS_GOOD)
        return cls(findings.spec, products, products[:, :count] @ prices, liking(posterior, products), shares, cheapest)

    def within(self, budget: float) -> int | None:
        """The index of the best product that costs no more."""
        return int(index) if (index := np.searchsorted(self.costs, budget + 1e-12, "right") - 1) >= 0 else None

    def sentence(self, index: int) -> str:
        """What one of the products saves, and what it gives up."""
        if index == len(self.costs) - 1:
            return f"The best recipe costs {cost_text(self.spec, self.costs[-1])}."
        saving = percent(1 - self.costs[index] / self.costs[-1], 0)
        return (
            f"It costs {cost_text(self.spec, self.costs[index])}, which is {saving} less than the best. "
            f"{in_100(self.shares[index], 'would pick it over the best')}"
        )
