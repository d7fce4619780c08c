"""What the rounds before this one have answered, gathered for planning. It is worked out, and never saved."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from mixchoice.cache import cached_by_value
from mixchoice.study.brief import Limit
from mixchoice.study.design import Design
from mixchoice.study.marks import Products, with_marked
from mixchoice.study.observations import Choices, Imported
from mixchoice.study.restate import Unreadable, restated, restated_table, units_of
from mixchoice.study.rounds import Round
from mixchoice.study.spec import Spec
from mixchoice.study.tasted import aimed_segment, tasted_choices
from mixchoice.study.value import Recipe


@cached_by_value
def with_earlier_answers(
    spec: Spec, designs: tuple[Design, ...], imported: tuple[Imported, ...], formerly: Recipe
) -> Spec:
    """The specification with these designs' and tables' answers added to its `earlier` sets, marked as carried.

    Answers that it cannot describe are passed over. The analysis names them.
    """
    tables: list[Choices] = []
    for table, units in _tables(designs, imported, aimed_segment(spec, designs)):
        with suppress(Unreadable):
            readable = restated_table(spec, table, units, formerly)
            if any(each.answered for each in readable.choices):
                tables.append(readable.answers_of(len(tables) + 1, carried=True))
    return spec.model_copy(update={"earlier": spec.earlier.joined(*tables)}) if tables else spec


def readable_round(planned: Round, spec: Spec, formerly: Recipe) -> Round:
    """The round with its recipes in the specification's terms, which an edit may have changed since it was planned.

    A head-to-head whose contestants are gone gives way to an ordinary round for the usual panel.
    """
    contest = planned.confirm
    if contest and contest.benchmark and contest.benchmark not in spec.without_recipe:
        return Round(imports=planned.imports)
    try:
        return with_marked(planned, Products, lambda recipe: restated(spec.unfixed(), [recipe], {}, formerly)[0])
    except Unreadable:
        return Round(imports=planned.imports) if contest else planned.replace(focus=None)


def _tables(
    designs: tuple[Design, ...], imported: tuple[Imported, ...], segment: tuple[Limit, ...]
) -> Iterator[tuple[Choices, Mapping[str, str]]]:
    """Each table of choices, with the units that it is in."""
    for design in designs:
        for schedule in design.schedules:
            if schedule.has_answers:
                yield tasted_choices(design, schedule, segment), units_of(design.spec)
    for each in () if segment else imported:
        if each.choices is not None:
            yield each.choices, each.units
