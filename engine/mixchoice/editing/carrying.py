"""Carrying what an edit does not mention over to the edited description.

Throughout, `old` has already followed the edit's names and units, so whatever has the same name is the same thing.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

from mixchoice.editing.priors import carry_belief, carry_drop, carry_prior, carry_tastes
from mixchoice.editing.rules import carry_conditions, carry_rules
from mixchoice.errors import FieldPath, InputError
from mixchoice.inference.priors.beliefs import follow_belief
from mixchoice.study.brief import Goal, Limit, NamedRecipe
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.lab import Lab
from mixchoice.study.marks import Products, marked, with_marked
from mixchoice.study.restate import Unreadable, restated
from mixchoice.study.spec import Description, Spec
from mixchoice.study.value import Recipe, Value, folded

_Value = TypeVar("_Value", bound=Value)

_FRAME = ("ingredients", "benchmarks", "measurements", "panel")
"""With the process variables, the keys that the others refer to."""
_LAST = ("prior", "belief", "tastes")


class _Variables(Value):
    process_variables: tuple[ProcessVariable, ...]


def carried(old: Spec, keys: Mapping[str, Any], formerly: Recipe) -> Spec:
    """The description with these keys, and with every other key meaning what it did. Raises `InputError`."""

    def given_or(key: str, carry: Any) -> Any:
        return keys[key] if key in keys else carry()

    given = _Variables.from_dict({"process_variables": keys.get("process_variables", old.process_variables)})
    variables = carry_conditions(old, given.process_variables)
    frame = Spec.from_dict(
        {**{key: keys.get(key, getattr(old, key)) for key in _FRAME}, "process_variables": variables}
    )
    rules = {key: keys.get(key, held) for key, held in carry_rules(old, frame).items()}
    frame = frame.replace(**rules)
    frame = frame.replace(reference=given_or("reference", lambda: carry_key("reference", old, frame, formerly)))
    frame = frame.replace(model=keys.get("model", old.model.replace(drop=())))
    if "model" not in keys:
        frame = frame.replace(model=frame.model.replace(drop=carry_drop(old, frame)))
    rest = {
        key: given_or(key, lambda key=key: carry_key(key, old, frame, formerly))
        for key in Description.model_fields
        if key not in (*_FRAME, "process_variables", *rules, "reference", "model", *_LAST)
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
    if key == "goal":
        return _carry_goal(old, new)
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


def _carry_goal(old: Spec, new: Spec) -> Goal | None:
    """Whatever is today's recipe stays the one to beat, under any name."""
    if old.goal is None:
        return None
    rivals = {each.name: each.name for each in new.benchmarks}
    if old.reference and new.reference:
        rivals[old.reference.name] = new.reference.name
    return old.goal.replace(against=[rivals[name] for name in old.goal.against if name in rivals])


def _carry_limits(old: Spec, new: Spec) -> tuple[Limit, ...]:
    """A limit goes with whatever it was about, and a relative one with today's recipe too."""
    before, now = (
        {*map(folded, (*each.limit_names, *(fact.name for fact in each.panel.facts)))} for each in (old, new)
    )
    gone = before - now
    known = {folded(each.name): each.options for each in new.panel.facts}
    known |= {folded(each.name): each.categories or () for each in new.process_variables}
    limits = []
    for limit in old.brief:
        listed = known.get(folded(limit.name), ())
        categories = limit.categories and [each for each in limit.categories if folded(each) in map(folded, listed)]
        if folded(limit.name) not in gone and categories != [] and (new.reference or not limit.relative):
            limits.append(limit.replace(categories=categories))
    return tuple(limits)
