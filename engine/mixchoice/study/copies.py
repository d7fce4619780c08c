"""Two copies of one study: which designs and sheets they share, and what each calls the same things."""

from collections.abc import Iterator

from mixchoice.study.design import Design
from mixchoice.study.readings import with_readings_for
from mixchoice.study.renaming import Renaming, Thing, things_of
from mixchoice.study.schedule import Respondent, Schedule
from mixchoice.study.spec import Description
from mixchoice.study.study import Study, description_keys


def cups_of(sheet: Respondent) -> tuple[object, ...]:
    """What is printed on a sheet, by which it is known in any copy."""
    return sheet.cooking, *((tray.products, tray.codes) for tray in sheet.trays)


def same_schedule(ours: Schedule, theirs: Schedule) -> bool:
    """Whether the panel has the same sheets in both. Either may have had spare ones added."""
    own, other = ([cups_of(sheet) for sheet in each.respondents if not sheet.spare] for each in (ours, theirs))
    return own == other


def same_design(ours: Design, theirs: Design) -> bool:
    """Sheets tell it too, as today's recipe may have been corrected in one copy."""
    return ours.sets == theirs.sets and (ours.products == theirs.products or _share_sheets(ours, theirs))


def _share_sheets(ours: Design, theirs: Design) -> bool:
    return any(same_schedule(own, other) for own in ours.schedules for other in theirs.schedules)


def renaming_between(theirs: Study, ours: Study) -> Renaming:
    """From the names in one copy, or one state, of a study to those in another."""
    their_firsts, our_firsts = (_by_first_name(each) for each in (theirs, ours))
    pairs = {thing: our_firsts[first] for first, thing in their_firsts.items() if first in our_firsts}
    pairs.update(_pairs_in_shared_designs(theirs, ours))
    return Renaming.of_pairs(pairs.items())


def renamed_study(study: Study, renaming: Renaming) -> Study:
    """An unchecked copy of the whole study under the new names."""
    if not renaming.new_names:
        return study
    rest = renaming.value(study.model_copy(update={"designs": ()}))
    return rest.model_copy(
        update={
            **description_keys(renaming.description(study.description)),
            "designs": tuple(map(renaming.design, study.designs)),
            "first_names": renaming.first_names_after(study.first_names),
        }
    )


def in_terms_of(ours: Study, theirs: Study) -> Study:
    """Their copy under our names, and with its readings in our units."""
    theirs = renamed_study(theirs, renaming_between(theirs, ours))
    designs = tuple(with_readings_for(each, theirs.measurements, ours.measurements) for each in theirs.designs)
    return theirs.model_copy(update={"designs": designs})


def _by_first_name(study: Study) -> dict[Thing, Thing]:
    """All that the study names or has renamed. What it has removed may live on in its designs and answers."""
    back = Renaming.to_first_names(study.first_names)
    descriptions = (*(each.spec for each in study.designs), study.description)
    things = [*back.new_names, *(thing for each in descriptions for thing in things_of(each))]
    return {back.thing(each): each for each in things}


def _pairs_in_shared_designs(theirs: Study, ours: Study) -> Iterator[tuple[Thing, Thing]]:
    """Releases before 1.2.0 saved no first names. But a design's lists only ever took new names, in their places."""
    for other in theirs.designs:
        for own in ours.designs:
            if _share_sheets(own, other) and len(listed := _listed(other.spec)) == len(_listed(own.spec)):
                yield from zip(listed, _listed(own.spec), strict=True)


def _listed(spec: Description) -> list[Thing]:
    """Contents and questions are left out, as a design takes over the study's present ones."""
    measured = [each.name for each in spec.measurements]
    return [
        each
        for each in things_of(spec)
        if each.kind == "benchmark" or (each.kind == "column" and each.name in (*spec.columns, *measured))
    ]
