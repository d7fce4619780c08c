"""What the new recipe must beat, and the limits that it must keep to."""

from mixchoice.study.value import Line, Name, Number, Recipe, Value


class NamedRecipe(Value):
    """Today's product, or a recipe that the user has kept. It may lie outside the bounds, rules and steps."""

    name: Name
    recipe: Recipe


class Measurement(Value):
    """Something that is measured on each batch, such as its viscosity."""

    name: Name
    unit: Line = ""


class Limit(Value):
    """A limit on the result. `name` is an ingredient, a process variable, a content, a measurement or "cost"."""

    name: Name
    lower: Number | None = None
    upper: Number | None = None
    categories: tuple[Name, ...] | None = None
