"""Giving a study an edited description, so that its designs, answers and rounds follow."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mixchoice.editing.carrying import carried, carry_products
from mixchoice.editing.edit import Edit
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record, has_data
from mixchoice.study.design import Design
from mixchoice.study.factors import ProcessVariable
from mixchoice.study.marks import Outdates, marks_of
from mixchoice.study.observations import Imported
from mixchoice.study.panel import Panel
from mixchoice.study.restate import units_of
from mixchoice.study.schedule import Respondent
from mixchoice.study.spec import Description, Spec
from mixchoice.study.study import Study, description_keys
from mixchoice.study.value import Recipe
from mixchoice.text import listing
from mixchoice.units import convert


def apply(study: Study, description: Description, edit: Edit) -> Study:
    """The study with this description. Raises `InputError`.

    Designs and imported tables take the new names. They keep the columns and units that they were tasted in, and are
    restated whenever they are read, so an edit that is taken back loses nothing.
    """
    old = edit.renamed_description(study.description)
    moved = edit.converted(edit.renamed(_own_recipes(study)), old.process_variables)
    formerly = (moved.formerly or {}) | edit.formerly
    rounds = moved.later_rounds
    if description.changes_from(old):
        # A prior that was given for one round spoke of the study as it was.
        rounds = tuple(each.replace(prior=None, tastes=None) for each in rounds)
    keys = description_keys(description)
    kept = []
    for each in moved.kept:
        with suppress(InputError):
            kept.append(carry_products(each, Spec.model_construct(**keys), formerly, ("kept",)))
    edited = study.replace(
        **keys,
        designs=[_with_facts(followed_design(each, edit), old.panel, description.panel) for each in study.designs],
        imported=[_followed_table(each, edit, units_of(old), units_of(description)) for each in study.imported],
        formerly=formerly or None,
        later_rounds=rounds,
        kept=kept,
    )
    return edited.replace(designs=[_relabelled(each, edited) for each in edited.designs])


def edit_study(study: Study, rename: Mapping[str, str], formerly: Recipe, keys: Mapping[str, Any]) -> Study:
    """The study with things renamed and then with `keys` replaced, under the new names. Raises `InputError`."""
    edit = _renaming(study.description, rename)
    described = {key: value for key, value in keys.items() if key in Description.model_fields}
    if "process_variables" in keys:
        renamed = edit.renamed_description(study.description)
        frame = {key: keys.get(key, getattr(renamed, key)) for key in ("ingredients", "process_variables", "panel")}
        edit = _with_units(edit, renamed, Spec.from_dict(frame), has_data(study))
    old = edit.followed(study.description)
    description = carried(old, described, formerly)
    _check_formerly(formerly, description)
    edited = apply(study, description, replace(edit, formerly=formerly))
    return edited.replace(**{key: value for key, value in keys.items() if key not in described})


def as_tasted(study: Study, index: int) -> Study:
    """The study with the description that the design at `index` was made for. Its title and usual panel stay."""
    design = study.designs[index]
    keys = description_keys(design.spec) | {"title": study.title}
    if design.round > 1:
        keys |= {"panel": study.panel, "search": study.search}
    return study.replace(**keys, current_design=index)


def stranded(study: Study, edited: Study) -> list[str]:
    """In words, the answers that could be used before the edit and cannot be after it."""
    same = (study.ingredients, study.process_variables) == (edited.ingredients, edited.process_variables)
    if same or not has_data(study):
        return []
    before = Record.of(study).undescribed
    return [each for each in Record.of(edited).undescribed if each not in before]


def followed_design(design: Design, edit: Edit) -> Design:
    """The design under the new names, and with any unit corrected."""
    spec = edit.renamed_description(design.spec)
    variables = tuple(
        each.replace(unit=edit.corrected[each.name].right)
        if each.name in edit.corrected and each.unit == edit.corrected[each.name].wrong
        else each
        for each in spec.process_variables
    )
    spec = spec.model_copy(update={"process_variables": variables})
    as_made = tuple(map(edit.renamed, design.as_made))
    if (spec, as_made) == (design.spec, design.as_made):
        return design
    return design.model_copy(update={"spec": spec, "as_made": as_made})


def _with_facts(design: Design, old: Panel, new: Panel) -> Design:
    """A fact with a new name and the same options is the same question, so the tasters' ticks follow it."""
    gone = {each.options: each.name for each in old.facts if each.name not in [fact.name for fact in new.facts]}
    names = {gone[each.options]: each.name for each in new.facts if each.options in gone and each not in old.facts}
    if not names:
        return design

    def followed(sheet: Respondent) -> Respondent:
        return sheet.replace(facts=sheet.facts and {names.get(name, name): own for name, own in sheet.facts.items()})

    schedules = [each.replace(respondents=list(map(followed, each.respondents))) for each in design.schedules]
    return design.replace(schedules=schedules)


