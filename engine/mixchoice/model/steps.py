"""The step in which each ingredient is weighed, and the ingredient that makes up the balance."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import floor, log10
from typing import Self

from mixchoice.errors import InputError
from mixchoice.study.spec import Spec
from mixchoice.text import listing


@dataclass(frozen=True)
class Steps:
    """`each` ingredient's step, or None if it keeps to none. `balance` indexes the one that makes up to 100 %.

    Without a balance, all the ingredients have one step or all have none.
    """

    each: tuple[float | None, ...]
    balance: int | None = None

    @classmethod
    def of(cls, spec: Spec) -> Self:
        """The study's steps. Raises `InputError` for a balance that cannot be one.

        If steps differ and no balance is named, it is an ingredient that has no step. Failing that, it is the one with
        the finest step, which it then keeps to as well.
        """
        steps = [each.step or spec.lab.proportion_step for each in spec.ingredients]
        free = [index for index, each in enumerate(spec.ingredients) if not each.fixed]
        balance = _named_balance(spec)
        different = {steps[index] for index in free}
        if balance is None and len(different) == 1:
            fixed_alike = all(each.step in (None, steps[free[0]]) for each in spec.ingredients)
            if fixed_alike or different == {None}:
                return cls((steps[free[0]],) * len(steps))
        if balance is None:
            widths = [each.upper - each.lower for each in spec.ingredients]
            balance = min(free, key=lambda index: (steps[index] or 0, spec.ingredients[index].optional, -widths[index]))
        else:
            steps[balance] = None
        kept = tuple(step if index in free else None for index, step in enumerate(steps))
        return cls(kept, balance) if any(kept) else cls(kept)

    @property
    def stepped(self) -> bool:
        return any(self.each)

    def changed(self, index: int, step: float) -> Self:
        """A copy in which one ingredient has another step."""
        return type(self)((*self.each[:index], step, *self.each[index + 1 :]), self.balance)

    def missed(self, shares: Iterable[float]) -> list[int]:
        """The ingredients whose true proportions in a recipe are off their steps."""
        pairs = enumerate(zip(shares, self.each, strict=True))
        return [index for index, (share, step) in pairs if step and abs(share - round(share / step) * step) > 1e-8]


def lifted(spec: Spec) -> Spec:
    """The specification of a lab that can weigh any amount."""
    return spec.replace(
        ingredients=[each.replace(step=None) for each in spec.ingredients], lab=spec.lab.replace(proportion_step=None)
    )


def round_steps(largest: float) -> Iterator[float]:
    """The steps 5, 2 and 1 times a power of ten, falling from the first that is at most `largest` to a billionth."""
    for power in range(floor(log10(largest)), floor(log10(largest)) - 10, -1):
        yield from (step for digit in (5, 2, 1) if (step := float(f"{digit}e{power}")) <= largest * (1 + 1e-9))


def is_multiple(amount: float, step: float) -> bool:
    """Whether the amount is a whole number of steps, but for the dust of arithmetic."""
    return abs(amount - round(amount / step) * step) < 1e-9 * max(amount, 0.06)


def _named_balance(spec: Spec) -> int | None:
    name = spec.lab.balance
    if name is None:
        return None
    names = [each.name for each in spec.ingredients]
    free = [each.name for each in spec.ingredients if not each.fixed]
    if name not in free:
        cause = "is fixed" if name in names else "is not an ingredient"
        raise InputError(
            f'"{name}" {cause}, so it cannot make up the balance. Choose {listing(free, "or")}.', ("lab", "balance")
        )
    return names.index(name)
