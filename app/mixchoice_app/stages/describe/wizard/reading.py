"""Reading what was typed into the parts of a specification. Every function raises `InputError` with a field."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_NAME_LENGTH
from mixchoice.study.factors import Constraint, Ingredient, ProcessVariable
from mixchoice.study.spec import Lab, Panel, SearchSettings
from mixchoice.study.value import Recipe
from mixchoice.text import percent
from mixchoice_app.stages.describe.wizard.draft import Draft, ProductRow, Rule, Typed, VariableRow
from mixchoice_app.widgets.number_field import typed_number

PANEL_NAMES = {"respondents": "Respondents", "sets_each": "Sets for each", "alternatives": "Products in a set"}
CAP_NAMES = {
    "max_products": "Different products",
    "max_mixtures": "Different recipes",
    "max_settings": "Different combinations of settings",
    "max_sets": "Different sets",
}
_LARGEST_WHOLE = 10**15


class Unfinished(InputError):
    """Something has not been typed yet. That is worth a message only once the user tries to move on."""


def names(draft: Draft) -> list[Ingredient]:
    """The ingredients without their bounds."""
    rows = draft.used_ingredients
    if len(rows) < 2:
        raise Unfinished(
            "A mixture needs at least two ingredients. Type their names.", ("ingredients", len(rows), "name")
        )
    return [
        Ingredient(name=_name(row.name, "ingredient", ("ingredients", index, "name"))) for index, row in enumerate(rows)
    ]


def ingredients(draft: Draft) -> list[Ingredient]:
    found = []
    for index, row in enumerate(draft.used_ingredients):
        field, name = ("ingredients", index), row.name.strip()
        lower = _proportion(row.lower, f"Least {name}", (*field, "lower"))
        upper = lower if row.fixed else _proportion(row.upper, f"Most {name}", (*field, "upper"))
        if row.fixed and lower is None:
            raise Unfinished(f"{name} is fixed. Type its share of every recipe.", (*field, "lower"))
        with _within(field):
            found.append(
                Ingredient.from_dict({"name": name, "lower": lower or 0, "upper": 1 if upper is None else upper})
            )
    return found


def constraints(draft: Draft) -> Iterator[Constraint]:
    for index, rule in enumerate(draft.rules):
        with _within(("constraints", index)):
            constraint = Constraint.from_dict((_ratio if rule.kind == "ratio" else _total)(rule, draft.names))
        yield constraint


def process_variables(draft: Draft) -> list[ProcessVariable]:
    """The variables. One whose step follows the proposal has none yet."""
    found = []
    for index, row in enumerate(draft.used_variables):
        with _within(("process_variables", index)):
            found.append(ProcessVariable.from_dict(_variable(row)))
    return found


def panel_counts(draft: Draft) -> dict[str, int]:
    """The counts that do not follow a proposal."""
    counts = {}
    for key, name in PANEL_NAMES.items():
        if (entry := draft.panel.get(key)) is not None:
            if (count := _whole(entry, name, ("panel", key))) is None:
                raise Unfinished(f"{name}: the number is missing. Type one.", ("panel", key))
            counts[key] = count
    with _within(("panel",)):
        Panel.from_dict({"respondents": 1, "sets_each": 1, "alternatives": 2, **counts})
    return counts


def lab(draft: Draft, proposed_step: float) -> Lab:
    """The lab's limits, with no cap where one follows a proposal."""
    field, entry = ("lab", "proportion_step"), draft.lab.get("proportion_step")
    step = proposed_step if entry is None else _proportion(entry, "Weighing step", field)
    if step is not None and not 1e-9 <= step <= 1:
        raise InputError(f"The weighing step cannot be {percent(step, 12)}. Try {percent(proposed_step)}.", field)
    caps = {key: _whole(draft.lab.get(key), name, ("lab", key)) for key, name in CAP_NAMES.items()}
    for key, cap in caps.items():
        if cap is not None and cap < 1:
            raise InputError(f"{CAP_NAMES[key]}: {cap} allows none. Leave the field empty for no limit.", ("lab", key))
    return Lab.from_dict({"proportion_step": step, **caps})


def product_fields(draft: Draft) -> list[FieldPath]:
    """The field of each row of required products."""
    indices = iter(range(len(draft.products)))
    return [
        ("required", "control") if row.control else ("required", "products", next(indices)) for row in draft.products
    ]


def shares(draft: Draft, product: ProductRow, words: str = "") -> dict[int, float]:
    """Each ingredient's proportion, by key. One that is left empty has its fixed share, or none."""
    found = {}
    for row in draft.used_ingredients:
        entry = product.values.get(row.key, "")
        found[row.key] = _proportion(row.lower if entry == "" and row.fixed else entry, words + row.name, ()) or 0.0
    return found


def products(draft: Draft) -> dict[str, Any]:
    """The required products and the control."""
    found: list[Recipe] = []
    control, names = None, draft.names
    for product, field in zip(draft.products, product_fields(draft), strict=True):
        words = "The control" if product.control else f"Product {len(found) + 1}"
        with _within(field):
            values = shares(draft, product, f"{words}, ")
            if not any(values.values()):
                raise Unfinished(f"{words} has no recipe yet. Type it, or remove the product.")
            for row in draft.used_variables:
                values[row.key] = _needed(product.values.get(row.key, ""), f"{words}, {row.name}", (), row.unit)
        recipe: Recipe = {names[key]: value for key, value in values.items()}
        if product.control:
            control = recipe
        else:
            found.append(recipe)
    return {"products": found, "control": control}


