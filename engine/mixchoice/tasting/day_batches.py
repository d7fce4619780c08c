"""What the kitchen makes on one day: its batches, what to weigh for each, and what to buy."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mixchoice.arrays import Bools, Floats
from mixchoice.study.design import Design
from mixchoice.study.kit import Portions
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.tasting.weighing import Weighing, batch_sizes, divided, purchase_text

_KIND = re.compile(r"^(type|kind|variety|brand|grade) of | (type|kind|variety|brand|grade)$")


class CookedBatch(NamedTuple):
    """One cooking of a product, for so many `cups`. `size` is how much of its mix it takes."""

    sample: int
    cooking: int
    real: Floats
    cups: int
    size: float


class Mix(NamedTuple):
    """`amounts` (ingredients,) are weighed once for the `batches` of one cooking that differ only in their settings."""

    batches: list[CookedBatch]
    amounts: Floats
    total: float


@dataclass(frozen=True)
class DayBatches:
    """`bought` has the cups of each benchmark that is served, by its name."""

    spec: Spec
    portions: Portions
    weighing: Weighing
    mixes: list[Mix]
    bought: dict[str, int]

    @classmethod
    def of(cls, spec: Spec, design: Design, portions: Portions, cups: Mapping[tuple[int, int], int]) -> Self:
        """For the number of `cups` of each sample and cooking."""
        cooked: dict[tuple[int, int], int] = {}
        bought: Counter[str] = Counter()
        for (sample, cooking), count in sorted(cups.items()):
            if sample < len(design.products):
                cooked[sample, cooking] = count
            else:
                bought[design.labels[sample]] += count
        products = np.array(design.products)[[sample for sample, _ in cooked]]
        sizes = batch_sizes(np.array(list(cooked.values())), portions)
        groups: dict[tuple[float, ...], list[CookedBatch]] = {}
        for ((sample, cooking), count), real, size in zip(cooked.items(), products, sizes, strict=True):
            batch = CookedBatch(sample, cooking, real, count, size)
            groups.setdefault((cooking, *real[spec.factors.mixture]), []).append(batch)
        proportions = np.array([group[0].real[spec.factors.mixture] for group in groups.values()])
        totals = np.array([sum(batch.size for batch in group) for group in groups.values()])
        weighing = Weighing.of(spec, proportions, totals, portions.scale)
        mixes = []
        for group, amounts in zip(groups.values(), weighing.amounts, strict=True):
            mixes.append(_mix(group, amounts, portions.scale))
        return cls(spec, portions, weighing, mixes, dict(bought))

    @property
    def batches(self) -> list[CookedBatch]:
        batches = [batch for mix in self.mixes for batch in mix.batches]
        return sorted(batches, key=lambda batch: (batch.sample, batch.cooking))

    def loads(self) -> list[list[CookedBatch]]:
        """The batches, grouped by their settings: each group can go into the oven together."""
        groups: dict[tuple[float, ...], list[CookedBatch]] = {}
        for batch in self.batches:
            groups.setdefault((batch.cooking, *batch.real[self.spec.factors.settings]), []).append(batch)
        return [groups[key] for key in sorted(groups)]

    def shopping_list(self) -> list[tuple[str, str]]:
        """Each thing that the day uses, with the amount to buy."""
        unit = self.portions.unit
        kinds = {ingredient: column for column, ingredient in _kinds_of_ingredients(self.spec).items()}
        rows = []
        for index, (ingredient, amount) in enumerate(zip(self.spec.ingredients, self.weighing.to_buy, strict=True)):
            if amount == 0:
                continue
            if index not in kinds:
                rows.append((ingredient.name, purchase_text(amount, unit)))
                continue
            by_kind: Counter[str] = Counter()
            for batch in self.batches:
                kind = self.spec.factors.variables[kinds[index]].show(batch.real[kinds[index]])
                by_kind[kind] += batch.size * batch.real[index]
            for kind, weighed in sorted((+by_kind).items()):
                share = weighed / by_kind.total()
                rows.append((f"{ingredient.name}: {kind}", purchase_text(share * amount, unit)))
        for name, cups in self.bought.items():
            amount = cups * self.portions.size * (1 + self.portions.waste)
            rows.append((f"{name} (bought ready)", purchase_text(amount, unit)))
        return rows


def _mix(batches: list[CookedBatch], amounts: Floats, scale: float) -> Mix:
    """Its batches have the sizes that the cook takes from it."""
    total, takes = divided(amounts.sum(), np.array([batch.size for batch in batches]), scale)
    return Mix([batch._replace(size=take) for batch, take in zip(batches, takes, strict=True)], amounts, total)


def settings_that_apply(spec: Spec, real: Floats) -> Bools:
    """Which columns of a real product (columns,) a cook needs: not the kind of an ingredient that is absent."""
    applies = spec.factors.used(real)
    for column, ingredient in _kinds_of_ingredients(spec).items():
        applies[column] &= real[ingredient] > 0
    return applies


def _kinds_of_ingredients(spec: Spec) -> dict[int, int]:
    """The columns of the categories that are named after one ingredient, such as "Flour type", with that ingredient."""
    ingredients = [folded(each.name) for each in spec.ingredients]
    found = {}
    for column, variable in spec.factors.variables.items():
        rest = _KIND.sub("", folded(variable.name))
        if variable.categories and rest in ingredients:
            found[column] = ingredients.index(rest)
    return found
