"""A recipe for the pilot plant: at any batch size, with its tolerances, settings and properties."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.recipe.findings import Findings
from mixchoice.recipe.tolerances import LIKING, SCALE_HOLDS, Tolerances, limits_on_each_batch
from mixchoice.study.factors import flour_in
from mixchoice.study.kit import Portions
from mixchoice.study.money import money
from mixchoice.study.properties import COST
from mixchoice.study.value import folded
from mixchoice.tasting.day_batches import settings_that_apply
from mixchoice.tasting.weighing import LARGE_UNITS, purchase_text
from mixchoice.text import listing, number, percent, significant
from mixchoice.wording.tables import TextTable

_DECIMALS = 6


class PlantAmount(NamedTuple):
    """An ingredient's `share` of the batch, and its least and most as `ends` if it has a tolerance.

    It is weighed in a `unit`, of which the whole batch is `per_batch`.
    """

    name: str
    share: float
    ends: tuple[float, float] | None
    is_balance: bool
    unit: str
    per_batch: float

    def show(self, share: float) -> str:
        return f"{number(share * self.per_batch, _DECIMALS)}\N{NO-BREAK SPACE}{self.unit}"


@dataclass(frozen=True, eq=False)
class PlantRecipe:
    """A recipe in a batch of this `size`, which is in the portion's unit and before any cooking."""

    findings: Findings
    name: str
    size: float
    portions: Portions
    tolerances: Tolerances

    @classmethod
    def of(cls, findings: Findings, name: str, real: Floats, size: float, portions: Portions) -> Self:
        tolerances = Tolerances.of(findings.spec, findings.posterior, findings.allowed, real, size)
        return cls(findings, name, size, portions, tolerances)

    @property
    def large_unit(self) -> str:
        return LARGE_UNITS[self.portions.unit]

    @property
    def size_text(self) -> str:
        return f"{number(self.size / 1000)}\N{NO-BREAK SPACE}{self.large_unit}"

    def amounts(self) -> dict[int, PlantAmount]:
        """The ingredients that the recipe has, by their columns."""
        tolerances, found = self.tolerances, {}
        for column, ingredient in enumerate(self.findings.spec.ingredients):
            if (share := float(tolerances.target[column])) <= 0:
                continue
            low, high = tolerances.ends[:, column].tolist()
            ends = (low, high) if tolerances.usual[column] else None
            unit, per_batch = str(self.portions.unit), self.size
            if share * self.size >= 1000:
                unit, per_batch = self.large_unit, self.size / 1000
            found[column] = PlantAmount(ingredient.name, share, ends, column == tolerances.balance, unit, per_batch)
        return found

    def ingredient_table(self) -> TextTable:
        headings, total = ["Ingredient", "Weigh", "Least", "Most", "Share"], ["Total", self.size_text, "", "", "100 %"]
        flour, rows = flour_in(self.findings.spec.ingredients, self.tolerances.target), []
        for each in self.amounts().values():
            ends = ["", ""] if each.ends is None else list(map(each.show, each.ends))
            rows.append([each.name, each.show(each.share), *ends, percent(each.share, 4)])
            if flour:
                rows[-1].append(f"{significant(100 * each.share / flour, 3)} %")
        if flour:
            headings.append("Of the flour")
            total.append(percent(1 / flour, 1))
        return headings, [*rows, total]

    def setting_table(self) -> TextTable:
        spec, tolerances = self.findings.spec, self.tolerances
        applies, rows = settings_that_apply(spec, tolerances.target), []
        for column, each in spec.factors.variables.items():
            if applies[column]:
                ends = list(map(each.show, tolerances.ends[:, column])) if tolerances.usual[column] else ["", ""]
                rows.append([each.name, each.show(tolerances.target[column]), *ends])
        return ["Setting", "Target", "Least", "Most"], rows

    def property_table(self) -> TextTable:
        rows = []
        for each in self.findings.allowed.properties:
            if not each.known:
                continue
            estimates = each.at(self.tolerances.target[None])
            value, remark = float(estimates.value[0]), ""
            if not each.exact:
                remark = f"predicted: {each.show(estimates.low[0], unit=False)} to {each.show(estimates.high[0])}"
            elif each.name == COST:
                batch = money(value * self.size / 1000, self.findings.spec.currency)
                remark = f"{batch} for {self.size_text}"
                if self.portions.unit != "g":
                    remark += f", if prices are per {self.large_unit}"
            rows.append([each.label, each.show(value), remark])
        return ["Property", "Value", ""], rows

    def tight_spots(self) -> list[str]:
        """A sentence for each amount or setting that cannot bear what a plant usually holds."""
        spec, tolerances, sentences = self.findings.spec, self.tolerances, []
        for column in tolerances.too_tight:
            usual = percent(SCALE_HOLDS)
            if variable := spec.factors.variables.get(column):
                usual = f"{significant(tolerances.usual[column])} {variable.unit}".rstrip()
            reasons = []
            for side, word in enumerate(("below the least", "above the most")):
                if objection := tolerances.stopped_by.get((side, column)):
                    harm = "tasters might notice" if objection == LIKING else f"it would break “{objection}”"
                    reasons.append(f"{word} {harm}")
            if all(tolerances.stopped_by.get((side, column)) == LIKING for side in (0, 1)):
                reasons = ["beyond the least or the most, tasters might notice"]
            sentences.append(f"{spec.columns[column]} cannot bear the usual ±{usual}: {', and '.join(reasons)}.")
        return sentences

    def notes(self) -> list[str]:
        allowed, tolerances, portions = self.findings.allowed, self.tolerances, self.portions
        notes = [f"Add {self.findings.spec.columns[tolerances.balance]} to bring the batch to its total."]
        if portions.loss:
            cooked = purchase_text(float(f"{self.size * (1 - portions.loss):.3g}"), portions.unit)
            notes.append(f"With {percent(portions.loss)} lost in cooking, {self.size_text} yields about {cooked}.")
        if not tolerances.usual.any():
            broken = allowed.beyond_region(tolerances.target) + allowed.beyond_brief(tolerances.target)
            return [*notes, f"It does not keep to {listing(broken)}, so it has no tolerances."] if broken else notes

        if np.isclose(tolerances.ends, tolerances.target, rtol=1e-9, atol=0)[:, tolerances.usual > 0].any():
            notes.append("Where an amount or setting is also its own least or most, aim between the two.")
        limits = limits_on_each_batch(self.findings.spec)
        sure = [each.words for each in limits if each.exact]
        notes.append(
            f"Anywhere within all these tolerances at once, the recipe keeps to {listing(['its bounds', *sure])}, and "
            "very probably at least 45 tasters in 100 would pick it over the exact recipe."
        )
        if any(folded(each.name) == COST for each in allowed.limits):
            notes.append("The amounts to weigh keep to the limit on cost. One batch may cost a little more or less.")
        in_parts = flour_in(self.findings.spec.ingredients, tolerances.target)
        if in_parts or any(each.exact for each in self.findings.spec.constraints):
            rule = "A range per 100 of the flour, like an exact rule," if in_parts else "An exact rule"
            notes.append(f"{rule} holds on the amounts to weigh, and in a batch as closely as that is weighed.")
        if predicted := [each.words for each in allowed.conditions if not each.exact]:
            notes.append(f"Predicted, not promised: {listing(predicted)}. Measure the first run.")
        if unknown := [each.name for each in allowed.waiting]:
            notes.append(f"Not promised: the limit on {listing(unknown)}, as too few batches were measured.")
        return [*notes, "All this rests on the lab's batches, so taste the first run."]
