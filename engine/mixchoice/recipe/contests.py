"""The counts of each head-to-head in the record."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

import numpy as np

from mixchoice.inference.record.cups import NONE_OF_THESE, LeftOut, MadeBatch, TastedSet, Taster
from mixchoice.inference.record.record import Record
from mixchoice.recipe.standard import standard_of
from mixchoice.recipe.true_share import design_effect
from mixchoice.study.design import Design
from mixchoice.study.rounds import HeadToHead, Opponent
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe, folded

_Result = Literal["win", "loss", "tie", "neither", "other taster", "other recipe", "left out"]


@dataclass(frozen=True)
class Contest:
    """In each batch, how often the `contender` was picked and how often the `standard` that was served.

    The contender's `recipe` and the `standard_recipe` are None if the study can no longer describe them. The answers
    come from so many `tasters` in one `round`, whose own picks agree as the `design_effect` says. `ties` had no
    preference, and `opted_out` would buy neither. `cooked` says whether the standard was a recipe too, and
    `standard_replaced` whether the study has since put another in its place. The contender had to show a share above
    one half less the `margin`.

    Two kinds of answer are in none of those counts: those of `other_tasters` than the brief aims at, and those about
    `other_recipes`, where a batch was not made as planned.
    """

    contender: str
    recipe: Recipe | None
    standard: str
    batches: tuple[tuple[int, int], ...]
    standard_recipe: Recipe | None = None
    round: int = 0
    tasters: int = 0
    design_effect: float = 1.0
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
    def answers(self) -> int:
        return self.wins + self.losses + self.ties + self.opted_out


def head_to_heads(record: Record) -> list[list[Contest]]:
    """For each head-to-head, oldest first, the counts of each contender and standard that have answers."""
    found = []
    for source, sets in groupby(record.served_sets, lambda each: each.source):
        if source.design is not None and (plan := source.design.spec.confirm) is not None:
            found.append(_contests(record.spec, source.design, plan, [each for each in sets if each.answered]))
    return [contests for contests in found if contests]


def _contests(spec: Spec, design: Design, plan: HeadToHead, answers: Sequence[TastedSet]) -> list[Contest]:
    contests = []
    for name, recipe in zip(plan.contender_names, plan.products, strict=True):
        product = _product(design, recipe)
        for opponent in plan.opponents:
            rival = opponent.benchmark if opponent.recipe is None else _product(design, opponent.recipe)
            pairs = [each for each in answers if {product, rival} <= _samples(each)]
            batches = [next(batch for batch in _batches(each) if batch.product == product) for each in pairs]
            results = list(map(_result, pairs, batches))
            if not set(results) - {"left out"}:
                continue
            served = next((batch for batch in _batches(pairs[0]) if batch.product == rival), None)
            standard, is_replaced = _name_of_standard(spec, design, opponent, served)
            contest = Contest(
                contender=f"{name} ({design.labels[product]})",
                recipe=batches[0].planned,
                standard=standard,
                batches=(),
                standard_recipe=served.planned if served else None,
                round=design.round,
                cooked=opponent.benchmark is None,
                margin=plan.margin,
                standard_replaced=is_replaced,
            )
            contests.append(_with_counts(contest, pairs, batches, results))
    return contests


def _with_counts(
    contest: Contest, pairs: Sequence[TastedSet], batches: Sequence[MadeBatch], results: Sequence[_Result]
) -> Contest:
    """Each of the `pairs` comes with the contender's batch in it, and with what its answer means."""
    by_taster: dict[tuple[int, Taster], Counter[_Result]] = defaultdict(Counter)
    for pair, batch, result in zip(pairs, batches, results, strict=True):
        if result in ("win", "loss", "tie", "neither"):
            by_taster[batch.cooking or 0, pair.taster][result] += 1
    cookings = np.array([cooking for cooking, _ in by_taster], int)
    wins = np.array([each["win"] for each in by_taster.values()], int)
    losses = np.array([each["loss"] for each in by_taster.values()], int)
    counts = [(int(wins[cookings == each].sum()), int(losses[cookings == each].sum())) for each in np.unique(cookings)]
    return replace(
        contest,
        batches=tuple(counts),
        tasters=len(by_taster),
        design_effect=float(design_effect(wins, wins + losses, cookings)),
        ties=results.count("tie"),
        opted_out=results.count("neither"),
        other_tasters=results.count("other taster"),
        other_recipes=results.count("other recipe"),
    )


def _product(design: Design, recipe: Recipe) -> int:
    return int(np.abs(np.array(design.products) - design.spec.rows([recipe])).sum(axis=1).argmin())


def _samples(pair: TastedSet) -> set[int | str | None]:
    """The index of each product in the pair, and the name of any benchmark."""
    return {cup.served.product if isinstance(cup.served, MadeBatch) else cup.served.name for cup in pair.cups}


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


def _name_of_standard(spec: Spec, design: Design, plan: Opponent, served: MadeBatch | None) -> tuple[str, bool]:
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
