"""Each part of a specification in plain words."""

from collections.abc import Callable, Sequence

from mixchoice.model.terms import Terms
from mixchoice.study.bounds import is_range_in_parts
from mixchoice.study.factors import Ingredient, ProcessVariable
from mixchoice.study.money import price_text
from mixchoice.study.properties import content_names
from mixchoice.study.spec import Spec
from mixchoice.text import counted, listing, number, percent
from mixchoice.wording.brief import goal_sentence
from mixchoice.wording.rules import rule_sentences
from mixchoice_app.wording.parts import AVERAGES, CRITERIA, EFFORTS, MIXTURE_MODELS, PROCESS_MODELS


def summary(spec: Spec, part: str, way_in: str = "study") -> list[str]:
    """A few lines on the part with this key. Whoever improves a recipe has the ranges beside today's amounts."""
    own = {"ingredients": _recipe, "bounds": _rules} if way_in == "recipe" else {}
    return own.get(part, _PARTS[part])(spec)


def _recipe(spec: Spec) -> list[str]:
    if any(each.parts for each in spec.ingredients):
        return _recipe_in_parts(spec.ingredients)
    today = spec.reference.recipe if spec.reference else {}
    lines = []
    for each in spec.ingredients:
        if not each.fixed:
            amount = f" (today {percent(float(today[each.name] or 0), 3)})" if today else ""
            lines.append((_range(each) if (each.lower, each.upper) != (0, 1) else each.name) + amount)
    fixed = [f"{each.name} {percent(each.lower, 3)}" for each in spec.ingredients if each.fixed]
    return [*lines, f"Fixed: {listing(fixed)}"] if fixed else lines


def _recipe_in_parts(ingredients: Sequence[Ingredient]) -> list[str]:
    lines, of_flour, of_whole = ["In parts per 100 of the flour"], [], []
    for each in ingredients:
        if (parts := each.parts) is None:
            lines.append(_range(each))
            continue
        today, lower, upper = (number(100 * amount, 4) for amount in (parts.today, parts.lower, parts.upper))
        if each.fixed:
            of_whole.append(f"{each.name} {today}")
        elif lower == upper:
            of_flour.append(f"{each.name} {lower}")
        else:
            lines.append(f"{each.name}: {lower} to {upper} (today {today})")
    for words, fixed in (("Fixed", of_flour), ("At today's share of the whole", of_whole)):
        if fixed:
            lines.append(f"{words}: {listing(fixed)}")
    return lines


def _rules(spec: Spec) -> list[str]:
    sentences = rule_sentences(spec)
    for index, rule in enumerate(spec.constraints):
        if is_range_in_parts(spec.ingredients, rule):
            del sentences["constraints", index]
    return list(sentences.values()) or ["None."]


def _ingredients(spec: Spec) -> list[str]:
    prices = [f"{each.name} {price_text(spec, each.cost)}" for each in spec.ingredients if each.cost is not None]
    lines = [listing(each.name for each in spec.ingredients), *([f"Prices: {', '.join(prices)}"] if prices else [])]
    contents = content_names(spec.ingredients)
    return [*lines, f"Contents: {listing(contents)}"] if contents else lines


def _bounds(spec: Spec) -> list[str]:
    bounded = [each for each in spec.ingredients if (each.lower, each.upper) != (0, 1)]
    lines = [*map(_range, bounded), *rule_sentences(spec).values()]
    return lines or ["Each ingredient may run from 0 to 100 %."]


def _range(ingredient: Ingredient) -> str:
    if ingredient.fixed:
        return f"{ingredient.name}: fixed at {percent(ingredient.lower)}"
    lower, upper = ingredient.lower or None, None if ingredient.upper == 1 else ingredient.upper
    return f"{ingredient.name}: {_limits(lower, upper, percent)}" + (", if used" if ingredient.optional else "")


def _limits(lower: float | None, upper: float | None, shown: Callable[[float], str]) -> str:
    if lower is not None and upper is not None:
        return f"{shown(lower).removesuffix(' %')} to {shown(upper)}"
    return f"at least {shown(lower)}" if lower is not None else f"at most {shown(upper or 0)}"


def _process(spec: Spec) -> list[str]:
    return [*map(_variable, spec.process_variables)] or ["None: only the recipe varies."]


def _variable(variable: ProcessVariable) -> str:
    if variable.categories:
        return f"{variable.name}: {listing(variable.categories, 'or')}"
    values = f"{number(variable.low)} to {number(variable.high)}"
    if variable.levels:
        values = listing(map(number, sorted(set(variable.levels))), "or")
    line = f"{variable.name}: {values} {variable.unit}".rstrip()
    return f"{line}, in steps of {number(variable.step)}" if variable.step else line


def _beat(spec: Spec) -> list[str]:
    required = spec.required
    lines = [goal] if (goal := goal_sentence(spec)) else []
    lines += [f"Told against: {spec.reference.name}"] if spec.reference and spec.goal is None else []
    lines += [f"{required.control_name or 'A control'} in every set"] if required.control else []
    lines += [f"Benchmark: {each.name}" for each in spec.benchmarks]
    lines += [f"Measured: {listing(each.heading for each in spec.measurements)}"] if spec.measurements else []
    return lines or ["Nothing: the study looks for the best of all recipes."]


