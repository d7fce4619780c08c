"""What was tasted, and all that did not go as planned, for a reader who was not there."""

from collections.abc import Iterator
from itertools import pairwise

from mixchoice.inference.record.cups import MadeBatch
from mixchoice.inference.record.record import Record
from mixchoice.model.allowed import Allowed
from mixchoice.recipe.findings import Findings
from mixchoice.study.design import Design
from mixchoice.study.money import price_text
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing, number, percent
from mixchoice.wording import omissions, verdict


def what_was_tasted(findings: Findings) -> str:
    record = findings.record
    compared = [cup for cup in record.cups if not cup.source.of_ratings and not cup.left_out]
    batches = {cup.served for cup in compared if isinstance(cup.served, MadeBatch)}
    days = {(cup.source.design.round, cup.day) for cup in record.cups if cup.source.design and cup.chosen}
    answers = counted(round(findings.fit.count), "rating" if findings.fit.of_ratings else "answer")
    tasted = len(findings.tasted) if findings.fit.of_ratings else len(batches)
    over = f", over {counted(len(days), 'day')}" if len(days) > 1 else ""
    return f"This rests on {answers} about {counted(tasted, 'batch', 'batches')}{over}. Ranges are 95 % intervals."


def mishaps(findings: Findings) -> list[str]:
    record = findings.record
    sentences = [*_absences(record), *omissions.left_out(record), omissions.made_otherwise(record)]
    sentences += _edits(record)
    return [each for each in (*sentences, *verdict.warnings(findings)) if each]


def _absences(record: Record) -> Iterator[str]:
    """Who did not come, and what those who came left blank."""
    absent: dict[int, int] = {}
    for source in record.sources:
        if source.design is not None and source.run is not None:
            sheets = source.design.schedules[source.run.schedule].respondents
            count = sum(each.absent and not each.spare for each in sheets)
            absent[source.design.round] = absent.get(source.design.round, 0) + count
    rounds = [f"{count} in round {round}" for round, count in absent.items() if count]
    if rounds and len(absent) > 1:
        yield f"Tasters who did not come: {listing(rounds)}."
    elif rounds:
        yield f"{counted(sum(absent.values()), 'taster')} did not come."
    if record.missing:
        yield f"No answer was given to {counted(record.missing, 'set')} of cups."


def _edits(record: Record) -> Iterator[str]:
    """Each tasted design keeps the description that it was made for, so the edits lie between those."""
    designs: dict[int, Design] = {each.design.round: each.design for each in record.sources if each.design}
    stages = [(round, designs[round].spec) for round in sorted(designs)]
    for (round, before), (_, after) in pairwise([*stages, (0, record.spec)]):
        if edits := list(_differences(before, after)):
            since = f"after round {round}" if len(stages) > 1 else "after the tasting was planned"
            yield f"Changed {since}: {'; '.join(edits)}."


def _differences(before: Spec, after: Spec) -> Iterator[str]:
    old_ranges, new_ranges = _ranges(before), _ranges(after)
    for name in {**old_ranges, **new_ranges}:
        if name not in new_ranges:
            yield f"{name} was taken out"
        elif name not in old_ranges:
            yield f"{name} was added"
        elif old_ranges[name] != new_ranges[name]:
            yield f"{name} may be {new_ranges[name]}, not {old_ranges[name]}"
    old_prices = {each.name: each.cost for each in before.ingredients}
    for each in after.ingredients:
        if each.cost is not None and (old := old_prices.get(each.name)) is not None and old != each.cost:
            yield f"{each.name} costs {price_text(after, each.cost, old)}, not {price_text(after, old, each.cost)}"
    if before.brief != after.brief:
        limits = [each.words for each in Allowed(after).conditions]
        yield f"the limits became {listing(limits)}" if limits else "the limits"
    if (before.constraints, before.choose, before.forbidden) != (after.constraints, after.choose, after.forbidden):
        yield "the rules on the recipe"
    if before.reference and after.reference and old_ranges.keys() == new_ranges.keys():  # noqa: SIM102
        if before.reference.recipe != after.reference.recipe:
            yield f"the amounts of {after.reference.name}"
    if before.goal != after.goal:
        yield "the goal"


def _ranges(spec: Spec) -> dict[str, str]:
    ranges = {}
    for each in spec.ingredients:
        least = "" if each.fixed else f"{number(100 * each.lower)} to "
        ranges[each.name] = least + percent(each.upper)
    for variable in spec.process_variables:
        numbers = f"{variable.show(variable.low, unit=False)} to {variable.show(variable.high)}"
        ranges[variable.name] = listing(variable.categories, "or") if variable.categories else numbers
    return ranges
