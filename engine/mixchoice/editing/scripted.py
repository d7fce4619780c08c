"""An edit as a program makes it: with keys to replace, and old names with their new ones."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mixchoice.editing.apply import apply, dropped_recipes, stranded
from mixchoice.editing.carrying import carried
from mixchoice.editing.edit import Edit, all_units
from mixchoice.editing.recorded import recorded_of
from mixchoice.editing.reference import was_tasted_otherwise
from mixchoice.errors import InputError
from mixchoice.inference.record.record import has_data
from mixchoice.study.copies import renaming_between
from mixchoice.study.renaming import Renaming, Thing, things_of
from mixchoice.study.spec import Description, Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.text import listing
from mixchoice.units import convert


def edit_study(study: Study, rename: Mapping[str, str], formerly: Recipe, keys: Mapping[str, Any]) -> Study:
    """The study with things renamed and then with `keys` replaced, under the new names. Raises `InputError`.

    To have today's recipe in `rename`, even under its own name, says that it is the product which was served.
    """
    described = {key: value for key, value in keys.items() if key in Description.model_fields}
    edit = Edit(_renaming(study.description, rename), formerly=formerly)
    edit = replace(edit, units=_new_units(edit.renaming.description(study.description), described, has_data(study)))
    description = carried(edit.followed(study.description), described, formerly)
    if study.reference and description.reference and study.reference.name in rename:
        edit = replace(edit, corrects_reference=True)
        if "reference" not in described:
            renamed = description.reference.replace(name=rename[study.reference.name])
            description = carried(description, {"reference": renamed}, {})
    _check_formerly(formerly, description)
    edited = apply(study, description, edit)
    return edited.replace(**{key: value for key, value in keys.items() if key not in described})


def edit_warnings(study: Study, edited: Study) -> list[str]:
    """What an edit set aside. The app asks about these things, which a program cannot be asked."""
    warnings = dropped_recipes(study, edited)
    if unusable := stranded(study, edited):
        warnings.append(f"Some answers stay in the study but can no longer be used: {listing(unusable)}.")
    renaming = renaming_between(study, edited)
    former = renaming.description(study.description)
    before, now = things_of(former), things_of(edited)
    added = {(each.kind, each.option and each.name) for each in now if each not in before}
    for thing in things_of(study):
        gone = renaming.thing(thing)
        replaced = gone not in now and (gone.kind, gone.option and gone.name) in added
        if replaced and thing.name not in study.columns and (entries := recorded_of(study, thing)):
            warnings.append(
                f'"{thing.own_name}" is removed, and what was added does not take over {entries}. If it is the same '
                'thing under a new name, give that in "rename".'
            )
    units = {each.name: each.unit for each in edited.measurements}
    for was, each in zip(study.measurements, former.measurements, strict=True):
        if convert(1, each.unit, units.get(each.name, "")) is None and recorded_of(study, Thing("column", was.name)):
            warnings.append(
                f"The readings of {each.heading} cannot be converted to {units[each.name]}, and are set aside."
            )
    if former.reference and was_tasted_otherwise(edited, former):
        name = former.reference.name
        warnings.append(
            "Today's recipe has changed since it was tasted, so those cups count as the former recipe. If this only "
            f'corrects it, add rename={{"{name}": "{name}"}}.'
        )
    return warnings


def _renaming(old: Spec, rename: Mapping[str, str]) -> Renaming:
    """A name that a part of the recipe or a benchmark has is theirs alone, though a question may have it too."""
    things = things_of(old)
    known = list(dict.fromkeys([*(each.own_name for each in things), *([old.reference.name] if old.reference else [])]))
    new_names = {}
    for name, new_name in rename.items():
        if name not in known:
            raise InputError(f'There is nothing called "{name}" to rename. Choose {listing(known, "or")}.', ("rename",))
        if not isinstance(new_name, str) or not new_name.strip():
            raise InputError(f'"{name}" cannot be renamed to {new_name!r}. Give a name.', ("rename",))
        called = [each for each in things if each.own_name == name]
        for thing in [each for each in called if each.kind in ("column", "benchmark")] or called:
            if new_name.strip() != name:
                new_names[thing] = new_name.strip()
    after = [each.called(new_names.get(each, each.own_name)) for each in things]
    for thing, name in new_names.items():
        if after.count(thing.called(name)) > 1:
            raise InputError(f'The name "{name}" would be used twice. Rename or remove the other.', ("rename",))
    return Renaming(new_names)


def _new_units(old: Spec, keys: Mapping[str, Any], tasted: bool) -> dict[str, str]:
    """The units that changed. Before any tasting, a variable's new unit on the same range only mends a label."""
    if not keys.keys() & {"process_variables", "measurements"}:
        return {}
    frame = ("ingredients", "process_variables", "measurements", "panel")
    new = Spec.from_dict({key: keys.get(key, getattr(old, key)) for key in frame})
    ranges = {each.name: (each.low, each.high) for each in old.process_variables}
    units = {each.name: each.unit for each in new.measurements}
    for each in new.process_variables:
        if tasted or ranges.get(each.name) != (each.low, each.high):
            units[each.name] = each.unit
    before = all_units(old)
    return {name: unit for name, unit in units.items() if convert(1, before.get(name, unit), unit) != 1}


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
