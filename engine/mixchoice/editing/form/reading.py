"""Reading what was typed into the parts of a specification. Every function raises `InputError` with a field."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.entries import (
    Unfinished,
    categories,
    read_name,
    read_needed,
    read_number,
    read_proportion,
    read_setting,
    read_whole,
    within,
)
from mixchoice.editing.form.rows import TODAY_KEY, GroupRow, IngredientRow, VariableRow, filled
from mixchoice.errors import InputError
from mixchoice.limits import MAX_VARYING_INGREDIENTS
from mixchoice.study.brief import Goal, Measurement
from mixchoice.study.factors import Ingredient, Parts, ProcessVariable
from mixchoice.study.lab import Lab
from mixchoice.study.panel import Attribute, Fact, Panel
from mixchoice.study.spec import SearchSettings, Spec
from mixchoice.study.tastes import Group, Tastes
from mixchoice.study.value import Recipe, folded
from mixchoice.text import percent

NO_WORSE = 0.1
"""The usual margin of a goal that asks for no worse."""

PANEL_NAMES = {"respondents": "Tasters", "sets_each": "Sets for each", "alternatives": "Products in a set"}
CAP_NAMES = {
    "max_products": "Different products",
    "max_mixtures": "Different mixtures",
    "max_settings": "Different combinations of settings",
    "max_sets": "Different sets",
}
KITCHEN_NAMES = {"products_per_day": "Products a day", "rounds": "Days", "days": "Days planned ahead"}


def names(draft: Draft) -> list[Ingredient]:
    """The ingredients without their bounds. Until those are read, any beyond the number that may vary are held at 0."""
    rows = draft.used_ingredients
    if len(rows) < 2:
        raise Unfinished(
            "A mixture needs at least two ingredients. Type their names.", ("ingredients", len(rows), "name")
        )
    found = []
    for index, row in enumerate(rows):
        name = read_name(row.name, "ingredient", ("ingredients", index, "name"))
        upper = 1 if index < MAX_VARYING_INGREDIENTS else 0
        with within(("ingredients", index)):
            found.append(Ingredient.from_dict({"name": name, "upper": upper, **_properties(draft, row)}))
    return found


def _properties(draft: Draft, row: IngredientRow) -> dict[str, Any]:
    """An ingredient's price and contents. Beside a content that was typed for the others, an empty field is 0."""
    name = row.name.strip()
    contents: dict[str, float] = {}
    for content in draft.contents:
        value = read_number(
            content.values.get(row.key, ""),
            f"{content.name.strip() or 'A content'} of {name}",
            ("contents", content.key),
        )
        if value is not None or any(isinstance(each, str) and each for each in content.values.values()):
            title = read_name(content.name, "content", ("contents",))
            if folded(title) in map(folded, contents):
                raise InputError(f'Two contents are called "{title}". Give each its own name.', ("contents",))
            contents[title] = value or 0.0
    return {"cost": read_number(row.cost, f"Price of {name}", ("cost",)), "contents": contents or None}


def measurements(draft: Draft) -> list[Measurement]:
    with within(("measurements",)):
        return [Measurement.from_dict(dict(each)) for each in draft.typed_measurements.values()]


def facts(draft: Draft) -> list[Fact]:
    found = []
    for index, row in enumerate(draft.facts):
        options = list(filled(row.options).values())
        if not row.name.strip() and not options:
            continue
        with within(("panel", "facts", index)):
            name = read_name(row.name, "fact", ("name",))
            if len(options) < 2:
                raise Unfinished(f"List at least two options for {name}, one in each field.", ("options",))
            found.append(Fact.from_dict({"name": name, "options": options}))
    return found


def attributes(draft: Draft) -> list[Attribute]:
    found = []
    for index, row in enumerate(draft.attributes):
        words = {"low": row.low.strip() or None, "high": row.high.strip() or None}
        if row.name.strip() or any(words.values()):
            with within(("panel", "attributes", index)):
                found.append(Attribute.from_dict({"name": read_name(row.name, "attribute", ("name",)), **words}))
    return found


def benchmarks(draft: Draft) -> list[dict[str, str]]:
    return [{"name": read_name(each, "benchmark", ("benchmarks",))} for each in filled(draft.benchmarks).values()]


