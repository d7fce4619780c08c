"""What each sheet asks and whose number it bears. The sheets of a day follow the study until that day has answers."""

from collections import Counter
from collections.abc import Collection

from mixchoice.study.answers import current_sheets, with_answers
from mixchoice.study.questions.returning import known_facts
from mixchoice.study.questions.table import cup_questions
from mixchoice.study.schedule import Respondent, Schedule
from mixchoice.study.study import Study
from mixchoice.tasting.asked_cups import asked_cups


def with_questions_placed(study: Study) -> Study:
    """The study with the sheets in use ready to print. No code or answer changes."""
    if (sheets := current_sheets(study)) is None:
        return study
    schedule = sheets.of(study)
    begun = {each.day for each in schedule.respondents if any(tray.answer for tray in each.trays)}
    schedule = _numbered(schedule, study.panel.returning, begun)
    study = study if schedule is sheets.of(study) else with_answers(study, sheets, schedule)
    about_one_cup = any(each.form == "ticks" for each in cup_questions(study.panel))
    filled_in = _with_facts_once(study, schedule, begun)
    filled_in = _with_asked_cups(filled_in, begun) if about_one_cup else _without_asked_cups(filled_in, begun)
    if tuple(filled_in) == schedule.respondents:
        return study
    return with_answers(study, sheets, schedule.model_copy(update={"respondents": tuple(filled_in)}))


def _numbered(schedule: Schedule, returning: bool, begun: Collection[int]) -> Schedule:
    """The schedule with numbers that do or do not start again each day, unless that renumbers an answered sheet."""
    returning = returning and schedule.day_count > 1
    if returning == schedule.returning:
        return schedule
    changed = schedule.model_copy(update={"returning": returning})
    for sheet, old, new in zip(schedule.respondents, schedule.numbers, changed.numbers, strict=True):
        if old != new and sheet.day in begun and any(tray.answer for tray in sheet.trays):
            return schedule
    return changed


def _with_facts_once(study: Study, schedule: Schedule, begun: Collection[int]) -> list[Respondent]:
    """A returning taster's facts are skipped if they are known, or will have been asked on an earlier day."""
    names = {each.name for each in study.panel.facts} if study.panel.returning else set()
    asked = {number for number, facts in known_facts(study.designs).items() if names <= facts.keys()}
    sheets = list(schedule.respondents)
    numbers = schedule.numbers
    for index in sorted(range(len(sheets)), key=lambda each: sheets[each].day):
        sheet = sheets[index]
        if sheet.day not in begun:
            skips = bool(names) and numbers[index] in asked and not sheet.facts
            sheets[index] = sheet if skips == sheet.skips_facts else sheet.model_copy(update={"skips_facts": skips})
        # On a day that has begun, a sheet without answers may still be waiting to be typed.
        is_to_come = not any(tray.answer for tray in sheet.trays) and not sheet.absent and not sheet.spare
        if is_to_come or sheet.skips_facts:
            asked.add(numbers[index])
    return sheets


def _with_asked_cups(sheets: list[Respondent], begun: Collection[int]) -> list[Respondent]:
    """The panel is balanced by itself, and then the spares, since they may stay unused."""
    sheets = list(sheets)
    asking_days = {each.day for each in sheets if each.trays[0].asked is not None}
    turns = _turns(sheets)
    for spare in (False, True):
        waiting = [
            index
            for index, each in enumerate(sheets)
            if each.spare == spare and each.trays[0].asked is None
            if each.day not in begun or each.day in asking_days
        ]
        # The days take turns, so that a product that is served on each is also asked about on each.
        waiting.sort(key=turns.__getitem__)
        trays = (tray for each in sheets if spare or not each.spare for tray in each.trays)
        settled = Counter(tray.products[tray.asked] for tray in trays if tray.asked is not None)
        for index, places in zip(waiting, asked_cups([sheets[each] for each in waiting], settled), strict=True):
            sheets[index] = _asking(sheets[index], places)
    return sheets


def _without_asked_cups(sheets: list[Respondent], begun: Collection[int]) -> list[Respondent]:
    return [
        each if each.day in begun or each.trays[0].asked is None else _asking(each, [None] * len(each.trays))
        for each in sheets
    ]


def _turns(sheets: list[Respondent]) -> list[int]:
    """Each sheet's place among those of its cooking."""
    so_far: Counter[int] = Counter()
    turns = []
    for each in sheets:
        turns.append(so_far[each.cooking])
        so_far[each.cooking] += 1
    return turns


def _asking(sheet: Respondent, places: Collection[int | None]) -> Respondent:
    trays = (tray.model_copy(update={"asked": place}) for tray, place in zip(sheet.trays, places, strict=True))
    return sheet.model_copy(update={"trays": tuple(trays)})
