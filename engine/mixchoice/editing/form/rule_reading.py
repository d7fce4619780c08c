"""Reading one typed rule. Every function raises `InputError` with a field within that rule."""

from typing import Any

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import Unfinished, read_needed, read_number, read_proportion, read_whole
from mixchoice.editing.form.rows import Rule
from mixchoice.errors import InputError
from mixchoice.study.constraint import Constraint, share_weights
from mixchoice.study.factors import Categories
from mixchoice.study.rules import Choose

_BOUNDS = {"at least": {"lower": 0}, "at most": {"upper": 0}, "exactly": {"lower": 0, "upper": 0}}


def constraint(draft: Draft, rule: Rule) -> Constraint:
    """A rule on a sum of ingredients, contents or settings."""
    read = {"ratio": _ratio, "share": _share}.get(rule.kind, _total)
    return Constraint.from_dict(read(rule, draft.names | draft.property_names))


def choice(draft: Draft, rule: Rule) -> Choose:
    if not (among := _ticked(rule, draft.names)):
        raise Unfinished("This rule has no ingredient yet. Tick those to choose among, or remove the rule.")
    counts = {}
    for key, entry, words, field in (
        ("at_least", rule.lower, "At least", "lower"),
        ("at_most", rule.upper, "At most", "upper"),
    ):
        if (count := read_whole(entry, words, (field,))) is not None:
            if count < 0:
                raise InputError(f"{words}: {count} is negative. Type 0 or more.", (field,))
            counts[key] = count
    return Choose.from_dict({"among": among, **counts})


def categories(draft: Draft, rule: Rule) -> Categories:
    """The ticked categories of each variable. A rule must not come to mean more because one of them has gone."""
    known, found = draft.category_names, {}
    for variable, keys in rule.categories.items():
        if names := tuple(known[variable][key] for key in keys if key in known.get(variable, ())):
            found[draft.names[variable]] = names
        elif rule.kind == "only_with" and rule.first in draft.names:
            raise InputError(
                f"{draft.names[rule.first]} is only used with a category that the study no longer has. Tick another, "
                "or remove the rule."
            )
        else:
            raise InputError("This rule names a category that the study no longer has. Tick again, or remove the rule.")
    if not found:
        raise Unfinished("This rule has no category yet. Tick some, or remove the rule.")
    return found


def _ticked(rule: Rule, names: dict[int, str]) -> list[str]:
    return [names[key] for key in rule.weights if key in names]


def _total(rule: Rule, names: dict[int, str]) -> dict[str, Any]:
    if rule.kind == "property" and rule.first not in names:
        raise InputError("What this rule was on has gone from the ingredients. Choose again, or remove the rule.")
    weights = {
        names[key]: weight
        for key, entry in ({rule.first: 1} if rule.kind == "property" else rule.weights).items()
        if key in names and (weight := read_number(entry, names[key], ("weights", names[key]))) is not None
    }
    if not weights:
        cure = "Tick those that it adds up" if rule.kind == "total" else "Type a value for at least one"
        what = "setting" if rule.kind == "settings" else "ingredient"
        raise Unfinished(f"This rule has no {what} yet. {cure}, or remove the rule.", ("weights",))
    read = read_proportion if rule.kind == "total" else read_number
    lower, upper = read(rule.lower, "At least", ("lower",)), read(rule.upper, "At most", ("upper",))
    if lower is None and upper is None:
        raise Unfinished("This rule has no limit yet. Type a least or a most, or remove the rule.", ("upper",))
    return {"weights": weights, "lower": lower, "upper": upper}


def _ratio(rule: Rule, names: dict[int, str]) -> dict[str, Any]:
    if rule.first not in names or rule.second not in names or rule.first == rule.second:
        raise InputError("A ratio compares two different ingredients. Choose two.", ("second",))
    if (times := read_needed(rule.times, "The ratio", ("times",))) <= 0:
        raise InputError("A ratio must be above 0. Type 2 for twice as much, or 1/2 for half.", ("times",))
    return {"weights": {names[rule.first]: 1, names[rule.second]: -times}, **_BOUNDS[rule.relation]}


def _share(rule: Rule, names: dict[int, str]) -> dict[str, Any]:
    if rule.first not in names:
        raise Unfinished("Choose the ingredient that this rule is about, or remove the rule.")
    if (share := read_proportion(rule.times, "The share", ("times",))) is None:
        raise Unfinished("This rule has no share yet. Type one, or remove the rule.", ("times",))
    if share <= 0:
        raise InputError("A share must be above 0. Type 2 for 2 %.", ("times",))
    part, whole = names[rule.first], _ticked(rule, names)
    if whole in ([], [part]):
        raise Unfinished(f"Tick the ingredients that {part} is a share of, or remove the rule.")
    return {"weights": share_weights(part, whole, share), **_BOUNDS[rule.relation]}
