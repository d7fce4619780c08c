"""The description, which is what the user says about a study, and the specification of one of its rounds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from mixchoice import limits
from mixchoice.arrays import Floats
from mixchoice.errors import FieldPath, InputError
from mixchoice.study.brief import (
    Goal,
    Limit,
    MeasuredBatch,
    Measurement,
    NamedRecipe,
    check_brief,
    check_goal,
    check_properties,
    check_relative,
)
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Categories, Factors, Ingredient, ProcessVariable
from mixchoice.study.lab import Lab
from mixchoice.study.marks import (
    BenchmarkNames,
    Label,
    Names,
    Outdates,
    Products,
    marked,
    marks_of,
    without_labels,
)
from mixchoice.study.mixture_checks import check_bounds, check_recipe, check_varying
from mixchoice.study.name_checks import check_column_names, check_product_names
from mixchoice.study.observations import OPT_OUT, Choices
from mixchoice.study.panel import Panel
from mixchoice.study.prior import Belief, Prior
from mixchoice.study.properties import rule_weights, totals
from mixchoice.study.rounds import Aim, Focus, HeadToHead
from mixchoice.study.rules import (
    Choose,
    broken_rules,
    check_categories,
    check_constraints,
    is_on_settings,
    setting_weights,
    with_choices,
)
from mixchoice.study.tastes import Tastes
from mixchoice.study.value import Index, Line, Name, Recipe, Value, folded
from mixchoice.units import convert

Criterion = Literal["D", "I", "I-centred", "best"]
Average = Literal["mean", "geometric"]
Effort = Literal["quick", "standard", "thorough", "paper"]


class ModelChoice(Value):
    """Which terms the utility has."""

    mixture: Literal["linear", "quadratic", "special_cubic"] = "quadratic"
    process: Literal["compromise", "additive", "additive_squares", "crossed", "extended"] = "compromise"
    drop: tuple[str, ...] = ()


class Benchmark(Value):
    """A product with no recipe, such as a competitor's."""

    name: Annotated[Name, BenchmarkNames()]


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

    products: Annotated[tuple[Recipe, ...], Products("Must-have {}")] = ()
    control: Annotated[Recipe | None, Products("The control")] = None
    sets: Annotated[tuple[tuple[Recipe, ...], ...], Products("A product of must-have set {}")] = ()
    product_names: Annotated[tuple[Line, ...], Label()] = ()
    control_name: Annotated[Line, Label()] = ""

    @property
    def named(self) -> list[tuple[str, Recipe]]:
        """The control and the products that have a name, each with it."""
        control = [] if self.control is None else [(self.control_name, self.control)]
        return [each for each in (*control, *zip(self.product_names, self.products, strict=False)) if each[0]]


