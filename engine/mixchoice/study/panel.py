"""The tasters, and what they are asked."""

import re
from typing import Annotated, Literal, Self

from pydantic import StrictBool, model_validator

from mixchoice import limits
from mixchoice.errors import InputError
from mixchoice.study.marks import AttributeNames, FactNames, Label
from mixchoice.study.value import Name, Value, Whole, folded
from mixchoice.text import listing

TaskName = Literal["pick", "rank"]

MAX_ATTRIBUTES = 6
_ANSWER_COLUMNS = (
    *("respondent", "day", "order", "set", "alternative", "position", "code", "product", "benchmark", "source"),
    *("answer", "chosen", "rank", "rating", "liking", "comment"),
)


class Fact(Value):
    """A question about the taster, such as their age group, with the answers that they can tick."""

    name: Annotated[Name, FactNames()]
    options: tuple[Name, ...]

    def option(self, text: str) -> str:
        """The option that the text names, however it is spelt. Raises `InputError`."""
        for each in self.options:
            if _squeezed(each) == _squeezed(text):
                return each
        raise InputError(f'"{text}" is not an option of {self.name}. Use {listing(self.options, "or")}.')

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 2 <= len(self.options) <= limits.MAX_OPTIONS:
            raise InputError(f"{self.name} needs from 2 to {limits.MAX_OPTIONS} options to tick.", ("options",))
        if len(set(map(_squeezed, self.options))) < len(self.options):
            raise InputError(f"{self.name} has the same option twice. Remove one.", ("options",))
        return self


def _squeezed(text: str) -> str:
    return re.sub("[‐-―−]", "-", "".join(folded(text).split()))


class Attribute(Value):
    """A just-about-right question. `low` and `high` are the words for its two sides, such as "too dry"."""

    name: Annotated[Name, AttributeNames()]
    low: Name | None = None
    high: Name | None = None


class Panel(Value):
    """Who tastes, how much, and what they are asked. `opt_out` adds the answer "I would buy none of these".

    `liking` adds a 9-point score for each cup, `attributes` are asked about one cup of each set, and `facts` are asked
    once of each taster. If tasters are `returning`, a taster's number means the same person on every day.
    """

    respondents: Whole
    sets_each: Whole
    alternatives: Whole
    task: TaskName = "pick"
    opt_out: StrictBool = False
    liking: Annotated[StrictBool, Label()] = False
    facts: Annotated[tuple[Fact, ...], Label()] = ()
    attributes: Annotated[tuple[Attribute, ...], Label()] = ()
    returning: Annotated[StrictBool, Label()] = False

    @property
    def total_sets(self) -> int:
        return self.respondents * self.sets_each

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, words, least, most in (
            ("respondents", "tasters", 1, limits.MAX_RESPONDENTS),
            ("sets_each", "sets for each taster", 1, limits.MAX_SETS_EACH),
            ("alternatives", "alternatives in a set", 2, limits.MAX_ALTERNATIVES),
        ):
            if not least <= (count := getattr(self, key)) <= most:
                raise InputError(
                    f"The panel cannot have {count:,} {words}. Choose a number from {least} to {most:,}.", (key,)
                )
        if self.total_sets > limits.MAX_TOTAL_SETS:
            raise InputError(
                f"The panel would taste {self.total_sets:,} sets, and the limit is {limits.MAX_TOTAL_SETS:,}. "
                "Use fewer tasters, or fewer sets for each.",
                ("sets_each",),
            )
        if len(self.facts) > limits.MAX_FACTS:
            raise InputError(f"A sheet can ask at most {limits.MAX_FACTS} facts. Remove some.", ("facts",))
        if len({folded(each.name) for each in self.facts}) < len(self.facts):
            raise InputError("Two facts have the same name. Give each its own.", ("facts",))
        if self.opt_out and self.task == "rank":
            raise InputError(
                '"I would buy none of these" has no place in a ranking. Let tasters pick one, or leave it out.',
                ("opt_out",),
            )
        return self

    @model_validator(mode="after")
    def _check_attributes(self) -> Self:
        if len(self.attributes) > MAX_ATTRIBUTES:
            raise InputError(
                f"A sheet can ask about at most {MAX_ATTRIBUTES} attributes. Remove some.", ("attributes",)
            )
        taken = dict.fromkeys(_ANSWER_COLUMNS, "a column in the tables of answers")
        taken |= {folded(each.name): "a fact about the taster" for each in self.facts}
        for index, each in enumerate(self.attributes):
            if other := taken.get(folded(each.name)):
                raise InputError(
                    f'"{each.name}" is also the name of {other}. Give the attribute its own.', ("attributes", index)
                )
            taken[folded(each.name)] = "another attribute"
        return self
