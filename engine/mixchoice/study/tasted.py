"""What was really tasted and answered under one schedule, as a table of choices."""

from mixchoice.study.design import AsMade, Batch, Design
from mixchoice.study.observations import OPT_OUT, Choice, Choices
from mixchoice.study.schedule import NO_PREFERENCE, Schedule, Tray


def cooked_batches(design: Design, schedule: Schedule) -> list[Batch]:
    """The batch behind each of the `products` of `tasted_choices`. Benchmarks are not cooked, so they have none."""
    return [each for each in design.batches(schedule) if each.sample < len(design.products)]


def tasted_choices(design: Design, schedule: Schedule) -> Choices:
    """A choice for each tray that still compares something, with respondents numbered from 1.

    Its alternatives are the `cooked_batches` as they were made, then the benchmarks, and then the opt-out. A batch that
    was left out drops from its trays.
    """
    cooked = cooked_batches(design, schedule)
    made = {(each.sample, each.cooking): design.made(each.sample, each.cooking) for each in design.batches(schedule)}
    # The batches are sorted by sample, so the products' come first.
    places = {key: place for place, key in enumerate(made)}
    for sample, cooking in list(made)[len(cooked) :]:
        places[sample, cooking] = len(cooked) + sample - len(design.products)
    opt_out = len(cooked) + len(design.spec.benchmarks) if design.spec.panel.opt_out else None

    choices = []
    for number, respondent in enumerate(schedule.respondents, 1):
        for tray in () if respondent.left_out else respondent.trays:
            cups = [(sample, respondent.cooking) for sample in tray.products]
            left_out = {places[cup] for cup in cups if made[cup].left_out}
            served = tuple(places[cup] for cup in cups)
            choices.append(_choice(tray, served, str(number), left_out, opt_out).without(left_out))
    rows = [_tasted_as(design, each.sample, made[each.sample, each.cooking]) for each in cooked]
    return Choices(
        products=tuple(map(design.spec.recipe, rows)),
        constants=design.spec.without_recipe,
        choices=tuple(filter(None, choices)),
    )


def _tasted_as(design: Design, sample: int, made: AsMade) -> tuple[float, ...]:
    """A reference outside the region is known by its planned recipe, and stays itself however it was weighed."""
    if made.recipe is None or (sample == design.reference and design.spec.outside_reference):
        return design.products[sample]
    return made.recipe


def _choice(tray: Tray, served: tuple[int, ...], respondent: str, left_out: set[int], opt_out: int | None) -> Choice:
    products, ranks = served, tray.ranks
    if opt_out is not None:
        products, ranks = (*products, opt_out), (*ranks, int(tray.answer == OPT_OUT))
    if tray.answer == NO_PREFERENCE:
        tied = set(served) - left_out
        shares = tuple(1 / len(tied) if product in tied else 0.0 for product in products)
        return Choice(products=products, chosen=shares, respondent=respondent)
    if sum(map(bool, ranks)) > 1:
        return Choice(products=products, ranks=ranks, respondent=respondent)
    return Choice(products=products, chosen=tuple(map(float, ranks)) if any(ranks) else (), respondent=respondent)
