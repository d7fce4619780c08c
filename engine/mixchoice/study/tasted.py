"""What was really tasted and answered under one schedule, as a table of choices."""

from collections.abc import Sequence

from mixchoice.study.brief import Limit
from mixchoice.study.design import AsMade, Batch, Design
from mixchoice.study.observations import OPT_OUT, Choice, Choices
from mixchoice.study.schedule import NO_PREFERENCE, Respondent, Schedule, Tray
from mixchoice.study.spec import Description
from mixchoice.study.value import folded


def cooked_batches(design: Design, schedule: Schedule) -> list[Batch]:
    """The batch behind each of the `products` of `tasted_choices`. Benchmarks are not cooked, so they have none."""
    return [each for each in design.batches(schedule) if each.sample < len(design.products)]


def tasted_choices(design: Design, schedule: Schedule, segment: Sequence[Limit] = ()) -> Choices:
    """A choice for each tray that still compares something, with respondents numbered from 1.

    Its alternatives are the `cooked_batches` as they were made, then the benchmarks, and then the opt-out. A batch that
    was left out drops from its trays. Only tasters within the limits on facts in `segment` count.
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
        counts = not respondent.left_out and in_segment(respondent, segment)
        facts = tuple((respondent.facts or {}).items())
        for tray in respondent.trays if counts else ():
            cups = [(sample, respondent.cooking) for sample in tray.products]
            left_out = {places[cup] for cup in cups if made[cup].left_out}
            served = tuple(places[cup] for cup in cups)
            choice = _choice(tray, served, str(number), left_out, opt_out)
            if facts or tray.says_more:
                said = tray.of_cups([*range(len(served)), None][: len(choice.products)])
                choice = choice.model_copy(update={"facts": facts, **said})
            choices.append(choice.without(left_out))
    rows = [_tasted_as(design, each.sample, made[each.sample, each.cooking]) for each in cooked]
    return Choices(
        products=tuple(map(design.spec.recipe, rows)),
        constants=design.spec.without_recipe,
        choices=tuple(filter(None, choices)),
    )


def in_segment(respondent: Respondent, segment: Sequence[Limit]) -> bool:
    """Whether the taster ticked one of the options of each limit."""
    ticked = {folded(name): folded(option) for name, option in (respondent.facts or {}).items()}
    return all(ticked.get(folded(each.name), "") in map(folded, each.categories or ()) for each in segment)


def aimed_segment(spec: Description, designs: Sequence[Design]) -> tuple[Limit, ...]:
    """The brief's limits on facts about the tasters. They wait until somebody within them has answered."""
    sheets = (each for design in designs for schedule in design.schedules for each in schedule.respondents)
    answered = (each for each in sheets if not each.left_out and any(tray.answer for tray in each.trays))
    segment = spec.segment
    return segment if segment and any(in_segment(each, segment) for each in answered) else ()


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
