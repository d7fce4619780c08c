"""Carrying what an edit does not mention over to the edited description.

Throughout, `old` has already followed the edit's names and units, so whatever has the same name is the same thing.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

from mixchoice.editing.priors import carry_belief, carry_drop, carry_prior, carry_tastes
from mixchoice.errors import FieldPath, InputError
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.study.brief import Limit, NamedRecipe
from mixchoice.study.factors import Constraint
from mixchoice.study.lab import Lab
from mixchoice.study.marks import Products, marked, with_marked
from mixchoice.study.restate import Unreadable, restated
from mixchoice.study.spec import Description, Spec
from mixchoice.study.value import Recipe, Value, folded

_Value = TypeVar("_Value", bound=Value)

_FRAME = ("ingredients", "process_variables", "benchmarks", "measurements", "panel")
"""The keys that the others refer to."""


def carried(old: Spec, keys: Mapping[str, Any], formerly: Recipe) -> Spec:
    """The description with these keys, and with every other key meaning what it did. Raises `InputError`."""

    def given_or(key: str, carry: Any) -> Any:
        return keys[key] if key in keys else carry()

    frame = Spec.from_dict({key: keys.get(key, getattr(old, key)) for key in _FRAME})
    frame = frame.replace(constraints=given_or("constraints", lambda: _carry_rules(old, frame)))
    frame = frame.replace(model=keys.get("model", old.model.replace(drop=())))
    if "model" not in keys:
        frame = frame.replace(model=frame.model.replace(drop=carry_drop(old, frame)))
    rest = {
        key: given_or(key, lambda key=key: carry_key(key, old, frame, formerly))
        for key in Description.model_fields
        if key not in (*_FRAME, "constraints", "model", "prior", "belief", "tastes")
    }
    frame = frame.replace(**rest)
    # A new belief makes a new prior. The old one would outrank it.
    prior = given_or("prior", lambda: None if keys.get("belief") else carry_prior(old, frame))
    belief = given_or("belief", lambda: carry_belief(old, frame))
    tastes = given_or("tastes", lambda: carry_tastes(old, frame))
    edited = frame.replace(prior=prior, belief=belief, tastes=tastes)
    unchanged = (edited.prior, edited.belief, edited.tastes) == (old.prior, old.belief, old.tastes)
    return edited if unchanged else follow_belief(edited)


def carry_key(key: str, old: Spec, new: Spec, formerly: Recipe) -> Any:
    """What a key that says nothing of the model's terms holds after the edit. Raises `InputError`."""
    held = getattr(old, key)
    if key == "brief":
        return _carry_limits(old, new)
    if isinstance(held, Lab) and held.balance not in new.columns:
        held = held.replace(balance=None)
    return carry_products(held, new, formerly, (key,)) if isinstance(held, Value) else held


def carry_products(value: _Value, new: Spec, formerly: Recipe, field: FieldPath) -> _Value:
    """The value with its products in the new columns. `formerly` has what they lack. Raises `InputError`."""
    recipes = [recipe for _, _, recipe in marked(value, Products)]
    lacking: Recipe = {each.name: 0.0 for each in new.ingredients}
    try:
        products = iter(
            restated(new.unfixed() if isinstance(value, NamedRecipe) else new, recipes, {}, lacking | formerly)
        )
    except Unreadable as reason:
        raise InputError(f"These no longer fit the study: {reason}. Remove them, or undo that change.", field) from None
    return with_marked(value, Products, lambda _: next(products))


def _carry_rules(old: Spec, new: Spec) -> list[Constraint]:
    """A removed ingredient leaves the rules. A rule that cannot do without it goes with it."""
    gone = set(old.limit_names) - set(new.limit_names)
    rules = []
    for rule in old.constraints:
        weights = {name: weight for name, weight in rule.weights.items() if name not in gone}
        if weights == rule.weights or (weights and rule.ratio is None):
            rules.append(rule.replace(weights=weights))
    return rules


def _carry_limits(old: Spec, new: Spec) -> tuple[Limit, ...]:
    """A limit goes with whatever it was about."""
    before, now = (
        {*map(folded, (*each.limit_names, *(fact.name for fact in each.panel.facts)))} for each in (old, new)
    )
    gone = before - now
    known = {each.name: each.options for each in new.panel.facts}
    known |= {each.name: each.categories or () for each in new.process_variables}
    limits = []
    for limit in old.brief:
        categories = limit.categories and [each for each in limit.categories if each in known.get(limit.name, ())]
        if folded(limit.name) not in gone and categories != []:
            limits.append(limit.replace(categories=categories))
    return tuple(limits)
