"""Counting a study's days across its rounds."""

from typing import NamedTuple, Self

from mixchoice.study.answers import expected
from mixchoice.study.design import Design
from mixchoice.study.spec import Description
from mixchoice.study.study import Study


class Week(NamedTuple):
    """How far a study has come: `done` of its `total` days have been tasted, and `rounds_left` are still to plan.

    If it `ends_in_verdict`, its last round is kept for a head-to-head. The next day `is_planned` once it has a design
    that is up to date.
    """

    done: int = 0
    total: int = 1
    rounds_left: int = 0
    ends_in_verdict: bool = False
    is_planned: bool = False

    @classmethod
    def of(cls, study: Study) -> Self:
        design = _design_of_round(study)
        before, length = days_before(study, study.round), _length(design) if design else study.lab.days
        tasted = _days_tasted(design) if design else 0
        rounds_to_come = max((study.lab.rounds or 1) - study.round, 0)
        is_open = design is not None and tasted < length
        return cls(
            done=before + tasted,
            total=before + length + rounds_to_come * study.lab.days,
            rounds_left=rounds_to_come + (not study.round_has_answers),
            ends_in_verdict=ends_in_verdict(study),
            is_planned=design is not None and is_open and (design.has_answers or not study.changes_since(design)),
        )

    @property
    def next_day(self) -> str:
        """Such as "day 3 of 4", or "day 5" once the planned days are used up."""
        day = self.done + 1
        return f"day {day} of {self.total}" if day <= self.total else f"day {day}"


def ends_in_verdict(study: Description) -> bool:
    """Whether the last round is kept for confirming. Without a goal, that takes three rounds and something to beat."""
    rounds = study.lab.rounds or 1
    if study.goal is not None:
        return rounds >= 2
    return rounds >= 3 and bool(study.reference or study.benchmarks)


def searching_rounds(study: Description) -> int:
    """How many of the rounds that the lab expects to run look for the best recipe."""
    return (study.lab.rounds or 1) - ends_in_verdict(study)


def is_round_over(study: Study) -> bool:
    """Whether a study of several rounds has tasted all of the current one, so that an edit can only shape the next."""
    design = _design_of_round(study)
    if design is None or max(study.lab.rounds or 1, study.round) == 1:
        return False
    return _days_tasted(design) == _length(design)


def is_day_over(study: Study) -> bool:
    """Whether the current round is over, and was a day of a few products, which there is no sense in planning again."""
    return is_round_over(study) and (study.confirm is not None or study.round_as_stated.search.criterion == "best")


def days_before(study: Study, round: int) -> int:
    """How many days of tasting came before this round, which counts from 1."""
    lengths = {each.round: _length(each) for each in study.designs if each.round < round and each.has_answers}
    return sum(lengths.values())


def day_words(study: Study) -> str:
    """Such as "Day 2 of 3". It is empty for a study of one day."""
    week = Week.of(study)
    today = week.done if is_round_over(study) else min(week.done + 1, week.total)
    return f"Day {today} of {week.total}" if week.total > 1 else ""


def day_number(study: Study, design: Design, day: int) -> int | None:
    """The number, from 1 and through the whole study, of a design's day that counts from 0. None if
    there is only one.
    """
    several = design.round > 1 or _length(design) > 1 or (study.lab.rounds or 1) > 1
    return days_before(study, design.round) + day + 1 if several else None


def _design_of_round(study: Study) -> Design | None:
    """The current round's design: one that has been tasted, or else the current one."""
    own = [each for each in (study.design, *study.designs) if each is not None and each.round == study.round]
    tasted = [each for each in own if each.has_answers]
    if tasted:
        return tasted[0]
    return study.design if own and own[0] is study.design else None


def _days_tasted(design: Design) -> int:
    """A day has been tasted once it has at least half of its answers."""
    tasted = set()
    for schedule in design.schedules:
        for day in range(schedule.day_count):
            sheets = filter(expected, (schedule.respondents[index] for index in schedule.of_day(day)))
            answered = [tray.answer is not None for sheet in sheets for tray in sheet.trays]
            if any(answered) and 2 * sum(answered) >= len(answered):
                tasted.add(day)
    return min(len(tasted), _length(design))


def _length(design: Design) -> int:
    return design.schedule.day_count if design.schedule else max(design.cooking_days) + 1
