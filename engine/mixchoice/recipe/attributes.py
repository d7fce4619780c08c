"""Why products won or lost: what the tasters said of each, and what they are expected to say of any recipe."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.inference.attributes.model import Driver
from mixchoice.inference.record.cups import Cup
from mixchoice.recipe.findings import Findings
from mixchoice.study.cup_answers import ATTRIBUTE_POINTS, JUST_RIGHT
from mixchoice.study.questions.attribute import AttributeQuestion
from mixchoice.study.questions.comment import Comment
from mixchoice.study.spec import Benchmark, Spec

_REGION_POINTS = 2000
_A_NUDGE = 0.03
"""A column that can move by less than this share of its range is at its limit."""


class Ticks(NamedTuple):
    """The `shares` (points,) who tick each point of the scale, out of so many `answers`, or None if only expected."""

    shares: Floats
    answers: int | None = None

    @property
    def too_little(self) -> float:
        return float(self.shares[: JUST_RIGHT - 1].sum())

    @property
    def just_right(self) -> float:
        return float(self.shares[JUST_RIGHT - 1])

    @property
    def too_much(self) -> float:
        return float(self.shares[JUST_RIGHT:].sum())


class Remedy(NamedTuple):
    """A change to one `column` that brings an attribute nearer to just right: a `direction` of ±1, or a `category`.

    `reach` is the share of the way that it can go within the study's limits.
    """

    column: int
    reach: float
    direction: int = 0
    category: int | None = None


def tasters_said_why(findings: Findings) -> bool:
    """Whether any cup that counts has a comment, or an answer on one of the study's attributes."""
    record = findings.record
    return any(map(record.cups_with, [Comment(), *AttributeQuestion.asked_of(record.spec.panel)]))


def expected_ticks(findings: Findings, real: Floats) -> dict[AttributeQuestion, Ticks]:
    """For a real product (columns,), and each attribute that has enough answers."""
    return {question: Ticks(model.shares(real)) for question, model in findings.evidence.attributes.items()}


def ticks_by_product(findings: Findings) -> dict[str, dict[AttributeQuestion, Ticks]]:
    """What was ticked for each product that was asked about, best first."""
    questions, found = AttributeQuestion.asked_of(findings.record.spec.panel), {}
    asked = (cup for cup in findings.record.cups if not cup.left_out and not cup.said.keys().isdisjoint(questions))
    for label, cups in _by_product(findings, asked).items():
        own = {}
        for question in questions:
            if replies := [cup.said[question] for cup in cups if question in cup.said]:
                counts = np.array([replies.count(point) for point in ATTRIBUTE_POINTS])
                own[question] = Ticks(counts / len(replies), len(replies))
        found[label] = own
    return found


def comments_by_product(findings: Findings) -> dict[str, list[str]]:
    """What was written of each product, best first. A comment on a whole set stands under each of its products."""
    by_product = _by_product(findings, findings.record.cups_with(Comment()))
    return {label: [str(cup.said[Comment()]) for cup in cups] for label, cups in by_product.items()}


def remedies(findings: Findings, question: AttributeQuestion, real: Floats) -> list[Remedy]:
    """What each of the attribute's drivers could do for a real product (columns,), strongest first."""
    model, grid = findings.evidence.attributes[question], findings.posterior.basis.model.grid
    offset = float(model.offsets(real[None]).mean())
    recipes = grid.real(grid.sample(_REGION_POINTS, np.random.default_rng(0)))
    if (allowed := findings.allowed.holds(recipes)).any():
        recipes = recipes[allowed]
    found = [_remedy(driver, offset, real, recipes, findings.spans[driver.column]) for driver in model.drivers]
    return [each for each in found if _is_open_to(findings.spec, real, each)]


def _is_open_to(spec: Spec, real: Floats, remedy: Remedy) -> bool:
    """An ingredient that a recipe lacks cannot be lessened, nor added beside one that rules it out."""
    if not spec.factors.is_ingredient(remedy.column) or real[remedy.column]:
        return True
    present = {each.name for each, share in zip(spec.ingredients, real, strict=False) if share}
    present.add(spec.columns[remedy.column])
    return remedy.direction > 0 and all(rule.allows(present) for rule in spec.choose)


def _remedy(driver: Driver, offset: float, real: Floats, recipes: Floats, span: float) -> Remedy:
    """`offset` is how far the product is from just right, and `recipes` (recipes, columns) are allowed ones."""
    column, effects = driver
    if len(effects) > 1:
        categories = np.unique(np.rint(recipes[:, column]).astype(int))
        left = np.abs(offset + effects[categories] - effects[round(real[column])])
        return Remedy(column, max(1 - left.min() / abs(offset), 0), category=int(categories[left.argmin()]))
    direction = -int(np.sign(offset * effects[0]))
    room = (direction * (recipes[:, column] - real[column])).max()
    return Remedy(column, room * abs(effects[0] / offset) if room > _A_NUDGE * span else 0.0, direction)


def _by_product(findings: Findings, cups: Iterable[Cup]) -> dict[str, list[Cup]]:
    """These cups under the labels of `Findings.products`. Recipes that the result does not rest on come last."""
    groups: dict[str, list[Cup]] = {each.label: [] for each in findings.products}
    labels = {tuple(each.real.round(6)): each.label for each in findings.products if each.real is not None}
    for cup in cups:
        if isinstance(cup.served, Benchmark):
            label = cup.served.name
        elif not (label := cup.served.title):
            assert cup.served.counts_as is not None
            recipe = tuple(findings.spec.rows([cup.served.counts_as])[0].round(6))
            label = labels.setdefault(recipe, f"{cup.source.name} {len(labels) + 1}")
        groups.setdefault(label, []).append(cup)
    return {label: own for label, own in groups.items() if own}
