"""What the user is asked before an edit is made, where it could be a correction or something new."""

from collections.abc import Iterator
from typing import NamedTuple

from mixchoice.editing.form.draft import Draft, Query
from mixchoice.editing.recorded import recorded_of
from mixchoice.editing.reference import with_corrected_reference, with_former_reference
from mixchoice.study.renaming import Thing
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.units import convert


class EditQuery(NamedTuple):
    """A question with its two answers. The first says that the edit is a correction."""

    about: Query
    key: int
    text: str
    answers: tuple[str, str]
    change: str = ""
    """For a name, the change in a few words."""


def open_queries(draft: Draft, study: Study) -> list[EditQuery]:
    """The unanswered questions on names and units. An answer may make later ones needless."""
    queries = [*_name_queries(draft, study), *_unit_queries(draft, study)]
    return [each for each in queries if draft.is_correction(each.about, each.key) is None]


def reference_query(draft: Draft, former: Spec, edited: Study) -> EditQuery | None:
    """The question on today's recipe, if it was changed after it went onto paper, and that could be a correction."""
    if draft.is_correction("reference") is not None:
        return None
    designs = [edited.designs[index] for index in with_former_reference(edited, former)]
    served = any(each.in_use for design in designs for each in design.schedules)
    if not served or with_corrected_reference(edited, former).designs == edited.designs:
        return None
    done = "tasted" if any(each.has_answers for each in designs) else "printed"
    text = (
        f"You have changed today's recipe since it was {done}. Is that a correction, or a new recipe?\n\n"
        "After a correction, the cups so far count as the recipe that you have typed. "
        "A new recipe has not been tasted, and those cups count as the former one."
    )
    return EditQuery("reference", 0, text, ("A correction", "A new recipe"))


def _name_queries(draft: Draft, study: Study) -> Iterator[EditQuery]:
    for key, was, now in _kept(draft):
        if was.folded().own_name == now.folded().own_name or not (entries := recorded_of(study, was)):
            continue
        old, new, where = was.own_name, now.own_name, f" in {now.name}" if now.option else ""
        text = (
            f'You have typed "{new}" over "{old}"{where}, which has {entries}. Is it the same thing?\n\n'
            f'If it is, they follow the new name. If not, "{old}" is removed, and "{new}" starts with none.'
        )
        yield EditQuery("name", key, text, ("The same, renamed", "Something new"), f'"{new}" over "{old}"')


def _unit_queries(draft: Draft, study: Study) -> Iterator[EditQuery]:
    """A process variable has this question beside its unit, where its range shows the answer."""
    units, typed = {each.name: each.unit for each in study.measurements}, draft.typed_measurements
    for key, was, now in _kept(draft):
        if key not in typed or not (readings := recorded_of(study, was)):
            continue
        old, new = units[was.name], typed[key].unit
        if (factor := convert(1, old, new)) == 1:
            continue
        text = f"{now.name} has {readings} in {old}, and you have changed its unit to {new}."
        text += f" Were they really in {new} all along?"
        if factor is None:
            text += "\n\nMixChoice cannot convert between the two. Readings that are set aside stay in the file."
        other = "Convert them" if factor is not None else "Set them aside"
        yield EditQuery("unit", key, text, ("Only the label was wrong", other))


def _kept(draft: Draft) -> list[tuple[int, Thing, Thing]]:
    """Each row that stands for something of the study, with what it was and what it is."""
    now = draft.things
    return [(key, was, now[key]) for key in now if (was := draft.former_thing(key)) is not None]
