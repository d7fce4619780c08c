"""The preparation sheets, from which the kitchen buys and weighs. Each day has its own."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from mixchoice.progress import Progress
from mixchoice.study.design import Design
from mixchoice.tasting.quantities import shares
from mixchoice.tasting.weighing import Weighing, amount_text, batch_sizes, purchase_text
from mixchoice.text import counted, listing, number, percent
from mixchoice_app.core.font import Type
from mixchoice_app.documents.flow import BODY, STRONG, Flow
from mixchoice_app.documents.order import STAFF_ONLY, PrintOrder
from mixchoice_app.documents.pages import Booklet

NAME = "Preparation sheets"
_CODES = Type(8.5)
_MANY_PRODUCTS = 40
_FEW_CODES = 6
_FEW_COLUMNS = 6


def preparation_sheets(order: PrintOrder, progress: Progress) -> Booklet:
    """For each day, the shopping list, and for each mixture what to weigh, its products' settings and their codes."""
    flow, days = order.flow(NAME), order.days()
    for done, (day, today) in enumerate(days.items()):
        progress.report(done / len(days), NAME)
        order.begin_day(flow, day)
        by_cooking: dict[int, list[int]] = defaultdict(list)
        for respondent in today:
            by_cooking[order.schedule.respondents[respondent].cooking].append(respondent)
        cookings = {index: _Cooking(replace(order, respondents=own), flow) for index, own in by_cooking.items()}
        _shopping_list(flow, replace(order, respondents=today), list(cookings.values()))
        for index, cooking in cookings.items():
            if order.design.spec.confirm and len(order.design.cooking_days) > 1:
                flow.heading(f"Batch {index + 1} of each recipe")
                flow.paragraph("Weigh and cook it afresh. A share of another batch would not test the recipe.", STRONG)
            cooking.write()
    return flow.finish(order.note)


def _shopping_list(flow: Flow, order: PrintOrder, cookings: list["_Cooking"]) -> None:
    design, portions = order.design, order.kit.portions
    spec, servings = order.study.spec_for(design), order.schedule.servings(design.samples, order.respondents)
    cups = servings[: len(design.products)]
    allowances = [
        portions.waste and f"{percent(portions.waste)} extra for waste",
        portions.loss and f"{percent(portions.loss)} lost in cooking",
        portions.smallest_batch and f"batches of at least {amount_text(portions.smallest_batch, portions.unit)}",
    ]
    allowed_for = listing(each for each in allowances if isinstance(each, str))
    flow.paragraph(
        f"{STAFF_ONLY} For {order.audience}: {counted(int(np.count_nonzero(cups)), 'product')}, in "
        f"{counted(int(cups.sum()), 'cup')} of {number(portions.size)} {portions.unit}."
        + (f" The amounts allow for {allowed_for}." if allowed_for else "")
    )
    if (control := _control(design)) is not None:
        flow.paragraph(f"{design.titles[control]} is the control.")
    amounts = dict(zip(spec.columns, np.sum([each.weighing.to_buy for each in cookings], axis=0), strict=False))
    rows = [[name, purchase_text(amount, portions.unit)] for name, amount in amounts.items()]
    for column, variable in spec.factors.variables.items():
        sizes: Counter[float] = Counter()
        for cooking in cookings if variable.categories else ():
            for product, amounts_of_one in cooking.amounts.items():
                sizes[design.products[product][column]] += amounts_of_one.sum()
        rows += [
            [f"{variable.name}: {variable.show(category)}", f"enough for {purchase_text(size, portions.unit)} of mix"]
            for category, size in sorted(sizes.items())
        ]
    for sample in range(len(design.products), design.samples):
        if amount := servings[sample] * portions.size * (1 + portions.waste):
            rows.append([f"{design.titles[sample]} (bought ready)", purchase_text(amount, portions.unit)])
    flow.heading("Shopping list")
    flow.table(["Ingredient", "Amount"], rows, ["left", "right"])


def _control(design: Design) -> int | None:
    """The product that stands in every set as the control, if the design has one."""
    if (control := design.spec.required.control) is None:
        return None
    same = np.isclose(design.products, design.spec.rows([control]), rtol=0, atol=1e-6).all(axis=1)
    return int(same.argmax()) if same.any() else None


