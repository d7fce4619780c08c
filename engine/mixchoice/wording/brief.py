"""What a study is for, in the developer's words: its limits beside today's values, and how the recipe must be liked."""

from collections.abc import Callable
from functools import partial

from mixchoice.study.brief import Limit
from mixchoice.study.money import cost_text
from mixchoice.study.properties import COST, totals
from mixchoice.study.spec import Spec
from mixchoice.study.value import folded
from mixchoice.text import capitalised, listing, number, percent, significant


def goal_sentence(spec: Spec) -> str:
    """Such as "25 % less Salt, no dearer, and liked no worse than Today's recipe." It is empty if there is no goal."""
    parts = [limit_words(spec, each) for each in spec.brief]
    if spec.goal is not None and spec.goal.against:
        parts.append(f"liked {'no worse' if spec.goal.margin else 'better'} than {listing(spec.goal.against)}")
    if len(parts) > 1:
        parts[-1] = f"and {parts[-1]}"
    return f"{capitalised(', '.join(parts))}." if parts else ""


def limit_words(spec: Spec, limit: Limit) -> str:
    name, is_cost = limit.name, folded(limit.name) == COST
    if limit.categories:
        return f"{name} {listing(limit.categories, 'or')}"
    if not limit.relative:
        return f"{name} {_within(limit, _shown(spec, name, number))}"
    if limit.lower is None and limit.upper == 1:
        return "no dearer" if is_cost else f"no more {name}"
    if limit.lower is None and limit.upper is not None and limit.upper < 1:
        return f"{percent(1 - limit.upper)} {'cheaper' if is_cost else f'less {name}'}"
    if limit.upper is None and limit.lower is not None and limit.lower >= 1:
        return f"no less {name}" if limit.lower == 1 else f"{percent(limit.lower - 1)} more {name}"
    return f"{name} {_within(limit, percent)} of today's"


def beside_today(spec: Spec, name: str, limit: Limit | None) -> str:
    """Today's value, and what a relative limit then comes to. It is empty if today's recipe has no known value."""
    if (value := todays_value(spec, name)) is None:
        return ""
    shown = _shown(spec, name, partial(significant, digits=3))
    comes_to = f", so {_within(limit.times(value), shown)}" if limit is not None and limit.relative else ""
    return f"Today {shown(value)}{comes_to}"


def todays_value(spec: Spec, name: str) -> float | None:
    if spec.reference is None:
        return None
    recipe = spec.reference.recipe
    for total in totals(spec.ingredients):
        if folded(total.name) == folded(name):
            return float(total.weights @ spec.rows([recipe])[0, spec.factors.mixture])
    value = recipe.get(name)
    return None if isinstance(value, str) else value


def _shown(spec: Spec, name: str, plain: Callable[[float], str]) -> Callable[[float], str]:
    if folded(name) == COST:
        return partial(cost_text, spec)
    if name in [each.name for each in spec.ingredients]:
        return partial(percent, decimals=3)
    units = {each.name: each.unit for each in spec.process_variables}
    units |= {each.name: each.unit for each in spec.measurements}
    return lambda value: f"{plain(value)} {units.get(name, '')}".rstrip()


def _within(limit: Limit, shown: Callable[[float], str]) -> str:
    if limit.lower is None:
        return f"at most {shown(limit.upper or 0)}"
    if limit.upper is None:
        return f"at least {shown(limit.lower)}"
    return f"from {shown(limit.lower)} to {shown(limit.upper)}"
