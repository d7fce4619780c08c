"""Today's amounts and the ranges around them, typed in per cent, in grams or per 100 of the flour.

A range in grams is for a batch of today's weight. One per 100 of the flour is a rule, as the flour's own share moves.
"""

from math import ceil, floor, log10
from typing import NamedTuple

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import Unfinished, read_number, read_proportion
from mixchoice.editing.form.rows import IngredientRow, Typed
from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_VARYING_INGREDIENTS
from mixchoice.study.constraint import Constraint, flour_weights
from mixchoice.study.factors import Parts
from mixchoice.text import number, percent

TOTAL: FieldPath = ("ingredients", "total")

_SWING = 0.4
"""A small ingredient's proposed range runs this share of its amount each way: enough to taste, and to cut a third."""


class Range(NamedTuple):
    lower: float
    upper: float


class Amounts:
    """Reads a draft's amounts as hundredths of what was typed, so that per cent become proportions.

    Raises `InputError`, as do its methods.
    """

    def __init__(self, draft: Draft) -> None:
        self._draft, self._rows = draft, draft.used_ingredients
        self._places = {row.key: ("ingredients", index) for index, row in enumerate(self._rows)}
        values = draft.today.values if draft.has_today else {}
        self.today = {row.key: self._today(row, values.get(row.key, "")) for row in self._rows if values}
        self.total = sum(self.today.values())
        self._flours = [row for row in self._rows if row.is_flour and draft.amounts_in == "flour"]
        self._flour = sum(self.today.get(row.key, 0) for row in self._flours) or 1.0

    def shares(self) -> dict[int, float]:
        """Today's recipe as true proportions, by key. It is empty if there is none."""
        if self._draft.amounts_in != "percent":
            if not self.total:
                raise Unfinished("Type today's amounts, or say that the table is in per cent.", TOTAL)
            return {key: amount / self.total for key, amount in self.today.items()}
        if self.today and abs(self.total - 1) > 1e-6:
            raise Unfinished(f"Today's recipe adds up to {percent(self.total)}. Make it add up to 100 %.", TOTAL)
        return self.today

    def proposal(self, row: IngredientRow) -> Range | None:
        """A round range about today's amount, for a new ingredient that varies and has no bound."""
        today = self.today.get(row.key, 0)
        if row.fixed or row.lower != "" or row.upper != "" or not today or self._draft.former_thing(row.key):
            return None
        whole = self._flour if row in self._flours else self.total
        if (swing := _SWING * today * (1 - today / whole)) <= 0:
            return Range(today, today)
        step = 10.0 ** floor(log10(swing / 3))
        return Range(*(round(round(end / step) * step, 14) for end in (today - swing, today + swing)))

    def ranges(self) -> dict[int, Range]:
        """The least and the most of each ingredient as true proportions, by key."""
        typed, unit = {row.key: self._typed_range(row) for row in self._rows}, self._draft.amounts_in
        if unit == "percent":
            return typed
        shares = self.shares()
        if unit == "grams":
            return {key: Range(low / self.total, min(high / self.total, 1)) for key, (low, high) in typed.items()}
        if not self._flours:
            raise Unfinished("Tick the ingredients that count as flour.", TOTAL)
        held = {row.key: shares[row.key] for row in self.held_in_the_whole}
        free = {row.key: self._reach(row, typed, held) for row in self._rows if row.key not in held}
        return {key: Range(share, share) for key, share in held.items()} | free

    def parts(self) -> dict[int, Parts]:
        """Each row by key, if the table is per 100 of the flour."""
        found = {}
        for row in self._rows if self._flours else ():
            lower, upper = self._typed_range(row)
            found[row.key] = Parts(
                today=self.today[row.key], lower=lower, upper=upper, fixed=row.fixed, flour=row.is_flour
            )
        return found

    @property
    def held_in_the_whole(self) -> list[IngredientRow]:
        """Fixed ingredients that cannot follow the flour, as each would then count among those that vary."""
        fixed = [row for row in self._rows if row.fixed and row not in self._flours and self._flours]
        return [row for row in fixed if len(self._rows) > MAX_VARYING_INGREDIENTS or not self.today.get(row.key)]

    def flour_rules(self) -> list[tuple[FieldPath, Constraint]]:
        """Each range per 100 of the flour as rules, with the cell that each comes from."""
        flours = [row.name.strip() for row in self._flours]
        rules: list[tuple[FieldPath, Constraint]] = []
        for row in self._rows if flours else ():
            if row in self.held_in_the_whole or self._flours == [row]:
                continue
            low, high = self._typed_range(row)
            sides = [("least", low, {"lower": 0}), ("most", high, {"upper": 0})]
            if low == high and not row.optional:
                sides = [("least", low, {"lower": 0, "upper": 0})]
            for cell, amount, bounds in sides[row.optional :]:
                if amount > 0 and not (row in self._flours and amount >= self._flour - 1e-12):
                    weights = flour_weights(row.name.strip(), flours, amount, self._flour)
                    rules.append(((*self._places[row.key], cell), Constraint.from_dict({"weights": weights, **bounds})))
        return rules

    def _reach(self, row: IngredientRow, typed: dict[int, Range], held: dict[int, float]) -> Range:
        """Round bounds on the true proportion that take nothing off the range per 100 of the flour."""
        others = [each for each in self._rows if each is not row and each not in self._flours and each.key not in held]
        fewest = sum(typed[each.key].lower for each in others if not each.optional)
        most = sum(typed[each.key].upper for each in others)
        low, high = typed[row.key]
        if self._flours == [row]:
            low = high = self._flour
        room, own = 1 - sum(held.values()), row not in self._flours
        lower = room * low / (self._flour + own * low + most)
        upper = room * high / (self._flour + own * high + fewest)
        step = 10.0 ** (floor(log10(upper or 1)) - 2)
        least = floor(lower / step) * step
        if row.optional:
            # No rule can say "or none", so this bound must do for the recipe with the most flour. It is raised only
            # so far as leaves room for the most of it, and for today's amount.
            enough = ceil(room * low / (self._flour + own * low + fewest) / step) * step
            caps = [room * high / (self._flour + own * high + most), self.today[row.key] / self.total or 1]
            least = max(least, min(enough, floor(min(caps) / step) * step))
        return Range(round(least, 14), min(round(ceil(upper / step) * step, 14), 1))

    def _typed_range(self, row: IngredientRow) -> Range:
        name, place = row.name.strip(), self._places[row.key]
        lower = self._read(row.lower, f"Least {name}", (*place, "lower"))
        if row.fixed:
            if (amount := self.today.get(row.key) if lower is None else lower) is None:
                raise Unfinished(f"{name} is fixed. Type its share of every recipe.", (*place, "lower"))
            return Range(amount, amount)
        if proposed := self.proposal(row):
            return proposed
        upper = self._read(row.upper, f"Most {name}", (*place, "upper"))
        needs_most = lower is None or (self._flours and row not in self._flours)
        if upper is None and needs_most and self.today and not self._draft.former_thing(row.key):
            raise Unfinished(f"How much {name} may a recipe have? Type the most.", (*place, "upper"))
        if self._draft.amounts_in == "percent":
            return Range(lower or 0.0, 1.0 if upper is None else upper)
        if lower is not None and (lower < 0 or (upper is not None and lower > upper)):
            raise InputError(
                f"The least {name}, {number(100 * lower)}, must be from 0 up to its most. Correct it.",
                (*place, "lower"),
            )
        return Range(lower or 0.0, (self._flour if self._flours else self.total) if upper is None else upper)

    def _today(self, row: IngredientRow, entry: Typed) -> float:
        field, name = (*self._places[row.key], "today"), row.name.strip()
        amount = self._read(row.lower if entry == "" and row.fixed else entry, f"Today's {name}", field) or 0.0
        if amount < 0:
            raise InputError(f"Today's {name} is negative. Give 0 or more.", field)
        return amount

    def _read(self, entry: Typed, name: str, field: FieldPath) -> float | None:
        if self._draft.amounts_in != "grams" or not isinstance(entry, str):
            return read_proportion(entry, name, field)
        grams = read_number(entry, name, field, "g")
        return None if grams is None else grams / 100
