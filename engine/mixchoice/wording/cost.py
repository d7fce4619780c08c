"""Liking against cost, in words."""

from mixchoice.recipe.cost import Frontier
from mixchoice.study.money import cost_text
from mixchoice.text import percent
from mixchoice.wording.verdict import in_100


def cost_sentence(frontier: Frontier, index: int) -> str:
    """What one of the frontier's products saves, and what it gives up."""
    spec, costs = frontier.spec, frontier.costs
    if index == len(costs) - 1:
        sure = " Nothing cheaper is surely nearly as good." if index == frontier.cheapest else ""
        return f"The best recipe costs {cost_text(spec, costs[-1])}.{sure}"
    saving = percent(1 - costs[index] / costs[-1], 0)
    return (
        f"It costs {cost_text(spec, costs[index])}, which is {saving} less than the best. "
        f"{in_100(frontier.shares[index], 'would pick it over the best')}"
    )
