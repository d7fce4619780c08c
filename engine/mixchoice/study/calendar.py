"""Counting a study's days across its rounds."""

from mixchoice.study.answers import open_days
from mixchoice.study.design import Design
from mixchoice.study.study import Study


def days_before(study: Study, round: int) -> int:
    """How many days of tasting came before this round, which counts from 1."""
    lengths = {each.round: _length(each) for each in study.designs if each.round < round and each.has_answers}
    return sum(lengths.values())


def day_words(study: Study) -> str:
    """Such as "Day 2 of 3". It is empty for a study of one day."""
    design = study.design if study.design and study.design.round == study.round else None
    length = _length(design) if design else study.lab.days
    waiting = open_days(design.schedule) if design and design.schedule else [0]
    before = days_before(study, study.round)
    rounds_to_come = max((study.lab.rounds or 1) - study.round, 0)
    total = before + length + rounds_to_come * study.lab.days
    today = before + (waiting[0] + 1 if waiting else length)
    return f"Day {today} of {total}" if total > 1 else ""


def day_number(study: Study, design: Design, day: int) -> int | None:
    """The number, from 1 and through the whole study, of a design's day that counts from 0. None if
    there is only one.
    """
    several = design.round > 1 or _length(design) > 1 or (study.lab.rounds or 1) > 1
    return days_before(study, design.round) + day + 1 if several else None


def _length(design: Design) -> int:
    return design.schedule.day_count if design.schedule else max(design.cooking_days) + 1
