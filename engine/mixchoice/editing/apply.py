"""Giving a study an edited description, so that its designs, answers and rounds follow."""

from collections.abc import Mapping
from contextlib import suppress

from mixchoice.editing.carrying import carry_key, carry_products
from mixchoice.editing.edit import Edit
from mixchoice.editing.reference import with_corrected_reference
from mixchoice.errors import InputError
from mixchoice.inference.record.record import Record, has_data
from mixchoice.study.copies import renamed_study, renaming_between
from mixchoice.study.design import Design
from mixchoice.study.marks import Outdates, marks_of
from mixchoice.study.observations import Imported
from mixchoice.study.readings import with_readings_for
from mixchoice.study.restate import units_of
from mixchoice.study.spec import Description, Spec
from mixchoice.study.study import Study, description_keys


def apply(study: Study, description: Description, edit: Edit) -> Study:
    """The study with this description. Raises `InputError`.

    Designs and imported tables take the new names. They keep the columns and units that they were tasted in, and are
    restated whenever they are read, so an edit that is taken back loses nothing.
    """
    renamed = renamed_study(study, edit.renaming)
    old = renamed.description
    moved = edit.converted(renamed.model_copy(update={"designs": (), "imported": ()}), old.process_variables)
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
        designs=[_in_new_units(each, edit, old, description) for each in renamed.designs],
        imported=[_followed_table(each, edit, old, description) for each in renamed.imported],
        first_names=renamed.first_names,
        formerly=formerly or None,
        later_rounds=rounds,
        kept=kept,
    )
    if edit.corrects_reference:
        edited = with_corrected_reference(edited, edit.followed(study.description))
    designs = [_relabelled(each, edited) for each in edited.designs]
    for design in designs:
        _check_readable(design)
    return edited.replace(designs=designs)


def as_tasted(study: Study, index: int) -> Study:
    """The study with the description that the design at `index` was made for. Its title and usual panel stay."""
    design = study.designs[index]
    keys = description_keys(design.spec) | {"title": study.title}
    if design.round > 1:
        keys |= {"panel": study.panel, "search": study.search, "required": study.required}
    return study.replace(**keys, current_design=index)


def stranded(study: Study, edited: Study) -> list[str]:
    """In words, the answers that could be used before the edit and cannot be after it."""
    same = (study.ingredients, study.process_variables) == (edited.ingredients, edited.process_variables)
    if same or not has_data(study):
        return []
    before = Record.of(renamed_study(study, renaming_between(study, edited))).undescribed
    return [each for each in Record.of(edited).undescribed if each not in before]


def dropped_recipes(study: Study, edited: Study) -> list[str]:
    """A sentence for each kept recipe that the edited study cannot describe, and so no longer has."""
    names = [each.name for each in edited.kept]
    return [
        f'The kept recipe "{each.name}" no longer fits the study, and is removed.'
        for each in study.kept
        if each.name not in names
    ]


def with_found_design(study: Study, design: Design, searched: Study) -> Study:
    """The study with a design that was made for an earlier state of it, `searched`, under the present names."""
    return study.with_design(renaming_between(searched, study).design(design))


def with_units_noted(table: Imported, before: Mapping[str, str], after: Mapping[str, str]) -> Imported:
    """A table is in the study's units unless it says otherwise, so it notes each one that the study gives up."""
    units = {name: unit for name, unit in before.items() if after.get(name) != unit} | table.units
    return table if units == table.units else table.replace(units=units)


def _followed_table(table: Imported, edit: Edit, old: Description, new: Description) -> Imported:
    noted = with_units_noted(table, units_of(old), units_of(new))
    units = {name: unit for name, unit in noted.units.items() if _true_unit(name, unit, edit) == unit}
    return noted if units == noted.units else noted.replace(units=units)


def _in_new_units(design: Design, edit: Edit, old: Description, new: Description) -> Design:
    """The design with its readings converted, and with any mislabelled unit corrected."""
    measurements = [each.replace(unit=_true_unit(each.name, each.unit, edit)) for each in old.measurements]
    design = with_readings_for(design, measurements, new.measurements)
    if not edit.corrected_units:
        return design
    variables = tuple(
        each.replace(unit=_true_unit(each.name, each.unit, edit)) for each in design.spec.process_variables
    )
    return design.model_copy(update={"spec": design.spec.model_copy(update={"process_variables": variables})})


def _true_unit(name: str, unit: str, edit: Edit) -> str:
    correction = edit.corrected_units.get(name)
    return correction.right if correction and correction.wrong == unit else unit


def _relabelled(design: Design, study: Study) -> Design:
    """The design with the present names, prices and questions, wherever nothing else about their key has changed."""
    now = study.round_as_stated if design.round == study.round else study.description
    present, then = now.design_inputs(), design.spec.design_inputs()
    same = {key for key in marks_of(Description, Outdates) if present[key] == then[key]} - {"belief"}
    if not same >= {"ingredients", "constraints"}:
        # A rule may depend on a price or a content, so neither key follows without the other.
        same -= {"ingredients", "constraints"}
    changes = {key: getattr(now, key) for key in same if getattr(now, key) != getattr(design.spec, key)}
    if not changes:
        return design
    spec = design.spec.model_copy(update=changes)
    # Its brief and its goal may name a fact, a content or today's recipe, and must go on making sense.
    following = {key: carry_key(key, design.spec, spec, {}) for key in ("brief", "goal")}
    return design.model_copy(update={"spec": spec.model_copy(update=following)})


def _check_readable(design: Design) -> None:
    """A design keeps what the study has since removed, and a new name may clash with that. Raises `InputError`."""
    try:
        design.spec.replace()
    except InputError as error:
        raise InputError(f'A new name clashes with one that "{design.name}" was made with. {error}') from None
