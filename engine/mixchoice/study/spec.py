"""The specification: everything that the user says about a study before a design exists."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mixchoice import limits
from mixchoice.arrays import Floats
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.brief import (
    Limit,
    MeasuredBatch,
    Measurement,
    NamedRecipe,
    check_brief,
    check_properties,
    check_rules,
    lies_inside,
)
from mixchoice.study.factors import Constraint, Ingredient, ProcessVariable
from mixchoice.study.lab import Lab
from mixchoice.study.observations import OPT_OUT, Choices
from mixchoice.study.panel import Panel
from mixchoice.study.prior import Belief, Prior
from mixchoice.study.schedule import NO_PREFERENCE
from mixchoice.study.tastes import Tastes
from mixchoice.study.value import Index, Line, Name, Number, Recipe, Value, folded, renamed_recipe
from mixchoice.text import listing, percent
from mixchoice.units import convert

Criterion = Literal["D", "I", "I-centred", "best"]
Average = Literal["mean", "geometric"]
Effort = Literal["quick", "standard", "thorough", "paper"]

TABLE_COLUMNS = ("set", "alternative", "respondent", "order", "position", "code", "chosen", "answer", "rating")


class ModelChoice(Value):
    """Which terms the utility has."""

    mixture: Literal["linear", "quadratic", "special_cubic"] = "quadratic"
    process: Literal["compromise", "additive", "additive_squares", "crossed", "extended"] = "compromise"
    drop: tuple[str, ...] = ()


class Benchmark(Value):
    """A product with no recipe, such as a competitor's."""

    name: Name


class SearchSettings(Value):
    """What the search minimises, and how hard it tries."""

    criterion: Criterion = "I-centred"
    average: Average = "mean"
    effort: Effort = "standard"
    seed: Index = 0

    def overridden(self, options: Mapping[str, object]) -> Self:
        """A copy with those settings that `options` gives a value for. Raises `InputError`."""
        return self.replace(**{key: options[key] for key in type(self).model_fields if options.get(key) is not None})


class Required(Value):
    """What the design must hold: products used at least once, a control in every set, and whole sets.

    `product_names` go with `products` in order, and an empty or missing one leaves that product unnamed.
    """

    products: tuple[Recipe, ...] = ()
    control: Recipe | None = None
    sets: tuple[tuple[Recipe, ...], ...] = ()
    product_names: tuple[Line, ...] = ()
    control_name: Line = ""

    @property
    def named(self) -> list[tuple[str, Recipe]]:
        """The control and the products that have a name, each with it."""
        control = [] if self.control is None else [(self.control_name, self.control)]
        return [each for each in (*control, *zip(self.product_names, self.products, strict=False)) if each[0]]


class Focus(Value):
    """A round that narrows in: it is designed on the region shrunk by `scale` towards `centre`, which it serves."""

    centre: Recipe
    scale: Annotated[Number, Field(gt=0, le=1)]


class HeadToHead(Value):
    """A round that confirms: everybody compares each of `products` with one recipe, or one benchmark by name."""

    products: Annotated[tuple[Recipe, ...], Field(min_length=1, max_length=3)]
    recipe: Recipe | None = None
    benchmark: Name | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.recipe is None) == (self.benchmark is None):
            raise InputError('A head-to-head is against either a "recipe" or a "benchmark". Give exactly one.')
        return self