class Description(Value):
    """All that the user says about a study. Only an edit changes it.

    `earlier` holds sets that were tasted elsewhere, which add to a design's information.
    """

    title: Annotated[str, Field(max_length=1000)] = ""
    currency: Annotated[Line, Field(max_length=8)] = ""
    ingredients: Annotated[tuple[Ingredient, ...], Outdates("the ingredients")]
    constraints: Annotated[tuple[Constraint, ...], Outdates("the rules")] = ()
    choose: Annotated[tuple[Choose, ...], Outdates("the rules")] = ()
    process_variables: Annotated[tuple[ProcessVariable, ...], Outdates("the process variables")] = ()
    forbidden: Annotated[tuple[Categories, ...], Outdates("the rules"), Names()] = ()
    benchmarks: Annotated[tuple[Benchmark, ...], Outdates("the benchmarks")] = ()
    reference: Annotated[NamedRecipe | None, Outdates("today's recipe")] = None
    measurements: tuple[Measurement, ...] = ()
    brief: tuple[Limit, ...] = ()
    goal: Goal | None = None
    model: Annotated[ModelChoice, Outdates("the model")] = ModelChoice()
    prior: Annotated[Prior | None, Outdates("the prior")] = None
    belief: Annotated[Belief | None, Outdates("the prior")] = None
    tastes: Annotated[Tastes | None, Outdates("how tasters differ")] = None
    panel: Annotated[Panel, Outdates("the panel")]
    lab: Annotated[Lab, Outdates("the lab's limits")] = Lab()
    search: SearchSettings = SearchSettings()
    required: Annotated[Required, Outdates("the must-haves")] = Required()
    earlier: Annotated[Choices, Outdates("the earlier rounds")] = Choices()

    @property
    def columns(self) -> tuple[str, ...]:
        """The ingredients' names and then the process variables': the columns of a table of products."""
        return (*(each.name for each in self.ingredients), *(each.name for each in self.process_variables))

    @property
    def factors(self) -> Factors:
        return Factors.of(self.ingredients, self.process_variables)

    @property
    def mixture_rules(self) -> dict[int, Constraint]:
        """The constraints on ingredients, contents and cost, each by its place among all the constraints."""
        rules = enumerate(self.constraints)
        return {index: rule for index, rule in rules if not is_on_settings(rule, self.process_variables)}

    @property
    def setting_rules(self) -> dict[int, Constraint]:
        """The constraints on settings, each by its place among all the constraints."""
        rules = enumerate(self.constraints)
        return {index: rule for index, rule in rules if is_on_settings(rule, self.process_variables)}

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
        if self.reference is None:
            return None
        return self.reference if self.broken_by(self.rows([self.reference.recipe])[0]) else None

    @property
    def named(self) -> list[tuple[str, Recipe]]:
        """The reference, the control and the must-haves that have a name, each with it."""
        reference = [(self.reference.name, self.reference.recipe)] if self.reference else []
        return [*reference, *self.required.named]

    @property
    def limit_names(self) -> tuple[str, ...]:
        """All that a recipe has a value for: its columns, its cost and contents, and the measurements."""
        properties = [each.name for each in totals(self.ingredients)] + [each.name for each in self.measurements]
        return (*self.columns, *properties)

    @property
    def segment(self) -> tuple[Limit, ...]:
        """Those of the brief's limits that are on facts about the tasters, and not on the recipe."""
        facts = {folded(each.name) for each in vars(self)["panel"].facts} - set(map(folded, self.limit_names))
        return tuple(each for each in self.brief if folded(each.name) in facts)

    def broken_by(self, real: Floats) -> list[str]:
        """The bounds, ranges and rules, in words, that a real product (columns,) does not keep."""
        rules = self.constraints, self.choose, self.forbidden
        return broken_rules(real, self.ingredients, self.process_variables, *rules)

    def column_weights(self, rule: Constraint) -> Floats:
        """The weight (columns,) of each ingredient and setting in a rule."""
        if is_on_settings(rule, self.process_variables):
            return np.pad(setting_weights(rule, self.process_variables), (len(self.ingredients), 0))
        return np.pad(rule_weights(rule, self.ingredients), (0, len(self.process_variables)))

    def design_inputs(self) -> dict[str, object]:
        """Each key that a design depends on, in a form that is equal whenever the design would be the same."""
        inputs = {key: without_labels(vars(self)[key]) for key in marks_of(type(self), Outdates)}
        # A rule may name a price or a content, and then depends on it.
        inputs["constraints"] = [
            (self.column_weights(each).tolist(), each.lower, each.upper) for each in self.constraints
        ]
        # A belief matters only through the prior that it makes.
        if self.prior is not None or self.belief is None or self.belief.says_nothing:
            inputs["belief"] = None
        return inputs

    def changes_from(self, then: "Description") -> list[str]:
        """In words, what differs from that description in a way that outdates a design."""
        words = {key: mark.words for key, mark in marks_of(type(self), Outdates).items()}
        if [each.name for each in self.ingredients] == [each.name for each in then.ingredients]:
            words["ingredients"] = "the bounds"
        now, before = self.design_inputs(), then.design_inputs()
        return list(dict.fromkeys(words[key] for key in now if key in before and now[key] != before[key]))

    def can_read(self, other: "Description") -> bool:
        """Whether the rows and samples of a design that was made for `other` mean the same here."""

        def meaning(spec: Description) -> list[object]:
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

    def unfixed(self) -> Self:
        """A copy without bounds, by which to read a recipe that may have any amount of a fixed ingredient."""
        return self.model_copy(update={"ingredients": tuple(Ingredient(name=each.name) for each in self.ingredients)})

    def rows(self, recipes: Sequence[Mapping[str, float | str | None]]) -> Floats:
        """The recipes as an array (recipes, columns), with each category as its index. Raises `InputError`."""
        names = [each.name for each in self.ingredients]
        rows = [
            [
                *(recipe[name] for name in names),
                *(each.to_setting(recipe.get(each.name)) for each in self.process_variables),
            ]
            for recipe in recipes
        ]
        return self.factors.with_idle(np.array(rows, float).reshape(-1, len(self.columns)))

    def recipe(self, row: Floats | Sequence[float]) -> Recipe:
        """One row of a table of products, by name. A setting that it does not use is None."""
        factors = self.factors
        used = factors.used(np.asarray(row))
        settings = (each.to_value(row[column]) if used[column] else None for column, each in factors.variables.items())
        return dict(zip(self.columns, (*map(float, row[factors.mixture]), *settings), strict=True))

    def named_recipes(self) -> Iterator[tuple[FieldPath, str, Recipe]]:
        """Every whole recipe that is stated here, with its field and the words for it in a message."""
        for field, mark, recipe in marked(self, Products, keys=Spec.model_fields):
            index = next((each for each in field if isinstance(each, int)), None)
            if index is None:
                yield field, mark.words, recipe
            else:
                yield field[: field.index(index) + 1], mark.words.format(index + 1), recipe

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_counts()
        check_column_names(self.ingredients, self.process_variables)
        check_properties(self.ingredients, self.process_variables, self.measurements)
        vars(self)["ingredients"] = with_choices(self.ingredients, self.choose)
        check_varying(self.ingredients)
        check_constraints(self.constraints, self.ingredients, self.process_variables)
        check_categories(self.process_variables, self.forbidden)
        check_brief(self.brief, self.ingredients, self.process_variables, self.measurements, vars(self)["panel"].facts)
        check_product_names(self._product_names())
        check_bounds(self.ingredients)
        for field, words, recipe in self.named_recipes():
            check_recipe(recipe, self.ingredients, self.process_variables, words, field)
        check_relative(self.brief, self.reference)
        if self.goal is not None:
            reference = [self.reference.name] if self.reference else []
            check_goal(self.goal, reference + [each.name for each in self.benchmarks])
        return self

    def _check_counts(self) -> None:
        if len(self.ingredients) < 2:
            raise InputError("A mixture needs at least two ingredients. Add another.", ("ingredients",))
        for key, most in (
            ("ingredients", limits.MAX_INGREDIENTS),
            ("process_variables", limits.MAX_PROCESS_VARIABLES),
            ("benchmarks", limits.MAX_BENCHMARKS),
            ("constraints", limits.MAX_CONSTRAINTS),
            ("choose", limits.MAX_CONSTRAINTS),
            ("forbidden", limits.MAX_CONSTRAINTS),
            ("measurements", limits.MAX_PROPERTIES),
        ):
            if (count := len(getattr(self, key))) > most:
                noun = {"choose": "choices", "forbidden": "forbidden combinations"}.get(key, key.replace("_", " "))
                raise InputError(f"The study has {count} {noun}, and the limit is {most}. Remove some.", (key,))

    def _product_names(self) -> list[tuple[FieldPath, str]]:
        return [
            *((("benchmarks", index, "name"), each.name) for index, each in enumerate(self.benchmarks)),
            (("reference", "name"), self.reference.name if self.reference else ""),
            (("required", "control_name"), self.required.control_name),
            *((("required", "product_names", index), name) for index, name in enumerate(self.required.product_names)),
        ]