def goal(draft: Draft, frame: Spec) -> Goal | None:
    """Whoever gives something up, such as salt or cost, is usually content with a recipe that is liked no worse."""
    if draft.goal is None:
        return None
    rivals = filled(draft.benchmarks) | ({TODAY_KEY: frame.reference.name} if frame.reference else {})
    against = [read_name(rivals[key], "benchmark", ("goal",)) for key in draft.goal.against if key in rivals]
    if draft.goal.margin is not None:
        return Goal.from_dict({"against": against, "margin": draft.goal.margin})
    return Goal.from_dict({"against": against, "margin": NO_WORSE if frame.brief else 0}) if against else None


def former_shares(draft: Draft) -> dict[int, float]:
    """Each added ingredient's proportion in the answers so far, by key."""
    found = {}
    for index, row in enumerate(draft.used_ingredients):
        if draft.is_new(row.key):
            field = ("ingredients", index, "formerly")
            found[row.key] = share = (
                read_proportion(draft.formerly.get(row.key, ""), f"{row.name} so far", field) or 0.0
            )
            if not 0 <= share < 1:
                raise InputError(f"{row.name} cannot have been {percent(share)}. Give from 0 to under 100 %.", field)
    return found


def formerly(draft: Draft, variables: Sequence[ProcessVariable]) -> Recipe:
    """What each added ingredient and variable was in the answers so far. A variable left empty is not known."""
    found: Recipe = {draft.names[key]: share for key, share in former_shares(draft).items()}
    for index, (each, variable) in enumerate(zip(draft.used_variables, variables, strict=True)):
        if draft.is_new(each.key) and (entry := draft.formerly.get(each.key, "")) != "":
            with within(("process_variables", index, "formerly")):
                found[variable.name] = variable.to_value(
                    variable.to_setting(read_setting(each, entry, f"{variable.name} so far"))
                )
    return found


def hunch(draft: Draft, group: GroupRow, words: str) -> Recipe:
    """The amounts and settings that were typed for a group."""
    typed = {key: entry for key, entry in group.values.items() if str(entry).strip()}
    found: Recipe = {
        row.name.strip(): read_proportion(typed[row.key], f"{words}, {row.name}", ()) or 0.0
        for row in draft.used_ingredients
        if row.key in typed
    }
    return found | {
        row.name.strip(): read_setting(row, typed[row.key], f"{words}, {row.name}")
        for row in draft.used_variables
        if row.key in typed
    }


def groups(draft: Draft, stated: Sequence[Group]) -> Tastes:
    """`stated` are the study's own groups, whose priors are kept where no hunch was typed over them."""
    found = []
    for index, row in enumerate(draft.groups):
        with within(("tastes", "groups", index)):
            if not row.name.strip():
                raise Unfinished(f"Group {index + 1} has no name. Type one.", ("name",))
            name = read_name(row.name, "group", ("name",))
            if (share := read_proportion(row.share, f"Share of {name}", ("share",))) is None:
                raise Unfinished(f"About what share of the tasters are in {name}? Type a rough one.", ("share",))
            if row.origin is not None and row.origin < len(stated):
                found.append(stated[row.origin].replace(name=name, share=share))
            elif guess := hunch(draft, row, name):
                found.append(Group.from_dict({"name": name, "share": share, "belief": {"hunch": guess}}))
            else:
                raise Unfinished(f"What would {name} like best? Type a guess for at least one amount.")
    with within(("tastes",)):
        return Tastes.from_dict({"groups": found})


def ingredients(
    draft: Draft, ranges: Mapping[int, tuple[float, float]], parts: Mapping[int, Parts]
) -> list[Ingredient]:
    """`ranges` has each one's least and most by key, and `parts` any row per 100 of the flour."""
    found = []
    for index, row in enumerate(draft.used_ingredients):
        lower, upper = ranges[row.key]
        bounds = {
            "lower": lower,
            "upper": upper,
            "optional": row.optional and not row.fixed,
            "parts": parts.get(row.key),
        }
        with within(("ingredients", index)):
            found.append(Ingredient.from_dict({"name": row.name.strip(), **_properties(draft, row), **bounds}))
    return found


def process_variables(draft: Draft) -> list[ProcessVariable]:
    """The variables. One whose step follows the proposal has none yet."""
    found = []
    for index, row in enumerate(draft.used_variables):
        with within(("process_variables", index)):
            found.append(ProcessVariable.from_dict(_variable(row)))
    return found


def panel_counts(draft: Draft) -> dict[str, Any]:
    """The task, and the counts that do not follow a proposal."""
    counts: dict[str, Any] = {
        "task": draft.task,
        "opt_out": draft.opt_out,
        "liking": draft.liking,
        "facts": facts(draft),
        "attributes": attributes(draft),
        "returning": draft.returning,
    }
    for key, name in PANEL_NAMES.items():
        if (entry := draft.panel.get(key)) is not None:
            if (count := read_whole(entry, name, ("panel", key))) is None:
                raise Unfinished(f"{name}: the number is missing. Type one.", ("panel", key))
            counts[key] = count
    with within(("panel",)):
        Panel.from_dict({"respondents": 1, "sets_each": 1, "alternatives": 2, **counts})
    return counts