class Spec(Value):
    """A study's description. `earlier` holds the sets tasted in earlier rounds, which add to the information.

    `measured` holds the batches that were measured, from which any recipe's measurements are predicted.
    """

    title: Annotated[str, Field(max_length=1000)] = ""
    currency: Annotated[Line, Field(max_length=8)] = ""
    ingredients: tuple[Ingredient, ...]
    constraints: tuple[Constraint, ...] = ()
    process_variables: tuple[ProcessVariable, ...] = ()
    benchmarks: tuple[Benchmark, ...] = ()
    reference: NamedRecipe | None = None
    measurements: tuple[Measurement, ...] = ()
    brief: tuple[Limit, ...] = ()
    model: ModelChoice = ModelChoice()
    prior: Prior | None = None
    belief: Belief | None = None
    tastes: Tastes | None = None
    panel: Panel
    lab: Lab = Lab()
    search: SearchSettings = SearchSettings()
    required: Required = Required()
    earlier: Choices = Choices()
    measured: tuple[MeasuredBatch, ...] = ()
    focus: Focus | None = None
    confirm: HeadToHead | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        """The ingredients' names and then the process variables': the columns of a table of products."""
        return (*(each.name for each in self.ingredients), *(each.name for each in self.process_variables))

    @property
    def constants(self) -> tuple[str, ...]:
        """The alternatives with a liking of their own: the benchmarks, any `outside_reference`, and any `OPT_OUT`."""
        names = [each.name for each in self.benchmarks]
        if (reference := self.outside_reference) is not None:
            names.append(reference.name)
        return (*names, OPT_OUT) if self.panel.opt_out else tuple(names)

    @property
    def without_recipe(self) -> tuple[str, ...]:
        """The constants that a table can only name: the benchmarks, and then `OPT_OUT` if it is offered."""
        return (*(each.name for each in self.benchmarks), *([OPT_OUT] if self.panel.opt_out else []))

    @property
    def outside_reference(self) -> NamedRecipe | None:
        """The reference, if it breaks a bound, rule or range. The model cannot reach it, so it gets its own term."""
        reference = self.reference
        if reference and not lies_inside(reference.recipe, self.ingredients, self.constraints, self.process_variables):
            return reference
        return None

    @property
    def named(self) -> list[tuple[str, Recipe]]:
        """The reference, the control and the must-haves that have a name, each with it."""
        reference = [(self.reference.name, self.reference.recipe)] if self.reference else []
        return [*reference, *self.required.named]

    def can_read(self, other: "Spec") -> bool:
        """Whether the rows and samples of a design that was made for `other` mean the same here."""

        def meaning(spec: Spec) -> list[object]:
            return [spec.columns, len(spec.ingredients), [each.categories for each in spec.process_variables]]

        units = zip(self.process_variables, other.process_variables, strict=False)
        if any(convert(1, theirs.unit, ours.unit) != 1 for ours, theirs in units):
            return False

        return meaning(self) == meaning(other) and set(other.benchmarks) <= set(self.benchmarks)

    def with_constants(self, names: Iterable[str]) -> Self:
        """A copy whose model also has these benchmarks or the opt-out, by which to read answers that hold them."""
        new = [name for name in dict.fromkeys(names) if name not in self.constants]
        benchmarks = (*self.benchmarks, *(Benchmark(name=name) for name in new if name != OPT_OUT))
        panel = self.panel.replace(opt_out=True, task="pick") if OPT_OUT in new else self.panel
        return self.model_copy(update={"benchmarks": benchmarks, "panel": panel})

    def rows(self, recipes: Sequence[Mapping[str, float | str]]) -> Floats:
        """The recipes as an array (recipes, columns), with each category as its index. Raises `InputError`."""
        names = [each.name for each in self.ingredients]
        rows = [
            [
                *(recipe[name] for name in names),
                *(each.to_setting(recipe[each.name]) for each in self.process_variables),
            ]
            for recipe in recipes
        ]
        return np.array(rows, float).reshape(-1, len(self.columns))

    def recipe(self, row: Floats | Sequence[float]) -> Recipe:
        """One row of a table of products, by name."""
        count = len(self.ingredients)
        settings = (each.to_value(setting) for each, setting in zip(self.process_variables, row[count:], strict=True))
        return dict(zip(self.columns, (*map(float, row[:count]), *settings), strict=True))

    def renamed(self, names: Mapping[str, str], categories: Mapping[str, Mapping[str, str]] | None = None) -> Self:
        """A copy with ingredients and process variables renamed (old name → new name) wherever they are used.

        `categories` has, by a variable's old name, the same for its categories.
        """
        rename = partial(renamed_recipe, names=names, categories=categories or {})

        def variable(old: ProcessVariable) -> ProcessVariable:
            own = old.categories and [rename({old.name: each}).popitem()[1] for each in old.categories]
            return old.replace(name=names.get(old.name, old.name), categories=own)

        return self.replace(
            ingredients=[each.replace(name=names.get(each.name, each.name)) for each in self.ingredients],
            process_variables=list(map(variable, self.process_variables)),
            constraints=[each.replace(weights=rename(each.weights)) for each in self.constraints],
            **self._with_recipes(rename),
        )

    def in_unit(self, name: str, unit: str) -> Self:
        """A copy with one process variable, and every setting of it, converted. An unknown unit changes nothing."""
        old = next(each for each in self.process_variables if each.name == name)
        if (new := old.in_unit(unit)) is old:
            return self

        def converted(recipe: Recipe) -> Recipe:
            return {key: old.converted(float(value), unit) if key == name else value for key, value in recipe.items()}

        variables = [new if each is old else each for each in self.process_variables]
        return self.replace(process_variables=variables, **self._with_recipes(converted))

    def _with_recipes(self, change: Callable[[Recipe], Recipe]) -> dict[str, object]:
        """Every part that holds recipes, with each of them changed."""

        def follow(belief: Belief | None) -> Belief | None:
            return belief and belief.replace(hunch=belief.hunch and change(belief.hunch))

        tastes, required, confirm = self.tastes, self.required, self.confirm
        if tastes and tastes.groups:
            tastes = tastes.replace(groups=[each.replace(belief=follow(each.belief)) for each in tastes.groups])
        return {
            "belief": follow(self.belief),
            "tastes": tastes,
            "lab": self.lab.replace(candidates=list(map(change, self.lab.candidates))),
            "required": required.replace(
                products=list(map(change, required.products)),
                control=required.control and change(required.control),
                sets=[list(map(change, recipes)) for recipes in required.sets],
            ),
            "earlier": self.earlier.replace(products=list(map(change, self.earlier.products))),
            "focus": self.focus and self.focus.replace(centre=change(self.focus.centre)),
            "confirm": confirm
            and confirm.replace(
                products=list(map(change, confirm.products)), recipe=confirm.recipe and change(confirm.recipe)
            ),
        }

    def named_recipes(self) -> Iterator[tuple[FieldPath, str, Recipe]]:
        """Every recipe in the specification, with its field and the words for it in a message."""
        if self.reference is not None:
            yield ("reference", "recipe"), self.reference.name, self.reference.recipe
        for index, recipe in enumerate(self.required.products):
            yield ("required", "products", index), f"Must-have {index + 1}", recipe
        if self.required.control is not None:
            yield ("required", "control"), "The control", self.required.control
        for index, recipes in enumerate(self.required.sets):
            for recipe in recipes:
                yield ("required", "sets", index), f"A product of must-have set {index + 1}", recipe
        for index, recipe in enumerate(self.lab.candidates):
            yield ("lab", "candidates", index), f"Existing product {index + 1}", recipe
        for index, recipe in enumerate(self.earlier.products):
            yield ("earlier", "products", index), f"Product {index + 1} of the earlier rounds", recipe
        for index, batch in enumerate(self.measured):
            yield ("measured", index), f"Measured batch {index + 1}", batch.recipe
        if self.focus is not None:
            yield ("focus", "centre"), "The recipe to narrow in on", self.focus.centre
        for recipe in filter(None, (*self.confirm.products, self.confirm.recipe) if self.confirm else ()):
            yield ("confirm",), "A product of the head-to-head", recipe

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_counts()
        self._check_names()
        check_properties(self.ingredients, self.process_variables, self.measurements)
        check_rules(self.constraints, self.ingredients)
        check_brief(self.brief, self.ingredients, self.process_variables, self.measurements)
        self._check_product_names()
        self._check_bounds()
        self._check_recipes()
        return self

    def _check_counts(self) -> None:
        if len(self.ingredients) < 2:
            raise InputError("A mixture needs at least two ingredients. Add another.", ("ingredients",))
        for key, most in (
            ("ingredients", limits.MAX_INGREDIENTS),
            ("process_variables", limits.MAX_PROCESS_VARIABLES),
            ("benchmarks", limits.MAX_BENCHMARKS),
            ("constraints", limits.MAX_CONSTRAINTS),
            ("measurements", limits.MAX_PROPERTIES),
        ):
            if (count := len(getattr(self, key))) > most:
                raise InputError(
                    f"The study has {count} {key.replace('_', ' ')}, and the limit is {most}. Remove some.", (key,)
                )

    def _check_names(self) -> None:
        seen: set[str] = set()
        for key in ("ingredients", "process_variables"):
            for index, factor in enumerate(getattr(self, key)):
                if folded(factor.name) in TABLE_COLUMNS:
                    raise InputError(
                        f'The name "{factor.name}" is taken by a column of the study\'s tables. Choose another.',
                        (key, index, "name"),
                    )
                if folded(factor.name) in seen:
                    raise InputError(
                        f'The name "{factor.name}" is used twice. Give each ingredient and process variable its own.',
                        (key, index, "name"),
                    )
                seen.add(folded(factor.name))

    def _check_product_names(self) -> None:
        names: list[tuple[FieldPath, str]] = [
            *((("benchmarks", index, "name"), each.name) for index, each in enumerate(self.benchmarks)),
            (("reference", "name"), self.reference.name if self.reference else ""),
            (("required", "control_name"), self.required.control_name),
            *((("required", "product_names", index), name) for index, name in enumerate(self.required.product_names)),
        ]
        seen: set[str] = set()
        for field, name in names:
            if folded(name) in (OPT_OUT, NO_PREFERENCE) or re.fullmatch(r"p\d+", folded(name)):
                raise InputError(f'"{name}" already has a meaning in the study\'s tables. Choose another name.', field)
            if name and folded(name) in seen:
                raise InputError(f'Two products are called "{name}". Give each its own name.', field)
            seen.add(folded(name))

    def _check_bounds(self) -> None:
        if (total := sum(each.lower for each in self.ingredients)) >= 1 - 1e-9:
            index = max(range(len(self.ingredients)), key=lambda index: self.ingredients[index].lower)
            raise InputError(
                f"The lower bounds add up to {percent(total)}, which leaves nothing to vary. "
                "Reduce them until they add up to less than 100 %.",
                ("ingredients", index, "lower"),
            )
        if sum(not each.fixed for each in self.ingredients) < 2:
            raise InputError(
                "Fewer than two ingredients are free to vary. Give at least two a lower bound below the upper.",
                ("ingredients", next(index for index, each in enumerate(self.ingredients) if each.fixed), "upper"),
            )

    def _check_recipes(self) -> None:
        columns = set(self.columns)
        for field, words, recipe in self.named_recipes():
            if missing := [name for name in self.columns if name not in recipe]:
                raise InputError(f"{words} has no value for {listing(missing)}. Add it, or remove the product.", field)
            if unknown := [name for name in recipe if name not in columns]:
                raise InputError(f"{words} has {listing(unknown)}, which the study does not. Remove it.", field)
            if text := [each.name for each in self.ingredients if isinstance(recipe[each.name], str)]:
                raise InputError(f"{words} has text for {listing(text)}. Give a number, with no quotes.", field)
            if field[0] == "reference" and min(float(recipe[each.name]) for each in self.ingredients) < 0:
                raise InputError(f"{words} has a negative amount of an ingredient. Give 0 or more.", field)
            try:
                total = self.rows([recipe])[0, : len(self.ingredients)].sum()
            except InputError as error:
                raise InputError(f"{words}: {error}", field) from None
            if abs(total - 1) > 1e-6:
                raise InputError(f"{words} adds up to {percent(total)}. Make its ingredients add up to 100 %.", field)