class Expectation(Value):
    """What is expected of the tasters."""

    prior: Prior | None
    belief: Belief | None
    tastes: Tastes | None


class Spec(Description):
    """All that one round's design is made from: the description, with that round's aim, panel and kitchen.

    Three things are worked out from the study and never saved: the earlier rounds' answers among `earlier`, the
    `measured` batches, and any prior and tastes that were fitted, which leave the user's own in `before_answers`.
    """

    round: Annotated[Index, Field(ge=1), Outdates("the earlier rounds")] = 1
    aim: Annotated[Aim, Outdates("the round's aim")] = "learn"
    focus: Annotated[Focus | None, Outdates("the round's aim")] = None
    confirm: Annotated[HeadToHead | None, Outdates("the round's aim")] = None
    measured: SkipJsonSchema[tuple[MeasuredBatch, ...]] = Field((), exclude=True)
    before_answers: SkipJsonSchema[Expectation | None] = Field(None, exclude=True)

    def expecting(self, prior: Prior | None, tastes: Tastes | None, belief: Belief | None = None) -> Self:
        """A copy with a prior and tastes that were worked out, which remembers the user's own."""
        own = self.before_answers or Expectation(prior=self.prior, belief=self.belief, tastes=self.tastes)
        return self.model_copy(update={"prior": prior, "belief": belief, "tastes": tastes, "before_answers": own})

    def with_stated_prior(self) -> Self:
        """A copy with the user's own prior and tastes again."""
        if self.before_answers is None:
            return self
        return self.model_copy(update={**vars(self.before_answers), "before_answers": None})

    def as_stated(self) -> Self:
        """A copy without anything that was worked out, as a design keeps it."""
        return self.with_stated_prior().model_copy(update={"earlier": self.earlier.without_carried(), "measured": ()})
