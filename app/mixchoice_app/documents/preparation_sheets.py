"""The preparation sheets, from which the kitchen buys and weighs."""

from collections import Counter, defaultdict

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.progress import Progress
from mixchoice.study.design import Design, product_label
from mixchoice.tasting.quantities import batches, shares
from mixchoice.text import counted, listing, number, percent
from mixchoice_app.core.font import Type
from mixchoice_app.documents.flow import BODY, STRONG
from mixchoice_app.documents.order import STAFF_ONLY, PrintOrder
from mixchoice_app.documents.pages import Booklet

NAME = "Preparation sheets"

_CODES = Type(8.5)
_MANY_PRODUCTS, _FEW_CODES, _FEW_COLUMNS = 40, 6, 6


def preparation_sheets(order: PrintOrder, progress: Progress) -> Booklet:
    """The shopping list, and for each mixture what to weigh, its products' settings and their codes."""
    sheets = _PreparationSheets(order)
    sheets.shopping_list()
    products, codes = len(sheets.codes), sum(map(len, sheets.codes.values()))
    # A design without a cap has hundreds of small batches, and a table for each would fill a ream.
    if products > _MANY_PRODUCTS and codes <= _FEW_CODES * products and len(order.design.spec.columns) <= _FEW_COLUMNS:
        sheets.row_for_each_product()
    else:
        for done, mixture in enumerate(sheets.made.mixtures):
            progress.report(done / len(sheets.made.mixtures), NAME)
            sheets.table_for(mixture)
    sheets.benchmarks()
    sheets.loads()
    return sheets.flow.finish(order.note)


def _control(design: Design) -> int | None:
    """The product that stands in every set as the control, if the design has one."""
    if (control := design.spec.required.control) is None:
        return None
    same = np.isclose(design.products, design.spec.rows([control]), rtol=0, atol=1e-6).all(axis=1)
    return int(same.argmax()) if same.any() else None


