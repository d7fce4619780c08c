"""Merging the tasting sheets of a design that two copies share."""

from mixchoice.editing.merging.entries import EntryMerger
from mixchoice.study.copies import cups_of, same_schedule
from mixchoice.study.questions.replies import replies, with_reply
from mixchoice.study.schedule import Respondent, Schedule


def merged_schedules(ours: tuple[Schedule, ...], theirs: tuple[Schedule, ...], merger: EntryMerger) -> list[Schedule]:
    """Our schedules with their entries, and any others that they have printed or filled in."""
    schedules = list(ours)
    for other in theirs:
        index = next((index for index, own in enumerate(schedules) if same_schedule(own, other)), None)
        if index is not None:
            schedules[index] = _merged_schedule(schedules[index], other, merger)
        elif other.in_use:
            merger.added += count_replies(other)
            merger.notes.append(f"The sheets marked {other.mark} were made in that copy alone, and come along.")
            # The last is the one in use. Ours stays so if anything depends on it.
            keeps_last = bool(schedules) and schedules[-1].in_use
            schedules.insert(len(schedules) - keeps_last, other)
    return [each for each in schedules[:-1] if each.in_use] + schedules[-1:]


def count_replies(schedule: Schedule) -> int:
    return sum(len(replies(sheet)) for sheet in schedule.respondents)


def _merged_schedule(ours: Schedule, theirs: Schedule, merger: EntryMerger) -> Schedule:
    """Each copy may have added sheets of its own. Theirs then come after ours."""
    sheets, numbers = list(ours.respondents), ours.numbers
    unmatched = dict(enumerate(map(cups_of, sheets)))
    moved = []
    for place, other in enumerate(theirs.respondents):
        alike = [index for index, cups in unmatched.items() if cups == cups_of(other)]
        if alike:
            index = place if place in alike else alike[0]
            del unmatched[index]
            day = f", day {other.day + 1}" if ours.returning else ""
            sheets[index] = _merged_sheet(f"Taster {numbers[index]} ({ours.mark}{day})", sheets[index], other, merger)
        else:
            merger.added += len(replies(other))
            moved.append((place, len(sheets)))
            sheets.append(other)
    merged = ours.replace(
        respondents=sheets, printed=ours.printed or theirs.printed, letters=ours.letters or theirs.letters
    )
    renumbered = [(theirs.numbers[there], merged.numbers[here]) for there, here in moved]
    if changes := [f"{there} is {here}" for there, here in renumbered if there != here]:
        merger.notes.append(
            f"Both copies added sheets to {ours.mark}, so that copy's take new numbers: {', '.join(changes)}."
        )
    return merged


def _merged_sheet(name: str, ours: Respondent, theirs: Respondent, merger: EntryMerger) -> Respondent:
    if ours == theirs:
        return ours
    sheet = ours
    for slot, reply in merger.taken(replies(ours), replies(theirs), lambda at: f"{name}, {at.describe(ours)}").items():
        sheet = with_reply(sheet, slot, reply)
    for place, (own, other) in enumerate(zip(ours.trays, theirs.trays, strict=True)):
        if own.asked is None and other.asked is not None:
            sheet = sheet.with_tray(place, asked=other.asked)
    # Whoever types one half of the sheets may mark the other half absent.
    absent = any(each.absent and replies(each).keys() == replies(sheet).keys() for each in (ours, theirs))
    merger.added += (absent and not ours.absent) + (theirs.left_out and not ours.left_out)
    return sheet.replace(absent=absent, left_out=ours.left_out or theirs.left_out)
