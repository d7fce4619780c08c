"""What was really tasted and answered under one schedule, as a table of choices."""

from mixchoice.study.design import Design
from mixchoice.study.observations import OPT_OUT, Choice, Choices, without_gaps
from mixchoice.study.schedule import NO_PREFERENCE, Schedule, Tray


def tasted_choices(design: Design, schedule: Schedule) -> Choices:
    """A choice for each tray that still compares something, with respondents numbered from 1.

    Its alternatives are the design's samples as they were made, and then the opt-out. A sample that was left out drops
    from its trays.
    """
    left_out = design.left_out
    opt_out = design.samples if design.spec.panel.opt_out else None
    choices = (
        _choice(tray, str(number), left_out, opt_out)
        for number, respondent in enumerate(schedule.respondents, 1)
        for tray in respondent.trays
    )
    return Choices(
        products=tuple(map(design.spec.recipe, design.tasted_products)),
        constants=design.spec.constants,
        choices=tuple(filter(None, choices)),
    )


def _choice(tray: Tray, respondent: str, left_out: frozenset[int], opt_out: int | None) -> Choice | None:
    ranks = [
        (product, rank) for product, rank in zip(tray.products, tray.ranks, strict=True) if product not in left_out
    ]
    cups = len(ranks)
    if opt_out is not None:
        ranks.append((opt_out, int(tray.answer == OPT_OUT)))
    if len(ranks) < 2:
        return None
    products = tuple(product for product, _ in ranks)
    if tray.answer == NO_PREFERENCE:
        shares = tuple(0.0 if product == opt_out else 1 / cups for product in products)
        return Choice(products=products, chosen=shares, respondent=respondent)
    places = tuple(rank for _, rank in ranks)
    if sum(map(bool, places)) > 1:
        return Choice(products=products, ranks=without_gaps(places), respondent=respondent)
    # If the one sample that was named is left out, nothing is known of the others.
    ticks = tuple(float(rank > 0) for rank in places) if any(places) else ()
    return Choice(products=products, chosen=ticks, respondent=respondent)
