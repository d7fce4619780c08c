"""Each rule on the recipe, read back as a sentence."""

from collections.abc import Callable
from functools import partial

from mixchoice.errors import FieldPath
from mixchoice.study.constraint import Constraint
from mixchoice.study.factors import Categories, Ingredient, ProcessVariable, categories_text
from mixchoice.study.money import price_text
from mixchoice.study.properties import COST
from mixchoice.study.rules import Choose, is_on_settings
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.text import capitalised, listing, number, percent


def rule_sentences(spec: Spec) -> dict[FieldPath, str]:
    """A sentence for each rule other than a plain range, by the field that holds it."""
    sentences: dict[FieldPath, str] = {}
    chosen = {name for choice in spec.choose for name in choice.among}
    for index, ingredient in enumerate(spec.ingredients):
        if ingredient.optional and ingredient.lower and ingredient.name not in chosen:
            sentences["ingredients", index, "optional"] = optional_sentence(ingredient)
    for index, choice in enumerate(spec.choose):
        sentences["choose", index] = choice_sentence(choice)
    for index, rule in enumerate(spec.constraints):
        sentences["constraints", index] = constraint_sentence(spec, rule)
    for index, variable in enumerate(spec.process_variables):
        if variable.only_with:
            sentences["process_variables", index, "only_with"] = only_with_sentence(variable)
    for index, combination in enumerate(spec.forbidden):
        sentences["forbidden", index] = forbidden_sentence(combination)
    return sentences


def optional_sentence(ingredient: Ingredient) -> str:
    if parts := ingredient.parts:
        return f"{ingredient.name} is either left out or {_range(parts.lower, parts.upper, percent)} of the flour."
    return f"{ingredient.name} is either left out or {_range(ingredient.lower, ingredient.upper, percent)}."


def choice_sentence(choice: Choose) -> str:
    return f"A recipe has {choice}."


def only_with_sentence(variable: ProcessVariable) -> str:
    conditions = [f"{name} is {listing(categories, 'or')}" for name, categories in (variable.only_with or {}).items()]
    return f"{variable.name} is used only when {listing(conditions)}."


def forbidden_sentence(combination: Categories) -> str:
    return f"No recipe has {categories_text(combination)}."


def constraint_sentence(spec: Spec, rule: Constraint) -> str:
    """Such as "Raisins and Dates together make up exactly 30 %."."""
    names = [name for name, weight in rule.weights.items() if weight]
    is_plain_sum = all(rule.weights[name] == 1 for name in names)
    within = partial(_range, rule.lower, rule.upper)
    if is_on_settings(rule, spec.process_variables):
        units = {each.unit for each in spec.process_variables if each.name in names}
        unit = units.pop() if len(units) == 1 else ""
        return f"{rule.formula} is {within(number)} {unit}".rstrip() + "."
    if rule.ratio:
        return f"A recipe has {rule.ratio}."
    if share := rule.share:
        return f"{share.part} is {share.amount}."
    if is_plain_sum and set(names) <= set(spec.columns):
        verb = "makes up" if len(names) == 1 else "together make up"
        return f"{listing(names)} {verb} {within(percent)}."
    if is_plain_sum and [folded(name) for name in names] == [COST]:
        return f"The cost is {within(partial(price_text, spec))}."
    return f"{capitalised(rule.formula)} is {within(number)}."


def _range(lower: float | None, upper: float | None, shown: Callable[[float], str]) -> str:
    if lower is None:
        return f"at most {shown(upper or 0)}"
    if upper is None:
        return f"at least {shown(lower)}"
    if lower == upper:
        return f"exactly {shown(lower)}"
    return f"from {shown(lower).removesuffix(' %')} to {shown(upper)}"
