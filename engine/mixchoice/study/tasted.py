"""What was really tasted and answered under one schedule, as a table of choices."""

from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT, Choice, Choices
from mixchoice.study.schedule import NO_PREFERENCE, Schedule, Tray


def tasted_choices(design: Design, schedule: Schedule) -> Choices:
    """A choice for each tray that still compares something, with respondents numbered from 1.

    Its alternatives are the design's samples as they were made, and then the opt-out. A sample that was left out drops
    from its trays.
    """
    left_out = design.left_out
    opt_out = design.samples if design.spec.panel.opt_out else None
    choices = (
        _choice(tray, str(number), left_out, opt_out).without(left_out)
        for number, respondent in enumerate(schedule.respondents, 1)
        for tray in respondent.trays
    )
    return Choices(
        products=tuple(map(design.spec.recipe, design.tasted_products)),
        constants=design.spec.constants,
        choices=tuple(filter(None, choices)),
    )


def _choice(tray: Tray, respondent: str, left_out: frozenset[int], opt_out: int | None) -> Choice:
    products, ranks = tray.products, tray.ranks
    if opt_out is not None:
        products, ranks = (*products, opt_out), (*ranks, int(tray.answer == OPT_OUT))
    if tray.answer == NO_PREFERENCE:
        tied = set(tray.products) - left_out
        shares = tuple(1 / len(tied) if product in tied else 0.0 for product in products)
        return Choice(products=products, chosen=shares, respondent=respondent)
    if sum(map(bool, ranks)) > 1:
        return Choice(products=products, ranks=ranks, respondent=respondent)
    return Choice(products=products, chosen=tuple(map(float, ranks)) if any(ranks) else (), respondent=respondent)
