"""What is to be printed: a study's schedule, for all respondents or some of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Self

from mixchoice.errors import InputError
from mixchoice.study.calendar import day_number
from mixchoice.study.design import Design
from mixchoice.study.kit import Kit, Paper
from mixchoice.study.schedule import Schedule, Tray
from mixchoice.study.study import Study
from mixchoice.tasting.asking import with_questions_placed
from mixchoice.text import listing
from mixchoice_app.documents.flow import DAY_HEADING, Flow
from mixchoice_app.documents.pages import local_paper

STAFF_ONLY = "For the staff only: keep it out of the tasters' sight."


class Cup(NamedTuple):
    """One serving: who gets it, in which of their sets, at which position, and from which batch. All count from 0."""

    respondent: int
    place: int
    position: int
    code: str
    sample: int
    cooking: int


@dataclass(frozen=True)
class PrintOrder:
    """`respondents` index the schedule's, from 0, and come day by day. A day's spares have the last numbers of all."""

    study: Study
    design: Design
    schedule: Schedule
    respondents: Sequence[int]

    @classmethod
    def of(cls, study: Study, respondents: Sequence[int] | None = None) -> Self:
        """The order for the current design, for everybody unless told otherwise. Raises `InputError`."""
        study = with_questions_placed(study)
        design = study.need_design()
        if design.schedule is None:
            raise InputError("The design has no schedule yet. Open the study in the app, and go to Print.")
        everybody = range(len(design.schedule.respondents))
        if respondents is not None and not (respondents and set(respondents) <= set(everybody)):
            raise InputError(
                f"There are no such tasters. Choose a range within 1 to {everybody.stop:,}, with the lower number "
                "first."
            )
        sheets = design.schedule.respondents
        return cls(study, design, design.schedule, sorted(respondents or everybody, key=lambda each: sheets[each].day))

    @property
    def kit(self) -> Kit:
        return self.study.kit

    @property
    def paper(self) -> Paper:
        return self.kit.paper or local_paper()

    @cached_property
    def numbers(self) -> list[int]:
        """The taster's number on each of the schedule's sheets."""
        return self.schedule.numbers

    def taster(self, respondent: int) -> str:
        """Such as "Taster 7", in the tasters' words."""
        return f"{self.kit.words.respondent} {self.numbers[respondent]}".strip()

    @property
    def is_whole(self) -> bool:
        return len(self.respondents) == len(self.schedule.respondents)

    @property
    def audience(self) -> str:
        """The respondents in words, such as "tasters 1 to 30 and 61"."""
        numbers = sorted({self.numbers[each] for each in self.respondents})
        runs = [[each for _, each in run] for _, run in groupby(enumerate(numbers), key=lambda each: each[1] - each[0])]
        spans = listing(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
        return f"taster{'s' * (len(numbers) > 1)} {spans}"

    @property
    def note(self) -> str:
        """The small print by which staff can tell that two pages belong together."""
        return f"schedule {self.schedule.mark}" + ("" if self.is_whole else f", {self.audience}")

    def flow(self, name: str) -> Flow:
        """A booklet for the staff, begun with its title."""
        flow = Flow(name, self.paper, self.study.title)
        flow.title()
        return flow

    def when(self, day: int) -> str:
        """Such as "Round 2 · Day 3", in the tasters' words. It is empty in a study of one day."""
        number, words = day_number(self.study, self.design, day), self.kit.words
        return "" if number is None else f"{words.round} {self.design.round} · {words.day} {number}".strip()

    def begin_day(self, flow: Flow, day: int) -> None:
        """Start a day's pages, each of which then names it."""
        if flow.when:
            flow.new_page()
        flow.when = self.when(day)
        if flow.when:
            flow.heading(flow.when, DAY_HEADING)

    def days(self) -> dict[int, list[int]]:
        """The ordered respondents of each day."""
        return {day: list(own) for day, own in groupby(self.respondents, lambda e: self.schedule.respondents[e].day)}

    def sittings(self) -> dict[tuple[int, int], list[int]]:
        """The ordered respondents of each day's each sitting."""
        seats, sheets = self.schedule.seats(), self.schedule.respondents
        return {key: list(own) for key, own in groupby(self.respondents, lambda e: (sheets[e].day, seats[e][0]))}

    def trays(self, respondents: Sequence[int] | None = None) -> Iterator[tuple[int, int, Tray]]:
        """Each tray in serving order, after its respondent and its place in their order. Both count from 0."""
        for respondent in respondents or self.respondents:
            for place, tray in enumerate(self.schedule.respondents[respondent].trays):
                yield respondent, place, tray

    def cups(self, respondents: Sequence[int] | None = None) -> Iterator[Cup]:
        """Each cup in serving order."""
        for respondent, place, tray in self.trays(respondents):
            cooking = self.schedule.respondents[respondent].cooking
            for position, (sample, code) in enumerate(zip(tray.products, tray.codes, strict=True)):
                yield Cup(respondent, place, position, code, sample, cooking)

    @property
    def repeats_batches(self) -> bool:
        """Whether a recipe is cooked several times over, as in a head-to-head, so that its batches need numbers."""
        return self.design.spec.confirm is not None and len(self.design.cooking_days) > 1

    def batch_number(self, cooking: int) -> str:
        """Such as "batch 2". It is empty where a product's name is enough."""
        return f"batch {cooking + 1}" if self.repeats_batches else ""

    def batch_name(self, sample: int, cooking: int) -> str:
        """What all the staff's papers call a batch, such as "P3" or "P1 Today, batch 2"."""
        return ", ".join(filter(None, (self.titles[sample], self.batch_number(cooking))))

    @cached_property
    def titles(self) -> tuple[str, ...]:
        return self.design.titles