class _Cooking:
    """One batch of each product that the order's tasters get. `amounts` has what to weigh for each."""

    def __init__(self, order: PrintOrder, flow: Flow) -> None:
        design = order.design
        self._order, self._flow, self._spec = order, flow, order.study.spec_for(design)
        self._titles = design.titles
        self._headings = [each.heading for each in self._spec.process_variables]
        self._servings = order.schedule.servings(design.samples, order.respondents)
        cooked = np.flatnonzero(self._servings[: len(design.products)])
        sizes = batch_sizes(self._servings[cooked], order.kit.portions)
        proportions = np.array(design.products)[cooked, self._spec.factors.mixture]
        self.weighing = Weighing.of(self._spec, proportions, sizes, order.kit.portions.scale)
        self.amounts = dict(zip(cooked.tolist(), self.weighing.amounts, strict=True))
        self._names = self.weighing.names(self._spec)

        self._codes: defaultdict[int, Counter[str]] = defaultdict(Counter)
        cups = [(who, *cup) for who, _, tray in order.trays() for cup in zip(tray.products, tray.codes, strict=True)]
        meanings = Counter(code for _, code in {cup[1:] for cup in cups})
        self._codes_are_shared = max(meanings.values()) > 1
        for respondent, product, code in cups:
            self._codes[product][f"{code}\u00a0(T{order.numbers[respondent]})" if meanings[code] > 1 else code] += 1

    def write(self) -> None:
        for text in self.weighing.instructions(self._spec, self._order.kit.portions.unit):
            self._flow.paragraph(text, STRONG)
        if self._codes_are_shared:
            self._flow.paragraph(
                "There are too few codes to go round, so some stand for more than one product. Those are listed with "
                "their taster, such as (T17): check both on the cup's label.",
                STRONG,
            )
        mixtures = self._alike(self._spec.factors.mixture)
        products, codes = len(self._codes), sum(map(len, self._codes.values()))
        # A design without a cap has hundreds of small batches, and a table for each would fill a ream.
        if products > _MANY_PRODUCTS and codes <= _FEW_CODES * products and len(self._spec.columns) <= _FEW_COLUMNS:
            self._row_for_each_product(mixtures)
        else:
            percentages, places = shares(self._order.design)
            for mixture in mixtures:
                self._table_for(mixture, [f"{share:.{places}f} %" for share in (*percentages[mixture[0]], 100)])
        self._benchmarks()
        self._loads()

    def _alike(self, columns: slice) -> list[list[int]]:
        """The cooked products, grouped by their values in these columns."""
        groups: dict[tuple[float, ...], list[int]] = {}
        for product in self.amounts:
            groups.setdefault(self._order.design.products[product][columns], []).append(product)
        return [groups[key] for key in (groups if columns.start is None else sorted(groups))]

    def _benchmarks(self) -> None:
        for sample in sorted(self._codes.keys() - self.amounts.keys()):
            self._flow.heading(f"{self._titles[sample]}: {counted(int(self._servings[sample]), 'cup')}")
            self._flow.paragraph("Serve it in the same cups as the others, out of sight of its packaging.", gap=1)
            self._flow.paragraph(f"Codes: {self._codes_of(sample)}", _CODES)

    def _loads(self) -> None:
        """The products that share their settings, and so can go into the oven together."""
        loads = self._alike(self._spec.factors.settings)
        if not self._headings or len(loads) > 0.8 * len(self.amounts):
            return
        rows = [
            [
                *self._batch(products[:1])[-len(self._headings) :],
                str(self._servings[products].sum()),
                ", ".join(self._titles[each] for each in products),
            ]
            for products in loads
        ]
        self._flow.heading(f"Products with the same settings: {counted(len(loads), 'load')}")
        self._flow.table([*self._headings, "Cups", "Products"], rows)

    def _table_for(self, mixture: list[int], percentages: list[str]) -> None:
        flow, labels, shared = self._flow, [self._titles[each] for each in mixture], len(mixture) > 1
        flow.heading(f"Products {listing(labels)}: one mixture" if shared else f"Product {labels[0]}")
        for premix in self.weighing.premixes:
            percentages[premix.ingredient] += " pure"
        columns = [
            [*self._names, "Total", "Cups", *self._headings],
            [*percentages, "", *[""] * len(self._headings)],
            *([self._batch(mixture)] if shared else []),
            *(self._batch([product]) for product in mixture),
        ]
        flow.table(
            ["Ingredient", "Share", *(["Whole batch"] if shared else []), *labels],
            list(zip(*columns, strict=True)),
            ["left", "right"],
            bold_rows=[len(self._spec.ingredients)],
            room_after=12,
        )
        flow.y -= 1.5
        for product, label in zip(mixture, labels, strict=True):
            flow.paragraph(f"Codes of {label}: {self._codes_of(product)}", _CODES, gap=1)
        flow.y += 2

    def _row_for_each_product(self, mixtures: list[list[int]]) -> None:
        rows: list[list[str]] = []
        whole_batches, labels = set(), self._order.design.labels
        for mixture in mixtures:
            if len(mixture) > 1:
                whole_batches.add(len(rows))
                rows.append([f"{labels[mixture[0]]}–{labels[mixture[-1]]}", *self._batch(mixture), ""])
            rows += [[self._titles[product], *self._batch([product]), self._codes_of(product)] for product in mixture]
        header = ["Product", *self._names, "Total", "Cups", *self._headings, "Codes"]
        self._flow.heading("Products")
        if whole_batches:
            self._flow.heading("A bold row is the whole batch of a mixture that the products below it share.", BODY)
        self._flow.table(header, rows, ["left", "right"], bold_columns=[0], bold_rows=whole_batches)

    def _batch(self, products: list[int]) -> list[str]:
        """The amounts, their total, the servings, and the settings if there is only one product."""
        amounts = np.sum([self.amounts[each] for each in products], axis=0)
        settings = zip(
            self._spec.process_variables,
            self._order.design.products[products[0]][self._spec.factors.settings],
            strict=True,
        )
        return [
            *(amount_text(amount, self._order.kit.portions.unit) for amount in (*amounts, amounts.sum())),
            str(self._servings[products].sum()),
            *(each.show(setting, unit=False) if len(products) == 1 else "" for each, setting in settings),
        ]

    def _codes_of(self, product: int) -> str:
        poured = sorted(self._codes[product].items())
        return ", ".join(f"{code}\u00a0×\u00a0{cups}" if cups > 1 else code for code, cups in poured)