def search(draft: Draft) -> SearchSettings:
    seed = _whole(draft.seed, "Seed", ("search", "seed")) or 0
    if seed < 0:
        raise InputError("The seed is negative. Type a whole number, 0 or more.", ("search", "seed"))
    return SearchSettings.from_dict({**draft.search, "seed": seed})


def _total(rule: Rule, names: dict[int, str]) -> dict[str, Any]:
    weights = {
        names[key]: weight
        for key, entry in rule.weights.items()
        if key in names and (weight := _number(entry, names[key], ("weights", names[key]))) is not None
    }
    if not weights:
        cure = "Tick those that it adds up" if rule.kind == "total" else "Type a value for at least one"
        raise Unfinished(f"This rule has no ingredient yet. {cure}, or remove the rule.", ("weights",))
    read = _proportion if rule.kind == "total" else _number
    lower, upper = read(rule.lower, "At least", ("lower",)), read(rule.upper, "At most", ("upper",))
    if lower is None and upper is None:
        raise Unfinished("This rule has no limit yet. Type a least or a most, or remove the rule.", ("upper",))
    return {"weights": weights, "lower": lower, "upper": upper}


def _ratio(rule: Rule, names: dict[int, str]) -> dict[str, Any]:
    if rule.first not in names or rule.second not in names or rule.first == rule.second:
        raise InputError("A ratio compares two different ingredients. Choose two.", ("second",))
    if (times := _needed(rule.times, "The ratio", ("times",))) <= 0:
        raise InputError("A ratio must be above 0. Type 2 for twice as much, or 1/2 for half.", ("times",))
    return {"weights": {names[rule.first]: 1, names[rule.second]: -times}, "lower" if rule.at_least else "upper": 0}


def _variable(row: VariableRow) -> dict[str, Any]:
    name, unit = _name(row.name, "process variable", ("name",)), row.unit.strip()
    levels = _levels(row) if row.spacing == "levels" else None
    # A list of levels says enough about the range.
    low = min(levels) if levels and row.low == "" else _needed(row.low, f"Lowest {name}", ("low",), unit)
    high = max(levels) if levels and row.high == "" else _needed(row.high, f"Highest {name}", ("high",), unit)
    typed_step = row.step if row.spacing == "step" else None
    return {
        "name": name,
        "unit": unit,
        "low": low,
        "high": high,
        "step": None if typed_step is None else _needed(typed_step, f"Step of {name}", ("step",), unit),
        "levels": levels,
        "max_levels": _whole(row.max_levels, f"Most settings of {name}", ("max_levels",)),
    }


def _levels(row: VariableRow) -> list[float]:
    if not isinstance(row.levels, str):
        return row.levels
    # A comma separates levels only where it cannot be a decimal comma: before a space, or in "160,180,200".
    text = row.levels.strip()
    separator = "," if re.fullmatch(r"[^\s;,]+(,[^\s;,]+){2,}", text) else r",?[\s;]+|,$"
    words = [word for word in re.split(separator, text) if word and word != row.unit.strip()]
    if len(words) < 2:
        raise Unfinished("List at least two settings, with semicolons between them: 160; 180; 200.", ("levels",))
    return [_needed(word, f"Settings of {row.name.strip()}", ("levels",), row.unit.strip()) for word in words]


def _name(text: str, what: str, field: FieldPath) -> str:
    if not (name := " ".join(text.split()) if not text.isprintable() else text.strip()):
        raise Unfinished(f"This {what} has no name. Type one, or remove it.", field)
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"This name has {len(name)} characters. Shorten it to {MAX_NAME_LENGTH} or fewer.", field)
    return name


def _number(entry: Typed | None, name: str, field: FieldPath, unit: str = "") -> float | None:
    return typed_number(entry, name, unit, field) if isinstance(entry, str) else entry


def _needed(entry: Typed, name: str, field: FieldPath, unit: str = "") -> float:
    if (value := _number(entry, name, field, unit)) is None:
        raise Unfinished(f"{name}: the number is missing. Type one.", field)
    return value


def _proportion(entry: Typed, name: str, field: FieldPath) -> float | None:
    """Percentages are typed, and proportions kept. Rounding makes a typed 33.3 exactly 0.333."""
    value = _number(entry, name, field, "%")
    return float(f"{value / 100:.15g}") if value is not None and isinstance(entry, str) else value


def _whole(entry: Typed | None, name: str, field: FieldPath) -> int | None:
    if (value := _number(entry, name, field)) is None or isinstance(value, int):
        return value
    if value % 1 or abs(value) > _LARGEST_WHOLE:
        cause = "is not a whole number. Round it" if value % 1 else "is far too large. Check its digits"
        raise InputError(f"{name}: {entry} {cause}.", field)
    return int(value)


@contextmanager
def _within(field: FieldPath) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.field = field + error.field
        raise
