"""A recipe for the pilot plant: at any batch size, with its tolerances, settings and properties."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.tolerances import Tolerances
from mixchoice.study.kit import Portions
from mixchoice.study.money import money
from mixchoice.study.properties import COST
from mixchoice.tasting.weighing import Weighing, amount_text
from mixchoice.text import listing, number, percent
from mixchoice.wording.tables import TextTable

_PROMISE = (
    "The tolerances hold together. With everything inside them at once, the recipe keeps to the study's bounds and "
    "limits, and very probably at least 45 tasters in 100 would pick it over the exact recipe. Where a tolerance "
    "stops at the target, the recipe lies on a limit. All this rests on the lab's batches, so taste the first run."
)


@dataclass(frozen=True, eq=False)
class PlantRecipe:
    """A real product (columns,) in a batch of this `size`, which is in the portion's unit and before any cooking."""

    findings: Findings
    name: str
    real: Floats
    size: float
    portions: Portions
    tolerances: Tolerances
    weighing: Weighing

    @classmethod
    def of(cls, findings: Findings, name: str, real: Floats, size: float, portions: Portions) -> Self:
        spec = findings.spec
        weighing = Weighing.of(spec, real[None, spec.factors.mixture], np.array([size]), portions.scale)
        tolerances = Tolerances.of(spec, findings.posterior, findings.allowed, real)
        return cls(findings, name, real, size, portions, tolerances, weighing)

    @property
    def ends(self) -> tuple[Floats, Floats]:
        """The least and the most (columns,) within the tolerances."""
        return self.real - self.tolerances.below, self.real + self.tolerances.above

    def ingredient_table(self) -> TextTable:
        spec, unit, (lows, highs) = self.findings.spec, self.portions.unit, self.ends
        rows = []
        for column, (name, amount) in enumerate(zip(self.weighing.names(spec), self.weighing.amounts[0], strict=True)):
            span = f"{number(100 * lows[column], 5)} to {percent(highs[column], 5)}"
            if column == self.tolerances.balance:
                span = "makes up to 100 %"
            elif lows[column] == highs[column]:
                span = "exact"
            rows.append([name, amount_text(amount, unit), percent(self.real[column], 5), span])
        total = ["Total", amount_text(self.weighing.amounts.sum(), unit), "100 %", ""]
        return ["Ingredient", "Weigh", "Share of the pure ingredient", "Tolerance"], [*rows, total]

    def setting_table(self) -> TextTable:
        spec, (lows, highs) = self.findings.spec, self.ends
        rows = [
            [
                each.name,
                each.show(self.real[column]),
                "exact" if lows[column] == highs[column] else f"{number(lows[column])} to {each.show(highs[column])}",
            ]
            for column, each in spec.factors.variables.items()
        ]
        return ["Setting", "Target", "Tolerance"], rows

    def property_table(self) -> TextTable:
        rows = []
        for each in (each for each in self.findings.allowed.properties if each.known):
            value, low, high = (float(own[0]) for own in vars(each.at(self.real[None])).values())
            remark = "" if each.exact else f"predicted: {each.show(low, unit=False)} to {each.show(high)}"
            if each.name == COST:
                batch = money(value * self.size / 1000, self.findings.spec.currency)
                remark = f"{batch} for the batch, if prices are for 1,000 {self.portions.unit}"
            rows.append([each.label, each.show(value), remark])
        return ["Property", "Value", ""], rows

    def notes(self) -> list[str]:
        allowed, portions = self.findings.allowed, self.portions
        notes = self.weighing.instructions(self.findings.spec, portions.unit)
        if portions.loss:
            cooked = amount_text(float(f"{self.size * (1 - portions.loss):.3g}"), portions.unit)
            notes.append(f"With {percent(portions.loss)} lost in cooking, it yields about {cooked}.")
        if broken := allowed.beyond_region(self.real) + allowed.beyond_brief(self.real):
            return [*notes, f"It does not keep to {listing(broken)}, so it has no tolerances."]
        return [*notes, _PROMISE]
