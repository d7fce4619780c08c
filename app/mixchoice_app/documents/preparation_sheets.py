"""The cook's paper for each day: one grid to weigh from, what to buy, and which cups each batch fills."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.tasting.day_batches import CookedBatch, DayBatches, settings_that_apply
from mixchoice.tasting.weighing import amount_text
from mixchoice.text import counted, listing, number, percent
from mixchoice_app.documents.flow import BODY, STRONG, Flow
from mixchoice_app.documents.order import STAFF_ONLY, PrintOrder
from mixchoice_app.documents.pages import Booklet

NAME = "Preparation sheets"
_BOX = "\N{NO-BREAK SPACE}\N{BALLOT BOX}"
_NONE = "\N{EN DASH}"
_MANY_MIXES = 40
_FEW_ROWS = 8


def preparation_sheets(order: PrintOrder, progress: Progress) -> Booklet:
    flow, days = order.flow(NAME), order.days()
    for done, (day, respondents) in enumerate(days.items()):
        progress.report(done / len(days), NAME)
        order.begin_day(flow, day)
        _DaySheet(replace(order, respondents=respondents), flow).write()
    return flow.finish(order.note)


class _DaySheet:
    """The pages for an order that lies within one day."""

    def __init__(self, order: PrintOrder, flow: Flow) -> None:
        self._order, self._flow = order, flow
        self._spec = order.study.spec_for(order.design)
        self._cups = list(order.cups())
        counts = Counter((cup.sample, cup.cooking) for cup in self._cups)
        self._day = DayBatches.of(self._spec, order.design, order.kit.portions, counts)
        self._mixes = self._day.mixes
        self._mixes_are_shared = len(self._mixes) < len(self._day.batches)

    def write(self) -> None:
        self._introduction()
        self._weighing_grid()
        self._loads()
        self._flow.heading("Shopping list")
        self._flow.table(["Ingredient", "Amount"], self._day.shopping_list(), ["left", "right"])
        self._codes()

    def _introduction(self) -> None:
        order, portions = self._order, self._order.kit.portions
        allowances = []
        if portions.waste:
            allowances.append(f"{percent(portions.waste)} extra for waste")
        if portions.loss:
            allowances.append(f"{percent(portions.loss)} lost in cooking")
        if portions.smallest_batch:
            allowances.append(f"batches of at least {amount_text(portions.smallest_batch, portions.unit)}")
        batches = counted(len(self._day.batches), "batch", "batches")
        cups = counted(sum(batch.cups for batch in self._day.batches), "cup")
        text = f"{STAFF_ONLY} For {order.audience}: {batches}, in {cups} of {number(portions.size)} {portions.unit}."
        if allowances:
            text += f" The amounts allow for {listing(allowances)}."
        if (control := _control(order.design)) is not None:
            text += f" {order.design.titles[control]} is the control."
        self._flow.paragraph(text)

    def _weighing_grid(self) -> None:
        flow, unit = self._flow, self._order.kit.portions.unit
        flow.heading(f"Weigh, in {unit}, and tick")
        if self._order.repeats_batches:
            flow.heading("Weigh and cook each batch afresh. One batch split up would not test the recipe.", STRONG)
        for text in self._day.weighing.instructions(self._spec, unit):
            flow.heading(text, STRONG)

        used = np.flatnonzero(self._day.weighing.amounts.any(axis=0))
        names = self._day.weighing.names(self._spec)
        first = ["Batch", *(names[ingredient] for ingredient in used)]
        if self._mixes_are_shared:
            first.append("Total, about")
        else:
            first += ["Total", *self._setting_headings()]
        columns = [first]
        for mix in self._mixes:
            total = mix.total if self._mixes_are_shared else mix.amounts.sum()
            column = [self._heading_of(mix.batches), *map(_to_tick, mix.amounts[used]), number(total, 6)]
            if not self._mixes_are_shared:
                column += self._settings(mix.batches[0])
            columns.append(column)

        # A design without a cap has hundreds of small batches, which take less paper as rows.
        if len(self._mixes) > _MANY_MIXES and len(first) <= _FEW_ROWS:
            flow.table(columns[0], columns[1:], ["left", "right"], bold_columns=[0])
        else:
            header, *rows = zip(*columns, strict=True)
            flow.table(header, rows, ["left", "right"], bold_rows=[len(used)], grid=True)
        if self._mixes_are_shared:
            self._division()

    def _division(self) -> None:
        rows = []
        for mix in self._mixes:
            for batch in mix.batches:
                rows.append([self._name(batch), _to_tick(batch.size), *self._settings(batch)])
        self._flow.heading("Divide each mix among its products")
        header = ["Product", f"Take ({self._order.kit.portions.unit})", *self._setting_headings()]
        self._flow.table(header, rows, ["left", "right"], bold_columns=[0])

    def _loads(self) -> None:
        """The batches that share their settings, if that saves the cook some work."""
        loads = self._day.loads()
        if not self._spec.process_variables or self._order.repeats_batches or len(loads) > 0.8 * len(self._day.batches):
            return
        rows = [[*self._settings(load[0]), ", ".join(map(self._name, load))] for load in loads]
        self._flow.heading(f"Products with the same settings: {counted(len(loads), 'load')}")
        self._flow.table([*self._setting_headings(), "Products"], rows)

    def _codes(self) -> None:
        order, flow = self._order, self._flow
        meanings = Counter(code for code, _ in {(cup.code, cup.sample) for cup in self._cups})
        poured: defaultdict[tuple[int, int], Counter[str]] = defaultdict(Counter)
        for cup in self._cups:
            whose = f"\N{NO-BREAK SPACE}(T{order.numbers[cup.respondent]})" if meanings[cup.code] > 1 else ""
            poured[cup.sample, cup.cooking][cup.code + whose] += 1
        flow.heading("Fill the cups")
        if max(meanings.values()) > 1:
            flow.heading(
                "There are too few codes to go round, so some stand for more than one product. Those are listed with "
                "their taster, such as (T17): check both on the cup's label.",
                STRONG,
            )
        if self._day.bought:
            flow.heading(f"Serve {listing(self._day.bought)} in the same cups, out of sight of any packaging.", BODY)
        rows = [[order.batch_name(*batch), str(own.total()), _code_list(own)] for batch, own in sorted(poured.items())]
        flow.table(["Batch", "Cups", "Codes"], rows, ["left", "right", "left"], bold_columns=[0])

    def _name(self, batch: CookedBatch) -> str:
        return self._order.batch_name(batch.sample, batch.cooking)

    def _heading_of(self, mix: Sequence[CookedBatch]) -> str:
        names = " + ".join(self._order.titles[batch.sample] for batch in mix)
        return f"{names}\n{self._order.batch_number(mix[0].cooking)}".strip()

    def _setting_headings(self) -> list[str]:
        return [each.heading for each in self._spec.process_variables]

    def _settings(self, batch: CookedBatch) -> list[str]:
        used = settings_that_apply(self._spec, batch.real)
        return [
            variable.show(batch.real[column], unit=False) if used[column] else _NONE
            for column, variable in self._spec.factors.variables.items()
        ]


def _to_tick(amount: float) -> str:
    return number(amount, 6) + _BOX if amount else _NONE


def _code_list(cups: Counter[str]) -> str:
    return ", ".join(f"{code}\u00a0×\u00a0{count}" if count > 1 else code for code, count in sorted(cups.items()))


def _control(design: Design) -> int | None:
    """The product that stands in every set as the control, if the design has one."""
    if (control := design.spec.required.control) is None:
        return None
    same = np.isclose(design.products, design.spec.rows([control]), rtol=0, atol=1e-6).all(axis=1)
    return int(same.argmax()) if same.any() else None