def _model(spec: Spec) -> list[str]:
    lines = [f"Ingredients: {_continued(MIXTURE_MODELS[spec.model.mixture].title)}"]
    if spec.process_variables:
        lines.append(f"Settings: {_continued(PROCESS_MODELS[spec.model.process].title)}")
    if spec.model.drop:
        lines.append(f"{counted(len(spec.model.drop), 'term')} left out")
    if note := Terms(spec).alias_note:
        lines.append(note)
    return lines


def _prior(spec: Spec) -> list[str]:
    if spec.tastes is None:
        return _mean_liking(spec)
    if spec.tastes.spread is None:
        return [
            "Tasters fall into groups: "
            f"{listing(f'{each.name} ({percent(each.share, 0)})' for each in spec.tastes.groups or ())}."
        ]
    return [
        *_mean_liking(spec),
        f"Tasters differ {(spec.tastes.spread.disagreement or 'by a stated spread').replace('_', ' ')}.",
    ]


def _mean_liking(spec: Spec) -> list[str]:
    if spec.belief is not None and spec.belief.explains(spec.prior):
        known = "A hunch about the best product." if spec.belief.hunch else "Little: no recipe is favoured."
        return [known, f"Differences between products are expected to be {spec.belief.differences}."]
    if spec.prior is None:
        return ["Little: no recipe is favoured (a weak prior)."]
    uncertain = any(spec.prior.sd or ()) or any(map(any, spec.prior.covariance or ()))
    ending = "each with its uncertainty (a Bayesian prior)" if uncertain else "taken as certain (a local design)"
    return [f"Expected values for {counted(len(spec.prior.terms), 'effect')}, {ending}."]


def _panel(spec: Spec) -> list[str]:
    panel, lab = spec.panel, spec.lab
    kitchen = [f"At most {lab.products_per_day} products a day"] if lab.products_per_day else []
    kitchen += [f"{lab.days} days, planned together"] if lab.days > 1 else []
    if (lab.rounds or 1) > 1:
        kitchen.append(f"{lab.rounds} {'rounds' if lab.days > 1 else 'days'}, each planned from the last")
    asked = ["a liking for each cup"] * panel.liking + [each.name for each in panel.facts]
    return [
        *kitchen,
        f"{counted(panel.respondents, 'taster')}, with {counted(panel.sets_each, 'set')} each",
        f"They {'rank' if panel.task == 'rank' else 'pick one of'} {panel.alternatives} "
        f"products{', or none' if panel.opt_out else ''}",
        *([f"They also give {listing(asked)}"] if asked else []),
        *([f"Too little or too much: {listing(each.name for each in panel.attributes)}"] if panel.attributes else []),
        *(["The same tasters come every day"] if panel.returning else []),
        f"Aim: {_continued(CRITERIA[spec.search.criterion].title)}",
    ]


def _weighing(spec: Spec) -> list[str]:
    lab = spec.lab
    weighed = [each for each in spec.ingredients if not each.fixed and each.name != lab.balance]
    steps = [f"{percent(each.step)} for {each.name}" for each in weighed if each.step]
    if lab.proportion_step and len(steps) < len(weighed):
        steps.append(percent(lab.proportion_step) + (" for the others" if steps else ""))
    lines = [f"Weighed in steps of {listing(steps)}"] if steps else []
    return [*lines, f"{lab.balance} makes up the balance"] if lab.balance else lines


def _lab(spec: Spec) -> list[str]:
    lab = spec.lab
    caps = [
        (lab.max_products, "product"),
        (lab.max_mixtures, "mixture"),
        (lab.max_settings, "setting combination"),
        (lab.max_sets, "set"),
    ]
    lines = _weighing(spec)
    lines += [f"At most {counted(cap, f'different {noun}')}" for cap, noun in caps if cap]
    lines += [
        f"{each.name}: at most {counted(each.max_levels, 'setting')}"
        for each in spec.process_variables
        if each.max_levels
    ]
    return lines or ["None: every cup may be a different product, with any proportions."]


def _required(spec: Spec) -> list[str]:
    required = spec.required
    lines = [f"Must-have: {name}" for name in required.product_names if name]
    counts = (
        (len(spec.lab.candidates), "existing product", "to choose among"),
        (len(required.products) - sum(map(bool, required.product_names)), "product", "that must be used"),
        (len(required.sets), "set", "that must be used"),
        (len(spec.earlier.choices), "set", "already tasted"),
    )
    return lines + [f"{counted(count, noun)} {ending}" for count, noun, ending in counts if count] or ["None."]


def _goal(spec: Spec) -> list[str]:
    search = spec.search
    lines = [f"Effort: {_continued(EFFORTS[search.effort].title)}"]
    if search.average != "mean":
        lines.append(f"Average: {_continued(AVERAGES[search.average].title)}")
    return lines


def _continued(title: str) -> str:
    return title[0].lower() + title[1:]


_PARTS: dict[str, Callable[[Spec], list[str]]] = {
    "ingredients": _ingredients,
    "bounds": _bounds,
    "process": _process,
    "beat": _beat,
    "model": _model,
    "prior": _prior,
    "panel": _panel,
    "lab": _lab,
    "required": _required,
    "goal": _goal,
}