def _own_recipes(study: Study) -> Study:
    """The study without the parts that are followed one by one."""
    return study.model_copy(update={"designs": (), "imported": ()})


def _followed_table(table: Imported, edit: Edit, before: Mapping[str, str], after: Mapping[str, str]) -> Imported:
    """A table is in the study's units unless it says otherwise, so it notes each one that the study gives up."""
    table = edit.renamed(table)
    units = {name: unit for name, unit in before.items() if after.get(name) != unit} | table.units
    for name, correction in edit.corrected.items():
        if units.get(name) == correction.wrong:
            del units[name]
    return table if units == table.units else table.replace(units=units)


def _relabelled(design: Design, study: Study) -> Design:
    """The design with the present names, prices and questions, wherever nothing else about their key has changed."""
    now = study.round_as_stated if design.round == study.round else study.description
    present, then = now.design_inputs(), design.spec.design_inputs()
    same = {key for key in marks_of(Description, Outdates) if present[key] == then[key]} - {"belief"}
    if not same >= {"ingredients", "constraints"}:
        # A rule may depend on a price or a content, so neither key follows without the other.
        same -= {"ingredients", "constraints"}
    changes = {key: getattr(now, key) for key in same if getattr(now, key) != getattr(design.spec, key)}
    return design.model_copy(update={"spec": design.spec.model_copy(update=changes)}) if changes else design


def _renaming(old: Spec, rename: Mapping[str, str]) -> Edit:
    """Sort old name → new name by what each names."""
    named = [name for name in old.limit_names if name != "cost" or name in old.columns]
    categories = {each.name: each.categories or () for each in old.process_variables}
    benchmarks = [each.name for each in old.benchmarks]
    known = [*named, *(name for own in categories.values() for name in own), *benchmarks]
    for name, new_name in rename.items():
        if name not in known:
            raise InputError(f'There is nothing called "{name}" to rename. Choose {listing(known, "or")}.', ("rename",))
        if not isinstance(new_name, str) or not new_name.strip():
            raise InputError(f'"{name}" cannot be renamed to {new_name!r}. Give a name.', ("rename",))

    def among(names: Any) -> dict[str, str]:
        found = {name: rename[name].strip() for name in names if rename.get(name, name) != name}
        after = [found.get(name, name) for name in names]
        if twice := [name for name in found.values() if after.count(name) > 1]:
            raise InputError(f'The name "{twice[0]}" would be used twice. Rename or remove the other.', ("rename",))
        return found

    by_variable = {variable: found for variable, own in categories.items() if (found := among(own))}
    return Edit(names=among(named), categories=by_variable, benchmarks=among(benchmarks))


def _with_units(edit: Edit, old: Spec, new: Spec, tasted: bool) -> Edit:
    """The edit with the units that changed. Before any tasting, a new unit on the same range only mends a label."""
    before: dict[str, ProcessVariable] = {each.name: each for each in old.process_variables}
    units = {}
    for now in new.process_variables:
        was = before.get(now.name)
        if was is None or convert(1, was.unit, now.unit) == 1:
            continue
        if tasted or (was.low, was.high) != (now.low, now.high):
            units[now.name] = now.unit
    return replace(edit, units=units)


def _check_formerly(formerly: Recipe, description: Spec) -> None:
    variables = {each.name: each for each in description.process_variables}
    for name, value in formerly.items():
        if name not in description.columns:
            raise InputError(
                f'"formerly" has "{name}", which the edited study does not. Use {listing(description.columns, "or")}.',
                ("formerly",),
            )
        if name in variables:
            variables[name].to_setting(value)
        elif isinstance(value, str) or not 0 <= value < 1:
            raise InputError(f"{name} cannot have been {value!r}. Give a proportion from 0 to under 1.", ("formerly",))
