"""What the new recipe must beat, and the limits that it must keep to."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_PROPERTIES
from mixchoice.study.factors import Ingredient, ProcessVariable
from mixchoice.study.marks import BenchmarkNames, Label, Names, Products
from mixchoice.study.panel import Fact
from mixchoice.study.properties import COST, content_names, totals
from mixchoice.study.value import Flag, Line, Name, Number, Recipe, Value, folded
from mixchoice.text import listing, number


class NamedRecipe(Value):
    """Today's product, or a recipe that the user has kept. It may lie outside the bounds, rules and steps."""

    name: Annotated[Name, Label()]
    recipe: Annotated[Recipe, Products("Today's recipe")]


class Measurement(Value):
    """Something that is measured on each batch, such as its viscosity."""

    name: Annotated[Name, Names()]
    unit: Line = ""

    @property
    def heading(self) -> str:
        """The name with its unit, such as "Hardness (N)"."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


class MeasuredBatch(Value):
    """One batch's recipe as it was made, and its `values` by the measurement's name."""

    recipe: Annotated[Recipe, Products("Measured batch {}")]
    values: Annotated[dict[str, Number], Names()]


class Limit(Value):
    """A limit on the result. `name` is an ingredient, a process variable, a content, a measurement or "cost".

    It may also be a fact about the tasters, whose options are then the `categories`, to aim at that segment.
    The bounds of a `relative` limit are multiples of the reference's value.
    """

    name: Annotated[Name, Names()]
    lower: Number | None = None
    upper: Number | None = None
    categories: tuple[Name, ...] | None = None
    relative: Flag = False

    def times(self, value: float) -> Self:
        """A relative limit in the units of what it limits, given the reference's value."""
        lower, upper = (None if each is None else float(f"{each * value:.12g}") for each in (self.lower, self.upper))
        if value < 0:
            lower, upper = upper, lower
        return self.replace(lower=lower, upper=upper, relative=False)

    @model_validator(mode="after")
    def _check(self) -> Self:
        has_bound = self.lower is not None or self.upper is not None
        if has_bound and self.categories:
            raise InputError(f"The limit on {self.name} has both numbers and categories. Keep one kind.")
        if self.relative and self.categories:
            raise InputError(f"The limit on {self.name} has categories, so it cannot be relative.", ("relative",))
        if not has_bound and not self.categories:
            raise InputError(
                f"The limit on {self.name} says nothing. Give it a lower bound, an upper bound or some categories."
            )
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise InputError(
                f"The limit on {self.name} has its lower bound above its upper bound. Swap them.", ("lower",)
            )
        return self


class Goal(Value):
    """What a launch needs: to be liked better than the products named `against`, or within `margin` of them."""

    against: Annotated[tuple[Name, ...], BenchmarkNames()] = ()
    margin: Annotated[Number, Field(ge=0, lt=0.5)] = 0.0


def check_goal(goal: Goal, rivals: Sequence[str]) -> None:
    """Raises `InputError` unless the goal is against some of `rivals`: today's recipe and the benchmarks."""
    for index, name in enumerate(goal.against):
        field = ("goal", "against", index)
        if name not in rivals:
            cure = f"Use {listing(rivals, 'or')}" if rivals else "Add it as one of those"
            raise InputError(
                f'The goal is against "{name}", which is neither today\'s recipe nor a benchmark. {cure}.', field
            )
        if name in goal.against[:index]:
            raise InputError(f'The goal is against "{name}" twice. Remove one.', field)


def check_relative(brief: Sequence[Limit], reference: NamedRecipe | None) -> None:
    """Raises `InputError` for a relative limit on something that today's recipe has no value for."""
    for index, limit in enumerate(brief):
        if not limit.relative:
            continue
        field = ("brief", index, "relative")
        if reference is None:
            raise InputError(
                f"The limit on {limit.name} is a multiple of today's value, but the study lacks today's recipe. Add "
                "it, or give the limit in its own units.",
                field,
            )
        if any(value is None and folded(name) == folded(limit.name) for name, value in reference.recipe.items()):
            raise InputError(f"{reference.name} does not use {limit.name}. Give that limit in its own units.", field)