def usual_step(draft: Draft, proposal: float) -> float | None:
    """The step of the ingredients that have none of their own."""
    field, entry = ("lab", "proportion_step"), draft.lab.get("proportion_step")
    step = proposal if entry is None else read_proportion(entry, "Weighing step", field)
    if step is not None and not 1e-9 <= step <= 1:
        raise InputError(f"The weighing step cannot be {percent(step, 12)}. Try {percent(proposal)}.", field)
    return step


def own_step(row: IngredientRow, index: int) -> float | None:
    """The step that was typed for one ingredient."""
    name = row.name.strip()
    with within(("ingredients", index)):
        step = read_proportion(row.step or "", f"Step of {name}", ("step",))
        return Ingredient.from_dict({"name": name, "step": step}).step


def lab(draft: Draft) -> Lab:
    """The lab's limits, with no cap where one follows a proposal."""
    caps = {key: read_whole(draft.lab.get(key), name, ("lab", key)) for key, name in CAP_NAMES.items()}
    for key, cap in caps.items():
        if cap is not None and cap < 1:
            raise InputError(f"{CAP_NAMES[key]}: {cap} allows none. Leave the field empty for no limit.", ("lab", key))
    kitchen = {key: read_whole(draft.lab.get(key), name, ("lab", key)) for key, name in KITCHEN_NAMES.items()}
    for key, count in kitchen.items():
        if count is not None and count < 1:
            raise InputError(
                f"{KITCHEN_NAMES[key]}: {count} is too few. Type 1 or more, or leave it empty.", ("lab", key)
            )
    return Lab.from_dict({**caps, **kitchen, "days": kitchen["days"] or 1})


def search(draft: Draft) -> SearchSettings:
    seed = read_whole(draft.seed, "Seed", ("search", "seed")) or 0
    if seed < 0:
        raise InputError("The seed is negative. Type a whole number, 0 or more.", ("search", "seed"))
    return SearchSettings.from_dict({**draft.search, "seed": seed})


def _variable(row: VariableRow) -> dict[str, Any]:
    name, unit = read_name(row.name, "process variable", ("name",)), row.unit.strip()
    if (listed := categories(row)) is not None:
        if len(listed) < 2:
            raise Unfinished("List at least two names, one in each field, such as Sugar and Honey.", ("categories",))
        return {
            "name": name,
            "unit": unit,
            "categories": listed,
            "max_levels": read_whole(row.max_levels, "Cap on settings", ("max_levels",)),
        }
    if isinstance(row.low, str) and row.low.strip()[:1].isalpha() and row.high == "":
        raise Unfinished("Type the other names after this one, with commas between them.", ("low",))
    levels = _levels(row) if row.spacing == "levels" else None
    # A list of levels says enough about the range.
    low = min(levels) if levels and row.low == "" else read_needed(row.low, f"Lowest {name}", ("low",), unit)
    high = max(levels) if levels and row.high == "" else read_needed(row.high, f"Highest {name}", ("high",), unit)
    typed_step = row.step if row.spacing == "step" else None
    return {
        "name": name,
        "unit": unit,
        "low": low,
        "high": high,
        "step": None if typed_step is None else read_needed(typed_step, f"Step of {name}", ("step",), unit),
        "levels": levels,
        "max_levels": read_whole(row.max_levels, f"Most settings of {name}", ("max_levels",)),
    }


def _levels(row: VariableRow) -> list[float]:
    if not isinstance(row.levels, str):
        return [read_needed(each, f"Settings of {row.name.strip()}", ("levels",)) for each in row.levels]
    # A comma separates levels only where it cannot be a decimal comma: before a space, or in "160,180,200".
    text = row.levels.strip()
    separator = "," if re.fullmatch(r"[^\s;,]+(,[^\s;,]+){2,}", text) else r",?[\s;]+|,$"
    words = [word for word in re.split(separator, text) if word and word != row.unit.strip()]
    if len(words) < 2:
        raise Unfinished("List at least two settings, with semicolons between them: 160; 180; 200.", ("levels",))
    return [read_needed(word, f"Settings of {row.name.strip()}", ("levels",), row.unit.strip()) for word in words]