class _PreparationSheets:
    def __init__(self, order: PrintOrder) -> None:
        self._order, design = order, order.design
        spec = order.study.spec_for(design)
        self._ingredients = [each.name for each in spec.ingredients]
        self._variables, self._titles = spec.process_variables, design.titles
        self._headings = [each.heading for each in spec.process_variables]
        self._servings = order.schedule.servings(design.samples, order.respondents)
        self._percentages, self._places = shares(design)
        self._control = _control(design)
        self.flow = order.flow(NAME)
        self.made = batches(design, self._servings[: len(design.products)], order.kit.portions)
        self.codes: defaultdict[int, Counter[str]] = defaultdict(Counter)
        cups = [(who, *cup) for who, _, tray in order.trays() for cup in zip(tray.products, tray.codes, strict=True)]
        meanings = Counter(code for _, code in {cup[1:] for cup in cups})
        self._codes_are_shared = max(meanings.values()) > 1
        for respondent, product, code in cups:
            self.codes[product][f"{code}\u00a0(T{respondent + 1})" if meanings[code] > 1 else code] += 1

    def shopping_list(self) -> None:
        flow, made, portions = self.flow, self.made, self._order.kit.portions
        flow.paragraph(
            f"{STAFF_ONLY} For {self._order.audience}: {counted(int(np.count_nonzero(made.servings)), 'product')} from "
            f"{counted(len(made.mixtures), 'mixture')}, in {counted(int(made.servings.sum()), 'cup')} of "
            f"{number(portions.size)} {portions.unit}."
            + (f" Every amount includes {percent(portions.waste)} extra for waste." if portions.waste else "")
        )
        if self._codes_are_shared:
            flow.paragraph(
                "There are too few codes to go round, so some stand for more than one product. Those are listed with "
                "their taster, such as (T17): check both on the cup's label.",
                STRONG,
            )
        if self._control is not None:
            flow.paragraph(f"{self._titles[self._control]} is the control.")
        flow.heading("Shopping list")
        totals = list(zip([*self._ingredients, "Total"], self._amounts(made.amounts.sum(axis=0)), strict=True))
        for sample in self._served_benchmarks():
            amount = self._servings[sample] * portions.size * (1 + portions.waste)
            totals.append((f"{self._titles[sample]} (bought ready)", f"{number(amount, 1)}\u00a0{portions.unit}"))
        flow.table(["Ingredient", "Amount"], totals, ["left", "right"], bold_rows=[len(self._ingredients)])

    def benchmarks(self) -> None:
        for sample in self._served_benchmarks():
            self.flow.heading(f"{self._titles[sample]}: {counted(int(self._servings[sample]), 'cup')}")
            self.flow.paragraph("Serve it in the same cups as the others, out of sight of its packaging.", gap=1)
            self.flow.paragraph(f"Codes: {self._codes(sample)}", _CODES)

    def loads(self) -> None:
        """The products that share their settings, and so can go into the oven together."""
        loads: dict[tuple[float, ...], list[int]] = {}
        for product in np.flatnonzero(self.made.servings).tolist():
            loads.setdefault(self._order.design.products[product][len(self._ingredients) :], []).append(product)
        if not self._variables or len(loads) > 0.8 * np.count_nonzero(self.made.servings):
            return
        rows = [
            [
                *self._batch(products[:1])[-len(settings) :],
                str(self.made.servings[products].sum()),
                ", ".join(self._titles[each] for each in products),
            ]
            for settings, products in sorted(loads.items())
        ]
        self.flow.heading(f"Products with the same settings: {counted(len(loads), 'load')}")
        self.flow.table([*self._headings, "Cups", "Products"], rows)

    def _served_benchmarks(self) -> list[int]:
        return [sample for sample in sorted(self.codes) if sample >= len(self._order.design.products)]

    def table_for(self, mixture: list[int]) -> None:
        flow, labels, shared = self.flow, [self._titles[each] for each in mixture], len(mixture) > 1
        flow.heading(f"Products {listing(labels)}: one mixture" if shared else f"Product {labels[0]}")
        percentages = [f"{share:.{self._places}f} %" for share in (*self._percentages[mixture[0]], 100)]
        columns = [
            [*self._ingredients, "Total", "Cups", *self._headings],
            [*percentages, "", *[""] * len(self._variables)],
            *([self._batch(mixture)] if shared else []),
            *(self._batch([product]) for product in mixture),
        ]
        flow.table(
            ["Ingredient", "Share", *(["Whole batch"] if shared else []), *labels],
            list(zip(*columns, strict=True)),
            ["left", "right"],
            bold_rows=[len(self._ingredients)],
            room_after=12,
        )
        flow.y -= 1.5
        for product, label in zip(mixture, labels, strict=True):
            flow.paragraph(f"Codes of {label}: {self._codes(product)}", _CODES, gap=1)
        flow.y += 2

    def row_for_each_product(self) -> None:
        rows: list[list[str]] = []
        whole_batches = []
        for mixture in self.made.mixtures:
            if len(mixture) > 1:
                whole_batches.append(len(rows))
                span = f"{product_label(mixture[0])}–{product_label(mixture[-1])}"
                rows.append([span, *self._batch(mixture), ""])
            rows += [[self._titles[product], *self._batch([product]), self._codes(product)] for product in mixture]
        header = ["Product", *self._ingredients, "Total", "Cups", *self._headings, "Codes"]
        self.flow.heading("Products")
        if whole_batches:
            self.flow.heading("A bold row is the whole batch of a mixture that the products below it share.", BODY)
        self.flow.table(header, rows, ["left", "right"], bold_columns=[0], bold_rows=set(whole_batches))

    def _batch(self, products: list[int]) -> list[str]:
        """The amounts, their total, the servings, and the settings if there is only one product."""
        settings = self._order.design.products[products[0]][len(self._ingredients) :]
        return [
            *self._amounts(self.made.amounts[products].sum(axis=0)),
            str(self.made.servings[products].sum()),
            *(
                each.show(setting, unit=False) if len(products) == 1 else ""
                for each, setting in zip(self._variables, settings, strict=True)
            ),
        ]

    def _amounts(self, amounts: Floats) -> list[str]:
        unit = self._order.kit.portions.unit
        return [f"{amount:.{self.made.decimals}f}\u00a0{unit}" for amount in (*amounts, amounts.sum())]

    def _codes(self, product: int) -> str:
        poured = sorted(self.codes[product].items())
        return ", ".join(f"{code}\u00a0×\u00a0{cups}" if cups > 1 else code for code, cups in poured)