def check_properties(
    ingredients: Sequence[Ingredient], variables: Sequence[ProcessVariable], measurements: Sequence[Measurement]
) -> None:
    """Raises `InputError` unless each content and measurement has its own name, by which to limit it."""
    taken = {COST: "the cost"}
    taken |= {folded(each.name): "an ingredient" for each in ingredients}
    taken |= {folded(each.name): "a process variable" for each in variables}
    for index, ingredient in enumerate(ingredients):
        field = ("ingredients", index, "contents")
        names = list(ingredient.contents or ())
        for name in names:
            if folded(name) in taken:
                raise InputError(
                    f'The content "{name}" has the name of {taken[folded(name)]}. Give it its own, such as '
                    f'"Total {name.lower()}".',
                    field,
                )
        if len(set(map(folded, names))) < len(names):
            raise InputError(f"{ingredient.name} states a content twice, in different spellings. Remove one.", field)
    if (count := len(content_names(ingredients))) > MAX_PROPERTIES:
        raise InputError(
            f"The ingredients state {count} contents, and the limit is {MAX_PROPERTIES}. Remove some.", ("ingredients",)
        )
    taken = {folded(each.name): "a content" for each in totals(ingredients)} | taken
    for index, each in enumerate(measurements):
        if folded(each.name) in taken:
            raise InputError(
                f'The measurement "{each.name}" has the name of {taken[folded(each.name)]}. Give it its own.',
                ("measurements", index, "name"),
            )
        taken[folded(each.name)] = "another measurement"


def check_brief(
    brief: Sequence[Limit],
    ingredients: Sequence[Ingredient],
    variables: Sequence[ProcessVariable],
    measurements: Sequence[Measurement],
    facts: Sequence[Fact],
) -> None:
    """Raises `InputError` unless each limit names something that a recipe or a taster has, in a way that suits it."""
    names = [each.name for each in ingredients]
    names += [each.name for each in variables]
    names += [each.name for each in totals(ingredients)]
    names += [each.name for each in measurements]
    first_fact = len(names)
    names += [each.name for each in facts]
    known = list(map(folded, names))
    for index, limit in enumerate(brief):
        field = ("brief", index)
        if folded(limit.name) not in known:
            raise _unknown(limit.name, names, (*field, "name"))
        place = known.index(folded(limit.name))
        if place >= first_fact:
            _check_options(limit, facts[place - first_fact], field)
            continue
        is_variable = len(ingredients) <= place < len(ingredients) + len(variables)
        _check_categories(limit, variables[place - len(ingredients)] if is_variable else None, field)
        if place < len(ingredients) and not limit.relative:
            _check_proportions(limit, field)


def _unknown(name: str, names: Sequence[str], field: FieldPath) -> InputError:
    if folded(name) == COST:
        return InputError(
            "The brief limits the cost, but no ingredient has a price. Add prices, or remove that limit.", field
        )
    return InputError(
        f'The brief limits "{name}", which the study does not have. Use {listing(names, "or")}, add it as a content '
        "or a measurement, or remove that limit.",
        field,
    )


def _check_categories(limit: Limit, variable: ProcessVariable | None, field: FieldPath) -> None:
    if variable is None or not variable.categories:
        if limit.categories:
            raise InputError(f"{limit.name} is a number. Give its limit a lower or an upper bound.", field)
        return
    if not limit.categories:
        raise InputError(
            f"{variable.name} is not a number. Give its limit some of the categories {listing(variable.categories)}.",
            field,
        )
    for name in limit.categories:
        try:
            variable.to_setting(name)
        except InputError as error:
            raise InputError(f"In the brief, {error}", (*field, "categories")) from None


def _check_options(limit: Limit, fact: Fact, field: FieldPath) -> None:
    if not limit.categories or not set(map(folded, limit.categories)) <= set(map(folded, fact.options)):
        raise InputError(
            f'The brief aims at {fact.name}. Give its "categories" some of {listing(fact.options)}.', field
        )


def _check_proportions(limit: Limit, field: FieldPath) -> None:
    for key, bound in (("lower", limit.lower), ("upper", limit.upper)):
        if bound is not None and not 0 <= bound <= 1:
            raise InputError(
                f"The brief limits {limit.name} at {number(100 * bound)} %. Give a limit from 0 to 100 % (in a study "
                "file, a proportion from 0 to 1).",
                (*field, key),
            )
