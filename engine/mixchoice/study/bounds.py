"""The user's bounds and constraints one by one, in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mixchoice.arrays import Floats
from mixchoice.errors import FieldPath
from mixchoice.study.constraint import Constraint, Ratio, flour_weights
from mixchoice.study.factors import Ingredient, ProcessVariable
from mixchoice.study.properties import rule_weights
from mixchoice.text import listing, number, percent


@dataclass(frozen=True, eq=False)
class Bound:
    """sign · (weights · values) ≤ sign · limit. `sign` is 1 for an upper bound and −1 for a lower.

    The values are true proportions, or else settings, whose bounds have a `unit`. An `exact` bound is one side of an
    equality, and one `if_present` binds only the recipes that have its ingredient. `words` replace the usual wording.
    """

    subject: str
    weights: Floats
    limit: float
    sign: int
    field: FieldPath
    words: str = ""
    ratio: Ratio | None = None
    exact: bool = False
    if_present: bool = False
    unit: str | None = None

    def amount(self, value: float) -> str:
        """A value of the weighted sum as text: a percentage if it is a plain total of ingredients."""
        if self.unit is None and set(self.weights) <= {0, 1}:
            return percent(value, 4 if value < 0.01 else 2)
        return f"{number(value, 6)} {self.unit or ''}".rstrip()

    def is_broken_by(self, values: Floats) -> bool:
        total, tolerance = self.weights @ values, 1e-9 * np.abs(self.weights).max()
        if self.if_present and abs(total) <= tolerance:
            return False
        return bool(self.sign * (total - self.limit) > tolerance)

    def __str__(self) -> str:
        if self.words:
            return self.words
        if self.exact:
            return f"{self.subject} exactly {self.amount(self.limit)}"
        absent = "absent or " if self.if_present else ""
        return f"{self.subject} {absent}at {'most' if self.sign > 0 else 'least'} {self.amount(self.limit)}"


def stated_bounds(ingredients: Sequence[Ingredient], constraints: Sequence[Constraint]) -> list[Bound]:
    """Every bound on the mixture, bar those that any proportion meets."""
    bounds = []
    for index, (each, unit) in enumerate(zip(ingredients, np.eye(len(ingredients)), strict=True)):
        words = f"{each.name} fixed at {percent(each.lower, 4)}" if each.fixed else ""
        if each.lower > 0:
            field = ("ingredients", index, "lower")
            bounds.append(Bound(each.name, unit, each.lower, -1, field, words, if_present=each.optional))
        if each.upper < 1:
            bounds.append(Bound(each.name, unit, each.upper, 1, ("ingredients", index, "upper"), words))
    for index, rule in enumerate(constraints):
        if (weights := rule_weights(rule, ingredients)).any():
            bounds += _sides(rule, index, weights, None)
    return bounds


def setting_bounds(variables: Sequence[ProcessVariable], constraints: Sequence[Constraint]) -> list[Bound]:
    """The ends of each numeric process variable's range, and then the rules on settings."""
    bounds = []
    for index, (each, unit) in enumerate(zip(variables, np.eye(len(variables)), strict=True)):
        if not each.categories:
            bounds.append(Bound(each.name, unit, each.low, -1, ("process_variables", index, "low"), unit=each.unit))
            bounds.append(Bound(each.name, unit, each.high, 1, ("process_variables", index, "high"), unit=each.unit))
    for index, rule in enumerate(constraints):
        weights = np.array([rule.weights.get(each.name, 0.0) for each in variables])
        if weights.any():
            units = {each.unit for each in variables if rule.weights.get(each.name)}
            bounds += _sides(rule, index, weights, units.pop() if len(units) == 1 else "")
    return bounds


def is_range_in_parts(ingredients: Sequence[Ingredient], rule: Constraint) -> bool:
    """Whether a rule is an end of an ingredient's range in the table per 100 of the flour."""
    table = {each.name: each.parts for each in ingredients if each.parts}
    flours = [name for name, parts in table.items() if parts.flour]
    flour = sum(table[name].today for name in flours) or 1
    for name, parts in table.items():
        end = parts.upper if rule.lower is None else parts.lower
        if rule.weights == flour_weights(name, flours, end, flour):
            return True
    return False


def _sides(rule: Constraint, index: int, weights: Floats, unit: str | None) -> list[Bound]:
    ratio = rule.ratio if unit is None else None
    words = str(ratio or rule.share or "") if unit is None else ""
    return [
        Bound(rule.formula, weights, limit, sign, ("constraints", index, key), words, ratio, rule.exact, unit=unit)
        for key, limit, sign in (("lower", rule.lower, -1), ("upper", rule.upper, 1))
        if limit is not None
    ]


def in_words(rules: Iterable[object]) -> str:
    """Bounds and other rules as a list. The two sides of an equality are said once."""
    return listing(dict.fromkeys(map(str, rules)))
