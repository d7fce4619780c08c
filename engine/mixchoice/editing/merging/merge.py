"""Taking another copy's work into a study, and saying what is left behind."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from mixchoice.editing.apply import with_units_noted
from mixchoice.editing.carrying import carry_products
from mixchoice.editing.edit import Edit, all_units
from mixchoice.editing.merging.entries import Disagreement, EntryMerger
from mixchoice.editing.merging.sheets import count_replies, merged_schedules
from mixchoice.editing.recorded import recorded_of
from mixchoice.errors import InputError
from mixchoice.inference.record.overlap import with_import
from mixchoice.study.batch_entries import BatchField, batch_entries, records_of
from mixchoice.study.copies import in_terms_of, same_design
from mixchoice.study.design import Design
from mixchoice.study.losses import answers_in
from mixchoice.study.renaming import things_of
from mixchoice.study.restate import units_of
from mixchoice.study.study import Study
from mixchoice.study.value import folded
from mixchoice.text import counted, listing
from mixchoice.units import convert

_MOST_LISTED = 15


@dataclass(frozen=True)
class Merge:
    """`study` has the work of both copies. `added` counts the entries that only theirs had.

    In sentences, `brought` says what came along besides entries on shared sheets, and `left` what was not taken.
    """

    study: Study
    added: int
    disagreements: list[Disagreement]
    brought: list[str]
    left: list[str]

    def disagreement_lines(self) -> list[str]:
        lines = [f"{place}: {ours} here, and {theirs} there" for place, ours, theirs in self.disagreements]
        more = len(lines) - _MOST_LISTED
        return [*lines[:_MOST_LISTED], f"and {counted(more, 'other')}"] if more > 0 else lines


def merge(ours: Study, theirs: Study, prefer_theirs: bool = False) -> Merge:
    """Our study and its description, with their answers, batches, later days, tables and kept recipes.

    Raises `InputError` if the two have no design in common.
    """
    if not any(same_design(own, other) for own in ours.designs for other in theirs.designs):
        raise InputError(
            "The other study has none of this study's sheets. Choose a copy that was saved after they were printed."
        )
    theirs, merger = in_terms_of(ours, theirs), EntryMerger(prefer_theirs)
    study, only_theirs = _with_shared_designs(ours, theirs, merger)
    study = _with_their_tables(study, theirs, merger)
    study = _with_their_days(study, theirs, only_theirs, merger)
    study = _with_their_kept_recipes(study, theirs, merger)
    return Merge(study, merger.added, merger.disagreements, merger.notes, _left_behind(study, theirs))


def _with_shared_designs(ours: Study, theirs: Study, merger: EntryMerger) -> tuple[Study, list[Design]]:
    """The study with their entries on the designs that both have, and their other designs."""
    designs, only_theirs = list(ours.designs), []
    unmatched = list(range(len(designs)))
    for other in theirs.designs:
        index = next((index for index in unmatched if same_design(designs[index], other)), None)
        if index is None:
            only_theirs.append(other)
            continue
        unmatched.remove(index)
        own = designs[index]
        entries = batch_entries(own)
        taken = merger.taken(entries, batch_entries(other), partial(_batch_words, own))
        designs[index] = own.replace(
            schedules=merged_schedules(own.schedules, other.schedules, merger),
            as_made=records_of(entries | taken) if taken else own.as_made,
        )
    return ours.replace(designs=designs), only_theirs


def _batch_words(design: Design, field: BatchField) -> str:
    batch = "" if field.cooking is None else f", cooking {field.cooking + 1}"
    what = {"recipe": "as made", "left_out": "left out", "measured": field.measurement}[field.key]
    return f"{design.titles[field.product]}{batch}, {what}"


def _with_their_tables(study: Study, theirs: Study, merger: EntryMerger) -> Study:
    held = list(map(answers_in, study.imported))
    for table in theirs.imported:
        if answers_in(table) in held:
            continue
        noted = with_units_noted(table, units_of(theirs), units_of(study))
        # A table is refused if the study has all its answers in another form.
        with suppress(InputError):
            study = with_import(study, noted)
            merger.added += 1
            merger.notes.append(f'The imported table "{table.name}" comes along.')
    return study


def _with_their_days(study: Study, theirs: Study, designs: list[Design], merger: EntryMerger) -> Study:
    """Where they have gone further, their plan takes over from the first round in which we have done nothing."""
    reached, their_reach = (
        max((each.round for each in own.designs if _is_used(each)), default=1) for own in (study, theirs)
    )
    goes_on = their_reach > reached or theirs.round > study.round
    current = study.current_index
    if goes_on:
        study = _with_their_rounds(study, theirs, reached)
    for design in designs:
        if not _is_used(design) and not (goes_on and design.round > reached):
            continue
        study = study.with_design(design)
        merger.added += max(sum(map(count_replies, design.schedules)) + len(batch_entries(design)), 1)
        merger.notes.append(f'"{design.name}", of round {design.round}, comes along with all that it has.')
    if goes_on and theirs.design is not None:
        same = (index for index, each in enumerate(study.designs) if same_design(each, theirs.design))
        current = next(same, current)
    return study.replace(current_design=current) if current != study.current_index else study


def _with_their_rounds(study: Study, theirs: Study, after: int) -> Study:
    """The study with their rounds in place of its own `after` this one."""
    edit, rounds = Edit(units=units_of(study)), list(study.later_rounds[: after - 1])
    same_description = not study.description.changes_from(theirs.description)
    for planned in theirs.later_rounds[len(rounds) :]:
        planned = edit.converted(planned, theirs.process_variables)
        # A table that came after the round was planned must not count as known to it.
        known = list(map(answers_in, theirs.imported[: planned.imports]))
        places = [place for place, each in enumerate(study.imported, 1) if answers_in(each) in known]
        planned = planned.replace(imports=max(places, default=0))
        rounds.append(planned if same_description else planned.replace(prior=None, tastes=None))
    return study.replace(later_rounds=rounds)


def _is_used(design: Design) -> bool:
    return bool(design.as_made) or any(each.in_use for each in design.schedules)


def _with_their_kept_recipes(study: Study, theirs: Study, merger: EntryMerger) -> Study:
    for kept in theirs.kept:
        if folded(kept.name) in (folded(each.name) for each in study.kept):
            continue
        with suppress(InputError):
            converted = Edit(units=units_of(study)).converted(kept, theirs.process_variables)
            fitted = carry_products(converted, study.description, study.formerly or {}, ("kept",))
            study = study.keeping(fitted.name, fitted.recipe)
            merger.added += 1
            merger.notes.append(f'The kept recipe "{kept.name}" comes along.')
    return study


def _left_behind(study: Study, theirs: Study) -> list[str]:
    ours, units = study.description, all_units(study)
    described = Edit(units=units).followed(theirs.description)
    differences = ours.changes_from(described)
    if ours.brief != described.brief:
        differences.append("the limits on the result")
    left = [f"That copy differs in {listing(differences)}. This study's stay as they are."] if differences else []

    known = {each.folded() for each in things_of(ours)}
    measured = {each.name: each for each in theirs.measurements}
    for thing in things_of(described):
        name = thing.own_name
        if thing.kind == "column" and (measurement := measured.get(thing.name)):
            if name not in units or convert(1, measurement.unit, units[name]) is None:
                left.append(f"This study does not measure {measurement.heading}. Add it, and its readings will count.")
        elif thing.folded() not in known and (entries := recorded_of(theirs, thing)):
            owner = thing._replace(option="")
            if owner == thing or owner.folded() in known:
                left.append(f'This study has no "{name}", for which that copy has {entries}. Add it to use them.')
    if unfit := [
        each.name for each in theirs.kept if folded(each.name) not in (folded(own.name) for own in study.kept)
    ]:
        left.append(f"The kept {listing(unfit)} cannot be taken into this study.")
    return left
