"""The tasters, and what they are asked."""

import re
from typing import Annotated, Literal, Self

from pydantic import StrictBool, model_validator

from mixchoice import limits
from mixchoice.errors import InputError
from mixchoice.study.marks import Label
from mixchoice.study.value import Name, Value, Whole, folded
from mixchoice.text import listing

TaskName = Literal["pick", "rank"]


class Fact(Value):
    """A question about the taster, such as their age group, with the answers that they can tick."""

    name: Name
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


class Panel(Value):
    """Who tastes, how much, and what they are asked. `opt_out` adds the answer "I would buy none of these".

    `liking` adds a 9-point score for each cup, and `facts` are asked once of each taster.
    """

    respondents: Whole
    sets_each: Whole
    alternatives: Whole
    task: TaskName = "pick"
    opt_out: StrictBool = False
    liking: Annotated[StrictBool, Label()] = False
    facts: Annotated[tuple[Fact, ...], Label()] = ()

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
