"""How tasters differ from each other: by a spread about the mean, or in groups."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from mixchoice.errors import InputError
from mixchoice.limits import MAX_GROUPS
from mixchoice.study.marks import Label
from mixchoice.study.prior import Belief, Prior, check_normal
from mixchoice.study.value import Name, Number, Value, folded
from mixchoice.text import counted, percent

Disagreement = Literal["somewhat", "a_lot"]

_SHARE_TOLERANCE = 0.011
"""Three shares of 0.33 are thirds."""


class Spread(Value):
    """The covariance of a taster's coefficients about the mean. A term that is not listed does not vary.

    `disagreement` is the plain answer that it was made from, if any, by which it is made again for another model.
    """

    terms: tuple[str, ...]
    sd: tuple[Number, ...] | None = None
    covariance: tuple[tuple[Number, ...], ...] | None = None
    disagreement: Disagreement | None = None

    @classmethod
    def to_be_made(cls, disagreement: Disagreement) -> Self:
        """The plain answer alone, from which `follow_belief` makes the terms."""
        return cls(terms=(), sd=(), disagreement=disagreement)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_normal("The spread", self.terms, None, self.sd, self.covariance)
        return self


class Group(Value):
    """A share of the tasters who are alike, with a prior of their own and the plain answers that it came from."""

    name: Annotated[Name, Label()]
    share: Number
    prior: Prior | None = None
    belief: Belief | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 0 < self.share < 1:
            raise InputError(
                f"The group {self.name} has a share of {percent(self.share)}. Give one between 0 and 100 % "
                "(in a study file, a proportion between 0 and 1).",
                ("share",),
            )
        return self


class Tastes(Value):
    """Either a `spread` or `groups`."""

    spread: Spread | None = None
    groups: tuple[Group, ...] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.spread is None) == (self.groups is None):
            raise InputError('Tastes need either a "spread" or "groups". Give exactly one, or leave "tastes" out.')
        if self.groups is not None:
            _check_groups(self.groups)
        return self


def _check_groups(groups: tuple[Group, ...]) -> None:
    if not 2 <= len(groups) <= MAX_GROUPS:
        raise InputError(
            f"The tasters fall into {counted(len(groups), 'group')}. Give from 2 to {MAX_GROUPS}.", ("groups",)
        )
    if abs((total := sum(each.share for each in groups)) - 1) > _SHARE_TOLERANCE:
        raise InputError(
            f"The groups' shares add up to {percent(total)}. Make them add up to 100 %.",
            ("groups", len(groups) - 1, "share"),
        )
    names = [folded(each.name) for each in groups]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(
                f'Two groups are called "{groups[index].name}". Give each its own name.', ("groups", index, "name")
            )
