"""Reading a design's products as they were really made."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from mixchoice.errors import InputError
from mixchoice.study.answers import record_of
from mixchoice.study.brief import Measurement
from mixchoice.study.design import AsMade, Design
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.spec import Spec
from mixchoice.tables.reading.headings import Column, fold
from mixchoice.tables.reading.numbers import quoted
from mixchoice.tables.reading.table import Table
from mixchoice.tables.shapes.amounts import Amounts, amount_at
from mixchoice.tables.shapes.columns import PRODUCT, mark, own
from mixchoice.tables.shapes.kind import TableKind
from mixchoice.tasting.as_made import (
    checked_setting,
    mixture_doubt,
    present_variables,
    proportions,
    settings_doubt,
    total_doubt,
)
from mixchoice.text import counted, listing

_LEFT_OUT = Column("left_out", False, ("leave out", "excluded", "exclude", "discarded"))
_DAY = Column("day", False)
_BATCH = Column("batch", False, ("batch number", "batch no"))


def as_made_table(design: Design, now: Spec) -> TableKind[tuple[AsMade, ...]]:
    """A row for each product that went wrong. It adds to what is on record: an empty cell changes nothing.

    A setting is in the unit of its heading, or else in the one that the study has `now`. With a day or a
    batch, a row is about that batch alone.
    """
    spec = design.spec
    variables = present_variables(spec, now)
    columns = [
        own(spec, PRODUCT),
        *(Column(each.name, required=False, measures="amount") for each in spec.ingredients),
        *(
            Column(each.name, required=False, unit=each.unit, measures="" if each.categories else "setting")
            for each in variables
        ),
        *(Column(each.name, required=False, unit=each.unit, measures="setting") for each in now.measurements),
        *(own(spec, each) for each in (_LEFT_OUT, _DAY, _BATCH)),
    ]
    return TableKind(
        "products as made",
        columns,
        lambda table: _Reader(table, design, variables, now.measurements).records(),
        lambda made: counted(len(made), "product"),
    )


@dataclass(frozen=True)
class _Reader:
    table: Table
    design: Design
    variables: Sequence[ProcessVariable]
    measurements: Sequence[Measurement]

    def records(self) -> tuple[AsMade, ...]:
        table, design = self.table, self.design
        name = own(design.spec, PRODUCT).name
        samples = {fold(text): index for names in (design.titles, design.labels) for index, text in enumerate(names)}
        found: dict[tuple[int, int | None], AsMade] = {}
        for row in table.rows():
            label = fold(table.label(row, name))
            index = samples.get(label, samples.get(f"p{label}"))
            if index is None:
                cure = (
                    f"Use {listing(design.labels[:3])}, and so on."
                    if design.numbers
                    else f"Use P1 to P{len(design.products)}."
                )
                raise table.error(row, name, f"{quoted(table.text(row, name))} is not a product of this design. {cure}")
            for cooking in self._cookings(row, index):
                if (index, cooking) in found:
                    cure = "Give it one row, or say which day or batch each is."
                    raise table.error(row, name, f"{design.labels[index]} is listed twice. {cure}")
                found[index, cooking] = self._added_to(record_of(design, index, cooking), row)
        return tuple(found.values())

    def _cookings(self, row: int, sample: int) -> list[int | None]:
        """The cookings that the row is about. None stands for all, and then those with a record of their own follow."""
        table, design = self.table, self.design
        day, number = (own(design.spec, each).name for each in (_DAY, _BATCH))
        batches = everything = [each for each in design.batches() if each.sample == sample]
        if not table.missing(row, day):
            batches = [each for each in batches if each.day + 1 == table.whole(row, day)]
        if not table.missing(row, number):
            batches = [each for each in batches if each.number == table.whole(row, number)]
        if everything and not batches:
            made = listing(f"batch {each.number} on day {each.day + 1}" for each in everything)
            place = number if table.missing(row, day) else day
            raise table.error(row, place, f"{design.labels[sample]} has no such batch. It has {made}.")
        if batches != everything:
            return [each.cooking for each in batches]
        return [None, *(each.cooking for each in design.as_made if each.product == sample and each.cooking is not None)]

    def _added_to(self, record: AsMade, row: int) -> AsMade:
        table, spec = self.table, self.design.spec
        left_out = own(spec, _LEFT_OUT).name
        if not table.missing(row, left_out):
            record = record.replace(left_out=bool(mark(table, row, left_out)))
        given = [each for each in self.measurements if not table.missing(row, each.name)]
        if given:
            values = {each.name: table.setting(row, each.name) for each in given}
            record = record.replace(measured=(record.measured or {}) | values)
        if all(table.missing(row, column) for column in spec.columns):
            return record
        if record.product >= len(self.design.products):
            raise table.error(row, own(spec, PRODUCT).name, "a benchmark has no recipe. Leave its other cells empty.")
        planned = self.design.products[record.product]
        before = record.recipe or planned
        mixture, doubt = self._mixture(row, before[spec.factors.mixture])
        settings = [self._setting(row, place, was) for place, was in enumerate(before[spec.factors.settings])]
        if doubt := doubt or settings_doubt(spec.process_variables, settings):
            label = self.design.labels[record.product]
            table.note(f"Check {label}, in {table.describe([row])}: {doubt}. It was recorded all the same.")
        return record.replace(recipe=(*mixture, *settings))

    def _mixture(self, row: int, before: Sequence[float]) -> tuple[list[float], str]:
        """The row's proportions, and any doubt about them.

        A whole recipe may be in any unit. Part of one is in shares, and the other ingredients keep their ratios.
        """
        table, spec = self.table, self.design.spec
        given = [place for place, each in enumerate(spec.ingredients) if not table.missing(row, each.name)]
        if not given:
            return list(before), ""
        units = [amount_at(table, row, spec.ingredients[place].name).unit for place in given]
        weighed = [place for place, unit in zip(given, units, strict=True) if not unit.may_be_of_the_whole]
        rest = sum(share for place, share in enumerate(before) if place not in given)
        if weighed and any(
            share and place not in given and spec.ingredients[place].name not in self._amounts.base
            for place, share in enumerate(before)
        ):
            name = spec.ingredients[weighed[0]].name
            raise table.error(row, name, "a weight needs all the others. Give every ingredient's weight, or none.")
        values = self._weights(row) if weighed else self._shares(row, given, before)
        total, rest = sum(values.values()), 0 if weighed else rest
        if rest and total >= 1:
            raise table.error(
                row, None, "these amounts are not shares of the recipe. Give every ingredient's amount, or percentages."
            )
        others = (1 - total) / rest if rest else 0.0
        amounts = [values.get(place, share * others) for place, share in enumerate(before)]
        try:
            mixture = proportions(amounts)
        except InputError as error:
            raise table.error(row, None, str(error)) from None

        off_total = "" if weighed else total_doubt(amounts)
        if not (weighed or rest or off_total):
            # A whole recipe that adds up has checked itself, however far it is from the plan.
            return mixture, ""
        # Amounts with no unit may be weights, unless some of them are plainly percentages.
        as_planned = any(value and abs(value - before[place]) < 1e-9 for place, value in values.items())
        if not as_planned and not any(self._in_per_cent(row, place) for place in given):
            off_total = ""
        return mixture, listing(filter(None, [off_total, mixture_doubt(spec, before, mixture)]))

    def _shares(self, row: int, given: list[int], before: Sequence[float]) -> dict[int, float]:
        """The cells as proportions. Those with no sign are read as is nearer the plan: 0.9 for 0.5 % is 0.9 %."""
        ingredients = self.design.spec.ingredients
        cells = {place: amount_at(self.table, row, ingredients[place].name) for place in given}
        values = {place: each.value for place, each in cells.items()}
        bare = [place for place in given if not self._in_per_cent(row, place)]
        scale = min((1, 100), key=lambda each: sum(abs(values[place] / each - before[place]) for place in bare))
        return {
            place: value / scale if place in bare else value * cells[place].unit.size for place, value in values.items()
        }

    def _weights(self, row: int) -> dict[int, float]:
        """The cells on one scale. Only an ingredient that the plan has none of can be blank here."""
        amounts = self._amounts.of(row, blanks_are_zero=True)
        return {place: amounts.get(each.name, 0.0) for place, each in enumerate(self.design.spec.ingredients)}

    @cached_property
    def _amounts(self) -> Amounts:
        amounts = Amounts(self.table, [each.name for each in self.design.spec.ingredients if each.name in self.table])
        amounts.settle()
        return amounts

    def _in_per_cent(self, row: int, place: int) -> bool:
        return amount_at(self.table, row, self.design.spec.ingredients[place].name).unit.kind == "share"

    def _setting(self, row: int, place: int, before: float) -> float:
        table, shown = self.table, self.variables[place]
        if table.missing(row, shown.name):
            return before
        value: float | str = table.text(row, shown.name)
        if not shown.categories:
            value = table.setting(row, shown.name, (shown.low, shown.high))
        try:
            if isinstance(value, str):
                return shown.to_setting(value)
            return checked_setting(self.design.spec.process_variables[place], value, shown.unit, before)
        except InputError as error:
            raise table.error(row, shown.name, str(error)) from None
