"""The counts of each head-to-head in the record."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

import numpy as np

from mixchoice.inference.record.cups import NONE_OF_THESE, LeftOut, MadeBatch, TastedSet
from mixchoice.inference.record.record import Record
from mixchoice.recipe.standard import standard_of
from mixchoice.study.design import Design
from mixchoice.study.rounds import HeadToHead
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe, folded

_Result = Literal["win", "loss", "tie", "neither", "other taster", "other recipe", "left out"]


@dataclass(frozen=True)
class Contest:
    """In each batch, how many tasters picked the `contender` and how many the `standard` that was served.

    `recipe` is the contender's, or None if the study can no longer describe it. `ties` had no preference, and
    `opted_out` would buy neither. `cooked` says whether the standard was a recipe too, and `standard_replaced` whether
    the study has since put another in its place. The contender had to show a share above one half less the `margin`.

    Two kinds of answer are in none of those counts: those of `other_tasters` than the brief aims at, and those about
    `other_recipes`, where a batch was not made as planned.
    """

    contender: str
    recipe: Recipe | None
    standard: str
    batches: tuple[tuple[int, int], ...]
    ties: int = 0
    opted_out: int = 0
    cooked: bool = True
    margin: float = 0.0
    standard_replaced: bool = False
    other_tasters: int = 0
    other_recipes: int = 0

    @property
    def wins(self) -> int:
        return sum(wins for wins, _ in self.batches)

    @property
    def losses(self) -> int:
        return sum(losses for _, losses in self.batches)

    @property
    def tasters(self) -> int:
        return self.wins + self.losses + self.ties + self.opted_out


def head_to_heads(record: Record) -> list[list[Contest]]:
    """For each head-to-head, oldest first, the counts of each contender that has answers."""
    found = []
    for source, sets in groupby(record.served_sets, lambda each: each.source):
        if source.design is not None and (plan := source.design.spec.confirm) is not None:
            found.append(_contests(record.spec, source.design, plan, [each for each in sets if each.answered]))
    return [contests for contests in found if contests]


def _contests(spec: Spec, design: Design, plan: HeadToHead, answers: Sequence[TastedSet]) -> list[Contest]:
    contests = []
    for name, recipe in zip(plan.contender_names, plan.products, strict=True):
        product = int(np.abs(np.array(design.products) - design.spec.rows([recipe])).sum(axis=1).argmin())
        pairs = [(each, batch) for each in answers for batch in _batches(each) if batch.product == product]
        by_cooking = Counter((batch.cooking or 0, _result(pair, batch)) for pair, batch in pairs)
        totals = Counter(result for _, result in by_cooking.elements())
        if not totals.keys() - {"left out"}:
            continue
        cookings = sorted({cooking for cooking, result in by_cooking if result in ("win", "loss", "tie", "neither")})
        pair, contender = pairs[0]
        rival = next((batch for batch in _batches(pair) if batch is not contender), None)
        standard, is_replaced = _name_of_standard(spec, design, plan, rival)
        contests.append(
            Contest(
                contender=f"{name} ({design.labels[product]})",
                recipe=contender.planned,
                standard=standard,
                batches=tuple((by_cooking[each, "win"], by_cooking[each, "loss"]) for each in cookings),
                ties=totals["tie"],
                opted_out=totals["neither"],
                cooked=plan.benchmark is None,
                margin=plan.margin,
                standard_replaced=is_replaced,
                other_tasters=totals["other taster"],
                other_recipes=totals["other recipe"],
            )
        )
    return contests


def _batches(pair: TastedSet) -> list[MadeBatch]:
    return [cup.served for cup in pair.cups if isinstance(cup.served, MadeBatch)]


def _result(pair: TastedSet, contender: MadeBatch) -> _Result:
    """What one answer means for the contender. The count stands even if the study has lost the recipe's terms."""
    reasons = {cup.left_out for cup in pair.cups}
    if reasons & {LeftOut.SHEET, LeftOut.BATCH}:
        return "left out"
    if LeftOut.SEGMENT in reasons:
        return "other taster"
    if not all(batch.to_plan for batch in _batches(pair)):
        return "other recipe"
    picked = [cup.served for cup in pair.cups if cup.chosen]
    if len(picked) > 1:
        return "tie"
    if picked[0] is NONE_OF_THESE:
        return "neither"
    return "win" if picked[0] is contender else "loss"


def _name_of_standard(spec: Spec, design: Design, plan: HeadToHead, served: MadeBatch | None) -> tuple[str, bool]:
    """What to call the standard that was served, and whether its name or its role has gone to another recipe."""
    if plan.benchmark is not None:
        return plan.benchmark, False
    then = standard_of(design.spec)
    name = plan.against_name or then.name
    if served is None or served.planned is None:
        return name, False
    row = spec.rows([served.planned])[0]
    for present_name, recipe in spec.named:
        if np.allclose(spec.rows([recipe])[0], row):
            return present_name, False
    was_today = design.spec.reference is not None and served.product == design.reference
    is_replaced = (was_today and spec.reference is not None) or folded(name) in map(folded, dict(spec.named))
    return f"the former recipe of {name}" if is_replaced else name, is_replaced
