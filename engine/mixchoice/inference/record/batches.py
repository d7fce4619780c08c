"""The batches behind the cups, each with its whole recipe in the study's present terms."""

from collections.abc import Mapping, Sequence

import numpy as np

from mixchoice.inference.record.cups import MadeBatch
from mixchoice.study.design import Design
from mixchoice.study.restate import Unreadable, restated, units_of
from mixchoice.study.schedule import Schedule
from mixchoice.study.spec import Spec
from mixchoice.study.value import Recipe

_OF_THE_AMOUNT = 0.05
_OF_THE_RANGE = 0.1
"""A batch is the planned recipe unless something is off by more than one of these shares."""
_A_TRACE = 2e-4
"""No balance in a kitchen tells proportions apart that differ by less."""


class RecipeReader:
    """Puts the recipes of one source into the specification's terms, each by itself.

    `recipes` are all that the source meant to serve, in these `units`. `formerly` fills in what they lack.
    """

    def __init__(self, spec: Spec, recipes: Sequence[Recipe], units: Mapping[str, str], formerly: Recipe) -> None:
        self._spec, self._units, self._formerly = spec.unfixed(), units, formerly
        self._known: dict[tuple[object, ...], tuple[Recipe | None, str]] = {}
        removed = sorted(recipes[0].keys() - set(spec.columns)) if recipes else []
        self._ingredients = [name for name in removed if _is_ingredient(spec, name, recipes)]
        settings = [name for name in removed if name not in self._ingredients]
        self._varied = [name for name in settings if len({recipe[name] for recipe in recipes}) > 1]

    def read(self, recipe: Recipe) -> tuple[Recipe | None, str]:
        """The recipe in the present terms, or else None and the reason."""
        key = tuple(recipe.items())
        if key not in self._known:
            try:
                self._known[key] = self._restated(recipe), ""
            except Unreadable as reason:
                self._known[key] = None, str(reason)
        return self._known[key]

    def _restated(self, recipe: Recipe) -> Recipe:
        for name in self._varied:
            raise Unreadable(f"{name} varied then, and is no longer in the study")
        for name in self._ingredients:
            if recipe[name]:
                raise Unreadable(f"they had {name}, which is no longer in the study")
        return restated(self._spec, [recipe], self._units, self._formerly)[0]


def _is_ingredient(spec: Spec, name: str, recipes: Sequence[Recipe]) -> bool:
    """Whether a column that the study has lost was an ingredient: where it is not 0, the others fall short of 100 %."""
    for recipe in recipes:
        amount = recipe[name]
        rest = sum(float(recipe.get(each.name, 0)) for each in spec.ingredients)
        if not isinstance(amount, float | int) or amount < 0 or (amount > 0 and rest + amount / 2 > 1):
            return False
    return True


def table_batches(spec: Spec, recipes: Sequence[Recipe], units: Mapping[str, str], formerly: Recipe) -> list[MadeBatch]:
    """A batch for each product of a table."""
    reader = RecipeReader(spec, recipes, units, formerly)
    return [MadeBatch(recipe, recipe, recipe, problem) for recipe, problem in map(reader.read, recipes)]


def cooked_batches(
    spec: Spec, design: Design, schedule: Schedule, formerly: Recipe, prefix: str
) -> dict[tuple[int, int], MadeBatch]:
    """What was cooked for a schedule, by product and cooking. A title is such as "P3, batch 2", after the `prefix`."""
    plans = [design.spec.recipe(row) for row in design.products]
    reader = RecipeReader(spec, plans, units_of(design.spec), formerly)
    cooked = [each for each in design.batches(schedule) if each.sample < len(design.products)]
    repeated = {each.sample for each in cooked if each.number > 1}
    titles = design.titles
    batches = {}
    for product, cooking, _, number in cooked:
        row = design.made(product, cooking).recipe or design.products[product]
        recipe, problem = reader.read(design.spec.recipe(row))
        planned = reader.read(plans[product])[0]
        batches[product, cooking] = MadeBatch(
            recipe=recipe,
            planned=planned,
            counts_as=_counts_as(spec, recipe, planned),
            problem=problem,
            to_plan=_is_to_plan(design.spec, row, design.products[product]),
            title=prefix + titles[product] + (f", batch {number}" if product in repeated else ""),
            product=product,
            cooking=cooking,
        )
    return batches


def _counts_as(spec: Spec, made: Recipe | None, planned: Recipe | None) -> Recipe | None:
    """Outside the region, the model knows today's recipe only as planned. So there it stays that, however weighed."""
    if made is None or planned is None or made == planned or (today := spec.outside_reference) is None:
        return made
    is_today = np.allclose(spec.rows([planned]), spec.rows([today.recipe]), rtol=0, atol=1e-8)
    return planned if is_today and spec.broken_by(spec.rows([made])[0]) else made


def _is_to_plan(spec: Spec, made: Sequence[float], planned: Sequence[float]) -> bool:
    """Whether a real product (columns,) differs from the planned one by no more than ordinary weighing does."""
    tolerances = []
    for each, amount in zip(spec.ingredients, planned, strict=False):
        span = 1 if each.fixed else each.upper - each.least
        tolerances.append(max(min(_OF_THE_AMOUNT * amount, _OF_THE_RANGE * span), _A_TRACE))
    for variable in spec.process_variables:
        tolerances.append(0.5 if variable.categories else _OF_THE_RANGE * (variable.high - variable.low))
    return bool((np.abs(np.subtract(made, planned)) <= tolerances).all())
