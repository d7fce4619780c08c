"""The tasters, and what they are asked."""

from typing import Annotated, Literal, Self

from pydantic import StrictBool, model_validator

from mixchoice import limits
from mixchoice.errors import InputError
from mixchoice.study.marks import Label
from mixchoice.study.value import Name, Value, Whole

TaskName = Literal["pick", "rank"]


class Fact(Value):
    """A question about the taster, such as their age group, with the answers that they can tick."""

    name: Name
    options: tuple[Name, ...]


class Panel(Value):
    """Who tastes, how much, and what they are asked. `opt_out` adds the answer "I would buy none of these"."""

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
        if self.opt_out and self.task == "rank":
            raise InputError(
                '"I would buy none of these" has no place in a ranking. Let tasters pick one, or leave it out.',
                ("opt_out",),
            )
        return self
