"""What a week that ends in a verdict is likely to deliver, before anything has been tasted."""

from mixchoice.advice.head_to_head import proposed_batches
from mixchoice.advice.prospects import Prospects, pairs_each, roughly
from mixchoice.design.adaptive.kitchen import wanted_products
from mixchoice.recipe.standard import rivals_of_goal
from mixchoice.study.calendar import ends_in_verdict, searching_rounds
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing

_CLEAR_LEAD = 60
_LARGE_LEAD = 70
"""The shares, in 100, for which the chances are told."""


def week_plan(description: Spec) -> list[str]:
    """In words: the days that search, the last day, and its chances. It is empty if no day is kept for confirming."""
    if not ends_in_verdict(description):
        return []
    panel, lab = description.panel, description.lab
    days, rivals = searching_rounds(description) * lab.days, rivals_of_goal(description)
    margin = description.goal.margin if description.goal else 0.0
    batches = min(proposed_batches(lab, 1, rivals), panel.respondents)

    def chance(share: int) -> str:
        return roughly(Prospects.if_share(share / 100, panel, rivals).chance(panel.respondents, batches, margin))

    search = "Day 1 searches" if days == 1 else f"Days 1 to {days} search"
    level = f", and {chance(50)} for one that is liked just as well" if margin else ""
    return [
        f"{search}, with up to {counted(wanted_products(description), 'recipe')} a day.",
        f"Day {days + 1} sets the favourite against {listing(each.name for each in rivals)}, with "
        f"{counted(pairs_each(panel, 1, len(rivals)), 'pair')} for each of {counted(panel.respondents, 'taster')}.",
        f"The chance of confirming it is {chance(_LARGE_LEAD)} for a recipe that {_LARGE_LEAD} in 100 truly prefer, "
        f"{chance(_CLEAR_LEAD)} for one that {_CLEAR_LEAD} prefer{level}.",
    ]
