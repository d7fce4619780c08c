"""A rule on a weighted sum, and the ways in which it reads: as a formula, a ratio or a share."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple, Self

from pydantic import model_validator

from mixchoice.errors import InputError
from mixchoice.study.marks import Names
from mixchoice.study.value import Number, Value
from mixchoice.text import number, percent


class Ratio(NamedTuple):
    """At least, or else at most, `times` as much of `first` as of `second`."""

    first: str
    second: str
    times: float
    at_least: bool

    def __str__(self) -> str:
        times = "" if self.times == 1 else f"{number(self.times)} times "
        return f"at {'least' if self.at_least else 'most'} {times}as much {self.first} as {self.second}"


class Share(NamedTuple):
    """A `part` of a recipe, with its `amount` as a share of something else: "exactly 2 % of Wheat + Rye"."""

    part: str
    amount: str

    def __str__(self) -> str:
        return f"{self.part} {self.amount}"


def share_weights(part: str, whole: Sequence[str], share: float) -> dict[str, float]:
    """The weights of a sum that is 0 where `part` is this share of the `whole`, which may include it."""
    weights = {part: 1.0} | dict.fromkeys(whole, -share)
    return weights | ({part: float(f"{1 - share:.15g}")} if part in whole else {})


def flour_weights(part: str, flours: Sequence[str], amount: float, flour: float) -> dict[str, float]:
    """The `share_weights` for this `amount` of `part` to so much `flour`."""
    return share_weights(part, flours, float(f"{amount / flour:.12g}"))


class Constraint(Value):
    """Bounds on a weighted sum of true proportions, or of settings in their own units. Equal bounds make it exact."""

    weights: Annotated[dict[str, Number], Names()]
    lower: Number | None = None
    upper: Number | None = None

    @property
    def formula(self) -> str:
        """The weighted sum as text, such as "Sugar − 2 × Salt"."""
        text = "".join(
            f" {'−' if weight < 0 else '+'} {'' if abs(weight) == 1 else number(abs(weight)) + ' × '}{name}"
            for name, weight in self.weights.items()
            if weight
        )
        return text.removeprefix(" +").strip()

    @property
    def exact(self) -> bool:
        return self.lower == self.upper

    @property
    def share(self) -> Share | None:
        """The constraint as one thing's share of others, or of their total with it, if that is what it is."""
        parts = {name: weight for name, weight in self.weights.items() if weight > 0}
        others = {name: -weight for name, weight in self.weights.items() if weight < 0}
        if len(set(parts.values())) != 1 or len(set(others.values())) != 1 or {self.lower, self.upper} - {0, None}:
            return None
        of_parts, of_others = max(parts.values()), max(others.values())
        share, whole = of_others / of_parts, list(others)
        if abs(of_parts + of_others - 1) < 1e-9:
            share, whole = of_others, [*others, *parts]
        relation = "exactly" if self.exact else "at most" if self.lower is None else "at least"
        return Share(" + ".join(parts), f"{relation} {percent(share)} of {' + '.join(whole)}")

    @property
    def ratio(self) -> Ratio | None:
        """The constraint as a ratio of two ingredients, if that is what it is."""
        if len(self.weights) != 2 or {self.lower, self.upper} != {0, None}:
            return None
        second, first = sorted(self.weights, key=self.weights.__getitem__)
        if self.weights[first] != 1 or self.weights[second] >= 0:
            return None
        return Ratio(first, second, -self.weights[second], self.lower == 0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not any(self.weights.values()):
            raise InputError("A rule has no ingredient in it. Add one, or remove the rule.", ("weights",))
        if self.lower is None and self.upper is None:
            raise InputError(f"The rule on {self.formula} has no bound. Give it a lower or an upper one.")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise InputError(
                f"The rule on {self.formula} has its lower bound above its upper bound. Swap them.", ("lower",)
            )
        return self
